"""Fixtures that pytest finds by itself once this package is installed."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import pytest

from qcds.lab import Lab
from qcds.testing import SimulatedService


@pytest.fixture(scope="session")
def qcds_settings() -> Mapping[str, object]:
    """Config keys for the service, such as {"simulator.t1_us": 20}. Override this fixture in conftest.py to set them."""
    return {}


@pytest.fixture(scope="session")
def qcds_service(tmp_path_factory: pytest.TempPathFactory, qcds_settings: Mapping[str, object]) -> Iterator[SimulatedService]:
    """One simulator-backed service for all tests. Its stored runs and calibrations last from one test to the next."""
    with SimulatedService(tmp_path_factory.mktemp("qcds"), qcds_settings) as service:
        yield service


@pytest.fixture
def qcds_lab(qcds_service: SimulatedService, monkeypatch: pytest.MonkeyPatch) -> Iterator[Lab]:
    """A connection to that service. Jobs that the test leaves behind are cancelled.

    QCDS_SERVER is set too, so that code which calls qcds.Lab() itself reaches the simulator and not the lab's service.
    """
    monkeypatch.setenv("QCDS_SERVER", qcds_service.url)
    with Lab(qcds_service.url, progress=False, reconnect_seconds=30) as lab:
        yield lab
    with Lab(qcds_service.url) as lab:
        for job in lab.jobs(active_only=True):
            lab.find(job.job_id).cancel()
