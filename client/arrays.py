"""A labelled array of a result."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import DTypeLike, NDArray

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

_LABELS_SHOWN = 4


def optional(name: str) -> Any:
    """The module pandas or xarray."""
    try:
        return import_module(name)
    except ImportError as error:
        message = f"This conversion needs {name}. Run pip install 'demoflux[{name}]'."
        raise ImportError(message, name=name) from error


@dataclass(frozen=True, eq=False, repr=False)
class Array:
    """`values` has one axis for each of `dims`, and NaN where a number does not exist."""

    dims: tuple[str, ...]
    coords: dict[str, list[Any]]
    values: NDArray[np.float64]

    @classmethod
    def from_dict(cls, labelled: Mapping[str, Any]) -> Self:
        dims, coords = tuple(labelled["dims"]), dict(labelled["coords"])
        # Nested lists that are empty do not show their inner lengths.
        shape = [len(coords[dim]) for dim in dims]
        return cls(dims, coords, np.array(labelled["data"], dtype=np.float64).reshape(shape))

    @property
    def shape(self) -> tuple[int, ...]:
        return self.values.shape

    def sel(self, **labels: str | float) -> "Array":
        """The cells at one label of each dimension that is named, without those dimensions."""
        for dim, label in labels.items():
            if dim not in self.dims:
                raise KeyError(f"There is no dimension {dim!r} in {self.dims}.")
            if label not in self.coords[dim]:
                raise KeyError(f"There is no {dim} {label!r} in {_brief(self.coords[dim])}.")
        index = tuple(
            self.coords[dim].index(labels[dim]) if dim in labels else slice(None)
            for dim in self.dims
        )
        kept = {dim: self.coords[dim] for dim in self.dims if dim not in labels}
        return Array(tuple(kept), kept, np.asarray(self.values[index]))

    def to_dict(self) -> dict[str, Any]:
        """As the service wrote it, with None for NaN."""
        data = self.values.astype(object)
        data[np.isnan(self.values)] = None
        coords = {dim: list(labels) for dim, labels in self.coords.items()}
        return {"dims": list(self.dims), "coords": coords, "data": data.tolist()}

    def to_pandas(self) -> Any:
        """A DataFrame for two dimensions, and otherwise a Series."""
        if len(self.dims) != 2:
            return self.to_series()
        return optional("pandas").DataFrame(self.values, *self._indexes(), copy=True)

    def to_series(self) -> "pd.Series[float]":
        """A Series named value, with one level of its index for each dimension."""
        pandas, indexes = optional("pandas"), self._indexes()
        if len(indexes) > 1:
            indexes = [pandas.MultiIndex.from_product(indexes)]
        series: pd.Series[float] = pandas.Series(self.values.flatten(), *indexes, name="value")
        return series

    def to_xarray(self) -> "xr.DataArray":
        array: xr.DataArray = optional("xarray").DataArray(
            self.values.copy(), self.coords, self.dims
        )
        return array

    def _indexes(self) -> list[Any]:
        return [optional("pandas").Index(self.coords[dim], name=dim) for dim in self.dims]

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.values, dtype=dtype, copy=copy)

    def __float__(self) -> float:
        return self.values.item()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Array):
            return NotImplemented
        same_labels = (self.dims, self.coords) == (other.dims, other.coords)
        return same_labels and np.array_equal(self.values, other.values, equal_nan=True)

    def __repr__(self) -> str:
        labels = "".join(f" {dim}={_brief(self.coords[dim])}" for dim in self.dims)
        return f"<Array{labels}\n{np.array2string(self.values, threshold=50)}>"


def _brief(labels: Sequence[object]) -> str:
    if len(labels) <= _LABELS_SHOWN:
        return repr(list(labels))
    return f"[{labels[0]!r}, {labels[1]!r}, ..., {labels[-1]!r}]"
