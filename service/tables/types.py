"""What the stages of reading a table hand to each other."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from demoflux.schemas.arrays.labelled import Labelled
from demoflux.schemas.problems import quote

Cell = str | float | bool | None


def column_letters(column: int) -> str:
    """A, B, ..., Z, AA for 0, 1, ..., 25, 26."""
    before, last = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


@dataclass(frozen=True)
class Sheet:
    """A rectangle of cells, whose corner is at `first_row` and `first_column`, counted from 0.

    A text file has no `name`, and has a `separator` between its cells.
    """

    name: str | None
    rows: list[list[Cell]]
    first_row: int = 0
    first_column: int = 0
    separator: str | None = None

    def address(self, row: int, column: int) -> str:
        return f"{column_letters(self.first_column + column)}{self.first_row + row + 1}"

    def cell_name(self, row: int, column: int) -> str:
        sheet = "" if self.name is None else f"sheet {quote(self.name)}, "
        return f"{sheet}cell {self.address(row, column)}"


def _nowhere(_: Sequence[int]) -> None:
    return None


@dataclass(frozen=True)
class Table:
    """`array` has NaN where a value is missing. `locate` names the file's cell at an index."""

    array: Labelled
    notes: list[str]
    locate: Callable[[Sequence[int]], str | None] = _nowhere
