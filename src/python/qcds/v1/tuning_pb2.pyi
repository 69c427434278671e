from qcds.v1 import jobs_pb2 as _jobs_pb2
from qcds.v1 import types_pb2 as _types_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class GetTuningRequest(_message.Message):
    __slots__ = ["job_id"]
    JOB_ID_FIELD_NUMBER: _ClassVar[int]
    job_id: str
    def __init__(self, job_id: _Optional[str] = ...) -> None: ...

class SubmitTuningRequest(_message.Message):
    __slots__ = ["circuit", "dataset", "max_shots", "options"]
    CIRCUIT_FIELD_NUMBER: _ClassVar[int]
    DATASET_FIELD_NUMBER: _ClassVar[int]
    MAX_SHOTS_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    circuit: _types_pb2.Circuit
    dataset: _types_pb2.Dataset
    max_shots: int
    options: _jobs_pb2.JobOptions
    def __init__(self, options: _Optional[_Union[_jobs_pb2.JobOptions, _Mapping]] = ..., circuit: _Optional[_Union[_types_pb2.Circuit, _Mapping]] = ..., dataset: _Optional[_Union[_types_pb2.Dataset, _Mapping]] = ..., max_shots: _Optional[int] = ...) -> None: ...

class Tuning(_message.Message):
    __slots__ = ["job", "measurements", "result"]
    JOB_FIELD_NUMBER: _ClassVar[int]
    MEASUREMENTS_FIELD_NUMBER: _ClassVar[int]
    RESULT_FIELD_NUMBER: _ClassVar[int]
    job: _jobs_pb2.Job
    measurements: _containers.RepeatedCompositeFieldContainer[TuningMeasurement]
    result: TuningResult
    def __init__(self, job: _Optional[_Union[_jobs_pb2.Job, _Mapping]] = ..., measurements: _Optional[_Iterable[_Union[TuningMeasurement, _Mapping]]] = ..., result: _Optional[_Union[TuningResult, _Mapping]] = ...) -> None: ...

class TuningMeasurement(_message.Message):
    __slots__ = ["accuracy", "accuracy_error", "knobs", "round", "shots", "stage"]
    class KnobsEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: float
        def __init__(self, key: _Optional[str] = ..., value: _Optional[float] = ...) -> None: ...
    ACCURACY_ERROR_FIELD_NUMBER: _ClassVar[int]
    ACCURACY_FIELD_NUMBER: _ClassVar[int]
    KNOBS_FIELD_NUMBER: _ClassVar[int]
    ROUND_FIELD_NUMBER: _ClassVar[int]
    SHOTS_FIELD_NUMBER: _ClassVar[int]
    STAGE_FIELD_NUMBER: _ClassVar[int]
    accuracy: float
    accuracy_error: float
    knobs: _containers.ScalarMap[str, float]
    round: int
    shots: int
    stage: str
    def __init__(self, stage: _Optional[str] = ..., round: _Optional[int] = ..., knobs: _Optional[_Mapping[str, float]] = ..., shots: _Optional[int] = ..., accuracy: _Optional[float] = ..., accuracy_error: _Optional[float] = ...) -> None: ...

class TuningResult(_message.Message):
    __slots__ = ["accuracy", "accuracy_before", "accuracy_before_error", "accuracy_error", "calibration_version", "circuit", "improved", "instrument_seconds", "knobs", "shots"]
    class KnobsEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: float
        def __init__(self, key: _Optional[str] = ..., value: _Optional[float] = ...) -> None: ...
    ACCURACY_BEFORE_ERROR_FIELD_NUMBER: _ClassVar[int]
    ACCURACY_BEFORE_FIELD_NUMBER: _ClassVar[int]
    ACCURACY_ERROR_FIELD_NUMBER: _ClassVar[int]
    ACCURACY_FIELD_NUMBER: _ClassVar[int]
    CALIBRATION_VERSION_FIELD_NUMBER: _ClassVar[int]
    CIRCUIT_FIELD_NUMBER: _ClassVar[int]
    IMPROVED_FIELD_NUMBER: _ClassVar[int]
    INSTRUMENT_SECONDS_FIELD_NUMBER: _ClassVar[int]
    KNOBS_FIELD_NUMBER: _ClassVar[int]
    SHOTS_FIELD_NUMBER: _ClassVar[int]
    accuracy: float
    accuracy_before: float
    accuracy_before_error: float
    accuracy_error: float
    calibration_version: int
    circuit: _types_pb2.Circuit
    improved: bool
    instrument_seconds: float
    knobs: _containers.ScalarMap[str, float]
    shots: int
    def __init__(self, circuit: _Optional[_Union[_types_pb2.Circuit, _Mapping]] = ..., improved: bool = ..., accuracy_before: _Optional[float] = ..., accuracy_before_error: _Optional[float] = ..., accuracy: _Optional[float] = ..., accuracy_error: _Optional[float] = ..., knobs: _Optional[_Mapping[str, float]] = ..., shots: _Optional[int] = ..., instrument_seconds: _Optional[float] = ..., calibration_version: _Optional[int] = ...) -> None: ...
