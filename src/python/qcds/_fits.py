"""Sends a file or arrays to be fitted."""

from __future__ import annotations

import csv
import io
import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from qcds import _files, _progress
from qcds._arguments import PathLike, choice, file_name, read_table
from qcds._connection import Connection
from qcds._errors import BadInputError
from qcds.fits import FitKind, FitReport
from qcds.v1 import figures_pb2, fits_pb2


def fit(connection: Connection, kind: FitKind, data: PathLike | Mapping[str, ArrayLike], figure: PathLike | None) -> FitReport:
    if isinstance(data, (str, os.PathLike)):
        if figure is not None and Path(figure).resolve() == Path(data).resolve():
            raise BadInputError(f"{file_name(figure)}: writing here would overwrite the input. Choose another path.")
        request = fits_pb2.FitRequest(kind=kind, name=file_name(data), csv=read_table(data))
    else:
        request = fits_pb2.FitRequest(kind=kind, name="data", csv=_table(data))
    if figure is not None:
        ending = choice(figures_pb2.ImageFormat, Path(figure).suffix[1:].lower(), "figure's ending")
        request.MergeFrom(fits_pb2.FitRequest(figure_format=ending))
    report = FitReport._of(connection.call("FitService/Fit", request, fits_pb2.FitReport))
    if figure is not None:
        _files.write_whole(Path(figure), [report.figure])
    if not report.accepted:
        _progress.warn([f"The {kind} fit of {request.name} is rejected: {report.reason}"])
    return report


def _table(data: Any) -> str:
    """The columns as CSV, so that arrays and files go through one reader."""
    if not hasattr(data, "items"):
        raise BadInputError(f"data: expected a path, or columns by name such as a dict of arrays, found {type(data).__name__}.")
    columns = [column for name, values in data.items() for column in _columns(str(name), values)]
    if len({len(cells) for _, cells in columns}) > 1:
        raise BadInputError(f"data: the columns differ in length: {', '.join(f'{n} has {len(c)}' for n, c in columns)}.")
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(zip(*([name, *cells] for name, cells in columns)))
    return text.getvalue()


def _columns(name: str, values: Any) -> Iterator[tuple[str, list[Any]]]:
    """A complex signal becomes I and Q, in the same unit."""
    if np.any(getattr(values, "_mask", False)):
        raise BadInputError(f"data[{name!r}]: some values are masked. Leave those rows out first.")
    array: Any = np.asarray(values)
    if array.ndim != 1 or array.dtype.kind not in "biufcUO":
        raise BadInputError(f"data[{name!r}]: expected one number for each row, found {array.dtype} of shape {array.shape}.")
    if array.dtype.kind != "c":
        yield name, (array.astype(int) if array.dtype.kind == "b" else array).tolist()
    elif name.lower().startswith("signal"):
        yield "i" + name[len("signal") :], array.real.tolist()
        yield "q" + name[len("signal") :], array.imag.tolist()
    else:
        raise BadInputError(f"data[{name!r}]: only the column signal may be complex.")
