"""The errors that carry no record, and so can be raised by any module. Users find them in `qcds.errors`."""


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


class QcdsWarning(UserWarning):
    """A warning from the service, such as that a circuit was trained for another calibration."""
