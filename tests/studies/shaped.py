"""Trains shaped pulses on the paper's device and plays them on fresh points. Too long for CI. See docs/training.md."""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
TASKS = ("plus", "spiral", "rings", "radial", "triangle", "point", "psi", "smiley", "checkerboard", "line")


def qcds(tool: Path, folder: Path, *words: object) -> dict[str, Any]:
    lab = ["--config", ROOT / "hardware-configs/paper-device.toml", "--data", folder / "store", "--json"]
    done = subprocess.run([str(word) for word in (tool, *words, *lab)], capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)
    return json.loads(done.stdout)


def train_and_run(tool: Path, name: str, task: list[object], seed: int, budget: list[object]) -> None:
    with tempfile.TemporaryDirectory() as place:
        folder = Path(place)
        train, test, protocol = folder / "train.csv", folder / "test.csv", folder / "shaped.json"
        qcds(tool, folder, "dataset", *task, "--per-class", 1024, "--seed", seed, "--out", train)
        qcds(tool, folder, "dataset", *task, "--per-class", 2048, "--seed", seed, "--split", "test", "--out", test)
        trained = qcds(
            tool, folder, "train", "--recipe", "shaped", "--dataset", train, "--out", protocol, "--seed", seed, *budget
        )
        run = qcds(tool, folder, "run", protocol, "--dataset", test, "--shots", 16, "--seed", seed)
        print(
            f"{name:13} {trained['duration_ns']:5.0f} {trained['accuracy']:6.3f} {trained['predicted_accuracy']:10.3f}"
            f"  {run['accuracy']:.3f} ± {run['accuracy_error']:.3f} {trained['seconds']:8.0f}",
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "study", choices=("seeds", "tasks"), help="the spiral W = 3.5 for several seeds, or the paper's ten tasks"
    )
    parser.add_argument("only", nargs="*", help="the seeds or tasks; by default 1 to 3, or all ten")
    parser.add_argument("--tool", type=Path, default=ROOT / "artifacts/bin/Qcds.Lab.Cli/release/qcds")
    parser.add_argument("--evaluations", type=int, help="the search's budget, if not the default")
    options = parser.parse_args()
    budget: list[object] = ["--evaluations", options.evaluations] if options.evaluations else []
    print("                 ns  pulse  predicted   on fresh points  seconds")
    if options.study == "seeds":
        for seed in map(int, options.only or (1, 2, 3)):
            train_and_run(options.tool, f"seed {seed}", ["spiral"], seed, budget)
    else:
        for task in options.only or TASKS:
            train_and_run(options.tool, task, [task, "--winding", 2, "--radius", 7.2] if task == "spiral" else [task], 1, budget)


if __name__ == "__main__":
    main()
