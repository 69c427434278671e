"""QCDS beside the conventional sensors, on one task. Errors are one standard deviation."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Literal

from qcds._arguments import choice, real_or_none, reusable, whole_or_none, words
from qcds._connection import Connection
from qcds._records import Record
from qcds.datasets import DatasetLike, Task, dataset_message
from qcds.errors import BadInputError
from qcds.jobs import Job, JobHandle, Submission
from qcds.results import CalibrationInForce
from qcds.v1 import comparison_pb2, jobs_pb2

_Request = comparison_pb2.SubmitComparisonRequest


@dataclass(frozen=True)
class Advantage(Record, message=comparison_pb2.Comparison.Advantage):
    """The accuracy of "qcds" less that of the protocol `over`."""

    over: str
    value: float
    error: float


@dataclass(frozen=True)
class ProtocolResult(Record, message=comparison_pb2.Comparison.Result):
    """A resource is None where the protocol does not define it."""

    protocol: str
    standing: Literal["qcds", "demonstrated", "idealised", "bound", "proposed"]
    accuracy: float
    accuracy_error: float
    simulated: bool
    run_id: str
    lossless_accuracy: float | None
    probe_photons: float | None
    duration_us: float | None
    entangling_gates: int | None
    parameters: int | None
    settings: dict[str, float]
    advantage: Advantage | None


@dataclass(frozen=True)
class ComparisonResult(Record, message=comparison_pb2.Comparison):
    """`advantage` is over the best demonstrated sensor among the results. `shaped_advantage` is that of "qcds-shaped"."""

    job: Job
    problem: str
    training_points: int
    scoring_points: int
    results: tuple[ProtocolResult, ...]
    advantage: Advantage | None
    advantage_over_idealised: Advantage | None
    calibration: CalibrationInForce
    classifier: str
    shaped_advantage: Advantage | None = None
    shaped_advantage_over_idealised: Advantage | None = None

    @property
    def accuracy(self) -> dict[str, float]:
        """By protocol."""
        return {result.protocol: result.accuracy for result in self.results}


class ComparisonHandle(JobHandle[ComparisonResult]):
    def stored(self) -> ComparisonResult:
        request = comparison_pb2.GetComparisonRequest(job_id=self.job_id)
        return ComparisonResult._of(self._connection.call("ComparisonService/GetComparison", request, comparison_pb2.Comparison))


@dataclass(frozen=True)
class Comparison(Submission[ComparisonHandle]):
    """Protocols learn from `training`. They are scored on `test`, on the points of the run `run_id`, or on points held out.

    The other fields are those of SubmitComparisonRequest in comparison.proto, and None leaves one to the service's default.
    """

    training: Task | DatasetLike
    _: KW_ONLY
    test: DatasetLike | None = None
    run_id: str | None = None
    protocols: Sequence[str] = ()
    depth: int | None = None
    shots: int | None = None
    classifier: Literal["bayes", "mlp"] = "bayes"
    effort: float | None = None
    photon_penalty: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "protocols", reusable(self.protocols, "protocols"))

    def _submit(self, connection: Connection, options: jobs_pb2.JobOptions) -> ComparisonHandle:
        if self.test is not None and self.run_id is not None:
            raise BadInputError("test: it cannot go with run_id, since the run's own points are the test.")
        request = _Request(
            test=None if self.test is None else dataset_message(connection, self.test),
            run_id=self.run_id,
            protocols=words(self.protocols),
            depth=whole_or_none(self.depth, "depth"),
            shots_per_point=whole_or_none(self.shots, "shots"),
            classifier=choice(_Request.Classifier, self.classifier, "classifier"),
            effort=real_or_none(self.effort, "effort"),
            photon_penalty=real_or_none(self.photon_penalty, "photon_penalty"),
            options=options,
        )
        if isinstance(task := self.training, Task):
            request.task.CopyFrom(_Request.Task(name=task.name, **task._shape()))
        else:
            request.dataset.CopyFrom(dataset_message(connection, task))
        comparison = connection.call("ComparisonService/SubmitComparison", request, comparison_pb2.Comparison)
        return ComparisonHandle(connection, comparison.job.job_id)
