"""What all jobs share: their state, and following, cancelling and resuming them."""

from __future__ import annotations

import abc
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Generic, Literal, Protocol, TypeVar

from qcds import _progress
from qcds._arguments import real_or_none
from qcds._connection import Connection
from qcds._errors import QcdsError, WaitTimeoutError
from qcds._records import Record
from qcds.v1 import jobs_pb2

JobState = Literal["queued", "running", "completed", "cancelled", "failed", "interrupted"]
Priority = Literal["low", "normal", "high", "urgent"]

R_co = TypeVar("R_co", covariant=True)
H_co = TypeVar("H_co", covariant=True)
U = TypeVar("U")

# A service that interrupts a job is about to close its port. One that still answers after this long is holding the job back.
_SHUTDOWN_SECONDS = 3.0
_POLL_SECONDS = 0.25


@dataclass(frozen=True)
class Job(Record, message=jobs_pb2.Job):
    """A job at one moment. `done` and `total` are in the kind's own unit, which for a run is shots."""

    job_id: str
    kind: str
    name: str
    state: JobState
    priority: Priority
    message: str
    warnings: tuple[str, ...]
    done: int
    total: int
    queue_position: int
    expected_start: datetime | None
    remaining_seconds: float
    submitted_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
    submitted_by: str
    seed: int
    driver: str
    simulated: bool

    @property
    def active(self) -> bool:
        return self.state in ("queued", "running")


class JobStoppedError(QcdsError):
    """A job failed, or was cancelled or interrupted, before its end."""

    def __init__(self, job: Job) -> None:
        super().__init__(job)
        self.job = job

    def __str__(self) -> str:
        job = self.job
        ending = "failed" if job.state == "failed" else f"was {job.state}"
        parts = [
            f"The {job.kind} {job.job_id} {ending} at {job.done} of {job.total}.",
            job.message,
            f"What it stored is kept, and lab.find({job.job_id!r}).resume() queues it again.",
        ]
        return " ".join(filter(None, parts))


class Pending(Protocol[R_co]):
    """A job, or several, that has been submitted."""

    def result(self, timeout_seconds: float | None = None) -> R_co:
        ...

    def cancel(self) -> object:
        ...


class Submission(abc.ABC, Generic[H_co]):
    """What `Lab.submit` and `Lab.run` take."""

    @abc.abstractmethod
    def _submit(self, connection: Connection, options: jobs_pb2.JobOptions) -> H_co:
        """Queues the job and returns its handle."""


class JobHandle(abc.ABC, Generic[R_co]):
    """A job on the service. Nothing but `cancel` stops it: not Ctrl-C, a timeout or the end of the script."""

    def __init__(self, connection: Connection, job_id: str) -> None:
        self.job_id = job_id
        self._connection = connection
        self._warned: set[str] = set()

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.job_id}>"

    def job(self) -> Job:
        """The job as it is now."""
        return Job._of(self._connection.call("JobService/GetJob", jobs_pb2.GetJobRequest(job_id=self.job_id), jobs_pb2.Job))

    def cancel(self) -> Job:
        """Stops the job and keeps what it has stored. Returns once the outputs are off."""
        return Job._of(self._connection.call("JobService/CancelJob", jobs_pb2.CancelJobRequest(job_id=self.job_id), jobs_pb2.Job))

    def resume(self) -> Job:
        """Queues a stopped job again. It goes on from what it has stored."""
        return Job._of(self._connection.call("JobService/ResumeJob", jobs_pb2.ResumeJobRequest(job_id=self.job_id), jobs_pb2.Job))

    def watch(self) -> Iterator[Job]:
        """The job now and after each change, until it stops."""
        return self._watch(deadline=None)

    def wait(self, timeout_seconds: float | None = None) -> Job:
        """Shows the job's progress and warnings until it stops, in whatever state."""
        job, timeout_seconds = None, real_or_none(timeout_seconds, "timeout_seconds")
        bar = _progress.ProgressBar(self.job_id) if self._connection.shows_progress else None
        try:
            for job, detail in self._progress(None if timeout_seconds is None else time.monotonic() + timeout_seconds):
                _progress.warn(warning for warning in job.warnings if warning not in self._warned)
                self._warned.update(job.warnings)
                if bar is not None:
                    bar.show(1 if job.state == "completed" else min(job.done / max(job.total, 1), 1), _words(job, detail))
        except WaitTimeoutError:
            raise WaitTimeoutError(
                f"Job {self.job_id} was not seen to end in the time allowed. It has not been cancelled."
            ) from None
        finally:
            if bar is not None:
                bar.close()
        return job or self.job()

    def result(self, timeout_seconds: float | None = None) -> R_co:
        """Waits for the job, and raises JobStoppedError unless it completes."""
        job = self.wait(timeout_seconds)
        if job.state != "completed":
            raise JobStoppedError(job)
        return self.stored()

    @abc.abstractmethod
    def stored(self) -> R_co:
        """What the job has stored so far, without waiting."""

    def _progress(self, deadline: float | None) -> Iterator[tuple[Job, str]]:
        """The job, with a few words on its result so far."""
        return ((job, job.message) for job in self._watch(deadline))

    def _watch(self, deadline: float | None) -> Iterator[Job]:
        def watch() -> Iterator[Job]:
            request = jobs_pb2.WatchJobRequest(job_id=self.job_id)
            return map(Job._of, self._connection.stream("JobService/WatchJob", lambda: request, jobs_pb2.Job, deadline))

        return self._across_restarts(watch, lambda job: job)

    def _across_restarts(self, watch: Callable[[], Iterator[U]], job_of: Callable[[U], Job]) -> Iterator[U]:
        """A watch ends when the service shuts down, but the next start may take the job up again by itself."""
        last, outages, held_since = None, -1, 0.0
        while True:
            for update in watch():
                job = job_of(update)
                if job.state != "interrupted" or job != last:
                    outages = -1
                    yield update
                last = job
            if last is None or last.state != "interrupted":
                return
            if outages != self._connection.outages:
                outages, held_since = self._connection.outages, time.monotonic()
            elif time.monotonic() - held_since > _SHUTDOWN_SECONDS:
                return
            time.sleep(_POLL_SECONDS)


def _words(job: Job, detail: str) -> str:
    if job.state == "queued" and job.expected_start is not None:
        return f"number {job.queue_position} in the queue, expected to start at {job.expected_start.astimezone():%H:%M:%S UTC%z}"
    left = f"{job.remaining_seconds:.0f} s left" if job.remaining_seconds >= 1 else ""
    return ", ".join(filter(None, [detail, left, "" if job.active or job.state == "completed" else job.state]))
