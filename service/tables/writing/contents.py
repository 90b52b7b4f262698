"""A response as named tables."""

from collections.abc import Sequence
from dataclasses import dataclass

from demoflux.schemas.arrays.labelled import Labelled
from demoflux.schemas.problems import ProblemError, quote, suggest

Value = str | float | bool | None

FIGURES = "figures"
WARNINGS = "warnings"
_MOST_NAMES = 40


@dataclass(frozen=True)
class Field:
    """`name` is the path in the response. `text` and `unit` are empty where there is none."""

    name: str
    text: str = ""
    unit: str = ""

    @property
    def caption(self) -> str:
        return f"{self.text} Unit: {self.unit}.".strip() if self.unit else self.text


@dataclass(frozen=True, kw_only=True)
class Array(Field):
    """`scenario` is given if the array is part of that scenario's whole response."""

    array: Labelled
    scenario: str | None = None


@dataclass(frozen=True)
class Listing(Field):
    """A list of objects or of plain values, a row for each."""

    columns: Sequence[Field] = ()
    rows: Sequence[Sequence[Value]] = ()


@dataclass(frozen=True)
class Figure(Field):
    """A single value. An array that is null as a whole is one too."""

    value: Value = None


@dataclass(frozen=True)
class Figures(Field):
    figures: Sequence[Figure] = ()


Table = Array | Listing | Figures


@dataclass(frozen=True)
class Contents:
    title: str
    summary: str
    tables: Sequence[Table]
    warnings: Listing

    @property
    def notes(self) -> list[str]:
        """The warnings as sentences, without repeats."""
        notes = (
            f"{code}: {message}" + "".join(f" (in {place})" for place in places if place)
            for code, message, *places in self.warnings.rows
        )
        return list(dict.fromkeys(notes))

    def find(self, name: str) -> Table:
        """A table, or one of the single figures as a table of its own."""
        known: dict[str, Table] = {table.name: table for table in (*self.tables, self.warnings)}
        if isinstance(figures := known.get(FIGURES), Figures):
            alone = (Figures(one.name, one.text, figures=[one]) for one in figures.figures)
            known |= {table.name: table for table in alone}
        if name in known:
            return known[name]
        nearest = suggest(name, known)
        hint = "" if nearest.startswith("Known") else f"{nearest} "
        raise ProblemError.at("", f"This result has no table {quote(name)}. {hint}{self._names()}")

    def only(self) -> Table:
        tables = [table for table in self.tables if not is_empty(table)] or self.tables
        if len(tables) > 1:
            message = f"A CSV file holds one table: name it with table=... {self._names()}"
            raise ProblemError.at("", message)
        return tables[0] if tables else self.warnings

    def _names(self) -> str:
        names = [table.name for table in (*self.tables, self.warnings)]
        more = f" and {len(names) - _MOST_NAMES:,} more" if len(names) > _MOST_NAMES else ""
        return f"The tables are {', '.join(map(repr, names[:_MOST_NAMES]))}{more}."


def is_empty(table: Table) -> bool:
    return isinstance(table, Listing) and not table.rows


def is_request(table: Field) -> bool:
    """Whether it is part of a request that the response holds, as a target's does."""
    return table.name.startswith("request/")
