"""How format version 1 spells a value, or a field's name, in one cell.

Users store workbooks for good: whatever this module reads today, it must read alike for ever.
"""

import json
import math
import re
from collections.abc import Sequence
from typing import Literal

from demoflux.schemas.problems import quote
from demoflux.service.tables.types import Cell

VERSION = 1
VERSION_ROW = "demoflux format version"
ACTION_ROW = "demoflux action"
HEADER = ("field", "value", "unit", "default", "help")
VALUE, AGE = "value", "age"
FORM_ROW, ORDER_ROW = "form", "in request order"
NESTED, LABELLED, RECORDS = FORMS = ("nested lists", "labelled", "records")
# In a header, between the dimension of the rows and that of the columns.
ACROSS = "\\"
NULL, EMPTY_LIST, EMPTY_OBJECT = "(null)", "(empty list)", "(empty)"
SHEET = "sheet:"
DEEPEST = 100

Kind = Literal["text", "number", "boolean", "any"]
Place = tuple[str | int, ...]

# Every spreadsheet program keeps 15 digits, though LibreOffice's ods files only 20 decimals.
# A number that needs more is written as text.
_MOST_DECIMALS = 20
_EXACT_BELOW = 10**15
_LONGEST_NUMBER = 400
_PLAIN_NUMBER = re.compile(r"[+-]?([0-9]+([.,][0-9]*)?|[.,][0-9]+)([eE][+-]?[0-9]+)?")
_AMBIGUOUS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = re.compile(
    r"[+-]?[1-9][0-9]{0,2}([., '\u00a0\u202f])[0-9]{3}(\1[0-9]{3})*((?!\1)[.,][0-9]+)?"
)
_ERROR = re.compile(r"#(N/A|[A-Z][A-Z0-9/_]*[!?])|Err:[0-9]+")
# What a program would take for an escape of its own, or for markup.
_FRAGILE = re.compile(r"_[xX][0-9a-fA-F]{1,4}_|^<r>")
_PART = re.compile(r'\s*+("(?:[^"\\]|\\.)*+"|(?!")[^/]*+)\s*+(/|\Z)')
_POSITION = re.compile(r"0|[1-9][0-9]{0,8}")


class CellError(ValueError):
    """What is wrong with a cell, for a caller that knows where it is."""


def content(cell: Cell) -> Cell:
    """The cell without outer spaces, or None if it is blank or a note."""
    if not isinstance(cell, str):
        return cell
    text = cell.strip()
    return None if text in ("", "#") or text.startswith("# ") else text


def word(cell: Cell) -> str:
    """The cell, for comparing with the format's own words."""
    return cell.casefold() if isinstance(cell, str) else ""


def sheet_named(cell: Cell) -> str | None:
    if isinstance(cell, str) and word(cell[: len(SHEET)]) == SHEET:
        return cell[len(SHEET) :].strip()
    return None


def is_position(part: str) -> bool:
    return _POSITION.fullmatch(part) is not None


def read_value(cell: str | float | bool, kind: Kind) -> object:
    """The value of a cell's `content`. Text in double quotes is text, whatever the `kind`."""
    if isinstance(cell, bool):
        if kind == "number":
            raise CellError(f"Expected a number, not {quote(cell)}.")
        return str(cell).upper() if kind == "text" else cell
    if not isinstance(cell, str):
        if kind == "text":
            return f"{cell:.15g}"
        if kind == "boolean" and cell in (0, 1):
            return bool(cell)
        return int(cell) if abs(cell) < _EXACT_BELOW and cell == int(cell) else cell
    if len(cell) > 1 and cell[0] == cell[-1] == '"':
        return _unquoted(cell)
    if _ERROR.fullmatch(cell):
        raise CellError(f"It holds the error {cell}.")
    empties: dict[str, object] = {NULL: None, EMPTY_LIST: [], EMPTY_OBJECT: {}}
    if (folded := word(cell)) in empties:
        return empties[folded]
    if kind == "text":
        return cell
    if kind != "number" and folded in ("true", "false"):
        return folded == "true"
    if (number := _number(cell)) is None and kind == "number":
        raise CellError(f"Expected a number, not {quote(cell)}.")
    return cell if number is None else number


def write_value(value: object, kind: Kind) -> str | float | bool:
    """The cell for a number, text, a boolean, null, or an empty list or object."""
    match value:
        case bool():
            return value
        case int():
            return value if abs(value) < _EXACT_BELOW else str(value)
        case float() if math.isfinite(value):
            kept = float(f"{value:.15g}") == value == round(value, _MOST_DECIMALS)
            plain = kept and abs(value) < _EXACT_BELOW and str(value) != "-0.0"
            return value if plain else str(value)
        case str():
            return value if _stands_bare(value, kind) else _quoted(value)
        case list():
            return EMPTY_LIST
        case dict():
            return EMPTY_OBJECT
    # A request can have NaN or infinity only on an ignored diagonal, where null does as well.
    return NULL


def read_name(name: str) -> list[tuple[str, bool]]:
    """The parts of a field's name, each with whether it was in quotes."""
    parts: list[tuple[str, bool]] = []
    start = int(name.startswith("/"))
    while (found := _PART.match(name, start)) and (part := found[1].strip()):
        parts.append((_unquoted(part), True) if part[0] == '"' else (part, False))
        if len(parts) > DEEPEST:
            raise CellError(f"A field's name has at most {DEEPEST} parts.")
        if not found[2]:
            return parts
        start = found.end()
    raise CellError(f"{quote(name)} is no field's name, such as years or immigration/0/regime.")


def write_name(place: Place) -> str:
    def spelt(part: str | int) -> str:
        if isinstance(part, int):
            return str(part)
        bare = _stands_bare(part, "text") and "/" not in part and not is_position(part)
        return part if bare else _quoted(part)

    return "/".join(map(spelt, place))


def note(text: str) -> str:
    return "# " + "".join(letter if letter.isprintable() else " " for letter in text[:2000])


def listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def _number(text: str) -> float | None:
    if len(text) > _LONGEST_NUMBER:
        return None
    text = text.replace("−", "-")
    if _AMBIGUOUS.fullmatch(text):
        raise CellError(
            f"The text {quote(text)} may have a decimal mark or a thousands separator. "
            "Enter it as a number."
        )
    if grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped[1], "")
    if not _PLAIN_NUMBER.fullmatch(text):
        return None
    # As in JSON, a whole number is exact within 64 bits, which a seed needs.
    if text.lstrip("+-").isdigit() and -(2**63) <= int(text) < 2**64:
        return int(text)
    if math.isinf(number := float(text.replace(",", "."))):
        raise CellError(f"The number {quote(text)} is too large.")
    return number


def _stands_bare(text: str, kind: Kind) -> bool:
    if content(text) != text or text[0] == '"' or not text.isprintable() or _FRAGILE.search(text):
        return False
    try:
        return sheet_named(text) is None and read_value(text, kind) == text
    except CellError:
        return False


def _quoted(text: str) -> str:
    letters = json.dumps(text, ensure_ascii=False)
    letters = "".join(one if one.isprintable() else json.dumps(one)[1:-1] for one in letters)
    return letters.replace("_", "\\u005f") if _FRAGILE.search(letters) else letters


def _unquoted(text: str) -> str:
    try:
        return str(json.loads(text, strict=False)).encode().decode()
    except UnicodeEncodeError:
        raise CellError("An escape from \\ud800 to \\udfff is only half a character.") from None
    except ValueError:
        raise CellError('Within double quotes, write \\" for a quote and \\\\ for \\.') from None
