"""Single shots, as arrays [point, shot]."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timezone

import numpy as np
from numpy.typing import NDArray

from qcds._records import Integers
from qcds.v1 import runs_pb2


@dataclass(frozen=True, eq=False)
class ShotBatch:
    """Row r holds the shots of point `points[r]` from `first_shot` on. I and Q are in volts."""

    index: int
    points: Integers
    first_shot: int
    i: NDArray[np.float32]
    q: NDArray[np.float32]
    outcome: NDArray[np.int8]
    calibration_version: int
    acquired_at: datetime

    @classmethod
    def _of(cls, message: runs_pb2.ShotBatch) -> ShotBatch:
        shape = (len(message.points), message.shots_per_point)
        return cls(
            message.index,
            np.fromiter(message.points, np.int64),
            message.first_shot,
            np.fromiter(message.i, np.float32, len(message.i)).reshape(shape),
            np.fromiter(message.q, np.float32, len(message.q)).reshape(shape),
            np.frombuffer(message.outcomes, np.int8).reshape(shape).copy(),
            message.calibration_version,
            message.acquired_at.ToDatetime().replace(tzinfo=timezone.utc),
        )


@dataclass(frozen=True, eq=False)
class Shots:
    """A whole run, laid out as its HDF5 export is. A shot not taken has NaN for I and Q, and -1 for its outcome and batch."""

    i: NDArray[np.float32]
    q: NDArray[np.float32]
    outcome: NDArray[np.int8]
    batch: NDArray[np.int32]

    @classmethod
    def _of(cls, batches: Iterable[ShotBatch], shape: tuple[int, int]) -> Shots:
        shots = cls(
            np.full(shape, np.nan, np.float32),
            np.full(shape, np.nan, np.float32),
            np.full(shape, -1, np.int8),
            np.full(shape, -1, np.int32),
        )
        for batch in batches:
            place = (batch.points, slice(batch.first_shot, batch.first_shot + batch.i.shape[1]))
            shots.i[place], shots.q[place] = batch.i, batch.q
            shots.outcome[place], shots.batch[place] = batch.outcome, batch.index
        return shots
