from qcds.v1 import jobs_pb2 as _jobs_pb2
from qcds.v1 import types_pb2 as _types_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
ENGINE_ADJOINT: Engine
ENGINE_TORCH_CPU: Engine
ENGINE_TORCH_CUDA: Engine
ENGINE_UNSPECIFIED: Engine
RECIPE_DEFAULT: Recipe
RECIPE_PAPER: Recipe
RECIPE_SHAPED: Recipe
RECIPE_UNSPECIFIED: Recipe

class DepthRange(_message.Message):
    __slots__ = ["least", "most"]
    LEAST_FIELD_NUMBER: _ClassVar[int]
    MOST_FIELD_NUMBER: _ClassVar[int]
    least: int
    most: int
    def __init__(self, least: _Optional[int] = ..., most: _Optional[int] = ...) -> None: ...

class DepthScore(_message.Message):
    __slots__ = ["depth", "held_out_accuracy", "second_depth"]
    DEPTH_FIELD_NUMBER: _ClassVar[int]
    HELD_OUT_ACCURACY_FIELD_NUMBER: _ClassVar[int]
    SECOND_DEPTH_FIELD_NUMBER: _ClassVar[int]
    depth: int
    held_out_accuracy: float
    second_depth: int
    def __init__(self, depth: _Optional[int] = ..., second_depth: _Optional[int] = ..., held_out_accuracy: _Optional[float] = ...) -> None: ...

class GetTaskDatasetRequest(_message.Message):
    __slots__ = ["per_class", "radius", "scale", "seed", "task", "test_split", "winding"]
    PER_CLASS_FIELD_NUMBER: _ClassVar[int]
    RADIUS_FIELD_NUMBER: _ClassVar[int]
    SCALE_FIELD_NUMBER: _ClassVar[int]
    SEED_FIELD_NUMBER: _ClassVar[int]
    TASK_FIELD_NUMBER: _ClassVar[int]
    TEST_SPLIT_FIELD_NUMBER: _ClassVar[int]
    WINDING_FIELD_NUMBER: _ClassVar[int]
    per_class: int
    radius: float
    scale: float
    seed: int
    task: str
    test_split: bool
    winding: float
    def __init__(self, task: _Optional[str] = ..., winding: _Optional[float] = ..., radius: _Optional[float] = ..., scale: _Optional[float] = ..., per_class: _Optional[int] = ..., seed: _Optional[int] = ..., test_split: bool = ...) -> None: ...

class GetTrainingRequest(_message.Message):
    __slots__ = ["job_id"]
    JOB_ID_FIELD_NUMBER: _ClassVar[int]
    job_id: str
    def __init__(self, job_id: _Optional[str] = ...) -> None: ...

class ShapedOptions(_message.Message):
    __slots__ = ["bandwidth_hz", "duration_ns", "max_amplitude", "max_displacement", "max_rabi"]
    BANDWIDTH_HZ_FIELD_NUMBER: _ClassVar[int]
    DURATION_NS_FIELD_NUMBER: _ClassVar[int]
    MAX_AMPLITUDE_FIELD_NUMBER: _ClassVar[int]
    MAX_DISPLACEMENT_FIELD_NUMBER: _ClassVar[int]
    MAX_RABI_FIELD_NUMBER: _ClassVar[int]
    bandwidth_hz: float
    duration_ns: float
    max_amplitude: float
    max_displacement: float
    max_rabi: float
    def __init__(self, duration_ns: _Optional[float] = ..., max_displacement: _Optional[float] = ..., max_rabi: _Optional[float] = ..., bandwidth_hz: _Optional[float] = ..., max_amplitude: _Optional[float] = ...) -> None: ...

class SubmitTrainingRequest(_message.Message):
    __slots__ = ["dataset", "depth", "engine", "epochs", "evaluations", "false_alarm", "max_accuracy_loss", "options", "photon_penalty", "recipe", "restarts", "robust", "second_depth", "shaped", "uncertainty"]
    class UncertaintyEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: float
        def __init__(self, key: _Optional[str] = ..., value: _Optional[float] = ...) -> None: ...
    DATASET_FIELD_NUMBER: _ClassVar[int]
    DEPTH_FIELD_NUMBER: _ClassVar[int]
    ENGINE_FIELD_NUMBER: _ClassVar[int]
    EPOCHS_FIELD_NUMBER: _ClassVar[int]
    EVALUATIONS_FIELD_NUMBER: _ClassVar[int]
    FALSE_ALARM_FIELD_NUMBER: _ClassVar[int]
    MAX_ACCURACY_LOSS_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    PHOTON_PENALTY_FIELD_NUMBER: _ClassVar[int]
    RECIPE_FIELD_NUMBER: _ClassVar[int]
    RESTARTS_FIELD_NUMBER: _ClassVar[int]
    ROBUST_FIELD_NUMBER: _ClassVar[int]
    SECOND_DEPTH_FIELD_NUMBER: _ClassVar[int]
    SHAPED_FIELD_NUMBER: _ClassVar[int]
    UNCERTAINTY_FIELD_NUMBER: _ClassVar[int]
    dataset: _types_pb2.Dataset
    depth: DepthRange
    engine: Engine
    epochs: int
    evaluations: int
    false_alarm: float
    max_accuracy_loss: float
    options: _jobs_pb2.JobOptions
    photon_penalty: float
    recipe: Recipe
    restarts: int
    robust: bool
    second_depth: DepthRange
    shaped: ShapedOptions
    uncertainty: _containers.ScalarMap[str, float]
    def __init__(self, options: _Optional[_Union[_jobs_pb2.JobOptions, _Mapping]] = ..., dataset: _Optional[_Union[_types_pb2.Dataset, _Mapping]] = ..., depth: _Optional[_Union[DepthRange, _Mapping]] = ..., second_depth: _Optional[_Union[DepthRange, _Mapping]] = ..., recipe: _Optional[_Union[Recipe, str]] = ..., evaluations: _Optional[int] = ..., restarts: _Optional[int] = ..., epochs: _Optional[int] = ..., photon_penalty: _Optional[float] = ..., max_accuracy_loss: _Optional[float] = ..., robust: bool = ..., uncertainty: _Optional[_Mapping[str, float]] = ..., engine: _Optional[_Union[Engine, str]] = ..., shaped: _Optional[_Union[ShapedOptions, _Mapping]] = ..., false_alarm: _Optional[float] = ...) -> None: ...

class Training(_message.Message):
    __slots__ = ["curve", "job", "latest", "result"]
    CURVE_FIELD_NUMBER: _ClassVar[int]
    JOB_FIELD_NUMBER: _ClassVar[int]
    LATEST_FIELD_NUMBER: _ClassVar[int]
    RESULT_FIELD_NUMBER: _ClassVar[int]
    curve: _containers.RepeatedCompositeFieldContainer[TrainingPoint]
    job: _jobs_pb2.Job
    latest: TrainingPoint
    result: TrainingResult
    def __init__(self, job: _Optional[_Union[_jobs_pb2.Job, _Mapping]] = ..., latest: _Optional[_Union[TrainingPoint, _Mapping]] = ..., curve: _Optional[_Iterable[_Union[TrainingPoint, _Mapping]]] = ..., result: _Optional[_Union[TrainingResult, _Mapping]] = ...) -> None: ...

class TrainingPoint(_message.Message):
    __slots__ = ["accuracy", "depth", "evaluations", "second_depth", "seconds", "stage"]
    ACCURACY_FIELD_NUMBER: _ClassVar[int]
    DEPTH_FIELD_NUMBER: _ClassVar[int]
    EVALUATIONS_FIELD_NUMBER: _ClassVar[int]
    SECONDS_FIELD_NUMBER: _ClassVar[int]
    SECOND_DEPTH_FIELD_NUMBER: _ClassVar[int]
    STAGE_FIELD_NUMBER: _ClassVar[int]
    accuracy: float
    depth: int
    evaluations: int
    second_depth: int
    seconds: float
    stage: str
    def __init__(self, evaluations: _Optional[int] = ..., seconds: _Optional[float] = ..., stage: _Optional[str] = ..., depth: _Optional[int] = ..., second_depth: _Optional[int] = ..., accuracy: _Optional[float] = ...) -> None: ...

class TrainingResult(_message.Message):
    __slots__ = ["accuracy", "calibration", "circuit", "depth", "depth_scores", "duration_ns", "evaluations", "false_alarm", "photon_number", "predicted_accuracy", "predicted_p_a", "predicted_p_b", "second_depth", "seconds"]
    ACCURACY_FIELD_NUMBER: _ClassVar[int]
    CALIBRATION_FIELD_NUMBER: _ClassVar[int]
    CIRCUIT_FIELD_NUMBER: _ClassVar[int]
    DEPTH_FIELD_NUMBER: _ClassVar[int]
    DEPTH_SCORES_FIELD_NUMBER: _ClassVar[int]
    DURATION_NS_FIELD_NUMBER: _ClassVar[int]
    EVALUATIONS_FIELD_NUMBER: _ClassVar[int]
    FALSE_ALARM_FIELD_NUMBER: _ClassVar[int]
    PHOTON_NUMBER_FIELD_NUMBER: _ClassVar[int]
    PREDICTED_ACCURACY_FIELD_NUMBER: _ClassVar[int]
    PREDICTED_P_A_FIELD_NUMBER: _ClassVar[int]
    PREDICTED_P_B_FIELD_NUMBER: _ClassVar[int]
    SECONDS_FIELD_NUMBER: _ClassVar[int]
    SECOND_DEPTH_FIELD_NUMBER: _ClassVar[int]
    accuracy: float
    calibration: _types_pb2.CalibrationInForce
    circuit: _types_pb2.Circuit
    depth: int
    depth_scores: _containers.RepeatedCompositeFieldContainer[DepthScore]
    duration_ns: float
    evaluations: int
    false_alarm: float
    photon_number: float
    predicted_accuracy: float
    predicted_p_a: float
    predicted_p_b: float
    second_depth: int
    seconds: float
    def __init__(self, circuit: _Optional[_Union[_types_pb2.Circuit, _Mapping]] = ..., depth: _Optional[int] = ..., second_depth: _Optional[int] = ..., accuracy: _Optional[float] = ..., predicted_accuracy: _Optional[float] = ..., photon_number: _Optional[float] = ..., evaluations: _Optional[int] = ..., seconds: _Optional[float] = ..., depth_scores: _Optional[_Iterable[_Union[DepthScore, _Mapping]]] = ..., calibration: _Optional[_Union[_types_pb2.CalibrationInForce, _Mapping]] = ..., duration_ns: _Optional[float] = ..., false_alarm: _Optional[float] = ..., predicted_p_a: _Optional[float] = ..., predicted_p_b: _Optional[float] = ...) -> None: ...

class WatchTrainingRequest(_message.Message):
    __slots__ = ["job_id"]
    JOB_ID_FIELD_NUMBER: _ClassVar[int]
    job_id: str
    def __init__(self, job_id: _Optional[str] = ...) -> None: ...

class Recipe(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class Engine(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
