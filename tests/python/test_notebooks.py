"""Results as xarray, pandas and Jupyter see them."""

from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from IPython.core.formatters import DisplayFormatter
from support import CAT, NEAR_AND_FAR, SPIRAL_CIRCUIT

import qcds


@pytest.mark.parametrize("engine", ["h5netcdf", "netcdf4"])
def test_an_export_opens_in_xarray_with_its_dimensions(lab: qcds.Lab, tmp_path: Path, engine: str) -> None:
    run = lab.submit(qcds.Classification(CAT, NEAR_AND_FAR, shots=6))
    result, path = run.result().to_xarray(), run.export(tmp_path)[0]
    with xr.open_dataset(path, group="shots", engine=engine) as shots:
        assert shots.i.dims == ("point", "shot")
        xr.testing.assert_equal(shots, run.shots().to_xarray().reset_coords(drop=True))
    with xr.open_dataset(path, group="points", engine=engine) as points:
        xr.testing.assert_equal(points, result.reset_coords())
    with xr.open_dataset(path, group="batches", engine=engine) as batches:
        assert batches.shots_done.dims == ("batch",)


def test_tables_have_a_row_for_each_point_or_shot(lab: qcds.Lab) -> None:
    run = lab.submit(qcds.Classification(CAT, NEAR_AND_FAR, shots=7))
    points, shots = run.result().to_dataframe(), run.shots().to_dataframe()
    assert (points.alpha_x + 1j * points.alpha_p).tolist() == NEAR_AND_FAR.alphas.tolist()
    assert shots.index.names == ["point", "shot"] and len(shots) == 42
    assert shots.outcome.groupby("point").sum().tolist() == points.ones.tolist()
    by_class = shots.groupby("label").outcome.mean()
    assert 0.5 + (by_class[1] - by_class[0]) / 2 == pytest.approx(run.stored().accuracy)


def test_everything_shows_within_a_screen_and_users_text_stays_text(lab: qcds.Lab) -> None:
    name = "<script>" + "x" * 150
    run = lab.submit(qcds.ResponseMap(qcds.Circuit(CAT.text, name), radii=30, angles=30, shots=1), name=name)
    deep = qcds.Circuit.from_layers(np.zeros((200, 4)), (0, 0), name=name)
    things = [
        run.result(),
        run.job(),
        run.shots(),
        deep,
        qcds.Circuit.read(SPIRAL_CIRCUIT),
        lab.calibrations.current(),
        lab.status(),
        qcds.Sequences([[qcds.steps.gaussian(0.1, 100)] * 50] * 500),
    ]
    for thing in things:
        shown, _ = DisplayFormatter().format(thing)
        assert "<table>" in shown["text/html"] and "<script>" not in shown["text/html"]
        assert shown["text/html"].count("<tr>") < 40 and len(repr(thing).splitlines()) < 35 and len(repr(thing)) < 2000
    assert "simulated, not measured" in repr(things[0]) and run.job_id in repr(things[0])
    picture, _ = DisplayFormatter().format(lab.figures.show(things[0], "response"))
    assert {lab.find_run(each).job_id for each in (run, *things[:2])} == {run.job_id}
    assert "data:image/png;base64,iVBOR" in picture["text/html"] and "image/png" in picture
