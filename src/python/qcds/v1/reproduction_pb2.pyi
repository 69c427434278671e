from qcds.v1 import jobs_pb2 as _jobs_pb2
from qcds.v1 import types_pb2 as _types_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class ExportReproductionRequest(_message.Message):
    __slots__ = ["job_id", "skip"]
    JOB_ID_FIELD_NUMBER: _ClassVar[int]
    SKIP_FIELD_NUMBER: _ClassVar[int]
    job_id: str
    skip: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, job_id: _Optional[str] = ..., skip: _Optional[_Iterable[str]] = ...) -> None: ...

class GetReproductionRequest(_message.Message):
    __slots__ = ["job_id"]
    JOB_ID_FIELD_NUMBER: _ClassVar[int]
    job_id: str
    def __init__(self, job_id: _Optional[str] = ...) -> None: ...

class Reproduction(_message.Message):
    __slots__ = ["files", "job", "mode", "parts", "provenance", "steps_done", "steps_reused"]
    FILES_FIELD_NUMBER: _ClassVar[int]
    JOB_FIELD_NUMBER: _ClassVar[int]
    MODE_FIELD_NUMBER: _ClassVar[int]
    PARTS_FIELD_NUMBER: _ClassVar[int]
    PROVENANCE_FIELD_NUMBER: _ClassVar[int]
    STEPS_DONE_FIELD_NUMBER: _ClassVar[int]
    STEPS_REUSED_FIELD_NUMBER: _ClassVar[int]
    files: _containers.RepeatedScalarFieldContainer[str]
    job: _jobs_pb2.Job
    mode: str
    parts: _containers.RepeatedScalarFieldContainer[str]
    provenance: str
    steps_done: int
    steps_reused: int
    def __init__(self, job: _Optional[_Union[_jobs_pb2.Job, _Mapping]] = ..., mode: _Optional[str] = ..., parts: _Optional[_Iterable[str]] = ..., steps_done: _Optional[int] = ..., steps_reused: _Optional[int] = ..., files: _Optional[_Iterable[str]] = ..., provenance: _Optional[str] = ...) -> None: ...

class SubmitReproductionRequest(_message.Message):
    __slots__ = ["earlier_steps", "options", "parts", "quick"]
    class EarlierStepsEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: str
        def __init__(self, key: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...
    EARLIER_STEPS_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    PARTS_FIELD_NUMBER: _ClassVar[int]
    QUICK_FIELD_NUMBER: _ClassVar[int]
    earlier_steps: _containers.ScalarMap[str, str]
    options: _jobs_pb2.JobOptions
    parts: _containers.RepeatedScalarFieldContainer[str]
    quick: bool
    def __init__(self, options: _Optional[_Union[_jobs_pb2.JobOptions, _Mapping]] = ..., quick: bool = ..., parts: _Optional[_Iterable[str]] = ..., earlier_steps: _Optional[_Mapping[str, str]] = ...) -> None: ...
