"""Single shots, as arrays [point, shot]."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime, timezone
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qcds._display import Shown
from qcds._labelled import Layout
from qcds._records import Floats, Integers
from qcds.listening import HeardBatch
from qcds.v1 import runs_pb2


@dataclass(frozen=True, eq=False)
class ShotBatch(Shown):
    """Row r holds the shots of point `points[r]` from `first_shot` on. I and Q are in volts."""

    index: int
    points: Integers
    first_shot: int
    i: NDArray[np.float32]
    q: NDArray[np.float32]
    outcome: NDArray[np.int8]
    calibration_version: int
    acquired_at: datetime
    heard: HeardBatch | None = None

    @property
    def time(self) -> Floats | None:
        """Of a listening: the start of each shot, in Unix seconds."""
        if self.heard is None:
            return None
        shots = np.array(range(self.i.size), np.float64).reshape(self.i.shape)
        return self.heard.first_shot_at.timestamp() + self.heard.period_seconds * shots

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
            HeardBatch._of(message.heard) if message.HasField("heard") else None,
        )


@dataclass(frozen=True, eq=False)
class Shots(Shown):
    """A whole run, laid out as its HDF5 export is. A shot not taken has NaN for I and Q, and -1 for its outcome and batch.

    Only a listening has `time`, the start of each shot in Unix seconds.
    """

    i: NDArray[np.float32]
    q: NDArray[np.float32]
    outcome: NDArray[np.int8]
    batch: NDArray[np.int32]
    time: Floats | None = None
    _layout: Layout | None = field(default=None, repr=False, kw_only=True)

    def to_xarray(self) -> Any:
        """An `xarray.Dataset` over a sweep's axes, or else `point`, and then `shot`."""
        return self._known_layout().to_xarray(self._arrays(), self.i.shape[1])

    def to_dataframe(self) -> Any:
        """A `pandas.DataFrame` with a row for each shot taken, indexed by the dimensions of `to_xarray`."""
        return self._known_layout().to_dataframe(self._arrays(), self.i.shape[1])[self.outcome.ravel() >= 0]

    def _arrays(self) -> dict[str, Any]:
        arrays = {"i": self.i, "q": self.q, "outcome": self.outcome, "batch": self.batch}
        return arrays if self.time is None else {"time": self.time, **arrays}

    def _known_layout(self) -> Layout:
        return self._layout or Layout(len(self.i), (), None, {})

    @classmethod
    def _of(cls, batches: Iterable[ShotBatch], layout: Layout, shots_per_point: int, timed: bool) -> Shots:
        shape = (layout.points, shots_per_point)
        shots = cls(
            np.full(shape, np.nan, np.float32),
            np.full(shape, np.nan, np.float32),
            np.full(shape, -1, np.int8),
            np.full(shape, -1, np.int32),
            np.full(shape, np.nan, np.float64) if timed else None,
            _layout=layout,
        )
        for batch in batches:
            place = (batch.points, slice(batch.first_shot, batch.first_shot + batch.i.shape[1]))
            shots.i[place], shots.q[place] = batch.i, batch.q
            shots.outcome[place], shots.batch[place] = batch.outcome, batch.index
            if shots.time is not None:
                shots.time[place] = batch.time
        return shots
