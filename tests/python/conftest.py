"""The tests use the installed package, and through it the fixtures that users get."""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path

import pytest
from support import PACED

import qcds
from qcds.testing import SimulatedService

for variable in ("QCDS_SERVER", "QCDS_TOKEN", "QCDS_CA_FILE"):
    os.environ.pop(variable, None)


@pytest.fixture(scope="session")
def qcds_settings() -> Mapping[str, object]:
    return {**PACED, "lab.device": "Python's tests"}


@pytest.fixture
def lab(qcds_lab: qcds.Lab) -> qcds.Lab:
    return qcds_lab


@pytest.fixture
def own_service(tmp_path: Path) -> Iterator[SimulatedService]:
    """For a test that stops the service or changes its calibration."""
    with SimulatedService(tmp_path / "service", PACED) as service:
        yield service
