"""Displacements and their classes."""

from __future__ import annotations

import math
import os
from dataclasses import KW_ONLY, dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from qcds import _arguments, _files, _records
from qcds._arguments import PathLike
from qcds._connection import Connection
from qcds._errors import BadInputError
from qcds.v1 import lab_pb2, types_pb2

_CLASSES: dict[object, int] = {-1: 0, 0: 0, 1: 1, "A": 0, "B": 1, "a": 0, "b": 1}


class Dataset:
    """Points alpha = alpha_x + 1j * alpha_p. Labels are 0 and 1, -1 and 1, False and True, or A and B, and kept as 0 and 1.

    `weights` say what each point counts for within its class. A point of weight 2 counts like one that is listed twice.
    """

    def __init__(
        self, alphas: ArrayLike, labels: ArrayLike | None = None, *, weights: ArrayLike | None = None, name: str = "dataset"
    ) -> None:
        self.alphas: NDArray[np.complex128] = _arguments.complex_vector(alphas, f"{name} alphas")
        self.labels: NDArray[np.int64] | None = None if labels is None else _read_labels(labels, len(self), name)
        self.weights: NDArray[np.float64] | None = None if weights is None else _read_weights(weights, self.labels, name)
        self.name = name

    def __len__(self) -> int:
        return len(self.alphas)

    def __repr__(self) -> str:
        return f"<Dataset {self.name!r}: {len(self)} points, {'no labels' if self.labels is None else 'labelled'}>"

    def write(self, path: PathLike) -> None:
        """As CSV for the command line, with every digit."""
        rows = ["alpha_x,alpha_p", *(f"{alpha.real!r},{alpha.imag!r}" for alpha in self.alphas.tolist())]
        if self.labels is not None:
            rows = [f"{row},{label}" for row, label in zip(rows, ["label", *("AB"[label] for label in self.labels)], strict=True)]
        if self.weights is not None:
            rows = [f"{row},{weight}" for row, weight in zip(rows, ["weight", *self.weights.tolist()], strict=True)]
        _files.write_whole(Path(path), (f"{row}\n".encode() for row in rows))


DatasetLike = Dataset | PathLike


@dataclass(frozen=True)
class Task:
    """A built-in task, like "spiral". `winding` is for the spiral. `radius` is the largest |alpha| before `scale`."""

    name: str
    _: KW_ONLY
    winding: float | None = None
    radius: float | None = None
    scale: float | None = None

    def _shape(self) -> dict[str, Any]:
        return {name: _arguments.real_or_none(getattr(self, name), name) for name in ("winding", "radius", "scale")}


def dataset_message(connection: Connection, dataset: DatasetLike, *, points_only: bool = False) -> types_pb2.Dataset:
    """A file is read by the service, so it means exactly what it means to the command line."""
    if not isinstance(dataset, Dataset):
        content = _arguments.read_bytes(dataset, "a path or a qcds.Dataset")
        request = lab_pb2.ReadDatasetRequest(name=_arguments.file_name(dataset), content=content, points_only=points_only)
        return connection.call("LabService/ReadDataset", request, types_pb2.Dataset)
    return types_pb2.Dataset(
        name=dataset.name,
        alpha_x=dataset.alphas.real.tolist(),
        alpha_p=dataset.alphas.imag.tolist(),
        labels=None if dataset.labels is None else dataset.labels.tolist(),
        weights=None if dataset.weights is None else dataset.weights.tolist(),
    )


def points_message(connection: Connection, points: DatasetLike | ArrayLike) -> types_pb2.Dataset:
    if isinstance(points, (Dataset, str, os.PathLike)):
        return dataset_message(connection, points, points_only=True)
    return dataset_message(connection, Dataset(points, name="points"))


def dataset_of(message: types_pb2.Dataset) -> Dataset:
    alphas = np.array(list(message.alpha_x)) + 1j * np.array(list(message.alpha_p))
    return Dataset(alphas, list(message.labels) or None, weights=list(message.weights) or None, name=message.name)


def _read_labels(labels: ArrayLike, points: int, name: str) -> NDArray[np.int64]:
    given = np.asarray(labels, dtype=object)
    if given.shape != (points,):
        raise BadInputError(f"{name} labels: expected one for each of the {points} points, found the shape {given.shape}.")
    for point, label in enumerate(given):
        if not np.isscalar(label) or label not in _CLASSES:
            raise BadInputError(f"{name} labels[{point}]: {label!r} is not a class. Use 0 or 1, or A or B.")
    if len({label == -1 for label in given if _CLASSES[label] == 0}) > 1:
        raise BadInputError(f"{name} labels: found both -1 and 0. Use either 0 and 1, or -1 and 1.")
    return np.array([_CLASSES[label] for label in given], dtype=np.int64)


def _read_weights(weights: ArrayLike, labels: NDArray[np.int64] | None, name: str) -> NDArray[np.float64]:
    if labels is None:
        raise BadInputError(f"{name} weights: they count within a class, so the points need labels too.")
    given = np.asarray(weights, dtype=object)
    if given.shape != labels.shape:
        raise BadInputError(f"{name} weights: expected one for each of the {len(labels)} points, found the shape {given.shape}.")
    values = [_arguments.real(weight, f"{name} weights[{point}]") for point, weight in enumerate(given)]
    for point, weight in enumerate(values):
        if not 0 <= weight < math.inf:
            raise BadInputError(
                f"{name} weights[{point}]: {weight} is not a weight, which must be a finite number of at least 0."
            )
    classes: list[int] = labels.tolist()
    if weightless := set(classes) - {label for label, weight in zip(classes, values) if weight > 0}:
        label = min(weightless)
        raise BadInputError(
            f"{name} weights[{classes.index(label)}]: the weight is 0 here and for every other point of class {'AB'[label]}."
        )
    return np.array(values, dtype=np.float64)


_records.readers[types_pb2.Dataset.DESCRIPTOR.full_name] = dataset_of
