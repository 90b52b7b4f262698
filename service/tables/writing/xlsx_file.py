"""A result as a workbook: a summary, a sheet for each table, the warnings and the request."""

import io
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from demoflux.schemas.limits import Limits
from demoflux.schemas.problems import ProblemError
from demoflux.service.tables.workbook.write import add_request_sheets, new_workbook
from demoflux.service.tables.writing.cells import SheetNames, Styles, check_text
from demoflux.service.tables.writing.chart import choose_plot
from demoflux.service.tables.writing.contents import Array, Contents, Table
from demoflux.service.tables.writing.sheets import ADVICE, Layout, layout_of, write_table
from demoflux.service.tables.writing.summary import CHART_DATA, Entry, Summary

_SUMMARY, _WARNINGS = "Summary", "Warnings"
_MOST_SHEETS = 2_500
# A sheet of more cells goes to a temporary file row by row, and holds that file open meanwhile.
_STREAMED_ABOVE = 20_000
_BYTES_PER_HELD_CELL = 300
_BYTES_PER_STREAMED_CELL = 40


def write_xlsx(contents: Contents, action: str, request: dict[str, Any], limits: Limits) -> bytes:
    layouts = [layout_of(table) for table in contents.tables]
    warnings_layout = layout_of(contents.warnings)
    _check_size([*layouts, warnings_layout], request, limits)
    for warning in contents.warnings.rows:
        check_text(str(warning[1]))

    buffer = io.BytesIO()
    book = new_workbook(buffer)
    book.set_properties({"title": contents.title})
    styles, names = Styles(book), SheetNames(_SUMMARY, _WARNINGS, CHART_DATA)
    summary = Summary(book, book.add_worksheet(_SUMMARY), styles)
    entries = []
    for table, layout in zip(contents.tables, layouts, strict=True):
        sheet = _add_sheet(book, names.take(table.name), layout)
        write_table(sheet, table, layout, styles)
        entries.append(Entry(sheet.name, table.name, _size(table, layout), table.unit, table.text))

    warnings = replace(contents.warnings, name=_WARNINGS)
    if not warnings.rows:
        warnings = replace(warnings, text="This result has no warnings.")
    write_table(book.add_worksheet(_WARNINGS), warnings, warnings_layout, styles)
    entries.append(Entry(_WARNINGS, _WARNINGS, _size(warnings, warnings_layout), "", warnings.text))
    if plot := choose_plot(contents.tables):
        points, series = plot.table.array.data.shape
        layout = Layout(points, series + 1, "series")
        write_table(book.add_worksheet(CHART_DATA), plot.table, layout, styles)
        entries.append(Entry(CHART_DATA, CHART_DATA, text="The numbers that the chart draws."))

    own_sheets = len(book.worksheets())
    add_request_sheets(book, action, request, fill_in=False)
    text = "What was asked for, on this sheet and those after it. Change it and send it again."
    entries.append(Entry(book.worksheets()[own_sheets].name, "Request", text=text))
    summary.write(contents, plot, entries)
    book.close()
    return buffer.getvalue()


def _check_size(layouts: list[Layout], request: Mapping[str, Any], limits: Limits) -> None:
    if len(layouts) > _MOST_SHEETS:
        message = f"This workbook needs {len(layouts):,} sheets; the limit is {_MOST_SHEETS:,}."
        raise ProblemError.at("", f"{message} {ADVICE}")
    of_request = _count_values(request)
    cells = of_request + sum(layout.cells for layout in layouts)
    limits.require("max_table_cells", cells, "", "This workbook needs {} cells", ADVICE)
    streamed = sum(layout.cells for layout in layouts if layout.cells > _STREAMED_ABOVE)
    needed = _BYTES_PER_HELD_CELL * (cells - streamed) + _BYTES_PER_STREAMED_CELL * streamed
    limits.require("max_memory_bytes", needed, "", "This workbook needs about {} bytes", ADVICE)


def _count_values(node: object) -> int:
    if isinstance(node, Mapping):
        return sum(map(_count_values, node.values()))
    if isinstance(node, list):
        is_nested = node and isinstance(node[0], Mapping | list)
        return sum(map(_count_values, node)) if is_nested else len(node)
    return 1


def _add_sheet(book: Any, name: str, layout: Layout) -> Any:
    if layout.cells <= _STREAMED_ABOVE:
        return book.add_worksheet(name)
    # A sheet takes the mode that its workbook has at that moment. Streaming every sheet would
    # hold a file open for each, and leave the chart without its cached values.
    usual, book.constant_memory, book.in_memory = book.constant_memory, True, False
    sheet = book.add_worksheet(name)
    book.constant_memory = usual
    return sheet


def _size(table: Table, layout: Layout) -> str:
    if isinstance(table, Array) and len(table.array.dims) > 1:
        return " × ".join(f"{size:,}" for size in table.array.data.shape)
    return f"{layout.rows:,} row{'' if layout.rows == 1 else 's'}"
