"""Handles of runs and sweeps."""

from __future__ import annotations

import itertools
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from qcds import _catalog, _files
from qcds._arguments import PathLike, choice, flag, real, real_or_none, whole
from qcds.catalog import Deletion
from qcds.errors import BadInputError
from qcds.jobs import Job, JobHandle, JobStoppedError
from qcds.results import Run, RunResult, RunUpdate
from qcds.shots import ShotBatch, Shots
from qcds.v1 import catalog_pb2, runs_pb2


class RunHandle(JobHandle[RunResult]):
    """A run of any experiment. All of it works while the run goes on, too."""

    def stored(self) -> RunResult:
        request = runs_pb2.GetRunRequest(run_id=self.job_id)
        return RunResult._of(self._connection.call("RunService/GetRun", request, runs_pb2.RunDetails))

    def result(self, timeout_seconds: float | None = None) -> RunResult:
        """Waits for the run, and raises JobStoppedError unless it completes or is a listening that ends by being cancelled."""
        try:
            return super().result(timeout_seconds)
        except JobStoppedError as stopped:
            stored = self.stored() if stopped.job.state == "cancelled" else None
            if stored and stored.run.listening and stored.run.listening.until_cancelled:
                return stored
            raise

    def updates(self, from_batch: int = 0) -> Iterator[RunUpdate]:
        """Progress until the run stops. Each batch is reported exactly once, across restarts of the service too."""
        return self._updates(whole(from_batch, "from_batch"), deadline=None)

    def batches(self, from_batch: int = 0, *, follow: bool = False) -> Iterator[ShotBatch]:
        """The stored shots a batch at a time, in bounded memory. With `follow`, also those to come."""
        request = runs_pb2.StreamShotsRequest(run_id=self.job_id, from_batch=whole(from_batch, "from_batch"))

        def unread() -> Iterator[ShotBatch]:
            for message in self._connection.stream("RunService/StreamShots", lambda: request, runs_pb2.ShotBatch):
                request.from_batch = message.index + 1
                yield ShotBatch._of(message)

        if not follow:
            yield from unread()
            return
        # The stream of shots can follow by itself, but its end does not tell a finished run from a restart.
        for update in self.updates(from_batch):
            if update.run.batches_stored > request.from_batch:
                yield from unread()

    def shots(self) -> Shots:
        """All shots stored so far, at 13 bytes each, or 21 with the times of a listening."""
        stored = self.stored()
        batches = itertools.islice(self.batches(), stored.run.batches_stored)
        return Shots._of(batches, stored._layout(), max(stored.shots.ravel().tolist()), stored.run.listening is not None)

    def rescore(
        self, *, angle_radians: float | None = None, threshold_volts: float | None = None, false_alarm: float | None = None
    ) -> RunResult:
        """The result if a shot is 1 where I cos(angle) + Q sin(angle) is above the threshold. The run does not change.

        None stands for the run's own value, that of its latest batch. `false_alarm` chooses the lowest threshold at which at most
        that share of class A reads as 1, and the result's `threshold_volts` says which that is.
        """
        if false_alarm is not None:
            if threshold_volts is not None:
                raise BadInputError("false_alarm: it sets the threshold, so leave out threshold_volts.")
            threshold_volts = 0
        own = self.stored().calibrations[-1].values if angle_radians is None or threshold_volts is None else {}
        request = runs_pb2.RescoreRunRequest(
            run_id=self.job_id,
            angle_radians=real(own["readout_angle_radians"] if angle_radians is None else angle_radians, "angle_radians"),
            threshold_volts=real(
                own["readout_threshold_volts"] if threshold_volts is None else threshold_volts, "threshold_volts"
            ),
            false_alarm=real_or_none(false_alarm, "false_alarm"),
        )
        return RunResult._of(self._connection.call("RunService/RescoreRun", request, runs_pb2.RunDetails))

    def export(self, path: PathLike, format: Literal["hdf5", "csv"] = "hdf5") -> list[Path]:
        """Writes one HDF5 file at `path`, or the CSV files in the folder `path`. Nothing is replaced before all is whole."""
        target = Path(path)
        if target.suffix.lower() == ".csv":
            raise BadInputError(f"{target}: this names one file, but a CSV export is three. Give format='csv' and a folder.")
        request = runs_pb2.ExportRunRequest(run_id=self.job_id, format=choice(runs_pb2.ExportFormat, format, "format"))
        into_folder = format == "csv" or target.is_dir()
        return _files.download(
            self._connection, "RunService/ExportRun", request, lambda name: target / name if into_folder else target
        )

    def tag(self, *tags: str) -> Run:
        return _catalog.tag(self._connection, self, add=tags, remove=())[0]

    def untag(self, *tags: str) -> Run:
        return _catalog.tag(self._connection, self, add=(), remove=tags)[0]

    def note(self, text: str, *, append: bool = False) -> Run:
        """Replaces the run's note, or with `append` adds a line to it. Empty text removes it."""
        request = catalog_pb2.NoteRunRequest(run_id=self.job_id, text=_catalog.text(text, "note"), append=flag(append, "append"))
        return Run._of(self._connection.call("RunCatalogService/NoteRun", request, runs_pb2.Run, repeatable=not request.append))

    def delete(self, *, confirm: bool = False) -> Deletion:
        """Deletes the run for good, as `Lab.delete_runs` does."""
        return _catalog.delete(self._connection, self, confirm, dry_run=False)

    def _updates(self, from_batch: int, deadline: float | None) -> Iterator[RunUpdate]:
        request = runs_pb2.WatchRunRequest(run_id=self.job_id, from_batch=from_batch)

        def watch() -> Iterator[RunUpdate]:
            for message in self._connection.stream("RunService/WatchRun", lambda: request, runs_pb2.RunUpdate, deadline):
                if message.batches:
                    request.from_batch = message.batches[-1].index + 1
                yield RunUpdate._of(message)

        return self._across_restarts(watch, lambda update: update.run.job)

    def _progress(self, deadline: float | None) -> Iterator[tuple[Job, str]]:
        for update in self._updates(0, deadline):
            job, estimate = update.run.job, update.run.estimate
            if update.run.listening and update.run.listening.until_cancelled:
                job = replace(job, remaining_seconds=0)
            if estimate:
                yield job, f"accuracy {estimate.accuracy:.4f} ± {estimate.accuracy_error:.4f}"
            elif share := update.run.listening and update.run.listening.share:
                yield job, f"{job.done} shots, share of B {share.share_b:.4f} ± {share.share_b_error:.4f}"
            else:
                yield job, f"{job.done} shots"


@dataclass(frozen=True)
class SweepHandle:
    """One run for each circuit, in their order."""

    runs: tuple[RunHandle, ...]

    def result(self, timeout_seconds: float | None = None) -> list[RunResult]:
        timeout_seconds = real_or_none(timeout_seconds, "timeout_seconds")
        deadline = None if timeout_seconds is None else time.monotonic() + timeout_seconds
        return [run.result(None if deadline is None else deadline - time.monotonic()) for run in self.runs]

    def cancel(self) -> list[Job]:
        # From the back, or each cancellation would start the next run.
        return [run.cancel() for run in reversed(self.runs)][::-1]
