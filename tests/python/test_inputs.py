import json
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pytest
from support import CAT, NEAR_AND_FAR, SPIRAL_CIRCUIT, SPIRAL_DATASET

import qcds
from qcds import steps


@pytest.mark.parametrize("seed", range(10))
def test_any_dataset_comes_back_from_its_file_to_the_last_digit(lab: qcds.Lab, tmp_path: Path, seed: int) -> None:
    random = np.random.default_rng(seed)
    count = random.integers(2, 50)
    alphas = (random.normal(size=count) + 1j * random.normal(size=count)) * 10.0 ** random.integers(-30, 1, count)
    labels = random.permutation(np.arange(count) % 2)
    qcds.Dataset(alphas, labels).write(tmp_path / "points.csv")
    read = lab.read_dataset(tmp_path / "points.csv")
    np.testing.assert_array_equal(read.alphas, alphas)
    np.testing.assert_array_equal(read.labels, labels)


@pytest.mark.parametrize("seed", range(10))
def test_any_circuit_comes_back_from_its_file_to_the_last_digit(tmp_path: Path, seed: int) -> None:
    random = np.random.default_rng(seed)
    layers, final = random.normal(size=(random.integers(1, 20), 4)), random.normal(size=2)
    qcds.Circuit.from_layers(layers, final).write(tmp_path / "circuit.json")
    read = qcds.Circuit.read(tmp_path / "circuit.json")
    np.testing.assert_array_equal(read.layers, layers)
    assert (read.depth, read.final_rotation) == (len(layers), tuple(final))


def test_a_dataset_is_read_as_a_spreadsheet_saves_it(lab: qcds.Lab, tmp_path: Path) -> None:
    (tmp_path / "Größe.csv").write_text("Label;Alpha_P;alpha_x\r\nb;1,5;-2\r\na;0;0,25\r\n", encoding="utf-16")
    dataset = lab.read_dataset(tmp_path / "Größe.csv")
    assert (dataset.alphas.tolist(), dataset.labels.tolist()) == ([-2 + 1.5j, 0.25], [1, 0])


def test_predicting_needs_no_labels_in_the_file(lab: qcds.Lab, tmp_path: Path) -> None:
    qcds.Dataset([2j]).write(tmp_path / "points.csv")
    assert lab.predict(CAT, tmp_path / "points.csv", "ideal").excited_probability == pytest.approx([np.sin(0.48) ** 2], abs=1e-5)
    with pytest.raises(qcds.BadInputError, match="points.csv.*label"):
        lab.run(qcds.Classification(CAT, tmp_path / "points.csv"))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_a_circuit_is_read_in_any_unicode_encoding(tmp_path: Path, encoding: str) -> None:
    (tmp_path / "circuit.json").write_text(SPIRAL_CIRCUIT.read_text(), encoding=encoding, newline="\r\n")
    assert json.loads(qcds.Circuit.read(tmp_path / "circuit.json").text) == json.loads(SPIRAL_CIRCUIT.read_text())


@pytest.mark.parametrize(
    "labels", [[0, 1], [0.0, 1.0], [False, True], ["A", "b"], np.array(["a", "B"]), np.array([0, 1], np.uint8)]
)
def test_labels_may_be_numbers_flags_or_letters(labels: list) -> None:
    assert qcds.Dataset([0, 1], labels).labels.tolist() == [0, 1]


REFUSALS: list[tuple[str, Callable[[qcds.Lab], object]]] = [
    (r"labels\[1\]: 0.5 is not a class", lambda lab: qcds.Dataset([0, 1], [0, 0.5])),
    ("each of the 2 points", lambda lab: qcds.Dataset([0, 1], [0])),
    (r"shape \(3, 2\).*x \+ 1j \* p", lambda lab: qcds.Dataset(np.zeros((3, 2)))),
    ("masked", lambda lab: qcds.Dataset(np.ma.array([1, 2], mask=[0, 1]))),
    ("found complex128", lambda lab: qcds.Circuit.from_layers([[0, 0, 0.24j, 0]], (0, 0))),
    ("nan.* in row 0", lambda lab: qcds.Circuit.from_layers([[0, np.nan, 0.24, 0]], (0, 0))),
    ("theta: .* is not a real number", lambda lab: steps.rotation(np.complex128(1j))),
    ("absent.json: No such file", lambda lab: lab.predict("absent.json", [0])),
    ("spiral-test.csv line 1.*not valid JSON", lambda lab: lab.predict(SPIRAL_DATASET, [0])),
    ("Expected a path or a qcds.Dataset, found ndarray", lambda lab: lab.submit(qcds.Classification(CAT, np.zeros(3)))),
    ("'exact' is not one of ideal, pulse, noisy", lambda lab: lab.predict(CAT, [0], "exact")),
    ("NaN", lambda lab: lab.predict(CAT, [np.nan])),
    ("shots: 2.5 is not a whole number", lambda lab: lab.submit(qcds.Classification(CAT, NEAR_AND_FAR, shots=2.5))),
    ("shots.* 0 ", lambda lab: lab.submit(qcds.Classification(CAT, NEAR_AND_FAR, shots=0))),
    ("seed: -1", lambda lab: lab.submit(qcds.Classification(CAT, NEAR_AND_FAR), seed=-1)),
    ("far.*1000", lambda lab: lab.submit(qcds.Classification(CAT, qcds.Dataset([0, 1000], [0, 1], name="far")))),
    ("a list of steps for each point", lambda lab: lab.submit(qcds.Sequences([steps.wait(10)]))),
    ("a list of circuits", lambda lab: lab.submit(qcds.Sweep("circuit.json", NEAR_AND_FAR))),
]


@pytest.mark.parametrize("explanation, mistake", REFUSALS, ids=[explanation for explanation, _ in REFUSALS])
def test_a_mistake_is_explained_and_queues_nothing(
    lab: qcds.Lab, explanation: str, mistake: Callable[[qcds.Lab], object]
) -> None:
    with pytest.raises(qcds.BadInputError, match=explanation):
        mistake(lab)
    assert not list(lab.jobs(active_only=True))


def test_other_refusals_have_their_own_errors(lab: qcds.Lab) -> None:
    with pytest.raises(qcds.NotFoundError, match="20200101-0001"):
        lab.find("20200101-0001")
    with pytest.raises(qcds.LimitError, match="size"):
        lab.predict(qcds.Circuit(" " * (65 << 20)), [0])
    lab.close()
    with pytest.raises(qcds.QcdsError, match="closed"):
        lab.status()
