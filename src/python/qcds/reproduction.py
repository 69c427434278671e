"""Reproducing the paper's results, as tables and figures."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from qcds import _files
from qcds._arguments import PathLike, flag, read_text, reusable, words
from qcds._connection import Connection
from qcds._errors import BadInputError
from qcds._records import Record
from qcds.jobs import Job, JobHandle, Submission
from qcds.v1 import jobs_pb2, reproduction_pb2, types_pb2

_MANIFEST = "reproduction.json"


@dataclass(frozen=True)
class ReproductionResult(Record, message=reproduction_pb2.Reproduction):
    """`files` names the tables and figures so far. `ReproductionHandle.save` writes them."""

    job: Job
    mode: str
    parts: tuple[str, ...]
    steps_done: int
    steps_reused: int
    files: tuple[str, ...]
    provenance: str


class ReproductionHandle(JobHandle[ReproductionResult]):
    def stored(self) -> ReproductionResult:
        request = reproduction_pb2.GetReproductionRequest(job_id=self.job_id)
        answer = self._connection.call("ReproductionService/GetReproduction", request, reproduction_pb2.Reproduction)
        return ReproductionResult._of(answer)

    def save(self, folder: PathLike) -> list[Path]:
        """Writes what the job has so far, as `qcds reproduce --out` does. A folder that was begun in another way is refused."""
        manifest = Path(folder) / _MANIFEST
        if manifest.exists():
            self._require_own(manifest)
        request = reproduction_pb2.ExportReproductionRequest(job_id=self.job_id)
        return _files.download(self._connection, "ReproductionService/ExportReproduction", request, Path(folder).joinpath)

    def _require_own(self, manifest: Path) -> None:
        request = reproduction_pb2.ExportReproductionRequest(job_id=self.job_id)

        def own() -> object:
            # The manifest comes first, and is far smaller than a chunk.
            chunks = self._connection.stream_once("ReproductionService/ExportReproduction", request, types_pb2.FileChunk)
            return json.loads(next(chunks).data)

        try:
            begun = json.loads(read_text(manifest, "a reproduction's manifest"))
        except json.JSONDecodeError as error:
            raise BadInputError(f"{manifest}: not valid JSON: {error}.") from None
        if begun != (wanted := self._connection.retry(own)):
            raise BadInputError(f"{manifest}: this folder was begun with {begun}, not {wanted}. Use another folder.")


@dataclass(frozen=True, kw_only=True)
class Reproduction(Submission[ReproductionHandle]):
    """Some of the parts "fisher", "winding", "depth" and "photons"; by default all. `quick` takes minutes, not hours."""

    quick: bool = False
    parts: Sequence[str] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "parts", reusable(self.parts, "parts"))

    def _submit(self, connection: Connection, options: jobs_pb2.JobOptions) -> ReproductionHandle:
        request = reproduction_pb2.SubmitReproductionRequest(
            options=options, quick=flag(self.quick, "quick"), parts=words(self.parts)
        )
        answer = connection.call("ReproductionService/SubmitReproduction", request, reproduction_pb2.Reproduction)
        return ReproductionHandle(connection, answer.job.job_id)
