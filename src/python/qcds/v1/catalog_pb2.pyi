from qcds.v1 import runs_pb2 as _runs_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class DeleteRunsRequest(_message.Message):
    __slots__ = ["confirm", "dry_run", "run_ids"]
    CONFIRM_FIELD_NUMBER: _ClassVar[int]
    DRY_RUN_FIELD_NUMBER: _ClassVar[int]
    RUN_IDS_FIELD_NUMBER: _ClassVar[int]
    confirm: bool
    dry_run: bool
    run_ids: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, run_ids: _Optional[_Iterable[str]] = ..., confirm: bool = ..., dry_run: bool = ...) -> None: ...

class DeleteRunsResponse(_message.Message):
    __slots__ = ["freed_bytes", "runs", "warnings"]
    FREED_BYTES_FIELD_NUMBER: _ClassVar[int]
    RUNS_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    freed_bytes: int
    runs: _containers.RepeatedCompositeFieldContainer[_runs_pb2.Run]
    warnings: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, runs: _Optional[_Iterable[_Union[_runs_pb2.Run, _Mapping]]] = ..., freed_bytes: _Optional[int] = ..., warnings: _Optional[_Iterable[str]] = ...) -> None: ...

class DiffRunsRequest(_message.Message):
    __slots__ = ["first_run_id", "second_run_id"]
    FIRST_RUN_ID_FIELD_NUMBER: _ClassVar[int]
    SECOND_RUN_ID_FIELD_NUMBER: _ClassVar[int]
    first_run_id: str
    second_run_id: str
    def __init__(self, first_run_id: _Optional[str] = ..., second_run_id: _Optional[str] = ...) -> None: ...

class NoteRunRequest(_message.Message):
    __slots__ = ["append", "run_id", "text"]
    APPEND_FIELD_NUMBER: _ClassVar[int]
    RUN_ID_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    append: bool
    run_id: str
    text: str
    def __init__(self, run_id: _Optional[str] = ..., text: _Optional[str] = ..., append: bool = ...) -> None: ...

class RunDiff(_message.Message):
    __slots__ = ["accuracy_change", "accuracy_change_error", "calibration", "circuit", "config", "experiment", "first", "results", "second"]
    ACCURACY_CHANGE_ERROR_FIELD_NUMBER: _ClassVar[int]
    ACCURACY_CHANGE_FIELD_NUMBER: _ClassVar[int]
    CALIBRATION_FIELD_NUMBER: _ClassVar[int]
    CIRCUIT_FIELD_NUMBER: _ClassVar[int]
    CONFIG_FIELD_NUMBER: _ClassVar[int]
    EXPERIMENT_FIELD_NUMBER: _ClassVar[int]
    FIRST_FIELD_NUMBER: _ClassVar[int]
    RESULTS_FIELD_NUMBER: _ClassVar[int]
    SECOND_FIELD_NUMBER: _ClassVar[int]
    accuracy_change: float
    accuracy_change_error: float
    calibration: _containers.RepeatedCompositeFieldContainer[RunDifference]
    circuit: _containers.RepeatedCompositeFieldContainer[RunDifference]
    config: _containers.RepeatedCompositeFieldContainer[RunDifference]
    experiment: _containers.RepeatedCompositeFieldContainer[RunDifference]
    first: _runs_pb2.Run
    results: _containers.RepeatedCompositeFieldContainer[RunDifference]
    second: _runs_pb2.Run
    def __init__(self, first: _Optional[_Union[_runs_pb2.Run, _Mapping]] = ..., second: _Optional[_Union[_runs_pb2.Run, _Mapping]] = ..., results: _Optional[_Iterable[_Union[RunDifference, _Mapping]]] = ..., circuit: _Optional[_Iterable[_Union[RunDifference, _Mapping]]] = ..., calibration: _Optional[_Iterable[_Union[RunDifference, _Mapping]]] = ..., config: _Optional[_Iterable[_Union[RunDifference, _Mapping]]] = ..., experiment: _Optional[_Iterable[_Union[RunDifference, _Mapping]]] = ..., accuracy_change: _Optional[float] = ..., accuracy_change_error: _Optional[float] = ...) -> None: ...

class RunDifference(_message.Message):
    __slots__ = ["change", "first", "key", "remark", "second"]
    CHANGE_FIELD_NUMBER: _ClassVar[int]
    FIRST_FIELD_NUMBER: _ClassVar[int]
    KEY_FIELD_NUMBER: _ClassVar[int]
    REMARK_FIELD_NUMBER: _ClassVar[int]
    SECOND_FIELD_NUMBER: _ClassVar[int]
    change: float
    first: str
    key: str
    remark: str
    second: str
    def __init__(self, key: _Optional[str] = ..., first: _Optional[str] = ..., second: _Optional[str] = ..., change: _Optional[float] = ..., remark: _Optional[str] = ...) -> None: ...

class TagRunsRequest(_message.Message):
    __slots__ = ["add", "remove", "run_ids"]
    ADD_FIELD_NUMBER: _ClassVar[int]
    REMOVE_FIELD_NUMBER: _ClassVar[int]
    RUN_IDS_FIELD_NUMBER: _ClassVar[int]
    add: _containers.RepeatedScalarFieldContainer[str]
    remove: _containers.RepeatedScalarFieldContainer[str]
    run_ids: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, run_ids: _Optional[_Iterable[str]] = ..., add: _Optional[_Iterable[str]] = ..., remove: _Optional[_Iterable[str]] = ...) -> None: ...

class TagRunsResponse(_message.Message):
    __slots__ = ["runs"]
    RUNS_FIELD_NUMBER: _ClassVar[int]
    runs: _containers.RepeatedCompositeFieldContainer[_runs_pb2.Run]
    def __init__(self, runs: _Optional[_Iterable[_Union[_runs_pb2.Run, _Mapping]]] = ...) -> None: ...
