"""The sheets of a workbook, and the choice among them."""

import json
import marshal
import os
import re
import subprocess
import sys
from collections import Counter
from collections.abc import Sequence
from itertools import islice

from demoflux.schemas.limits import Limits
from demoflux.schemas.problems import ProblemError, quote
from demoflux.service.tables.files import reader
from demoflux.service.tables.files.grid import Grid
from demoflux.service.tables.files.refusals import damaged, invalid, too_large
from demoflux.service.tables.types import Cell, Sheet

_LEAST_SECONDS = 10
_CELLS_PER_SECOND = 100_000
_SAMPLE_ROWS = 1000
_MOST_NAMES = 50
_NUMBER = re.compile(r"\s*[-+−]?\d[\d\s.,']*")


def read_grids(data: bytes, sheet: str | None, limits: Limits) -> list[Grid]:
    """The sheet that is named, or else all, read in a process whose end harms nothing."""
    seconds = _LEAST_SECONDS + limits.max_table_cells // _CELLS_PER_SECOND
    job = reader.Job(
        sheet, limits.max_table_cells, limits.max_body_bytes, limits.max_memory_bytes, seconds
    )
    try:
        done = subprocess.run(
            [sys.executable, "-P", "-m", reader.__name__, json.dumps(job)],
            input=data,
            capture_output=True,
            timeout=seconds,
            # Rust can hang if it writes a backtrace when out of memory.
            env=os.environ | {"RUST_BACKTRACE": "0", "PYTHONIOENCODING": "utf-8"},
        )
    except subprocess.TimeoutExpired:
        message = f"The workbook was not read within {seconds} seconds. Send the table alone."
        raise ProblemError.at("", message, 413) from None
    if done.returncode:
        raise _cause_of_end(done.returncode, done.stderr.decode(errors="replace"), limits)
    status, answer = marshal.loads(done.stdout)
    if status != 200:
        raise ProblemError.at("", answer, status)
    return [Grid(*fields) for fields in answer]


def _cause_of_end(code: int, log: str, limits: Limits) -> Exception:
    begun = re.findall(f"^{reader.PROGRESS}(.*)", log, re.MULTILINE)
    place = f"sheet {begun[-1]}" if begun else "the workbook"
    if code < 0 or re.search("memory allocation|MemoryError|capacity overflow", log):
        return too_large(
            f"Reading {place} takes too much memory: it spans or repeats far more than its size "
            "suggests, or has too many cells",
            limits.max_table_cells,
            "max_table_cells",
            "Delete any stray cells far from the table, or send it as CSV. "
            "DEMOFLUX_MAX_MEMORY_BYTES also applies.",
        )
    if "PanicException" in log:
        return damaged(f"{place} cannot be parsed")
    return RuntimeError(f"The workbook reader did not run: {log[-1000:]}")


def choose(grids: list[Grid]) -> tuple[Grid, list[str]]:
    """The only sheet with a table. A hidden one counts only if no visible one has a table."""
    filled = [grid for grid in grids if any(row.count(None) < len(row) for row in grid.rows)]
    filled = filled or [grid for grid in grids if grid.uncalculated]
    if not filled:
        raise invalid("The workbook has no sheet with cells in it.")
    if len(filled) == 1 and not filled[0].hidden:
        return filled[0], []
    tables = [grid for grid in filled if _holds_table(grid)]
    best = [grid for grid in tables if not grid.hidden] or tables
    if len(best) != 1:
        amount = f"{len(best)} sheets hold" if best else "No sheet clearly holds"
        raise invalid(
            f"{amount} a table of numbers. Choose one with sheet=...: {_names(best or filled)}."
        )
    others = [grid for grid in filled if grid is not best[0]]
    kind = "visible sheet" if len(tables) > 1 else "sheet"
    skipped = f"; sheet=... reads another: {_names(others)}" if others else ""
    return best[0], [
        f"Read sheet {_names(best)}, the only {kind} with a table of numbers{skipped}."
    ]


def _names(grids: Sequence[Grid]) -> str:
    names = [quote(grid.name) + " (hidden)" * grid.hidden for grid in grids[:_MOST_NAMES]]
    more = len(grids) - len(names)
    return ", ".join(names) + (f" and {more} more" if more else "")


def _holds_table(grid: Grid) -> bool:
    """Numbers stand together to the right of a label. Those that count off notes come first."""
    filled: Counter[int] = Counter()
    numbers: Counter[int] = Counter()
    for row in islice((row for row in grid.rows if row.count(None) < len(row)), _SAMPLE_ROWS):
        columns = [column for column, cell in enumerate(row) if cell is not None]
        numeric = [column for column in columns if _is_number(row[column])]
        if len(numeric) > 1:
            return True
        filled.update(columns[1:])
        numbers.update(column for column in numeric if column != columns[0])
    return len(grid.uncalculated) > 1 or any(
        2 * count >= filled[column] or (count > 1 and 4 * count >= filled[column])
        for column, count in numbers.items()
    )


def _is_number(cell: Cell) -> bool:
    if isinstance(cell, str):
        return bool(_NUMBER.fullmatch(cell)) and not re.search(r"\.\d\d?\.", cell)  # Not a date.
    return isinstance(cell, float)


def tidy_rows(grid: Grid) -> list[list[Cell]]:
    """The cells with text trimmed, booleans as text, and merged text over all of its area."""
    trimmed: dict[Cell, Cell] = {None: None, True: "TRUE", False: "FALSE"}
    texts = {cell for row in grid.rows for cell in row if isinstance(cell, str)}
    trimmed.update((text, text.strip() or None) for text in texts)
    rows = [[cell if type(cell) is float else trimmed[cell] for cell in row] for row in grid.rows]
    height, width = len(rows), len(rows[0]) if rows else 0
    room = 2 * height * width
    for (top, left), (bottom, right) in grid.merged:
        if top < height and left < width and isinstance(text := rows[top][left], str):
            for row in rows[top : bottom + 1]:
                covered = row[left : right + 1]
                row[left : right + 1] = [text if cell is None else cell for cell in covered]
                room -= len(covered) or 1
            if room < 0:
                raise damaged(f"the merged areas of sheet {quote(grid.name)} overlap")
    return rows


def refuse_uncalculated(grid: Grid, sheet: Sheet) -> None:
    """Refuse if a formula within `sheet`, which is all or part of `grid`, has no result."""
    for row, column in grid.uncalculated:
        row, column = row - sheet.first_row, column - sheet.first_column
        if 0 <= row < len(sheet.rows) and 0 <= column < len(sheet.rows[0]):
            raise invalid(
                f"The formula in {sheet.cell_name(row, column)} has no stored result. Open the "
                "workbook in a spreadsheet program, recalculate it and save it."
            )
