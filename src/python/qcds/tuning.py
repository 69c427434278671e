"""Tuning a circuit or a shaped protocol on the device's own shots. A tuning takes its turn in the instruments' queue."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass, field
from pathlib import Path

from qcds import _files
from qcds._arguments import PathLike, whole_or_none
from qcds._connection import Connection
from qcds._records import Record
from qcds.circuits import Circuit, CircuitLike, circuit_message
from qcds.datasets import DatasetLike, dataset_message
from qcds.errors import NotFoundError
from qcds.jobs import Job, JobHandle, Submission
from qcds.v1 import jobs_pb2, tuning_pb2


@dataclass(frozen=True)
class TuningMeasurement(Record, message=tuning_pb2.TuningMeasurement):
    stage: str
    round: int
    knobs: dict[str, float] = field(repr=False)
    shots: int
    accuracy: float
    accuracy_error: float


@dataclass(frozen=True)
class TuningResult(Record, message=tuning_pb2.TuningResult):
    """`accuracy` is from shots that decided nothing. Unless `improved`, the circuit is the one that was given."""

    circuit: Circuit
    improved: bool
    accuracy_before: float
    accuracy_before_error: float
    accuracy: float
    accuracy_error: float
    knobs: dict[str, float] = field(repr=False)
    shots: int
    instrument_seconds: float
    calibration_version: int


@dataclass(frozen=True)
class TuningState(Record, message=tuning_pb2.Tuning):
    job: Job
    measurements: tuple[TuningMeasurement, ...] = field(repr=False)
    result: TuningResult | None


class TuningHandle(JobHandle[TuningResult]):
    def state(self) -> TuningState:
        """The tuning now, with its measurements so far."""
        request = tuning_pb2.GetTuningRequest(job_id=self.job_id)
        return TuningState._of(self._connection.call("TuningService/GetTuning", request, tuning_pb2.Tuning))

    def stored(self) -> TuningResult:
        state = self.state()
        if state.result is None:
            raise NotFoundError(f"Tuning {self.job_id} is {state.job.state}, and has a circuit only once it completes.")
        return state.result

    def export_shots(self, path: PathLike) -> Path:
        """Writes every shot so far as a CSV file."""
        request = tuning_pb2.GetTuningRequest(job_id=self.job_id)
        return _files.download(self._connection, "TuningService/ExportTuningShots", request, lambda _: Path(path))[0]


@dataclass(frozen=True)
class Tuning(Submission[TuningHandle]):
    """Improves a circuit for a dataset with at most `max_shots` shots, by default 200,000."""

    circuit: CircuitLike
    dataset: DatasetLike
    _: KW_ONLY
    max_shots: int | None = None

    def _submit(self, connection: Connection, options: jobs_pb2.JobOptions) -> TuningHandle:
        request = tuning_pb2.SubmitTuningRequest(
            options=options,
            circuit=circuit_message(self.circuit),
            dataset=dataset_message(connection, self.dataset),
            max_shots=whole_or_none(self.max_shots, "max_shots"),
        )
        return TuningHandle(connection, connection.call("TuningService/SubmitTuning", request, tuning_pb2.Tuning).job.job_id)
