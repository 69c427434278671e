"""What a listening has heard. Errors are one standard deviation."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime

from qcds._records import Record
from qcds.v1 import listening_pb2


@dataclass(frozen=True)
class Share(Record, message=listening_pb2.Share):
    """The share of class B and its 95% interval. Neither is cut at 0 or 1, which would bias them."""

    share_b: float
    share_b_error: float
    shot_noise_error: float
    interval_low: float
    interval_high: float


@dataclass(frozen=True)
class Confusion(Record, message=listening_pb2.Confusion):
    """Each class's fraction of ones, with the `source` "measured", in the run `run_id`, or "predicted"."""

    source: str
    origin: str
    run_id: str
    p_a: float
    p_a_error: float
    p_b: float
    p_b_error: float


@dataclass(frozen=True)
class ListeningResult(Record, message=listening_pb2.ListeningResult):
    """`share` is None before the first batch, and where a warning says why. The window is that of the sensing marker."""

    until_cancelled: bool
    ones: int
    share: Share | None
    confusion: Confusion | None
    window_start_ns: float
    window_ns: float


@dataclass(frozen=True)
class HeardBatch(Record, message=listening_pb2.HeardBatch):
    first_shot_at: datetime
    period_seconds: float
    shots: int
    ones: int
