"""pandas and xarray objects as the array forms of a request.

An object of theirs can only exist once its library is loaded, so `sys.modules` has it.
"""

import math
import sys
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from demoflux.client.arrays import Array
from demoflux.client.errors import invalid
from demoflux.client.inputs import Cells

_NO_GUESS = "Which is which is never guessed."


def is_instance(value: object, library: str, *classes: str) -> bool:
    module = sys.modules.get(library)
    return module is not None and any(isinstance(value, getattr(module, name)) for name in classes)


def is_labelled(value: object) -> bool:
    return (
        isinstance(value, Array)
        or is_instance(value, "pandas", "Series", "DataFrame")
        or is_instance(value, "xarray", "DataArray")
    )


def array_form(table: Any, path: str) -> object:
    """A labelled array if every cell is there, or else rows, whose gaps the service names."""
    if isinstance(table, Array):
        return _labelled(table.dims, table.coords, table.values)
    if is_instance(table, "xarray", "DataArray"):
        return _from_xarray(table, path)
    index, values = _cells(table, path)
    index = index.remove_unused_levels()
    shape = index.levshape
    is_full = len(index) == math.prod(shape) > 0 and index.is_unique
    if not is_full or any((codes < 0).any() for codes in index.codes):
        return {"records": _rows(index, values)}
    # In the order of first appearance, so that the path of an error counts as the caller does.
    codes, orders = zip(*map(sys.modules["pandas"].factorize, index.codes), strict=True)
    coords = {level.name: level[order] for level, order in zip(index.levels, orders, strict=True)}
    data = np.empty(shape, values.dtype)
    data[codes] = values
    return _labelled(index.names, coords, data)


def rows_of(table: Any, path: str) -> list[dict[str, object]]:
    if isinstance(table, Array):
        cells = zip(np.ndindex(table.shape), table.values.ravel().tolist(), strict=True)
        return [
            {dim: table.coords[dim][i] for dim, i in zip(table.dims, index, strict=True)}
            | {"value": value}
            for index, value in cells
        ]
    if is_instance(table, "xarray", "DataArray"):
        if not table.dims or set(table.dims) - set(table.indexes):
            raise invalid(path, "To list its cells, a DataArray needs coords for each dimension.")
        table = table.to_series()
    return _rows(*_cells(table, path))


def form_with_options(cells: Cells, path: str) -> dict[str, object]:
    if not is_labelled(cells.table):
        raise invalid(path, "Cells takes a Series, a DataFrame, a DataArray or an Array.")
    if cells.fill is not None:
        form: object = {"records": rows_of(cells.table, path), "fill": cells.fill}
    else:
        form = array_form(cells.table, path)
    options = form if isinstance(form, dict) else {"dims": [], "data": form}
    return options | ({"between": cells.between} if cells.between else {})


def _labelled(dims: Sequence[Hashable], coords: object, data: object) -> object:
    return {"dims": list(dims), "coords": coords, "data": data} if len(dims) else data


def _from_xarray(array: Any, path: str) -> object:
    if any(dim == f"dim_{axis}" for axis, dim in enumerate(array.dims)):
        example = "DataArray(data, dims=['origin', 'destination'])"
        raise invalid(path, f"Name the dimensions of this DataArray, as in {example}. {_NO_GUESS}")
    coords = {dim: array.get_index(dim) for dim in array.dims if dim in array.coords}
    if any(index.nlevels > 1 for index in coords.values()):
        raise invalid(path, "This DataArray has a stacked dimension. Pass its .unstack().")
    return _labelled(array.dims, coords, array.to_numpy())


def _cells(table: Any, path: str) -> tuple[Any, Any]:
    """A MultiIndex with a named level for each dimension, and the value at each of its entries."""
    rows = _levels(table.index)
    if table.ndim == 1:
        if None in table.index.names:
            message = (
                "Name the index of this Series, as in .rename_axis('region'), or pass "
                ".to_numpy() for values in the request's order."
            )
            raise invalid(path, message)
        levels, values = rows, table.to_numpy()
    elif None not in (*table.index.names, *table.columns.names):
        height, width = table.shape
        across = np.tile(np.arange(width), height)
        levels = [level.repeat(width) for level in rows]
        levels += [level[across] for level in _levels(table.columns)]
        values = table.to_numpy().ravel()
    elif "value" in list(table.columns):
        if not table.columns.is_unique:
            raise invalid(path, "This DataFrame has two columns of the same name.")
        levels = [level for level in rows if level.name not in (None, *table.columns)]
        levels += [table[name] for name in table.columns if name != "value"]
        values = table["value"].to_numpy()
    else:
        message = (
            "Name both axes of this DataFrame, as in .rename_axis(index='origin', "
            f"columns='destination'), or give tidy rows with a column named value. {_NO_GUESS}"
        )
        raise invalid(path, message)
    names = [level.name for level in levels]
    if not names or "value" in names or len(set(names)) < len(names):
        raise invalid(path, f"Expected dimensions with names of their own, not {names}.")
    return sys.modules["pandas"].MultiIndex.from_arrays(levels), values


def _levels(index: Any) -> list[Any]:
    return [index.get_level_values(level) for level in range(index.nlevels)]


def _rows(index: Any, values: Any) -> list[dict[str, object]]:
    names = [*index.names, "value"]
    # tolist would turn dates into whole numbers.
    cells = list(values) if values.dtype.kind in "mM" else values.tolist()
    columns = [*(level.tolist() for level in _levels(index)), cells]
    return [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]
