from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pytest
from support import REPOSITORY

import qcds
from qcds.testing import SimulatedService

RAMSEY = REPOSITORY / "examples/ramsey.csv"
TRUE_PI_AMPLITUDE = 0.52


@pytest.fixture(scope="module")
def lab(tmp_path_factory: pytest.TempPathFactory) -> Iterator[qcds.Lab]:
    """A service apart, since these tests change the calibration."""
    with SimulatedService(tmp_path_factory.mktemp("drifted"), {"simulator.pi_amplitude": TRUE_PI_AMPLITUDE}) as service:
        with qcds.Lab(service.url) as lab:
            yield lab


def test_a_calibration_finds_the_hidden_truth_and_can_be_undone(lab: qcds.Lab, tmp_path: Path) -> None:
    before = lab.calibrations.current().in_force
    report = lab.run(qcds.Calibration("pi-amplitude"), seed=1)
    found, error = report.values["pi_amplitude"], report.errors["pi_amplitude"]
    assert abs(found - TRUE_PI_AMPLITUDE) < 4 * error < 0.01
    curve = report.routines[-1].plots[0].curves[0]
    assert curve.x.shape == curve.y.shape == curve.fitted.shape != (0,)
    assert lab.find(report.job.job_id).stored().values == report.values

    assert lab.status().calibration.values["pi_amplitude"] == found
    assert next(lab.calibrations.versions()).job_id == report.job.job_id
    change = next(change for change in lab.calibrations.diff().changes if change.key == "pi_amplitude")
    assert (change.before.value, change.after.value) == (0.5, found)

    assert lab.calibrations.roll_back().in_force.values == before.values
    pinned = lab.calibrations.pin(report.version)
    assert (pinned.pinned, pinned.in_force.version) == (True, report.version)
    assert not lab.calibrations.unpin().pinned
    assert lab.figures.draw_calibration_history(tmp_path)[0].read_bytes().startswith(b"\x89PNG")
    with pytest.raises(qcds.NotFoundError, match="not a run"):
        lab.find_run(report.job.job_id)


def test_saved_ramsey_data_changes_the_calibration_only_as_a_job(lab: qcds.Lab, tmp_path: Path) -> None:
    (tmp_path / "ramsey.csv").write_text("Kühlung 3\n" + RAMSEY.read_text(), encoding="cp1252", newline="\r\n")
    before = lab.calibrations.current().in_force.version
    fit = lab.calibrations.fit_cross_kerr(tmp_path / "ramsey.csv")
    assert fit.job is None and lab.calibrations.current().in_force.version == before

    # QuTiP made the data at 13.8 kHz.
    assert fit.values["cross_kerr_hz"] == pytest.approx(13_800, abs=3 * fit.errors["cross_kerr_hz"])

    applied = lab.run(qcds.CrossKerrRefit(RAMSEY))
    assert applied.values == fit.values and lab.status().calibration.values["cross_kerr_hz"] == fit.values["cross_kerr_hz"]
    assert lab.find(applied.job.job_id).result().applied


def test_a_rejected_fit_stops_the_script(lab: qcds.Lab, tmp_path: Path) -> None:
    header, *rows = RAMSEY.read_text().splitlines()
    (tmp_path / "flat.csv").write_text("\n".join([header, *(row.rpartition(",")[0] + ",5000" for row in rows)]))
    before = lab.calibrations.current().in_force
    with pytest.raises(qcds.FitRejectedError) as rejected:
        lab.run(qcds.CrossKerrRefit(tmp_path / "flat.csv"))
    assert str(rejected.value) == rejected.value.report.reason != ""
    assert lab.calibrations.current().in_force == before


def test_a_scan_takes_parameters_and_its_shots_give_the_same_fit_again(lab: qcds.Lab) -> None:
    report = lab.run(qcds.Calibration("readout", parameters={"shots": np.int64(600)}), seed=1)
    (blobs,) = lab.calibrations.shots(report.job.job_id, "readout")
    assert blobs.iq.shape == (2, 600) and list(blobs.points["repeats"]) == [0, 1]
    between = blobs.iq[1].mean() - blobs.iq[0].mean()
    assert np.angle(between) == pytest.approx(report.values["readout_angle_radians"], abs=0.01)
    assert lab.calibrations.refit(report.job.job_id).values == lab.run(qcds.Refit(report.job.job_id)).values == report.values
    readout = next(routine for routine in lab.calibrations.routines() if routine.name == "readout")
    assert {each.name: each.value for each in readout.parameters}["shots"] == 4096


def test_a_value_of_ones_own_becomes_a_version(lab: qcds.Lab) -> None:
    stored = lab.calibrations.set({"t1_us": np.float32(31)}, errors={"t1_us": 0.5})
    current = lab.calibrations.current()
    assert (current.in_force.version, current.in_force.values["t1_us"], current.errors["t1_us"]) == (stored.version, 31, 0.5)
    assert {each.routine: each.standing for each in current.routines}["t1"] == "fresh"
    with pytest.raises(qcds.BadInputError, match="t1_us"):
        lab.calibrations.set({"t1_us": float("nan")})
