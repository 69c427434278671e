"""Checks what protobuf would round, or refuse without naming it. The ranges that matter to the lab are the service's to check."""

from __future__ import annotations

import codecs
import inspect
import json
import numbers
import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from qcds._errors import BadInputError

PathLike = str | os.PathLike[str]

INT32 = range(-(2**31), 2**31)
UINT64 = range(2**64)

# The service's limit on a message. It keeps a wrongly named file from being read into memory.
_MAX_FILE_BYTES = 64 << 20


def plain(value: Any) -> Any:
    """Python's own scalar for one of NumPy's, or for an array without dimensions."""
    scalar: Any = value
    if not isinstance(value, (np.generic, np.ndarray)) or scalar.ndim != 0:
        return scalar
    # As an item, a masked value would be 0 and a span of time would lose its unit.
    return scalar if getattr(scalar, "mask", False) or scalar.dtype.kind in "mM" else scalar.item()


def whole(value: object, field: str, allowed: range = INT32) -> int:
    """Takes 1e4, but not 2.5. Nor None, which protobuf would send as 0."""
    value = plain(value)
    if isinstance(value, bool) or not _is_real(value) or cast(float, value) % 1 != 0:
        raise BadInputError(f"{field}: {value!r} is not a whole number.")
    number = int(cast(float, value))
    if number not in allowed:
        raise BadInputError(f"{field}: {number} does not fit the field, which holds {allowed[0]} to {allowed[-1]}.")
    return number


def whole_or_none(value: object, field: str, allowed: range = INT32) -> int | None:
    """Only for a field that is `optional`, or whose default is 0."""
    return None if value is None else whole(value, field, allowed)


def real(value: object, field: str) -> float:
    """NumPy would let a complex number pass as its real part, and protobuf would send None as 0."""
    if not _is_real(value := plain(value)):
        raise BadInputError(f"{field}: {value!r} is not a real number.")
    return float(cast(float, value))


def real_or_none(value: object, field: str) -> float | None:
    """Only for a field that is `optional`, or whose default is 0."""
    return None if value is None else real(value, field)


def complex_number(value: object, field: str) -> complex:
    if not isinstance(value := plain(value), numbers.Complex) or isinstance(value, np.timedelta64):
        raise BadInputError(f"{field}: {value!r} is not a number.")
    return complex(value)


def flag(value: object, field: str) -> bool:
    """None leaves a flag off, as every flag is by default."""
    if (value := plain(value)) is not None and not (isinstance(value, int) and value in (0, 1)):
        raise BadInputError(f"{field}: {value!r} is not True or False.")
    return bool(value)


def unspent(values: Any, field: str) -> Any:
    if inspect.isgenerator(values) and inspect.getgeneratorstate(values) == inspect.GEN_CLOSED:
        raise BadInputError(f"{field}: this generator has been used up. Make it again, or give a list.")
    return values


def reusable(values: Any, field: str) -> Any:
    """A generator gives its items only once, so they are kept in a tuple. Anything else stays as it is."""
    return tuple(unspent(values, field)) if isinstance(values, Iterator) else values


def _is_real(value: object) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, np.timedelta64)


def complex_vector(values: ArrayLike, field: str) -> NDArray[np.complex128]:
    if isinstance(values, np.ma.MaskedArray) and cast(Any, values).mask.any():
        raise BadInputError(f"{field}: some values are masked. Leave them out first.")
    try:
        vector = np.array(values, dtype=np.complex128, ndmin=1)
    except (TypeError, ValueError) as error:
        raise BadInputError(f"{field}: expected complex numbers ({error}).") from None
    if vector.ndim != 1:
        raise BadInputError(
            f"{field}: expected one complex number for each, found the shape {vector.shape}. "
            "Join two columns as x + 1j * p, or flatten a grid with ravel()."
        )
    return vector


def enum_words(enum: Any) -> dict[int, str]:
    """JOB_STATE_QUEUED is "queued". The prefix is that of value 0, which is always UNSPECIFIED."""
    prefix = enum.values_by_number[0].name.removesuffix("UNSPECIFIED")
    return {value.number: value.name.removeprefix(prefix).lower().replace("_", "-") for value in enum.values if value.number}


def choice(enum: Any, word: str, field: str) -> str:
    """The name of the value that a word stands for."""
    descriptor = enum.DESCRIPTOR
    names = {known: str(descriptor.values_by_number[number].name) for number, known in enum_words(descriptor).items()}
    if word not in names:
        raise BadInputError(f"{field}: {word!r} is not one of {', '.join(names)}.")
    return names[word]


def words(values: Iterable[str]) -> list[str]:
    """A single word is not taken letter by letter."""
    return [values] if isinstance(values, str) else list(unspent(values, "the list of names"))


def file_name(path: PathLike) -> str:
    """As text that protobuf accepts, even if the file system's name is not UTF-8."""
    return os.fspath(path).encode(errors="backslashreplace").decode()


def read_bytes(path: PathLike, expected: str) -> bytes:
    if not isinstance(path, (str, os.PathLike)):
        raise BadInputError(f"Expected {expected}, found {type(path).__name__}.")
    try:
        with Path(path).open("rb") as file:
            content = file.read(_MAX_FILE_BYTES + 1)
    except OSError as error:
        raise BadInputError(f"{file_name(path)}: {error.strerror}.") from None
    if len(content) > _MAX_FILE_BYTES:
        raise BadInputError(f"{file_name(path)}: the file is larger than the limit of {_MAX_FILE_BYTES >> 20} MiB.")
    return content


def read_text(path: PathLike, expected: str, fallback: str | None = None) -> str:
    """UTF-8, UTF-16 or UTF-32, marked or not. Any other encoding is refused, or read as `fallback`."""
    content = read_bytes(path, expected)
    encoding = json.detect_encoding(content)
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        if fallback is None or not encoding.startswith("utf-8"):
            line = content.count(b"\n", 0, error.start) + 1
            raise BadInputError(f"{file_name(path)} line {line}: this is not {encoding} text. Save the file as UTF-8.") from None
        text = content.removeprefix(codecs.BOM_UTF8).decode(fallback)
    # Old Windows tools end a file with Ctrl-Z.
    return text.rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def read_table(path: PathLike) -> str:
    """Every cell that is used is ASCII, so a legacy code page cannot change a value."""
    return read_text(path, "a path", fallback="latin-1")
