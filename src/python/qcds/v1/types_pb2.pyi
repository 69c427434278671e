from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class CalibrationInForce(_message.Message):
    __slots__ = ["origin", "values", "version"]
    class ValuesEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: float
        def __init__(self, key: _Optional[str] = ..., value: _Optional[float] = ...) -> None: ...
    ORIGIN_FIELD_NUMBER: _ClassVar[int]
    VALUES_FIELD_NUMBER: _ClassVar[int]
    VERSION_FIELD_NUMBER: _ClassVar[int]
    origin: str
    values: _containers.ScalarMap[str, float]
    version: int
    def __init__(self, version: _Optional[int] = ..., origin: _Optional[str] = ..., values: _Optional[_Mapping[str, float]] = ...) -> None: ...

class Circuit(_message.Message):
    __slots__ = ["gates", "json", "name"]
    GATES_FIELD_NUMBER: _ClassVar[int]
    JSON_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    gates: Gates
    json: str
    name: str
    def __init__(self, name: _Optional[str] = ..., json: _Optional[str] = ..., gates: _Optional[_Union[Gates, _Mapping]] = ...) -> None: ...

class Dataset(_message.Message):
    __slots__ = ["alpha_p", "alpha_x", "labels", "name", "weights"]
    ALPHA_P_FIELD_NUMBER: _ClassVar[int]
    ALPHA_X_FIELD_NUMBER: _ClassVar[int]
    LABELS_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    WEIGHTS_FIELD_NUMBER: _ClassVar[int]
    alpha_p: _containers.RepeatedScalarFieldContainer[float]
    alpha_x: _containers.RepeatedScalarFieldContainer[float]
    labels: _containers.RepeatedScalarFieldContainer[int]
    name: str
    weights: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, name: _Optional[str] = ..., alpha_x: _Optional[_Iterable[float]] = ..., alpha_p: _Optional[_Iterable[float]] = ..., labels: _Optional[_Iterable[int]] = ..., weights: _Optional[_Iterable[float]] = ...) -> None: ...

class FileChunk(_message.Message):
    __slots__ = ["data", "path"]
    DATA_FIELD_NUMBER: _ClassVar[int]
    PATH_FIELD_NUMBER: _ClassVar[int]
    data: bytes
    path: str
    def __init__(self, path: _Optional[str] = ..., data: _Optional[bytes] = ...) -> None: ...

class Gates(_message.Message):
    __slots__ = ["final_rotation", "layers", "second_half"]
    FINAL_ROTATION_FIELD_NUMBER: _ClassVar[int]
    LAYERS_FIELD_NUMBER: _ClassVar[int]
    SECOND_HALF_FIELD_NUMBER: _ClassVar[int]
    final_rotation: Rotation
    layers: _containers.RepeatedCompositeFieldContainer[Layer]
    second_half: _containers.RepeatedCompositeFieldContainer[Layer]
    def __init__(self, layers: _Optional[_Iterable[_Union[Layer, _Mapping]]] = ..., final_rotation: _Optional[_Union[Rotation, _Mapping]] = ..., second_half: _Optional[_Iterable[_Union[Layer, _Mapping]]] = ...) -> None: ...

class Layer(_message.Message):
    __slots__ = ["beta_magnitude", "beta_phase", "phi", "theta"]
    BETA_MAGNITUDE_FIELD_NUMBER: _ClassVar[int]
    BETA_PHASE_FIELD_NUMBER: _ClassVar[int]
    PHI_FIELD_NUMBER: _ClassVar[int]
    THETA_FIELD_NUMBER: _ClassVar[int]
    beta_magnitude: float
    beta_phase: float
    phi: float
    theta: float
    def __init__(self, theta: _Optional[float] = ..., phi: _Optional[float] = ..., beta_magnitude: _Optional[float] = ..., beta_phase: _Optional[float] = ...) -> None: ...

class Rotation(_message.Message):
    __slots__ = ["phi", "theta"]
    PHI_FIELD_NUMBER: _ClassVar[int]
    THETA_FIELD_NUMBER: _ClassVar[int]
    phi: float
    theta: float
    def __init__(self, theta: _Optional[float] = ..., phi: _Optional[float] = ...) -> None: ...
