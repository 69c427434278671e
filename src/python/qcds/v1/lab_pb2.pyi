from qcds.v1 import types_pb2 as _types_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
OUTPUT_STATE_OFF: OutputState
OUTPUT_STATE_ON: OutputState
OUTPUT_STATE_UNKNOWN: OutputState
OUTPUT_STATE_UNSPECIFIED: OutputState

class GetStatusRequest(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class LabStatus(_message.Message):
    __slots__ = ["calibration", "calibration_warnings", "device", "driver", "fault", "outputs", "outputs_on", "queued_jobs", "running_jobs", "simulated", "software_version"]
    CALIBRATION_FIELD_NUMBER: _ClassVar[int]
    CALIBRATION_WARNINGS_FIELD_NUMBER: _ClassVar[int]
    DEVICE_FIELD_NUMBER: _ClassVar[int]
    DRIVER_FIELD_NUMBER: _ClassVar[int]
    FAULT_FIELD_NUMBER: _ClassVar[int]
    OUTPUTS_FIELD_NUMBER: _ClassVar[int]
    OUTPUTS_ON_FIELD_NUMBER: _ClassVar[int]
    QUEUED_JOBS_FIELD_NUMBER: _ClassVar[int]
    RUNNING_JOBS_FIELD_NUMBER: _ClassVar[int]
    SIMULATED_FIELD_NUMBER: _ClassVar[int]
    SOFTWARE_VERSION_FIELD_NUMBER: _ClassVar[int]
    calibration: _types_pb2.CalibrationInForce
    calibration_warnings: _containers.RepeatedScalarFieldContainer[str]
    device: str
    driver: str
    fault: str
    outputs: OutputState
    outputs_on: bool
    queued_jobs: int
    running_jobs: int
    simulated: bool
    software_version: str
    def __init__(self, software_version: _Optional[str] = ..., device: _Optional[str] = ..., driver: _Optional[str] = ..., simulated: bool = ..., outputs_on: bool = ..., fault: _Optional[str] = ..., calibration: _Optional[_Union[_types_pb2.CalibrationInForce, _Mapping]] = ..., queued_jobs: _Optional[int] = ..., running_jobs: _Optional[int] = ..., outputs: _Optional[_Union[OutputState, str]] = ..., calibration_warnings: _Optional[_Iterable[str]] = ...) -> None: ...

class ReadDatasetRequest(_message.Message):
    __slots__ = ["content", "name", "points_only"]
    CONTENT_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    POINTS_ONLY_FIELD_NUMBER: _ClassVar[int]
    content: bytes
    name: str
    points_only: bool
    def __init__(self, name: _Optional[str] = ..., content: _Optional[bytes] = ..., points_only: bool = ...) -> None: ...

class OutputState(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
