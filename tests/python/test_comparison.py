import math

import pytest
from support import CAT, NEAR_AND_FAR

import qcds


def test_ideal_heterodyne_tells_two_coherent_states_apart_as_theory_says(lab: qcds.Lab) -> None:
    training, test = (qcds.Dataset([-0.5, 0.5] * count, [0, 1] * count) for count in (2000, 64))
    comparison = lab.submit(qcds.Comparison(training, test=test, protocols="heterodyne"), seed=1)
    result = lab.find(comparison.job_id).result()
    # Each quadrature has a variance of 1/2.
    assert result.accuracy == {"heterodyne": pytest.approx((1 + math.erf(0.5)) / 2, abs=0.01)}
    assert (result.scoring_points, result.advantage) == (128, None)


def test_a_stored_run_stands_for_qcds_against_a_task(lab: qcds.Lab) -> None:
    run = lab.run(qcds.Classification(CAT, NEAR_AND_FAR), seed=1)
    task = qcds.Task("spiral", winding=1, radius=7)
    result = lab.run(qcds.Comparison(task, run_id=run.run_id, protocols=["qcds", "heterodyne-2.3"]), seed=1)
    assert "spiral" in result.problem and result.accuracy["qcds"] == run.accuracy
    assert result.advantage.value == pytest.approx(run.accuracy - result.accuracy["heterodyne-2.3"])
    with pytest.raises(qcds.BadInputError, match="cannot go with run_id"):
        lab.submit(qcds.Comparison(task, run_id=run.run_id, test=NEAR_AND_FAR))
