"""Write a request as sheets that a planner can fill in."""

import io
from collections.abc import Sequence
from typing import IO, Any

import xlsxwriter

from demoflux.schemas.problems import ProblemError, pointer, quote
from demoflux.service.tables.types import Cell
from demoflux.service.tables.workbook import notation
from demoflux.service.tables.workbook.grids import Grid
from demoflux.service.tables.workbook.notation import note, write_name, write_value
from demoflux.service.tables.workbook.outline import MOST_ROWS, Outline, Row, SheetNames
from demoflux.service.tables.writing.cells import put

_MOST_LINKS = 65_530
_HELP_WIDTH = 90
_LINE_HEIGHT = 15
_INSTRUCTIONS = (
    "Fill in the column 'value'. A blank takes the default. Text that starts with '# ' is a note.",
    "'sheet: NAME' takes a list, an array or a schedule from that sheet. "
    "One number in its place holds for every cell of an array.",
    "Items are counted from 0. To add one, copy the rows of another and change the number or "
    "the name in the column 'field'.",
    "A number of more than 15 digits is kept as text, so that saving does not round it.",
)
_INPUT = {"bg_color": "#FFF9E5", "border": 1, "border_color": "#D9D9D9", "valign": "top"}
_STYLES: dict[str, dict[str, object]] = {
    "title": {"bold": True, "font_size": 13},
    "note": {"font_color": "#595959"},
    "header": {"bold": True, "bg_color": "#DDE6F0", "bottom": 1},
    "column": {"bold": True, "bg_color": "#DDE6F0", "bottom": 1, "align": "right"},
    "name": {"valign": "top"},
    "heading": {"bold": True, "valign": "top"},
    "help": {"font_color": "#595959", "text_wrap": True, "valign": "top"},
    "value": {**_INPUT, "align": "left"},
    # In a cell formatted as text, a code that is typed keeps its leading zeros.
    "text": {**_INPUT, "align": "left", "num_format": "@"},
    "link": {**_INPUT, "font_color": "#0563C1", "underline": 1},
    "text label": {"num_format": "@"},
    "label": {"align": "left"},
    "number": {"align": "right"},
}


def new_workbook(buffer: IO[bytes]) -> xlsxwriter.Workbook:
    """One that writes no temporary file, and never takes text for a formula or a link."""
    never = ("strings_to_formulas", "strings_to_numbers", "strings_to_urls")
    return xlsxwriter.Workbook(buffer, {"in_memory": True, **dict.fromkeys(never, False)})


def request_workbook(action: str, request: dict[str, Any], title: str) -> bytes:
    buffer = io.BytesIO()
    book = new_workbook(buffer)
    add_request_sheets(book, action, request, fill_in=True, title=title)
    book.close()
    return buffer.getvalue()


def add_request_sheets(
    book: xlsxwriter.Workbook,
    action: str,
    request: dict[str, Any],
    *,
    fill_in: bool,
    title: str = "The request",
) -> None:
    """With `fill_in`, the optional fields that the request leaves out are listed blank."""
    names = SheetNames(sheet.name for sheet in book.worksheets())
    front = names.new("Request")
    rows = Outline(action, request, names, fill_in).rows
    styles = {name: book.add_format(style) for name, style in _STYLES.items()}
    _write_front(_Page(book, front, styles), action, title, rows)
    for row in rows:
        if row.sheet and row.grid:
            _write_grid(_Page(book, row.sheet, styles), row, row.grid)


class _Page:
    """A sheet that is written from the top down."""

    def __init__(self, book: xlsxwriter.Workbook, name: str, styles: dict[str, Any]):
        self.sheet, self.styles, self.row = book.add_worksheet(name), styles, 0
        self.sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        self.sheet.set_landscape()
        self.sheet.fit_to_pages(1, 0)

    def require(self, count: int, path: str) -> None:
        if self.row + count > MOST_ROWS:
            raise ProblemError.at(
                path,
                f"The sheet {quote(self.sheet.name)} would need {self.row + count:,} rows, "
                f"and a sheet has {MOST_ROWS:,}. Use JSON.",
            )

    def add(self, cells: Sequence[Cell], styles: Sequence[str]) -> None:
        sheet, row = self.sheet, self.row
        for column, (cell, name) in enumerate(zip(cells, styles, strict=True)):
            style = self.styles[name]
            if cell is None or cell == "":
                sheet.write_blank(row, column, None, style)
            else:
                put(sheet, row, column, cell, style)
        self.row += 1


def _write_front(page: _Page, action: str, title: str, rows: list[Row]) -> None:
    sheet = page.sheet
    names = [write_name(row.place) for row in rows]
    widths = (min(max([24, *map(len, names)]) + 2, 60), 32, 26, 12, _HELP_WIDTH)
    for column, width in enumerate(widths):
        sheet.set_column(column, column, width)
    page.add([note(title)], ["title"])
    page.add([notation.VERSION_ROW, notation.VERSION], ["name", "label"])
    page.add([notation.ACTION_ROW, action], ["name", "label"])
    for line in _INSTRUCTIONS:
        page.add([note(line)], ["note"])
    page.add(notation.HEADER, ["header"] * len(notation.HEADER))
    sheet.freeze_panes(page.row, 0)
    page.require(len(rows), "")
    for name, row in zip(names, rows, strict=True):
        shape, help_text = row.shape, _help(row)
        default = shape.schema.get("default")
        if isinstance(default, list) and default:
            default = ", ".join(map(str, default))
        shown = "" if default is None else str(write_value(default, shape.kind))
        lines = max(len(help_text) // _HELP_WIDTH, len(shape.unit) // widths[2]) + 1
        sheet.set_row(page.row, _LINE_HEIGHT * lines)
        if row.choices:
            rule = {"validate": "list", "source": row.choices, "error_type": "warning"}
            sheet.data_validation(page.row, 1, page.row, 1, rule)
        if row.sheet and page.row < _MOST_LINKS:
            sheet.write_url(page.row, 1, f"internal:'{row.sheet}'!A1")
        entry = "link" if row.sheet else "text" if shape.kind == "text" else "value"
        page.add(
            [name, row.value, shape.unit, shown, help_text],
            [*(("heading", "name") if row.heading else ("name", entry)), "help", "help", "help"],
        )


def _help(row: Row) -> str:
    """The field's description and, where the cell does not show it, how to give the field."""
    shape, name, advice = row.shape, row.place[-1], ""
    if row.sheet or row.heading:
        return shape.help
    if shape.is_array:
        dims = [dim for dim in shape.dims if dim != "group"] or ["year"]
        columns = ", ".join([*dims, notation.VALUE])
        advice = f"Give one number, or 'sheet: NAME' for a sheet with the columns {columns}."
    elif shape.is_schedule:
        advice = "For a schedule, give 'sheet: NAME' for a sheet with the columns age, value."
    elif name == "select":
        advice = "Add rows that end as in select/sex, select/region/0 or select/age/from."
    elif shape.is_only_list and not shape.item.fields:
        advice = f"Give one here, or add rows that end in {name}/0, {name}/1 and so on."
    elif parts := list(shape.fields or shape.item.fields):
        start = f"{name}/0" if shape.is_only_list else name
        advice = f"For its parts, add rows that end as in {start}/{parts[0]}."
    elif shape.takes_names:
        advice = f"Add rows that go on from {name}/ with a name of your own."
    return f"{shape.help} {advice}".strip()


def _write_grid(page: _Page, row: Row, grid: Grid) -> None:
    labels = ["text label" if kind == "text" else "label" for kind in grid.kinds]
    numbers = len(grid.header) - len(labels)
    for column, style in enumerate(labels):
        width = max(22, len(str(grid.header[column])) + 2)
        page.sheet.set_column(column, column, width, page.styles[style])
    if numbers:
        longest = max(len(str(cell)) for cell in grid.header[len(labels) :])
        page.sheet.set_column(len(labels), len(grid.header) - 1, min(max(longest, 18) + 3, 40))
    unit = f" ({row.shape.unit})" if row.shape.unit else ""
    page.add([note(write_name(row.place) + unit)], ["title"])
    for line in filter(None, (row.shape.help, grid.advice)):
        page.add([note(line)], ["note"])
    for setting in grid.settings:
        page.add(setting, ["note"] * len(setting))
    page.add(grid.header, ["header"] * len(labels) + ["column"] * numbers)
    page.sheet.freeze_panes(page.row, len(labels) if numbers > 1 else 0)
    page.require(grid.count, pointer(*row.place))
    styles = labels + ["number"] * numbers
    for cells in grid.rows:
        page.add(cells, styles)
