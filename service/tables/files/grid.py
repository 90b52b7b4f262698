"""What is known of one sheet. Like all that the reading process imports, it needs no NumPy."""

from dataclasses import dataclass, field
from typing import NamedTuple

from demoflux.schemas.problems import quote
from demoflux.service.tables.files.refusals import too_large

Place = tuple[int, int]
Area = tuple[Place, Place]


class Grid(NamedTuple):
    """A rectangle of cells from A1. Places are (row, column) from 0; areas include both corners."""

    name: str
    hidden: bool
    rows: list[list[str | float | bool | None]]
    merged: list[Area]
    uncalculated: list[Place]


@dataclass
class Marks:
    """What calamine leaves out. It gives errors and formulas without a result as blanks."""

    texts: dict[Place, str] = field(default_factory=dict)
    digits: dict[Place, int] = field(default_factory=dict)
    merged: list[Area] = field(default_factory=list)
    uncalculated: list[Place] = field(default_factory=list)


def padded_digits(number_format: str) -> int:
    """5 for the format 00000, and 0 for a format that does not pad a whole number with zeros."""
    first = number_format.partition(";")[0]
    return len(first) if 1 < len(first) <= 30 and not first.strip("0") else 0


def column_number(letters: str) -> int:
    """0, 1, ..., 25, 26 for A, B, ..., Z, AA."""
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


def check_span(name: str, height: int, width: int, most_cells: int) -> None:
    if height * width > most_cells:
        raise too_large(
            f"Sheet {quote(name)} spans {height:,} rows and {width:,} columns, "
            f"or {height * width:,} cells",
            most_cells,
            "max_table_cells",
            "Delete any stray cells or merged areas far from the table.",
        )
