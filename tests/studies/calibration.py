"""Statistical studies of `qcds calibrate` on the simulator, too long for CI. See docs/calibration.md."""

import argparse
import itertools
import json
import random
import shutil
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


# Added to the built-in device's value, which stands first: a small, a middling and a large error for each true parameter.
SPOILS: dict[str, tuple[float, tuple[float, ...]]] = {
    "cross_kerr_hz": (13_800, (200, -700, 27_600)),
    "displacement_scale": (24.2, (-0.2, 0.6, -5)),
    "t1_us": (30, (-3, -9, 30)),
    "t2_ramsey_us": (30, (-3, -15, -27)),
    "t2_echo_us": (40, (-4, -9, -25)),
    "oscillator_t1_us": (250, (-40, -150, -230)),
    "optimal_drag": (0.015, (0.003, -0.02, 0.15)),
    "pi_amplitude": (0.5, (0.002, -0.015, -0.25)),
    "qubit_frequency_hz": (7.309e9, (3e3, -300e3, 12e6)),
    "oscillator_frequency_hz": (6.072e9, (2e3, 50e3, -1e6)),
    "readout_fidelity_g": (0.96, (-0.02, -0.08, -0.3)),
    "readout_fidelity_e": (0.95, (-0.02, -0.08, -0.3)),
    "readout_angle_radians": (0, (0.2, -0.8, 3)),
    "readout_threshold_volts": (0, (0.002, -0.006, 0.1)),
    "qubit_mixer_gain_ratio": (1, (0.01, -0.05, 0.3)),
    "qubit_mixer_skew_radians": (0, (0.02, -0.1, 0.4)),
    "oscillator_mixer_gain_ratio": (1, (0.01, -0.05, 0.3)),
    "oscillator_mixer_skew_radians": (0, (0.02, -0.1, 0.4)),
    "second_order_cross_kerr_hz": (0, (0.2, 1, 10)),
    "oscillator_kerr_hz": (0, (1, 5, 30)),
    "qubit_thermal_population": (0, (0.01, 0.04, 0.15)),
    "oscillator_delay_ns": (0, (1, -5, 20)),
}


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

    def run(self, *arguments: object, may_be_rejected: bool = False) -> Report:
        done = subprocess.run([self.qcds, *map(str, arguments), *self.options], capture_output=True, text=True, check=False)
        if done.returncode not in (0, 1 if may_be_rejected else 0):
            sys.exit(done.stderr)
        return json.loads(done.stdout)

    def calibrate(self, seed: int) -> Report:
        start = time.monotonic()
        report = self.run("calibrate", "all", "--force", "--seed", seed)
        return report | {"wall_seconds": time.monotonic() - start}

    def accuracy(self, circuit: Path) -> float:
        return self.run("run", circuit, "--dataset", DATASET, "--shots", 64, "--seed", 1)["accuracy"]

    def check_and_run(self, seed: int) -> tuple[Report, Report, list[str]]:
        """The check, the example's run after it, and all that either warned of."""
        check = self.run("calibrate", "check", "--seed", seed, may_be_rejected=True)
        run = self.run("run", CIRCUIT, "--dataset", DATASET, "--seed", seed)
        return check, run, [*([] if check["accepted"] else [check["reason"]]), *check["warnings"], *run["warnings"]]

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


def signs(qcds: str) -> None:
    truths = [truth_of(each) for each in itertools.product((1, -1), repeat=5)]
    summarise([(truth, Lab(qcds, "simulator", truth).calibrate(seed)) for seed, truth in enumerate(truths, start=1)])


def seeds(qcds: str) -> None:
    truth = truth_of((-1, -1, 1, -1, 1))
    summarise([(truth, Lab(qcds, "simulator", truth).calibrate(seed)) for seed in range(101, 121)])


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


def spoil(qcds: str, only: Sequence[str], sizes: Sequence[int]) -> None:
    """Each case starts from one calibration of the built-in device, and spoils one true parameter."""
    sound_lab = Lab(qcds, "simulator", {})
    sound_lab.calibrate(1)
    before, failures = sound_lab.accuracy(CIRCUIT), 0
    cases = [(key, size) for key in only or SPOILS for size in sizes]
    print(f"{'spoiled':46} {'loss':>6}  warned  worst pull  measured again")
    for key, size in cases:
        truth = {name: usual for name, (usual, _) in SPOILS.items()}
        truth[key] += SPOILS[key][1][size]
        truth["t2_ramsey_us"] = min(truth["t2_ramsey_us"], truth["t2_echo_us"])
        lab = Lab(qcds, "simulator", truth)
        shutil.copytree(sound_lab.folder.name, lab.folder.name, dirs_exist_ok=True)
        check, run, warnings = lab.check_and_run(seed=10 * list(SPOILS).index(key) + size + 2)
        found = {name: each for routine in check["routines"] for name, each in routine["values"].items() if name in truth}
        pulls = [(abs(each["value"] - truth[name]) / each["error"], name) for name, each in found.items()]
        (pull, worst), loss = max(pulls, default=(0, "")), before - run["accuracy"]
        verdict = ("  SILENT LOSS" if loss > 0.02 and not warnings else "") + (f"  WRONG {worst}" if pull > 4 else "")
        failures += verdict != ""
        ran = [each for each in check["routines"] if each["values"] or each["status"] == "rejected"]
        again = " ".join(each["routine"] + "!" * (each["status"] == "rejected") for each in ran)
        case, warned = f"{key} = {truth[key]:.10g}", "yes" if warnings else "no"
        print(f"{case:46} {loss:6.3f}  {warned:6}  {pull:10.1f}  {again}{verdict}", flush=True)
    print(f"{len(cases) - failures} of {len(cases)} cases lose nothing silently and accept nothing wrong; ! marks a rejection")
    sys.exit(failures > 0)


def sound(qcds: str, devices: int) -> None:
    """Each device is drawn around the built-in one, then calibrated, checked and run. Any rejection or warning is an alarm."""
    alarms = 0
    for seed in range(1, devices + 1):
        draw = random.Random(seed).uniform
        t1_us = draw(25, 60)
        truth = {
            "cross_kerr_hz": 13_800 * draw(0.8, 1.2),
            "displacement_scale": 24.2 * draw(0.8, 1.2),
            "pi_amplitude": 0.5 * draw(0.9, 1.1),
            "optimal_drag": draw(0, 0.03),
            "qubit_frequency_hz": 7.309e9 + draw(-300e3, 300e3),
            "oscillator_frequency_hz": 6.072e9 + draw(-300e3, 300e3),
            "t1_us": t1_us,
            "t2_echo_us": t1_us * draw(1.1, 1.8),
            "t2_ramsey_us": t1_us * draw(0.6, 1),
            "oscillator_t1_us": draw(150, 330),
            "readout_angle_radians": draw(-3, 3),
        }
        lab = Lab(qcds, "simulator", truth)
        first = lab.run("calibrate", "all", "--seed", seed, may_be_rejected=True)
        check, _, warnings = lab.check_and_run(seed + 1000)
        warnings += first["warnings"] + ([] if first["accepted"] else [first["reason"]])
        alarms += bool(warnings)
        pull = max(abs(first["values"][key] - truth[key]) / first["errors"][key] for key in truth if key in first["values"])
        again = " ".join(routine["routine"] for routine in check["routines"] if routine["values"])
        print(f"device {seed}: worst pull {pull:.1f}; measured again: {again or 'nothing'}; {warnings or 'no alarm'}", flush=True)
    print(f"{alarms} of {devices} sound devices raised an alarm")
    sys.exit(alarms > 0.02 * devices)


if __name__ == "__main__":
    studies = {study.__name__: study for study in (signs, seeds, corners, repeat, loop)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", choices=[*studies, "spoil", "sound"])
    parser.add_argument("--qcds", default=str(ROOT / "artifacts/bin/Qcds.Lab.Cli/release/qcds"), help="the built command")
    parser.add_argument("--only", nargs="+", choices=SPOILS, default=[], metavar="KEY", help="spoil: just these parameters")
    parser.add_argument("--sizes", nargs="+", type=int, choices=range(3), default=range(3), help="spoil: 0 is the smallest")
    parser.add_argument("--devices", type=int, default=100, help="sound: how many")
    chosen = parser.parse_args()
    if chosen.study == "spoil":
        spoil(chosen.qcds, chosen.only, chosen.sizes)
    elif chosen.study == "sound":
        sound(chosen.qcds, chosen.devices)
    else:
        studies[chosen.study](chosen.qcds)
