"""The axes of a pulse sweep, and the sums of them that steps take in place of numbers."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from qcds import _records
from qcds._arguments import complex_number, complex_vector, reusable
from qcds._errors import BadInputError
from qcds._records import Floats
from qcds.v1 import runs_pb2


class Swept:
    """A number plus multiples of axes, such as `delay / 2 + 20`. Each axis counts in nanoseconds, hertz or radians."""

    # Has NumPy's scalars leave `np.pi * axis` to this class.
    __array_ufunc__ = None

    def __init__(self, offset: complex, scales: dict[str, complex]) -> None:
        self._offset, self._scales = offset, scales

    def __repr__(self) -> str:
        return f"<Swept along {' and '.join(self._scales)}>"

    def __add__(self, other: Swept | complex) -> Swept:
        other = other if isinstance(other, Swept) else Swept(complex_number(other, "what is added to an axis"), {})
        scales = {name: self._scales.get(name, 0) + other._scales.get(name, 0) for name in {**self._scales, **other._scales}}
        return Swept(self._offset + other._offset, scales)

    def __mul__(self, factor: complex) -> Swept:
        factor = _factor(factor)
        return Swept(self._offset * factor, {name: scale * factor for name, scale in self._scales.items()})

    def __truediv__(self, divisor: complex) -> Swept:
        return self * (1 / _factor(divisor))

    def __neg__(self) -> Swept:
        return self * -1

    def __sub__(self, other: Swept | complex) -> Swept:
        return self + -other

    def __rsub__(self, other: complex) -> Swept:
        return -self + other

    __radd__ = __add__
    __rmul__ = __mul__


class Axis(Swept):
    """What a `PulseSweep` varies. Give it to a step in place of a number.

    The unit is s, ms, us, ns, Hz, kHz, MHz, GHz, rad, deg, FS (a fraction of full scale), sqrt(photon), or none.
    """

    def __init__(self, name: str, values: ArrayLike, unit: str = "") -> None:
        if not isinstance(name, str) or not isinstance(unit, str):
            raise BadInputError("An axis takes a name, its values and a unit, as in Axis('length', [0, 10, 20], 'ns').")
        super().__init__(0, {name: 1})
        vector = complex_vector(reusable(values, f"the axis {name}"), f"the axis {name}")
        if vector.imag.any():
            raise BadInputError(f"the axis {name}: its values must be real. For a complex plane use two axes, as in x + 1j * p.")
        self.name, self.unit = name, unit
        self.values: Floats = np.array(vector.real)

    def __repr__(self) -> str:
        extent = f" from {self.values[0]:g} to {self.values[-1]:g} {self.unit}".rstrip() if self.values.size else ""
        return f"<Axis {self.name}: {self.values.size} values{extent}>"

    def _message(self) -> runs_pb2.SweepAxis:
        return runs_pb2.SweepAxis(name=self.name, unit=self.unit, values=self.values.tolist())


def _factor(value: object) -> complex:
    if isinstance(value, Swept):
        raise BadInputError("An axis can be multiplied or divided only by a number. For a product of axes, use qcds.Sequences.")
    return complex_number(value, "the factor of an axis")


_records.readers[runs_pb2.SweepAxis.DESCRIPTOR.full_name] = lambda axis: Axis(axis.name, list(axis.values), axis.unit)
