"""The calls behind searching, tagging, comparing and deleting runs."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from typing import Any

from google.protobuf.timestamp_pb2 import Timestamp

from qcds import _progress
from qcds._arguments import flag, unspent
from qcds._connection import Connection
from qcds._errors import BadInputError, QcdsError
from qcds.catalog import Deletion, RunList
from qcds.results import Run
from qcds.v1 import catalog_pb2, runs_pb2

_PAGE_SIZE = 1000


def text(value: object, field: str) -> str:
    if not isinstance(value, str):
        raise BadInputError(f"{field}: {value!r} is not text.")
    return value


def texts(values: Any, field: str) -> list[str]:
    """One text, or several."""
    return [text(value, field) for value in _several(values, field)]


def run_id(run: object) -> str:
    """Of a run's record, result or handle, or the id itself."""
    found = getattr(run, "run_id", getattr(run, "job_id", run))
    if not isinstance(found, str):
        raise BadInputError(f"Expected a run, a job's handle or an id, found {type(run).__name__}.")
    return found


def bound(value: object, field: str, *, is_end: bool) -> Timestamp | None:
    """A day stands for its start, or for its end. A time without a zone is local."""
    if value is None:
        return None
    try:
        if isinstance(value, str):
            is_day = len(value) <= len("2026-01-31")
            value = date.fromisoformat(value) if is_day else datetime.fromisoformat(value.replace("Z", "+00:00"))
        if not isinstance(value, date):
            raise ValueError
        moment = value if isinstance(value, datetime) else datetime.combine(value + timedelta(days=is_end), time())
        stamp = Timestamp()
        stamp.FromDatetime(moment.astimezone())
        return stamp
    except (ValueError, OverflowError):
        raise BadInputError(f"{field}: {value!r} is not a date or a time, such as '2026-01-31' or '2026-01-31T14:30'.") from None


def search(connection: Connection, request: runs_pb2.ListRunsRequest, last: int | None) -> RunList:
    is_search, runs = request.ByteSize() > 0, list[Run]()
    request.page_size = min(last or _PAGE_SIZE, _PAGE_SIZE)
    for page in connection.pages("RunService/ListRuns", request, runs_pb2.ListRunsResponse):
        if is_search and page.matches < len(page.runs):
            # Its list could otherwise be taken for the matches, and be deleted.
            raise QcdsError("The service is older than this client and cannot search. Upgrade it.")
        runs.extend(map(Run._of, page.runs))
        if last is not None and len(runs) >= last:
            break
    return RunList(runs[:last])


def tag(connection: Connection, runs: object, add: object, remove: object) -> RunList:
    request = catalog_pb2.TagRunsRequest(run_ids=_ids(runs), add=texts(add, "tag"), remove=texts(remove, "tag"))
    if not request.run_ids:
        return RunList(())
    return RunList(
        [Run._of(run) for run in connection.call("RunCatalogService/TagRuns", request, catalog_pb2.TagRunsResponse).runs]
    )


def delete(connection: Connection, runs: object, confirm: bool, dry_run: bool) -> Deletion:
    request = catalog_pb2.DeleteRunsRequest(
        run_ids=_ids(runs), confirm=flag(confirm, "confirm"), dry_run=flag(dry_run, "dry_run")
    )
    if not (request.confirm or request.dry_run):
        raise BadInputError("confirm: deleting cannot be undone, so it needs confirm=True. Nothing was deleted.")
    if not request.run_ids:
        return Deletion((), 0, ())
    response = connection.call(
        "RunCatalogService/DeleteRuns", request, catalog_pb2.DeleteRunsResponse, repeatable=request.dry_run
    )
    _progress.warn(response.warnings)
    return Deletion._of(response)


def _ids(runs: object) -> list[str]:
    return [run_id(run) for run in _several(runs, "runs")]


def _several(values: Any, field: str) -> list[object]:
    one: object = values
    return list(unspent(values, field)) if isinstance(one, Iterable) and not isinstance(one, str) else [one]
