"""The systemd unit, as far as it can be tried without a running systemd."""

import json
import os
import re
import shutil
import signal
import socket
import subprocess
from pathlib import Path

import pytest
from support import REPOSITORY, await_batch, endless

import qcds
from qcds.testing import find_command


@pytest.fixture
def unit(tmp_path: Path) -> str:
    """With its paths moved into the test's folder."""
    shutil.copy(REPOSITORY / "hardware-configs/simulator.toml", tmp_path / "lab.toml")
    text = (REPOSITORY / "deploy/qcds.service").read_text().replace("/opt/qcds/qcds", f'"{find_command()}"')
    return text.replace("/etc/qcds", str(tmp_path)).replace("/var/lib/qcds", str(tmp_path / "data"))


def setting(unit: str, key: str) -> str:
    (value,) = re.findall(f"^{key}=(.*)$", unit, re.MULTILINE)
    return value


def command_of(unit: str, folder: Path) -> list[str | Path]:
    """.NET knows that it is a service by its parent's name, so a shell of that name stands in for systemd."""
    (folder / "systemd").symlink_to("/bin/sh")
    return [folder / "systemd", "-c", f"{setting(unit, 'ExecStart')} --listen 127.0.0.1:0 --json; exit $?"]


def test_systemd_finds_no_fault_in_the_unit(unit: str, tmp_path: Path) -> None:
    (tmp_path / "qcds.service").write_text(unit)
    verdict = subprocess.run(["systemd-analyze", "verify", tmp_path / "qcds.service"], capture_output=True, text=True)
    assert verdict.returncode == 0 and "qcds" not in verdict.stderr, verdict.stderr


def test_the_service_reports_its_start_and_stops_cleanly_in_mid_run(unit: str, tmp_path: Path) -> None:
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
        manager.bind(str(tmp_path / "notify"))
        manager.settimeout(20)
        environment = {**os.environ, "NOTIFY_SOCKET": str(tmp_path / "notify")}
        with subprocess.Popen(command_of(unit, tmp_path), env=environment, stdout=subprocess.PIPE) as parent:
            service = json.loads(parent.stdout.readline())
            try:
                assert manager.recv(100) == b"READY=1"
                with qcds.Lab(service["url"], reconnect_seconds=0) as lab:
                    run = lab.submit(endless())
                    await_batch(run)
                    watch = run.watch()
                    assert next(watch).state == "running"
                    os.kill(service["process_id"], signal.SIGTERM)
                    assert next(job for job in watch if not job.active).state == "interrupted"
                assert manager.recv(100) == b"STOPPING=1"
                assert parent.wait(60) == 0
            finally:
                if parent.poll() is None:
                    os.kill(service["process_id"], signal.SIGKILL)


def test_a_bad_config_is_not_restarted_for_ever(unit: str, tmp_path: Path) -> None:
    (tmp_path / "lab.toml").write_text("[device]\nt1_us = -1\n")
    ended = subprocess.run(command_of(unit, tmp_path), capture_output=True, text=True, timeout=60)
    assert str(ended.returncode) == setting(unit, "RestartPreventExitStatus") and "t1_us" in ended.stderr
