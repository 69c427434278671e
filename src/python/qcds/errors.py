"""What can go wrong. Where the service gave an explanation, it is the error's text."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from qcds.calibration_reports import CalibrationReport
    from qcds.jobs import Job


class QcdsError(Exception):
    """The base of every error of this package, and itself the error for a fault in the service or its store."""


class BadInputError(QcdsError, ValueError):
    """The request is malformed or beyond the device's reach. Nothing was queued."""


class NotFoundError(QcdsError, LookupError):
    """There is no such job, run or calibration."""


class AccessError(QcdsError):
    """The token is missing, wrong, or may only read."""


class LimitError(QcdsError):
    """The queue is full, the instruments are in use, or the message is too large."""


class UnreachableError(QcdsError, ConnectionError):
    """The service does not answer. Jobs that it has accepted are kept."""


class WaitTimeoutError(QcdsError, TimeoutError):
    """The time allowed for waiting has passed. The job goes on."""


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


class FitRejectedError(QcdsError):
    """A calibration's fit was rejected. The report has its data, and says which other routines were accepted."""

    def __init__(self, report: CalibrationReport) -> None:
        super().__init__(report)
        self.report = report

    def __str__(self) -> str:
        return self.report.reason


class QcdsWarning(UserWarning):
    """A warning from the service, such as that a circuit was trained for another calibration."""
