from qcds.v1 import calibration_pb2 as _calibration_pb2
from qcds.v1 import figures_pb2 as _figures_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
FIT_PROBLEM_NOTHING_IN_RANGE: FitProblem
FIT_PROBLEM_OUT_OF_RANGE: FitProblem
FIT_PROBLEM_POOR_FIT: FitProblem
FIT_PROBLEM_TOO_FEW_POINTS: FitProblem
FIT_PROBLEM_TWO_CANDIDATES: FitProblem
FIT_PROBLEM_UNRESOLVED: FitProblem
FIT_PROBLEM_UNSPECIFIED: FitProblem

class FitReport(_message.Message):
    __slots__ = ["accepted", "candidates", "covariance", "errors", "figure", "kind", "notes", "plots", "problem", "reason", "reduced_chi_square", "values"]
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
    CANDIDATES_FIELD_NUMBER: _ClassVar[int]
    COVARIANCE_FIELD_NUMBER: _ClassVar[int]
    ERRORS_FIELD_NUMBER: _ClassVar[int]
    FIGURE_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    NOTES_FIELD_NUMBER: _ClassVar[int]
    PLOTS_FIELD_NUMBER: _ClassVar[int]
    PROBLEM_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    REDUCED_CHI_SQUARE_FIELD_NUMBER: _ClassVar[int]
    VALUES_FIELD_NUMBER: _ClassVar[int]
    accepted: bool
    candidates: _containers.RepeatedScalarFieldContainer[float]
    covariance: _containers.RepeatedScalarFieldContainer[float]
    errors: _containers.ScalarMap[str, float]
    figure: bytes
    kind: str
    notes: _containers.RepeatedScalarFieldContainer[str]
    plots: _containers.RepeatedCompositeFieldContainer[_calibration_pb2.FitPlot]
    problem: FitProblem
    reason: str
    reduced_chi_square: float
    values: _containers.ScalarMap[str, float]
    def __init__(self, kind: _Optional[str] = ..., accepted: bool = ..., reason: _Optional[str] = ..., problem: _Optional[_Union[FitProblem, str]] = ..., values: _Optional[_Mapping[str, float]] = ..., errors: _Optional[_Mapping[str, float]] = ..., covariance: _Optional[_Iterable[float]] = ..., candidates: _Optional[_Iterable[float]] = ..., reduced_chi_square: _Optional[float] = ..., notes: _Optional[_Iterable[str]] = ..., plots: _Optional[_Iterable[_Union[_calibration_pb2.FitPlot, _Mapping]]] = ..., figure: _Optional[bytes] = ...) -> None: ...

class FitRequest(_message.Message):
    __slots__ = ["csv", "figure_format", "kind", "name"]
    CSV_FIELD_NUMBER: _ClassVar[int]
    FIGURE_FORMAT_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    csv: str
    figure_format: _figures_pb2.ImageFormat
    kind: str
    name: str
    def __init__(self, kind: _Optional[str] = ..., name: _Optional[str] = ..., csv: _Optional[str] = ..., figure_format: _Optional[_Union[_figures_pb2.ImageFormat, str]] = ...) -> None: ...

class FitProblem(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
