import json
import math
from pathlib import Path

import numpy as np
import pytest
from support import CAT, NEAR_AND_FAR, QUTIP, SPIRAL_CIRCUIT, assert_binomial, await_batch, endless, flips, read_as_one

import qcds
from qcds import steps


def reference(name: str) -> tuple[qcds.Circuit, np.ndarray, dict[str, np.ndarray]]:
    entry = QUTIP[name]
    columns = {key: np.array([point[key] for point in entry["points"]]) for key in entry["points"][0]}
    return qcds.Circuit(json.dumps(entry["circuit"])), columns["alpha_x"] + 1j * columns["alpha_p"], columns


@pytest.mark.parametrize("model", ["ideal", "pulse", "noisy"])
def test_predictions_agree_with_qutip(lab: qcds.Lab, model: str) -> None:
    circuit, alphas, expected = reference("random, depth 3")
    prediction = lab.predict(circuit, alphas, model)
    np.testing.assert_allclose(prediction.excited_probability, expected[model], atol=1e-3)
    np.testing.assert_allclose(prediction.probability_of_one, read_as_one(expected[model]), atol=1e-3)
    assert prediction.accuracy is None


def test_labels_add_the_accuracy_to_a_prediction(lab: qcds.Lab) -> None:
    prediction = lab.predict(CAT, NEAR_AND_FAR, "ideal")
    assert prediction.accuracy == pytest.approx(0.5 + math.sin(0.24 * 6) ** 2 / 2, abs=1e-5)


def test_a_run_keeps_the_order_of_the_points_and_agrees_with_qutip(lab: qcds.Lab) -> None:
    circuit, alphas, expected = reference("cat, depth 1")
    dataset = qcds.Dataset(alphas, expected["noisy"] > 0.5)
    result = lab.run(qcds.Classification(circuit, dataset, shots=1e3), name="χ, as typed", priority="high", seed=2**64 - 1)

    assert_binomial(result.fraction_ones, read_as_one(expected["noisy"]), 1000)
    p_a, p_b = (result.fraction_ones[dataset.labels == label].mean() for label in (0, 1))
    assert result.accuracy == pytest.approx(0.5 + (p_b - p_a) / 2)
    np.testing.assert_array_equal(result.dataset.alphas, alphas)
    assert result.circuit.layers == circuit.layers
    job = result.run.job
    assert (job.name, job.priority, job.seed, job.state, job.simulated) == ("χ, as typed", "high", 2**64 - 1, "completed", True)
    assert job.submitted_at <= job.started_at <= job.finished_at and job.expected_start is None


def test_a_run_stops_at_its_target_error(lab: qcds.Lab) -> None:
    dataset = qcds.Dataset([0, 6j] * 32, [0, 1] * 32)
    result = lab.run(qcds.Classification(CAT, dataset, shots=1000, target_error=0.02), seed=1)
    assert result.accuracy_error <= 0.02 and 0 < result.shots.max() < 1000


def test_a_response_map_is_a_polar_grid(lab: qcds.Lab) -> None:
    result = lab.run(qcds.ResponseMap(CAT, radius=6, radii=2, angles=4, shots=8), seed=1)
    np.testing.assert_allclose(result.dataset.alphas.reshape(2, 4), np.outer([3, 6], [1, 1j, -1, -1j]), atol=1e-12)
    assert result.shots.tolist() == [8] * 8 and result.dataset.labels is None and math.isnan(result.accuracy)


def test_raw_sequences_draw_a_rabi_curve(lab: qcds.Lab) -> None:
    angles = np.linspace(0, np.pi, 5)
    result = lab.run(qcds.Sequences([[steps.rotation(theta)] for theta in angles], shots=800), seed=1)
    assert_binomial(result.fraction_ones, read_as_one(np.sin(angles / 2) ** 2), 800)
    assert result.circuit is None and result.dataset is None


def test_steps_follow_each_other_unless_they_are_placed(lab: qcds.Lab) -> None:
    def length_ns(*sequence: steps.Step) -> float:
        return lab.compile(qcds.Sequences([sequence])).protocol_nanoseconds

    alone = length_ns(steps.rotation(1))
    assert length_ns(steps.rotation(1), steps.displacement(1j), steps.wait(50)) == alone + 150
    assert length_ns(steps.rotation(1), steps.displacement(1j, start_ns=0)) == alone
    assert length_ns(steps.rotation(1), steps.qubit_envelope([0.1j] * 24), steps.oscillator_envelope([0.1] * 48)) == alone + 30
    assert length_ns(steps.ecd(0.24)) > alone


def test_a_sweep_gives_one_result_for_each_circuit(lab: qcds.Lab) -> None:
    opposite = qcds.Circuit.from_layers(CAT.layers, (np.pi, 0))
    right, wrong = lab.run(qcds.Sweep([CAT, opposite], NEAR_AND_FAR, shots=100), seed=1)
    assert right.accuracy > 0.85 and wrong.accuracy < 0.15


def test_a_cancelled_sweep_starts_none_of_its_waiting_runs(lab: qcds.Lab) -> None:
    sweep = lab.submit(qcds.Sweep([CAT] * 3, NEAR_AND_FAR, shots=1_000_000))
    await_batch(sweep.runs[0])
    assert [(job.state, job.started_at is None) for job in sweep.cancel()] == [("cancelled", False)] + [("cancelled", True)] * 2


def test_shots_are_arrays_by_point_and_shot(lab: qcds.Lab) -> None:
    run = lab.submit(flips(batches=2), seed=1)
    followed = list(run.batches(follow=True))
    result, shots = run.result(), run.shots()

    assert shots.i.shape == (2, 4096) and [batch.index for batch in followed] == [0, 1]
    np.testing.assert_array_equal(shots.outcome.sum(axis=1), result.ones)
    np.testing.assert_array_equal(shots.outcome, shots.i > 0)
    np.testing.assert_array_equal(shots.q[followed[1].points, 2048:], followed[1].q)
    assert [batch.index for batch in run.batches(from_batch=1)] == [1]


def test_rescoring_applies_the_discriminator_given(lab: qcds.Lab) -> None:
    run = lab.submit(qcds.Classification(CAT, NEAR_AND_FAR), seed=1)
    before, shots = run.result(), run.shots()
    rescored = run.rescore(angle_radians=1, threshold_volts=0.002)
    np.testing.assert_array_equal(rescored.ones, (shots.i * np.cos(1) + shots.q * np.sin(1) > 0.002).sum(axis=1))
    assert rescored.accuracy != before.accuracy == run.stored().accuracy


def test_compiling_plays_nothing(lab: qcds.Lab, tmp_path: Path) -> None:
    jobs = len(list(lab.jobs()))
    experiment = qcds.Classification(SPIRAL_CIRCUIT, NEAR_AND_FAR, shots=10)
    compilation, files = lab.compile(experiment), lab.compile_files(experiment, tmp_path / "program")
    assert compilation.total_shots == 60 and compilation.stages
    assert files and sorted(files) == sorted(path for path in (tmp_path / "program").rglob("*") if path.is_file())
    assert len(list(lab.jobs())) == jobs


def test_a_run_without_shots_has_empty_arrays(lab: qcds.Lab) -> None:
    lab.submit(endless())
    waiting = lab.submit(flips(batches=1))
    assert waiting.shots().i.shape == (2, 0) and np.isnan(waiting.stored().fraction_ones).all()
