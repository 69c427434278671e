"""What `lab.fit` finds in your own data, by the code that the calibration routines use."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

from qcds._records import Floats, Record
from qcds.calibration_reports import FitPlot
from qcds.v1 import fits_pb2

FitKind = Literal["readout", "rabi", "ramsey", "t1", "echo", "resonator", "qubit-spectroscopy"]


@dataclass(frozen=True, eq=False)
class FitReport(Record, message=fits_pb2.FitReport):
    """`values` and `errors` are empty unless the fit is accepted. `covariance` runs row by row, in the order of `values`."""

    kind: str
    accepted: bool
    reason: str
    problem: Literal["too-few-points", "nothing-in-range", "two-candidates", "out-of-range", "unresolved", "poor-fit"] | None
    values: dict[str, float]
    errors: dict[str, float]
    covariance: Floats = field(repr=False)
    candidates: Floats
    reduced_chi_square: float | None
    notes: tuple[str, ...]
    plots: tuple[FitPlot, ...] = field(repr=False)
    figure: bytes = field(repr=False)
