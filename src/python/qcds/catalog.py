"""Keeping order among stored runs: what a search finds, what differed between two, and what a deletion did."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, overload

from qcds import _display
from qcds._labelled import optional
from qcds._records import Record
from qcds.listening import Share
from qcds.results import Run
from qcds.v1 import catalog_pb2

_COLUMNS = ("run", "submitted", "state", "experiment", "result", "name", "tags", "note")


def _share(run: Run) -> Share | None:
    return run.listening.share if run.listening else None


def _result(run: Run) -> str:
    if share := _share(run):
        return f"share of B {_display.with_error(share.share_b, share.share_b_error)}"
    return f"accuracy {_display.with_error(run.estimate.accuracy, run.estimate.accuracy_error)}" if run.estimate else ""


class RunList(Sequence[Run]):
    """The runs that a search found, newest first. It shows as a table."""

    def __init__(self, runs: Sequence[Run]) -> None:
        self._runs = tuple(runs)

    def __len__(self) -> int:
        return len(self._runs)

    def __iter__(self) -> Iterator[Run]:
        return iter(self._runs)

    @overload
    def __getitem__(self, index: int) -> Run:
        ...

    @overload
    def __getitem__(self, index: slice) -> RunList:
        ...

    def __getitem__(self, index: int | slice) -> Run | RunList:
        return RunList(self._runs[index]) if isinstance(index, slice) else self._runs[index]

    def __repr__(self) -> str:
        rows = ((run, state, result, name, tags) for run, _, state, _, result, name, tags, _ in self._rows())
        return _display.as_columns(self._title(), rows)

    def to_dataframe(self) -> Any:
        """A `pandas.DataFrame` with a row for each run, indexed by `run_id`."""
        columns: dict[str, list[object]] = {
            **{name: [getattr(run.job, name) for run in self] for name in ("name", "state", "submitted_at", "simulated")},
            **{
                name: [getattr(run, name) for run in self]
                for name in ("experiment", "circuit_name", "dataset_name", "calibration_version", "tags", "note")
            },
            "shots": [run.job.done for run in self],
            **{name: [getattr(run.estimate, name, float("nan")) for run in self] for name in ("accuracy", "accuracy_error")},
            **{name: [getattr(_share(run), name, float("nan")) for run in self] for name in ("share_b", "share_b_error")},
        }
        pandas = optional("pandas")
        return pandas.DataFrame(columns, index=pandas.Index([run.run_id for run in self], name="run_id"))

    def _repr_html_(self) -> str:
        return _display.as_html(self._title(), self._rows(), _COLUMNS)

    def _title(self) -> str:
        simulated = sum(run.job.simulated for run in self)
        return f"{len(self)} run{'' if len(self) == 1 else 's'}{f', {simulated} simulated' if simulated else ''}"

    def _rows(self) -> Iterator[tuple[object, ...]]:
        for run in self:
            job = run.job
            yield job.job_id, job.submitted_at, job.state, run.experiment, _result(run), job.name, ", ".join(run.tags), run.note


@dataclass(frozen=True)
class RunDifference(Record, message=catalog_pb2.RunDifference):
    """`first` and `second` are text, or None where that run has no such value. `change` is the second minus the first."""

    key: str
    first: str | None
    second: str | None
    change: float | None
    remark: str


@dataclass(frozen=True)
class RunDiff(Record, message=catalog_pb2.RunDiff):
    """What differed between two runs. A part that was the same is empty."""

    first: Run
    second: Run
    results: tuple[RunDifference, ...]
    circuit: tuple[RunDifference, ...]
    calibration: tuple[RunDifference, ...]
    config: tuple[RunDifference, ...]
    experiment: tuple[RunDifference, ...]
    accuracy_change: float | None
    accuracy_change_error: float | None

    def to_dataframe(self) -> Any:
        """A `pandas.DataFrame` of every difference, indexed by part and key."""
        rows = [(part, row.key, row.first, row.second, row.change, row.remark) for part, rows in self._parts() for row in rows]
        frame = optional("pandas").DataFrame(rows, columns=["part", "key", "first", "second", "change", "remark"])
        return frame.set_index(["part", "key"])

    def _repr_html_(self) -> str:
        header = ("", self.first.run_id, self.second.run_id, "change", "")
        tables = (
            _display.as_html(
                part, ((row.key, row.first or "", row.second or "", row.change or "", row.remark) for row in rows), header
            )
            if rows
            else _display.as_html(f"{part}: the same", ())
            for part, rows in self._parts()
        )
        return "".join(f"<div>{table}</div>" for table in tables)

    def _parts(self) -> list[tuple[str, tuple[RunDifference, ...]]]:
        return [(part, getattr(self, part)) for part in ("results", "circuit", "calibration", "config", "experiment")]

    def _rows(self) -> _display.Rows:
        rows: list[tuple[str, object]] = [("first", self.first.run_id), ("second", self.second.run_id)]
        if self.accuracy_change is not None:
            rows.append(("accuracy_change", _display.with_error(self.accuracy_change, self.accuracy_change_error)))
        return [*rows, *((part, tuple(row.key for row in differences)) for part, differences in self._parts())]


@dataclass(frozen=True)
class Deletion(Record, message=catalog_pb2.DeleteRunsResponse):
    """The runs as they were before, and by how much the store's files shrank."""

    runs: tuple[Run, ...]
    freed_bytes: int
    warnings: tuple[str, ...]

    def _rows(self) -> _display.Rows:
        return [("runs", tuple(run.run_id for run in self.runs)), ("freed_bytes", self.freed_bytes), ("warnings", self.warnings)]
