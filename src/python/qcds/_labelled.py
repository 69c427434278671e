"""Results with named dimensions, for xarray and pandas. Neither is imported before it is asked for."""

from __future__ import annotations

import importlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qcds.axes import Axis
from qcds.datasets import Dataset

Arrays = Mapping[str, NDArray[Any]]


@dataclass(frozen=True)
class Layout:
    """What is known of a run's points. A sweep's axes are its dimensions; any other run has the one dimension `point`."""

    points: int
    axes: tuple[Axis, ...]
    dataset: Dataset | None
    attributes: Mapping[str, object]

    def to_xarray(self, arrays: Arrays, shots: int | None = None) -> Any:
        dimensions = self._dimensions(shots)
        shape = [len(values) for values in dimensions.values()]
        units = {"time": "s", "i": "V", "q": "V", "alpha_x": "sqrt(photon)", "alpha_p": "sqrt(photon)"}
        units.update((axis.name, axis.unit) for axis in self.axes)

        def variable(name: str, along: list[str], values: NDArray[Any]) -> tuple[list[str], NDArray[Any], dict[str, str]]:
            return along, values, {"units": units[name]} if units.get(name) else {}

        coordinates = {name: variable(name, [name], values) for name, values in dimensions.items()}
        coordinates.update((name, variable(name, ["point"], values)) for name, values in self._by_point().items())
        data = {name: variable(name, list(dimensions), values.reshape(shape)) for name, values in arrays.items()}
        return optional("xarray").Dataset(data, coordinates, dict(self.attributes))

    def to_dataframe(self, arrays: Arrays, shots: int | None = None) -> Any:
        pandas, dimensions = optional("pandas"), self._dimensions(shots)
        index = pandas.MultiIndex.from_product(list(dimensions.values()), names=list(dimensions))
        columns = {name: np.repeat(values, 1 if shots is None else shots) for name, values in self._by_point().items()}
        columns.update((name, values.ravel()) for name, values in arrays.items())
        frame = pandas.DataFrame(columns, index=index if len(dimensions) > 1 else index.get_level_values(0))
        frame.attrs.update(self.attributes, units={axis.name: axis.unit for axis in self.axes})
        return frame

    def _dimensions(self, shots: int | None) -> Arrays:
        of_points: Arrays = {axis.name: axis.values for axis in self.axes} or {"point": np.array(range(self.points), np.int64)}
        return of_points if shots is None else {**of_points, "shot": np.array(range(shots), np.int64)}

    def _by_point(self) -> Arrays:
        if self.dataset is None:
            return {}
        parts = {"alpha_x": self.dataset.alphas.real, "alpha_p": self.dataset.alphas.imag}
        further = {"label": self.dataset.labels, "weight": self.dataset.weights}
        return {**parts, **{name: values for name, values in further.items() if values is not None}}


def optional(package: str) -> Any:
    try:
        return importlib.import_module(package)
    except ImportError as error:
        raise ImportError(
            f"This needs {package}, which is optional. Install it with: pip install 'qcds-lab[{package}]'"
        ) from error
