"""The status claims no more than the service knows."""

from pathlib import Path

import qcds
from qcds.testing import SimulatedService


def test_an_idle_simulators_outputs_are_off(own_service: SimulatedService) -> None:
    with qcds.Lab(own_service.url) as lab:
        status = lab.status()
    assert (status.outputs, status.outputs_on) == ("off", False)


def test_outputs_that_nobody_confirmed_off_are_unknown(tmp_path: Path) -> None:
    settings = {"lab.driver": "virtual-rack", "virtual_rack.fault": "server-down"}
    with SimulatedService(tmp_path, settings) as service, qcds.Lab(service.url) as lab:
        status = lab.status()
    assert (status.outputs, status.outputs_on) == ("unknown", True)
