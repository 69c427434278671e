import csv
from pathlib import Path

import pytest

import qcds


def test_a_reproduction_is_a_job_whose_files_go_into_a_folder_of_their_own(lab: qcds.Lab, tmp_path: Path) -> None:
    handle = lab.submit(qcds.Reproduction(quick=True, parts=["fisher"]), seed=1)
    result = handle.result()
    paths = handle.save(tmp_path)

    assert (result.steps_done, result.files) == (10, ("fisher.csv", "fisher.png", "fisher.svg"))
    assert isinstance(lab.find(handle.job_id), qcds.ReproductionHandle)
    with (tmp_path / "fisher.csv").open() as table:
        # A cat of n layers of 0.24 has fringes of the frequency 2 × 0.24 × n.
        frequencies = [float(row["fringe_frequency"]) / int(row["depth"]) for row in csv.DictReader(table)]
    assert frequencies == pytest.approx([0.48] * 10, rel=0.05)
    assert handle.save(tmp_path) == paths

    other = lab.submit(qcds.Reproduction(quick=True, parts=["fisher"]), seed=2)
    other.cancel()
    with pytest.raises(qcds.BadInputError, match="was begun with"):
        other.save(tmp_path)
    with pytest.raises(qcds.BadInputError, match="fishr"):
        lab.submit(qcds.Reproduction(parts=["fishr"]))
