"""Sets the active reset beside a wait of sixteen lifetimes, for the example circuit and a shaped protocol on the paper's device.

Too long for CI. See docs/reset.md.
"""

import argparse
import json
import math
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
CONFIG = ROOT / "hardware-configs/paper-device.toml"
POINTS = ROOT / "examples/spiral-test.csv"


def study(options: argparse.Namespace, folder: Path) -> bool:
    def qcds(*words: object) -> dict[str, Any]:
        line = (options.tool, *words, "--seed", options.seed, "--data", folder / "store", "--json")
        done = subprocess.run([str(word) for word in line], capture_output=True, text=True)
        return sys.exit(done.stderr) if done.returncode else json.loads(done.stdout)

    def run(protocol: Path, lifetime_us: float, setting: str) -> dict[str, Any]:
        edits = [f"device.oscillator_t1_us={lifetime_us}", f"simulator.oscillator_t1_us={lifetime_us}", setting]
        sets = [word for edit in edits for word in ("--set", edit)]
        return qcds("run", protocol, "--dataset", POINTS, "--shots", options.shots, "--config", CONFIG, *sets)

    shaped = options.shaped or folder / "shaped.json"
    if not options.shaped:
        qcds("dataset", "spiral", "--out", folder / "train.csv")
        qcds("train", "--recipe", "shaped", "--dataset", folder / "train.csv", "--out", shaped, "--config", CONFIG)

    holds = True
    print("protocol  lifetime  wait    reset   loss            period  faster")
    for name, protocol in {"example": ROOT / "examples/spiral-depth12.circuit.json", "shaped": shaped}.items():
        for lifetime_us in options.lifetimes:
            waiting = run(protocol, lifetime_us, f"pulses.shot_wait_us={16 * lifetime_us}")
            active = run(protocol, lifetime_us, "pulses.reset=active")

            # Both play the same points, so only shot noise is left in the difference. This bounds it from above.
            loss = waiting["accuracy"] - active["accuracy"]
            error = math.sqrt(2 * waiting["accuracy"] * (1 - waiting["accuracy"]) / waiting["shots"])
            faster = waiting["instrument_seconds"] / active["instrument_seconds"]
            missed = loss > 0.005 or faster < 5
            holds &= not missed
            print(
                f"{name:9} {lifetime_us:5.0f} µs  {waiting['accuracy']:.4f}  {active['accuracy']:.4f}  {loss:.4f} ± {error:.4f} "
                f"{1e6 * active['instrument_seconds'] / active['shots']:3.0f} µs  {faster:4.1f}{'  MISSED' if missed else ''}",
                flush=True,
            )
    return holds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lifetimes", nargs="+", type=float, default=[250, 150, 400], help="the oscillator's, in µs")
    parser.add_argument("--shots", type=int, default=512, help="of each of the 1,024 points")
    parser.add_argument("--shaped", type=Path, help="a trained shaped protocol; one is trained if none is given")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--tool", type=Path, default=ROOT / "artifacts/bin/Qcds.Lab.Cli/release/qcds")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        sys.exit(0 if study(options, Path(folder)) else 1)


if __name__ == "__main__":
    main()
