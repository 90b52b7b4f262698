"""Bring an array in any form to one full, checked array."""

from dataclasses import dataclass

import numpy as np

from demoflux.engine.arrays import Floats, Mask, cell_of_max
from demoflux.engine.timeline import Timeline
from demoflux.schemas.arrays.cells import Cells
from demoflux.schemas.arrays.forms import ArrayInput, ArraySpec, Axes, LabelledInput
from demoflux.schemas.arrays.nested import read_labelled, read_nested
from demoflux.schemas.arrays.records import read_records
from demoflux.schemas.problems import MOST_ERRORS, Fault, ProblemError, name_cell, quote, refuse


@dataclass(frozen=True)
class Resolved:
    """A field's values, as a read-only broadcast view. A constant has a timeline of one year.

    `suspect` describes the largest value, if it looks like a rate per thousand.
    """

    path: str
    spec: ArraySpec
    timeline: Timeline
    suspect: str | None
    labels: Axes


def labels_of(spec: ArraySpec, axes: Axes) -> Axes:
    return {dim: axes[dim] for dim in spec.dims}


def resolve(given: ArrayInput, spec: ArraySpec, axes: Axes, path: str) -> Resolved:
    cells, labels = _read(given, spec, axes, path), labels_of(spec, axes)
    if _has_diagonal(cells, spec):
        _clear_diagonal(cells.values, cells.dims, spec)
        if cells.absent is not None:
            _clear_diagonal(cells.absent, cells.dims, spec)
    least, most = _extremes(cells.values)
    if not (least >= spec.minimum and most <= spec.maximum):
        _check_range(cells, spec, axes)
    threshold = spec.per_thousand_above
    is_suspect = threshold is not None and max(most, -least) > threshold

    years = np.zeros(1) if cells.years is None else cells.years
    if cells.dims == spec.dims and cells.values.flags.c_contiguous:
        values = cells.values[np.newaxis]
        values.setflags(write=False)
    else:
        values = _spread(cells, spec, (len(years), *map(len, labels.values())))
    timeline = Timeline(years, values, getattr(given.form, "between", "step") == "linear")
    return Resolved(path, spec, timeline, _largest(cells, axes) if is_suspect else None, labels)


def _spread(cells: Cells, spec: ArraySpec, shape: tuple[int, ...]) -> Floats:
    """The values in the field's order after year, broadcast over the dimensions that they lack."""
    dims = ("year", *spec.dims)
    values = cells.values.transpose([cells.dims.index(dim) for dim in dims if dim in cells.dims])
    values = np.ascontiguousarray(values).reshape(
        [length if dim in cells.dims else 1 for dim, length in zip(dims, shape, strict=True)]
    )
    if spec.diagonal and not _has_diagonal(cells, spec):
        pairs = [n if d in spec.diagonal else 1 for d, n in zip(dims, shape, strict=True)]
        values = values * np.ones(pairs)
        _clear_diagonal(values, dims, spec)
    return np.broadcast_to(values, shape)


def _read(given: ArrayInput, spec: ArraySpec, axes: Axes, path: str) -> Cells:
    form = given.form
    if isinstance(form, list):
        return read_nested(form, spec.dims, axes, path)
    if isinstance(form, float | int):
        return read_nested(form, (), axes, path)
    if "between" in form.model_fields_set and not spec.by_year:
        raise ProblemError.at(f"{path}/between", "This field cannot vary by year.")
    if isinstance(form, LabelledInput):
        return read_labelled(form, spec, axes, path)
    return read_records(form, spec, axes, path)


def _has_diagonal(cells: Cells, spec: ArraySpec) -> bool:
    return bool(spec.diagonal) and set(spec.diagonal).issubset(cells.dims)


def _clear_diagonal(values: Floats | Mask, dims: tuple[str, ...], spec: ArraySpec) -> None:
    first, second = map(dims.index, spec.diagonal)
    diagonal = values.diagonal(0, first, second)
    diagonal.setflags(write=True)
    diagonal.fill(0)


def _check_range(cells: Cells, spec: ArraySpec, axes: Axes) -> None:
    values = cells.values
    outside = ~((values >= spec.minimum) & (values <= spec.maximum))
    if _has_diagonal(cells, spec):
        _clear_diagonal(outside, cells.dims, spec)

    def fault(position: int) -> Fault:
        index = tuple(map(int, np.unravel_index(position, values.shape)))
        value, where = float(values[index]), _where(cells, axes, index)
        if cells.absent is not None and cells.absent[index]:
            message = f"The row is missing{where}. Add it, or give fill."
        elif np.isnan(value):
            message = f"Expected a number, not null or NaN{where}."
        elif np.isinf(value):
            message = f"Expected a finite number, not infinity{where}."
        elif value > spec.maximum:
            message = f"{quote(value)} is too large{where}: the most is {quote(spec.maximum)}."
        elif spec.minimum == 0:
            message = f"{quote(value)} is negative{where}: the least is 0."
        else:
            message = f"{quote(value)} is too small{where}: the least is {quote(spec.minimum)}."
        return Fault(cells.locate(index), message)

    refuse(map(fault, np.flatnonzero(outside)[:MOST_ERRORS].tolist()))


def _extremes(values: Floats) -> tuple[float, float]:
    """NaN if there is one. On a small array this takes a fifth of the time of min and max."""
    return values.item(values.argmin()), values.item(values.argmax())


def _largest(cells: Cells, axes: Axes) -> str:
    values = cells.values
    index = cell_of_max(np.abs(values))
    return quote(float(values[index])) + _where(cells, axes, index)


def _where(cells: Cells, axes: Axes, index: tuple[int, ...]) -> str:
    labels = [
        float(cells.years[i]) if dim == "year" and cells.years is not None else axes[dim][i]
        for dim, i in zip(cells.dims, index, strict=True)
    ]
    return f" at {name_cell(cells.dims, labels)}" if labels else ""
