"""Each example as its own process, against a real server process."""

import os
import re
import subprocess
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

import h5py
import numpy as np
import pytest
from support import QUTIP, REPOSITORY, SPIRAL_CIRCUIT, SPIRAL_DATASET, read_as_one

import qcds
from qcds.testing import SimulatedService

Runner = Callable[..., str]


@pytest.fixture(scope="module")
def service(tmp_path_factory: pytest.TempPathFactory) -> Iterator[SimulatedService]:
    """With the default config, as a newcomer starts it."""
    with SimulatedService(tmp_path_factory.mktemp("examples")) as service:
        yield service


@pytest.fixture
def run(service: SimulatedService, tmp_path: Path) -> Runner:
    def output_of(*command: str | Path) -> str:
        environment = {**os.environ, "QCDS_SERVER": service.url}
        ended = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=300)
        assert ended.returncode == 0, ended.stderr
        return ended.stdout

    return output_of


def accuracies(output: str) -> list[float]:
    return [float(number) for number in re.findall(r"accuracy (\d\.\d+)", output)]


def test_run_circuit_reaches_the_models_accuracy_and_exports_it(run: Runner, service: SimulatedService, tmp_path: Path) -> None:
    (printed,) = accuracies(run(sys.executable, REPOSITORY / "examples/python/run_circuit.py"))
    with h5py.File(next(tmp_path.glob("run-*.h5"))) as file:
        outcomes, labels = file["shots/outcome"][()], file["points/label"][()]
    assert outcomes.shape == (1024, 32)
    assert 0.5 + (outcomes[labels == 1].mean() - outcomes[labels == 0].mean()) / 2 == pytest.approx(printed, abs=5e-4)
    with qcds.Lab(service.url) as lab:
        expected = lab.predict(SPIRAL_CIRCUIT, lab.read_dataset(SPIRAL_DATASET)).accuracy_with_readout
    assert printed == pytest.approx(expected, abs=0.015)


def test_sweep_depth_gains_from_depth(run: Runner) -> None:
    shallow, _, deep = accuracies(run(sys.executable, REPOSITORY / "examples/python/sweep_depth.py"))
    assert deep > shallow + 0.05


def test_calibrate_train_run_gets_what_the_training_predicted(run: Runner, tmp_path: Path) -> None:
    output = run(sys.executable, REPOSITORY / "examples/python/calibrate_train_run.py")
    cross_kerr, error = map(float, re.search(r"cross-Kerr (\d+) \+- (\d+) Hz", output).groups())
    predicted, reached = accuracies(output)
    assert cross_kerr == pytest.approx(13_800, abs=4 * error)
    assert reached == pytest.approx(predicted, abs=0.04) and reached > 0.7
    assert qcds.Circuit.read(tmp_path / "spiral-depth4.circuit.json").depth == 4


def test_the_csharp_example_tells_its_two_points_apart(run: Runner) -> None:
    output = run("dotnet", REPOSITORY / "artifacts/bin/RunCircuit/release/RunCircuit.dll")
    # Decoherence takes about as much from the top of the fringe as QuTiP finds at its bottom.
    floor = QUTIP["cat, depth 1"]["points"][0]["noisy"]
    p_a, p_b = read_as_one(np.array([floor, 1 - floor]))
    assert accuracies(output)[-1] == pytest.approx(0.5 + (p_b - p_a) / 2, abs=0.01) and "Completed" in output
