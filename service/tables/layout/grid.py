"""A sheet's cells, each told apart as blank, number, marker or text."""

import math
import re
import unicodedata
from itertools import chain

import numpy as np

from demoflux.engine.arrays import Indices
from demoflux.schemas.problems import ProblemError, quote
from demoflux.service.tables.types import Cell, Sheet

BLANK, NUMBER, MARKER, TEXT = range(4)

_FLAG = (
    r"(?:\s[bcdefinprsuz]{1,3}|\s?[EPpr]|\s?[*†‡]{1,3}|\s?\([a-zA-Z]\)|\s?\[[^]]{1,10}\]"
    r"|\s\(?\d\)|\s?[¹²³⁴-⁹]\)?)"
)
_FLAGGED = re.compile(rf"(.*?[\d%:])\s?{_FLAG}")
_MARKER = re.compile(
    r'[-–—−―\u2010]{1,3}|\.{1,6}|…|[:/·?_xz]|\*{1,5}|"\.{1,6}"|\([xznsdcb-]\)|\[[a-z]\]|#?n/a|\(?na\)?'
    r"|n\.\s?[adpc]\.?|n/d|n[dp]|nan|<na>|null|none|missing|k\.\s?a\.|not (?:available|applicable)"
    r"|#(?:div/0!|value!|ref!|num!|null!|name\?|nv)|\\n",
    re.IGNORECASE,
)
_PLAIN = re.compile(r"-?[0-9]+(?:\.[0-9]*)?(?:[eE][-+]?[0-9]+)?")
_LOOKS_GROUPED = re.compile(r"-?[1-9][0-9]{0,2}\.[0-9]{3}")
_SPELLING = str.maketrans(
    {code: chr(code - 0xFEE0) for code in range(0xFF05, 0xFF1A)}  # full-width digits and signs
    | dict.fromkeys(map(ord, "−–\u2010\u2011"), "-")
    | dict.fromkeys(map(ord, "\xa0\u2009\u202f\u2007'\u2019"), " ")
)
_LONGEST_NUMBER = 400


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = "|".join(
        rf"[1-9]\d{{0,2}}(?:{mark}\d{{3}})+|[1-9]\d?(?:{mark}\d\d)+{mark}\d{{3}}"
        for mark in (thousands, " ")
    )
    digits = rf"(?:(?:\d+|{grouped})(?:{decimal}\d*)?|{decimal}\d+)"
    return re.compile(rf"(?:[-+] ?)?{digits}(?:[eE][-+]?\d+)?", re.ASCII)


_WITH_POINT, _WITH_COMMA = _pattern(r"\.", ","), _pattern(",", r"\.")
_NOTHING = (math.nan, math.nan)


def readings(text: str) -> tuple[float, float]:
    """The number in `text` with a decimal point, and with a decimal comma; NaN if none."""
    if text[:1].isalpha():
        return _NOTHING
    if _PLAIN.fullmatch(text):
        if "." not in text:
            return float(text), float(text)
        is_grouped = _LOOKS_GROUPED.fullmatch(text)
        return float(text), float(text.replace(".", "")) if is_grouped else math.nan
    if len(text) > _LONGEST_NUMBER:
        return _NOTHING
    if not text.isascii() or "'" in text:
        text = text.translate(_SPELLING).strip()
    text = text.removesuffix("%").rstrip()
    bare = text.replace(" ", "")
    return (
        float(bare.replace(",", "")) if _WITH_POINT.fullmatch(text) else math.nan,
        float(bare.replace(".", "").replace(",", ".")) if _WITH_COMMA.fullmatch(text) else math.nan,
    )


def as_text(cell: Cell) -> str:
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e16 else repr(cell)
    text = "" if cell is None else " ".join(str(cell).split())
    return unicodedata.normalize("NFKC" if text.isdecimal() else "NFC", text)


def refusal(message: str) -> ProblemError:
    starts_with_option = "=" in message.partition(" ")[0]
    return ProblemError.at("", message if starts_with_option else message[0].upper() + message[1:])


class Grid:
    """Distinct cells are examined once: `ids` indexes `cells`, `point`, `comma` and `flagged`."""

    def __init__(self, sheet: Sheet):
        self.sheet = sheet
        self.height = len(sheet.rows)
        self.width = len(sheet.rows[0]) if sheet.rows else 0
        seen: dict[Cell, int] = {None: 0}
        self.ids: Indices = np.array(
            [seen.setdefault(cell, len(seen)) for cell in chain.from_iterable(sheet.rows)], np.intp
        ).reshape(self.height, self.width)
        self.cells = list(seen)
        numbers = np.fromiter(
            chain.from_iterable(map(_cell_readings, self.cells)), np.float64, 2 * len(self.cells)
        ).reshape(-1, 2)
        self.flagged = np.zeros(len(self.cells), bool)
        kinds = np.full(len(self.cells), TEXT, np.int8)
        for index in np.flatnonzero(np.isnan(numbers).all(axis=1)).tolist():
            text = as_text(self.cells[index])
            if len(text) < 40 and (found := _FLAGGED.fullmatch(text)):
                text, self.flagged[index] = found[1], True
                numbers[index] = readings(text)
            if not text:
                kinds[index] = BLANK
            elif _MARKER.fullmatch(text):
                kinds[index] = MARKER
        numbers[np.isinf(numbers)] = np.nan
        kinds[~np.isnan(numbers).all(axis=1)] = NUMBER
        self.point, self.comma = numbers.T
        self.either = np.where(np.isnan(self.point), self.comma, self.point)
        self.kinds = kinds[self.ids]
        self.filled = self.kinds != BLANK

    def text(self, row: int, column: int) -> str:
        return as_text(self.sheet.rows[row][column])

    def texts(self, row: int) -> list[str]:
        """The cells of a row that are not blank."""
        return [text for cell in self.sheet.rows[row] if (text := as_text(cell))]

    def labels(self, rows: Indices, column: int) -> tuple[list[str], Indices]:
        """The distinct texts in a column, and which of them each row has."""
        ids, inverse = np.unique(self.ids[rows, column], return_inverse=True)
        return [as_text(self.cells[index]) for index in ids.tolist()], inverse

    def row_name(self, row: int) -> str:
        return f"row {self.sheet.first_row + row + 1}"

    def holds(self, row: int, column: int) -> str:
        return f"{self.sheet.cell_name(row, column)} holds {quote(self.text(row, column))}"


def _cell_readings(cell: Cell) -> tuple[float, float]:
    if isinstance(cell, str):
        return readings(cell)
    return (cell, cell) if isinstance(cell, float) else _NOTHING
