"""A statistical study of `qcds calibrate` on the simulator, too long for CI. See docs/qubit-and-oscillator.md."""

import argparse
import json
import random
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
CIRCUIT = ROOT / "examples/spiral-depth12.circuit.json"
DATASET = ROOT / "examples/spiral-test.csv"

Values = dict[str, float]
Report = dict[str, Any]


class Lab:
    """A store of its own, and a config that sets these values in one section."""

    def __init__(self, qcds: str, section: str, values: Values) -> None:
        self.folder = tempfile.TemporaryDirectory()
        self.qcds = qcds
        self.options = [
            "--json",
            "--data",
            self.folder.name,
            *(f"--set={section}.{key}={value}" for key, value in values.items()),
        ]

    def run(self, *arguments: object, may_be_rejected: bool = False) -> Report:
        done = subprocess.run([self.qcds, *map(str, arguments), *self.options], capture_output=True, text=True, check=False)
        if done.returncode not in (0, 1 if may_be_rejected else 0):
            sys.exit(done.stderr)
        return json.loads(done.stdout)

    def calibrate(self, seed: int) -> Report:
        start = time.monotonic()
        report = self.run("calibrate", "all", "--force", "--seed", seed)
        return report | {"wall_seconds": time.monotonic() - start}

    def retrained(self) -> Path:
        points, circuit = Path(self.folder.name, "train.csv"), Path(self.folder.name, "circuit.json")
        self.run("dataset", "spiral", "--winding", 3.5, "--radius", 8.7, "--per-class", 256, "--out", points, "--seed", 1)
        self.run("train", "--dataset", points, "--depth", 12, "--evaluations", 30_000, "--out", circuit, "--seed", 1)
        return circuit


def summarise(trials: list[tuple[Values, Report]]) -> None:
    """A pull is the miss in reported errors: honest errors give a mean of 0 and a scatter of 1."""
    print(f"{'key':24} mean pull  scatter  worst  worst error (relative)  worst miss (relative)")
    for key in trials[0][0]:
        rows = [(report["values"][key] - truth[key], report["errors"][key], truth[key]) for truth, report in trials]
        pulls = [miss / error for miss, error, _ in rows]
        print(
            f"{key:24} {statistics.mean(pulls):9.2f} {statistics.stdev(pulls):8.2f} {max(map(abs, pulls)):6.2f}"
            f" {max(error for _, error, _ in rows):12.3g} {max(error / abs(true) for _, error, true in rows if true):10.2%}"
            f" {max(abs(miss) for miss, _, _ in rows):11.3g} {max(abs(miss / true) for miss, _, true in rows if true):10.2%}"
        )
    minutes = max(report["instrument_seconds"] for _, report in trials) / 60
    seconds = max(report["wall_seconds"] for _, report in trials)
    print(f"{len(trials)} calibrations; the longest took {minutes:.1f} min of instrument time, {seconds:.0f} s here")


def corners(qcds: str) -> None:
    """The qubit and the oscillator as far off as a cooldown leaves them, with a readout tone that is right."""

    def trial(seed: int) -> tuple[Values, Report]:
        chance = random.Random(seed)

        def sign() -> int:
            return chance.choice([-1, 1])

        believed_pi, true_pi = (0.5, 0.25) if sign() > 0 else (0.25, 0.5)
        truth: Values = {
            "pi_amplitude": true_pi,
            "qubit_frequency_hz": 7.309e9 + 30e6 * sign(),
            "oscillator_frequency_hz": 6.072e9 + 1e6 * sign(),
            "cross_kerr_hz": round(13_800 * (1 + 0.4 * sign())),
            "displacement_scale": round(24.2 * (1 + 0.2 * sign()), 2),
            "readout_angle_radians": round(chance.uniform(-3, 3), 2),
            "oscillator_delay_ns": 5 * sign(),
            "second_order_cross_kerr_hz": chance.choice([15, 15, 3, 0]),
            "oscillator_kerr_hz": chance.choice([8, 8, 1, 0]),
            "qubit_thermal_population": 0.02,
        }
        lab = Lab(qcds, "simulator", truth)
        lab.options.append(f"--set=device.pi_amplitude={believed_pi}")
        return truth, lab.calibrate(seed)

    summarise([trial(seed) for seed in range(30, 42)])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", choices=["corners"])
    parser.add_argument("--qcds", default=str(ROOT / "artifacts/bin/Qcds.Lab.Cli/release/qcds"), help="the built command")
    corners(parser.parse_args().qcds)
