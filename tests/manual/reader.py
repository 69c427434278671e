"""Follows one page of the manual in the current folder, as a reader would: reader.py PAGE."""

import contextlib
import io
import json
import os
import re
import shutil
import sqlite3
import subprocess
import sys
import warnings
from pathlib import Path

from pages import REPOSITORY, Example, ExampleError, read_examples

import qcds

# A command that names no budget of its own gets this one, in place of a default that takes minutes.
SMALL_BUDGETS = {
    "train": "--evaluations 300",
    "tune": "--max-shots 10000",
    "compare": "--effort 0.01",
    "reproduce": "--only fisher",
}

# The service for a page that starts none. No example may rest on the default π amplitude, exactly half of full scale.
DEFAULT_SERVICE = "qcds serve --set device.pi_amplitude=0.53"

CIRCUIT, DATASET = REPOSITORY / "examples/spiral-depth12.circuit.json", REPOSITORY / "examples/spiral-test.csv"


class Reader:
    """All of a page's examples share one folder and one store, and its Python examples share their names."""

    def __init__(self) -> None:
        self._names: dict[str, object] = {"__name__": "__main__"}
        self._service: subprocess.Popen[str] | None = None

    def follow(self, example: Example) -> None:
        output = getattr(self, f"_{example.language}")(example)
        for expectation in example.prints:
            expectation.check(output)

    def stop_service(self) -> None:
        service, self._service = self._service, None
        if service is not None:
            service.terminate()
            service.communicate()

    def _sh(self, example: Example) -> str:
        """A `qcds serve` goes on serving until the next shell command, which may need its store."""
        output = ""
        for command in example.code.replace("\\\n", "").splitlines():
            self.stop_service()
            if command.startswith("qcds serve"):
                self._start_service(command)
            else:
                output += shell(
                    with_small_budget(with_stored_ids(command)), REPOSITORY if command.startswith("dotnet ") else None
                )
        return output

    def _python(self, example: Example) -> str:
        if self._service is None:
            self._start_service(DEFAULT_SERVICE)
        if re.search(r"^def test_", example.code, re.MULTILINE):
            Path("test_example.py").write_text(example.code, encoding="utf-8")
            return shell(f"'{sys.executable}' -m pytest --quiet test_example.py")
        output = io.StringIO()
        try:
            with contextlib.redirect_stdout(output), warnings.catch_warnings():
                warnings.simplefilter("error", qcds.QcdsWarning)
                exec(compile(example.code, f"<the example at line {example.line}>", "exec"), self._names)
        finally:
            print(output.getvalue())
        return output.getvalue()

    def _toml(self, example: Example) -> str:
        config = Path(example.added_to or "example.toml")
        if example.added_to:
            header = example.code.splitlines(keepends=True)[0]
            before, _, after = config.read_text(encoding="utf-8").partition(f"\n{header}")
            config.write_text(f"{before}\n{example.code}{after}", encoding="utf-8")
        else:
            config.write_text(example.code, encoding="utf-8")
        return shell(f"qcds status --config {config}")

    def _json(self, example: Example) -> str:
        Path("example.json").write_text(example.code, encoding="utf-8")
        if json.loads(example.code)["format"].startswith("qcds-pulse-sweep/"):
            return shell("qcds pulse-sweep example.json --shots 1 --data sweeps")
        return shell(f"qcds compile example.json --dataset '{DATASET}'")

    def _csv(self, example: Example) -> str:
        Path("example.csv").write_text(example.code, encoding="utf-8")
        return shell(f"qcds compile '{CIRCUIT}' --dataset example.csv")

    def _start_service(self, command: str) -> None:
        """On a free port, since pages run side by side."""
        print(f"$ {command}")
        command = command.replace("qcds serve", "exec qcds serve --json --listen 127.0.0.1:0", 1)
        self._service = subprocess.Popen(["bash", "-c", command], stdout=subprocess.PIPE, text=True)
        answer = json.loads(self._service.stdout.readline() or "{}")
        if "url" not in answer:
            raise ExampleError(f"the service did not start: {answer.get('error')}")
        os.environ["QCDS_SERVER"] = answer["url"]


def shell(script: str, folder: Path | None = None) -> str:
    ended = subprocess.run(["bash", "-euxo", "pipefail", "-c", script], cwd=folder, stdout=subprocess.PIPE, text=True)
    print(ended.stdout)
    if ended.returncode != 0:
        raise ExampleError(f"a command ended with status {ended.returncode}")
    return ended.stdout


def with_small_budget(line: str) -> str:
    for command, budget in SMALL_BUDGETS.items():
        if line.startswith(f"qcds {command} ") and budget.split()[0] not in line:
            return line.replace(f"qcds {command}", f"qcds {command} {budget}", 1)
    return line


def with_stored_ids(code: str) -> str:
    """A job's id starts with its date. In the manual, 20260131-0002 stands for the second job that the page has made."""

    def stored_id(match: re.Match[str]) -> str:
        for store in Path.cwd().rglob("qcds.db"):
            with contextlib.closing(sqlite3.connect(store)) as database:
                for (job_id,) in database.execute("SELECT id FROM jobs WHERE sequence = ?", [int(match[1])]):
                    return job_id
        raise ExampleError(f"no earlier example has made the job {match[0]}")

    return re.sub(r"\b20260131-(\d{4})\b", stored_id, code)


def follow_page(page: Path) -> None:
    """A page that runs `qcds init` starts in an empty folder, and any other among copies of the examples and configs."""
    examples = [example for example in read_examples(page) if not example.not_run]
    if not any("qcds init" in example.code for example in examples):
        for folder in ("examples", "hardware-configs"):
            shutil.copytree(REPOSITORY / folder, folder)
    reader = Reader()
    try:
        for example in examples:
            print(f"-- {page}:{example.line}")
            reader.follow(example)
    except ExampleError as error:
        sys.exit(f"{page}:{example.line}: {error}")
    finally:
        reader.stop_service()


if __name__ == "__main__":
    follow_page(Path(sys.argv[1]))
