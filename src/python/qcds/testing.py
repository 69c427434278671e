"""A simulator-backed service of your own, for trying scripts without the fridge."""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import threading
from collections.abc import Mapping
from pathlib import Path
from typing import Any, cast

import numpy as np

from qcds._arguments import PathLike
from qcds.errors import BadInputError, QcdsError

_START_SECONDS = 120
_STOP_SECONDS = 60


def find_command() -> str:
    """The program that QCDS_COMMAND names, or else `qcds` on PATH."""
    name = os.environ.get("QCDS_COMMAND") or "qcds"
    if (command := shutil.which(name)) is None:
        raise QcdsError(f"The program {name!r} was not found. Put qcds on PATH, or set QCDS_COMMAND to its path.")
    return os.path.abspath(command)


class SimulatedService:
    """A `qcds serve` process on a free loopback port, with its store and its log in `folder`.

    `settings` are config keys, such as {"simulator.cross_kerr_hz": 12_000}. They act as edits of the file `config`.
    Whatever driver that file names, the service uses the simulator, unless `settings` give "virtual-rack" as `lab.driver`.
    """

    def __init__(self, folder: PathLike, settings: Mapping[str, object] | None = None, *, config: PathLike | None = None) -> None:
        self.folder = Path(folder).absolute()
        self.log_path = self.folder / "serve.log"
        self.settings = dict(settings or {})
        self._config = None if config is None else Path(config).absolute()
        self.url = ""
        self._process: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> SimulatedService:
        self.start()
        return self

    def __exit__(self, *error: object) -> None:
        self.stop()

    def start(self) -> None:
        """Returns once the service answers. After a stop it comes back with the same store, on the same port."""
        if self._process is not None:
            raise QcdsError(f"The service is already running at {self.url}.")
        for key in (key for key, value in self.settings.items() if value is None):
            raise BadInputError(f"{key}: None is not a value. Leave the key out for its default.")
        settings = {"lab.driver": "simulator", **self.settings}
        if settings["lab.driver"] not in ("simulator", "virtual-rack"):
            raise QcdsError("lab.driver: a SimulatedService never drives real instruments. Use simulator or virtual-rack.")
        listen = self.url.partition("://")[2] or "127.0.0.1:0"
        command = [find_command(), "serve", "--json", "--listen", listen, "--data", str(self.folder / "data")]
        if self._config is not None:
            command += ["--config", str(self._config)]
        for key, value in settings.items():
            command += ["--set", f"{key}={json.dumps(value, default=_as_json, ensure_ascii=False)}"]
        self.folder.mkdir(parents=True, exist_ok=True)
        with self.log_path.open("ab") as log:
            self._process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=log)
        try:
            self.url = self._read_url(self._process)
        except BaseException:
            self.kill()
            raise

    def stop(self) -> None:
        """Asks the service to shut down, as its service manager would. On Windows this is the same as `kill`."""
        try:
            if self._process is not None:
                self._process.terminate()
                self._process.wait(_STOP_SECONDS)
        finally:
            self.kill()

    def kill(self) -> None:
        """Ends the process without warning, as a crash would."""
        process, self._process = self._process, None
        if process is not None:
            with process:
                process.kill()

    def _read_url(self, process: subprocess.Popen[bytes]) -> str:
        assert process.stdout is not None
        watchdog = threading.Timer(_START_SECONDS, process.kill)
        watchdog.start()
        try:
            line = process.stdout.readline()
        finally:
            watchdog.cancel()
        try:
            return str(json.loads(line)["url"])
        except (ValueError, KeyError):
            log = self.log_path.read_text(encoding="utf-8", errors="replace")[-2000:]
            raise QcdsError(f"qcds serve did not start. The end of {self.log_path}:\n{log}") from None


def _as_json(value: object) -> object:
    """NumPy's numbers stay numbers. Anything else that JSON lacks, such as a path, is text."""
    if isinstance(value, np.floating):
        return float(cast(Any, value))
    return cast(Any, value).tolist() if isinstance(value, (np.generic, np.ndarray)) else str(value)
