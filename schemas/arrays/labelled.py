"""Labelled arrays out."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from numpy.typing import ArrayLike

from demoflux.engine.arrays import Floats
from demoflux.schemas.arrays.forms import Axes, present_dims
from demoflux.schemas.fields import OF_FIELD, OF_LABELS, Doc, Schema


@dataclass(frozen=True)
class Labelled:
    """An array in a result. `data` is C-contiguous, as the JSON writer needs; NaN becomes null."""

    dims: Sequence[str]
    coords: Axes
    data: Floats


def label(data: ArrayLike, dims: Sequence[str], axes: Axes) -> Labelled:
    dims = present_dims(dims, axes)
    coords = {dim: axes[dim] for dim in dims}
    shape = [len(labels) for labels in coords.values()]
    return Labelled(dims, coords, np.ascontiguousarray(data, dtype=np.float64).reshape(shape))


def number_labels(values: Floats) -> list[float]:
    """Years or ages as labels: whole ones as integers, the rest free of rounding noise."""
    values = np.asarray(values, dtype=np.float64)
    if all(map(float.is_integer, numbers := values.tolist())):
        return list(map(int, numbers))
    numbers = values.round(9).tolist()
    return [int(value) if value.is_integer() else value for value in numbers]


class LabelledArray(Schema):
    dims: Annotated[list[str], Doc("The dimensions of data, outermost first.")]
    coords: Annotated[
        dict[str, list[str] | list[float]],
        Doc("The labels of each dimension.", OF_LABELS),
    ]


DATA = Doc("One level of lists per dimension; null where a number does not exist.", OF_FIELD)


class Array1D(LabelledArray):
    """A labelled array of one dimension."""

    data: Annotated[list[float | None], DATA]


class Array2D(LabelledArray):
    """A labelled array of two dimensions."""

    data: Annotated[list[list[float | None]], DATA]


class Array3D(LabelledArray):
    """A labelled array of three dimensions."""

    data: Annotated[list[list[list[float | None]]], DATA]


class Array4D(LabelledArray):
    """A labelled array of four dimensions."""

    data: Annotated[list[list[list[list[float | None]]]], DATA]


class Array5D(LabelledArray):
    """A labelled array of five dimensions."""

    data: Annotated[list[list[list[list[list[float | None]]]]], DATA]
