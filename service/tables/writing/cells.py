"""The look of a result's cells, and writing them so that each stays what it is."""

import math
import re
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from demoflux.schemas.fields import CALENDAR, SHARE
from demoflux.schemas.problems import ProblemError, quote
from demoflux.service.tables.writing.contents import Value

LONGEST_TEXT = 32_767
NAVY, GREY, RULE = "#1F3A5F", "#595959", "#D9D9D9"
_LONGEST_NAME = 31
_NOT_IN_NAMES = re.compile(r"[\[\]:*?\\\x00-\x1f\ufffe-\U0010ffff]")
_NOT_IN_XML = re.compile(r"[\x00-\x1f\ufffe\uffff]")
_LOOKS: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 16, "font_color": NAVY},
    "section": {"bold": True, "font_size": 12, "font_color": NAVY},
    "caption": {"font_color": GREY},
    "header": {"bold": True, "font_color": "#FFFFFF", "bg_color": NAVY, "text_wrap": True},
    "link": {"font_color": "#0563C1", "underline": 1},
    "warning": {"font_color": "#9C4A00"},
    "plain": {},
}


class Styles:
    """A workbook's formats, each made once."""

    def __init__(self, book: Any):
        self._book = book
        self._made: dict[object, Any] = {}

    def __call__(self, look: str = "plain", /, **more: object) -> Any:
        if (key := (look, *more.items())) not in self._made:
            self._made[key] = self._book.add_format({"valign": "vcenter", **_LOOKS[look], **more})
        return self._made[key]


class _Exact(float):
    """XlsxWriter formats numbers with 16 digits, where some need 17."""

    __slots__ = ()

    def __format__(self, _: str) -> str:
        return repr(self).removesuffix(".0")


def put(sheet: Any, row: int, column: int, value: Value, style: Any = None) -> None:
    """Text is never taken for a formula, a number or a link. A missing value leaves no cell."""
    if isinstance(value, str):
        check_text(value)
        if value.startswith("<r>") and value.endswith("</r>"):
            # XlsxWriter would copy it into the file as markup.
            sheet.write_rich_string(row, column, "<", "r", value[2:], *([style] if style else []))
        elif value:
            sheet.write_string(row, column, value, style)
    elif isinstance(value, bool):
        sheet.write_boolean(row, column, value, style)
    elif value is not None and value == value:
        sheet.write_number(row, column, _Exact(value), style)


def for_attribute(text: str) -> str:
    """XlsxWriter escapes the characters that XML forbids in cells, but not in attributes."""
    return _NOT_IN_XML.sub(" ", text)


def check_text(text: str) -> None:
    # Excel counts UTF-16 units.
    if 2 * len(text) > LONGEST_TEXT and len(text.encode("utf-16-le")) > 2 * LONGEST_TEXT:
        message = (
            f"The text {quote(text)} is longer than the {LONGEST_TEXT:,} characters that a cell "
            "holds. Use JSON or format=csv."
        )
        raise ProblemError.at("", message)


def number_format(unit: str, values: ArrayLike) -> str:
    """About four digits of a typical value, and no fractions of many persons."""
    sizes = np.abs(np.asarray(values, dtype=np.float64))
    sizes = sizes[sizes > 0]
    if unit == CALENDAR or not sizes.size:
        return "General"
    largest = float(sizes.max())
    # Rounding noise around zero should not set the digits.
    typical = float(np.median(sizes[sizes >= largest * 1e-9]))
    if largest >= 1e15 or typical < 1e-6:
        return "0.000E+00"
    if unit == SHARE:
        return "0.00%" if typical >= 1e-3 else "0.0000%"
    is_count = unit.startswith(("persons", "births", "jobs", "households"))
    decimals = max((2 if is_count else 3) - math.floor(math.log10(typical)), 0)
    if (sizes == sizes.round()).all():
        decimals = 0
    return "#,##0" + ("." + "0" * min(decimals, 8) if decimals else "")


def width_of(texts: Iterable[object], least: int = 9, most: int = 48) -> int:
    return min(max([least, *(len(str(text)) + 3 for text in texts)]), most)


class SheetNames:
    """Legal and distinct names, as near to the tables' paths as 31 characters allow."""

    def __init__(self, *taken: str):
        # Excel keeps the name History for itself.
        self._taken = {name.casefold() for name in ("History", *taken)}

    def take(self, path: str) -> str:
        name, count = _shortened(path, _LONGEST_NAME), 1
        while name.casefold() in self._taken:
            count += 1
            name = _shortened(path, _LONGEST_NAME - len(f" ({count})")) + f" ({count})"
        self._taken.add(name.casefold())
        return name


def _shortened(path: str, length: int) -> str:
    """The last part tells like tables apart, so it is the last to be cut."""
    parts = _NOT_IN_NAMES.sub("_", path).split("/")
    if len(".".join(parts)) > length and parts[0] in ("measures", "results", "result"):
        del parts[0]
    *before, last = parts
    start = ".".join(before)[: max(length - len(last) - 1, 8)].rstrip()
    return (f"{start}.{last}" if before else last)[:length].strip("' ") or "table"
