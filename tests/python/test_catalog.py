import json
from datetime import date, datetime, timedelta
from pathlib import Path

import h5py
import pytest
from support import CAT, NEAR_AND_FAR

import qcds

NOTE = "<img src=x onerror=alert(1)>\n=1+1 at 50% of χ"


def test_runs_are_tagged_found_shown_and_exported(lab: qcds.Lab, tmp_path: Path) -> None:
    plain, run = (lab.submit(qcds.Classification(CAT, NEAR_AND_FAR, shots=4), name="catalogued") for _ in range(2))
    submitted = run.wait().submitted_at
    assert run.tag("kept", "Größe", "slip").tags == ("kept", "Größe", "slip")
    assert run.untag("SLIP").tags == ("kept", "Größe")
    run.note(NOTE)

    def ids(**conditions: object) -> list[str]:
        return [each.run_id for each in lab.search_runs("catalogued", **conditions)]

    day = submitted.astimezone().date()
    assert ids(circuit="CAT", state="completed") == [run.job_id, plain.job_id]
    assert ids(last=1) == ids(tag="kept", since=day, until=day.isoformat()) == ids(tag="kept", since=submitted) == [run.job_id]
    assert ids(since=day + timedelta(days=1)) == ids(until=datetime(2020, 1, 1)) == ids(until="2020-01-01T10:00Z") == []

    found = lab.search_runs("catalogued 50%")
    assert found.to_dataframe().loc[run.job_id, "accuracy"] == run.result().accuracy
    assert run.job_id in repr(found) and "kept, Größe" in repr(found)
    for shown in (found, run.result()):
        assert "&lt;img" in shown._repr_html_() and "<img" not in shown._repr_html_()

    with h5py.File(run.export(tmp_path / "run.h5")[0]) as file:
        exported = {key: value.decode() if isinstance(value, bytes) else value for key, value in file.attrs.items()}
    for attributes in (exported, run.result().to_xarray().attrs):
        assert (json.loads(attributes["tags"]), attributes["note"]) == (["kept", "Größe"], NOTE)


def test_two_runs_are_compared_and_deleted(lab: qcds.Lab) -> None:
    turned = qcds.Circuit.from_layers([qcds.Layer(1.5, 0, 0.24, 0)], (0, 0), name="cat")
    first, second = (lab.run(qcds.Classification(circuit, NEAR_AND_FAR, shots=8), name="doomed") for circuit in (CAT, turned))

    diff = lab.diff_runs(first, second.run_id)
    assert [(row.key, row.second) for row in diff.circuit] == [("layers[0].theta", "1.5")]
    assert (diff.calibration, diff.config, diff.accuracy_change) == ((), (), second.accuracy - first.accuracy)
    assert diff.to_dataframe().loc[("circuit", "layers[0].theta"), "change"] == pytest.approx(-0.0708, abs=1e-4)
    assert "layers[0].theta" in diff._repr_html_() and "layers[0].theta" in repr(diff)

    doomed = lab.search_runs("doomed")
    for confirm in (False, "no"):
        with pytest.raises(qcds.BadInputError, match="confirm"):
            lab.delete_runs(doomed, confirm=confirm)
    assert len(lab.delete_runs(doomed, dry_run=True).runs) == len(lab.search_runs("doomed")) == 2
    lab.find_run(first.run_id).delete(confirm=True)
    assert [run.run_id for run in lab.delete_runs(lab.search_runs("doomed"), confirm=True).runs] == [second.run_id]
    assert lab.delete_runs(lab.search_runs("doomed"), confirm=True).runs == ()
    with pytest.raises(qcds.NotFoundError, match="was deleted"):
        lab.find_run(first.run_id)


@pytest.mark.parametrize(
    "field, value",
    [("since", "31.01.2026"), ("since", 20260131), ("until", date.max), ("tag", [7]), ("state", "done"), ("last", 0)],
)
def test_a_slip_in_a_search_is_refused_by_name(lab: qcds.Lab, field: str, value: object) -> None:
    with pytest.raises(qcds.BadInputError, match=field):
        lab.search_runs(**{field: value})
