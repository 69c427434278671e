"""Datasets as the real NumPy, pandas and openpyxl write them."""

import gzip
import zipfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import CAT

import qcds

ALPHA = np.array([1.5 - 2.25j, 0.125 + 3j, -4j, 0.5, -1 + 6j])
LABEL = np.array([0, 1, 1, 0, 1])
X, P = ALPHA.real, ALPHA.imag
ROWS = np.column_stack([X, P, LABEL])
FRAME = pd.DataFrame({"x": X, "p": P, "class": LABEL == 1})
Writer = Callable[[Path], object]


def workbook(path: Path, **sheets: pd.DataFrame) -> None:
    with pd.ExcelWriter(path) as book:
        for name, frame in sheets.items():
            frame.to_excel(book, sheet_name=name, startrow=1, startcol=1)


FORMS: dict[str, Writer] = {
    "rows.npy": lambda path: np.save(path, ROWS),
    "fortran.npy": lambda path: np.save(path, np.asfortranarray(ROWS, ">f4")),
    "columns.npy": lambda path: np.save(path, np.array([X, P, LABEL])),
    "transposed.npy": lambda path: np.save(path, ROWS.T),
    "complex.npy": lambda path: np.save(path, np.column_stack([ALPHA, LABEL])),
    "text.npy": lambda path: np.save(path, np.column_stack([X, P, list("ABBAB")])),
    "records.npy": lambda path: np.save(path, FRAME.to_records()),
    "alpha.npz": lambda path: np.savez(path, alpha=ALPHA, label=LABEL, notes=np.array([{}])),
    "parts.npz": lambda path: np.savez_compressed(path, Re=X, Im=P, labels=(2 * LABEL - 1).astype(np.int8)),
    "pairs.npz": lambda path: np.savez(path, alpha=ROWS[:, :2], label=list("ABBAB")),
    "unnamed.npz": lambda path: np.savez(path, ROWS),
    "frame.xlsx": FRAME.to_excel,
    "sheets.xlsx": lambda path: workbook(path, notes=pd.DataFrame({"who": ['a "b", c']}), data=FRAME),
    "frame.csv.gz": FRAME.to_csv,
    "complex.csv": pd.DataFrame({"alpha": ALPHA, "labels": 2 * LABEL - 1}).to_csv,
    "names.csv": pd.DataFrame({"Re(α)": X, "Im(α)": P, "Class": LABEL}).to_csv,
    "own-names-first.csv": pd.DataFrame({"x": P, "p": X, "class": 7, "alpha_x": X, "alpha_p": P, "label": LABEL}).to_csv,
    "spaces.txt": lambda path: np.savetxt(path, ROWS, header="alpha_x,alpha_p,label"),
    "commas.txt": lambda path: np.savetxt(path, ROWS, header="x p label", delimiter=","),
    "padded.txt": lambda path: np.savetxt(path, ROWS, header="x p label", delimiter=", "),
    "tabs.txt.gz": lambda path: np.savetxt(path, ROWS, header="Re, Im, label", delimiter="\t"),
    "complex.txt": lambda path: np.savetxt(path, np.column_stack([ALPHA, LABEL]), header="alpha,label"),
}


def bomb(path: Path) -> None:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(129 << 20))


FAULTS: dict[str, tuple[Writer, str]] = {
    "objects.npy": (lambda path: np.save(path, FRAME.to_numpy()), "pickled"),
    "frame.pkl": (FRAME.to_pickle, "pickle"),
    "wide.npy": (lambda path: np.save(path, np.ones((5, 4))), r"shape \(5, 4\)"),
    "nan.npy": (lambda path: np.save(path, ROWS * [1, np.nan, 1]), "row 1, alpha_p"),
    "keys.npz": (lambda path: np.savez(path, ALPHA, LABEL), '"arr_0", "arr_1"'),
    "short.npz": (lambda path: np.savez(path, alpha=ALPHA, label=LABEL[1:]), "5 and 4"),
    "real.npz": (lambda path: np.savez(path, alpha=X, label=LABEL), "only real"),
    "real.csv": (pd.DataFrame({"alpha": X, "phase": P, "label": LABEL}).to_csv, "only real"),
    "twice.csv": (FRAME.assign(re=P).to_csv, '"x" and "re" could each be alpha_x'),
    "three.csv": (FRAME.assign(**{"class": [-1, 1, 0, 1, 1]}).to_csv, 'line 4, column class: found both "-1" and "0"'),
    "two.xlsx": (lambda path: workbook(path, train=FRAME, test=FRAME), '"train" and "test"'),
    "error.xlsx": (
        lambda path: pd.DataFrame([[1, 2, 0], ["#N/A"] * 3, [3, 4, 1]], columns=FRAME.columns).to_excel(path, index=False),
        "line 3",
    ),
    "cut.csv.gz": (lambda path: path.write_bytes(gzip.compress(FRAME.to_csv().encode(), 0)[:-25]), "cut short"),
    "bomb.csv.gz": (lambda path: path.write_bytes(gzip.compress(bytes(129 << 20), 1)), "128 MiB"),
    "bomb.xlsx": (bomb, "128 MiB"),
}


@pytest.mark.parametrize("name", FORMS)
def test_each_form_gives_the_seeded_result_of_the_clean_csv(lab: qcds.Lab, tmp_path: Path, name: str) -> None:
    qcds.Dataset(ALPHA, LABEL).write(tmp_path / "clean.csv")
    FORMS[name](tmp_path / name)
    clean, other = (lab.run(qcds.Classification(CAT, tmp_path / file, shots=16), seed=1) for file in ("clean.csv", name))
    assert (other.dataset.alphas.tolist(), other.dataset.labels.tolist()) == (ALPHA.tolist(), LABEL.tolist())
    assert (other.ones.tolist(), other.accuracy) == (clean.ones.tolist(), clean.accuracy)
    assert lab.read_dataset(tmp_path / name, points_only=True).alphas.tolist() == ALPHA.tolist()


@pytest.mark.parametrize("name", FAULTS)
def test_a_refusal_says_what_was_found(lab: qcds.Lab, tmp_path: Path, name: str) -> None:
    write, words = FAULTS[name]
    write(tmp_path / name)
    with pytest.raises(qcds.BadInputError, match=words):
        lab.read_dataset(tmp_path / name)


@pytest.mark.parametrize("name", ["rows.npy", "records.npy", "parts.npz", "frame.xlsx", "frame.csv.gz"])
def test_a_damaged_file_is_read_or_refused_and_never_crashes_the_call(lab: qcds.Lab, tmp_path: Path, name: str) -> None:
    FORMS[name](path := tmp_path / name)
    whole, random, refused = path.read_bytes(), np.random.default_rng(1), 0
    for place in random.integers(len(whole), size=40):
        path.write_bytes(whole[:place] + (random.bytes(1) + whole[place:][1:] if place % 3 else b""))
        try:
            assert len(lab.read_dataset(path)) == len(ALPHA)
        except qcds.BadInputError:
            refused += 1
    assert refused > 10


def test_points_without_labels_give_their_fractions_of_ones(lab: qcds.Lab, tmp_path: Path) -> None:
    np.save(tmp_path / "points.npy", np.array([0, 6j]))
    result = lab.run(qcds.Points(CAT, tmp_path / "points.npy", shots=200), seed=1)
    assert result.fraction_ones[0] < 0.15 and result.fraction_ones[1] > 0.85
    assert (result.run.estimate, result.dataset.labels, result.dataset.alphas.tolist()) == (None, None, [0, 6j])
    assert "points" in lab.figures.show(result.run_id, "points").png


def test_labels_in_arrays_may_be_signs() -> None:
    assert qcds.Dataset(ALPHA, 2 * LABEL - 1).labels.tolist() == LABEL.tolist()
    with pytest.raises(qcds.BadInputError, match="both -1 and 0"):
        qcds.Dataset([1, 2, 3], [-1, 0, 1])
