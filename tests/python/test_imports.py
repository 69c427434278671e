"""The package's modules depend on each other in one direction only, imports for type checking included."""

import ast
import graphlib
from collections.abc import Iterator
from pathlib import Path

import qcds

MODULES = {f"qcds.{path.stem}".removesuffix(".__init__"): path for path in Path(qcds.__file__).parent.glob("*.py")}


def imported_by(path: Path) -> Iterator[str]:
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = ".".join(filter(None, ["qcds" if node.level else "", node.module]))
            yield from (f"{module}.{alias.name}" if f"{module}.{alias.name}" in MODULES else module for alias in node.names)


def test_there_is_no_import_circle() -> None:
    graph = {name: set(imported_by(path)) & set(MODULES) for name, path in MODULES.items()}
    order = list(graphlib.TopologicalSorter(graph).static_order())
    assert order.index("qcds._connection") < order.index("qcds.lab") < order.index("qcds")


def test_errors_are_named_by_their_released_path() -> None:
    errors = [kind for name in qcds.__all__ if isinstance(kind := getattr(qcds, name), type) and issubclass(kind, Exception)]
    assert {kind.__module__ for kind in errors} == {"qcds.errors"}
