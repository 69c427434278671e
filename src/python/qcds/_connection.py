"""Calls that outlast a restart of the service, and the one place where gRPC's statuses become errors."""

from __future__ import annotations

import contextlib
import logging
import threading
import time
import uuid
from collections.abc import Callable, Generator, Iterator
from typing import Any, TypeVar

import grpc
from google.protobuf.message import Message

from qcds import _errors as errors
from qcds import _progress
from qcds._arguments import PathLike
from qcds._channel import authorization, certificates_path, open_channel
from qcds.v1 import jobs_pb2, lab_pb2

M = TypeVar("M", bound=Message)
T = TypeVar("T")

log = logging.getLogger("qcds")

_ERRORS: dict[object, type[errors.QcdsError]] = {
    grpc.StatusCode.INVALID_ARGUMENT: errors.BadInputError,
    grpc.StatusCode.NOT_FOUND: errors.NotFoundError,
    grpc.StatusCode.UNAUTHENTICATED: errors.AccessError,
    grpc.StatusCode.PERMISSION_DENIED: errors.AccessError,
    grpc.StatusCode.RESOURCE_EXHAUSTED: errors.LimitError,
    grpc.StatusCode.DEADLINE_EXCEEDED: errors.WaitTimeoutError,
}

# What gRPC says of a port that speaks only HTTP/1.1, without TLS and with it.
_SIGNS_OF_A_WEB_PAGE = ("Failed parsing HTTP/2", "http1.x server", "ALPN", "NO_APPLICATION_PROTOCOL", "no application protocol")

_STATUS = "LabService/GetStatus"
_PROBE_SECONDS = 10.0
_PAUSE_SECONDS = 0.2
_PROGRESS_SECONDS = 1.0

# A call that keeps failing on a service that answers other calls has a fault of its own, such as a full disk.
_ATTEMPTS = 5
_HEALTHY_STREAM_SECONDS = 5.0


class Connection:
    """Methods are named as "RunService/GetRun". A deadline is a time on the monotonic clock."""

    def __init__(
        self, url: str | None, token: str | None, ca_file: PathLike | None, reconnect_seconds: float, shows_progress: bool
    ) -> None:
        self.shows_progress = shows_progress
        self.ca_file = certificates_path(ca_file)
        self._client_id = uuid.uuid4().hex
        self._metadata = (*authorization(token), ("qcds-client-id", self._client_id))
        self._reconnect_seconds = reconnect_seconds
        self._closed = False
        self.url, self._channel = open_channel(url, self.ca_file)
        self.outages = 0
        try:
            # No patience yet: at first contact, silence means a wrong address far more often than a restart.
            if silence := self._probe(deadline=None):
                hint = "Check the address, and that qcds serve is running."
                if any(sign in silence for sign in _SIGNS_OF_A_WEB_PAGE):
                    raise errors.UnreachableError(
                        f"{self.url} answers like a web page. Give the service's gRPC address, which qcds serve prints first. "
                        "By default its port is one below the page's."
                    )
                if self.url.startswith("https:"):
                    hint += " Its certificate must name this host; if it is the lab's own, give ca_file or QCDS_CA_FILE."
                raise errors.UnreachableError(f"No answer from {self.url}: {silence}. {hint}")
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self._closed = True
        self._channel.close()

    def call(self, method: str, request: Message, response: type[M], *, repeatable: bool = True) -> M:
        """A call that would act twice if it were repeated is sent only once."""
        if repeatable:
            return self.retry(lambda: self._unary(method, request, response))
        self._await_service(deadline=None)
        try:
            return self._unary(method, request, response)
        except grpc.RpcError as error:
            if _may_be_lost(error):
                raise errors.UnreachableError(f"{method} may or may not have taken effect: {error.details()}") from None
            raise _translate(error) from None

    @contextlib.contextmanager
    def showing_progress(self, title: str) -> Generator[None, None, None]:
        """Around a call that is no job and yet may take long. A quick one shows nothing."""
        if not self.shows_progress:
            yield
            return
        ended = threading.Event()
        follower = threading.Thread(target=self._follow_calls, args=(title, ended), daemon=True)
        follower.start()
        try:
            yield
        finally:
            ended.set()
            follower.join()

    def _follow_calls(self, title: str, ended: threading.Event) -> None:
        request = jobs_pb2.ListCallsRequest(client_id=self._client_id)
        with contextlib.ExitStack() as stack:
            bar = None
            while not ended.wait(_PROGRESS_SECONDS):
                try:
                    calls = self._unary("JobService/ListCalls", request, jobs_pb2.ListCallsResponse, _PROGRESS_SECONDS).calls
                except (grpc.RpcError, errors.QcdsError):
                    # The call itself reports whatever is wrong.
                    continue
                if calls:
                    bar = bar or stack.enter_context(contextlib.closing(_progress.ProgressBar(title)))
                    bar.show(calls[-1].share, calls[-1].message)

    def pages(self, method: str, request: Any, response: type[M]) -> Iterator[M]:
        """For the List methods, which all name their page tokens alike."""
        while True:
            page: Any = self.call(method, request, response)
            yield page
            request.page_token = page.next_page_token
            if not request.page_token:
                return

    def retry(self, attempt: Callable[[], T]) -> T:
        failures = 0
        while True:
            try:
                return attempt()
            except grpc.RpcError as error:
                failures += 1
                self._recover(error, failures, deadline=None)

    def stream(
        self, method: str, request: Callable[[], Message], response: type[M], deadline: float | None = None
    ) -> Iterator[M]:
        """The request is made anew for each connection, so that it can say where to go on."""
        failures = 0
        while True:
            started, outages, received = time.monotonic(), self.outages, False
            try:
                for message in self.stream_once(method, request(), response, deadline):
                    received = True
                    yield message
                return
            except grpc.RpcError as error:
                was_healthy = received and time.monotonic() - started > _HEALTHY_STREAM_SECONDS
                failures = 1 if was_healthy else failures + 1
                self._recover(error, failures, deadline)
                if received and self.outages > outages:
                    failures = 0

    def stream_once(self, method: str, request: Message, response: type[M], deadline: float | None = None) -> Iterator[M]:
        """Raises gRPC's own errors, so it belongs inside `retry`."""
        self._require_open()
        start = self._channel.unary_stream(f"/qcds.v1.{method}", _serialize, response.FromString)
        call = start(request, metadata=self._metadata, timeout=None if deadline is None else _seconds_until(deadline))
        try:
            yield from call
        finally:
            call.cancel()

    def _unary(self, method: str, request: Message, response: type[M], timeout: float | None = None, patient: bool = False) -> M:
        self._require_open()
        start = self._channel.unary_unary(f"/qcds.v1.{method}", _serialize, response.FromString)
        answer: M = start(request, metadata=self._metadata, timeout=timeout, wait_for_ready=patient)
        return answer

    def _require_open(self) -> None:
        if self._closed:
            raise errors.QcdsError("This Lab is closed. Make a new one; lab.find(job_id) then takes up any job.")

    def _recover(self, error: grpc.RpcError, failures: int, deadline: float | None) -> None:
        """Returns when the call is worth another try."""
        if not _may_be_lost(error) or failures >= _ATTEMPTS:
            raise _translate(error) from None
        time.sleep(_PAUSE_SECONDS)
        self._await_service(deadline)

    def _await_service(self, deadline: float | None) -> None:
        give_up = time.monotonic() + self._reconnect_seconds
        if not (silence := self._probe(deadline)):
            return
        self.outages += 1
        log.warning("No answer from %s. Trying again for up to %g s.", self.url, self._reconnect_seconds)
        while self._probe(min(give_up, deadline or give_up), patient=True):
            if deadline is not None and time.monotonic() >= deadline:
                raise errors.WaitTimeoutError(f"No answer from {self.url}: {silence}.") from None
            if time.monotonic() >= give_up:
                raise errors.UnreachableError(
                    f"No answer from {self.url} for {self._reconnect_seconds:g} s: {silence}. "
                    "The jobs that it accepted are kept, and lab.jobs() lists them once it is back."
                ) from None
            time.sleep(_PAUSE_SECONDS)
        log.warning("%s answers again.", self.url)

    def _probe(self, deadline: float | None, *, patient: bool = False) -> str | None:
        """Why the service does not answer, or None if it does.

        gRPC works on a new connection only while a call waits for one, as a patient probe does. But that loses the reason.
        """
        timeout = _PROBE_SECONDS if deadline is None else min(_PROBE_SECONDS, _seconds_until(deadline))
        try:
            self._unary(_STATUS, lab_pb2.GetStatusRequest(), lab_pb2.LabStatus, timeout, patient)
        except grpc.RpcError as error:
            if _may_be_lost(error) or error.code() == grpc.StatusCode.DEADLINE_EXCEEDED:
                return str(error.details() or error.code().name).rstrip(".")
            raise _translate(error) from None
        return None


def _serialize(request: Message) -> bytes:
    # The service recognises a repeated submission by its bytes.
    return request.SerializeToString(deterministic=True)


def _seconds_until(deadline: float) -> float:
    # Even a wait of no time needs long enough for one answer.
    return max(deadline - time.monotonic(), _PAUSE_SECONDS)


def _may_be_lost(error: grpc.RpcError) -> bool:
    """A connection that breaks in mid-call shows as any of these, depending on the moment."""
    if error.code() == grpc.StatusCode.INTERNAL:
        return "RST_STREAM" in (error.details() or "")
    return error.code() in (grpc.StatusCode.UNAVAILABLE, grpc.StatusCode.CANCELLED, grpc.StatusCode.UNKNOWN)


def _translate(error: grpc.RpcError) -> errors.QcdsError:
    text = error.details() or error.code().name
    if error.code() == grpc.StatusCode.UNIMPLEMENTED:
        text += " The service may be older than this client."
    return _ERRORS.get(error.code(), errors.QcdsError)(text)
