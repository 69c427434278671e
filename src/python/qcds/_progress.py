"""What the user sees of a job: a bar in a terminal or a notebook, and the service's warnings."""

from __future__ import annotations

import inspect
import sys
import warnings
from collections.abc import Iterable

from qcds._errors import QcdsWarning


def someone_is_watching() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


def warn(texts: Iterable[str]) -> None:
    """Names the user's own line, however deep in this package the call is."""
    level, frame = 1, inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == "qcds":
        level, frame = level + 1, frame.f_back
    for text in texts:
        warnings.warn(text, QcdsWarning, stacklevel=level)


class ProgressBar:
    def __init__(self, title: str) -> None:
        with warnings.catch_warnings():
            # In a notebook without widgets, tqdm complains and then draws a text bar, which is fine.
            warnings.simplefilter("ignore")
            from tqdm.auto import tqdm

        # The service's estimate of the time left knows the queue and the earlier sessions of a resumed job, and tqdm's does not.
        layout = "{desc} {percentage:3.0f}% |{bar}| {elapsed}{postfix}"
        self._bar = tqdm(desc=title, total=1, bar_format=layout, dynamic_ncols=True)

    def show(self, share_done: float, words: str) -> None:
        self._bar.n = share_done
        self._bar.set_postfix_str("".join(filter(str.isprintable, words)))

    def close(self) -> None:
        self._bar.close()
