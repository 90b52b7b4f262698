"""A result as a workbook: a summary, a sheet for each table, the warnings and the request."""

import io
from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import replace
from tempfile import TemporaryDirectory
from typing import Any

from demoflux.schemas.limits import Limits
from demoflux.schemas.problems import ProblemError
from demoflux.service.tables.workbook.write import add_request_sheets, new_workbook
from demoflux.service.tables.writing.cells import SheetNames, Styles, check_text
from demoflux.service.tables.writing.chart import choose_plot
from demoflux.service.tables.writing.contents import Array, Contents, Table
from demoflux.service.tables.writing.drawing import CHART_DATA
from demoflux.service.tables.writing.sheets import ADVICE, Layout, layout_of, write_table
from demoflux.service.tables.writing.summary import Entry, Summary

_SUMMARY, _WARNINGS = "Summary", "Warnings"
_MOST_SHEETS = 2_500
# A sheet of more cells goes to a temporary file row by row, and holds that file open meanwhile.
_STREAMED_ABOVE = 20_000
_BYTES_PER_HELD_CELL = 300
_BYTES_PER_STREAMED_CELL = 40


def write_xlsx(contents: Contents, action: str, request: dict[str, Any], limits: Limits) -> bytes:
    layouts = [layout_of(table) for table in contents.tables]
    warnings = replace(contents.warnings, name=_WARNINGS)
    if not warnings.rows:
        warnings = replace(warnings, text="This result has no warnings.")
    for warning in warnings.rows:
        check_text(str(warning[1]))

    buffer = io.BytesIO()
    with ExitStack() as cleanup:
        is_large = any(layout.cells > _STREAMED_ABOVE for layout in layouts)
        folder = _temporary_folder(cleanup) if is_large else None
        _check_size(layouts, request, limits, can_stream=folder is not None)
        book = new_workbook(buffer)
        book.set_properties({"title": contents.title})
        styles, names = Styles(book), SheetNames(_SUMMARY, _WARNINGS, CHART_DATA)
        summary = Summary(book, book.add_worksheet(_SUMMARY), styles)
        pages = [
            (_add_sheet(book, names.take(table.name), layout, folder, cleanup), table, layout)
            for table, layout in zip(contents.tables, layouts, strict=True)
        ]
        pages.append((book.add_worksheet(_WARNINGS), warnings, layout_of(warnings)))
        entries = [
            Entry(sheet.name, table.name, _size(table, layout), table.unit, table.text)
            for sheet, table, layout in pages
        ]
        if plot := choose_plot(contents.tables):
            points, series = plot.table.array.data.shape
            layout = Layout(points, series + 1, "series")
            pages.append((book.add_worksheet(CHART_DATA), plot.table, layout))
            entries.append(Entry(CHART_DATA, CHART_DATA, text="The numbers that the chart draws."))

        # Before the results are written, so that a request that does not fit is refused quickly.
        add_request_sheets(book, action, request, fill_in=False)
        text = "What was asked for, from this sheet on. It can be sent again."
        entries.append(Entry(book.worksheets()[1 + len(pages)].name, "Request", text=text))
        summary.write(contents, plot, entries)
        for sheet, table, layout in pages:
            write_table(sheet, table, layout, styles)
        book.close()
    return buffer.getvalue()


def _temporary_folder(cleanup: ExitStack) -> str | None:
    """None on a read-only file system, where every sheet is held in memory."""
    try:
        return cleanup.enter_context(TemporaryDirectory(prefix="demoflux-"))
    except OSError:
        return None


def _check_size(
    layouts: list[Layout], request: Mapping[str, Any], limits: Limits, *, can_stream: bool
) -> None:
    if len(layouts) > _MOST_SHEETS:
        message = f"This workbook needs {len(layouts):,} sheets; the limit is {_MOST_SHEETS:,}."
        raise ProblemError.at("", f"{message} {ADVICE}")
    of_request = _count_values(request)
    cells = of_request + sum(layout.cells for layout in layouts)
    limits.require("max_table_cells", cells, "", "This workbook needs {} cells", ADVICE)
    streamed = sum(one.cells for one in layouts if can_stream and one.cells > _STREAMED_ABOVE)
    needed = _BYTES_PER_HELD_CELL * (cells - streamed) + _BYTES_PER_STREAMED_CELL * streamed
    limits.require("max_memory_bytes", needed, "", "This workbook needs about {} bytes", ADVICE)


def _count_values(node: object) -> int:
    if isinstance(node, Mapping):
        return sum(map(_count_values, node.values()))
    if isinstance(node, list):
        is_nested = node and isinstance(node[0], Mapping | list)
        return sum(map(_count_values, node)) if is_nested else len(node)
    return 1


def _add_sheet(book: Any, name: str, layout: Layout, folder: str | None, cleanup: ExitStack) -> Any:
    if folder is None or layout.cells <= _STREAMED_ABOVE:
        return book.add_worksheet(name)
    # A sheet takes the mode that its workbook has at that moment. Streaming every sheet would
    # hold a file open for each, and leave the chart without its cached values.
    book.constant_memory, book.in_memory, book.tmpdir = True, False, folder
    sheet = book.add_worksheet(name)
    book.constant_memory = False
    cleanup.callback(sheet.fh.close)
    return sheet


def _size(table: Table, layout: Layout) -> str:
    if isinstance(table, Array) and len(table.array.dims) > 1:
        return " × ".join(f"{size:,}" for size in table.array.data.shape)
    return f"{layout.rows:,} row{'' if layout.rows == 1 else 's'}"
