import numpy as np
import pytest

import qcds

# A cat state tells these apart perfectly: sin²(0.24 alpha_p) is 0 at one and 1 at the other.
TWO_SPOTS = qcds.Dataset([0, 1j * np.pi / 0.48] * 8, [0, 1] * 8)


def test_a_task_gives_independent_draws_within_its_radius(lab: qcds.Lab) -> None:
    task = qcds.Task("rings", radius=4, scale=0.5)
    first, again, test = (lab.draw_dataset(task, per_class=50, seed=3, test_split=split) for split in (False, False, True))
    assert np.bincount(first.labels).tolist() == [50, 50] and 1.5 < np.abs(first.alphas).max() <= 2
    np.testing.assert_array_equal(first.alphas, again.alphas)
    assert not np.intersect1d(first.alphas, test.alphas).size


def test_shaped_pulses_take_a_duration_and_no_depth(lab: qcds.Lab) -> None:
    trained = lab.run(qcds.Training(TWO_SPOTS, recipe="shaped", duration_ns=800, evaluations=600), seed=1)
    assert (trained.duration_ns, trained.depth) == (800, 0) and trained.accuracy > 0.98
    with pytest.raises(qcds.BadInputError, match="depth"):
        lab.submit(qcds.Training(TWO_SPOTS))


@pytest.mark.parametrize(
    "options", [{"evaluations": 500}, {"recipe": "paper", "restarts": 4, "epochs": 300}], ids=["default", "paper"]
)
def test_training_finds_the_cat_state(lab: qcds.Lab, options: dict) -> None:
    training = lab.submit(qcds.Training(TWO_SPOTS, depth=1, **options), seed=1)
    last = list(training.updates())[-1]
    trained = lab.find(training.job_id).result()
    assert last.curve and last.result.circuit == trained.circuit
    assert trained.accuracy > 0.99 and trained.circuit.depth == 1
    assert lab.predict(trained.circuit, TWO_SPOTS, "pulse").accuracy == pytest.approx(trained.accuracy, abs=1e-3)


def test_ranges_of_depths_and_uncertainties_reach_the_service(lab: qcds.Lab) -> None:
    trained = lab.run(qcds.Training(TWO_SPOTS, (1, 2), evaluations=300, uncertainty={"cross_kerr_hz": 100}), seed=1)
    assert {score.depth for score in trained.depth_scores} == {1, 2}
    with pytest.raises(qcds.BadInputError, match="t9_us"):
        lab.submit(qcds.Training(TWO_SPOTS, 1, uncertainty={"t9_us": 1}))


def test_a_training_that_has_not_started_has_no_circuit(lab: qcds.Lab) -> None:
    _, waiting = (lab.submit(qcds.Training(TWO_SPOTS, 2, evaluations=10_000_000)) for _ in range(2))
    with pytest.raises(qcds.NotFoundError, match="is queued and has no circuit"):
        waiting.stored()
