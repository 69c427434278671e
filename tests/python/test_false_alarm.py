"""Weights and false-alarm rates, from the file to the stored shots."""

from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest
from support import CAT

import qcds

ALPHA = np.array([0, 1j, 2j, 4j, 5j, 6.5j])
LABEL = np.array([0, 0, 0, 1, 1, 1])
WEIGHT = np.array([3, 0, 0.5, 1, 2, 0.25])
FRAME = pd.DataFrame({"x": ALPHA.real, "p": ALPHA.imag, "label": LABEL, "weight": WEIGHT})
WEIGHTED = qcds.Dataset(ALPHA, LABEL, weights=WEIGHT)


def means(by_point: np.ndarray) -> list[float]:
    return [np.average(by_point[LABEL == label], weights=WEIGHT[LABEL == label]) for label in (0, 1)]


def test_every_form_with_names_has_weights(lab: qcds.Lab, tmp_path: Path) -> None:
    WEIGHTED.write(tmp_path / "own.csv")
    FRAME.to_csv(tmp_path / "frame.csv.gz")
    FRAME.to_excel(tmp_path / "frame.xlsx")
    np.save(tmp_path / "records.npy", FRAME.to_records())
    np.savez(tmp_path / "arrays.npz", alpha=ALPHA, label=LABEL, weights=WEIGHT)
    assert [lab.read_dataset(path).weights.tolist() for path in tmp_path.iterdir()] == [WEIGHT.tolist()] * 5


@pytest.mark.parametrize("bad, row", [([1, -1, 1, 1, 1, 1], 1), ([1, 1, np.nan, 1, 1, 1], 2), ([1, 1, 1, 0, 0, 0], 3)])
def test_bad_weights_are_refused_by_row(lab: qcds.Lab, tmp_path: Path, bad: list[float], row: int) -> None:
    np.savez(tmp_path / "bad.npz", alpha=ALPHA, label=LABEL, weight=bad)
    with pytest.raises(qcds.BadInputError, match=f"row {row + 1}, weight"):
        lab.read_dataset(tmp_path / "bad.npz")
    with pytest.raises(qcds.BadInputError, match=rf"weights\[{row}\]"):
        qcds.Dataset(ALPHA, LABEL, weights=bad)


def test_a_run_its_exports_and_its_prediction_keep_the_weights(lab: qcds.Lab, tmp_path: Path) -> None:
    run = lab.submit(qcds.Classification(CAT, WEIGHTED, shots=40), seed=1)
    result = run.result()
    assert [result.run.estimate.p_a, result.run.estimate.p_b] == pytest.approx(means(result.fraction_ones))
    assert result.to_dataframe()["weight"].tolist() == WEIGHT.tolist()

    run.export(tmp_path, "csv")
    with h5py.File(run.export(tmp_path / "run.h5")[0]) as file:
        assert file["points/weight"][:].tolist() == lab.read_dataset(tmp_path / "points.csv").weights.tolist() == WEIGHT.tolist()

    predicted = lab.predict(CAT, WEIGHTED)
    assert predicted.accuracy_with_readout == pytest.approx(0.5 + np.diff(means(predicted.probability_of_one))[0] / 2)


def test_rescoring_finds_the_lowest_threshold_that_keeps_a_rate(lab: qcds.Lab) -> None:
    run = lab.submit(qcds.Classification(CAT, WEIGHTED, shots=40), seed=1)
    run.result()
    moved, signal = run.rescore(false_alarm=0.2), run.shots().i.astype(float)
    assert [moved.run.estimate.p_a, moved.run.estimate.p_b] == pytest.approx(means((signal > moved.threshold_volts).mean(axis=1)))
    assert moved.run.estimate.p_a <= 0.2 < means((signal >= moved.threshold_volts).mean(axis=1))[0]
    with pytest.raises(qcds.BadInputError, match="leave out threshold_volts"):
        run.rescore(false_alarm=0.2, threshold_volts=0)
