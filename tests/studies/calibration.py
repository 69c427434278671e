"""Statistical studies of `qcds calibrate all` on the simulator, too long for CI. See docs/calibration.md."""

import argparse
import itertools
import json
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
CIRCUIT = ROOT / "examples/spiral-depth12.circuit.json"
DATASET = ROOT / "examples/spiral-test.csv"

Values = dict[str, float]
Report = dict[str, Any]


def truth_of(signs: Sequence[int]) -> Values:
    """A device that is as far from the built-in belief as calibration must cope with, one sign for each error."""
    chi, scale, pi, frequency, drag = signs
    return {
        "cross_kerr_hz": 13_800 * (1 + 0.2 * chi),
        "displacement_scale": 24.2 * (1 + 0.2 * scale),
        "pi_amplitude": 0.5 * (1 + 0.1 * pi),
        "qubit_frequency_hz": 7.309e9 + 300e3 * frequency,
        "optimal_drag": 0.015 * 2.0**drag,
        "t1_us": 30,
        "t2_ramsey_us": 30,
        "t2_echo_us": 40,
        "readout_fidelity_g": 0.96,
        "readout_fidelity_e": 0.95,
        "readout_angle_radians": 1,
        "readout_threshold_volts": 0.02,
    }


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

    def run(self, *arguments: object) -> Report:
        done = subprocess.run([self.qcds, *map(str, arguments), *self.options], capture_output=True, text=True, check=False)
        if done.returncode != 0:
            sys.exit(done.stderr)
        return json.loads(done.stdout)

    def calibrate(self, seed: int) -> Report:
        start = time.monotonic()
        report = self.run("calibrate", "all", "--force", "--seed", seed)
        return report | {"wall_seconds": time.monotonic() - start}

    def accuracy(self, circuit: Path) -> float:
        return self.run("run", circuit, "--dataset", DATASET, "--shots", 64, "--seed", 1)["accuracy"]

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
            f" {max(error for _, error, _ in rows):12.3g} {max(error / true for _, error, true in rows):10.2%}"
            f" {max(abs(miss) for miss, _, _ in rows):11.3g} {max(abs(miss) / true for miss, _, true in rows):10.2%}"
        )
    minutes = max(report["instrument_seconds"] for _, report in trials) / 60
    seconds = max(report["wall_seconds"] for _, report in trials)
    print(f"{len(trials)} calibrations; the longest took {minutes:.1f} min of instrument time, {seconds:.0f} s here")


def signs(qcds: str) -> None:
    truths = [truth_of(each) for each in itertools.product((1, -1), repeat=5)]
    summarise([(truth, Lab(qcds, "simulator", truth).calibrate(seed)) for seed, truth in enumerate(truths, start=1)])


def seeds(qcds: str) -> None:
    truth = truth_of((-1, -1, 1, -1, 1))
    summarise([(truth, Lab(qcds, "simulator", truth).calibrate(seed)) for seed in range(101, 121)])


def repeat(qcds: str) -> None:
    """Each calibration starts from the one before."""
    truth = truth_of((1, -1, -1, 1, -1))
    lab = Lab(qcds, "simulator", truth)
    summarise([(truth, lab.calibrate(seed)) for seed in range(201, 211)])


def loop(qcds: str) -> None:
    for each in [(-1, -1, -1, -1, -1), (1, 1, 1, 1, 1)]:
        # The readout is as believed, so that the score before calibration shows the pulses' errors alone.
        truth = truth_of(each) | {"readout_angle_radians": 0, "readout_threshold_volts": 0}
        hidden, known = Lab(qcds, "simulator", truth), Lab(qcds, "device", truth)
        before = hidden.accuracy(CIRCUIT)
        gap_ns = hidden.calibrate(1)["values"]["ecd_gap_ns"]
        known.run("calibrate", "ecd-gap")
        after, exact = hidden.accuracy(CIRCUIT), known.accuracy(CIRCUIT)
        print(f"signs {each}: gap {gap_ns:.1f} ns; before {before:.4f}, calibrated {after:.4f}, known {exact:.4f}")
        if gap_ns != 10:
            after, exact = hidden.accuracy(hidden.retrained()), known.accuracy(known.retrained())
            print(f"  retrained: calibrated {after:.4f}, known {exact:.4f}")


if __name__ == "__main__":
    studies = {study.__name__: study for study in (signs, seeds, repeat, loop)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", choices=studies)
    parser.add_argument("--qcds", default=str(ROOT / "artifacts/bin/Qcds.Lab.Cli/release/qcds"), help="the built command")
    chosen = parser.parse_args()
    studies[chosen.study](chosen.qcds)
