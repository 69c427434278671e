"""What the service reports of itself, its runs and its models. Errors are one standard deviation."""

from __future__ import annotations

import json
import math
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Literal

from qcds import _display
from qcds._labelled import Layout
from qcds._records import Floats, Integers, Record
from qcds.axes import Axis
from qcds.circuits import Circuit
from qcds.datasets import Dataset
from qcds.jobs import Job
from qcds.listening import HeardBatch, ListeningResult
from qcds.v1 import instruments_pb2, lab_pb2, models_pb2, runs_pb2, types_pb2


@dataclass(frozen=True)
class CalibrationInForce(Record, message=types_pb2.CalibrationInForce):
    """Device parameters under the keys of the config's [device] section. Version 0 is that section itself."""

    version: int
    origin: str
    values: dict[str, float]


@dataclass(frozen=True)
class LabStatus(Record, message=lab_pb2.LabStatus):
    """`outputs` is "unknown" while an instrument has not answered. `outputs_on` is true until they are confirmed off."""

    software_version: str
    device: str
    driver: str
    simulated: bool
    outputs_on: bool
    fault: str
    calibration: CalibrationInForce
    queued_jobs: int
    running_jobs: int
    outputs: Literal["off", "on", "unknown"] = "unknown"
    calibration_warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class InstrumentCheck(Record, message=instruments_pb2.InstrumentCheck):
    name: str
    outcome: Literal["passed", "failed", "skipped"]
    detail: str


@dataclass(frozen=True)
class InstrumentReport(Record, message=instruments_pb2.InstrumentReport):
    driver: str
    simulated: bool
    passed: bool
    checks: tuple[InstrumentCheck, ...]


@dataclass(frozen=True, eq=False)
class Prediction(Record, message=models_pb2.PredictResponse):
    """By point: `excited_probability` is before readout, and `probability_of_one` is what a run's fraction of ones tends to."""

    excited_probability: Floats
    probability_of_one: Floats
    accuracy: float | None
    accuracy_with_readout: float | None
    calibration: CalibrationInForce
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class Stage(Record, message=runs_pb2.Stage):
    """In samples of 1/2.4 ns from the start of a shot. The end is exclusive."""

    name: str
    start_sample: int
    end_sample: int


@dataclass(frozen=True)
class Compilation(Record, message=runs_pb2.CompileResponse):
    points: int
    shots_per_point: int
    total_shots: int
    batches: int
    instrument_seconds: float
    protocol_nanoseconds: float
    stages: tuple[Stage, ...]
    calibration: CalibrationInForce
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class Estimate(Record, message=runs_pb2.Estimate):
    """`p_a` and `p_b` are each class's fraction of ones, with no readout correction. The interval is the accuracy's, at 95%."""

    accuracy: float
    accuracy_error: float
    p_a: float
    p_a_error: float
    p_b: float
    p_b_error: float
    interval_low: float
    interval_high: float
    shot_noise_error: float


@dataclass(frozen=True)
class Run(Record, message=runs_pb2.Run):
    job: Job
    experiment: str
    points: int
    shots_per_point: int
    batches_stored: int
    estimate: Estimate | None
    acquire_seconds: float
    instrument_seconds: float
    calibration_version: int
    circuit_name: str = ""
    dataset_name: str = ""
    tags: tuple[str, ...] = ()
    note: str = ""
    listening: ListeningResult | None = None

    @property
    def run_id(self) -> str:
        return self.job.job_id


@dataclass(frozen=True)
class BatchProgress(Record, message=runs_pb2.BatchProgress):
    index: int
    shots_done: int
    accuracy: float | None
    accuracy_error: float | None
    calibration_version: int
    acquired_at: datetime
    heard: HeardBatch | None = None


@dataclass(frozen=True)
class RunUpdate(Record, message=runs_pb2.RunUpdate):
    """The run, and the batches since the last update."""

    run: Run
    batches: tuple[BatchProgress, ...]


@dataclass(frozen=True, eq=False)
class RunResult(Record, message=runs_pb2.RunDetails):
    """Arrays are by point, in the order submitted, or have the shape of a pulse sweep's `axes`.

    `fraction_ones` is NaN for a point without shots. `threshold_volts` is set only in the result of `rescore`.
    """

    run: Run
    fraction_ones: Floats
    shots: Integers
    ones: Integers
    circuit: Circuit | None
    dataset: Dataset | None
    calibrations: tuple[CalibrationInForce, ...] = field(repr=False)
    config_json: str = field(repr=False)
    software_version: str
    axes: tuple[Axis, ...] = ()
    threshold_volts: float | None = None

    def __post_init__(self) -> None:
        if self.axes:
            for name, values in self._counts().items():
                object.__setattr__(self, name, values.reshape([axis.values.size for axis in self.axes]))

    @property
    def run_id(self) -> str:
        return self.run.job.job_id

    @property
    def accuracy(self) -> float:
        """NaN unless this is a classification with shots of both classes."""
        return math.nan if self.run.estimate is None else self.run.estimate.accuracy

    @property
    def accuracy_error(self) -> float:
        return math.nan if self.run.estimate is None else self.run.estimate.accuracy_error

    @property
    def share_b(self) -> float:
        """Of a listening: the share of class B, which is not cut at 0 or 1. NaN if there is none."""
        return share.share_b if (share := self.run.listening and self.run.listening.share) else math.nan

    @property
    def share_b_error(self) -> float:
        return share.share_b_error if (share := self.run.listening and self.run.listening.share) else math.nan

    def to_xarray(self) -> Any:
        """An `xarray.Dataset` of `fraction_ones`, `shots` and `ones`, over a sweep's axes or else over `point`."""
        return self._layout().to_xarray(self._counts())

    def to_dataframe(self) -> Any:
        """A `pandas.DataFrame` with a row for each point, indexed by a sweep's axes or else by `point`."""
        return self._layout().to_dataframe(self._counts())

    def _counts(self) -> dict[str, Any]:
        return {"fraction_ones": self.fraction_ones, "shots": self.shots, "ones": self.ones}

    def _layout(self) -> Layout:
        job = self.run.job
        # netCDF has no type for a flag.
        attributes = {
            "run_id": job.job_id,
            "name": job.name,
            "seed": job.seed,
            "driver": job.driver,
            "simulated": int(job.simulated),
            "tags": json.dumps(self.run.tags, ensure_ascii=False),
            "note": self.run.note,
        }
        return Layout(self.run.points, self.axes, self.dataset, attributes)

    def _rows(self) -> _display.Rows:
        run, job = self.run, self.run.job
        rows = {
            "run_id": job.job_id,
            "name": job.name,
            "tags": run.tags,
            "note": run.note,
            "state": job.state,
            "experiment": run.experiment,
            "accuracy": run.estimate and _display.with_error(self.accuracy, self.accuracy_error),
            "share_b": run.listening and run.listening.share and _display.with_error(self.share_b, self.share_b_error),
            "confusion": run.listening and run.listening.confusion and run.listening.confusion.origin,
            "circuit": self.circuit,
            "dataset": self.dataset,
            **{f"axes[{index}]": axis for index, axis in enumerate(self.axes)},
            "shots": f"{job.done}" if run.listening else f"{job.done} of {run.points} points × {run.shots_per_point}",
            "driver": f"{job.driver} (simulated, not measured)" if job.simulated else job.driver,
            "warnings": job.warnings,
        }
        return [*((name, value) for name, value in rows.items() if value), ("fraction_ones", self.fraction_ones)]
