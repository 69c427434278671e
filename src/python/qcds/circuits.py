"""Circuits and shaped protocols, from files or built in code."""

from __future__ import annotations

import dataclasses
import json
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from qcds import _arguments, _display, _files, _progress, _records
from qcds._arguments import PathLike
from qcds._errors import BadInputError
from qcds.v1 import types_pb2

T = TypeVar("T")

_FORMAT = "qcds-circuit/1"
_SHAPED_FORMAT = "qcds-shaped/1"
_NODE_NS = 2.5
_NODE_FIELDS = ("rabi_re", "rabi_im", "push_re", "push_im")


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


class Drives(NamedTuple):
    """Half of a shaped protocol, at nodes 2.5 ns apart: Omega in rad/ns, and u = d(alpha)/dt in 1/ns. Both start and end at 0."""

    rabi: NDArray[np.complex128]
    push: NDArray[np.complex128]

    @property
    def time_ns(self) -> NDArray[np.float64]:
        return np.fromiter((node * _NODE_NS for node in range(len(self.rabi))), np.float64)


class _FirstHalf(tuple[Layer, ...]):
    """Marks the layers of a circuit that has a second half, since they alone make another circuit."""


@dataclasses.dataclass(frozen=True)
class Circuit:
    """Gates or a shaped protocol as the text of its file, so that nothing is lost on the way. The service checks it on use."""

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

    @classmethod
    def from_drives(
        cls,
        before: Drives,
        after: Drives,
        *,
        limits: Mapping[str, float] | None = None,
        training: Mapping[str, Any] | None = None,
        name: str = "protocol",
    ) -> Circuit:
        """A shaped protocol. The arguments are as the properties give them, and a limit that is left out has its default."""
        fields: dict[str, object] = {"format": _SHAPED_FORMAT, "node_ns": _NODE_NS, "limits": dict(limits or {})}
        fields |= {"before": _nodes(before, "before"), "after": _nodes(after, "after")}
        if training is not None:
            fields["training"] = dict(training)
        return cls(json.dumps(fields, indent=2, default=_arguments.plain) + "\n", name)

    @property
    def is_shaped(self) -> bool:
        """A shaped protocol has `before`, `after` and `limits`, in the place of layers and a final rotation."""
        return self._parse(lambda file: file.get("format")) == _SHAPED_FORMAT

    @property
    def before(self) -> Drives:
        """What a shaped protocol plays before sensing."""
        return self._parse_as(True, lambda file: _drives(file["before"]))

    @property
    def after(self) -> Drives:
        return self._parse_as(True, lambda file: _drives(file["after"]))

    @property
    def limits(self) -> dict[str, float]:
        return self._parse_as(True, lambda file: dict(file.get("limits") or {}))

    @property
    def layers(self) -> tuple[Layer, ...]:
        """U, in the order played. `numpy.array(circuit.layers)` has the shape [layer, 4]."""
        layers = self._parse_as(False, lambda file: tuple(Layer(**layer) for layer in file["layers"]))
        return layers if self.second_half is None else _FirstHalf(layers)

    @property
    def second_half(self) -> tuple[Layer, ...] | None:
        """The layers that are undone after sensing, listed like U. None where that is U itself."""
        return self._parse_as(False, lambda file: tuple(Layer(**layer) for layer in file.get("second_half") or ()) or None)

    @property
    def training(self) -> dict[str, Any] | None:
        """What a trained circuit was trained for, by which a run warns that the calibration has moved."""
        return self._parse(lambda file: file.get("training"))

    @property
    def final_rotation(self) -> Rotation:
        return self._parse_as(False, lambda file: Rotation(**file["final_rotation"]))

    @property
    def depth(self) -> int:
        return len(self.layers)

    def write(self, path: PathLike) -> None:
        _files.write_whole(Path(path), [self.text.encode()])

    def _repr_html_(self) -> str | None:
        try:
            if self.is_shaped:
                halves = [(name, half.time_ns[-1]) for name, half in (("before", self.before), ("after", self.after))]
                return _display.as_html(f"Shaped protocol {self.name}", halves, ("", "duration_ns"))
            first, second = self.layers, self.second_half or ()
            rows = [
                (f"{half}[{index}]", *layer)
                for half, each in (("layers", first), ("second_half", second))
                for index, layer in enumerate(each)
            ]
            rows.append(("final_rotation", *self.final_rotation))
        except (BadInputError, IndexError):
            # Jupyter then shows the repr.
            return None
        return _display.as_html(f"Circuit {self.name}, depth {len(first)}", rows, ("", *Layer._fields))

    def _parse_as(self, shaped: bool, read: Callable[[Any], T]) -> T:
        if self.is_shaped != shaped:
            has = "a circuit, which has layers and no drives" if shaped else "a shaped protocol, which has drives and no gates"
            raise BadInputError(f"{self.name}: this is {has}. See is_shaped.")
        return self._parse(read)

    def _parse(self, read: Callable[[Any], T]) -> T:
        try:
            return read(json.loads(self.text, object_hook=lambda fields: {key.lower(): fields[key] for key in fields}))
        except (ValueError, KeyError, AttributeError, TypeError, RecursionError) as error:
            raise BadInputError(f"{self.name}: this is not a circuit in plain JSON, without comments ({error}).") from None


CircuitLike = Circuit | PathLike


def circuit_message(circuit: CircuitLike) -> types_pb2.Circuit:
    circuit = circuit if isinstance(circuit, Circuit) else Circuit.read(circuit)
    return types_pb2.Circuit(name=circuit.name, json=circuit.text)


def _drives(nodes: Any) -> Drives:
    rabi, push = ([complex(node[f"{drive}_re"], node[f"{drive}_im"]) for node in nodes] for drive in Drives._fields)
    return Drives(np.array(rabi, dtype=np.complex128), np.array(push, dtype=np.complex128))


def _nodes(half: Drives, field: str) -> list[dict[str, float]]:
    try:
        rabi, push = (np.asarray(drive, dtype=np.complex128) for drive in half)
    except (TypeError, ValueError) as error:
        raise BadInputError(f"{field}: expected qcds.Drives(rabi, push) of complex numbers ({error}).") from None
    if rabi.ndim != 1 or push.shape != rabi.shape:
        raise BadInputError(
            f"{field}.rabi has the shape {rabi.shape} and {field}.push {push.shape}; each needs one value a node."
        )
    return _rows(np.column_stack([rabi.real, rabi.imag, push.real, push.imag]), _NODE_FIELDS, field)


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
