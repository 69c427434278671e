"""Listens to sources of known share through the service, and counts how often the 95% interval covers that share.

Each listening has a labelled run of its own on newly drawn points, so that the sampling of those points is put to the test.
It needs the Python client, and qcds on PATH or in QCDS_COMMAND. Too long for CI. See docs/listening.md.
"""

import argparse
import math
import random
import statistics
import sys
import tempfile
from pathlib import Path

import qcds
from qcds.testing import SimulatedService

ROOT = Path(__file__).resolve().parents[2]

# In twentieths, so that repeating every point of both classes gives each exactly.
TWENTIETHS = (0, 1, 6, 20)

# This many standard deviations below 95%, the claim is wrong.
ERRORS_ALLOWED = 3


def listen(
    options: argparse.Namespace, twentieths: int, folder: Path, trained: dict[int, qcds.Circuit | None]
) -> list[qcds.RunResult]:
    with SimulatedService(folder / "reader") as service, qcds.Lab(service.url) as lab:
        points = lab.read_dataset(options.points)
    assert points.labels is not None
    of_a, of_b = ([complex(alpha) for alpha in points.alphas[points.labels == label]] for label in (0, 1))
    if len(of_a) != len(of_b):
        sys.exit(f"{options.points}: the classes need equally many points.")
    signal = folder / "signal.csv"
    signal.write_text("x,p\n" + "".join(f"{alpha.real},{alpha.imag}\n" for alpha in of_a * (20 - twentieths) + of_b * twentieths))
    results: list[qcds.RunResult] = []
    with SimulatedService(folder / "lab", {"simulator.signal": signal}) as service, qcds.Lab(service.url) as lab:
        for seed in range(options.first_seed, options.first_seed + options.seeds):
            draw, count = random.Random(f"{seed} {twentieths}"), options.per_class
            labelled = qcds.Dataset(draw.choices(of_a, k=count) + draw.choices(of_b, k=count), [0] * count + [1] * count)
            if options.train_depth is None:
                lab.run(qcds.Classification(options.protocol, labelled, shots=16), seed=draw.getrandbits(50))
            elif seed not in trained:
                trained[seed] = lab.run(qcds.Training(labelled, options.train_depth, evaluations=400), seed=seed).circuit
            protocol = trained.get(seed) or options.protocol
            results.append(lab.run(qcds.Listening(protocol, shots=options.shots), seed=draw.getrandbits(50)))
    return results


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--protocol", type=Path, default=ROOT / "examples/spiral-depth12.circuit.json")
    parser.add_argument("--points", type=Path, default=ROOT / "examples/spiral-test.csv", help="the two classes, whole")
    parser.add_argument("--seeds", type=int, default=50)
    parser.add_argument("--first-seed", type=int, default=1)
    parser.add_argument("--per-class", type=int, default=128, help="labelled points")
    parser.add_argument("--train-depth", type=int, help="train on those points instead, and undo the predicted confusion")
    parser.add_argument("--shots", type=int, default=4096)
    options = parser.parse_args()
    print("share  covered  mean estimate  scatter  mean error  from shots alone  warned")
    covered: list[int] = []
    trained: dict[int, qcds.Circuit | None] = {}
    for twentieths in TWENTIETHS:
        with tempfile.TemporaryDirectory() as folder:
            results, truth = listen(options, twentieths, Path(folder), trained), twentieths / 20
        shares = [result.run.listening.share for result in results if result.run.listening and result.run.listening.share]
        covered.append(sum(share.interval_low <= truth <= share.interval_high for share in shares))
        estimates = [share.share_b for share in shares]
        error = statistics.mean(share.share_b_error for share in shares)
        of_shots = statistics.mean(share.shot_noise_error for share in shares)
        warned = sum(bool(result.run.job.warnings) for result in results)
        cells = f"{statistics.mean(estimates):13.3f}  {statistics.stdev(estimates):7.3f}  {error:10.3f}  {of_shots:16.3f}"
        print(f"{truth:5}  {covered[-1]:4}/{options.seeds}  {cells}  {warned:6}", flush=True)
    return int(min(covered) < 0.95 * options.seeds - ERRORS_ALLOWED * math.sqrt(0.95 * 0.05 * options.seeds))


if __name__ == "__main__":
    sys.exit(main())
