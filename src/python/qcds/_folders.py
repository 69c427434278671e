"""Output folders, in which a result takes the place of the earlier one of its kind. The command line keeps the same records."""

from __future__ import annotations

import contextlib
import hashlib
import json
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, cast

from qcds import _files
from qcds._connection import Connection
from qcds.v1 import figures_pb2, runs_pb2

_RECORD_FORMAT = "qcds-folder/1"
_FIGURES_RECORD = ".qcds-figures.json"


def download_program(connection: Connection, request: runs_pb2.CompileRequest, folder: Path) -> list[Path]:
    """A program's two manifests name all of its other files."""
    earlier = [text for text in _texts(_read(folder / "program.json", "qcds-program/1")) if text.startswith("samples/")]
    earlier += [f"upload/{text}" for text in _texts(_read(folder / "upload/manifest.json", "qcds-upload/1")) if "." in text]
    paths = _files.download(connection, "RunService/CompileFiles", request, folder.joinpath)
    _remove(folder, earlier, but=paths)
    return paths


def download_figures(connection: Connection, request: figures_pb2.ExportFiguresRequest, folder: Path) -> list[Path]:
    """Figures of the same subject stay, and so does any that has been changed since it was drawn."""
    subject = {
        "job_id": f"job {request.job_id}",
        "circuit": f"circuit {hashlib.sha256(request.circuit.json.encode()).hexdigest()}",
    }.get(request.WhichOneof("subject") or "", "calibration history")
    record = _read(folder / _FIGURES_RECORD, _RECORD_FORMAT)
    listed = cast("dict[str, object]", record["files"]) if isinstance(record.get("files"), dict) else {}
    ours = [name for name, digest in listed.items() if _is_file_in(folder, name) and _digest(folder / name) == digest]
    paths = _files.download(connection, "FigureService/ExportFigures", request, folder.joinpath)
    if not paths:
        return paths
    if record.get("subject") != subject:
        _remove(folder, ours, but=paths)
        ours = []
    files = {name: _digest(folder / name) for name in sorted([*ours, *(path.name for path in paths)])}
    text = json.dumps({"format": _RECORD_FORMAT, "subject": subject, "files": files}, indent=2)
    _files.write_whole(folder / _FIGURES_RECORD, [f"{text}\n".encode()])
    return paths


def _read(path: Path, format: str) -> dict[str, Any]:
    """Empty unless the file is ours and whole."""
    with contextlib.suppress(OSError, ValueError, TypeError, KeyError, RecursionError):
        fields = json.loads(path.read_bytes())
        if fields["format"] == format:
            return fields
    return {}


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, (dict, list)):
        for part in cast(Any, value).values() if isinstance(value, dict) else cast(Any, value):
            yield from _texts(part)


def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def _is_file_in(folder: Path, name: str) -> bool:
    # A manifest's text may be too long for a file's name.
    with contextlib.suppress(OSError, ValueError):
        return _files.stays_inside(name) and (folder / name).is_file()
    return False


def _remove(folder: Path, names: Iterable[str], but: Iterable[Path]) -> None:
    for path in {folder / name for name in names if _is_file_in(folder, name)} - set(but):
        path.unlink()
        if path.parent != folder and not path.parent.is_symlink() and not any(path.parent.iterdir()):
            path.parent.rmdir()
