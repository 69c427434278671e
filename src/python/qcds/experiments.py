"""Experiments on the device. `shots` counts shots a point, and None leaves a value to the service's default."""

from __future__ import annotations

import abc
import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

from numpy.typing import ArrayLike

from qcds._arguments import real_or_none, reusable, unspent, whole_or_none
from qcds._connection import Connection
from qcds._display import Shown
from qcds.axes import Axis
from qcds.circuits import Circuit, CircuitLike, circuit_message
from qcds.datasets import DatasetLike, dataset_message, points_message
from qcds.errors import BadInputError
from qcds.jobs import Submission
from qcds.runs import RunHandle, SweepHandle
from qcds.steps import Step
from qcds.v1 import jobs_pb2, listening_pb2, runs_pb2


class Experiment(Submission[RunHandle], Shown):
    """What becomes one run, and can be compiled without being played."""

    @abc.abstractmethod
    def _message(self, connection: Connection) -> runs_pb2.Experiment:
        """Reads whatever was given as a path."""

    def _submit(self, connection: Connection, options: jobs_pb2.JobOptions) -> RunHandle:
        request = runs_pb2.SubmitRunRequest(experiment=self._message(connection), options=options)
        return RunHandle(connection, connection.call("RunService/SubmitRun", request, runs_pb2.Run).job.job_id)


@dataclass(frozen=True)
class Classification(Experiment):
    """Senses each point of a labelled dataset. It stops early once the accuracy's error is down to `target_error`."""

    circuit: CircuitLike
    dataset: DatasetLike
    _: KW_ONLY
    shots: int | None = None
    target_error: float | None = None

    def _message(self, connection: Connection) -> runs_pb2.Experiment:
        task = runs_pb2.Classification(
            circuit=circuit_message(self.circuit),
            dataset=dataset_message(connection, self.dataset),
            target_error=real_or_none(self.target_error, "target_error"),
        )
        return runs_pb2.Experiment(classification=task, shots_per_point=whole_or_none(self.shots, "shots"))


@dataclass(frozen=True)
class Points(Experiment):
    """Senses points that need no labels, for each one's fraction of ones. They are complex numbers, a `Dataset` or a path."""

    circuit: CircuitLike
    points: DatasetLike | ArrayLike
    _: KW_ONLY
    shots: int | None = None

    def _message(self, connection: Connection) -> runs_pb2.Experiment:
        task = runs_pb2.UnlabelledPoints(circuit=circuit_message(self.circuit), points=points_message(connection, self.points))
        return runs_pb2.Experiment(points=task, shots_per_point=whole_or_none(self.shots, "shots"))


@dataclass(frozen=True)
class Listening(Experiment):
    """Senses a signal from outside, for the share of class B in it. Without `shots` it goes on until it is cancelled.

    `labelled_run` is the id of the run whose confusion of the classes is undone. By default that is the latest run of this
    circuit on labelled points, or else the prediction of its training.
    """

    circuit: CircuitLike
    _: KW_ONLY
    shots: int | None = None
    labelled_run: str | None = None

    def _message(self, connection: Connection) -> runs_pb2.Experiment:
        run_id: Any = self.labelled_run
        if not isinstance(run_id, str | None):
            raise BadInputError(f"labelled_run: expected a run's id, found {type(run_id).__name__}.")
        task = listening_pb2.Listening(circuit=circuit_message(self.circuit), labelled_run_id=run_id)
        return runs_pb2.Experiment(listening=task, shots_per_point=whole_or_none(self.shots, "shots"))


@dataclass(frozen=True)
class ResponseMap(Experiment):
    """Senses a polar grid, by default 30 radii up to 8.7 by 100 angles. Reshape the result's arrays to [radii, angles]."""

    circuit: CircuitLike
    _: KW_ONLY
    radius: float | None = None
    radii: int | None = None
    angles: int | None = None
    shots: int | None = None

    def _message(self, connection: Connection) -> runs_pb2.Experiment:
        grid = runs_pb2.ResponseMap(
            circuit=circuit_message(self.circuit),
            radius=real_or_none(self.radius, "radius"),
            radii=whole_or_none(self.radii, "radii"),
            angles=whole_or_none(self.angles, "angles"),
        )
        return runs_pb2.Experiment(response_map=grid, shots_per_point=whole_or_none(self.shots, "shots"))


@dataclass(frozen=True)
class Sequences(Experiment):
    """One list of `qcds.steps` for each point. The readout follows the end of each."""

    sequences: Sequence[Sequence[Step]]
    _: KW_ONLY
    shots: int | None = None

    def __post_init__(self) -> None:
        # Point by point, since an inner generator may depend on how far the outer one has got. One generator may serve several.
        read: dict[int, tuple[object, Sequence[Step]]] = {}

        def kept(point: int, steps: Iterable[Step]) -> Sequence[Step]:
            if id(steps) not in read:
                read[id(steps)] = steps, reusable(steps, f"sequences[{point}]")
            return read[id(steps)][1]

        given: Iterable[Iterable[Step]] = self.sequences
        if not isinstance(given, Iterable):
            raise BadInputError(f"sequences: expected a list of steps for each point, found {type(given).__name__}.")
        if isinstance(given, Iterator) or any(isinstance(steps, Iterator) for steps in given):
            unspent(given, "sequences")
            object.__setattr__(self, "sequences", tuple(kept(point, steps) for point, steps in enumerate(self.sequences)))

    def _message(self, connection: Connection) -> runs_pb2.Experiment:
        own = runs_pb2.Sequences()
        for point, steps in enumerate(self.sequences):
            if not isinstance(steps, Iterable):
                found = "a single step" if isinstance(steps, Step) else repr(steps)
                raise BadInputError(f"sequences[{point}]: expected a list of steps for each point, found {found}.")
            own.sequences.add(steps=unspent(steps, f"sequences[{point}]"))
        return runs_pb2.Experiment(sequences=own, shots_per_point=whole_or_none(self.shots, "shots"))


@dataclass(frozen=True)
class PulseSweep(Experiment):
    """One list of `qcds.steps`, played at each point of the one or two axes that they use. The result has the axes' shape."""

    steps: Sequence[Step]
    axes: Sequence[Axis] | Axis
    _: KW_ONLY
    shots: int | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "steps", reusable(self.steps, "steps"))
        object.__setattr__(self, "axes", reusable(self.axes, "axes"))

    def _message(self, connection: Connection) -> runs_pb2.Experiment:
        axes = [self.axes] if isinstance(self.axes, Axis) else self.axes
        for field, given, kind in (("steps", self.steps, Step), ("axes", axes, Axis)):
            if not isinstance(given, Iterable) or not all(isinstance(each, kind) for each in given):
                raise BadInputError(f"{field}: expected one list of {field}, as in PulseSweep([step, step], [axis, axis]).")
        sweep = runs_pb2.PulseSweep(axes=[axis._message() for axis in axes], steps=self.steps)
        return runs_pb2.Experiment(pulse_sweep=sweep, shots_per_point=whole_or_none(self.shots, "shots"))


@dataclass(frozen=True)
class Sweep(Submission[SweepHandle]):
    """One classification for each circuit, on the same dataset. Either all are queued or none is."""

    circuits: Sequence[CircuitLike]
    dataset: DatasetLike
    _: KW_ONLY
    shots: int | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "circuits", reusable(self.circuits, "circuits"))

    def _submit(self, connection: Connection, options: jobs_pb2.JobOptions) -> SweepHandle:
        if isinstance(self.circuits, (Circuit, str, os.PathLike)):
            raise BadInputError("circuits: expected a list of circuits, found a single one.")
        request = runs_pb2.SubmitSweepRequest(
            circuits=[circuit_message(circuit) for circuit in self.circuits],
            dataset=dataset_message(connection, self.dataset),
            shots_per_point=whole_or_none(self.shots, "shots"),
            options=options,
        )
        response = connection.call("RunService/SubmitSweep", request, runs_pb2.SubmitSweepResponse)
        return SweepHandle(tuple(RunHandle(connection, run.job.job_id) for run in response.runs))
