from pathlib import Path

import numpy as np
import pytest

import qcds


def flip_then_wait() -> qcds.Circuit:
    """A sin² pulse of 200 ns and area pi, and then 50 ns of silence."""
    rabi = np.pi / 100 * np.sin(np.linspace(0, np.pi, 81)) ** 2
    rabi[-1] = 0
    return qcds.Circuit.from_drives(qcds.Drives(rabi, np.zeros(81)), qcds.Drives(np.zeros(21), np.zeros(21)))


def test_drives_built_in_code_are_played_and_read_back(lab: qcds.Lab, tmp_path: Path) -> None:
    flip_then_wait().write(tmp_path / "flip.json")
    protocol = qcds.Circuit.read(tmp_path / "flip.json")
    assert protocol.is_shaped and protocol.before.time_ns[-1] == 200 and protocol.before.rabi[40] == pytest.approx(np.pi / 100)
    assert lab.predict(protocol, [0, 1j], "pulse").excited_probability == pytest.approx([1, 1], abs=1e-3)


def test_a_shaped_protocol_is_never_taken_for_an_empty_circuit(lab: qcds.Lab) -> None:
    for gates in ("layers", "second_half", "final_rotation", "depth"):
        with pytest.raises(qcds.BadInputError, match="shaped protocol"):
            getattr(flip_then_wait(), gates)
    with pytest.raises(qcds.BadInputError, match="pulse or noisy"):
        lab.predict(flip_then_wait(), [0], "ideal")
    with pytest.raises(qcds.BadInputError, match="before.push"):
        qcds.Circuit.from_drives(qcds.Drives(np.zeros(3), np.zeros(2)), flip_then_wait().after)


def test_tuning_mends_a_cat_that_is_too_small(lab: qcds.Lab, tmp_path: Path) -> None:
    spots = qcds.Dataset([0, 1j * np.pi / 0.48] * 16, [0, 1] * 16)
    cat = qcds.Circuit.from_layers([(np.pi / 2, 0, 0.14, 0)], (0, 0))
    tuning = lab.submit(qcds.Tuning(cat, spots, max_shots=20_000), seed=1)
    tuned = lab.find(tuning.job_id).result()
    assert tuned.improved and tuned.accuracy > tuned.accuracy_before + 0.05 and tuned.shots <= 20_000
    assert not tuned.circuit.is_shaped and tuned.circuit.second_half[0].beta_magnitude > 0.17
    assert [each.stage for each in tuning.state().measurements[-3:]] == ["given", "candidate", "result"]
    assert len(tuning.export_shots(tmp_path / "shots.csv").read_text().splitlines()) == tuned.shots + 1
