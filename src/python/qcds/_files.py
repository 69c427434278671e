"""Writes files so that a failure halfway leaves what was there before."""

from __future__ import annotations

import itertools
import os
import uuid
from collections.abc import Callable, Iterable
from pathlib import Path, PureWindowsPath

from google.protobuf.message import Message

from qcds._connection import Connection
from qcds.errors import BadInputError, QcdsError
from qcds.v1 import types_pb2


def write_whole(path: Path, pieces: Iterable[bytes]) -> None:
    if path.exists() and not path.is_file():
        raise BadInputError(f"{path}: this is a folder or a device, not a file.")
    path = path.resolve()
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{uuid.uuid4().hex}.partial")
    try:
        with partial.open("xb") as file:
            file.writelines(pieces)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def download(connection: Connection, method: str, request: Message, path_of: Callable[[str], Path]) -> list[Path]:
    """Starts over if the connection breaks, since the second answer need not have the bytes of the first."""

    def attempt() -> list[Path]:
        paths: list[Path] = []
        chunks = connection.stream_once(method, request, types_pb2.FileChunk)
        for name, pieces in itertools.groupby(chunks, key=lambda chunk: chunk.path):
            # Windows' reading of a path is the wider one: it knows drives and both kinds of slash.
            if PureWindowsPath(name).anchor or ".." in PureWindowsPath(name).parts:
                raise QcdsError(f"The service sent the file {name!r}, which would lie outside the folder.")
            paths.append(path_of(name))
            write_whole(paths[-1], (piece.data for piece in pieces))
        return paths

    return connection.retry(attempt)
