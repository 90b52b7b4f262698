"""From the bytes of a file to its cells."""

import csv
import io
import re

from python_calamine import CalamineWorkbook

from demoflux.schemas.limits import Limits
from demoflux.schemas.problems import ProblemError, suggest
from demoflux.schemas.tables import ReadOptions
from demoflux.service.tables.types import Cell, Sheet, Table


def load(data: bytes, options: ReadOptions, limits: Limits) -> tuple[Sheet, list[str]] | Table:
    notes = []
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        sheets = _sheets(data, tidy=True)
        names = [sheet.name for sheet in sheets]
        if options.sheet in names:
            sheets = [sheets[names.index(options.sheet)]]
        elif options.sheet is not None:
            sheets = [s for n, s in enumerate(sheets, 1) if str(n) == options.sheet]
        elif len(sheets) > 1:
            sheets = [s for s in sheets if sum(type(c) is float for r in s.rows for c in r) > 9]
        if len(sheets) != 1:
            raise ProblemError.at("", f"Choose one with sheet=... {suggest('', names)}")
        sheet = sheets[0]
    else:
        wide = data.startswith((b"\xff\xfe", b"\xfe\xff"))
        try:
            text = data.decode(options.encoding or ("utf-16" if wide else "utf-8-sig"))
        except UnicodeDecodeError:
            text = data.decode("cp1252", "replace")
            notes.append("The text was read as Windows-1252.")
        separator = max("\t;,|", key=lambda mark: sum(mark in x for x in text.splitlines()))
        records = list(csv.reader(io.StringIO(text, newline=""), delimiter=separator))
        width = max(map(len, records), default=0)
        rows: list[list[Cell]] = [
            [cell.strip() or None for cell in row + [""] * (width - len(row))] for row in records
        ]
        sheet = Sheet(None, rows, separator=separator)
    if found := re.fullmatch(r"([A-Z]+)(\d+):([A-Z]+)(\d+)", (options.range or "").upper()):
        left, right = (
            sum((ord(c) - 64) * 26**n for n, c in enumerate(found[i][::-1])) for i in (1, 3)
        )
        top = int(found[2]) - 1
        rows = [row[left - 1 : right] for row in sheet.rows[top : int(found[4])]]
        sheet = Sheet(sheet.name, rows, top, left - 1, sheet.separator)
    return sheet, notes


def load_sheets(data: bytes, limits: Limits) -> list[Sheet]:
    return _sheets(data, tidy=False)


def _sheets(data: bytes, tidy: bool) -> list[Sheet]:
    def convert(cell: object) -> Cell:
        if isinstance(cell, bool):
            return str(cell).upper() if tidy else cell
        if isinstance(cell, int | float):
            return float(cell)
        return (str(cell).strip() if tidy else str(cell)) or None

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = []
    for name in book.sheet_names:
        source = book.get_sheet_by_name(name)
        rows = [list(map(convert, row)) for row in source.to_python(skip_empty_area=False)]
        for (top, left), (bottom, right) in (source.merged_cell_ranges or []) if tidy else []:
            for row in rows[top : bottom + 1]:
                if left < len(row) and isinstance(text := rows[top][left], str):
                    row[left : right + 1] = [text] * len(row[left : right + 1])
        sheets.append(Sheet(name, rows))
    return sheets
