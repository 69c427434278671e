"""Turns the service's messages into plain Python: dataclasses, NumPy arrays, dicts, tuples, words and datetimes."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable
from datetime import timezone
from typing import Any, ClassVar, TypeVar

import numpy as np
from google.protobuf.descriptor import FieldDescriptor
from numpy.typing import NDArray

from qcds._arguments import enum_words
from qcds._display import Shown

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

_R = TypeVar("_R", bound="Record")

# By the message's full name.
readers: dict[str, Callable[[Any], object]] = {
    "google.protobuf.Timestamp": lambda stamp: stamp.ToDatetime().replace(tzinfo=timezone.utc),
}

_DTYPES: dict[int, type[np.float64 | np.int64]] = {
    FieldDescriptor.TYPE_DOUBLE: np.float64,
    FieldDescriptor.TYPE_INT32: np.int64,
    FieldDescriptor.TYPE_INT64: np.int64,
}


class Record(Shown):
    """A dataclass with the fields of a message, whose .proto file says what they mean. A field that is not set is None."""

    __dataclass_fields__: ClassVar[dict[str, Any]]

    def __init_subclass__(cls, message: Any) -> None:
        super().__init_subclass__()
        readers[message.DESCRIPTOR.full_name] = cls._of

    @classmethod
    def _of(cls: type[_R], message: Any) -> _R:
        return cls(**{field.name: _read(message, field.name) for field in dataclasses.fields(cls)})


def _read(message: Any, name: str) -> object:
    field, value = message.DESCRIPTOR.fields_by_name[name], getattr(message, name)
    # The containers' classes and the descriptors' flags both differ between protobuf's versions; these methods do not.
    if hasattr(value, "items"):
        return {key: _convert(field.message_type.fields_by_name["value"], value[key]) for key in sorted(value)}
    if hasattr(value, "extend"):
        if field.type in _DTYPES:
            return np.fromiter(value, _DTYPES[field.type], len(value))
        return tuple(_convert(field, each) for each in value)
    if (field.message_type or field.containing_oneof) and not message.HasField(name):
        return None
    return _convert(field, value)


def _convert(field: Any, value: Any) -> object:
    if field.message_type:
        return readers[field.message_type.full_name](value)
    # A newer service may know values that this client does not.
    return enum_words(field.enum_type).get(value, "unknown") if field.enum_type else value
