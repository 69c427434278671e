"""released-python.txt lists the package's released import paths, members, parameters and defaults.

Additions pass; a removal or a change fails. To release what has been added, run this test with QCDS_RELEASE_SURFACE=1.
"""

import ast
import dataclasses
import dis
import importlib
import inspect
import os
import pkgutil
import typing
from collections.abc import Iterator
from pathlib import Path

import pytest

import qcds
from qcds import _records

LIST = Path(__file__).resolve().parents[1] / "released-python.txt"
PROTOCOLS = ("__init__", "__enter__", "__exit__", "__len__", "__iter__", "__getitem__")
ABSENT = object()


def public_names() -> Iterator[str]:
    """What each public module defines, as "module:name". The generated modules' content is in released-surface.txt."""
    yield from (f"qcds:{name}" for name in qcds.__all__)
    yield from (f"qcds.v1.{module.name}:DESCRIPTOR" for module in pkgutil.iter_modules(qcds.v1.__path__))
    for path in Path(qcds.__file__).parent.glob("[!_]*.py"):
        module = importlib.import_module(f"qcds.{path.stem}")
        for node in ast.parse(path.read_text(encoding="utf-8")).body:
            name = node.targets[0].id if isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Name) else "_"
            name = node.name if isinstance(node, (ast.ClassDef, ast.FunctionDef)) else name
            if not name.startswith("_") and not isinstance(getattr(module, name), typing.TypeVar):
                yield f"{module.__name__}:{name}"


def facts(path: str, value: object, *, deep: bool = True) -> Iterator[str]:
    yield f"{path} exists"
    if not deep:
        return
    if typing.get_origin(value) is typing.Literal:
        yield from (f"{path} may be {word!r}" for word in typing.get_args(value))
    elif inspect.isfunction(value) or inspect.ismethod(value):
        yield from parameter_facts(path, value)
    elif inspect.isclass(value) and value.__module__.startswith("qcds."):
        yield from class_facts(path, value)


def class_facts(path: str, kind: type) -> Iterator[str]:
    yield from (
        f"{path} is a {base.__name__}" for base in kind.__mro__[1:-1] if base.__name__ not in ("ABC", "Generic", "Record")
    )
    own = [base for base in kind.__mro__ if base.__module__.startswith("qcds.")]
    names = {name for base in own for name in vars(base) if not name.startswith("_") or name in PROTOCOLS}
    if dataclasses.is_dataclass(kind):
        names -= {field.name for field in dataclasses.fields(kind)}
        yield from (f"{path}.{field.name} exists" for field in dataclasses.fields(kind))
    if issubclass(kind, tuple):
        yield from parameter_facts(path, kind)
    for name in names:
        # Only the package makes records and handles, so their constructors are its own affair.
        if name != "__init__" or not (issubclass(kind, (_records.Record, qcds.JobHandle)) or hasattr(kind, "_of")):
            yield from facts(f"{path}.{name}", getattr(kind, name))
    if inspect.isfunction(kind.__init__):
        yield from (f"{path}.{name} exists" for name in assigned_attributes(kind.__init__))


def assigned_attributes(constructor: typing.Any) -> Iterator[str]:
    steps = dis.get_instructions(constructor)
    return (step.argval for step in steps if step.opname == "STORE_ATTR" and not step.argval.startswith("_"))


def parameter_facts(path: str, function: typing.Any) -> Iterator[str]:
    yield f"{path} can be called"
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        if parameter.name == "self" or parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            continue
        name, default = f"{path}({parameter.name})", parameter.default
        if parameter.kind != parameter.POSITIONAL_ONLY:
            yield f"{name} is a keyword"
        if parameter.kind != parameter.KEYWORD_ONLY:
            yield f"{name} has place {place}"
        if default is parameter.empty:
            yield f"{name} is required"
        elif dataclasses.is_dataclass(default) and default == type(default)():
            yield f"{name} defaults to {type(default).__name__}()"
        else:
            yield f"{name} defaults to {default!r}"


def surface(names: typing.Iterable[str]) -> set[str]:
    found: set[str] = set()
    for path in names:
        module, name = path.split(":")
        value = getattr(importlib.import_module(module), name, ABSENT)
        if value is not ABSENT:
            found.update(facts(path, value, deep=module != "qcds"))
            if module == "qcds" and name in qcds.__all__:
                found.add(f"{path} is in __all__")
    return found


def breaks(released: set[str], now: set[str]) -> list[str]:
    """A required parameter may get a default, but a released function may not come to require another."""
    gone = [line for line in released - now if not line.endswith(" is required")]
    required = [line for line in now - released if line.endswith(" is required")]
    return sorted(gone + [f"now {line}" for line in required if f"{line.partition('(')[0]} can be called" in released])


def test_nothing_released_has_gone_or_changed() -> None:
    released = set(LIST.read_text(encoding="utf-8").splitlines())
    if "QCDS_RELEASE_SURFACE" in os.environ:
        released |= surface(public_names())
        LIST.write_text("".join(f"{line}\n" for line in sorted(released)), encoding="utf-8")
    names = {line.split()[0] for line in released if line.endswith(" exists") and "." not in line.partition(":")[2]}
    assert len(names) > 100
    assert breaks(released, surface(names)) == []


@pytest.mark.parametrize(
    "later, is_break",
    [
        (lambda a, b=1, *, c=2: 0, False),
        (lambda a=0, b=1: 0, False),
        (lambda a, b=2: 0, True),
        (lambda a, *, b=1: 0, True),
        (lambda a, c=0, b=1: 0, True),
        (lambda a, b=1, *, c: 0, True),
        (lambda x, b=1: 0, True),
        (lambda a: 0, True),
    ],
)
def test_additions_pass_and_changes_fail(later: object, is_break: bool) -> None:
    assert bool(breaks(set(facts("f", lambda a, b=1: 0)), set(facts("f", later)))) == is_break
