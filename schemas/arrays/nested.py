"""Read nested lists, bare or with labels."""

import struct
from collections.abc import Sequence
from functools import reduce
from itertools import chain
from operator import iadd
from typing import Any

import numpy as np

from demoflux.engine.arrays import Floats, Indices
from demoflux.schemas.arrays.cells import (
    Cells,
    check_dims,
    positions_of,
    refuse_repeats,
    to_floats,
    to_years,
)
from demoflux.schemas.arrays.forms import ArraySpec, Axes, LabelledInput
from demoflux.schemas.problems import Fault, ProblemError, name_cell, pointer, quote, refuse

_PLAIN_NUMBERS = frozenset({float, int})
_CHUNK = 2048


def read_nested(data: object, dims: tuple[str, ...], axes: Axes, path: str) -> Cells:
    values = _numbers(data, dims, [axes[dim] for dim in dims], path)
    return Cells(dims, values, lambda index: path + pointer(*index))


def read_labelled(form: LabelledInput, spec: ArraySpec, axes: Axes, path: str) -> Cells:
    dims = tuple(form.dims)
    check_dims(dims, spec, lambda position: f"{path}/dims/{position}")
    _check_coords(form, path)
    years = None
    # For each dimension with labels: where in the data each label of the request stands.
    sources: dict[str, Indices] = {}
    for dim, labels in form.coords.items():
        if dim == "year":
            years, sources[dim] = _order_years(labels, f"{path}/coords/year")
        else:
            sources[dim] = _order_labels(labels, dim, axes, f"{path}/coords/{dim}")

    labels_given = [form.coords[dim] if dim in sources else axes[dim] for dim in dims]
    values = _numbers(form.data, dims, labels_given, f"{path}/data")
    for dim, source in sources.items():
        if (np.diff(source) != 1).any():
            values = values.take(source, axis=dims.index(dim))

    def locate(index: Sequence[int]) -> str:
        given = (sources[d][i] if d in sources else i for d, i in zip(dims, index, strict=True))
        return f"{path}/data" + pointer(*given)

    return Cells(dims, values, locate, years)


def _check_coords(form: LabelledInput, path: str) -> None:
    coords: object = form.coords
    if not isinstance(coords, dict):
        raise ProblemError.at(f"{path}/coords", f"Expected an object, not {quote(coords)}.")
    for dim, labels in coords.items():
        place = f"{path}/coords" + pointer(dim)
        if dim not in form.dims:
            raise ProblemError.at(place, f"{quote(dim)} has labels but is not among dims.")
        if not isinstance(labels, list):
            raise ProblemError.at(place, f"Expected a list of labels, not {quote(labels)}.")
    if "year" in form.dims and not coords.get("year"):
        raise ProblemError.at(f"{path}/coords/year", "A year dimension needs its years in coords.")


def _order_years(labels: Sequence[object], path: str) -> tuple[Floats, Indices]:
    years, positions = np.unique(to_years(labels, lambda i: f"{path}/{i}"), return_inverse=True)
    refuse_repeats(labels, positions, path)
    return years, np.argsort(positions)


def _order_labels(labels: Sequence[object], dim: str, axes: Axes, path: str) -> Indices:
    known = axes[dim]
    positions = positions_of(labels, dim, known, lambda i: f"{path}/{i}")
    refuse_repeats(labels, positions, path)
    if len(labels) < len(known):
        missing = np.setdiff1d(np.arange(len(known)), positions)
        refuse(Fault(path, f"The {dim} {quote(known[i])} is missing.") for i in map(int, missing))
    return np.argsort(positions)


def _numbers(
    data: object, dims: tuple[str, ...], labels: Sequence[Sequence[object]], path: str
) -> Floats:
    shape = tuple(map(len, labels))
    if isinstance(data, np.ndarray) and data.shape == shape and data.dtype == np.float64:
        return data.copy()
    values = _well_formed(data, shape)
    return _checked(data, dims, labels, path) if values is None else values


def _well_formed(data: object, shape: tuple[int, ...]) -> Floats | None:
    """Lists of plain numbers in the right shape as an array; None for anything else."""
    rows: list[Any] = [[data]]
    for length in shape:
        rows = list(chain.from_iterable(rows))
        for row in rows:
            if type(row) is not list or len(row) != length:
                return None
    values = np.empty(shape)
    width = shape[-1] if shape else 1
    # A few rows at a time stay in the cache, and no list of all the numbers is built.
    count = _CHUNK // width + 1
    for first in range(0, len(rows), count):
        numbers: list[Any] = reduce(iadd, rows[first : first + count], [])
        if not _PLAIN_NUMBERS.issuperset(map(type, numbers)):
            return None
        try:
            struct.pack_into(f"{len(numbers)}d", values.data, 8 * first * width, *numbers)
        except struct.error:  # an integer beyond the floats
            return None
    return values


def _checked(
    data: object, dims: tuple[str, ...], labels: Sequence[Sequence[object]], path: str
) -> Floats:
    """Flatten one level at a time, so that the shape is known to fit before an array is built."""
    shape = tuple(map(len, labels))

    def fault(depth: int, position: int, message: str) -> Fault:
        index = np.unravel_index(position, shape[:depth])
        where = name_cell(dims[:depth], [labels[axis][int(i)] for axis, i in enumerate(index)])
        return Fault(path + pointer(*index), f"{message}, at {where}." if where else f"{message}.")

    level: list[Any] = [data]
    for depth, length in enumerate(shape):
        if set(map(type, level)) != {list} or set(map(len, level)) != {length}:
            wanted = (
                f"Expected a list of {length}, one for each {dims[depth]} of ({', '.join(dims)})"
            )
            refuse(
                fault(depth, position, f"{wanted}, not {_describe(item)}")
                for position, item in enumerate(level)
                if not isinstance(item, list) or len(item) != length
            )
        level = list(chain.from_iterable(level))
    return to_floats(level, lambda i, message: fault(len(shape), i, message)).reshape(shape)


def _describe(item: object) -> str:
    return f"a list of {len(item)}" if isinstance(item, list) else quote(item)
