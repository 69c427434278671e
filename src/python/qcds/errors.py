"""What can go wrong. Where the service gave an explanation, it is the error's text."""

from qcds._errors import (
    AccessError,
    BadInputError,
    LimitError,
    NotFoundError,
    QcdsError,
    QcdsWarning,
    UnreachableError,
    WaitTimeoutError,
)
from qcds.calibration_reports import FitRejectedError
from qcds.jobs import JobStoppedError

__all__ = [
    "AccessError",
    "BadInputError",
    "FitRejectedError",
    "JobStoppedError",
    "LimitError",
    "NotFoundError",
    "QcdsError",
    "QcdsWarning",
    "UnreachableError",
    "WaitTimeoutError",
]

# Tracebacks name the module that users import from.
for _name in __all__:
    globals()[_name].__module__ = __name__
