"""Inputs that several tests share."""

import json
import math
from pathlib import Path

import numpy as np

import qcds
from qcds import steps

REPOSITORY = Path(__file__).resolve().parents[2]
SPIRAL_CIRCUIT = REPOSITORY / "examples/spiral-depth12.circuit.json"
SPIRAL_DATASET = REPOSITORY / "examples/spiral-test.csv"
QUTIP = {
    entry["name"]: entry for entry in json.loads((REPOSITORY / "tests/Qcds.Lab.Testing/data/probabilities.json").read_text())
}

# The simulator's defaults.
FIDELITY_G, FIDELITY_E = 0.96, 0.95

# Its ideal response is sin²(0.24 alpha_p).
CAT = qcds.Circuit.from_layers([qcds.Layer(math.pi / 2, 0, 0.24, 0)], (0, 0), name="cat")
NEAR_AND_FAR = qcds.Dataset([0, 6j, 0.5, -6j, -0.5, 1 + 6j], list("ABABAB"), name="near and far")

# Batches that take about 0.2 s each, so that a test can act in the middle of a run.
PACED = {"simulator.real_time": True, "simulator.real_time_speed": 80}
SHOTS_PER_PACED_BATCH = 2048


def flips(batches: int) -> qcds.Sequences:
    return qcds.Sequences([[steps.wait(10)], [steps.rotation(math.pi)]], shots=batches * SHOTS_PER_PACED_BATCH)


def endless() -> qcds.Sequences:
    return flips(batches=4000)


def await_batch(run: qcds.RunHandle) -> None:
    assert any(update.batches for update in run.updates())


def assert_same_shots(actual: qcds.Shots, expected: qcds.Shots) -> None:
    for name in ("i", "q", "outcome", "batch"):
        np.testing.assert_array_equal(getattr(actual, name), getattr(expected, name), err_msg=name)


def assert_binomial(fractions: np.ndarray, probabilities: np.ndarray, shots: int) -> None:
    """Within four standard deviations, point by point."""
    assert fractions.shape == probabilities.shape
    np.testing.assert_array_less(np.abs(fractions - probabilities), 4 * np.sqrt(probabilities * (1 - probabilities) / shots))


def read_as_one(excited: np.ndarray) -> np.ndarray:
    return excited * FIDELITY_E + (1 - excited) * (1 - FIDELITY_G)
