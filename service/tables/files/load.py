"""From the bytes of a file to its cells."""

import re
from dataclasses import replace

from demoflux.schemas.limits import Limits
from demoflux.schemas.problems import ProblemError, quote
from demoflux.schemas.tables import ReadOptions
from demoflux.service.tables.files import formats, workbooks
from demoflux.service.tables.files.decoding import decode
from demoflux.service.tables.files.delimited import read_records
from demoflux.service.tables.files.grid import column_number
from demoflux.service.tables.files.jsonstat import read_jsonstat
from demoflux.service.tables.files.refusals import invalid, too_large, unreadable
from demoflux.service.tables.types import Sheet, Table

_CORNER = r"\$?([A-Z]{1,3})?\$?([1-9][0-9]{0,8})?"
_RANGE = re.compile(f"{_CORNER}:{_CORNER}")


def load(data: bytes, options: ReadOptions, limits: Limits) -> tuple[Sheet, list[str]] | Table:
    """The chosen cells with notes on what was assumed, or the array of a JSON-stat file.

    A cell is trimmed text, a float or None. A text file has no floats.
    """
    _check_file(data, limits)
    window = _window(options.range)
    if formats.is_workbook(data):
        _refuse_unused(options, "a workbook", "encoding")
        grids = workbooks.read_grids(data, options.sheet, limits)
        grid, notes = workbooks.choose(grids) if options.sheet is None else (grids[0], [])
        sheet = _cut(Sheet(grid.name, workbooks.tidy_rows(grid)), window, limits)
        workbooks.refuse_uncalculated(grid, sheet)
    else:
        formats.refuse_other_bytes(data)
        text, notes = _text(data, options.encoding)
        if formats.is_json(text):
            table = read_jsonstat(text, options.sheet, limits)
            _refuse_unused(options, "JSON-stat", "range", "decimal")
            return replace(table, notes=notes + table.notes)
        _refuse_unused(options, "a text file", "sheet")
        rows, separator = read_records(text, limits)
        sheet = _cut(Sheet(None, rows, separator=separator), window, limits)
    if all(row.count(None) == len(row) for row in sheet.rows):
        place = "The file" if sheet.name is None else f"Sheet {quote(sheet.name)}"
        within = f" in range={options.range}" if options.range else ""
        raise invalid(f"{place} has no cells{within}.")
    return sheet, notes


def load_sheets(data: bytes, limits: Limits) -> list[Sheet]:
    """Every sheet of a workbook from A1, with text untrimmed and merged cells not repeated."""
    _check_file(data, limits)
    if not formats.is_workbook(data):
        formats.refuse_other_bytes(data)
        raise unreadable("The file is not an xlsx, xls or ods workbook.")
    sheets = []
    for grid in workbooks.read_grids(data, None, limits):
        sheets.append(Sheet(grid.name, grid.rows))
        workbooks.refuse_uncalculated(grid, sheets[-1])
    return sheets


def _check_file(data: bytes, limits: Limits) -> None:
    if not data:
        raise unreadable("The file is empty.")
    if len(data) > limits.max_body_bytes:
        what = f"The file has {len(data):,} bytes"
        raise too_large(what, limits.max_body_bytes, "max_body_bytes")


def _text(data: bytes, encoding: str | None) -> tuple[str, list[str]]:
    text, notes = decode(data, encoding)
    try:
        formats.refuse_other_text(text)
    except ProblemError:
        if encoding is None:
            raise
        formats.refuse_other_text(decode(data, None)[0])
        raise invalid(f"The file is not in encoding={encoding}. Leave the option out.") from None
    return text.lstrip("\ufeff"), notes


def _refuse_unused(options: ReadOptions, kind: str, *names: str) -> None:
    for name in names:
        if getattr(options, name) is not None:
            raise invalid(f"{name}=... does not apply to {kind}. Leave it out.")


def _window(text: str | None) -> tuple[slice, slice]:
    """The rows and columns of a range such as A6:F108, A6:F, A:F or 6:108."""
    if text is None:
        return slice(0, None), slice(0, None)
    if found := _RANGE.fullmatch(text.replace(" ", "").upper()):
        left, top, right, bottom = found.groups()
        rows = slice(int(top or 1) - 1, int(bottom) if bottom else None)
        columns = slice(column_number(left or "A"), column_number(right) + 1 if right else None)
        ordered = all(part.stop is None or part.start < part.stop for part in (rows, columns))
        if ordered and (left or top) and (right or bottom):
            return rows, columns
    raise invalid(
        f"{quote(text)} is not a range. Give its top left and bottom right cells, as in "
        "range=A6:F108, or whole columns or rows, as in A:F or 6:108."
    )


def _cut(sheet: Sheet, window: tuple[slice, slice], limits: Limits) -> Sheet:
    """The part of the sheet within the window, with short rows filled out."""
    down, across = window
    rows = sheet.rows[down]
    if across != slice(0, None):
        rows = [row[across] for row in rows]
    lengths = list(map(len, rows))
    width = max(lengths, default=0)
    if len(rows) * width > limits.max_table_cells:
        raise too_large(
            f"Row {down.start + lengths.index(width) + 1} has {width:,} cells, so that "
            f"{len(rows):,} rows span {len(rows) * width:,} cells",
            limits.max_table_cells,
            "max_table_cells",
            "Choose the table with range=...",
        )
    for row in rows:
        if len(row) < width:
            row += [None] * (width - len(row))
    return replace(sheet, rows=rows, first_row=down.start, first_column=across.start)
