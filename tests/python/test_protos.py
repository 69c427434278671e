"""Holds the client to the protos. That the generated code is current is checked by .ci/python."""

import dataclasses
import importlib
import pkgutil
import re
import types
import typing
from datetime import datetime
from pathlib import Path

import pytest
from google.protobuf import descriptor_pool
from google.protobuf.descriptor import FieldDescriptor

import qcds
import qcds.v1
from qcds import _arguments, _records

FILES = [importlib.import_module(f"qcds.v1.{module.name}").DESCRIPTOR for module in pkgutil.iter_modules(qcds.v1.__path__)]
RECORDS = {name: reader.__self__ for name, reader in _records.readers.items() if isinstance(reader, types.MethodType)}
CLASSES = {
    **RECORDS,
    "qcds.v1.SweepAxis": qcds.Axis,
    "google.protobuf.Timestamp": datetime,
    "qcds.v1.Circuit": qcds.Circuit,
    "qcds.v1.Dataset": qcds.Dataset,
}
SCALARS = {
    FieldDescriptor.TYPE_STRING: str,
    FieldDescriptor.TYPE_BYTES: bytes,
    FieldDescriptor.TYPE_BOOL: bool,
    FieldDescriptor.TYPE_DOUBLE: float,
}


def type_of_one(field: FieldDescriptor) -> object:
    if field.enum_type:
        return typing.Literal[tuple(_arguments.enum_words(field.enum_type).values())]
    return CLASSES[field.message_type.full_name] if field.message_type else SCALARS.get(field.type, int)


def allowed_hints(field: FieldDescriptor) -> list[object]:
    if field.message_type and field.message_type.GetOptions().map_entry:
        return [dict[str, type_of_one(field.message_type.fields_by_name["value"])]]
    one = type_of_one(field)
    if field.label == field.LABEL_REPEATED:
        return [{float: _records.Floats, int: _records.Integers}.get(one, tuple[one, ...])]
    return [one, one | None] if field.message_type else [one | None] if field.containing_oneof else [one]


@pytest.mark.parametrize("name", RECORDS)
def test_a_record_has_every_field_of_its_message_with_its_true_type(name: str) -> None:
    fields, hints = descriptor_pool.Default().FindMessageTypeByName(name).fields_by_name, typing.get_type_hints(RECORDS[name])
    assert {field.name for field in dataclasses.fields(RECORDS[name])} == set(fields)
    for field in fields.values():
        assert hints[field.name] in allowed_hints(field), field.name


def test_the_client_calls_every_method_and_no_other() -> None:
    source = "".join(path.read_text(encoding="utf-8") for path in Path(qcds.__file__).parent.glob("*.py"))
    services = [service for file in FILES for service in file.services_by_name.values()]
    methods = {f"{service.name}/{method.name}" for service in services for method in service.methods}
    assert set(re.findall(r'"(\w+Service/\w+)"', source)) == methods
