"""What the service reports of calibrations. Values are keyed as in the config's [device] section."""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from qcds import _display
from qcds._errors import QcdsError
from qcds._records import Floats, Integers, Record
from qcds.jobs import Job
from qcds.results import CalibrationInForce
from qcds.v1 import calibration_pb2


@dataclass(frozen=True)
class Measured(Record, message=calibration_pb2.Measured):
    """The error is one standard deviation, and 0 for a value that was chosen rather than fitted."""

    value: float
    error: float


@dataclass(frozen=True)
class FitAxis(Record, message=calibration_pb2.FitAxis):
    name: str
    unit: str


@dataclass(frozen=True, eq=False)
class FitCurve(Record, message=calibration_pb2.FitCurve):
    """The last three arrays are as long as x, or empty."""

    name: str
    x: Floats
    y: Floats
    errors: Floats
    fitted: Floats
    shots: Integers


@dataclass(frozen=True)
class FitPlot(Record, message=calibration_pb2.FitPlot):
    title: str
    x: FitAxis
    y: FitAxis
    curves: tuple[FitCurve, ...]


@dataclass(frozen=True)
class RoutineResult(Record, message=calibration_pb2.RoutineResult):
    """`details` are findings that change nothing. `plots` has the raw data and the fit, of a rejected routine too."""

    routine: str
    status: Literal["accepted", "rejected", "fresh", "blocked"]
    reason: str
    values: dict[str, Measured]
    details: dict[str, Measured]
    reduced_chi_square: float | None
    notes: tuple[str, ...]
    instrument_seconds: float
    plots: tuple[FitPlot, ...] = field(repr=False)
    csv: str = field(repr=False)


@dataclass(frozen=True)
class StaleCircuit(Record, message=calibration_pb2.StaleCircuit):
    name: str
    run_id: str
    reason: str


@dataclass(frozen=True)
class CalibrationReport(Record, message=calibration_pb2.CalibrationReport):
    """`version` is the one stored, or 0 for none. It is not `applied` if another was pinned or chosen meanwhile."""

    job: Job | None
    accepted: bool
    reason: str
    values: dict[str, float]
    errors: dict[str, float]
    routines: tuple[RoutineResult, ...]
    version: int
    applied: bool
    stale_circuits: tuple[StaleCircuit, ...]
    instrument_seconds: float

    def _repr_html_(self) -> str:
        title = f"Calibration {'accepted' if self.accepted else 'rejected'}" + (
            f", version {self.version}" if self.version else ""
        )
        title += " (simulated, not measured)" if self.job and self.job.simulated else ""
        routines = _display.as_html("Routines", [(each.routine, each.status, each.reason) for each in self.routines])
        return _values_table(title, self.values, self.errors) + routines + _notes_table(self.job.warnings if self.job else ())


class FitRejectedError(QcdsError):
    """A calibration's fit was rejected. The report has its data, and says which other routines were accepted."""

    def __init__(self, report: CalibrationReport) -> None:
        super().__init__(report)
        self.report = report

    def __str__(self) -> str:
        return self.report.reason


@dataclass(frozen=True)
class RoutineStanding(Record, message=calibration_pb2.RoutineStanding):
    """A routine is "in-doubt" while one that it needs has failed."""

    routine: str
    standing: Literal["fresh", "unmeasured", "old", "settings-changed", "failed", "in-doubt"]
    reason: str


@dataclass(frozen=True)
class ScanParameter(Record, message=calibration_pb2.ScanParameter):
    name: str
    value: float
    minimum: float
    maximum: float
    description: str


@dataclass(frozen=True)
class RoutineInfo(Record, message=calibration_pb2.RoutineInfo):
    name: str
    needs: tuple[str, ...]
    measures: tuple[str, ...]
    parameters: tuple[ScanParameter, ...]


@dataclass(frozen=True, eq=False)
class Acquisition:
    """One program of a routine. `iq` is in volts, with a row of shots for each point, and `points` says what was swept."""

    name: str
    points: dict[str, Floats]
    iq: NDArray[np.complex128] = field(repr=False)
    calibration: dict[str, float] = field(repr=False)


@dataclass(frozen=True)
class StoredValues(Record, message=calibration_pb2.SetCalibrationResponse):
    """The new version is not `applied` while another is pinned."""

    version: int
    applied: bool
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class CurrentCalibration(Record, message=calibration_pb2.CurrentCalibration):
    device: str
    in_force: CalibrationInForce
    errors: dict[str, float]
    pinned: bool
    warnings: tuple[str, ...]
    stale_circuits: tuple[StaleCircuit, ...]
    routines: tuple[RoutineStanding, ...] = ()

    def _repr_html_(self) -> str:
        title = f"{self.device}: {self.in_force.origin}{', pinned' if self.pinned else ''}"
        return _values_table(title, self.in_force.values, self.errors) + _notes_table(self.warnings)


@dataclass(frozen=True)
class CalibrationVersion(Record, message=calibration_pb2.CalibrationVersion):
    version: int
    based_on: int
    created_at: datetime
    job_id: str
    routines: tuple[str, ...]
    values: dict[str, float]
    errors: dict[str, float]


@dataclass(frozen=True)
class ValueChange(Record, message=calibration_pb2.ValueChange):
    key: str
    before: Measured
    after: Measured


@dataclass(frozen=True)
class CalibrationDiff(Record, message=calibration_pb2.DiffCalibrationsResponse):
    from_version: int
    to_version: int
    changes: tuple[ValueChange, ...]


def _values_table(title: str, values: dict[str, float], errors: dict[str, float]) -> str:
    """Measured values come first, since a long table is cut."""
    keys = sorted(values, key=lambda key: not errors.get(key))
    return _display.as_html(title, [(key, _display.with_error(values[key], errors.get(key))) for key in keys])


def _notes_table(warnings: tuple[str, ...]) -> str:
    return _display.as_html("Warnings", [[warning] for warning in warnings]) if warnings else ""
