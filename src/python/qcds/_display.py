"""How results show at a prompt and in Jupyter: short enough for a screen, whatever their size."""

from __future__ import annotations

import dataclasses
import html
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any

import numpy as np

Rows = Sequence[tuple[str, object]]

_WIDTH = 100
_MOST_ROWS = 30


def fields(record: Any) -> Rows:
    return [(field.name, getattr(record, field.name)) for field in dataclasses.fields(record) if field.repr]


def as_text(title: str, rows: Rows) -> str:
    """On one line where that fits, and otherwise on a line for each row."""
    parts = [
        f"{name}={_short(repr(value) if isinstance(value, str) else words(value), _WIDTH - len(name) - 6)}"
        for name, value in rows
    ]
    line = f"{title}({', '.join(parts)})"
    return line if len(line) <= _WIDTH else "\n".join([f"{title}(", *(f"    {part}," for part in _first(parts, "…")), ")"])


def as_html(title: str, rows: Iterable[Sequence[object]], header: Sequence[str] = ()) -> str:
    """Every cell is escaped, since names and messages are users' text."""

    def line(tag: str, cells: Iterable[object]) -> str:
        texts = (html.escape(_short(words(cell), 4 * _WIDTH)) for cell in cells)
        return "<tr>" + "".join(f'<{tag} style="text-align:left">{text}</{tag}>' for text in texts) + "</tr>"

    every = list(rows)
    body = "".join(line("td", row) for row in _first(every, [f"… of {len(every)} rows"]))
    return f"<b>{html.escape(_short(title, 2 * _WIDTH))}</b><table>{line('th', header) if header else ''}{body}</table>"


def as_columns(title: str, rows: Iterable[Sequence[object]]) -> str:
    """A title, and under it the first rows in aligned columns."""
    every = list(rows)
    cells = [[_short(words(cell), _WIDTH // 3) for cell in row] for row in every[:_MOST_ROWS]]
    widths = [max(map(len, column)) for column in zip(*cells)]
    lines = [_short("  ".join(cell.ljust(width) for cell, width in zip(row, widths)).rstrip(), _WIDTH) for row in cells]
    return "\n".join([title, *lines, *(["…"] if len(every) > _MOST_ROWS else [])])


def words(value: Any) -> str:
    given: Any = value
    if isinstance(value, np.ndarray):
        if given.size <= 6:
            return words(tuple(given.ravel().tolist()))
        known = given[np.isfinite(given)]
        extent = f" from {words(known.min().item())} to {words(known.max().item())}" if known.size else ""
        return f"{' × '.join(map(str, given.shape))} values{extent}"
    if isinstance(value, float):
        return f"{value:.10g}" if abs(value) >= 1e6 else f"{value:.6g}"
    if isinstance(value, datetime):
        return f"{value.astimezone():%Y-%m-%d %H:%M:%S %z}"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {words(each)}" for key, each in list(given.items())[:_MOST_ROWS]) + "}"
    if isinstance(value, tuple):
        return "[" + ", ".join(_first([words(each) for each in given[: _MOST_ROWS + 1]], "…")) + "]"
    return " ".join(str(given).split())


def with_error(value: float, error: float | None) -> str:
    """The error with two digits, and the value to the same place."""
    if not error or not np.isfinite(error):
        return words(value)
    places = max(1 - int(np.floor(np.log10(abs(error)))), 0)
    return f"{value:.{places}f} ± {error:.{places}f}"


def _first(items: list[Any], more: object) -> list[Any]:
    return items if len(items) <= _MOST_ROWS else [*items[:_MOST_ROWS], more]


def _short(text: str, width: int) -> str:
    return text if len(text) <= width else text[: width - 1] + "…"


class Shown:
    """A dataclass that shows as its `_rows`."""

    def __init_subclass__(cls) -> None:
        # A dataclass writes its own repr unless the class itself has one.
        setattr(cls, "__repr__", Shown.__repr__)

    def __repr__(self) -> str:
        return as_text(type(self).__name__, self._rows())

    def _repr_html_(self) -> str:
        return as_html(type(self).__name__, self._rows())

    def _rows(self) -> Rows:
        return fields(self)
