from pathlib import Path

import numpy as np
import pytest

import qcds

T1_FILE = Path(__file__).resolve().parents[2] / "examples" / "t1.csv"


def test_a_file_and_its_arrays_give_the_same_fit(lab: qcds.Lab, tmp_path: Path) -> None:
    delay_ns, i, q = np.loadtxt(T1_FILE, delimiter=",", skiprows=2, unpack=True)
    from_file = lab.fit("t1", T1_FILE, figure=tmp_path / "t1.png")
    from_arrays = lab.fit("t1", {"delay_us": delay_ns / 1000, "signal": i + 1j * q})

    assert from_file.accepted and from_file.problem is None
    assert from_file.values["t1_us"] == pytest.approx(30, abs=3 * from_file.errors["t1_us"])
    assert from_arrays.values == pytest.approx(from_file.values)
    assert (tmp_path / "t1.png").read_bytes().startswith(b"\x89PNG")


def test_single_shots_give_the_fidelity_of_their_threshold(lab: qcds.Lab) -> None:
    random = np.random.default_rng(1)
    prepared = random.random(4000) < 0.5
    shots = (4j * prepared + random.normal(size=4000) + 1j * random.normal(size=4000)).astype(np.complex64)
    found = lab.fit("readout", {"prepared": prepared, "signal": shots}).values

    ones = (shots * np.exp(-1j * found["angle_radians"])).real > found["threshold"]
    assert found["fidelity"] == pytest.approx((ones[prepared].mean() + 1 - ones[~prepared].mean()) / 2)
    assert found["fidelity"] == pytest.approx(0.977, abs=0.008)


def test_a_rejection_warns_and_names_its_candidates(lab: qcds.Lab) -> None:
    mhz = np.linspace(4990, 5010, 201)
    signal = 1 / (1 + (mhz - 4995) ** 2) + 0.8 / (1 + (mhz - 5004) ** 2) + np.random.default_rng(2).normal(0, 0.02, 201)
    with pytest.warns(qcds.QcdsWarning, match="two candidates"):
        report = lab.fit("qubit-spectroscopy", {"frequency_mhz": mhz, "signal": signal})

    assert (report.accepted, report.problem, report.values) == (False, "two-candidates", {})
    assert sorted(report.candidates) == pytest.approx([4995e6, 5004e6], abs=0.5e6)


@pytest.mark.parametrize(
    "data, words",
    [
        ({"delay_ns": [1, 2, 3], "signal": [1, 2]}, "differ in length"),
        ({"delay_ns": [1, 2], "signal": [[1, 2], [3, 4]]}, "shape"),
        ({"delay_ns": [1j, 2], "signal": [1, 2]}, "complex"),
        ({"delay_ns": [1, 2], "signal": np.ma.array([1, 2], mask=[0, 1])}, "masked"),
        ({"delay_ns": [1, 2], "signal": [1, np.nan]}, "not a finite number"),
        (np.zeros((2, 2)), "columns by name"),
    ],
)
def test_arrays_that_are_no_table_are_refused(lab: qcds.Lab, data: dict, words: str) -> None:
    with pytest.raises(qcds.BadInputError, match=words):
        lab.fit("t1", data)
