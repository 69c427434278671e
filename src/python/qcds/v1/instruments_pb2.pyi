from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

CHECK_OUTCOME_FAILED: CheckOutcome
CHECK_OUTCOME_PASSED: CheckOutcome
CHECK_OUTCOME_SKIPPED: CheckOutcome
CHECK_OUTCOME_UNSPECIFIED: CheckOutcome
DESCRIPTOR: _descriptor.FileDescriptor

class CheckInstrumentsRequest(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class InstrumentCheck(_message.Message):
    __slots__ = ["detail", "name", "outcome"]
    DETAIL_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    OUTCOME_FIELD_NUMBER: _ClassVar[int]
    detail: str
    name: str
    outcome: CheckOutcome
    def __init__(self, name: _Optional[str] = ..., outcome: _Optional[_Union[CheckOutcome, str]] = ..., detail: _Optional[str] = ...) -> None: ...

class InstrumentReport(_message.Message):
    __slots__ = ["checks", "driver", "passed", "simulated"]
    CHECKS_FIELD_NUMBER: _ClassVar[int]
    DRIVER_FIELD_NUMBER: _ClassVar[int]
    PASSED_FIELD_NUMBER: _ClassVar[int]
    SIMULATED_FIELD_NUMBER: _ClassVar[int]
    checks: _containers.RepeatedCompositeFieldContainer[InstrumentCheck]
    driver: str
    passed: bool
    simulated: bool
    def __init__(self, driver: _Optional[str] = ..., simulated: bool = ..., passed: bool = ..., checks: _Optional[_Iterable[_Union[InstrumentCheck, _Mapping]]] = ...) -> None: ...

class CheckOutcome(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
