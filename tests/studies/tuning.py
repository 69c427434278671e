"""Tunes a protocol on seeded devices that differ from their calibration, and sets the result beside the exactly known device.

Too long for CI. See docs/shaped.md.
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]

# The believed value, and the standard deviation of the true one around it.
MISSES = {
    "cross_kerr_hz": (13_800, 138),
    "displacement_scale": (24.2, 0.121),
    "second_order_cross_kerr_hz": (10, 0.7),
    "oscillator_kerr_hz": (5, 0.4),
    "oscillator_delay_ns": (0, 1),
}
MOST_SHORTFALL = 0.02


def qcds(tool: Path, folder: str, truth: dict[str, float], *words: object) -> dict[str, Any]:
    settings = [word for key, value in truth.items() for word in ("--set", f"simulator.{key}={value}")]
    lab = ["--config", ROOT / "hardware-configs/paper-device.toml", "--data", Path(folder) / "store", "--json"]
    done = subprocess.run([str(word) for word in (tool, *words, *settings, *lab)], capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)
    return json.loads(done.stdout)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("protocol", type=Path, help="gates or shaped, for the spiral W = 3.5 on paper-device.toml")
    parser.add_argument("--tool", type=Path, default=ROOT / "artifacts/bin/Qcds.Lab.Cli/release/qcds")
    parser.add_argument("--devices", type=int, default=6)
    parser.add_argument("--first-seed", type=int, default=1)
    parser.add_argument("--max-shots", type=int, default=200_000)
    parser.add_argument("--compression", type=float, default=0.03)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        training, tuned = Path(folder) / "train.csv", Path(folder) / "tuned.json"

        def accuracy(protocol: Path, truth: dict[str, float]) -> float:
            """On points that no tuning has seen. They are the same for every device, so only shot noise is in a difference."""
            test = ROOT / "examples/spiral-test.csv"
            return qcds(options.tool, folder, truth, "run", protocol, "--dataset", test, "--shots", 32, "--seed", 0)["accuracy"]

        qcds(options.tool, folder, {}, "dataset", "spiral", "--per-class", 512, "--seed", 1, "--out", training)
        known = accuracy(options.protocol, {})
        print(f"Known exactly and without compression: {known:.3f}\nseed  before  reported  on new points  shortfall  shots")
        shortfalls: list[float] = []
        for seed in range(options.first_seed, options.first_seed + options.devices):
            draw = random.Random(seed)
            truth = {key: draw.gauss(*miss) for key, miss in MISSES.items()} | {"oscillator_compression": options.compression}
            request = ["--dataset", training, "--out", tuned, "--max-shots", options.max_shots, "--seed", seed]
            report = qcds(options.tool, folder, truth, "tune", options.protocol, *request)
            after = accuracy(tuned, truth)
            shortfalls.append(known - after)
            cells = f"{report['accuracy_before']:6.3f}  {report['accuracy']:8.3f}  {after:13.3f}  {known - after:9.3f}"
            print(f"{seed:4}  {cells}  {report['shots']}", flush=True)
    return int(max(shortfalls) > MOST_SHORTFALL)


if __name__ == "__main__":
    sys.exit(main())
