import subprocess
import sys
from pathlib import Path

import pytest

import qcds
from qcds.testing import SimulatedService, find_command

USERS_TESTS = """
import qcds

def test_leaves_a_job_behind(qcds_lab):
    qcds_lab.submit(qcds.Sequences([[qcds.steps.wait(10)]], shots=10_000_000))

def test_finds_the_queue_empty(qcds_lab):
    with qcds.Lab() as lab:
        assert lab.status().simulated and [job.state for job in lab.jobs()] == ["cancelled"]
"""


def test_a_users_project_needs_only_qcds_on_its_path(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("PATH", str(Path(find_command()).parent), prepend=":")
    monkeypatch.delenv("QCDS_COMMAND", raising=False)
    (tmp_path / "test_mine.py").write_text(USERS_TESTS)
    ended = subprocess.run([sys.executable, "-m", "pytest"], cwd=tmp_path, capture_output=True, text=True, timeout=100)
    assert ended.returncode == 0 and "2 passed" in ended.stdout, ended.stdout


def test_a_config_for_real_instruments_is_served_by_the_simulator(tmp_path: Path) -> None:
    (tmp_path / "lab.toml").write_text('[lab]\ndriver = "zurich"\n[device]\npi_amplitude = 0.31\n')
    with SimulatedService(tmp_path, config=tmp_path / "lab.toml") as service, qcds.Lab(service.url) as lab:
        assert lab.status().driver == "simulator"
        assert lab.status().calibration.values["pi_amplitude"] == 0.31


def test_a_service_that_cannot_start_says_why(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    with pytest.raises(qcds.QcdsError, match="(?s)did not start.*simulator.t9_us"):
        SimulatedService(tmp_path, {"simulator.t9_us": 1}).start()
    monkeypatch.setenv("QCDS_COMMAND", str(tmp_path / "absent"))
    with pytest.raises(qcds.QcdsError, match="set QCDS_COMMAND"):
        SimulatedService(tmp_path).start()
    with pytest.raises(qcds.QcdsError, match="never drives real instruments"):
        SimulatedService(tmp_path, {"lab.driver": "zurich"}).start()
