"""The Python client of Qcds.Lab. Start from `Lab`."""

from qcds import steps
from qcds.axes import Axis
from qcds.calibration import Calibration, CalibrationHandle, CrossKerrRefit, Refit
from qcds.calibration_reports import CalibrationReport
from qcds.catalog import RunDiff, RunList
from qcds.circuits import Circuit, Drives, Layer, Rotation
from qcds.comparison import Comparison, ComparisonHandle, ComparisonResult
from qcds.datasets import Dataset, Task
from qcds.errors import (
    AccessError,
    BadInputError,
    FitRejectedError,
    JobStoppedError,
    LimitError,
    NotFoundError,
    QcdsError,
    QcdsWarning,
    UnreachableError,
    WaitTimeoutError,
)
from qcds.experiments import Classification, Listening, Points, PulseSweep, ResponseMap, Sequences, Sweep
from qcds.figures import PulseView
from qcds.fits import FitReport
from qcds.jobs import Job, JobHandle
from qcds.lab import Lab
from qcds.reproduction import Reproduction, ReproductionHandle, ReproductionResult
from qcds.results import Prediction, RunResult
from qcds.runs import RunHandle, SweepHandle
from qcds.shots import ShotBatch, Shots
from qcds.training import Training, TrainingHandle, TrainingResult
from qcds.tuning import Tuning, TuningHandle, TuningResult

__all__ = [
    "AccessError",
    "Axis",
    "BadInputError",
    "Calibration",
    "CalibrationHandle",
    "CalibrationReport",
    "Circuit",
    "Classification",
    "Comparison",
    "ComparisonHandle",
    "ComparisonResult",
    "CrossKerrRefit",
    "Dataset",
    "Drives",
    "FitRejectedError",
    "FitReport",
    "Job",
    "JobHandle",
    "JobStoppedError",
    "Lab",
    "Layer",
    "LimitError",
    "Listening",
    "NotFoundError",
    "Points",
    "Prediction",
    "PulseSweep",
    "PulseView",
    "QcdsError",
    "QcdsWarning",
    "Refit",
    "Reproduction",
    "ReproductionHandle",
    "ReproductionResult",
    "ResponseMap",
    "Rotation",
    "RunDiff",
    "RunHandle",
    "RunList",
    "RunResult",
    "Sequences",
    "ShotBatch",
    "Shots",
    "Sweep",
    "SweepHandle",
    "Task",
    "Training",
    "TrainingHandle",
    "TrainingResult",
    "Tuning",
    "TuningHandle",
    "TuningResult",
    "UnreachableError",
    "WaitTimeoutError",
    "steps",
]
