"""Kills, terminates or cancels each kind of job at 20 seeded moments, in real processes, and times the stops.

    PYTHONPATH=src/python python3 tests/studies/stopping.py QCDS [KIND...]

Each job must end as its undisturbed twin does. JobKindContract does the same in one process, with smaller jobs.
"""

from __future__ import annotations

import contextlib
import random
import re
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Generator
from pathlib import Path
from typing import Any

import qcds

EXAMPLES = Path(__file__).parents[2] / "examples"
STOPS = 20
WAYS = ("kill", "cancel", "kill", "terminate", "cancel")


class Service:
    def __init__(self, tool: str, store: str) -> None:
        self._command = [tool, "serve", "--listen", "127.0.0.1:0", "--data", store, "--set", "service.log_level=error"]
        self.start()

    def start(self) -> None:
        self.process = subprocess.Popen(self._command, stdout=subprocess.PIPE, text=True)
        assert self.process.stdout is not None
        self.lab = qcds.Lab(next(found[0] for line in self.process.stdout if (found := re.search(r"http://[\d.:]+", line))))

    def stop(self, how: signal.Signals) -> None:
        self.lab.close()
        self.process.send_signal(how)
        self.process.communicate()


@contextlib.contextmanager
def service_with_new_store(tool: str) -> Generator[Service, None, None]:
    with tempfile.TemporaryDirectory() as store:
        service = Service(tool, store)
        try:
            yield service
        finally:
            service.stop(signal.SIGTERM)


def shots(lab: qcds.Lab, run: Any) -> object:
    return [run.accuracy, run.ones.tolist(), run.shots.tolist()]


def circuit(lab: qcds.Lab, training: Any) -> object:
    return [training.circuit.layers, training.circuit.final_rotation, training.circuit.training]


def scores(lab: qcds.Lab, comparison: Any) -> object:
    return [[(row.protocol, row.accuracy) for row in comparison.results], [(job.kind, job.state) for job in lab.jobs()]]


def routines(lab: qcds.Lab, report: Any) -> object:
    """A resumed calibration draws other shots, so its values differ within their errors."""
    versions = [name for version in reversed(list(lab.calibrations.versions())) for name in version.routines]
    versions = [name for name in versions if name != "ecd-gap"]
    return [[(each.routine, each.status) for each in report.routines], versions]


def steps(lab: qcds.Lab, reproduction: Any) -> object:
    runs = [(run.job.name, run.estimate) for run in lab.runs()]
    return [reproduction.steps_done, reproduction.files, runs]


Kind = tuple[Callable[[], Any], Callable[[qcds.Lab, Any], object]]
KINDS: dict[str, Kind] = {
    "run": (
        lambda: qcds.Classification(EXAMPLES / "spiral-depth12.circuit.json", EXAMPLES / "spiral-test.csv", shots=256),
        shots,
    ),
    "training": (lambda: qcds.Training(EXAMPLES / "spiral-test.csv", 8, evaluations=30_000), circuit),
    "comparison": (lambda: qcds.Comparison(qcds.Task("rings"), protocols=["qcds", "cat", "heterodyne"], depth=4), scores),
    "calibration": (lambda: qcds.Calibration("all", force=True), routines),
    "refit": (lambda: qcds.CrossKerrRefit(EXAMPLES / "ramsey.csv"), routines),
    "reproduction": (lambda: qcds.Reproduction(quick=True, parts=["fisher"]), steps),
}


def follow(tool: str, kind: Kind, stops: list[tuple[str, float]], seconds: dict[str, list[float]]) -> tuple[object, float]:
    """Takes one job to its end, through as many of the stops as it lasts for. Returns its result and its time."""
    with service_with_new_store(tool) as service:
        began = time.monotonic()
        job_id = service.lab.submit(kind[0](), seed=1).job_id
        while stops:
            way, delay = stops[0]
            time.sleep(delay)
            handle = service.lab.find(job_id)
            if not handle.job().active:
                stops[0] = (way, delay / 2)
                break
            stops.pop(0)
            asked = time.monotonic()
            if way == "cancel":
                handle.cancel()
            else:
                service.stop(signal.SIGKILL if way == "kill" else signal.SIGTERM)
            seconds[way].append(time.monotonic() - asked)
            if way == "cancel":
                handle.resume()
            else:
                service.start()
        result = service.lab.find(job_id).result()
        return kind[1](service.lab, result), time.monotonic() - began


def main(tool: str, *names: str) -> None:
    for name in names or KINDS:
        seconds: dict[str, list[float]] = {way: [] for way in WAYS}
        undisturbed, length = follow(tool, KINDS[name], [], seconds)
        draw = random.Random(1)
        stops = [(WAYS[stop % len(WAYS)], draw.uniform(0, max(4 * length / STOPS, min(length, 1.5)))) for stop in range(STOPS)]
        jobs = 0
        while stops:
            result, _ = follow(tool, KINDS[name], stops, seconds)
            assert result == undisturbed, f"{name}: {result} is not {undisturbed}"
            jobs += 1
        slowest = ", ".join(f"{way} {max(seconds[way]):.2f} s" for way in ("cancel", "terminate"))
        print(f"{name}: {STOPS} stops over {jobs} jobs, each ended as undisturbed. Slowest: {slowest}.", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
