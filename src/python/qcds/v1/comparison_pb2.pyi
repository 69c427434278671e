from qcds.v1 import jobs_pb2 as _jobs_pb2
from qcds.v1 import types_pb2 as _types_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Comparison(_message.Message):
    __slots__ = ["advantage", "advantage_over_idealised", "calibration", "classifier", "job", "problem", "results", "scoring_points", "shaped_advantage", "shaped_advantage_over_idealised", "training_points"]
    class Standing(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
        __slots__ = []
    class Advantage(_message.Message):
        __slots__ = ["error", "over", "value"]
        ERROR_FIELD_NUMBER: _ClassVar[int]
        OVER_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        error: float
        over: str
        value: float
        def __init__(self, over: _Optional[str] = ..., value: _Optional[float] = ..., error: _Optional[float] = ...) -> None: ...
    class Result(_message.Message):
        __slots__ = ["accuracy", "accuracy_error", "advantage", "duration_us", "entangling_gates", "lossless_accuracy", "parameters", "probe_photons", "protocol", "run_id", "settings", "simulated", "standing"]
        class SettingsEntry(_message.Message):
            __slots__ = ["key", "value"]
            KEY_FIELD_NUMBER: _ClassVar[int]
            VALUE_FIELD_NUMBER: _ClassVar[int]
            key: str
            value: float
            def __init__(self, key: _Optional[str] = ..., value: _Optional[float] = ...) -> None: ...
        ACCURACY_ERROR_FIELD_NUMBER: _ClassVar[int]
        ACCURACY_FIELD_NUMBER: _ClassVar[int]
        ADVANTAGE_FIELD_NUMBER: _ClassVar[int]
        DURATION_US_FIELD_NUMBER: _ClassVar[int]
        ENTANGLING_GATES_FIELD_NUMBER: _ClassVar[int]
        LOSSLESS_ACCURACY_FIELD_NUMBER: _ClassVar[int]
        PARAMETERS_FIELD_NUMBER: _ClassVar[int]
        PROBE_PHOTONS_FIELD_NUMBER: _ClassVar[int]
        PROTOCOL_FIELD_NUMBER: _ClassVar[int]
        RUN_ID_FIELD_NUMBER: _ClassVar[int]
        SETTINGS_FIELD_NUMBER: _ClassVar[int]
        SIMULATED_FIELD_NUMBER: _ClassVar[int]
        STANDING_FIELD_NUMBER: _ClassVar[int]
        accuracy: float
        accuracy_error: float
        advantage: Comparison.Advantage
        duration_us: float
        entangling_gates: int
        lossless_accuracy: float
        parameters: int
        probe_photons: float
        protocol: str
        run_id: str
        settings: _containers.ScalarMap[str, float]
        simulated: bool
        standing: Comparison.Standing
        def __init__(self, protocol: _Optional[str] = ..., standing: _Optional[_Union[Comparison.Standing, str]] = ..., accuracy: _Optional[float] = ..., accuracy_error: _Optional[float] = ..., simulated: bool = ..., run_id: _Optional[str] = ..., lossless_accuracy: _Optional[float] = ..., probe_photons: _Optional[float] = ..., duration_us: _Optional[float] = ..., entangling_gates: _Optional[int] = ..., parameters: _Optional[int] = ..., settings: _Optional[_Mapping[str, float]] = ..., advantage: _Optional[_Union[Comparison.Advantage, _Mapping]] = ...) -> None: ...
    ADVANTAGE_FIELD_NUMBER: _ClassVar[int]
    ADVANTAGE_OVER_IDEALISED_FIELD_NUMBER: _ClassVar[int]
    CALIBRATION_FIELD_NUMBER: _ClassVar[int]
    CLASSIFIER_FIELD_NUMBER: _ClassVar[int]
    JOB_FIELD_NUMBER: _ClassVar[int]
    PROBLEM_FIELD_NUMBER: _ClassVar[int]
    RESULTS_FIELD_NUMBER: _ClassVar[int]
    SCORING_POINTS_FIELD_NUMBER: _ClassVar[int]
    SHAPED_ADVANTAGE_FIELD_NUMBER: _ClassVar[int]
    SHAPED_ADVANTAGE_OVER_IDEALISED_FIELD_NUMBER: _ClassVar[int]
    STANDING_BOUND: Comparison.Standing
    STANDING_DEMONSTRATED: Comparison.Standing
    STANDING_IDEALISED: Comparison.Standing
    STANDING_PROPOSED: Comparison.Standing
    STANDING_QCDS: Comparison.Standing
    STANDING_UNSPECIFIED: Comparison.Standing
    TRAINING_POINTS_FIELD_NUMBER: _ClassVar[int]
    advantage: Comparison.Advantage
    advantage_over_idealised: Comparison.Advantage
    calibration: _types_pb2.CalibrationInForce
    classifier: str
    job: _jobs_pb2.Job
    problem: str
    results: _containers.RepeatedCompositeFieldContainer[Comparison.Result]
    scoring_points: int
    shaped_advantage: Comparison.Advantage
    shaped_advantage_over_idealised: Comparison.Advantage
    training_points: int
    def __init__(self, job: _Optional[_Union[_jobs_pb2.Job, _Mapping]] = ..., problem: _Optional[str] = ..., training_points: _Optional[int] = ..., scoring_points: _Optional[int] = ..., results: _Optional[_Iterable[_Union[Comparison.Result, _Mapping]]] = ..., advantage: _Optional[_Union[Comparison.Advantage, _Mapping]] = ..., advantage_over_idealised: _Optional[_Union[Comparison.Advantage, _Mapping]] = ..., calibration: _Optional[_Union[_types_pb2.CalibrationInForce, _Mapping]] = ..., classifier: _Optional[str] = ..., shaped_advantage: _Optional[_Union[Comparison.Advantage, _Mapping]] = ..., shaped_advantage_over_idealised: _Optional[_Union[Comparison.Advantage, _Mapping]] = ...) -> None: ...

class GetComparisonRequest(_message.Message):
    __slots__ = ["job_id"]
    JOB_ID_FIELD_NUMBER: _ClassVar[int]
    job_id: str
    def __init__(self, job_id: _Optional[str] = ...) -> None: ...

class SubmitComparisonRequest(_message.Message):
    __slots__ = ["classifier", "dataset", "depth", "effort", "options", "photon_penalty", "protocols", "run_id", "shots_per_point", "task", "test"]
    class Classifier(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
        __slots__ = []
    class Task(_message.Message):
        __slots__ = ["name", "radius", "scale", "winding"]
        NAME_FIELD_NUMBER: _ClassVar[int]
        RADIUS_FIELD_NUMBER: _ClassVar[int]
        SCALE_FIELD_NUMBER: _ClassVar[int]
        WINDING_FIELD_NUMBER: _ClassVar[int]
        name: str
        radius: float
        scale: float
        winding: float
        def __init__(self, name: _Optional[str] = ..., winding: _Optional[float] = ..., radius: _Optional[float] = ..., scale: _Optional[float] = ...) -> None: ...
    CLASSIFIER_BAYES: SubmitComparisonRequest.Classifier
    CLASSIFIER_FIELD_NUMBER: _ClassVar[int]
    CLASSIFIER_MLP: SubmitComparisonRequest.Classifier
    CLASSIFIER_UNSPECIFIED: SubmitComparisonRequest.Classifier
    DATASET_FIELD_NUMBER: _ClassVar[int]
    DEPTH_FIELD_NUMBER: _ClassVar[int]
    EFFORT_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    PHOTON_PENALTY_FIELD_NUMBER: _ClassVar[int]
    PROTOCOLS_FIELD_NUMBER: _ClassVar[int]
    RUN_ID_FIELD_NUMBER: _ClassVar[int]
    SHOTS_PER_POINT_FIELD_NUMBER: _ClassVar[int]
    TASK_FIELD_NUMBER: _ClassVar[int]
    TEST_FIELD_NUMBER: _ClassVar[int]
    classifier: SubmitComparisonRequest.Classifier
    dataset: _types_pb2.Dataset
    depth: int
    effort: float
    options: _jobs_pb2.JobOptions
    photon_penalty: float
    protocols: _containers.RepeatedScalarFieldContainer[str]
    run_id: str
    shots_per_point: int
    task: SubmitComparisonRequest.Task
    test: _types_pb2.Dataset
    def __init__(self, task: _Optional[_Union[SubmitComparisonRequest.Task, _Mapping]] = ..., dataset: _Optional[_Union[_types_pb2.Dataset, _Mapping]] = ..., test: _Optional[_Union[_types_pb2.Dataset, _Mapping]] = ..., run_id: _Optional[str] = ..., protocols: _Optional[_Iterable[str]] = ..., depth: _Optional[int] = ..., shots_per_point: _Optional[int] = ..., classifier: _Optional[_Union[SubmitComparisonRequest.Classifier, str]] = ..., effort: _Optional[float] = ..., photon_penalty: _Optional[float] = ..., options: _Optional[_Union[_jobs_pb2.JobOptions, _Mapping]] = ...) -> None: ...
