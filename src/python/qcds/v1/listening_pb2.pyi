from google.protobuf import timestamp_pb2 as _timestamp_pb2
from qcds.v1 import types_pb2 as _types_pb2
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Confusion(_message.Message):
    __slots__ = ["origin", "p_a", "p_a_error", "p_b", "p_b_error", "run_id", "source"]
    ORIGIN_FIELD_NUMBER: _ClassVar[int]
    P_A_ERROR_FIELD_NUMBER: _ClassVar[int]
    P_A_FIELD_NUMBER: _ClassVar[int]
    P_B_ERROR_FIELD_NUMBER: _ClassVar[int]
    P_B_FIELD_NUMBER: _ClassVar[int]
    RUN_ID_FIELD_NUMBER: _ClassVar[int]
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    origin: str
    p_a: float
    p_a_error: float
    p_b: float
    p_b_error: float
    run_id: str
    source: str
    def __init__(self, source: _Optional[str] = ..., origin: _Optional[str] = ..., run_id: _Optional[str] = ..., p_a: _Optional[float] = ..., p_a_error: _Optional[float] = ..., p_b: _Optional[float] = ..., p_b_error: _Optional[float] = ...) -> None: ...

class HeardBatch(_message.Message):
    __slots__ = ["first_shot_at", "ones", "period_seconds", "shots"]
    FIRST_SHOT_AT_FIELD_NUMBER: _ClassVar[int]
    ONES_FIELD_NUMBER: _ClassVar[int]
    PERIOD_SECONDS_FIELD_NUMBER: _ClassVar[int]
    SHOTS_FIELD_NUMBER: _ClassVar[int]
    first_shot_at: _timestamp_pb2.Timestamp
    ones: int
    period_seconds: float
    shots: int
    def __init__(self, first_shot_at: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., period_seconds: _Optional[float] = ..., shots: _Optional[int] = ..., ones: _Optional[int] = ...) -> None: ...

class Listening(_message.Message):
    __slots__ = ["circuit", "labelled_run_id"]
    CIRCUIT_FIELD_NUMBER: _ClassVar[int]
    LABELLED_RUN_ID_FIELD_NUMBER: _ClassVar[int]
    circuit: _types_pb2.Circuit
    labelled_run_id: str
    def __init__(self, circuit: _Optional[_Union[_types_pb2.Circuit, _Mapping]] = ..., labelled_run_id: _Optional[str] = ...) -> None: ...

class ListeningResult(_message.Message):
    __slots__ = ["confusion", "ones", "share", "until_cancelled", "window_ns", "window_start_ns"]
    CONFUSION_FIELD_NUMBER: _ClassVar[int]
    ONES_FIELD_NUMBER: _ClassVar[int]
    SHARE_FIELD_NUMBER: _ClassVar[int]
    UNTIL_CANCELLED_FIELD_NUMBER: _ClassVar[int]
    WINDOW_NS_FIELD_NUMBER: _ClassVar[int]
    WINDOW_START_NS_FIELD_NUMBER: _ClassVar[int]
    confusion: Confusion
    ones: int
    share: Share
    until_cancelled: bool
    window_ns: float
    window_start_ns: float
    def __init__(self, until_cancelled: bool = ..., ones: _Optional[int] = ..., share: _Optional[_Union[Share, _Mapping]] = ..., confusion: _Optional[_Union[Confusion, _Mapping]] = ..., window_start_ns: _Optional[float] = ..., window_ns: _Optional[float] = ...) -> None: ...

class Share(_message.Message):
    __slots__ = ["interval_high", "interval_low", "share_b", "share_b_error", "shot_noise_error"]
    INTERVAL_HIGH_FIELD_NUMBER: _ClassVar[int]
    INTERVAL_LOW_FIELD_NUMBER: _ClassVar[int]
    SHARE_B_ERROR_FIELD_NUMBER: _ClassVar[int]
    SHARE_B_FIELD_NUMBER: _ClassVar[int]
    SHOT_NOISE_ERROR_FIELD_NUMBER: _ClassVar[int]
    interval_high: float
    interval_low: float
    share_b: float
    share_b_error: float
    shot_noise_error: float
    def __init__(self, share_b: _Optional[float] = ..., share_b_error: _Optional[float] = ..., shot_noise_error: _Optional[float] = ..., interval_low: _Optional[float] = ..., interval_high: _Optional[float] = ...) -> None: ...
