"""Slips in scripts, each of which either does what was meant or is refused by name."""

import json
import math
import subprocess
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pytest
from support import CAT, NEAR_AND_FAR, SPIRAL_CIRCUIT

import qcds
from qcds import steps
from qcds.testing import SimulatedService, find_command

Call = Callable[[qcds.Lab, Callable[[object], object]], object]


class Sent(Exception):
    """Holds the request that a call was about to send."""


def job(submission: object, lab: qcds.Lab, **options: object) -> object:
    return lab.submit(submission, idempotency_key="same", **options)


# Between them, these give every numeric and boolean argument that reaches the service.
CALLS: dict[str, Call] = {
    "run": lambda lab, n: job(qcds.Classification(CAT, NEAR_AND_FAR, shots=n(100), target_error=n(0.5)), lab, seed=n(3)),
    "map": lambda lab, n: job(qcds.ResponseMap(CAT, radius=n(1.5), radii=n(2), angles=n(3), shots=n(4)), lab),
    "sweep": lambda lab, n: job(qcds.Sweep([CAT], NEAR_AND_FAR, shots=n(4)), lab),
    "steps": lambda lab, n: job(
        qcds.Sequences(
            [[steps.rotation(n(1), n(0.5), start_ns=n(5)), steps.wait(n(10)), steps.ecd(n(0.25j)), steps.displacement(n(1))]],
            shots=n(2),
        ),
        lab,
    ),
    "training": lambda lab, n: job(
        qcds.Training(
            NEAR_AND_FAR,
            (n(1), n(2)),
            second_depth=n(3),
            evaluations=n(4),
            restarts=n(5),
            epochs=n(6),
            photon_penalty=n(0.5),
            max_accuracy_loss=n(0.25),
            robust=n(True),
            uncertainty={"cross_kerr_hz": n(100)},
        ),
        lab,
    ),
    "comparison": lambda lab, n: job(
        qcds.Comparison(qcds.Task("spiral", winding=n(1), radius=n(2.5), scale=n(1)), depth=n(2), shots=n(3), effort=n(0.5)), lab
    ),
    "calibration": lambda lab, n: job(qcds.Calibration(force=n(True)), lab),
    "dataset": lambda lab, n: lab.draw_dataset(qcds.Task("line", radius=n(2)), per_class=n(2), seed=n(1), test_split=n(True)),
    "read": lambda lab, n: lab.read_dataset(SPIRAL_CIRCUIT, points_only=n(True)),
    "jobs": lambda lab, n: next(lab.jobs(active_only=n(True))),
    "diff": lambda lab, n: lab.calibrations.diff(n(1), n(2)),
    "pin": lambda lab, n: lab.calibrations.pin(n(1)),
    "roll back": lambda lab, n: lab.calibrations.roll_back(n(1)),
    "compile": lambda lab, n: lab.compile_files(qcds.ResponseMap(CAT), "unused", seed=n(1)),
    "figures": lambda lab, n: lab.figures.draw(
        CAT, "unused", pulses=qcds.PulseView(point=n(1), from_ns=n(0), to_ns=n(50.5), envelopes=n(True))
    ),
    "rescore": lambda lab, n: qcds.RunHandle(lab._connection, "id").rescore(angle_radians=n(1), threshold_volts=n(0.5)),
    "batches": lambda lab, n: next(qcds.RunHandle(lab._connection, "id").batches(n(1))),
    "updates": lambda lab, n: next(qcds.RunHandle(lab._connection, "id").updates(n(1))),
}
NARROW = {int: np.uint8, float: np.float32, complex: np.complex64, bool: np.bool_}


@pytest.mark.parametrize("name", CALLS)
def test_numpys_scalars_make_the_same_request_as_pythons(qcds_service: SimulatedService, name: str) -> None:
    def intercept(method: str, request: object, *rest: object, **options: object) -> None:
        raise Sent(method, request)

    with qcds.Lab(qcds_service.url, reconnect_seconds=np.float32(5)) as lab:
        lab._connection.call = lab._connection.stream_once = intercept
        requests = []
        for number in (lambda x: x, lambda x: np.array(x)[()], lambda x: NARROW[type(x)](x), np.array):
            with pytest.raises(Sent) as sent:
                CALLS[name](lab, number)
            requests.append(sent.value.args)
    assert requests == [requests[0]] * 4


def test_numpys_scalars_work_as_settings(tmp_path: Path) -> None:
    settings = {"device.t1_us": np.int64(33), "device.cross_kerr_hz": np.float32(12_000.5), "simulator.real_time": np.False_}
    with SimulatedService(tmp_path, settings) as service, qcds.Lab(service.url) as lab:
        values = lab.status().calibration.values
    assert (values["t1_us"], values["cross_kerr_hz"]) == (33, 12_000.5)


def test_rescoring_with_none_keeps_the_runs_own_value(tmp_path: Path) -> None:
    settings = {"device.readout_angle_radians": 0.8, "device.readout_threshold_volts": 0.002}
    with SimulatedService(tmp_path, settings) as service, qcds.Lab(service.url) as lab:
        run = lab.submit(qcds.Classification(CAT, NEAR_AND_FAR, shots=500), seed=1)
        result = run.result(timeout_seconds=np.float32(100))
        for given in ({"threshold_volts": 0.002, "angle_radians": None}, {"threshold_volts": None, "angle_radians": 0.8}, {}):
            np.testing.assert_array_equal(run.rescore(**given).ones, result.ones)
        for zero in ({"angle_radians": 0}, {"threshold_volts": 0}):
            assert run.rescore(**zero).ones.tolist() != result.ones.tolist()


NONES: list[tuple[str, Callable[[qcds.Lab], object]]] = [
    ("theta", lambda lab: steps.rotation(None)),
    ("phi", lambda lab: steps.rotation(1, None)),
    ("alpha", lambda lab: steps.displacement(None)),
    ("beta", lambda lab: steps.ecd(None)),
    ("ns", lambda lab: steps.wait(None)),
    ("sequences", lambda lab: lab.compile(qcds.Sequences([None]))),
    ("seed", lambda lab: lab.draw_dataset(qcds.Task("line"), seed=None)),
    ("seed", lambda lab: lab.compile_files(qcds.ResponseMap(CAT), "unused", seed=None)),
    ("depth", lambda lab: lab.submit(qcds.Training(NEAR_AND_FAR, (2, None)))),
    ("second_depth", lambda lab: lab.submit(qcds.Training(NEAR_AND_FAR, 2, second_depth=(None, 2)))),
    ("uncertainty", lambda lab: lab.submit(qcds.Training(NEAR_AND_FAR, 2, uncertainty={"cross_kerr_hz": None}))),
    ("from_batch", lambda lab: next(qcds.RunHandle(lab._connection, "id").batches(None))),
    ("reconnect_seconds", lambda lab: qcds.Lab(reconnect_seconds=None)),
    ("device.t1_us", lambda lab: SimulatedService("unused", {"device.t1_us": None}).start()),
]


@pytest.mark.parametrize("field, mistake", NONES, ids=[field for field, _ in NONES])
def test_none_is_refused_where_it_would_become_0(lab: qcds.Lab, field: str, mistake: Callable[[qcds.Lab], object]) -> None:
    with pytest.raises(qcds.BadInputError, match=f"^{field}.*None"):
        mistake(lab)


@pytest.mark.parametrize("value", [np.ma.masked, np.timedelta64(50, "us"), np.array([1.0, 2.0])])
def test_what_only_looks_like_a_number_is_refused(value: object) -> None:
    with pytest.raises(qcds.BadInputError, match="ns: .* is not a real number"):
        steps.wait(value)


def test_a_circuit_is_rebuilt_whole_from_its_parts() -> None:
    layer = dict(zip(qcds.Layer._fields, [0.1, 0.2, 0.3, 0.4]))
    file = {**json.loads(CAT.text), "second_half": [layer, layer], "training": {"calibration": {"t1_us": 30}}}
    circuit = qcds.Circuit(json.dumps(file))
    rebuilt = qcds.Circuit.from_layers(
        circuit.layers, circuit.final_rotation, second_half=circuit.second_half, training=circuit.training
    )
    assert json.loads(rebuilt.text) == file
    assert (CAT.second_half, CAT.training) == (None, None)
    with pytest.warns(qcds.QcdsWarning, match="second_half"):
        qcds.Circuit.from_layers(circuit.layers, circuit.final_rotation)


def test_generators_give_the_same_experiment_every_time(lab: qcds.Lab) -> None:
    def waits(ns: float) -> object:
        return (steps.wait(ns) for _ in range(3))

    shared, flip = waits(100), steps.rotation(math.pi)
    for sequences, lengths in [
        ([waits(100)], [3]),
        ([shared, [flip], shared], [3, 1, 3]),
        (((flip for _ in range(count)) for count in (2, 0)), [2, 0]),
        (map(iter, [[flip]]), [1]),
    ]:
        experiment = qcds.Sequences(sequences)
        for _ in range(2):
            assert [len(each.steps) for each in experiment._message(lab._connection).sequences.sequences] == lengths
    with pytest.raises(qcds.BadInputError, match=r"sequences\[0\].*used up"):
        qcds.Sequences([shared])
    sweep = qcds.Sweep((circuit for circuit in [CAT, CAT]), NEAR_AND_FAR, shots=1)
    assert [len(lab.run(sweep)) for _ in range(2)] == [2, 2]
    assert qcds.Comparison(NEAR_AND_FAR, protocols=iter(["cat"])).protocols == ("cat",)


@pytest.mark.parametrize("spelling", ["out/program.json", "out/../out/program.json", "link.json"])
def test_an_output_never_overwrites_an_input(lab: qcds.Lab, tmp_path: Path, spelling: str) -> None:
    CAT.write(tmp_path / "out/program.json")
    (tmp_path / "link.json").symlink_to("out/program.json")
    with pytest.raises(qcds.BadInputError, match="overwrite the input"):
        lab.compile_files(qcds.Classification(tmp_path / spelling, NEAR_AND_FAR), tmp_path / "out")
    assert [path.read_text() for path in (tmp_path / "out").iterdir()] == [CAT.text]


def test_an_export_never_overwrites_a_store(lab: qcds.Lab, tmp_path: Path) -> None:
    run = lab.submit(qcds.Classification(CAT, NEAR_AND_FAR, shots=1))
    run.wait()
    (tmp_path / "qcds.db").write_text("a store")
    (tmp_path / "run.h5").symlink_to("qcds.db")
    with pytest.raises(qcds.BadInputError, match="a file of a store"):
        run.export(tmp_path / "run.h5")
    assert (tmp_path / "qcds.db").read_text() == "a store"


def test_a_program_takes_the_place_of_the_earlier_one(lab: qcds.Lab, tmp_path: Path) -> None:
    lab.compile_files(qcds.ResponseMap(CAT, radii=4, shots=32), tmp_path)
    assert (tmp_path / "upload/batch1").exists()
    (tmp_path / "samples/mine.npy").write_text("mine")
    written = lab.compile_files(qcds.Sequences([[steps.rotation(1)]]), tmp_path)
    assert {path for path in tmp_path.rglob("*") if path.is_file()} == {*written, tmp_path / "samples/mine.npy"}
    assert not (tmp_path / "upload/batch1").exists()


def test_figures_take_the_place_of_another_subjects(lab: qcds.Lab, tmp_path: Path) -> None:
    def draw(circuit: qcds.Circuit, name: str, format: str) -> set[str]:
        lab.figures.draw(circuit, tmp_path, names=[name], format=format)
        return {path.name for path in tmp_path.glob("[!.]*")}

    draw(CAT, "probe", "svg")
    assert draw(CAT, "pulses", "svg") == {"probe.svg", "pulses.svg"}
    (tmp_path / "pulses.svg").write_text("edited for a talk")
    assert draw(qcds.Circuit.from_layers([[1, 0, 0.1, 0]], (0, 0)), "probe", "png") == {"probe.png", "pulses.svg"}


def test_the_web_pages_address_is_named_as_the_wrong_one(tmp_path: Path) -> None:
    command = [find_command(), "serve", "--json", "--listen", "127.0.0.1:0", "--data", tmp_path]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as service:
        try:
            with pytest.raises(qcds.UnreachableError, match="web page.*gRPC"):
                qcds.Lab(json.loads(service.stdout.readline())["web_url"])
        finally:
            service.kill()


@pytest.mark.parametrize("step", [steps.wait(50e-6), steps.wait(1e-9), steps.wait(4e-3), steps.rotation(1, start_ns=2e-6)])
def test_a_time_in_seconds_is_refused(lab: qcds.Lab, step: steps.Step) -> None:
    with pytest.raises(qcds.BadInputError, match=r"steps\[0\].(wait|start)_ns.*in nanoseconds"):
        lab.submit(qcds.Sequences([[step]]))


def test_what_arithmetic_leaves_of_no_wait_is_no_wait(lab: qcds.Lab) -> None:
    assert lab.compile(qcds.Sequences([[steps.wait(0), steps.wait(0.1 + 0.2 - 0.3)]])).protocol_nanoseconds == 0
