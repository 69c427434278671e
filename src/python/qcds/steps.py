"""The steps of a raw pulse sequence.

A step follows all that came before it, unless `start_ns` places it from the start of the sequence.
"""

from __future__ import annotations

from numpy.typing import ArrayLike

from qcds._arguments import complex_number, complex_vector, real, real_or_none
from qcds.v1 import runs_pb2, types_pb2

Step = runs_pb2.SequenceStep


def rotation(theta: float, phi: float = 0.0, *, start_ns: float | None = None) -> Step:
    """A calibrated DRAG pulse of 100 ns. Angles are in radians."""
    return Step(rotation=types_pb2.Rotation(theta=real(theta, "theta"), phi=real(phi, "phi")), start_ns=_start(start_ns))


def displacement(alpha: complex, *, start_ns: float | None = None) -> Step:
    """A calibrated Gaussian of 100 ns on the oscillator."""
    return Step(displacement=_complex(alpha, "alpha"), start_ns=_start(start_ns))


def ecd(beta: complex, *, start_ns: float | None = None) -> Step:
    """An echoed conditional displacement."""
    return Step(ecd=_complex(beta, "beta"), start_ns=_start(start_ns))


def wait(ns: float, *, start_ns: float | None = None) -> Step:
    """In nanoseconds. A time so short that it must be in seconds, such as 50e-6, is refused on submission."""
    return Step(wait_ns=real(ns, "ns"), start_ns=_start(start_ns))


def qubit_envelope(samples: ArrayLike, *, start_ns: float | None = None) -> Step:
    """Complex samples at 2.4 GSa/s with full scale 1, in the rotating frame."""
    return Step(qubit_envelope=_envelope(samples), start_ns=_start(start_ns))


def oscillator_envelope(samples: ArrayLike, *, start_ns: float | None = None) -> Step:
    """Complex samples at 2.4 GSa/s with full scale 1, in the rotating frame."""
    return Step(oscillator_envelope=_envelope(samples), start_ns=_start(start_ns))


def _start(start_ns: float | None) -> float | None:
    return real_or_none(start_ns, "start_ns")


def _complex(value: complex, field: str) -> runs_pb2.ComplexNumber:
    number = complex_number(value, field)
    return runs_pb2.ComplexNumber(real=number.real, imaginary=number.imag)


def _envelope(samples: ArrayLike) -> runs_pb2.Envelope:
    vector = complex_vector(samples, "samples")
    return runs_pb2.Envelope(real=vector.real.tolist(), imaginary=vector.imag.tolist())
