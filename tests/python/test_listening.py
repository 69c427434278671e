import csv
import json
from pathlib import Path

import h5py
import numpy as np
import pytest
from support import CAT, PACED, await_batch

import qcds
from qcds.testing import SimulatedService

TROUGH_AND_CREST = qcds.Dataset([0, 6j] * 50, list("AB" * 50), name="trough and crest")


def test_the_share_of_a_hidden_source_and_each_shots_time_reach_arrays_and_files(tmp_path: Path) -> None:
    signal = tmp_path / "signal.csv"
    signal.write_text("alpha_x,alpha_p\n0,0\n0,0\n0,0\n0,6\n")
    with SimulatedService(tmp_path / "service", {"simulator.signal": str(signal)}) as service, qcds.Lab(service.url) as lab:
        labelled = lab.run(qcds.Classification(CAT, TROUGH_AND_CREST), seed=1)
        run = lab.submit(qcds.Listening(CAT, shots=10_000), seed=2)
        result, shots = run.result(), run.shots()
        run.export(tmp_path / "run.h5")
        run.export(tmp_path / "csv", "csv")
        lab.compile_files(qcds.Listening(CAT, shots=1), tmp_path / "compiled")

    heard = result.run.listening
    assert abs(result.share_b - 0.25) < 3 * result.share_b_error < 0.05
    assert (heard.confusion.source, heard.confusion.run_id, heard.ones) == ("measured", labelled.run_id, shots.outcome.sum())
    assert np.diff(shots.time).min() == pytest.approx(4e-3, rel=1e-3)
    assert list(shots.to_dataframe()) == ["time", "i", "q", "outcome", "batch"]
    with h5py.File(tmp_path / "run.h5") as file:
        np.testing.assert_allclose(file["shots/time"], shots.time, rtol=0, atol=3e-6)
        np.testing.assert_array_equal(file["shots/shot"], range(10_000))
        assert file.attrs["share_b"] == result.share_b and "alpha_x" not in file["points"]
    rows = list(csv.DictReader((tmp_path / "csv/shots.csv").read_text().splitlines()))
    np.testing.assert_allclose([float(row["unix_time_seconds"]) for row in rows], shots.time[0], rtol=0, atol=3e-6)

    program = json.loads((tmp_path / "compiled/program.json").read_text())
    samples = np.concatenate([np.load(tmp_path / "compiled" / slot["file"])[0] for slot in program["slots"]], axis=1)
    high = np.flatnonzero(samples[program["channels"].index("sensing_window")])
    assert (high[0] / 2.4, len(high) / 2.4) == pytest.approx((heard.window_start_ns, heard.window_ns))
    assert not samples[:4, high].any()


@pytest.mark.filterwarnings("ignore::qcds.QcdsWarning")
def test_a_killed_listening_keeps_its_batches_goes_on_and_ends_by_being_cancelled(tmp_path: Path) -> None:
    with SimulatedService(tmp_path, PACED) as service, qcds.Lab(service.url) as lab:
        run = lab.submit(qcds.Listening(CAT))
        await_batch(run)
        before = list(run.batches())
        service.kill()
        service.start()
        assert any(update.batches for update in run.updates(len(before)))
        run.cancel()
        result, after = run.result(), list(run.batches())

    assert (result.run.job.state, result.run.listening.ones) == ("cancelled", sum(batch.outcome.sum() for batch in after))
    assert [batch.index for batch in after] == list(range(len(after)))
    for stored, kept in zip(before, after):
        np.testing.assert_array_equal([kept.time, kept.i, kept.q], [stored.time, stored.i, stored.q])
