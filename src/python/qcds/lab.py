"""The way in: a connection to a running `qcds serve`."""

from __future__ import annotations

import uuid
from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import date
from pathlib import Path
from typing import Any, Literal, TypeVar

from numpy.typing import ArrayLike

from qcds import _catalog, _fits, _folders, _progress
from qcds._arguments import UINT64, PathLike, choice, flag, real, whole, whole_or_none
from qcds._connection import Connection, log
from qcds.calibration import CalibrationHandle, Calibrations
from qcds.catalog import Deletion, RunDiff, RunList
from qcds.circuits import CircuitLike, circuit_message
from qcds.comparison import ComparisonHandle
from qcds.datasets import Dataset, DatasetLike, Task, dataset_message, dataset_of, points_message
from qcds.errors import NotFoundError, QcdsError
from qcds.experiments import Experiment
from qcds.figures import Figures
from qcds.fits import FitKind, FitReport
from qcds.jobs import Job, JobHandle, JobState, Pending, Priority, Submission
from qcds.reproduction import ReproductionHandle
from qcds.results import Compilation, InstrumentReport, LabStatus, Prediction, Run, RunResult
from qcds.runs import RunHandle
from qcds.training import TrainingHandle
from qcds.tuning import TuningHandle
from qcds.v1 import catalog_pb2, instruments_pb2, jobs_pb2, lab_pb2, models_pb2, runs_pb2, training_pb2, types_pb2

H = TypeVar("H")
R = TypeVar("R")
RunLike = str | Run | RunResult | RunHandle

_HANDLES: dict[str, Callable[[Connection, str], JobHandle[Any]]] = {
    "run": RunHandle,
    "calibration": CalibrationHandle,
    "refit": CalibrationHandle,
    "training": TrainingHandle,
    "tuning": TuningHandle,
    "comparison": ComparisonHandle,
    "reproduction": ReproductionHandle,
}


class Lab:
    """Connects at once, so that a wrong address or token shows here. Threads may share a Lab; processes each need their own.

    Args:
        url: By default QCDS_SERVER, or else http://127.0.0.1:50551.
        token: By default QCDS_TOKEN.
        ca_file: The PEM certificates to trust for https. By default QCDS_CA_FILE, or else gRPC's public roots.
        progress: Whether waiting for a job draws a bar. By default it does in a terminal or a notebook.
        reconnect_seconds: How long a call waits for a service that has stopped answering.
    """

    def __init__(
        self,
        url: str | None = None,
        *,
        token: str | None = None,
        ca_file: PathLike | None = None,
        progress: bool | None = None,
        reconnect_seconds: float = 600,
    ) -> None:
        shows_progress = _progress.someone_is_watching() if progress is None else progress
        self._connection = Connection(url, token, ca_file, real(reconnect_seconds, "reconnect_seconds"), shows_progress)
        self.calibrations = Calibrations(self._connection)
        self.figures = Figures(self._connection)

    def __enter__(self) -> Lab:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"Lab({self._connection.url!r})"

    def close(self) -> None:
        """Jobs go on."""
        self._connection.close()

    def status(self) -> LabStatus:
        return LabStatus._of(self._connection.call("LabService/GetStatus", lab_pb2.GetStatusRequest(), lab_pb2.LabStatus))

    def check_instruments(self) -> InstrumentReport:
        """Takes each instrument through a run's set-up with the outputs off. Raises LimitError while a job has them."""
        request, response = instruments_pb2.CheckInstrumentsRequest(), instruments_pb2.InstrumentReport
        return InstrumentReport._of(self._connection.call("InstrumentService/CheckInstruments", request, response))

    def submit(
        self,
        job: Submission[H],
        *,
        name: str = "",
        priority: Priority = "normal",
        seed: int | None = None,
        idempotency_key: str | None = None,
    ) -> H:
        """Queues a job and returns its handle at once. However often the request has to be sent, it makes one job.

        With an `idempotency_key` of your own, a script that is started again finds its first job rather than making a second.
        """
        options = jobs_pb2.JobOptions(
            name=name,
            priority=choice(jobs_pb2.Priority, priority, "priority"),
            seed=whole_or_none(seed, "seed", UINT64),
            idempotency_key=idempotency_key or str(uuid.uuid4()),
        )
        return job._submit(self._connection, options)

    def run(
        self,
        job: Submission[Pending[R]],
        *,
        name: str = "",
        priority: Priority = "normal",
        seed: int | None = None,
        idempotency_key: str | None = None,
    ) -> R:
        """Submits a job and waits for its result. As on the command line, Ctrl-C cancels the job and keeps what it stored."""
        handle = self.submit(job, name=name, priority=priority, seed=seed, idempotency_key=idempotency_key)
        try:
            return handle.result()
        except KeyboardInterrupt:
            log.warning(
                "Cancelling %r; what it has stored is kept. Press Ctrl-C again to leave without waiting for that.", handle
            )
            try:
                handle.cancel()
            except QcdsError as error:
                log.warning("%r could not be cancelled, and may still be running. %s", handle, error)
            raise

    def find(self, job_id: object) -> JobHandle[Any]:
        """The handle of any stored job, whoever submitted it. A job's record or a run's result can stand for its id."""
        job_id = _catalog.run_id(job_id)
        kind = self._connection.call("JobService/GetJob", jobs_pb2.GetJobRequest(job_id=job_id), jobs_pb2.Job).kind
        if kind not in _HANDLES:
            raise QcdsError(f"Job {job_id} is of the kind {kind!r}, which is newer than this client.")
        return _HANDLES[kind](self._connection, job_id)

    def find_run(self, run_id: object) -> RunHandle:
        handle = self.find(run_id)
        if not isinstance(handle, RunHandle):
            raise NotFoundError(f"Job {handle.job_id} is not a run. Use lab.find.")
        return handle

    def jobs(self, *, kind: str = "", active_only: bool = False) -> Iterator[Job]:
        """Newest first, fetched as they are read."""
        request = jobs_pb2.ListJobsRequest(kind=kind, active_only=flag(active_only, "active_only"))
        for page in self._connection.pages("JobService/ListJobs", request, jobs_pb2.ListJobsResponse):
            yield from map(Job._of, page.jobs)

    def runs(self) -> Iterator[Run]:
        """Newest first, fetched as they are read."""
        for page in self._connection.pages("RunService/ListRuns", runs_pb2.ListRunsRequest(), runs_pb2.ListRunsResponse):
            yield from map(Run._of, page.runs)

    def search_runs(
        self,
        text: str = "",
        *,
        tag: str | Iterable[str] = (),
        since: date | str | None = None,
        until: date | str | None = None,
        circuit: str = "",
        state: JobState | Iterable[JobState] = (),
        last: int | None = None,
    ) -> RunList:
        """The runs that meet every condition, newest first. Text is taken literally, and its case does not matter.

        Args:
            text: Words that must all occur in a run's id, name, experiment, circuit, dataset, submitter, tags or note.
            tag: One tag, or several that a run must all have.
            since: A date, a datetime, or text such as "2026-01-31". It is local unless it names a zone.
            until: Likewise. A day counts up to its end.
            circuit: Occurs in the circuit's name.
            state: One state, or several of which a run must be in one.
            last: Only the newest so many.
        """
        request = runs_pb2.ListRunsRequest(
            search=_catalog.text(text, "text"),
            tags=_catalog.texts(tag, "tag"),
            since=_catalog.bound(since, "since", is_end=False),
            until=_catalog.bound(until, "until", is_end=True),
            circuit=_catalog.text(circuit, "circuit"),
            states=[choice(jobs_pb2.JobState, word, "state") for word in _catalog.texts(state, "state")],
        )
        return _catalog.search(self._connection, request, whole_or_none(last, "last", range(1, 2**31)))

    def tag_runs(
        self, runs: RunLike | Iterable[RunLike], add: str | Iterable[str] = (), *, remove: str | Iterable[str] = ()
    ) -> RunList:
        """Changes the tags of all of the runs or none."""
        return _catalog.tag(self._connection, runs, add, remove)

    def diff_runs(self, first: RunLike, second: RunLike) -> RunDiff:
        """How the results of two runs compare, and what differed in circuit, calibration and config."""
        request = catalog_pb2.DiffRunsRequest(first_run_id=_catalog.run_id(first), second_run_id=_catalog.run_id(second))
        return RunDiff._of(self._connection.call("RunCatalogService/DiffRuns", request, catalog_pb2.RunDiff))

    def delete_runs(self, runs: RunLike | Iterable[RunLike], *, confirm: bool = False, dry_run: bool = False) -> Deletion:
        """Deletes all of the runs or none, for good, and so needs `confirm=True`. A `dry_run` only checks that it could.

        Raises BadInputError for a run that is queued, running or interrupted, or that another job needs.
        """
        return _catalog.delete(self._connection, runs, confirm, dry_run)

    def read_dataset(self, path: PathLike, *, points_only: bool = False) -> Dataset:
        """Reads a CSV, .npy, .npz or .xlsx file on this machine exactly as the command line would."""
        return dataset_of(dataset_message(self._connection, path, points_only=flag(points_only, "points_only")))

    def draw_dataset(self, task: Task, *, per_class: int | None = None, seed: int = 0, test_split: bool = False) -> Dataset:
        """By default 256 points a class. A seed's test split is independent of its training draw."""
        request = training_pb2.GetTaskDatasetRequest(
            task=task.name,
            per_class=whole_or_none(per_class, "per_class"),
            seed=whole(seed, "seed", UINT64),
            test_split=flag(test_split, "test_split"),
            **task._shape(),
        )
        return dataset_of(self._connection.call("TrainingService/GetTaskDataset", request, types_pb2.Dataset))

    def predict(
        self, circuit: CircuitLike, points: DatasetLike | ArrayLike, model: Literal["ideal", "pulse", "noisy"] = "noisy"
    ) -> Prediction:
        """What a model expects at complex points. A `Dataset` with labels gets the accuracy too. Nothing is played."""
        request = models_pb2.PredictRequest(
            circuit=circuit_message(circuit),
            points=points_message(self._connection, points),
            model=choice(models_pb2.Model, model, "model"),
        )
        with self._connection.showing_progress("predict"):
            prediction = Prediction._of(self._connection.call("ModelService/Predict", request, models_pb2.PredictResponse))
        _progress.warn(prediction.warnings)
        return prediction

    def fit(self, kind: FitKind, data: PathLike | Mapping[str, ArrayLike], *, figure: PathLike | None = None) -> FitReport:
        """Fits your own data: a CSV file, or its columns by name, where "signal" may be complex. Nothing is played or stored.

        A rejected fit warns, and its report has the reason and no values. `figure` is a .png or .svg file to draw.
        """
        return _fits.fit(self._connection, kind, data, figure)

    def compile(self, experiment: Experiment) -> Compilation:
        """A dry run: checks an experiment as `submit` would, and says how long it takes."""
        request = runs_pb2.CompileRequest(experiment=experiment._message(self._connection))
        compilation = Compilation._of(self._connection.call("RunService/Compile", request, runs_pb2.CompileResponse))
        _progress.warn(compilation.warnings)
        return compilation

    def compile_files(self, experiment: Experiment, folder: PathLike, *, seed: int = 0) -> list[Path]:
        """Writes the compiled samples, and what the instruments would be sent in a run with this seed."""
        request = runs_pb2.CompileRequest(experiment=experiment._message(self._connection), seed=whole(seed, "seed", UINT64))
        return _folders.download_program(self._connection, request, Path(folder))
