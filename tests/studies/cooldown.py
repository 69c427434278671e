"""Brings seeded devices up from a cooldown with `qcds calibrate all`, one at a time, on the simulator. See docs/cooldown.md.

Each device adds a line to the results file, and those already in it are skipped, so the study can be stopped and resumed.
"""

import argparse
import cmath
import json
import math
import random
import resource
import statistics
from pathlib import Path

from calibration import CIRCUIT, DATASET, ROOT, Lab, Report, Values

# The built-in values that no device of this study changes.
LINEWIDTH_HZ, SHIFT_HZ, PUMP_BANDWIDTH_HZ = 2e6, 1e6, 200e6
TONE_NS, WINDOW_NS, FIDELITY_G, FIDELITY_E = 500, 1000, 0.96, 0.95

# What cooldown.toml plays until it is calibrated.
CONFIGURED: Values = {"readout_amplitude": 0.5, "readout_delay_ns": 0, "pump_frequency_hz": 8.55e9, "pump_level_dbm": 5}

# These are chosen, or follow the readout's settings, so they have no true value to be pulled against.
NOT_MEASURED = {"readout_amplitude", "readout_angle_radians", "pump_frequency_hz", "pump_level_dbm"}


def draw(seed: int) -> tuple[Values, Values]:
    """The truth of the qubit and the oscillator, and that of the readout chain."""
    between = random.Random(seed).uniform
    device = {
        "qubit_frequency_hz": 7.309e9 + between(-30e6, 30e6),
        "oscillator_frequency_hz": 6.072e9 + between(-1e6, 1e6),
        "cross_kerr_hz": 13_800 * between(0.6, 1.4),
        "displacement_scale": 24.2 * between(0.8, 1.2),
        "pi_amplitude": 0.5 * 2 ** between(-1, 1),
        "readout_angle_radians": between(-math.pi, math.pi),
        "oscillator_delay_ns": between(-5, 5),
        "second_order_cross_kerr_hz": between(0, 15),
        "oscillator_kerr_hz": between(0, 8),
        "qubit_thermal_population": 0.02,
    }
    chain = {
        "readout_frequency_hz": 8.92e9 + between(-5e6, 5e6),
        "readout_amplitude": 0.5 * between(0.8, 1.25),
        "readout_delay_ns": between(0, 500),
        "pump_frequency_hz": 8.55e9 + between(-200e6, 200e6),
        "pump_level_dbm": 5 + between(-2.5, 2.5),
    }
    return device, chain


def readout_fidelity(played: Values, chain: Values) -> float:
    """The mean of Fg and Fe without shot noise, from the formulas of docs/virtual-lab.md in steps of 1 ns."""

    def field(detuning_hz: float, linewidth_hz: float, late_ns: float) -> list[complex]:
        rate = complex(math.pi * linewidth_hz, math.tau * detuning_hz) * 1e-9
        times = [max(ns + 0.5 + late_ns, 0) for ns in range(WINDOW_NS)]
        return [rate.real / rate * (cmath.exp(-rate * max(ns - TONE_NS, 0)) - cmath.exp(-rate * ns)) for ns in times]

    def fields(detuning_hz: float, linewidth_hz: float, shift_hz: float, late_ns: float = 0) -> list[list[complex]]:
        return [field(detuning_hz + sign * shift_hz / 2, linewidth_hz, late_ns) for sign in (-1, 1)]

    def apart(states: list[list[complex]], weights: list[complex]) -> float:
        signal = sum(weight.conjugate() * (e - g) for weight, g, e in zip(weights, *states))
        return abs(signal) / math.sqrt(sum(abs(weight) ** 2 for weight in weights))

    weights = flat = [1 + 0j] * WINDOW_NS
    if "readout_linewidth_hz" in played:
        weights = [e - g for g, e in zip(*fields(0, played["readout_linewidth_hz"], played["readout_dispersive_shift_hz"]))]
    off = {key: played[key] - chain[key] for key in chain}
    reference = fields(0, LINEWIDTH_HZ, SHIFT_HZ)
    states = fields(off["readout_frequency_hz"], LINEWIDTH_HZ, SHIFT_HZ, off["readout_delay_ns"])
    power, strength = 10 ** (off["pump_level_dbm"] / 10), played["readout_amplitude"] / chain["readout_amplitude"]
    gain = 10 ** (power * math.exp((1 - power**4) / 4) / (1 + (2 * off["pump_frequency_hz"] / PUMP_BANDWIDTH_HZ) ** 2) - 1)
    noise = math.sqrt(0.8 + 0.2 * gain**2 + max(power - 1, 0) ** 2)
    normal, overlap = statistics.NormalDist(), (1 - FIDELITY_G) / 2
    sigmas = -normal.inv_cdf(overlap) * strength * gain / noise * apart(states, weights) / apart(reference, flat)
    contrast = 0.0
    for state, fidelity in zip(states, (FIDELITY_G, FIDELITY_E)):
        photons = (strength * max(map(abs, state)) / (1.2 * max(map(abs, reference[0])))) ** 2
        contrast += (0.5 - (1 - fidelity - overlap) / (1 - 2 * overlap)) * math.exp(-(max(photons - 1, 0) ** 2))
    return 0.5 + contrast * (normal.cdf(sigmas) - 0.5)


def best_readout(chain: Values) -> Values:
    matched = chain | {"readout_linewidth_hz": LINEWIDTH_HZ, "readout_dispersive_shift_hz": SHIFT_HZ}
    ladder = [matched | {"readout_amplitude": chain["readout_amplitude"] * step / 100} for step in range(115, 130)]
    return max(ladder, key=lambda played: readout_fidelity(played, chain))


def lab_of(qcds: str, truth: Values, reset: str) -> Lab:
    lab = Lab(qcds, "simulator", truth)
    lab.options += ["--config", str(ROOT / "hardware-configs/cooldown.toml"), "--set=lab.driver=simulator"]
    lab.options += ["--set=zurich.settle_seconds=0.1", f"--set=pulses.reset={reset}"]
    return lab


def cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def bring_up(qcds: str, seed: int, shots: int, retrain: bool, reset: str) -> Report:
    device, chain = draw(seed)
    hidden, start = lab_of(qcds, device | chain, reset), cpu_seconds()
    report = hidden.run("calibrate", "all", "--seed", seed, may_be_rejected=True)
    row = {"seed": seed, "cpu_seconds": cpu_seconds() - start, "minutes": report["instrument_seconds"] / 60}
    if not report["accepted"]:
        return row | {"reason": report["reason"]}

    values, errors, best = report["values"], report["errors"], best_readout(chain)
    truth = {key: true for key, true in (device | best).items() if key not in NOT_MEASURED and key in values}
    row |= {"misses": {key: values[key] - true for key, true in truth.items()}, "errors": {key: errors[key] for key in truth}}
    row |= {"fidelity": readout_fidelity(CONFIGURED | values, chain), "best_fidelity": readout_fidelity(best, chain)}
    if reset == "active":
        row["check_seconds"] = hidden.run("calibrate", "check", "--seed", seed, may_be_rejected=True)["instrument_seconds"]
    if shots == 0:
        return row

    # The device that is known exactly has the best readout too. Only its threshold and its gap are left to find.
    known = lab_of(qcds, device | chain, reset)
    known.run("calibrations", "set", *(f"{key}={value}" for key, value in (device | best).items()))
    known.run("calibrate", "readout", "--seed", seed)
    known.run("calibrate", "ecd-gap")
    is_stale = values["ecd_gap_ns"] > 12.5 or abs(values["cross_kerr_hz"] / 13_800 - 1) > 0.05
    for name, lab in (("accuracy", hidden), ("known_accuracy", known)):
        circuit = lab.retrained() if retrain and is_stale else CIRCUIT
        row[name] = lab.run("run", circuit, "--dataset", DATASET, "--shots", shots, "--seed", seed)["accuracy"]
    return row


def faults(row: Report) -> list[str]:
    """Why an accepted calibration should not have been."""
    found = [f"{key} is over 4 errors off" for key, miss in row["misses"].items() if abs(miss) > 4 * row["errors"][key]]
    found += ["the readout falls short"] * (row["fidelity"] < row["best_fidelity"] - 0.005)
    return found + ["the accuracy falls short"] * (row.get("accuracy", 0) < row.get("known_accuracy", 0) - 0.015)


def summarise(rows: list[Report]) -> bool:
    accepted = [row for row in rows if "reason" not in row]
    wrong = [row for row in accepted if faults(row)]
    print(
        f"{len(rows)} devices: {len(accepted) - len(wrong)} calibrated, {len(rows) - len(accepted)} rejected, {len(wrong)} wrong"
    )
    for name in ("minutes", "check_seconds", "cpu_seconds"):
        if times := [row[name] for row in rows if name in row]:
            print(f"{name}: {min(times):.1f} to {max(times):.1f}")
    for name, ideal in (("fidelity", "best_fidelity"), ("accuracy", "known_accuracy")):
        if gaps := [row[name] - row[ideal] for row in accepted if name in row]:
            print(f"{name} less {ideal}: {min(gaps):.4f} to {max(gaps):.4f}, mean {statistics.mean(gaps):.4f}, of {len(gaps)}")
    print(f"{'key':28} largest error  largest miss  mean pull  rms pull")
    for key in sorted({key for row in accepted for key in row["misses"]}):
        misses, errors = ([row[part][key] for row in accepted if key in row[part]] for part in ("misses", "errors"))
        pulls = [miss / error for miss, error in zip(misses, errors)]
        mean, rms = statistics.mean(pulls), math.hypot(*pulls) / math.sqrt(len(pulls))
        print(f"{key:28} {max(errors):13.3g} {max(map(abs, misses)):13.3g} {mean:10.2f} {rms:9.2f}")
    return not wrong and len(accepted) >= 0.95 * len(rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path, help="a file of JSON lines, which is added to")
    parser.add_argument("--qcds", default=str(ROOT / "artifacts/bin/Qcds.Lab.Cli/release/qcds"), help="the built command")
    parser.add_argument("--devices", type=int, default=20, help="seeds 1 to this")
    parser.add_argument("--shots", type=int, default=32, help="at each point of the example; 0 leaves its accuracy out")
    parser.add_argument("--retrain", action="store_true", help="train anew where the gap or χ has moved")
    parser.add_argument("--reset", choices=("wait", "active"), default="wait", help="pulses.reset")
    chosen = parser.parse_args()
    chosen.results.touch()
    rows: list[Report] = [json.loads(line) for line in chosen.results.read_text().splitlines()]
    for seed in sorted(set(range(1, chosen.devices + 1)) - {row["seed"] for row in rows}):
        rows.append(bring_up(chosen.qcds, seed, chosen.shots, chosen.retrain, chosen.reset))
        with chosen.results.open("a") as results:
            print(json.dumps(rows[-1]), file=results)
        print(f"device {seed}: {rows[-1].get('reason') or ', '.join(faults(rows[-1])) or 'calibrated'}", flush=True)
    raise SystemExit(not summarise(rows))


if __name__ == "__main__":
    main()
