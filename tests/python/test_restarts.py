"""The service's own process is stopped and killed under a waiting client."""

import shutil
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from support import assert_same_shots, await_batch, endless, flips

import qcds
from qcds.testing import SimulatedService


def test_watches_report_each_batch_once_across_a_crash_and_a_shutdown(own_service: SimulatedService) -> None:
    with ThreadPoolExecutor() as pool, qcds.Lab(own_service.url, reconnect_seconds=100) as own:
        run = own.submit(flips(batches=150), seed=7)
        waited, followed = pool.submit(run.result, timeout_seconds=100), pool.submit(list, run.batches(follow=True))
        endings, seen = [own_service.kill, own_service.stop], []
        for update in run.updates():
            seen += [batch.index for batch in update.batches]
            if update.batches and endings and run.job().done < run.job().total:
                endings.pop(0)()
                # Paced, the run outlasts both endings however slowly the client reconnects. The rest plays flat out.
                own_service.settings["simulator.real_time"] = bool(endings)
                own_service.start()

        assert not endings, "the run ended too soon to be disturbed"
        assert seen == [batch.index for batch in followed.result()] == list(range(150))
        undisturbed = own.submit(flips(batches=150), seed=7)
        np.testing.assert_array_equal(waited.result().ones, undisturbed.result().ones)
        assert_same_shots(run.shots(), undisturbed.shots())


def test_an_outage_delays_a_submission_and_a_long_one_is_an_error(own_service: SimulatedService) -> None:
    with qcds.Lab(own_service.url, reconnect_seconds=100) as patient, qcds.Lab(own_service.url, reconnect_seconds=0.3) as hasty:
        own_service.kill()
        with pytest.raises(qcds.UnreachableError, match=f"No answer from {own_service.url} for 0.3 s"):
            hasty.status()
        with pytest.raises(qcds.UnreachableError, match="qcds serve is running"):
            qcds.Lab(own_service.url)

        start = threading.Thread(target=own_service.start)
        start.start()
        result = patient.run(flips(batches=1))
        start.join()
        assert [job.job_id for job in patient.jobs()] == [result.run_id]

        run = patient.submit(endless())
        own_service.kill()
        shutil.rmtree(own_service.folder / "data")
        own_service.start()
        with pytest.raises(qcds.NotFoundError, match=run.job_id):
            run.result()


def test_a_job_that_the_restarted_service_holds_back_ends_the_wait(own_service: SimulatedService) -> None:
    with ThreadPoolExecutor() as pool, qcds.Lab(own_service.url, reconnect_seconds=100) as own:
        run = own.submit(endless())
        waited = pool.submit(run.result, timeout_seconds=100)
        await_batch(run)
        own_service.stop()
        own_service.settings["lab.device"] = "another fridge"
        own_service.start()
        with pytest.raises(qcds.JobStoppedError, match="was interrupted.*held"):
            waited.result()
