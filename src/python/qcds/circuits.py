"""Circuits, from files or built in code."""

from __future__ import annotations

import dataclasses
import json
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from qcds import _arguments, _display, _files, _progress, _records
from qcds._arguments import PathLike
from qcds._errors import BadInputError
from qcds.v1 import types_pb2

T = TypeVar("T")

_FORMAT = "qcds-circuit/1"


class Rotation(NamedTuple):
    """R(theta, phi) = exp[-i (theta/2)(X cos phi + Y sin phi)], in radians."""

    theta: float
    phi: float


class Layer(NamedTuple):
    """The rotation, then ECD(beta). Angles are in radians."""

    theta: float
    phi: float
    beta_magnitude: float
    beta_phase: float


class _FirstHalf(tuple[Layer, ...]):
    """Marks the layers of a circuit that has a second half, since they alone make another circuit."""


@dataclasses.dataclass(frozen=True)
class Circuit:
    """A circuit as the text of its file, so that nothing in it is lost on the way. The service checks it when it is used."""

    text: str = dataclasses.field(repr=False)
    name: str = "circuit"

    @classmethod
    def read(cls, path: PathLike) -> Circuit:
        return cls(_arguments.read_text(path, "a path or a qcds.Circuit"), _arguments.file_name(path))

    @classmethod
    def from_layers(
        cls,
        layers: ArrayLike,
        final_rotation: ArrayLike,
        *,
        second_half: ArrayLike | None = None,
        training: Mapping[str, Any] | None = None,
        name: str = "circuit",
    ) -> Circuit:
        """Takes `Layer`s, or an array [layer, 4] with their columns, and (theta, phi). The rest is as the properties give it."""
        if second_half is None and isinstance(layers, _FirstHalf):
            _progress.warn(["This is built from a circuit that has a second half of its own. Pass on its second_half too."])
        fields: dict[str, object] = {
            "format": _FORMAT,
            "layers": _rows(layers, Layer._fields, "layers"),
            "final_rotation": _rows([final_rotation], Rotation._fields, "final_rotation")[0],
        }
        if second_half is not None:
            fields["second_half"] = _rows(second_half, Layer._fields, "second_half")
        if training is not None:
            fields["training"] = dict(training)
        return cls(json.dumps(fields, indent=2, default=_arguments.plain) + "\n", name)

    @property
    def layers(self) -> tuple[Layer, ...]:
        """U, in the order played. `numpy.array(circuit.layers)` has the shape [layer, 4]."""
        layers = self._parse(lambda file: tuple(Layer(**layer) for layer in file["layers"]))
        return layers if self.second_half is None else _FirstHalf(layers)

    @property
    def second_half(self) -> tuple[Layer, ...] | None:
        """The layers that are undone after sensing, listed like U. None where that is U itself."""
        return self._parse(lambda file: tuple(Layer(**layer) for layer in file.get("second_half") or ()) or None)

    @property
    def training(self) -> dict[str, Any] | None:
        """What a trained circuit was trained for, by which a run warns that the calibration has moved."""
        return self._parse(lambda file: file.get("training"))

    @property
    def final_rotation(self) -> Rotation:
        return self._parse(lambda file: Rotation(**file["final_rotation"]))

    @property
    def depth(self) -> int:
        return len(self.layers)

    def write(self, path: PathLike) -> None:
        _files.write_whole(Path(path), [self.text.encode()])

    def _repr_html_(self) -> str | None:
        try:
            first, second = self.layers, self.second_half or ()
            rows = [
                (f"{half}[{index}]", *layer)
                for half, each in (("layers", first), ("second_half", second))
                for index, layer in enumerate(each)
            ]
            rows.append(("final_rotation", *self.final_rotation))
        except BadInputError:
            # Jupyter then shows the repr.
            return None
        return _display.as_html(f"Circuit {self.name}, depth {len(first)}", rows, ("", *Layer._fields))

    def _parse(self, read: Callable[[Any], T]) -> T:
        try:
            return read(json.loads(self.text, object_hook=lambda fields: {key.lower(): fields[key] for key in fields}))
        except (ValueError, KeyError, AttributeError, TypeError, RecursionError) as error:
            raise BadInputError(f"{self.name}: this is not a circuit in plain JSON, without comments ({error}).") from None


CircuitLike = Circuit | PathLike


def circuit_message(circuit: CircuitLike) -> types_pb2.Circuit:
    circuit = circuit if isinstance(circuit, Circuit) else Circuit.read(circuit)
    return types_pb2.Circuit(name=circuit.name, json=circuit.text)


def _rows(values: Any, columns: Iterable[str], field: str) -> list[dict[str, float]]:
    names = list(columns)
    expected = f"{field}: expected ({', '.join(names)}) in finite real numbers"
    try:
        table = np.asarray(_arguments.reusable(values, field))
    except ValueError:
        raise BadInputError(f"{expected}, found rows of different lengths.") from None
    if table.shape != (0,) and (table.shape[1:] != (len(names),) or table.dtype.kind not in "iuf"):
        raise BadInputError(f"{expected}, found {table.dtype} in the shape {table.shape}.")
    for index, row in enumerate(table):
        if not np.isfinite(row).all():
            raise BadInputError(f"{expected}, found {row.tolist()} in row {index}.")
    return [dict(zip(names, row)) for row in table.astype(float).tolist()]


_records.readers[types_pb2.Circuit.DESCRIPTOR.full_name] = lambda message: Circuit(message.json, message.name)
