"""Calibrating the device, and the stored versions of its parameters."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import KW_ONLY, dataclass

import numpy as np
from google.protobuf.message import Message

from qcds._arguments import PathLike, file_name, flag, read_table, real, whole_or_none
from qcds._connection import Connection
from qcds.calibration_reports import (
    Acquisition,
    CalibrationDiff,
    CalibrationReport,
    CalibrationVersion,
    CurrentCalibration,
    RoutineInfo,
    StoredValues,
)
from qcds.errors import FitRejectedError
from qcds.jobs import JobHandle, Submission
from qcds.v1 import calibration_pb2, jobs_pb2


class CalibrationHandle(JobHandle[CalibrationReport]):
    def stored(self) -> CalibrationReport:
        request = calibration_pb2.GetCalibrationReportRequest(job_id=self.job_id, include_data=True)
        report = self._connection.call("CalibrationService/GetCalibrationReport", request, calibration_pb2.CalibrationReport)
        return CalibrationReport._of(report)

    def result(self, timeout_seconds: float | None = None) -> CalibrationReport:
        """Also raises FitRejectedError, so that a script does not go on as if the device were calibrated."""
        return _accepted(super().result(timeout_seconds))


@dataclass(frozen=True)
class Calibration(Submission[CalibrationHandle]):
    """One routine such as "cross-kerr", or "all" that are stale (with `force`, all), or those that fail a "check".

    `parameters` sets scan sizes and ranges, as in {"t1.shots": 1000}; `lab.calibrations.routines()` lists them.
    """

    routine: str = "all"
    _: KW_ONLY
    force: bool = False
    parameters: Mapping[str, float] | None = None

    def _submit(self, connection: Connection, options: jobs_pb2.JobOptions) -> CalibrationHandle:
        request = calibration_pb2.CalibrateRequest(
            routine=self.routine,
            force=flag(self.force, "force"),
            options=options,
            parameters=_numbers(self.parameters, "parameters"),
        )
        return CalibrationHandle(connection, connection.call("CalibrationService/Calibrate", request, jobs_pb2.Job).job_id)


@dataclass(frozen=True)
class CrossKerrRefit(Submission[CalibrationHandle]):
    """Fits a CSV file of Ramsey data, and stores a new version if the fit is accepted. It uses no instrument."""

    path: PathLike

    def _submit(self, connection: Connection, options: jobs_pb2.JobOptions) -> CalibrationHandle:
        request = calibration_pb2.ApplyCrossKerrRequest(data=_ramsey_data(self.path), options=options)
        return CalibrationHandle(connection, connection.call("CalibrationService/ApplyCrossKerr", request, jobs_pb2.Job).job_id)


@dataclass(frozen=True)
class Refit(Submission[CalibrationHandle]):
    """Fits a job's stored shots again, of one routine or of all, and stores what is accepted as a new version."""

    job_id: str
    routine: str = ""

    def _submit(self, connection: Connection, options: jobs_pb2.JobOptions) -> CalibrationHandle:
        request = calibration_pb2.ApplyRefitRequest(job_id=self.job_id, routine=self.routine, options=options)
        return CalibrationHandle(connection, connection.call("CalibrationService/ApplyRefit", request, jobs_pb2.Job).job_id)


class Calibrations:
    """`lab.calibrations`. Version 0 stands for the config's [device] section."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def current(self) -> CurrentCalibration:
        return self._current("CalibrationService/GetCalibration", calibration_pb2.GetCalibrationRequest())

    def versions(self) -> Iterator[CalibrationVersion]:
        """Newest first, fetched as they are read."""
        request, response = calibration_pb2.ListCalibrationVersionsRequest(), calibration_pb2.ListCalibrationVersionsResponse
        for page in self._connection.pages("CalibrationService/ListCalibrationVersions", request, response):
            yield from map(CalibrationVersion._of, page.versions)

    def diff(self, from_version: int | None = None, to_version: int | None = None) -> CalibrationDiff:
        """By default, what the version in force changed."""
        request = calibration_pb2.DiffCalibrationsRequest(
            from_version=whole_or_none(from_version, "from_version"), to_version=whole_or_none(to_version, "to_version")
        )
        diff = self._connection.call("CalibrationService/DiffCalibrations", request, calibration_pb2.DiffCalibrationsResponse)
        return CalibrationDiff._of(diff)

    def pin(self, version: int | None = None) -> CurrentCalibration:
        """Holds a version in force, by default the current one. New versions are stored but not used."""
        request = calibration_pb2.PinCalibrationRequest(version=whole_or_none(version, "version"))
        return self._current("CalibrationService/PinCalibration", request)

    def unpin(self) -> CurrentCalibration:
        return self._current("CalibrationService/UnpinCalibration", calibration_pb2.UnpinCalibrationRequest())

    def roll_back(self, version: int | None = None) -> CurrentCalibration:
        """Puts another version in force, by default the one that the current one was based on."""
        request = calibration_pb2.RollBackCalibrationRequest(version=whole_or_none(version, "version"))
        # Without a version, a second try would go back two steps.
        return self._current("CalibrationService/RollBackCalibration", request, repeatable=version is not None)

    def fit_cross_kerr(self, path: PathLike) -> CalibrationReport:
        """Fits a CSV file of Ramsey data, and changes nothing. Raises FitRejectedError."""
        request = calibration_pb2.FitCrossKerrRequest(data=_ramsey_data(path))
        report = self._connection.call("CalibrationService/FitCrossKerr", request, calibration_pb2.CalibrationReport)
        return _accepted(CalibrationReport._of(report))

    def set(self, values: Mapping[str, float], errors: Mapping[str, float] | None = None) -> StoredValues:
        """Stores values that your own routine found, laid over those in force, as a new version."""
        request = calibration_pb2.SetCalibrationRequest(values=_numbers(values, "values"), errors=_numbers(errors, "errors"))
        response = calibration_pb2.SetCalibrationResponse
        return StoredValues._of(self._connection.call("CalibrationService/SetCalibration", request, response, repeatable=False))

    def routines(self) -> tuple[RoutineInfo, ...]:
        """In the order in which they run, with the parameters of their scans."""
        request, response = calibration_pb2.ListRoutinesRequest(), calibration_pb2.ListRoutinesResponse
        return tuple(map(RoutineInfo._of, self._connection.call("CalibrationService/ListRoutines", request, response).routines))

    def refit(self, job_id: str, routine: str = "") -> CalibrationReport:
        """Fits a job's stored shots again, and changes nothing. Raises FitRejectedError."""
        request = calibration_pb2.RefitRequest(job_id=job_id, routine=routine)
        report = self._connection.call("CalibrationService/Refit", request, calibration_pb2.CalibrationReport)
        return _accepted(CalibrationReport._of(report))

    def shots(self, job_id: str, routine: str) -> tuple[Acquisition, ...]:
        """The I and Q of every shot that one routine of a job took, program by program."""
        request = calibration_pb2.GetRoutineShotsRequest(job_id=job_id, routine=routine)
        shots = self._connection.call("CalibrationService/GetRoutineShots", request, calibration_pb2.RoutineShots)
        return tuple(map(_acquisition, shots.acquisitions))

    def _current(self, method: str, request: Message, *, repeatable: bool = True) -> CurrentCalibration:
        current = self._connection.call(method, request, calibration_pb2.CurrentCalibration, repeatable=repeatable)
        return CurrentCalibration._of(current)


def _accepted(report: CalibrationReport) -> CalibrationReport:
    if not report.accepted:
        raise FitRejectedError(report)
    return report


def _numbers(values: Mapping[str, float] | None, field: str) -> dict[str, float]:
    return {key: real(value, f"{field}[{key!r}]") for key, value in (values or {}).items()}


def _acquisition(played: calibration_pb2.Acquisition) -> Acquisition:
    iq = np.empty(len(played.i), np.complex128)
    iq.real, iq.imag = np.fromiter(played.i, np.float64), np.fromiter(played.q, np.float64)
    points = {column.name: np.fromiter(column.values, np.float64) for column in played.columns}
    return Acquisition(played.name, points, iq.reshape(-1, played.shots_per_point), dict(played.calibration))


def _ramsey_data(path: PathLike) -> calibration_pb2.RamseyData:
    return calibration_pb2.RamseyData(name=file_name(path), csv=read_table(path))
