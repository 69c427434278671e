import csv
import json
from pathlib import Path

import h5py
import numpy as np
import pytest
from support import CAT, NEAR_AND_FAR, assert_same_shots, await_batch

import qcds


def shots_in(file: h5py.File) -> qcds.Shots:
    return qcds.Shots(**{name: file["shots"][name][()] for name in ("i", "q", "outcome", "batch")})


def test_h5py_reads_the_shots_with_units_axes_and_provenance(lab: qcds.Lab, tmp_path: Path) -> None:
    run = lab.submit(qcds.Classification(CAT, NEAR_AND_FAR, shots=1000), name="Größe ±χ", seed=2**64 - 1)
    result = run.result()
    assert run.export(tmp_path / "new/run.h5") == [tmp_path / "new/run.h5"]

    with h5py.File(tmp_path / "new/run.h5") as file:
        text = {key: value.decode() if isinstance(value, bytes) else value for key, value in file.attrs.items()}
        assert (text["format"], text["run_id"], text["name"]) == ("qcds-export/1", run.job_id, "Größe ±χ")
        assert (int(text["seed"]), text["simulated"], text["accuracy"]) == (2**64 - 1, 1, result.accuracy)
        assert json.loads(text["circuit"]) == json.loads(CAT.text)
        assert_same_shots(shots_in(file), run.shots())
        np.testing.assert_array_equal(file["points/alpha_x"][()] + 1j * file["points/alpha_p"][()], NEAR_AND_FAR.alphas)
        np.testing.assert_array_equal(file["points/label"], NEAR_AND_FAR.labels)
        assert file["batches/shots_done"][-1] == 6000
        datasets = [dataset for group in file.values() for dataset in group.values()]
        assert all({"units", "axes", "description"} <= set(dataset.attrs) for dataset in datasets)
        assert np.array(file["shots/i"].attrs["units"]).astype(str) == "V"


def test_shots_not_taken_are_marked_alike_in_arrays_and_file(lab: qcds.Lab, tmp_path: Path) -> None:
    run = lab.submit(qcds.ResponseMap(CAT, radii=100, angles=200, shots=32))
    await_batch(run)
    done = run.cancel().done
    shots = run.shots()
    assert 0 < done == (shots.outcome >= 0).sum() == np.isfinite(shots.i).sum() < shots.i.size
    with h5py.File(run.export(tmp_path)[0]) as file:
        assert_same_shots(shots_in(file), shots)


def test_a_csv_export_has_a_row_for_each_shot(lab: qcds.Lab, tmp_path: Path) -> None:
    run = lab.submit(qcds.Classification(CAT, NEAR_AND_FAR, shots=5))
    run.result()
    assert sorted(path.name for path in run.export(tmp_path, "csv")) == ["points.csv", "run.json", "shots.csv"]
    with (tmp_path / "shots.csv").open(newline="") as file:
        assert len(list(csv.DictReader(file))) == 30
    with pytest.raises(qcds.BadInputError, match="a CSV export is three"):
        run.export(tmp_path / "run.csv")


def test_figures_and_reports_arrive_as_files(lab: qcds.Lab, tmp_path: Path) -> None:
    run_id = lab.run(qcds.Classification(CAT, NEAR_AND_FAR)).run_id
    (whole,) = lab.figures.draw(CAT, tmp_path / "whole", names="pulses", format="svg")
    (start,) = lab.figures.draw(run_id, tmp_path / "start", names=["pulses"], pulses=qcds.PulseView(point=1, to_ns=200))
    assert (whole.name, start.name) == ("pulses.svg", "pulses.png")
    assert "<svg" in whole.read_text(encoding="utf-8") and start.read_bytes().startswith(b"\x89PNG")
    assert run_id in lab.figures.report(run_id, tmp_path / "report.html").read_text(encoding="utf-8")
    with pytest.raises(qcds.BadInputError, match="99"):
        lab.figures.draw(run_id, tmp_path, names="pulses", pulses=qcds.PulseView(point=99))


def test_an_axis_without_a_unit_does_not_get_that_of_a_listening_s_time(lab: qcds.Lab) -> None:
    pytest.importorskip("xarray")
    time = qcds.Axis("time", [100, 200])

    result = lab.run(qcds.PulseSweep([qcds.steps.wait(time)], time, shots=1))

    assert "units" not in result.to_xarray()["time"].attrs
