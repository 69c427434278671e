"""Trains for some false-alarm rates, and sets each result on fresh points beside the balanced protocol rescored to the same rate.

Too long for CI. See docs/training.md.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
RECIPES: dict[str, list[object]] = {
    "gates": ["--depth", 4, "--second-depth", 8, "--evaluations", 6000],
    "shaped": ["--recipe", "shaped", "--duration-ns", 2100, "--evaluations", 1500],
}


def study(options: argparse.Namespace, recipe: str, folder: Path) -> bool:
    def qcds(*words: object) -> dict[str, Any]:
        line = (options.tool, *words, "--seed", options.seed, "--data", folder / "store", "--json")
        done = subprocess.run([str(word) for word in line], capture_output=True, text=True)
        return sys.exit(done.stderr) if done.returncode else json.loads(done.stdout)

    train, test, protocol = folder / "train.csv", folder / "test.csv", folder / "protocol.json"
    task = ["spiral", "--winding", 2, "--radius", 7.2] if options.task == "spiral" else [options.task]
    qcds("dataset", *task, "--per-class", options.per_class, "--out", train)
    qcds("dataset", *task, "--per-class", 2048, "--split", "test", "--out", test)

    def train_and_run(*more: object) -> tuple[dict[str, Any], dict[str, Any]]:
        trained = qcds("train", "--dataset", train, "--out", protocol, *RECIPES[recipe], *more)
        return trained, qcds("run", protocol, "--dataset", test, "--shots", 16)

    balanced = train_and_run()[1]
    print(f"{recipe:7} none  {balanced['p_a']:.3f}  {'':9} {balanced['p_b']:.3f}", flush=True)
    holds = True
    for rate in options.rates:
        trained, run = train_and_run("--false-alarm", rate)
        rescored = qcds("runs", "rescore", balanced["run_id"], "--false-alarm", run["p_a"])
        missed = abs(run["p_a"] - rate) > 0.02 or run["p_b"] < rescored["p_b"]
        holds &= not missed
        print(
            f"{recipe:7} {rate:.2f}  {run['p_a']:.3f}  {trained['predicted_p_b']:9.3f} {run['p_b']:.3f}  {rescored['p_b']:11.3f}"
            f"{'  MISSED' if missed else ''}",
            flush=True,
        )
    return holds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--recipes", nargs="+", choices=list(RECIPES), default=list(RECIPES))
    parser.add_argument("--rates", nargs="+", type=float, default=[0.05, 0.1, 0.3])
    parser.add_argument("--task", default="spiral", help="the spiral is that of the ten tasks, W = 2")
    parser.add_argument("--per-class", type=int, default=1024, help="training points")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--tool", type=Path, default=ROOT / "artifacts/bin/Qcds.Lab.Cli/release/qcds")
    options = parser.parse_args()
    print("        rate     pA  predicted    pB  rescored pB")
    with tempfile.TemporaryDirectory() as place:
        holds = [study(options, recipe, Path(place)) for recipe in options.recipes]
    sys.exit(0 if all(holds) else 1)


if __name__ == "__main__":
    main()
