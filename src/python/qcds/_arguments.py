"""Checks what protobuf would round, or refuse without naming it. The ranges that matter to the lab are the service's to check."""

from __future__ import annotations

import codecs
import json
import math
import numbers
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any, cast, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from qcds.errors import BadInputError

PathLike = str | os.PathLike[str]

INT32 = range(-(2**31), 2**31)
UINT64 = range(2**64)

# The service's limit on a message. It keeps a wrongly named file from being read into memory.
_MAX_FILE_BYTES = 64 << 20


@overload
def whole(value: float, field: str, allowed: range = ...) -> int:
    ...


@overload
def whole(value: float | None, field: str, allowed: range = ...) -> int | None:
    ...


def whole(value: Any, field: str, allowed: range = INT32) -> int | None:
    """Takes 1e4, but not 2.5."""
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or value % 1 != 0:
        raise BadInputError(f"{field}: {value!r} is not a whole number.")
    number = int(math.trunc(value))
    if number not in allowed:
        raise BadInputError(f"{field}: {number} does not fit the field, which holds {allowed[0]} to {allowed[-1]}.")
    return number


@overload
def real(value: float, field: str) -> float:
    ...


@overload
def real(value: float | None, field: str) -> float | None:
    ...


def real(value: Any, field: str) -> float | None:
    """NumPy would let a complex number pass as its real part."""
    if value is not None and not isinstance(value, numbers.Real):
        raise BadInputError(f"{field}: {value!r} is not a real number.")
    return None if value is None else float(value)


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
    return [values] if isinstance(values, str) else list(values)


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
