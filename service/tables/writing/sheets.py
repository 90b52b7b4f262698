"""A table on a sheet: its name, what it is, a row of headers, and then the rows."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from demoflux.schemas.arrays.labelled import Labelled
from demoflux.schemas.problems import ProblemError, quote
from demoflux.service.tables.writing.cells import Styles, number_format, put, width_of
from demoflux.service.tables.writing.contents import Array, Field, Figures, Listing, Table, Value

HEADER_ROW = 3
ADVICE = "Use format=csv, or ask for less with table, outputs or report_years."
_MOST_ROWS = 1_048_576 - HEADER_ROW - 1
_MOST_COLUMNS = 16_384
# Single years of age fit in these.
_EASY_COLUMNS = 130
# Each label of these has a unit of its own.
_MIXED = ("indicator", "measure", "parameter")


@dataclass(frozen=True)
class Layout:
    """The labels of `across` head the columns of values. Without it there is one such column."""

    rows: int
    columns: int
    across: str | None = None

    @property
    def cells(self) -> int:
        return (self.rows + 1) * self.columns


def layout_of(table: Table) -> Layout:
    if isinstance(table, Array):
        layouts = _array_layouts(table.array)
    elif isinstance(table, Listing):
        layouts = [Layout(len(table.rows), len(table.columns))]
    else:
        layouts = [Layout(len(table.figures), 4)]
    for layout in layouts:
        if layout.rows <= _MOST_ROWS and layout.columns <= _MOST_COLUMNS:
            return layout
    message = (
        f"The table {quote(table.name)} fits no sheet, which has 1,048,576 rows and "
        f"{_MOST_COLUMNS:,} columns. {ADVICE}"
    )
    raise ProblemError.at("", message)


def _array_layouts(array: Labelled) -> list[Layout]:
    """The most readable first: the last dimension across, unless it is long and another is not."""
    sizes = dict(zip(array.dims, array.data.shape, strict=True))
    order = sorted(
        reversed(array.dims) if len(sizes) > 1 and array.data.size else (),
        key=lambda dim: sizes[dim] > _EASY_COLUMNS or (sizes[dim] == 1 and dim != array.dims[-1]),
    )
    wide = [
        Layout(array.data.size // sizes[dim], len(sizes) - 1 + sizes[dim], dim) for dim in order
    ]
    return [*wide, Layout(array.data.size, len(sizes) + 1)]


def write_table(sheet: Any, table: Table, layout: Layout, styles: Styles) -> None:
    """Rows are written from the top down, so that a large sheet can be streamed."""
    put(sheet, 0, 0, table.name, styles("section"))
    put(sheet, 1, 0, f"{table.caption}{_column_units(table)}".strip(), styles("caption"))
    sheet.set_landscape()
    sheet.repeat_rows(HEADER_ROW)
    if layout.columns <= 24:
        sheet.fit_to_pages(1, 0)
    if isinstance(table, Array):
        _write_array(sheet, table, layout.across, styles)
    elif isinstance(table, Figures):
        _write_figures(sheet, table, styles)
    else:
        _write_listing(sheet, table, styles)


def value_style(value: Value, unit: str, styles: Styles, **more: object) -> Any:
    # Small whole numbers are counts or years.
    is_plain = isinstance(value, str | None) or (isinstance(value, int) and abs(value) < 10_000)
    code = "General" if is_plain else number_format(unit, np.array([value]))
    return styles(num_format=code, align="right", **more)


def _write_array(sheet: Any, table: Array, across: str | None, styles: Styles) -> None:
    array = table.array
    down = [dim for dim in array.dims if dim != across]
    data = np.moveaxis(array.data, array.dims.index(across), -1) if across else array.data
    heads: Sequence[Value] = array.coords[across] if across else ["value"]
    data = data.reshape(-1, len(heads))
    if across in _MIXED:
        codes = [number_format(table.unit, column) for column in data.T]
    else:
        codes = [number_format(table.unit, data)] * len(heads)
    number_styles = [styles(num_format=code) for code in codes]

    if across:
        put(sheet, HEADER_ROW - 1, len(down), across, styles("caption", bold=True, align="right"))
    for column, dim in enumerate(down):
        sheet.set_column(column, column, width_of([dim, *array.coords[dim]]))
        put(sheet, HEADER_ROW, column, dim, styles("header"))
    width = max(width_of(heads, most=26), *(_number_width(code, data) for code in set(codes)))
    sheet.set_column(len(down), len(down) + len(heads) - 1, width)
    for column, head in enumerate(heads, len(down)):
        put(sheet, HEADER_ROW, column, head, styles("header", align="right"))
    sheet.freeze_panes(HEADER_ROW + 1, len(down))
    sheet.repeat_columns(0, len(down) - 1)

    label_style = styles(align="left")
    labels: Iterable[Sequence[Any]] = product(*(array.coords[dim] for dim in down))
    for row, (names, values) in enumerate(zip(labels, data, strict=True), HEADER_ROW + 1):
        for column, name in enumerate(names):
            put(sheet, row, column, name, label_style)
        for place, value in enumerate(values.tolist()):
            put(sheet, row, len(down) + place, value, number_styles[place])


def _write_listing(sheet: Any, table: Listing, styles: Styles) -> None:
    looks = []
    for column, field in enumerate(table.columns):
        values = [row[column] for row in table.rows if row[column] is not None]
        if any(isinstance(value, str) for value in values):
            looks.append(styles(text_wrap=True))
            width, align = width_of([field.name, *values], most=100), "left"
        else:
            is_whole = all(isinstance(value, int) for value in values)
            code = "General" if is_whole else number_format(field.unit, np.array(values))
            looks.append(styles(num_format=code, align="right"))
            width = max(width_of([field.name]), _number_width(code, np.array(values)))
            align = "right" if table.rows else "left"
        sheet.set_column(column, column, width)
        put(sheet, HEADER_ROW, column, field.name, styles("header", align=align))
    sheet.freeze_panes(HEADER_ROW + 1, 0)
    for row, cells in enumerate(table.rows, HEADER_ROW + 1):
        for column, value in enumerate(cells):
            put(sheet, row, column, value, looks[column])


def _write_figures(sheet: Any, table: Figures, styles: Styles) -> None:
    widths = {
        "name": width_of(figure.name for figure in table.figures),
        "value": 20,
        "unit": width_of(figure.unit for figure in table.figures),
        "description": 90,
    }
    indented, wrapped = styles(align="left", indent=1, text_wrap=True), styles(text_wrap=True)
    for column, (head, width) in enumerate(widths.items()):
        sheet.set_column(column, column, width)
        align = "right" if head == "value" else "left"
        look = styles("header", align=align, indent=int(head == "unit"))
        put(sheet, HEADER_ROW, column, head, look)
    sheet.freeze_panes(HEADER_ROW + 1, 1)
    for row, figure in enumerate(table.figures, HEADER_ROW + 1):
        put(sheet, row, 0, figure.name, wrapped)
        put(sheet, row, 1, figure.value, value_style(figure.value, figure.unit, styles))
        put(sheet, row, 2, figure.unit, indented)
        put(sheet, row, 3, figure.text, wrapped)


def _column_units(table: Table) -> str:
    columns: Sequence[Field] = table.columns if isinstance(table, Listing) else ()
    own = [f"{one.name}: {one.unit}" for one in columns if one.unit not in ("", table.unit)]
    return f" Units of the columns: {'; '.join(own)}." if own else ""


def _number_width(code: str, values: ArrayLike) -> int:
    """Too narrow a column shows #### in place of its numbers."""
    largest = np.fmax.reduce(np.abs(np.asarray(values, dtype=np.float64)), axis=None, initial=1)
    digits = 1 if "E" in code else math.floor(math.log10(largest)) + (3 if "%" in code else 1)
    return max(11, digits + digits // 3 + len(code.partition(".")[2]) + 4)
