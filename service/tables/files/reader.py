"""The process that reads one workbook, under limits of memory and time.

calamine allocates whatever a file asks for, and ends its process if that fails. The job is JSON
in the first argument and the file is on standard input. The answer on standard output is a
marshalled (status, message) or (200, grids). Standard error names each sheet as it is begun.
"""

import datetime
import gc
import io
import json
import marshal
import math
import sys
from contextlib import suppress
from typing import NamedTuple

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from demoflux.schemas.problems import ProblemError, quote, suggest
from demoflux.service.tables.files import archive, refusals
from demoflux.service.tables.files.formats import COMPOUND
from demoflux.service.tables.files.grid import Grid, Marks, check_span
from demoflux.service.tables.files.ods import ods_marks
from demoflux.service.tables.files.xls import xls_marks
from demoflux.service.tables.files.xlsx import XlsxMarks

PROGRESS = "reading sheet "
_INTERPRETER_BYTES = 100_000_000
# Together about twice what the densest sheets take.
_BYTES_PER_BYTE = 20
_BYTES_PER_CELL = 60


class Job(NamedTuple):
    sheet: str | None
    most_cells: int
    most_bytes: int
    most_memory: int
    seconds: int


def main() -> None:
    job = Job(*json.loads(sys.argv[1]))
    gc.disable()
    _limit("CORE", 0)
    _limit("CPU", job.seconds + 1)  # In case the parent is gone.
    _limit("AS", _INTERPRETER_BYTES + job.most_memory)
    answer: tuple[int, object]
    try:
        answer = 200, [tuple(grid) for grid in _read(sys.stdin.buffer.read(), job)]
    except MemoryError:
        raise
    except Exception as error:  # Each parser fails in its own ways on a damaged file.
        if "limit exceeded" in str(error):  # Newer versions of calamine bound the span too.
            raise MemoryError from error
        refusal = _refusal(error)
        answer = refusal.status, str(refusal)
    sys.stdout.buffer.write(marshal.dumps(answer))


def _refusal(error: Exception) -> ProblemError:
    if isinstance(error, ProblemError):
        return error
    if isinstance(error, PasswordError):
        return refusals.encrypted()
    return refusals.damaged(str(error)[:100])


def _limit(name: str, amount: int) -> None:
    if sys.platform != "win32":
        import resource

        # It fails if the limit is lower already, and for memory on macOS.
        with suppress(ValueError, OSError, OverflowError):
            resource.setrlimit(getattr(resource, f"RLIMIT_{name}"), (amount, amount))


def _read(data: bytes, job: Job) -> list[Grid]:
    parts = {} if data.startswith(COMPOUND) else archive.unpack(data, job.most_bytes)
    data = archive.repack(parts) if parts else data
    plausible = _BYTES_PER_BYTE * len(data) + _BYTES_PER_CELL * job.most_cells
    _limit("AS", _INTERPRETER_BYTES + min(plausible, job.most_memory))

    # calamine expands every sheet of xls and ods on opening, so they are checked before.
    known: list[Marks] = []
    xlsx_marks = None
    if not parts:
        known = xls_marks(data, job.most_cells)
    elif archive.is_ods(parts):
        known = list(ods_marks(parts["content.xml"], job.most_cells).values())
    else:
        xlsx_marks = XlsxMarks(parts, job.most_cells)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))

    grids, cells = [], 0
    for place in _wanted(book, job.sheet):
        name = book.sheet_names[place]
        print(PROGRESS + quote(name), file=sys.stderr, flush=True)
        grid = _grid(book, place, xlsx_marks(name) if xlsx_marks else known[place], job.most_cells)
        cells += sum(map(len, grid.rows))
        if cells > job.most_cells:
            what = f"The sheets together span {cells:,} cells or more"
            raise refusals.too_large(what, job.most_cells, "max_table_cells")
        grids.append(grid)
    return grids


def _wanted(book: CalamineWorkbook, sheet: str | None) -> list[int]:
    """The places of the sheets to read. A name goes before a place, since 2020 may be either."""
    names = book.sheet_names
    kinds = [entry.typ for entry in book.sheets_metadata]
    with_cells = [place for place, kind in enumerate(kinds) if kind == SheetTypeEnum.WorkSheet]
    if sheet is None:
        return with_cells
    for keys, key in (
        (names, sheet),
        ([name.strip().casefold() for name in names], sheet.strip().casefold()),
        ([str(place + 1) for place in range(len(names))], sheet.strip()),
    ):
        if key in keys:
            if (place := keys.index(key)) not in with_cells:
                raise refusals.invalid(
                    f"Sheet {quote(names[place])} holds a chart or macros, not cells. "
                    "Choose another with sheet=..."
                )
            return [place]
    raise refusals.invalid(
        f"The workbook has no sheet {quote(sheet)}; sheet=... takes a name or a place from 1 to "
        f"{len(names)}. {suggest(sheet, names)}"
    )


def _grid(book: CalamineWorkbook, place: int, marks: Marks, most_cells: int) -> Grid:
    sheet = book.get_sheet_by_index(place)
    merged = marks.merged or sheet.merged_cell_ranges or []
    for (top, left), (bottom, right) in merged:
        check_span(sheet.name, bottom - top + 1, right - left + 1, most_cells)
    corners = [sheet.end or (-1, -1), *marks.texts, *marks.uncalculated]
    height, width = (max(corner[axis] for corner in corners) + 1 for axis in (0, 1))
    check_span(sheet.name, height, width, most_cells)

    texts: dict[str, str | None] = {"": None}  # Equal texts become one object.
    rows: list[list[str | float | bool | None]] = [
        [texts.setdefault(cell, cell) if type(cell) is str else _plain(cell) for cell in row]
        + [None] * (width - len(row))
        for row in (sheet.to_python(skip_empty_area=False) if sheet.end else [])
    ]
    rows += [[None] * width for _ in range(height - len(rows))]
    for (row, column), text in marks.texts.items():
        rows[row][column] = text
    for (row, column), digits in marks.digits.items():
        number = rows[row][column] if row < height and column < width else None
        if isinstance(number, float) and number.is_integer() and number >= 0:
            rows[row][column] = f"{number:0{digits}.0f}"
    hidden = book.sheets_metadata[place].visible != SheetVisibleEnum.Visible
    return Grid(sheet.name, hidden, rows, merged, marks.uncalculated)


def _plain(cell: object) -> str | float | bool:
    if isinstance(cell, float):
        return cell if math.isfinite(cell) else "#NUM!"
    if isinstance(cell, int):
        return cell if isinstance(cell, bool) else float(cell)
    if isinstance(cell, datetime.datetime):
        return cell.isoformat().removesuffix("T00:00:00")
    return str(cell)


if __name__ == "__main__":
    main()
