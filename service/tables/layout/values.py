"""The numbers of a table: one decimal mark for all, and markers as missing."""

import numpy as np

from demoflux.engine.arrays import Floats, Indices, Mask
from demoflux.schemas.problems import ProblemError, quote
from demoflux.service.tables.layout.grid import BLANK, MARKER, NUMBER, TEXT, Grid, refusal
from demoflux.service.tables.layout.words import some

# Letters that stand for a suppressed figure, but are labels outside the values.
LETTERS = frozenset("FNSDC")


def not_a_number(grid: Grid, row: int, column: int) -> ProblemError:
    return refusal(
        f"{grid.holds(row, column)}, which is neither a number nor a marker of a missing value. "
        "Correct it or, if another table starts there, choose one table with range=..."
    )


def decimal_mark(grid: Grid, rows: Indices, columns: Indices, notes: list[str]) -> str:
    """The mark that the cells at `rows` and `columns` bear out."""
    ids = grid.ids[rows, columns]
    point, comma = grid.point[ids], grid.comma[ids]
    has_point, has_comma = ~np.isnan(point), ~np.isnan(comma)

    def first(mask: Mask) -> str:
        index = int(mask.argmax())
        return grid.holds(int(rows[index]), int(columns[index]))

    only_point, only_comma = has_point & ~has_comma, has_comma & ~has_point
    if only_point.any() and only_comma.any():
        raise refusal(
            f"{first(only_point)} but {first(only_comma)}: no one decimal mark fits both. "
            "Correct the file; decimal=. or decimal=, shows the first cell that does not fit."
        )
    if only_point.any() or only_comma.any():
        return "." if only_point.any() else ","
    doubtful = has_point & (point != comma)
    if not doubtful.any():
        return "."
    has_points = np.abs(comma) > np.abs(point)
    is_one_mark = has_points[doubtful].all() or not has_points[doubtful].any()
    is_point = bool(has_points[doubtful].all())
    if is_point and grid.sheet.separator == ",":
        return "."
    grouped, bare = np.fmax(np.abs(point), np.abs(comma))[doubtful], np.abs(point[point == comma])
    is_listed = grid.sheet.separator == "," and len(grouped) >= 10
    if is_one_mark and (is_listed or _are_thousands(grouped, bare)):
        mark, other = (",", ".") if is_point else (".", ",")
        notes.append(
            f"{'Points' if is_point else 'Commas'} in numbers were read as thousands separators; "
            f"decimal={other} reads them as decimal marks."
        )
        return mark
    if is_point:
        is_uniform = not (has_point & ~doubtful & (point != 0)).any()
        if grid.sheet.name is None and grid.sheet.separator != ";" and is_uniform:
            notes.append("Points were read as decimal marks; decimal=, reads them as thousands.")
            return "."
    index = int(doubtful.argmax())
    raise refusal(
        f"{first(doubtful)}, and no other cell shows the decimal mark. "
        f"With decimal=. it is {quote(point[index])}; with decimal=, it is {quote(comma[index])}."
    )


def _are_thousands(grouped: Floats, bare: Floats) -> bool:
    """A format that writes 310 with no decimals would not write 1.52 as 1,520, or so many alike."""
    if not (bare >= 10).any() or (bare >= 1000).any() or (bare % 1).any():
        return False
    return len(grouped) >= 5 or (len(grouped) >= 2 and bool((grouped % 10 == 0).any()))


def read_values(grid: Grid, rows: Indices, columns: Indices, mark: str, notes: list[str]) -> Floats:
    ids, kinds = grid.ids[rows, columns], grid.kinds[rows, columns]
    for index in np.flatnonzero(kinds == TEXT):
        if grid.cells[ids[index]] not in LETTERS:
            raise not_a_number(grid, int(rows[index]), int(columns[index]))
        kinds[index] = MARKER
    values = (grid.point if mark == "." else grid.comma)[ids]
    if (unfit := np.flatnonzero((kinds == NUMBER) & np.isnan(values))).size:
        cell = grid.holds(int(rows[unfit[0]]), int(columns[unfit[0]]))
        raise refusal(f"{cell}, which is not a number with decimal={mark}")
    if (marked := ids[kinds == MARKER]).size:
        markers = some(str(grid.cells[index]) for index in np.unique(marked))
        notes.append(f"Cells marked {markers} are missing, not zero ({marked.size:,} in all).")
    if blanks := np.count_nonzero(kinds == BLANK):
        notes.append(f"Empty cells are missing, not zero ({blanks:,} in all).")
    if (flagged := ids[grid.flagged[ids] & (kinds == NUMBER)]).size:
        notes.append(f"Flags after numbers were ignored, as in {quote(grid.cells[flagged[0]])}.")
    return values
