"""Runs the examples of the manual's pages and the notebook, side by side, each in a scratch folder of its own.

It needs the Python client, and qcds on PATH or in QCDS_COMMAND.
"""

import argparse
import contextlib
import os
import signal
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from pages import REPOSITORY, ExampleError, read_examples

from qcds.testing import find_command

PATIENCE_SECONDS = 1200

# The slowest come first, so that the cores finish together.
FIRST = ("docs/cooldown.md", "docs/calibration.md", "docs/getting-started.md", "docs/comparison.md", "docs/training.md")


def all_pages() -> list[Path]:
    """The README builds in the checkout and the notebook wants the installed tool, so .ci/readme and .ci/install name those."""
    listed = subprocess.check_output(["git", "ls-files", "-co", "--exclude-standard", "*/*.md"], cwd=REPOSITORY, text=True)
    return [REPOSITORY / name for name in dict.fromkeys([*FIRST, *listed.splitlines()])]


_running: set[int] = set()


def end_process_group(leader: int) -> None:
    """A page's process leads a group of its own, so that no service outlives it."""
    with contextlib.suppress(ProcessLookupError):
        os.killpg(leader, signal.SIGKILL)
    _running.discard(leader)


def run_page(page: Path, folder: Path, verbose: bool) -> bool:
    folder.mkdir(parents=True)
    environment = {name: value for name, value in os.environ.items() if not name.startswith("QCDS_")}
    path = f"{Path(find_command()).parent}{os.pathsep}{os.environ['PATH']}"
    environment.update(PATH=path, XDG_DATA_HOME=str(folder / "data"), MPLBACKEND="agg")
    reader = Path(__file__).with_name("notebook_reader.py" if page.suffix == ".ipynb" else "reader.py")
    began = time.monotonic()
    with tempfile.TemporaryFile("w+", encoding="utf-8") as log:
        streams = {"stdin": subprocess.DEVNULL, "stdout": log, "stderr": log}
        process = subprocess.Popen(
            [sys.executable, "-u", reader, page], cwd=folder, env=environment, start_new_session=True, **streams
        )
        _running.add(process.pid)
        try:
            passed = process.wait(PATIENCE_SECONDS) == 0
        except subprocess.TimeoutExpired:
            passed = False
        finally:
            end_process_group(process.pid)
        log.seek(0)
        shown = log.read() if verbose or not passed else ""
    print(f"{shown}{'passed' if passed else 'FAILED'} in {time.monotonic() - began:3.0f} s: {os.path.relpath(page)}", flush=True)
    return passed


def has_examples_to_run(page: Path) -> bool:
    if page.suffix == ".ipynb":
        return True
    examples = read_examples(page)
    for example in examples:
        if example.not_run:
            print(f"left out: {os.path.relpath(page)}:{example.line}, {example.not_run}")
    return any(not example.not_run for example in examples)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", nargs="*", type=Path, help="Default: every Markdown file below the repository's root.")
    parser.add_argument("--verbose", action="store_true", help="Show the output of the pages that pass too.")
    parser.add_argument("--keep", type=Path, help="Work in this new folder, and leave what the examples wrote there.")
    options = parser.parse_args()
    try:
        pages = [page.resolve() for page in options.pages or all_pages() if has_examples_to_run(page)]
    except ExampleError as error:
        sys.exit(str(error))
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(os.cpu_count()) as pool:
        root = Path(options.keep or scratch).absolute()
        runs = [pool.submit(run_page, page, root / f"{index}-{page.stem}", options.verbose) for index, page in enumerate(pages)]
        try:
            return 0 if all([run.result() for run in runs]) else 1
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
            for leader in list(_running):
                end_process_group(leader)


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    sys.exit(main())
