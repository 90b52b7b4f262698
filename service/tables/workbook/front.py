"""Find the Request sheet, check what it is for, and gather its rows into a tree."""

from dataclasses import dataclass, field

from demoflux.schemas.limits import Limits
from demoflux.schemas.problems import ProblemError, quote
from demoflux.schemas.registry import ACTIONS
from demoflux.service.tables.types import Cell, Sheet
from demoflux.service.tables.workbook import notation
from demoflux.service.tables.workbook.notation import CellError, content, word
from demoflux.service.tables.workbook.shapes import family_of
from demoflux.service.tables.workbook.sheets import STRAY, SheetTable, filled_rows, refusal

_BYTES_PER_NODE = 600
# How far from a sheet's first column the names of the fields are looked for.
_SEARCHED_COLUMNS = 3


@dataclass(slots=True)
class Node:
    """A field, first named in `row`. It is `filled` if it or one of its parts has a value.

    Reading it sets `table` if it refers to a sheet, and `items` if its parts are a list.
    """

    row: int
    quoted: bool = False
    has_row: bool = False
    filled: bool = False
    cell: Cell = None
    parts: dict[str, "Node"] = field(default_factory=dict)
    items: dict[str, "Node"] | None = None
    table: SheetTable | None = None


class Front:
    """The Request sheet. Its names are in `column`, and their values in the next."""

    def __init__(self, sheets: list[Sheet], action: str, limits: Limits):
        self.sheet, start, self.column = _find(sheets)
        self.root, self._nodes, self._limits = Node(start), 0, limits
        rows = {row: [*cells, None] for row, cells in filled_rows(self.sheet).items()}
        self._check_version(start, rows.pop(start)[self.column + 1])
        named = next((r for r in rows if word(rows[r][self.column]) == notation.ACTION_ROW), None)
        if named is None:
            raise self.error(start + 1, f"The row {quote(notation.ACTION_ROW)} is missing.", 0)
        self._check_action(named, word(rows.pop(named)[self.column + 1]), action)
        for row, cells in rows.items():
            self._add(row, cells)

    def error(self, row: int, message: str, offset: int = 1) -> ProblemError:
        return refusal(self.sheet, row, self.column + offset, message)

    def _check_version(self, row: int, cell: Cell) -> None:
        if cell is None:
            raise self.error(row, "The format version is missing.")
        if isinstance(cell, bool) or cell not in (notation.VERSION, str(notation.VERSION)):
            raise self.error(
                row,
                f"The workbook has format version {quote(cell)}, but this release reads version "
                f"{notation.VERSION}. A newer workbook needs a newer release of demoflux.",
            )

    def _check_action(self, row: int, written: str, action: str) -> None:
        akin = written in ACTIONS and action in ACTIONS and family_of(written) == family_of(action)
        if written != action and not akin:
            message = f"The workbook is for {quote(written)}, but was sent to {quote(action)}."
            raise self.error(row, message)

    def _add(self, row: int, cells: list[Cell]) -> None:
        name, value = cells[self.column : self.column + 2]
        for offset, cell in enumerate(cells, -self.column):
            is_help = 2 <= offset < len(notation.HEADER) and isinstance(cell, str)
            if cell is not None and offset not in (0, 1) and not is_help:
                raise self.error(row, f"{quote(cell)} {STRAY}", offset)
        if (name is None and value is None) or (word(name), word(value)) == notation.HEADER[:2]:
            return
        if not isinstance(name, str):
            raise self.error(row, "Expected the name of a field.", 0)
        if word(name) in (notation.VERSION_ROW, notation.ACTION_ROW):
            raise self.error(row, f"{quote(name)} is repeated.", 0)
        try:
            parts = notation.read_name(name)
        except CellError as error:
            raise self.error(row, str(error), 0) from None
        node = self.root
        for part, quoted in parts:
            if part not in node.parts:
                node.parts[part] = Node(row, quoted)
                self._nodes += 1
            node = node.parts[part]
            node.filled |= value is not None
        if node.has_row:
            first = self.sheet.address(node.row, self.column)
            raise self.error(row, f"The field {quote(name)} is repeated from {first}.", 0)
        node.row, node.has_row, node.cell = row, True, value
        if (needed := self._nodes * _BYTES_PER_NODE) > self._limits.max_memory_bytes:
            message = f"The fields need over {needed:,} bytes (DEMOFLUX_MAX_MEMORY_BYTES)."
            raise ProblemError.at("", f"In sheet {quote(self.sheet.name)}: {message}", 413)


def _find(sheets: list[Sheet]) -> tuple[Sheet, int, int]:
    """It is known by its content, since a result's sheet may have taken its name."""
    found = []
    for sheet in sheets:
        places = (
            (sheet, row, column)
            for row, cells in enumerate(sheet.rows)
            for column, cell in enumerate(cells[:_SEARCHED_COLUMNS])
            if isinstance(cell, str) and word(content(cell)) == notation.VERSION_ROW
        )
        if first := next(places, None):
            found.append(first)
    if len(found) > 1:
        # A label or a note may have the same words, but not a sheet's action as well.
        found = [place for place in found if _names_action(place[0], place[2])] or found
    if len(found) > 1:
        raise refusal(*found[1], f"There is a request in sheet {quote(found[0][0].name)} already.")
    if not found:
        raise ProblemError.at(
            "",
            "The workbook has no format version: expected a sheet 'Request' with "
            f"{quote(notation.VERSION_ROW)} in cell A2 and the version in B2. Start from an "
            "example's workbook: GET /v1/examples/{name}?format=xlsx.",
        )
    return found[0]


def action_in(sheets: list[Sheet]) -> str:
    """The family/action that a workbook was written for."""
    sheet, start, column = _find(sheets)
    for cells in filled_rows(sheet).values():
        if word(cells[column]) == notation.ACTION_ROW:
            return word([*cells, None][column + 1])
    raise refusal(sheet, start + 1, column, f"The row {quote(notation.ACTION_ROW)} is missing.")


def _names_action(sheet: Sheet, column: int) -> bool:
    return any(word(content(cells[column])) == notation.ACTION_ROW for cells in sheet.rows)
