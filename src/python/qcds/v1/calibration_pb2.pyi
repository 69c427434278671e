from google.protobuf import timestamp_pb2 as _timestamp_pb2
from qcds.v1 import jobs_pb2 as _jobs_pb2
from qcds.v1 import types_pb2 as _types_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
ROUTINE_STATUS_ACCEPTED: RoutineStatus
ROUTINE_STATUS_BLOCKED: RoutineStatus
ROUTINE_STATUS_FRESH: RoutineStatus
ROUTINE_STATUS_REJECTED: RoutineStatus
ROUTINE_STATUS_UNSPECIFIED: RoutineStatus
STANDING_FAILED: Standing
STANDING_FRESH: Standing
STANDING_IN_DOUBT: Standing
STANDING_OLD: Standing
STANDING_SETTINGS_CHANGED: Standing
STANDING_UNMEASURED: Standing
STANDING_UNSPECIFIED: Standing

class Acquisition(_message.Message):
    __slots__ = ["calibration", "columns", "i", "name", "q", "shots_per_point"]
    class CalibrationEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: float
        def __init__(self, key: _Optional[str] = ..., value: _Optional[float] = ...) -> None: ...
    CALIBRATION_FIELD_NUMBER: _ClassVar[int]
    COLUMNS_FIELD_NUMBER: _ClassVar[int]
    I_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    Q_FIELD_NUMBER: _ClassVar[int]
    SHOTS_PER_POINT_FIELD_NUMBER: _ClassVar[int]
    calibration: _containers.ScalarMap[str, float]
    columns: _containers.RepeatedCompositeFieldContainer[PointColumn]
    i: _containers.RepeatedScalarFieldContainer[float]
    name: str
    q: _containers.RepeatedScalarFieldContainer[float]
    shots_per_point: int
    def __init__(self, name: _Optional[str] = ..., columns: _Optional[_Iterable[_Union[PointColumn, _Mapping]]] = ..., shots_per_point: _Optional[int] = ..., i: _Optional[_Iterable[float]] = ..., q: _Optional[_Iterable[float]] = ..., calibration: _Optional[_Mapping[str, float]] = ...) -> None: ...

class ApplyCrossKerrRequest(_message.Message):
    __slots__ = ["data", "options"]
    DATA_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    data: RamseyData
    options: _jobs_pb2.JobOptions
    def __init__(self, data: _Optional[_Union[RamseyData, _Mapping]] = ..., options: _Optional[_Union[_jobs_pb2.JobOptions, _Mapping]] = ...) -> None: ...

class ApplyRefitRequest(_message.Message):
    __slots__ = ["job_id", "options", "routine"]
    JOB_ID_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    ROUTINE_FIELD_NUMBER: _ClassVar[int]
    job_id: str
    options: _jobs_pb2.JobOptions
    routine: str
    def __init__(self, job_id: _Optional[str] = ..., routine: _Optional[str] = ..., options: _Optional[_Union[_jobs_pb2.JobOptions, _Mapping]] = ...) -> None: ...

class CalibrateRequest(_message.Message):
    __slots__ = ["force", "options", "parameters", "routine"]
    class ParametersEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: float
        def __init__(self, key: _Optional[str] = ..., value: _Optional[float] = ...) -> None: ...
    FORCE_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    PARAMETERS_FIELD_NUMBER: _ClassVar[int]
    ROUTINE_FIELD_NUMBER: _ClassVar[int]
    force: bool
    options: _jobs_pb2.JobOptions
    parameters: _containers.ScalarMap[str, float]
    routine: str
    def __init__(self, routine: _Optional[str] = ..., force: bool = ..., options: _Optional[_Union[_jobs_pb2.JobOptions, _Mapping]] = ..., parameters: _Optional[_Mapping[str, float]] = ...) -> None: ...

class CalibrationReport(_message.Message):
    __slots__ = ["accepted", "applied", "errors", "instrument_seconds", "job", "reason", "routines", "stale_circuits", "values", "version"]
    class ErrorsEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: float
        def __init__(self, key: _Optional[str] = ..., value: _Optional[float] = ...) -> None: ...
    class ValuesEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: float
        def __init__(self, key: _Optional[str] = ..., value: _Optional[float] = ...) -> None: ...
    ACCEPTED_FIELD_NUMBER: _ClassVar[int]
    APPLIED_FIELD_NUMBER: _ClassVar[int]
    ERRORS_FIELD_NUMBER: _ClassVar[int]
    INSTRUMENT_SECONDS_FIELD_NUMBER: _ClassVar[int]
    JOB_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    ROUTINES_FIELD_NUMBER: _ClassVar[int]
    STALE_CIRCUITS_FIELD_NUMBER: _ClassVar[int]
    VALUES_FIELD_NUMBER: _ClassVar[int]
    VERSION_FIELD_NUMBER: _ClassVar[int]
    accepted: bool
    applied: bool
    errors: _containers.ScalarMap[str, float]
    instrument_seconds: float
    job: _jobs_pb2.Job
    reason: str
    routines: _containers.RepeatedCompositeFieldContainer[RoutineResult]
    stale_circuits: _containers.RepeatedCompositeFieldContainer[StaleCircuit]
    values: _containers.ScalarMap[str, float]
    version: int
    def __init__(self, job: _Optional[_Union[_jobs_pb2.Job, _Mapping]] = ..., accepted: bool = ..., reason: _Optional[str] = ..., values: _Optional[_Mapping[str, float]] = ..., errors: _Optional[_Mapping[str, float]] = ..., routines: _Optional[_Iterable[_Union[RoutineResult, _Mapping]]] = ..., version: _Optional[int] = ..., applied: bool = ..., stale_circuits: _Optional[_Iterable[_Union[StaleCircuit, _Mapping]]] = ..., instrument_seconds: _Optional[float] = ...) -> None: ...

class CalibrationVersion(_message.Message):
    __slots__ = ["based_on", "created_at", "errors", "job_id", "routines", "values", "version"]
    class ErrorsEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: float
        def __init__(self, key: _Optional[str] = ..., value: _Optional[float] = ...) -> None: ...
    class ValuesEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: float
        def __init__(self, key: _Optional[str] = ..., value: _Optional[float] = ...) -> None: ...
    BASED_ON_FIELD_NUMBER: _ClassVar[int]
    CREATED_AT_FIELD_NUMBER: _ClassVar[int]
    ERRORS_FIELD_NUMBER: _ClassVar[int]
    JOB_ID_FIELD_NUMBER: _ClassVar[int]
    ROUTINES_FIELD_NUMBER: _ClassVar[int]
    VALUES_FIELD_NUMBER: _ClassVar[int]
    VERSION_FIELD_NUMBER: _ClassVar[int]
    based_on: int
    created_at: _timestamp_pb2.Timestamp
    errors: _containers.ScalarMap[str, float]
    job_id: str
    routines: _containers.RepeatedScalarFieldContainer[str]
    values: _containers.ScalarMap[str, float]
    version: int
    def __init__(self, version: _Optional[int] = ..., based_on: _Optional[int] = ..., created_at: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., job_id: _Optional[str] = ..., routines: _Optional[_Iterable[str]] = ..., values: _Optional[_Mapping[str, float]] = ..., errors: _Optional[_Mapping[str, float]] = ...) -> None: ...

class CurrentCalibration(_message.Message):
    __slots__ = ["device", "errors", "in_force", "pinned", "routines", "stale_circuits", "warnings"]
    class ErrorsEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: float
        def __init__(self, key: _Optional[str] = ..., value: _Optional[float] = ...) -> None: ...
    DEVICE_FIELD_NUMBER: _ClassVar[int]
    ERRORS_FIELD_NUMBER: _ClassVar[int]
    IN_FORCE_FIELD_NUMBER: _ClassVar[int]
    PINNED_FIELD_NUMBER: _ClassVar[int]
    ROUTINES_FIELD_NUMBER: _ClassVar[int]
    STALE_CIRCUITS_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    device: str
    errors: _containers.ScalarMap[str, float]
    in_force: _types_pb2.CalibrationInForce
    pinned: bool
    routines: _containers.RepeatedCompositeFieldContainer[RoutineStanding]
    stale_circuits: _containers.RepeatedCompositeFieldContainer[StaleCircuit]
    warnings: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, device: _Optional[str] = ..., in_force: _Optional[_Union[_types_pb2.CalibrationInForce, _Mapping]] = ..., errors: _Optional[_Mapping[str, float]] = ..., pinned: bool = ..., warnings: _Optional[_Iterable[str]] = ..., stale_circuits: _Optional[_Iterable[_Union[StaleCircuit, _Mapping]]] = ..., routines: _Optional[_Iterable[_Union[RoutineStanding, _Mapping]]] = ...) -> None: ...

class DiffCalibrationsRequest(_message.Message):
    __slots__ = ["from_version", "to_version"]
    FROM_VERSION_FIELD_NUMBER: _ClassVar[int]
    TO_VERSION_FIELD_NUMBER: _ClassVar[int]
    from_version: int
    to_version: int
    def __init__(self, from_version: _Optional[int] = ..., to_version: _Optional[int] = ...) -> None: ...

class DiffCalibrationsResponse(_message.Message):
    __slots__ = ["changes", "from_version", "to_version"]
    CHANGES_FIELD_NUMBER: _ClassVar[int]
    FROM_VERSION_FIELD_NUMBER: _ClassVar[int]
    TO_VERSION_FIELD_NUMBER: _ClassVar[int]
    changes: _containers.RepeatedCompositeFieldContainer[ValueChange]
    from_version: int
    to_version: int
    def __init__(self, from_version: _Optional[int] = ..., to_version: _Optional[int] = ..., changes: _Optional[_Iterable[_Union[ValueChange, _Mapping]]] = ...) -> None: ...

class FitAxis(_message.Message):
    __slots__ = ["name", "unit"]
    NAME_FIELD_NUMBER: _ClassVar[int]
    UNIT_FIELD_NUMBER: _ClassVar[int]
    name: str
    unit: str
    def __init__(self, name: _Optional[str] = ..., unit: _Optional[str] = ...) -> None: ...

class FitCrossKerrRequest(_message.Message):
    __slots__ = ["data"]
    DATA_FIELD_NUMBER: _ClassVar[int]
    data: RamseyData
    def __init__(self, data: _Optional[_Union[RamseyData, _Mapping]] = ...) -> None: ...

class FitCurve(_message.Message):
    __slots__ = ["errors", "fitted", "name", "shots", "x", "y"]
    ERRORS_FIELD_NUMBER: _ClassVar[int]
    FITTED_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    SHOTS_FIELD_NUMBER: _ClassVar[int]
    X_FIELD_NUMBER: _ClassVar[int]
    Y_FIELD_NUMBER: _ClassVar[int]
    errors: _containers.RepeatedScalarFieldContainer[float]
    fitted: _containers.RepeatedScalarFieldContainer[float]
    name: str
    shots: _containers.RepeatedScalarFieldContainer[int]
    x: _containers.RepeatedScalarFieldContainer[float]
    y: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, name: _Optional[str] = ..., x: _Optional[_Iterable[float]] = ..., y: _Optional[_Iterable[float]] = ..., errors: _Optional[_Iterable[float]] = ..., fitted: _Optional[_Iterable[float]] = ..., shots: _Optional[_Iterable[int]] = ...) -> None: ...

class FitPlot(_message.Message):
    __slots__ = ["curves", "title", "x", "y"]
    CURVES_FIELD_NUMBER: _ClassVar[int]
    TITLE_FIELD_NUMBER: _ClassVar[int]
    X_FIELD_NUMBER: _ClassVar[int]
    Y_FIELD_NUMBER: _ClassVar[int]
    curves: _containers.RepeatedCompositeFieldContainer[FitCurve]
    title: str
    x: FitAxis
    y: FitAxis
    def __init__(self, title: _Optional[str] = ..., x: _Optional[_Union[FitAxis, _Mapping]] = ..., y: _Optional[_Union[FitAxis, _Mapping]] = ..., curves: _Optional[_Iterable[_Union[FitCurve, _Mapping]]] = ...) -> None: ...

class GetCalibrationReportRequest(_message.Message):
    __slots__ = ["include_data", "job_id"]
    INCLUDE_DATA_FIELD_NUMBER: _ClassVar[int]
    JOB_ID_FIELD_NUMBER: _ClassVar[int]
    include_data: bool
    job_id: str
    def __init__(self, job_id: _Optional[str] = ..., include_data: bool = ...) -> None: ...

class GetCalibrationRequest(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class GetRoutineShotsRequest(_message.Message):
    __slots__ = ["job_id", "routine"]
    JOB_ID_FIELD_NUMBER: _ClassVar[int]
    ROUTINE_FIELD_NUMBER: _ClassVar[int]
    job_id: str
    routine: str
    def __init__(self, job_id: _Optional[str] = ..., routine: _Optional[str] = ...) -> None: ...

class ListCalibrationVersionsRequest(_message.Message):
    __slots__ = ["page_size", "page_token"]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    page_size: int
    page_token: str
    def __init__(self, page_size: _Optional[int] = ..., page_token: _Optional[str] = ...) -> None: ...

class ListCalibrationVersionsResponse(_message.Message):
    __slots__ = ["next_page_token", "pinned", "version_in_force", "versions"]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    PINNED_FIELD_NUMBER: _ClassVar[int]
    VERSIONS_FIELD_NUMBER: _ClassVar[int]
    VERSION_IN_FORCE_FIELD_NUMBER: _ClassVar[int]
    next_page_token: str
    pinned: bool
    version_in_force: int
    versions: _containers.RepeatedCompositeFieldContainer[CalibrationVersion]
    def __init__(self, versions: _Optional[_Iterable[_Union[CalibrationVersion, _Mapping]]] = ..., next_page_token: _Optional[str] = ..., version_in_force: _Optional[int] = ..., pinned: bool = ...) -> None: ...

class ListRoutinesRequest(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class ListRoutinesResponse(_message.Message):
    __slots__ = ["routines"]
    ROUTINES_FIELD_NUMBER: _ClassVar[int]
    routines: _containers.RepeatedCompositeFieldContainer[RoutineInfo]
    def __init__(self, routines: _Optional[_Iterable[_Union[RoutineInfo, _Mapping]]] = ...) -> None: ...

class Measured(_message.Message):
    __slots__ = ["error", "value"]
    ERROR_FIELD_NUMBER: _ClassVar[int]
    VALUE_FIELD_NUMBER: _ClassVar[int]
    error: float
    value: float
    def __init__(self, value: _Optional[float] = ..., error: _Optional[float] = ...) -> None: ...

class PinCalibrationRequest(_message.Message):
    __slots__ = ["version"]
    VERSION_FIELD_NUMBER: _ClassVar[int]
    version: int
    def __init__(self, version: _Optional[int] = ...) -> None: ...

class PointColumn(_message.Message):
    __slots__ = ["name", "values"]
    NAME_FIELD_NUMBER: _ClassVar[int]
    VALUES_FIELD_NUMBER: _ClassVar[int]
    name: str
    values: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, name: _Optional[str] = ..., values: _Optional[_Iterable[float]] = ...) -> None: ...

class RamseyData(_message.Message):
    __slots__ = ["csv", "name"]
    CSV_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    csv: str
    name: str
    def __init__(self, name: _Optional[str] = ..., csv: _Optional[str] = ...) -> None: ...

class RefitRequest(_message.Message):
    __slots__ = ["job_id", "routine"]
    JOB_ID_FIELD_NUMBER: _ClassVar[int]
    ROUTINE_FIELD_NUMBER: _ClassVar[int]
    job_id: str
    routine: str
    def __init__(self, job_id: _Optional[str] = ..., routine: _Optional[str] = ...) -> None: ...

class RollBackCalibrationRequest(_message.Message):
    __slots__ = ["version"]
    VERSION_FIELD_NUMBER: _ClassVar[int]
    version: int
    def __init__(self, version: _Optional[int] = ...) -> None: ...

class RoutineInfo(_message.Message):
    __slots__ = ["measures", "name", "needs", "parameters"]
    MEASURES_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    NEEDS_FIELD_NUMBER: _ClassVar[int]
    PARAMETERS_FIELD_NUMBER: _ClassVar[int]
    measures: _containers.RepeatedScalarFieldContainer[str]
    name: str
    needs: _containers.RepeatedScalarFieldContainer[str]
    parameters: _containers.RepeatedCompositeFieldContainer[ScanParameter]
    def __init__(self, name: _Optional[str] = ..., needs: _Optional[_Iterable[str]] = ..., measures: _Optional[_Iterable[str]] = ..., parameters: _Optional[_Iterable[_Union[ScanParameter, _Mapping]]] = ...) -> None: ...

class RoutineResult(_message.Message):
    __slots__ = ["csv", "details", "instrument_seconds", "notes", "plots", "reason", "reduced_chi_square", "routine", "status", "values"]
    class DetailsEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: Measured
        def __init__(self, key: _Optional[str] = ..., value: _Optional[_Union[Measured, _Mapping]] = ...) -> None: ...
    class ValuesEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: Measured
        def __init__(self, key: _Optional[str] = ..., value: _Optional[_Union[Measured, _Mapping]] = ...) -> None: ...
    CSV_FIELD_NUMBER: _ClassVar[int]
    DETAILS_FIELD_NUMBER: _ClassVar[int]
    INSTRUMENT_SECONDS_FIELD_NUMBER: _ClassVar[int]
    NOTES_FIELD_NUMBER: _ClassVar[int]
    PLOTS_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    REDUCED_CHI_SQUARE_FIELD_NUMBER: _ClassVar[int]
    ROUTINE_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    VALUES_FIELD_NUMBER: _ClassVar[int]
    csv: str
    details: _containers.MessageMap[str, Measured]
    instrument_seconds: float
    notes: _containers.RepeatedScalarFieldContainer[str]
    plots: _containers.RepeatedCompositeFieldContainer[FitPlot]
    reason: str
    reduced_chi_square: float
    routine: str
    status: RoutineStatus
    values: _containers.MessageMap[str, Measured]
    def __init__(self, routine: _Optional[str] = ..., status: _Optional[_Union[RoutineStatus, str]] = ..., reason: _Optional[str] = ..., values: _Optional[_Mapping[str, Measured]] = ..., details: _Optional[_Mapping[str, Measured]] = ..., reduced_chi_square: _Optional[float] = ..., notes: _Optional[_Iterable[str]] = ..., instrument_seconds: _Optional[float] = ..., plots: _Optional[_Iterable[_Union[FitPlot, _Mapping]]] = ..., csv: _Optional[str] = ...) -> None: ...

class RoutineShots(_message.Message):
    __slots__ = ["acquisitions", "parameters"]
    class ParametersEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: float
        def __init__(self, key: _Optional[str] = ..., value: _Optional[float] = ...) -> None: ...
    ACQUISITIONS_FIELD_NUMBER: _ClassVar[int]
    PARAMETERS_FIELD_NUMBER: _ClassVar[int]
    acquisitions: _containers.RepeatedCompositeFieldContainer[Acquisition]
    parameters: _containers.ScalarMap[str, float]
    def __init__(self, acquisitions: _Optional[_Iterable[_Union[Acquisition, _Mapping]]] = ..., parameters: _Optional[_Mapping[str, float]] = ...) -> None: ...

class RoutineStanding(_message.Message):
    __slots__ = ["reason", "routine", "standing"]
    REASON_FIELD_NUMBER: _ClassVar[int]
    ROUTINE_FIELD_NUMBER: _ClassVar[int]
    STANDING_FIELD_NUMBER: _ClassVar[int]
    reason: str
    routine: str
    standing: Standing
    def __init__(self, routine: _Optional[str] = ..., standing: _Optional[_Union[Standing, str]] = ..., reason: _Optional[str] = ...) -> None: ...

class ScanParameter(_message.Message):
    __slots__ = ["description", "maximum", "minimum", "name", "value"]
    DESCRIPTION_FIELD_NUMBER: _ClassVar[int]
    MAXIMUM_FIELD_NUMBER: _ClassVar[int]
    MINIMUM_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    VALUE_FIELD_NUMBER: _ClassVar[int]
    description: str
    maximum: float
    minimum: float
    name: str
    value: float
    def __init__(self, name: _Optional[str] = ..., value: _Optional[float] = ..., minimum: _Optional[float] = ..., maximum: _Optional[float] = ..., description: _Optional[str] = ...) -> None: ...

class SetCalibrationRequest(_message.Message):
    __slots__ = ["errors", "values"]
    class ErrorsEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: float
        def __init__(self, key: _Optional[str] = ..., value: _Optional[float] = ...) -> None: ...
    class ValuesEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: float
        def __init__(self, key: _Optional[str] = ..., value: _Optional[float] = ...) -> None: ...
    ERRORS_FIELD_NUMBER: _ClassVar[int]
    VALUES_FIELD_NUMBER: _ClassVar[int]
    errors: _containers.ScalarMap[str, float]
    values: _containers.ScalarMap[str, float]
    def __init__(self, values: _Optional[_Mapping[str, float]] = ..., errors: _Optional[_Mapping[str, float]] = ...) -> None: ...

class SetCalibrationResponse(_message.Message):
    __slots__ = ["applied", "version", "warnings"]
    APPLIED_FIELD_NUMBER: _ClassVar[int]
    VERSION_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    applied: bool
    version: int
    warnings: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, version: _Optional[int] = ..., applied: bool = ..., warnings: _Optional[_Iterable[str]] = ...) -> None: ...

class StaleCircuit(_message.Message):
    __slots__ = ["name", "reason", "run_id"]
    NAME_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    RUN_ID_FIELD_NUMBER: _ClassVar[int]
    name: str
    reason: str
    run_id: str
    def __init__(self, name: _Optional[str] = ..., run_id: _Optional[str] = ..., reason: _Optional[str] = ...) -> None: ...

class UnpinCalibrationRequest(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class ValueChange(_message.Message):
    __slots__ = ["after", "before", "key"]
    AFTER_FIELD_NUMBER: _ClassVar[int]
    BEFORE_FIELD_NUMBER: _ClassVar[int]
    KEY_FIELD_NUMBER: _ClassVar[int]
    after: Measured
    before: Measured
    key: str
    def __init__(self, key: _Optional[str] = ..., before: _Optional[_Union[Measured, _Mapping]] = ..., after: _Optional[_Union[Measured, _Mapping]] = ...) -> None: ...

class RoutineStatus(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class Standing(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
