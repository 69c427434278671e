from qcds.v1 import types_pb2 as _types_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
IMAGE_FORMAT_PNG: ImageFormat
IMAGE_FORMAT_SVG: ImageFormat
IMAGE_FORMAT_UNSPECIFIED: ImageFormat

class CalibrationHistory(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class ExportFiguresRequest(_message.Message):
    __slots__ = ["calibration_history", "circuit", "format", "job_id", "names", "pulses"]
    CALIBRATION_HISTORY_FIELD_NUMBER: _ClassVar[int]
    CIRCUIT_FIELD_NUMBER: _ClassVar[int]
    FORMAT_FIELD_NUMBER: _ClassVar[int]
    JOB_ID_FIELD_NUMBER: _ClassVar[int]
    NAMES_FIELD_NUMBER: _ClassVar[int]
    PULSES_FIELD_NUMBER: _ClassVar[int]
    calibration_history: CalibrationHistory
    circuit: _types_pb2.Circuit
    format: ImageFormat
    job_id: str
    names: _containers.RepeatedScalarFieldContainer[str]
    pulses: PulseView
    def __init__(self, job_id: _Optional[str] = ..., circuit: _Optional[_Union[_types_pb2.Circuit, _Mapping]] = ..., calibration_history: _Optional[_Union[CalibrationHistory, _Mapping]] = ..., names: _Optional[_Iterable[str]] = ..., format: _Optional[_Union[ImageFormat, str]] = ..., pulses: _Optional[_Union[PulseView, _Mapping]] = ...) -> None: ...

class ExportReportRequest(_message.Message):
    __slots__ = ["job_id"]
    JOB_ID_FIELD_NUMBER: _ClassVar[int]
    job_id: str
    def __init__(self, job_id: _Optional[str] = ...) -> None: ...

class PulseView(_message.Message):
    __slots__ = ["envelopes", "from_ns", "point", "to_ns"]
    ENVELOPES_FIELD_NUMBER: _ClassVar[int]
    FROM_NS_FIELD_NUMBER: _ClassVar[int]
    POINT_FIELD_NUMBER: _ClassVar[int]
    TO_NS_FIELD_NUMBER: _ClassVar[int]
    envelopes: bool
    from_ns: float
    point: int
    to_ns: float
    def __init__(self, point: _Optional[int] = ..., from_ns: _Optional[float] = ..., to_ns: _Optional[float] = ..., envelopes: bool = ...) -> None: ...

class ImageFormat(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
