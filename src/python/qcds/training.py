"""Training circuits. A training runs beside the instruments' queue."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Literal

from qcds._arguments import choice, flag, real, real_or_none, whole, whole_or_none
from qcds._connection import Connection
from qcds._records import Record
from qcds.circuits import Circuit
from qcds.datasets import DatasetLike, dataset_message
from qcds.errors import BadInputError, NotFoundError
from qcds.jobs import Job, JobHandle, Submission
from qcds.results import CalibrationInForce
from qcds.v1 import jobs_pb2, training_pb2


@dataclass(frozen=True)
class TrainingPoint(Record, message=training_pb2.TrainingPoint):
    evaluations: int
    seconds: float
    stage: str
    depth: int
    second_depth: int
    accuracy: float


@dataclass(frozen=True)
class DepthScore(Record, message=training_pb2.DepthScore):
    depth: int
    second_depth: int
    held_out_accuracy: float


@dataclass(frozen=True)
class TrainingResult(Record, message=training_pb2.TrainingResult):
    """On the training set: `accuracy` is under the pulse model, and `predicted_accuracy` is about what a run should give."""

    circuit: Circuit
    depth: int
    second_depth: int
    accuracy: float
    predicted_accuracy: float
    photon_number: float
    evaluations: int
    seconds: float
    depth_scores: tuple[DepthScore, ...]
    calibration: CalibrationInForce
    duration_ns: float = 0.0
    false_alarm: float | None = None
    predicted_p_a: float = math.nan
    predicted_p_b: float = math.nan


@dataclass(frozen=True)
class TrainingState(Record, message=training_pb2.Training):
    job: Job
    latest: TrainingPoint | None
    curve: tuple[TrainingPoint, ...] = field(repr=False)
    result: TrainingResult | None


class TrainingHandle(JobHandle[TrainingResult]):
    def state(self) -> TrainingState:
        """The training now, with its whole curve."""
        request = training_pb2.GetTrainingRequest(job_id=self.job_id)
        return TrainingState._of(self._connection.call("TrainingService/GetTraining", request, training_pb2.Training))

    def stored(self) -> TrainingResult:
        """For a training that did not complete, the best circuit so far. A figure that there was no time for is NaN."""
        state = self.state()
        if state.result is None:
            raise NotFoundError(f"Training {self.job_id} is {state.job.state} and has no circuit.")
        return state.result

    def updates(self) -> Iterator[TrainingState]:
        """The training now and after each change, until it stops. Only the last has the curve and the result."""

        def watch() -> Iterator[TrainingState]:
            request = training_pb2.WatchTrainingRequest(job_id=self.job_id)
            updates = self._connection.stream("TrainingService/WatchTraining", lambda: request, training_pb2.Training)
            return map(TrainingState._of, updates)

        return self._across_restarts(watch, lambda state: state.job)


@dataclass(frozen=True)
class Training(Submission[TrainingHandle]):
    """Trains a circuit at the calibration in force. A depth may be (least, most), for the one that is best under noise.

    The recipe "shaped" trains the drives themselves and takes no depth; `duration_ns` and the four limits after it are for it.
    With `false_alarm` it seeks the most detections with that share of class A called B, and every run of the circuit keeps it.
    The fields are those of SubmitTrainingRequest and ShapedOptions in training.proto. None leaves one to the service's default.
    """

    dataset: DatasetLike
    depth: int | tuple[int, int] | None = None
    _: KW_ONLY
    second_depth: int | tuple[int, int] | None = None
    recipe: Literal["default", "paper", "shaped"] = "default"
    evaluations: int | None = None
    restarts: int | None = None
    epochs: int | None = None
    photon_penalty: float = 0.0
    max_accuracy_loss: float | None = None
    robust: bool = False
    uncertainty: Mapping[str, float] | None = None
    engine: Literal["adjoint", "torch-cpu", "torch-cuda"] = "adjoint"
    duration_ns: float | None = None
    max_displacement: float | None = None
    max_rabi: float | None = None
    bandwidth_hz: float | None = None
    max_amplitude: float | None = None
    false_alarm: float | None = None

    def _submit(self, connection: Connection, options: jobs_pb2.JobOptions) -> TrainingHandle:
        shaped = training_pb2.ShapedOptions(
            duration_ns=real_or_none(self.duration_ns, "duration_ns"),
            max_displacement=real_or_none(self.max_displacement, "max_displacement"),
            max_rabi=real_or_none(self.max_rabi, "max_rabi"),
            bandwidth_hz=real_or_none(self.bandwidth_hz, "bandwidth_hz"),
            max_amplitude=real_or_none(self.max_amplitude, "max_amplitude"),
        )
        request = training_pb2.SubmitTrainingRequest(
            options=options,
            dataset=dataset_message(connection, self.dataset),
            depth=None if self.depth is None else _depths(self.depth, "depth"),
            shaped=shaped if shaped.ListFields() else None,
            second_depth=None if self.second_depth is None else _depths(self.second_depth, "second_depth"),
            recipe=choice(training_pb2.Recipe, self.recipe, "recipe"),
            evaluations=whole_or_none(self.evaluations, "evaluations"),
            restarts=whole_or_none(self.restarts, "restarts"),
            epochs=whole_or_none(self.epochs, "epochs"),
            photon_penalty=real_or_none(self.photon_penalty, "photon_penalty"),
            max_accuracy_loss=real_or_none(self.max_accuracy_loss, "max_accuracy_loss"),
            false_alarm=real_or_none(self.false_alarm, "false_alarm"),
            robust=flag(self.robust, "robust"),
            uncertainty={key: real(error, f"uncertainty[{key!r}]") for key, error in dict(self.uncertainty or {}).items()},
            engine=choice(training_pb2.Engine, self.engine, "engine"),
        )
        training = connection.call("TrainingService/SubmitTraining", request, training_pb2.Training)
        return TrainingHandle(connection, training.job.job_id)


def _depths(depth: int | tuple[int, int], name: str) -> training_pb2.DepthRange:
    if not isinstance(depth, tuple):
        return training_pb2.DepthRange(least=whole(depth, name))
    if len(depth) != 2:
        raise BadInputError(f"{name}: expected a number or (least, most), found {depth!r}.")
    return training_pb2.DepthRange(least=whole(depth[0], name), most=whole(depth[1], name))
