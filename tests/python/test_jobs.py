import itertools
import signal
import subprocess
import sys

import pytest
from support import CAT, NEAR_AND_FAR, await_batch, endless, flips

import qcds
from qcds import steps
from qcds.testing import SimulatedService


def test_a_key_of_ones_own_finds_the_first_job(lab: qcds.Lab) -> None:
    first, again = (lab.submit(flips(batches=1), idempotency_key="monday") for _ in range(2))
    assert first.job_id == again.job_id != lab.submit(flips(batches=1)).job_id
    with pytest.raises(qcds.BadInputError, match="monday"):
        lab.submit(flips(batches=2), idempotency_key="monday")


def test_a_stopped_job_is_an_error_that_says_how_to_go_on(lab: qcds.Lab) -> None:
    blocker, run = lab.submit(endless()), lab.submit(flips(batches=1))
    assert (run.job().queue_position, run.cancel().state) == (1, "cancelled")
    with pytest.raises(qcds.JobStoppedError, match=f"{run.job_id} was cancelled at 0 of 4096.*resume") as stopped:
        run.result()
    blocker.cancel()
    lab.find(stopped.value.job.job_id).resume()
    assert [job.state for job in run.watch()][-1] == "completed"
    assert run.result().shots.tolist() == [2048, 2048]


def test_a_timeout_leaves_the_job_running(lab: qcds.Lab) -> None:
    run = lab.submit(endless())
    with pytest.raises(TimeoutError, match=run.job_id):
        run.result(timeout_seconds=0.3)
    assert run.job().active


def test_lists_go_on_past_their_first_page(lab: qcds.Lab) -> None:
    blocker = lab.submit(endless())
    sweep = lab.submit(qcds.Sweep([CAT] * 110, NEAR_AND_FAR))
    newest_first = [run.job_id for run in (blocker, *sweep.runs)][::-1]
    assert [job.job_id for job in lab.jobs(active_only=True)] == newest_first
    assert [run.job.job_id for run in itertools.islice(lab.runs(), 111)] == newest_first
    assert lab.status().queued_jobs == 110


def test_the_services_warnings_point_at_the_users_line(lab: qcds.Lab) -> None:
    with pytest.warns(qcds.QcdsWarning, match="nearest sample") as caught:
        lab.run(qcds.Sequences([[steps.wait(10.1)]]))
    assert [warning.filename for warning in caught if "nearest sample" in str(warning.message)] == [__file__]


def test_the_bar_shows_the_queue_and_the_running_accuracy(qcds_service: SimulatedService, capsys: pytest.CaptureFixture) -> None:
    with qcds.Lab(qcds_service.url, progress=True) as lab:
        blocker, run = lab.submit(endless()), lab.submit(qcds.Classification(CAT, NEAR_AND_FAR))
        with pytest.raises(qcds.WaitTimeoutError):
            run.wait(timeout_seconds=1)
        blocker.cancel()
        result = run.result()
    shown = capsys.readouterr().err
    assert "number 1 in the queue" in shown and "100%" in shown and f"accuracy {result.accuracy:.4f}" in shown


def test_there_is_no_bar_in_a_log_file(qcds_service: SimulatedService, capsys: pytest.CaptureFixture) -> None:
    with qcds.Lab(qcds_service.url) as lab:
        lab.run(qcds.Classification(CAT, NEAR_AND_FAR))
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize("call, state", [("lab.run(job)", "cancelled"), ("lab.submit(job).result()", "running")])
def test_ctrl_c_cancels_a_job_only_in_lab_run(lab: qcds.Lab, call: str, state: str) -> None:
    script = f"""
import signal, qcds
signal.signal(signal.SIGINT, signal.default_int_handler)
job = qcds.Sequences([[qcds.steps.wait(10)]], shots=10_000_000)
with qcds.Lab(progress=True) as lab:
    {call}
"""
    with subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.PIPE) as process:
        assert process.stderr.read(1) == b"\r", "the bar is drawn once the script waits"
        run = lab.find_run(next(lab.jobs()).job_id)
        await_batch(run)
        process.send_signal(signal.SIGINT)
        assert b"KeyboardInterrupt" in process.communicate(timeout=60)[1]
    assert run.job().state == state and run.job().done > 0


def test_the_instruments_of_the_simulator_pass_their_check(lab: qcds.Lab) -> None:
    report = lab.check_instruments()
    assert (report.driver, report.simulated, report.passed) == ("simulator", True, True)
