"""The steps of a raw pulse sequence.

A step follows all that came before it, unless `start_ns` places it from the start of the sequence. In a `PulseSweep`, any number
may be an `Axis` or a sum of axes.
"""

from __future__ import annotations

from typing import Any, Literal

from numpy.typing import ArrayLike

from qcds._arguments import complex_number, complex_vector, real
from qcds._errors import BadInputError
from qcds.axes import Swept
from qcds.v1 import runs_pb2

Step = runs_pb2.SequenceStep
Drive = Literal["qubit", "oscillator"]
Number = float | Swept


def rotation(theta: Number, phi: Number = 0.0, *, start_ns: Number | None = None) -> Step:
    """A calibrated DRAG pulse of 100 ns. Angles are in radians."""
    return _step("rotation", start_ns, theta=theta, phi=phi)


def displacement(alpha: complex | Swept, *, start_ns: Number | None = None) -> Step:
    """A calibrated Gaussian of 100 ns on the oscillator."""
    return _step("displacement", start_ns, **_parts(alpha, "alpha"))


def ecd(beta: complex | Swept, *, start_ns: Number | None = None) -> Step:
    """An echoed conditional displacement."""
    return _step("ecd", start_ns, **_parts(beta, "beta"))


def wait(ns: Number, *, start_ns: Number | None = None) -> Step:
    """In nanoseconds. A time so short that it must be in seconds, such as 50e-6, is refused on submission."""
    return _step(None, start_ns, wait_ns=ns if isinstance(ns, Swept) else real(ns, "ns"))


def constant(
    amplitude: Number,
    length_ns: Number,
    *,
    phase: Number = 0.0,
    detuning_hz: Number = 0.0,
    drive: Drive = "qubit",
    start_ns: Number | None = None,
) -> Step:
    """A tone. The amplitude is a fraction of full scale, and the detuning is above the drive's calibrated frequency."""
    return _pulse(runs_pb2.PULSE_SHAPE_CONSTANT, amplitude, length_ns, phase, detuning_hz, drive, start_ns)


def gaussian(
    amplitude: Number,
    length_ns: Number,
    *,
    phase: Number = 0.0,
    detuning_hz: Number = 0.0,
    drive: Drive = "qubit",
    start_ns: Number | None = None,
) -> Step:
    """With sigma a quarter of the length, and lifted to start and end at zero. The rest is as for `constant`."""
    return _pulse(runs_pb2.PULSE_SHAPE_GAUSSIAN, amplitude, length_ns, phase, detuning_hz, drive, start_ns)


def drag(
    amplitude: Number,
    length_ns: Number,
    drag: Number,
    *,
    phase: Number = 0.0,
    detuning_hz: Number = 0.0,
    drive: Drive = "qubit",
    start_ns: Number | None = None,
) -> Step:
    """That Gaussian g, plus 1j * drag * sigma * dg/dt."""
    return _pulse(runs_pb2.PULSE_SHAPE_DRAG, amplitude, length_ns, phase, detuning_hz, drive, start_ns, drag=drag)


def flattop(
    amplitude: Number,
    length_ns: Number,
    edge_ns: Number,
    *,
    phase: Number = 0.0,
    detuning_hz: Number = 0.0,
    drive: Drive = "qubit",
    start_ns: Number | None = None,
) -> Step:
    """Rises and falls as half of that Gaussian, in `edge_ns` each. The length includes both edges."""
    return _pulse(runs_pb2.PULSE_SHAPE_FLATTOP, amplitude, length_ns, phase, detuning_hz, drive, start_ns, edge_ns=edge_ns)


def qubit_envelope(samples: ArrayLike, *, start_ns: Number | None = None) -> Step:
    """Complex samples at 2.4 GSa/s with full scale 1, in the rotating frame."""
    return _envelope("qubit_envelope", samples, start_ns)


def oscillator_envelope(samples: ArrayLike, *, start_ns: Number | None = None) -> Step:
    """Complex samples at 2.4 GSa/s with full scale 1, in the rotating frame."""
    return _envelope("oscillator_envelope", samples, start_ns)


def _step(action: str | None, start_ns: Number | None, **numbers: Number) -> Step:
    """Sets the numbers of the step's field `action`, or of the step itself."""
    step = Step()
    for name, value in numbers.items():
        _set(step, step if action is None else getattr(step, action), name, value)
    if start_ns is not None:
        _set(step, step, "start_ns", start_ns)
    return step


def _set(step: Step, message: Any, name: str, value: Number) -> None:
    if isinstance(value, Swept):
        if any(number.imag for number in (value._offset, *value._scales.values())):
            raise BadInputError(f"{name}: this sum of axes is complex, and a real number is needed.")
        step.swept.extend(
            runs_pb2.SweptTerm(parameter=name, axis=axis, scale=scale.real) for axis, scale in value._scales.items() if scale
        )
        value = value._offset.real
    setattr(message, name, real(value, name))


def _parts(value: complex | Swept, field: str) -> dict[str, Number]:
    if not isinstance(value, Swept):
        value = Swept(complex_number(value, field), {})
    return {
        "real": Swept(value._offset.real, {axis: scale.real for axis, scale in value._scales.items()}),
        "imaginary": Swept(value._offset.imag, {axis: scale.imag for axis, scale in value._scales.items()}),
    }


def _pulse(
    shape: Any, amplitude: Number, ns: Number, phase: Number, hz: Number, drive: str, start_ns: Number | None, **more: Number
) -> Step:
    if drive not in ("qubit", "oscillator"):
        raise BadInputError(f"drive: {drive!r} is not one of qubit, oscillator.")
    step = _step(f"{drive}_pulse", start_ns, amplitude=amplitude, length_ns=ns, phase=phase, detuning_hz=hz, **more)
    getattr(step, f"{drive}_pulse").shape = shape
    return step


def _envelope(action: str, samples: ArrayLike, start_ns: Number | None) -> Step:
    vector, step = complex_vector(samples, "samples"), _step(None, start_ns)
    getattr(step, action).CopyFrom(runs_pb2.Envelope(real=vector.real.tolist(), imaginary=vector.imag.tolist()))
    return step
