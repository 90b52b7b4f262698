"""Lay out a list, a schedule or an array as the table of one sheet."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import chain, product
from typing import Any

from demoflux.schemas.arrays.forms import Axes, present_dims
from demoflux.service.tables.types import Cell
from demoflux.service.tables.workbook import notation
from demoflux.service.tables.workbook.notation import Kind, write_value
from demoflux.service.tables.workbook.shapes import Shape, kind_of_labels

MOST_COLUMNS = 16_384
_NUMBERS = {int, float, type(None)}


@dataclass(frozen=True)
class Grid:
    """`kinds` has one entry for each column of labels; the other columns hold numbers.

    `rest` is what the table does not hold of an object, such as `between`, and `optional` names
    what else the object might have.
    """

    advice: str
    header: list[Cell]
    kinds: list[Kind]
    count: int
    rows: Iterable[Sequence[Cell]]
    settings: list[list[str]] = field(default_factory=list)
    rest: dict[str, Any] = field(default_factory=dict)
    optional: tuple[str, ...] = ()


def list_grid(items: list[Any], kind: Kind) -> Grid | None:
    if any(isinstance(item, list | dict) for item in items):
        return None
    rows = ([write_value(item, kind)] for item in items)
    return Grid("One to a row. Add or delete rows.", [notation.VALUE], [kind], len(items), rows)


def schedule_grid(schedule: dict[str, Any]) -> Grid | None:
    ages, values = schedule.get("ages"), schedule.get("values")
    if not (isinstance(ages, list) and isinstance(values, list) and values):
        return None
    if not set(map(type, ages + values)) <= {int, float} or len(ages) - len(values) not in (0, 1):
        return None
    if sorted(set(ages)) != ages:
        return None
    cells: list[Cell] = [*(write_value(value, "number") for value in values), None]
    return Grid(
        "With the shape step, a value holds up to the next age, and the last age has none. "
        "With linear, every age has one.",
        [notation.AGE, notation.VALUE],
        ["number"],
        len(ages),
        ([write_value(age, "number"), cell] for age, cell in zip(ages, cells, strict=False)),
        rest=_without(schedule, "ages", "values"),
        optional=("shape",),
    )


def array_grid(given: object, shape: Shape, axes: Axes) -> Grid | None:
    """None for an array that makes no table, such as one whose labels are not known."""
    if isinstance(given, list):
        dims = present_dims(shape.dims, axes)
        return _dense(given, dims, axes, [[notation.FORM_ROW, notation.NESTED]], {})
    if not isinstance(given, dict):
        return None
    if "records" in given:
        return _records(given)
    named, coords = given.get("dims"), given.get("coords", {})
    if not isinstance(named, list) or not isinstance(coords, dict):
        return None
    if not _are_dims(named) or not coords.keys() <= set(named):
        return None
    settings = [[notation.FORM_ROW, notation.LABELLED]]
    if unlabelled := [dim for dim in named if dim not in coords]:
        settings.append([notation.ORDER_ROW, ", ".join(unlabelled)])
    rest = _without(given, "dims", "data", *(["coords"] if coords else []))
    return _dense(given.get("data"), named, {**axes, **coords}, settings, rest)


def _dense(
    data: object, dims: Sequence[str], axes: Axes, settings: list[list[str]], rest: dict[str, Any]
) -> Grid | None:
    if not dims or not all(_are_labels(axes.get(dim)) for dim in dims):
        return None
    values: list[Any] = [data]
    for dim in dims:
        if set(map(type, values)) != {list} or set(map(len, values)) != {len(axes[dim])}:
            return None
        values = list(chain.from_iterable(values))
    if not set(map(type, values)) <= _NUMBERS:
        return None

    labels = [[write_value(label, kind_of_labels(dim)) for label in axes[dim]] for dim in dims]
    header: list[Cell]
    if len(dims) > 1 and len(dims) + len(labels[-1]) <= MOST_COLUMNS:
        down, width = dims[:-1], len(labels[-1])
        header = [*dims[:-2], f"{dims[-2]} {notation.ACROSS} {dims[-1]}", *labels.pop()]
        advice = f"Rows are {notation.listed(down)}. Columns are {dims[-1]}."
    else:
        down, width, header = dims, 1, [*dims, notation.VALUE]
        advice = f"One row for each {notation.listed(down)}."
    if {"origin", "destination"} <= set(dims):
        advice += " People move from the origin to the destination."
    rows = (
        [*key, *(write_value(value, "number") for value in values[row * width : (row + 1) * width])]
        for row, key in enumerate(product(*labels))
    )
    kinds = [kind_of_labels(dim) for dim in down]
    optional = ("between",) if "year" in dims else ()
    return Grid(advice, header, kinds, len(values) // width, rows, settings, rest, optional)


def _records(given: dict[str, Any]) -> Grid | None:
    records = given["records"]
    if not isinstance(records, list) or set(map(type, records)) != {dict}:
        return None
    dims = [key for key in records[0] if key != notation.VALUE]
    keys = {*dims, notation.VALUE}
    if not _are_dims(dims) or not all(
        row.keys() == keys
        and type(row[notation.VALUE]) in _NUMBERS
        and all(type(row[dim]) in (str, int, float) for dim in dims)
        for row in records
    ):
        return None
    kinds = [kind_of_labels(dim) for dim in dims]
    columns: list[tuple[str, Kind]] = [*zip(dims, kinds, strict=True), (notation.VALUE, "number")]
    return Grid(
        "One row for each cell. A cell with no row takes the field's fill.",
        [*dims, notation.VALUE],
        kinds,
        len(records),
        ([write_value(row[key], kind) for key, kind in columns] for row in records),
        [[notation.FORM_ROW, notation.RECORDS]],
        _without(given, "records"),
        ("fill", "between") if "year" in dims else ("fill",),
    )


def _are_dims(names: list[Any]) -> bool:
    known = all(isinstance(name, str) and kind_of_labels(name) != "any" for name in names)
    return known and len(set(names)) == len(names)


def _are_labels(labels: object) -> bool:
    return (
        isinstance(labels, list | tuple)
        and set(map(type, labels)) <= {str, int, float}
        and 0 < len(set(labels)) == len(labels)
    )


def _without(given: dict[str, Any], *names: str) -> dict[str, Any]:
    return {name: value for name, value in given.items() if name not in names}
