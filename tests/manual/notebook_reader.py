"""Runs the example notebook in the current folder, and checks what it shows: notebook_reader.py NOTEBOOK."""

import json
import os
import re
import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient


def execute(path: Path) -> nbformat.NotebookNode:
    # The system's kernel would start the system's Python, which does not have the client.
    kernel = Path("jupyter/kernels/python3")
    kernel.mkdir(parents=True)
    launch = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    (kernel / "kernel.json").write_text(json.dumps({"argv": launch, "display_name": "Python 3", "language": "python"}))
    os.environ.update(JUPYTER_PATH=str(Path("jupyter").absolute()), IPYTHONDIR=str(Path("ipython").absolute()))
    del os.environ["MPLBACKEND"]
    notebook = NotebookClient(nbformat.read(path, as_version=4), timeout=None).execute()
    nbformat.write(notebook, path.name)
    return notebook


def check(notebook: nbformat.NotebookNode) -> None:
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    shown = [output.get("data", {}) for output in outputs]
    tables = "".join(data.get("text/html", "") for data in shown)
    printed = "".join(output.get("text", "") for output in outputs)
    print(printed)
    assert sum("image/png" in data for data in shown) == 4, "The chevron, the tuning and two plots of the run"
    assert "Calibration accepted" in tables
    assert abs(float(re.search(r"centres on (\S+) MHz", printed)[1])) <= 1, "The calibration starts 22 MHz from the qubit"
    predicted = float(re.search(r"predicted accuracy (\S+)", printed)[1])
    reached = float(re.findall(r">accuracy</td><td[^>]*>(\d\.\d+) ±", tables)[-1])
    print(f"reached accuracy {reached}")
    assert reached > 0.8 and abs(reached - predicted) < 0.04


if __name__ == "__main__":
    check(execute(Path(sys.argv[1])))
