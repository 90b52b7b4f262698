"""Choose what a workbook's chart shows."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np

from demoflux.engine.arrays import Floats
from demoflux.schemas.arrays.labelled import Labelled
from demoflux.schemas.fields import PERSONS
from demoflux.service.tables.writing.contents import Array, Table, is_request

_MOST_SERIES = 10
_MOST_BARS = 20
_MOST_POINTS = 1000
# Persons can be added over these, in this order, and still mean something.
_SUMMED = ("age", "sex", "group")
_PARTS = {*_SUMMED, "region", "birthplace", "residence"}


@dataclass(frozen=True)
class Plot:
    """`table`, named as the chart is, is over the axis and "series". A line needs a scale.

    `subject` is what is shown. The series come in runs of `run`, which differ in one dimension.
    `totals` are the sums of all cells at the axis's two ends, where they are parts of a whole.
    """

    table: Array
    subject: str
    is_line: bool
    run: int
    totals: Floats | None


def choose_plot(tables: Sequence[Table]) -> Plot | None:
    """The main result: a spread if there is one, else the first array with something to show."""
    arrays = [table for table in tables if isinstance(table, Array) and _has_picture(table)]
    if not arrays:
        return None
    main = min(arrays, key=_rank)
    main = _across_scenarios(main, arrays)
    array, remarks = main.array, []
    axis = _axis(array)
    totals = None
    if main.unit == PERSONS and _PARTS.issuperset(_others(array, axis)):
        ends = np.moveaxis(array.data, array.dims.index(axis), 0)[[0, -1]]
        totals = ends.reshape(2, -1).sum(axis=1)
    for dim in _SUMMED if main.unit.startswith(PERSONS) else ():
        if dim != axis and dim in array.dims and _series_count(array, axis) > _MOST_SERIES:
            array = _sum(array, dim)
    for dim in sorted(_others(array, axis), key=lambda dim: -len(array.coords[dim])):
        size, count = len(array.coords[dim]), _series_count(array, axis)
        if count > _MOST_SERIES:
            array = _largest(array, dim, max(_MOST_SERIES * size // count, 1))
            remarks.append(f"{dim}: the largest {len(array.coords[dim])} of {size:,}")

    labels = array.coords[axis]
    is_line = len(labels) > 1 and not isinstance(labels[0], str)
    if is_line and len(labels) > _MOST_POINTS:
        array = _take(array, axis, np.linspace(0, len(labels) - 1, _MOST_POINTS).round().tolist())
    elif not is_line and len(labels) > _MOST_BARS:
        array = _largest(array, axis, _MOST_BARS)
        remarks.append(f"{axis}: the largest {_MOST_BARS} of {len(labels):,}")

    dims = _others(array, axis)
    varied = [dim for dim in dims if len(array.coords[dim]) > 1]
    fixed = [label_text(dim, array.coords[dim][0]) for dim in dims if dim not in varied]
    names = [
        ", ".join(map(label_text, varied, chosen)) or "value"
        for chosen in product(*(array.coords[dim] for dim in varied))
    ]
    data = np.moveaxis(array.data, array.dims.index(axis), 0).reshape(-1, len(names))
    subject = _heading(main.name)
    title = f"{subject} by {' and '.join(varied)}" if varied else subject
    title += f": {', '.join(fixed)}" if fixed else ""
    title += f" ({'; '.join(remarks)})" if remarks else ""
    shown = Labelled([axis, "series"], {axis: array.coords[axis], "series": names}, data)
    run = len(array.coords[varied[-1]]) if varied else 1
    return Plot(Array(title, main.text, main.unit, array=shown), subject, is_line, run, totals)


def _has_picture(table: Array) -> bool:
    return not np.isnan(table.array.data).all()


def _rank(table: Array) -> tuple[bool, ...]:
    dims = list(table.array.dims)
    # Different measures have different units, so they do not belong on one axis.
    is_poor = dims == ["measure"]
    return is_request(table), is_poor, table.array.data.size == 1, "quantile" not in dims


def _across_scenarios(main: Array, arrays: Sequence[Array]) -> Array:
    """The same array of every scenario that has it with the same labels."""
    if main.scenario is None:
        return main
    field = main.name.removeprefix(f"results/{main.scenario}/")
    alike = {
        one.scenario: one.array.data
        for one in arrays
        if one.scenario is not None
        and one.name == f"results/{one.scenario}/{field}"
        and one.array.coords == main.array.coords
    }
    coords = {"scenario": list(alike), **main.array.coords}
    stacked = Labelled(["scenario", *main.array.dims], coords, np.stack(list(alike.values())))
    return replace(main, name=field, array=stacked)


def _axis(array: Labelled) -> str:
    varied = [dim for dim in array.dims if len(array.coords[dim]) > 1]
    scales = [dim for dim in varied if not isinstance(array.coords[dim][0], str)]
    categories = [dim for dim in varied if dim != "quantile"]
    return [*(dim for dim in scales if dim != "quantile"), *categories, *array.dims][0]


def _others(array: Labelled, axis: str) -> list[str]:
    return [dim for dim in array.dims if dim != axis]


def _series_count(array: Labelled, axis: str) -> int:
    return math.prod(len(array.coords[dim]) for dim in _others(array, axis))


def _sum(array: Labelled, dim: str) -> Labelled:
    coords = {other: array.coords[other] for other in _others(array, dim)}
    return Labelled(list(coords), coords, array.data.sum(axis=array.dims.index(dim)))


def _largest(array: Labelled, dim: str, count: int) -> Labelled:
    others = tuple(map(array.dims.index, _others(array, dim)))
    sizes = np.nan_to_num(np.fmax.reduce(np.abs(array.data), axis=others), nan=-1)
    return _take(array, dim, sorted(np.argsort(-sizes, kind="stable")[:count].tolist()))


def _take(array: Labelled, dim: str, places: Sequence[float]) -> Labelled:
    positions = [int(place) for place in places]
    labels: list[Any] = [array.coords[dim][position] for position in positions]
    coords = {**array.coords, dim: labels}
    return Labelled(array.dims, coords, array.data.take(positions, axis=array.dims.index(dim)))


def label_text(dim: str, label: object) -> str:
    return label if isinstance(label, str) else f"{dim} {label}"


def _heading(name: str) -> str:
    words = name.removeprefix("measures/").removeprefix("result/").removesuffix("/quantiles")
    words = words.replace("/", ": ").replace("_", " ")
    return words[:1].upper() + words[1:]
