from qcds.v1 import types_pb2 as _types_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
MODEL_IDEAL: Model
MODEL_NOISY: Model
MODEL_PULSE: Model
MODEL_UNSPECIFIED: Model

class PredictRequest(_message.Message):
    __slots__ = ["circuit", "model", "points"]
    CIRCUIT_FIELD_NUMBER: _ClassVar[int]
    MODEL_FIELD_NUMBER: _ClassVar[int]
    POINTS_FIELD_NUMBER: _ClassVar[int]
    circuit: _types_pb2.Circuit
    model: Model
    points: _types_pb2.Dataset
    def __init__(self, circuit: _Optional[_Union[_types_pb2.Circuit, _Mapping]] = ..., points: _Optional[_Union[_types_pb2.Dataset, _Mapping]] = ..., model: _Optional[_Union[Model, str]] = ...) -> None: ...

class PredictResponse(_message.Message):
    __slots__ = ["accuracy", "accuracy_with_readout", "calibration", "excited_probability", "probability_of_one", "warnings"]
    ACCURACY_FIELD_NUMBER: _ClassVar[int]
    ACCURACY_WITH_READOUT_FIELD_NUMBER: _ClassVar[int]
    CALIBRATION_FIELD_NUMBER: _ClassVar[int]
    EXCITED_PROBABILITY_FIELD_NUMBER: _ClassVar[int]
    PROBABILITY_OF_ONE_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    accuracy: float
    accuracy_with_readout: float
    calibration: _types_pb2.CalibrationInForce
    excited_probability: _containers.RepeatedScalarFieldContainer[float]
    probability_of_one: _containers.RepeatedScalarFieldContainer[float]
    warnings: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, excited_probability: _Optional[_Iterable[float]] = ..., probability_of_one: _Optional[_Iterable[float]] = ..., accuracy: _Optional[float] = ..., accuracy_with_readout: _Optional[float] = ..., calibration: _Optional[_Union[_types_pb2.CalibrationInForce, _Mapping]] = ..., warnings: _Optional[_Iterable[str]] = ...) -> None: ...

class Model(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
