from google.protobuf import timestamp_pb2 as _timestamp_pb2
from qcds.v1 import jobs_pb2 as _jobs_pb2
from qcds.v1 import listening_pb2 as _listening_pb2
from qcds.v1 import types_pb2 as _types_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
EXPORT_FORMAT_CSV: ExportFormat
EXPORT_FORMAT_HDF5: ExportFormat
EXPORT_FORMAT_UNSPECIFIED: ExportFormat
PULSE_SHAPE_CONSTANT: PulseShape
PULSE_SHAPE_DRAG: PulseShape
PULSE_SHAPE_FLATTOP: PulseShape
PULSE_SHAPE_GAUSSIAN: PulseShape
PULSE_SHAPE_UNSPECIFIED: PulseShape

class BatchProgress(_message.Message):
    __slots__ = ["accuracy", "accuracy_error", "acquired_at", "calibration_version", "heard", "index", "shots_done"]
    ACCURACY_ERROR_FIELD_NUMBER: _ClassVar[int]
    ACCURACY_FIELD_NUMBER: _ClassVar[int]
    ACQUIRED_AT_FIELD_NUMBER: _ClassVar[int]
    CALIBRATION_VERSION_FIELD_NUMBER: _ClassVar[int]
    HEARD_FIELD_NUMBER: _ClassVar[int]
    INDEX_FIELD_NUMBER: _ClassVar[int]
    SHOTS_DONE_FIELD_NUMBER: _ClassVar[int]
    accuracy: float
    accuracy_error: float
    acquired_at: _timestamp_pb2.Timestamp
    calibration_version: int
    heard: _listening_pb2.HeardBatch
    index: int
    shots_done: int
    def __init__(self, index: _Optional[int] = ..., shots_done: _Optional[int] = ..., accuracy: _Optional[float] = ..., accuracy_error: _Optional[float] = ..., calibration_version: _Optional[int] = ..., acquired_at: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., heard: _Optional[_Union[_listening_pb2.HeardBatch, _Mapping]] = ...) -> None: ...

class Classification(_message.Message):
    __slots__ = ["circuit", "dataset", "target_error"]
    CIRCUIT_FIELD_NUMBER: _ClassVar[int]
    DATASET_FIELD_NUMBER: _ClassVar[int]
    TARGET_ERROR_FIELD_NUMBER: _ClassVar[int]
    circuit: _types_pb2.Circuit
    dataset: _types_pb2.Dataset
    target_error: float
    def __init__(self, circuit: _Optional[_Union[_types_pb2.Circuit, _Mapping]] = ..., dataset: _Optional[_Union[_types_pb2.Dataset, _Mapping]] = ..., target_error: _Optional[float] = ...) -> None: ...

class CompileRequest(_message.Message):
    __slots__ = ["experiment", "seed"]
    EXPERIMENT_FIELD_NUMBER: _ClassVar[int]
    SEED_FIELD_NUMBER: _ClassVar[int]
    experiment: Experiment
    seed: int
    def __init__(self, experiment: _Optional[_Union[Experiment, _Mapping]] = ..., seed: _Optional[int] = ...) -> None: ...

class CompileResponse(_message.Message):
    __slots__ = ["batches", "calibration", "instrument_seconds", "points", "protocol_nanoseconds", "shots_per_point", "stages", "total_shots", "warnings"]
    BATCHES_FIELD_NUMBER: _ClassVar[int]
    CALIBRATION_FIELD_NUMBER: _ClassVar[int]
    INSTRUMENT_SECONDS_FIELD_NUMBER: _ClassVar[int]
    POINTS_FIELD_NUMBER: _ClassVar[int]
    PROTOCOL_NANOSECONDS_FIELD_NUMBER: _ClassVar[int]
    SHOTS_PER_POINT_FIELD_NUMBER: _ClassVar[int]
    STAGES_FIELD_NUMBER: _ClassVar[int]
    TOTAL_SHOTS_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    batches: int
    calibration: _types_pb2.CalibrationInForce
    instrument_seconds: float
    points: int
    protocol_nanoseconds: float
    shots_per_point: int
    stages: _containers.RepeatedCompositeFieldContainer[Stage]
    total_shots: int
    warnings: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, points: _Optional[int] = ..., shots_per_point: _Optional[int] = ..., total_shots: _Optional[int] = ..., batches: _Optional[int] = ..., instrument_seconds: _Optional[float] = ..., protocol_nanoseconds: _Optional[float] = ..., stages: _Optional[_Iterable[_Union[Stage, _Mapping]]] = ..., calibration: _Optional[_Union[_types_pb2.CalibrationInForce, _Mapping]] = ..., warnings: _Optional[_Iterable[str]] = ...) -> None: ...

class ComplexNumber(_message.Message):
    __slots__ = ["imaginary", "real"]
    IMAGINARY_FIELD_NUMBER: _ClassVar[int]
    REAL_FIELD_NUMBER: _ClassVar[int]
    imaginary: float
    real: float
    def __init__(self, real: _Optional[float] = ..., imaginary: _Optional[float] = ...) -> None: ...

class Envelope(_message.Message):
    __slots__ = ["imaginary", "real"]
    IMAGINARY_FIELD_NUMBER: _ClassVar[int]
    REAL_FIELD_NUMBER: _ClassVar[int]
    imaginary: _containers.RepeatedScalarFieldContainer[float]
    real: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, real: _Optional[_Iterable[float]] = ..., imaginary: _Optional[_Iterable[float]] = ...) -> None: ...

class Estimate(_message.Message):
    __slots__ = ["accuracy", "accuracy_error", "interval_high", "interval_low", "p_a", "p_a_error", "p_b", "p_b_error", "shot_noise_error"]
    ACCURACY_ERROR_FIELD_NUMBER: _ClassVar[int]
    ACCURACY_FIELD_NUMBER: _ClassVar[int]
    INTERVAL_HIGH_FIELD_NUMBER: _ClassVar[int]
    INTERVAL_LOW_FIELD_NUMBER: _ClassVar[int]
    P_A_ERROR_FIELD_NUMBER: _ClassVar[int]
    P_A_FIELD_NUMBER: _ClassVar[int]
    P_B_ERROR_FIELD_NUMBER: _ClassVar[int]
    P_B_FIELD_NUMBER: _ClassVar[int]
    SHOT_NOISE_ERROR_FIELD_NUMBER: _ClassVar[int]
    accuracy: float
    accuracy_error: float
    interval_high: float
    interval_low: float
    p_a: float
    p_a_error: float
    p_b: float
    p_b_error: float
    shot_noise_error: float
    def __init__(self, accuracy: _Optional[float] = ..., accuracy_error: _Optional[float] = ..., p_a: _Optional[float] = ..., p_a_error: _Optional[float] = ..., p_b: _Optional[float] = ..., p_b_error: _Optional[float] = ..., interval_low: _Optional[float] = ..., interval_high: _Optional[float] = ..., shot_noise_error: _Optional[float] = ...) -> None: ...

class Experiment(_message.Message):
    __slots__ = ["classification", "listening", "points", "pulse_sweep", "response_map", "sequences", "shots_per_point"]
    CLASSIFICATION_FIELD_NUMBER: _ClassVar[int]
    LISTENING_FIELD_NUMBER: _ClassVar[int]
    POINTS_FIELD_NUMBER: _ClassVar[int]
    PULSE_SWEEP_FIELD_NUMBER: _ClassVar[int]
    RESPONSE_MAP_FIELD_NUMBER: _ClassVar[int]
    SEQUENCES_FIELD_NUMBER: _ClassVar[int]
    SHOTS_PER_POINT_FIELD_NUMBER: _ClassVar[int]
    classification: Classification
    listening: _listening_pb2.Listening
    points: UnlabelledPoints
    pulse_sweep: PulseSweep
    response_map: ResponseMap
    sequences: Sequences
    shots_per_point: int
    def __init__(self, classification: _Optional[_Union[Classification, _Mapping]] = ..., response_map: _Optional[_Union[ResponseMap, _Mapping]] = ..., sequences: _Optional[_Union[Sequences, _Mapping]] = ..., points: _Optional[_Union[UnlabelledPoints, _Mapping]] = ..., pulse_sweep: _Optional[_Union[PulseSweep, _Mapping]] = ..., listening: _Optional[_Union[_listening_pb2.Listening, _Mapping]] = ..., shots_per_point: _Optional[int] = ...) -> None: ...

class ExportRunRequest(_message.Message):
    __slots__ = ["format", "run_id"]
    FORMAT_FIELD_NUMBER: _ClassVar[int]
    RUN_ID_FIELD_NUMBER: _ClassVar[int]
    format: ExportFormat
    run_id: str
    def __init__(self, run_id: _Optional[str] = ..., format: _Optional[_Union[ExportFormat, str]] = ...) -> None: ...

class GetRunRequest(_message.Message):
    __slots__ = ["run_id"]
    RUN_ID_FIELD_NUMBER: _ClassVar[int]
    run_id: str
    def __init__(self, run_id: _Optional[str] = ...) -> None: ...

class ListRunsRequest(_message.Message):
    __slots__ = ["circuit", "page_size", "page_token", "search", "since", "states", "tags", "until"]
    CIRCUIT_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    SEARCH_FIELD_NUMBER: _ClassVar[int]
    SINCE_FIELD_NUMBER: _ClassVar[int]
    STATES_FIELD_NUMBER: _ClassVar[int]
    TAGS_FIELD_NUMBER: _ClassVar[int]
    UNTIL_FIELD_NUMBER: _ClassVar[int]
    circuit: str
    page_size: int
    page_token: str
    search: str
    since: _timestamp_pb2.Timestamp
    states: _containers.RepeatedScalarFieldContainer[_jobs_pb2.JobState]
    tags: _containers.RepeatedScalarFieldContainer[str]
    until: _timestamp_pb2.Timestamp
    def __init__(self, page_size: _Optional[int] = ..., page_token: _Optional[str] = ..., search: _Optional[str] = ..., tags: _Optional[_Iterable[str]] = ..., since: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., until: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., circuit: _Optional[str] = ..., states: _Optional[_Iterable[_Union[_jobs_pb2.JobState, str]]] = ...) -> None: ...

class ListRunsResponse(_message.Message):
    __slots__ = ["matches", "next_page_token", "runs"]
    MATCHES_FIELD_NUMBER: _ClassVar[int]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    RUNS_FIELD_NUMBER: _ClassVar[int]
    matches: int
    next_page_token: str
    runs: _containers.RepeatedCompositeFieldContainer[Run]
    def __init__(self, runs: _Optional[_Iterable[_Union[Run, _Mapping]]] = ..., next_page_token: _Optional[str] = ..., matches: _Optional[int] = ...) -> None: ...

class ParametricPulse(_message.Message):
    __slots__ = ["amplitude", "detuning_hz", "drag", "edge_ns", "length_ns", "phase", "shape"]
    AMPLITUDE_FIELD_NUMBER: _ClassVar[int]
    DETUNING_HZ_FIELD_NUMBER: _ClassVar[int]
    DRAG_FIELD_NUMBER: _ClassVar[int]
    EDGE_NS_FIELD_NUMBER: _ClassVar[int]
    LENGTH_NS_FIELD_NUMBER: _ClassVar[int]
    PHASE_FIELD_NUMBER: _ClassVar[int]
    SHAPE_FIELD_NUMBER: _ClassVar[int]
    amplitude: float
    detuning_hz: float
    drag: float
    edge_ns: float
    length_ns: float
    phase: float
    shape: PulseShape
    def __init__(self, shape: _Optional[_Union[PulseShape, str]] = ..., amplitude: _Optional[float] = ..., length_ns: _Optional[float] = ..., phase: _Optional[float] = ..., detuning_hz: _Optional[float] = ..., drag: _Optional[float] = ..., edge_ns: _Optional[float] = ...) -> None: ...

class PulseSweep(_message.Message):
    __slots__ = ["axes", "steps"]
    AXES_FIELD_NUMBER: _ClassVar[int]
    STEPS_FIELD_NUMBER: _ClassVar[int]
    axes: _containers.RepeatedCompositeFieldContainer[SweepAxis]
    steps: _containers.RepeatedCompositeFieldContainer[SequenceStep]
    def __init__(self, axes: _Optional[_Iterable[_Union[SweepAxis, _Mapping]]] = ..., steps: _Optional[_Iterable[_Union[SequenceStep, _Mapping]]] = ...) -> None: ...

class RescoreRunRequest(_message.Message):
    __slots__ = ["angle_radians", "false_alarm", "run_id", "threshold_volts"]
    ANGLE_RADIANS_FIELD_NUMBER: _ClassVar[int]
    FALSE_ALARM_FIELD_NUMBER: _ClassVar[int]
    RUN_ID_FIELD_NUMBER: _ClassVar[int]
    THRESHOLD_VOLTS_FIELD_NUMBER: _ClassVar[int]
    angle_radians: float
    false_alarm: float
    run_id: str
    threshold_volts: float
    def __init__(self, run_id: _Optional[str] = ..., angle_radians: _Optional[float] = ..., threshold_volts: _Optional[float] = ..., false_alarm: _Optional[float] = ...) -> None: ...

class ResponseMap(_message.Message):
    __slots__ = ["angles", "circuit", "radii", "radius"]
    ANGLES_FIELD_NUMBER: _ClassVar[int]
    CIRCUIT_FIELD_NUMBER: _ClassVar[int]
    RADII_FIELD_NUMBER: _ClassVar[int]
    RADIUS_FIELD_NUMBER: _ClassVar[int]
    angles: int
    circuit: _types_pb2.Circuit
    radii: int
    radius: float
    def __init__(self, circuit: _Optional[_Union[_types_pb2.Circuit, _Mapping]] = ..., radius: _Optional[float] = ..., radii: _Optional[int] = ..., angles: _Optional[int] = ...) -> None: ...

class Run(_message.Message):
    __slots__ = ["acquire_seconds", "batches_stored", "calibration_version", "circuit_name", "dataset_name", "estimate", "experiment", "instrument_seconds", "job", "listening", "note", "points", "shots_per_point", "tags"]
    ACQUIRE_SECONDS_FIELD_NUMBER: _ClassVar[int]
    BATCHES_STORED_FIELD_NUMBER: _ClassVar[int]
    CALIBRATION_VERSION_FIELD_NUMBER: _ClassVar[int]
    CIRCUIT_NAME_FIELD_NUMBER: _ClassVar[int]
    DATASET_NAME_FIELD_NUMBER: _ClassVar[int]
    ESTIMATE_FIELD_NUMBER: _ClassVar[int]
    EXPERIMENT_FIELD_NUMBER: _ClassVar[int]
    INSTRUMENT_SECONDS_FIELD_NUMBER: _ClassVar[int]
    JOB_FIELD_NUMBER: _ClassVar[int]
    LISTENING_FIELD_NUMBER: _ClassVar[int]
    NOTE_FIELD_NUMBER: _ClassVar[int]
    POINTS_FIELD_NUMBER: _ClassVar[int]
    SHOTS_PER_POINT_FIELD_NUMBER: _ClassVar[int]
    TAGS_FIELD_NUMBER: _ClassVar[int]
    acquire_seconds: float
    batches_stored: int
    calibration_version: int
    circuit_name: str
    dataset_name: str
    estimate: Estimate
    experiment: str
    instrument_seconds: float
    job: _jobs_pb2.Job
    listening: _listening_pb2.ListeningResult
    note: str
    points: int
    shots_per_point: int
    tags: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, job: _Optional[_Union[_jobs_pb2.Job, _Mapping]] = ..., circuit_name: _Optional[str] = ..., dataset_name: _Optional[str] = ..., tags: _Optional[_Iterable[str]] = ..., note: _Optional[str] = ..., experiment: _Optional[str] = ..., points: _Optional[int] = ..., shots_per_point: _Optional[int] = ..., batches_stored: _Optional[int] = ..., estimate: _Optional[_Union[Estimate, _Mapping]] = ..., acquire_seconds: _Optional[float] = ..., instrument_seconds: _Optional[float] = ..., calibration_version: _Optional[int] = ..., listening: _Optional[_Union[_listening_pb2.ListeningResult, _Mapping]] = ...) -> None: ...

class RunDetails(_message.Message):
    __slots__ = ["axes", "calibrations", "circuit", "config_json", "dataset", "fraction_ones", "ones", "run", "shots", "software_version", "threshold_volts"]
    AXES_FIELD_NUMBER: _ClassVar[int]
    CALIBRATIONS_FIELD_NUMBER: _ClassVar[int]
    CIRCUIT_FIELD_NUMBER: _ClassVar[int]
    CONFIG_JSON_FIELD_NUMBER: _ClassVar[int]
    DATASET_FIELD_NUMBER: _ClassVar[int]
    FRACTION_ONES_FIELD_NUMBER: _ClassVar[int]
    ONES_FIELD_NUMBER: _ClassVar[int]
    RUN_FIELD_NUMBER: _ClassVar[int]
    SHOTS_FIELD_NUMBER: _ClassVar[int]
    SOFTWARE_VERSION_FIELD_NUMBER: _ClassVar[int]
    THRESHOLD_VOLTS_FIELD_NUMBER: _ClassVar[int]
    axes: _containers.RepeatedCompositeFieldContainer[SweepAxis]
    calibrations: _containers.RepeatedCompositeFieldContainer[_types_pb2.CalibrationInForce]
    circuit: _types_pb2.Circuit
    config_json: str
    dataset: _types_pb2.Dataset
    fraction_ones: _containers.RepeatedScalarFieldContainer[float]
    ones: _containers.RepeatedScalarFieldContainer[int]
    run: Run
    shots: _containers.RepeatedScalarFieldContainer[int]
    software_version: str
    threshold_volts: float
    def __init__(self, run: _Optional[_Union[Run, _Mapping]] = ..., fraction_ones: _Optional[_Iterable[float]] = ..., shots: _Optional[_Iterable[int]] = ..., ones: _Optional[_Iterable[int]] = ..., circuit: _Optional[_Union[_types_pb2.Circuit, _Mapping]] = ..., dataset: _Optional[_Union[_types_pb2.Dataset, _Mapping]] = ..., calibrations: _Optional[_Iterable[_Union[_types_pb2.CalibrationInForce, _Mapping]]] = ..., config_json: _Optional[str] = ..., software_version: _Optional[str] = ..., axes: _Optional[_Iterable[_Union[SweepAxis, _Mapping]]] = ..., threshold_volts: _Optional[float] = ...) -> None: ...

class RunUpdate(_message.Message):
    __slots__ = ["batches", "run"]
    BATCHES_FIELD_NUMBER: _ClassVar[int]
    RUN_FIELD_NUMBER: _ClassVar[int]
    batches: _containers.RepeatedCompositeFieldContainer[BatchProgress]
    run: Run
    def __init__(self, run: _Optional[_Union[Run, _Mapping]] = ..., batches: _Optional[_Iterable[_Union[BatchProgress, _Mapping]]] = ...) -> None: ...

class Sequence(_message.Message):
    __slots__ = ["steps"]
    STEPS_FIELD_NUMBER: _ClassVar[int]
    steps: _containers.RepeatedCompositeFieldContainer[SequenceStep]
    def __init__(self, steps: _Optional[_Iterable[_Union[SequenceStep, _Mapping]]] = ...) -> None: ...

class SequenceStep(_message.Message):
    __slots__ = ["displacement", "ecd", "oscillator_envelope", "oscillator_pulse", "qubit_envelope", "qubit_pulse", "rotation", "start_ns", "swept", "wait_ns"]
    DISPLACEMENT_FIELD_NUMBER: _ClassVar[int]
    ECD_FIELD_NUMBER: _ClassVar[int]
    OSCILLATOR_ENVELOPE_FIELD_NUMBER: _ClassVar[int]
    OSCILLATOR_PULSE_FIELD_NUMBER: _ClassVar[int]
    QUBIT_ENVELOPE_FIELD_NUMBER: _ClassVar[int]
    QUBIT_PULSE_FIELD_NUMBER: _ClassVar[int]
    ROTATION_FIELD_NUMBER: _ClassVar[int]
    START_NS_FIELD_NUMBER: _ClassVar[int]
    SWEPT_FIELD_NUMBER: _ClassVar[int]
    WAIT_NS_FIELD_NUMBER: _ClassVar[int]
    displacement: ComplexNumber
    ecd: ComplexNumber
    oscillator_envelope: Envelope
    oscillator_pulse: ParametricPulse
    qubit_envelope: Envelope
    qubit_pulse: ParametricPulse
    rotation: _types_pb2.Rotation
    start_ns: float
    swept: _containers.RepeatedCompositeFieldContainer[SweptTerm]
    wait_ns: float
    def __init__(self, rotation: _Optional[_Union[_types_pb2.Rotation, _Mapping]] = ..., displacement: _Optional[_Union[ComplexNumber, _Mapping]] = ..., ecd: _Optional[_Union[ComplexNumber, _Mapping]] = ..., wait_ns: _Optional[float] = ..., qubit_envelope: _Optional[_Union[Envelope, _Mapping]] = ..., oscillator_envelope: _Optional[_Union[Envelope, _Mapping]] = ..., qubit_pulse: _Optional[_Union[ParametricPulse, _Mapping]] = ..., oscillator_pulse: _Optional[_Union[ParametricPulse, _Mapping]] = ..., start_ns: _Optional[float] = ..., swept: _Optional[_Iterable[_Union[SweptTerm, _Mapping]]] = ...) -> None: ...

class Sequences(_message.Message):
    __slots__ = ["sequences"]
    SEQUENCES_FIELD_NUMBER: _ClassVar[int]
    sequences: _containers.RepeatedCompositeFieldContainer[Sequence]
    def __init__(self, sequences: _Optional[_Iterable[_Union[Sequence, _Mapping]]] = ...) -> None: ...

class ShotBatch(_message.Message):
    __slots__ = ["acquired_at", "calibration_version", "first_shot", "heard", "i", "index", "outcomes", "points", "q", "shots_per_point"]
    ACQUIRED_AT_FIELD_NUMBER: _ClassVar[int]
    CALIBRATION_VERSION_FIELD_NUMBER: _ClassVar[int]
    FIRST_SHOT_FIELD_NUMBER: _ClassVar[int]
    HEARD_FIELD_NUMBER: _ClassVar[int]
    INDEX_FIELD_NUMBER: _ClassVar[int]
    I_FIELD_NUMBER: _ClassVar[int]
    OUTCOMES_FIELD_NUMBER: _ClassVar[int]
    POINTS_FIELD_NUMBER: _ClassVar[int]
    Q_FIELD_NUMBER: _ClassVar[int]
    SHOTS_PER_POINT_FIELD_NUMBER: _ClassVar[int]
    acquired_at: _timestamp_pb2.Timestamp
    calibration_version: int
    first_shot: int
    heard: _listening_pb2.HeardBatch
    i: _containers.RepeatedScalarFieldContainer[float]
    index: int
    outcomes: bytes
    points: _containers.RepeatedScalarFieldContainer[int]
    q: _containers.RepeatedScalarFieldContainer[float]
    shots_per_point: int
    def __init__(self, index: _Optional[int] = ..., points: _Optional[_Iterable[int]] = ..., first_shot: _Optional[int] = ..., shots_per_point: _Optional[int] = ..., i: _Optional[_Iterable[float]] = ..., q: _Optional[_Iterable[float]] = ..., outcomes: _Optional[bytes] = ..., calibration_version: _Optional[int] = ..., acquired_at: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., heard: _Optional[_Union[_listening_pb2.HeardBatch, _Mapping]] = ...) -> None: ...

class Stage(_message.Message):
    __slots__ = ["end_sample", "name", "start_sample"]
    END_SAMPLE_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    START_SAMPLE_FIELD_NUMBER: _ClassVar[int]
    end_sample: int
    name: str
    start_sample: int
    def __init__(self, name: _Optional[str] = ..., start_sample: _Optional[int] = ..., end_sample: _Optional[int] = ...) -> None: ...

class StreamShotsRequest(_message.Message):
    __slots__ = ["follow", "from_batch", "run_id"]
    FOLLOW_FIELD_NUMBER: _ClassVar[int]
    FROM_BATCH_FIELD_NUMBER: _ClassVar[int]
    RUN_ID_FIELD_NUMBER: _ClassVar[int]
    follow: bool
    from_batch: int
    run_id: str
    def __init__(self, run_id: _Optional[str] = ..., from_batch: _Optional[int] = ..., follow: bool = ...) -> None: ...

class SubmitRunRequest(_message.Message):
    __slots__ = ["experiment", "options"]
    EXPERIMENT_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    experiment: Experiment
    options: _jobs_pb2.JobOptions
    def __init__(self, experiment: _Optional[_Union[Experiment, _Mapping]] = ..., options: _Optional[_Union[_jobs_pb2.JobOptions, _Mapping]] = ...) -> None: ...

class SubmitSweepRequest(_message.Message):
    __slots__ = ["circuits", "dataset", "options", "shots_per_point"]
    CIRCUITS_FIELD_NUMBER: _ClassVar[int]
    DATASET_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    SHOTS_PER_POINT_FIELD_NUMBER: _ClassVar[int]
    circuits: _containers.RepeatedCompositeFieldContainer[_types_pb2.Circuit]
    dataset: _types_pb2.Dataset
    options: _jobs_pb2.JobOptions
    shots_per_point: int
    def __init__(self, circuits: _Optional[_Iterable[_Union[_types_pb2.Circuit, _Mapping]]] = ..., dataset: _Optional[_Union[_types_pb2.Dataset, _Mapping]] = ..., shots_per_point: _Optional[int] = ..., options: _Optional[_Union[_jobs_pb2.JobOptions, _Mapping]] = ...) -> None: ...

class SubmitSweepResponse(_message.Message):
    __slots__ = ["runs"]
    RUNS_FIELD_NUMBER: _ClassVar[int]
    runs: _containers.RepeatedCompositeFieldContainer[Run]
    def __init__(self, runs: _Optional[_Iterable[_Union[Run, _Mapping]]] = ...) -> None: ...

class SweepAxis(_message.Message):
    __slots__ = ["name", "unit", "values"]
    NAME_FIELD_NUMBER: _ClassVar[int]
    UNIT_FIELD_NUMBER: _ClassVar[int]
    VALUES_FIELD_NUMBER: _ClassVar[int]
    name: str
    unit: str
    values: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, name: _Optional[str] = ..., unit: _Optional[str] = ..., values: _Optional[_Iterable[float]] = ...) -> None: ...

class SweptTerm(_message.Message):
    __slots__ = ["axis", "parameter", "scale"]
    AXIS_FIELD_NUMBER: _ClassVar[int]
    PARAMETER_FIELD_NUMBER: _ClassVar[int]
    SCALE_FIELD_NUMBER: _ClassVar[int]
    axis: str
    parameter: str
    scale: float
    def __init__(self, parameter: _Optional[str] = ..., axis: _Optional[str] = ..., scale: _Optional[float] = ...) -> None: ...

class UnlabelledPoints(_message.Message):
    __slots__ = ["circuit", "points"]
    CIRCUIT_FIELD_NUMBER: _ClassVar[int]
    POINTS_FIELD_NUMBER: _ClassVar[int]
    circuit: _types_pb2.Circuit
    points: _types_pb2.Dataset
    def __init__(self, circuit: _Optional[_Union[_types_pb2.Circuit, _Mapping]] = ..., points: _Optional[_Union[_types_pb2.Dataset, _Mapping]] = ...) -> None: ...

class WatchRunRequest(_message.Message):
    __slots__ = ["from_batch", "run_id"]
    FROM_BATCH_FIELD_NUMBER: _ClassVar[int]
    RUN_ID_FIELD_NUMBER: _ClassVar[int]
    from_batch: int
    run_id: str
    def __init__(self, run_id: _Optional[str] = ..., from_batch: _Optional[int] = ...) -> None: ...

class PulseShape(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []

class ExportFormat(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
