"""The figures of the web page, as files."""

from __future__ import annotations

import base64
import html
import os
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, cast

from qcds import _catalog, _files, _folders
from qcds._arguments import PathLike, choice, flag, real_or_none, whole_or_none, words
from qcds._connection import Connection
from qcds.circuits import Circuit, CircuitLike, circuit_message
from qcds.v1 import figures_pb2

ImageFormat = Literal["png", "svg"]


@dataclass(frozen=True, kw_only=True)
class PulseView:
    """What the figure "pulses" shows: by default the whole shot, at the point with the largest |alpha|."""

    point: int | None = None
    from_ns: float | None = None
    to_ns: float | None = None
    envelopes: bool = False


@dataclass(frozen=True, repr=False)
class Pictures:
    """PNG images by the figure's name. Jupyter shows them."""

    png: dict[str, bytes]

    def __repr__(self) -> str:
        return f"<Pictures {', '.join(self.png)}>"

    def _repr_html_(self) -> str:
        return "".join(
            f'<img alt="{html.escape(name)}" style="max-width:100%" '
            f'src="data:image/png;base64,{base64.b64encode(image).decode()}">'
            for name, image in self.png.items()
        )

    def _repr_png_(self) -> bytes | None:
        """For a viewer that shows no HTML, and then only one picture."""
        return next(iter(self.png.values())) if len(self.png) == 1 else None


class Figures:
    """`lab.figures`. Each figure becomes NAME.png or NAME.svg in the folder; without `names`, all that have data do."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def draw(
        self,
        subject: object,
        folder: PathLike,
        *,
        names: Sequence[str] = (),
        format: ImageFormat = "png",
        pulses: PulseView = PulseView(),
    ) -> list[Path]:
        """Of a job, given as its id, its handle or a run's result, or of a circuit at the calibration in force."""
        view = figures_pb2.PulseView(
            point=whole_or_none(pulses.point, "point"),
            from_ns=real_or_none(pulses.from_ns, "from_ns"),
            to_ns=real_or_none(pulses.to_ns, "to_ns"),
            envelopes=flag(pulses.envelopes, "envelopes"),
        )
        if isinstance(subject, (Circuit, os.PathLike)):
            request = figures_pb2.ExportFiguresRequest(circuit=circuit_message(cast(CircuitLike, subject)), pulses=view)
        else:
            request = figures_pb2.ExportFiguresRequest(job_id=_catalog.run_id(subject), pulses=view)
        return self._draw(request, folder, names, format)

    def show(self, subject: object, names: Sequence[str] = (), *, pulses: PulseView = PulseView()) -> Pictures:
        """As `draw`, but for a notebook: the pictures show in the cell, and no file is left."""
        with tempfile.TemporaryDirectory() as folder:
            return Pictures({path.stem: path.read_bytes() for path in self.draw(subject, folder, names=names, pulses=pulses)})

    def draw_calibration_history(self, folder: PathLike, *, names: Sequence[str] = (), format: ImageFormat = "png") -> list[Path]:
        request = figures_pb2.ExportFiguresRequest(calibration_history=figures_pb2.CalibrationHistory())
        return self._draw(request, folder, names, format)

    def report(self, job_id: object, path: PathLike) -> Path:
        """One HTML file with a job's results and figures, which loads nothing else."""
        request = figures_pb2.ExportReportRequest(job_id=_catalog.run_id(job_id))
        return _files.download(self._connection, "FigureService/ExportReport", request, lambda _: Path(path))[0]

    def _draw(self, request: figures_pb2.ExportFiguresRequest, folder: PathLike, names: Sequence[str], format: str) -> list[Path]:
        image_format = choice(figures_pb2.ImageFormat, format, "format")
        request.MergeFrom(figures_pb2.ExportFiguresRequest(names=words(names), format=image_format))
        return _folders.download_figures(self._connection, request, Path(folder))
