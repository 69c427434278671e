"""Writes files so that a failure halfway leaves what was there before, and never over an input or a store."""

from __future__ import annotations

import contextlib
import itertools
import os
import uuid
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path, PureWindowsPath
from typing import Any

from google.protobuf.message import Message

from qcds._connection import Connection
from qcds._errors import BadInputError, QcdsError
from qcds.v1 import types_pb2

_STORE_FILES = ("qcds.db", "qcds.db-wal", "qcds.db-shm", "qcds.db-journal", "qcds.lock")


def write_whole(path: Path, pieces: Iterable[bytes]) -> None:
    _write_all([(path, pieces)], inputs=())


def download(connection: Connection, method: str, request: Message, path_of: Callable[[str], Path]) -> list[Path]:
    """Starts over if the connection breaks, since the second answer need not have the bytes of the first."""

    def files() -> Iterator[tuple[Path, Iterable[bytes]]]:
        chunks = connection.stream_once(method, request, types_pb2.FileChunk)
        for name, pieces in itertools.groupby(chunks, key=lambda chunk: chunk.path):
            if not stays_inside(name):
                raise QcdsError(f"The service sent the file {name!r}, which would lie outside the folder.")
            yield path_of(name), (piece.data for piece in pieces)

    inputs = [*_named_files(request), *([] if connection.ca_file is None else [os.fspath(connection.ca_file)])]
    with connection.showing_progress("files"):
        return connection.retry(lambda: _write_all(files(), inputs))


def stays_inside(name: str) -> bool:
    # Windows' reading of a path is the wider one: it knows drives and both kinds of slash.
    return not PureWindowsPath(name).anchor and ".." not in PureWindowsPath(name).parts


def _write_all(files: Iterable[tuple[Path, Iterable[bytes]]], inputs: Sequence[str]) -> list[Path]:
    """No file takes its place before all are whole, so that a failure never leaves parts of two results."""
    staged: list[tuple[Path, Path]] = []
    try:
        for path, pieces in files:
            _require_writable(path, inputs)
            path.resolve().parent.mkdir(parents=True, exist_ok=True)
            staged.append((path, path.resolve().with_name(f".{uuid.uuid4().hex}.partial")))
            with staged[-1][1].open("xb") as file:
                file.writelines(pieces)
                file.flush()
                os.fsync(file.fileno())
        for path, partial in staged:
            partial.replace(path.resolve())
        return [path for path, _ in staged]
    finally:
        for _, partial in staged:
            partial.unlink(missing_ok=True)


def _require_writable(path: Path, inputs: Sequence[str]) -> None:
    if path.exists() and not path.is_file():
        raise BadInputError(f"{path}: this is a folder or a device, not a file.")
    if path.resolve().name.lower() in _STORE_FILES:
        raise BadInputError(f"{path}: this is a file of a store. Choose another path.")
    for source in inputs:
        with contextlib.suppress(FileNotFoundError, NotADirectoryError):
            if os.path.exists(source) and path.samefile(source):
                raise BadInputError(f"{path}: writing here would overwrite the input {source}. Choose another path.")


def _named_files(message: Any) -> Iterator[str]:
    """A circuit or a dataset that was read from a file bears that file's name, wherever in a request it stands."""
    if isinstance(message, (types_pb2.Circuit, types_pb2.Dataset)):
        yield message.name
        return
    for field, value in message.ListFields():
        if field.message_type and not hasattr(value, "items"):
            for part in value if hasattr(value, "extend") else [value]:
                yield from _named_files(part)
