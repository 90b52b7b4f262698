"""What calamine leaves out of an xlsx sheet."""

import posixpath
import re
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.parsers import expat

from demoflux.service.tables.files.grid import Marks, check_span, column_number, padded_digits

_DIMENSION = re.compile(rb'dimension ref="(?:\w+:)?([A-Z]{1,3})(\d{1,9})"')
_FORMULA_OR_ERROR = (rb"<f[\s>/]", rb":f[\s>/]", rb"""t=["']e["']""")
_DIGITS = "0123456789"


class XlsxMarks:
    def __init__(self, parts: dict[str, bytes], most_cells: int):
        self._parts = {name.lower(): content for name, content in parts.items()}
        self._most_cells = most_cells
        targets = {
            link.get("Id"): posixpath.normpath(posixpath.join("/xl", link.get("Target", "")))[1:]
            for link in self._find("xl/_rels/workbook.xml.rels", "{*}Relationship")
        }
        self._paths = {
            sheet.get("name"): targets.get(value, "").lower()
            for sheet in self._find("xl/workbook.xml", "{*}sheets/{*}sheet")
            for key, value in sheet.items()
            if key.endswith("}id")
        }
        self._awaits_calculation = any(
            settings.get("fullCalcOnLoad") in ("1", "true")
            for settings in self._find("xl/workbook.xml", "{*}calcPr")
        )
        padding = {
            entry.get("numFmtId"): padded_digits(entry.get("formatCode", ""))
            for entry in self._find("xl/styles.xml", "{*}numFmts/{*}numFmt")
        }
        self._padded_styles = {
            str(position): digits
            for position, style in enumerate(self._find("xl/styles.xml", "{*}cellXfs/{*}xf"))
            if (digits := padding.get(style.get("numFmtId")))
        }

    def __call__(self, name: str) -> Marks:
        xml = self._parts.get(self._paths.get(name, ""), b"")
        if not xml or self._is_plain(xml):
            return Marks()
        scan = _Scan(self._padded_styles)
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler = scan.start
        parser.EndElementHandler = scan.end
        parser.CharacterDataHandler = scan.text.append
        parser.Parse(xml, True)
        check_span(name, scan.height, scan.width, self._most_cells)
        # Libraries that cannot calculate store 0 for every formula, and ask Excel to do it.
        if self._awaits_calculation and not scan.has_result:
            scan.marks.uncalculated += scan.zeros
        return scan.marks

    def _find(self, part: str, path: str) -> Iterator[ElementTree.Element]:
        if part in self._parts:
            yield from ElementTree.fromstring(self._parts[part]).iterfind(path)

    def _is_plain(self, xml: bytes) -> bool:
        """The scan takes longer than calamine does, so most sheets are spared it."""
        corner = _DIMENSION.search(xml, 0, 5000)
        return (
            corner is not None
            and (column_number(corner[1].decode()) + 1) * int(corner[2]) <= self._most_cells
            and not self._padded_styles
            and not any(re.search(pattern, xml) for pattern in _FORMULA_OR_ERROR)
            and xml.rstrip().endswith(b"worksheet>")
        )


class _Scan:
    def __init__(self, padded_styles: dict[str, int]):
        self.marks = Marks()
        self.text: list[str] = []
        self.zeros: list[tuple[int, int]] = []
        self.has_result = False
        self.height = self.width = 0
        self._padded_styles = padded_styles
        self._row = self._column = -1
        self._cell: dict[str, str] = {}
        self._value: str | None = None
        self._has_formula = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.text.clear()
        match tag.rpartition(":")[2]:
            case "c":
                self._cell, self._value, self._has_formula = attributes, None, False
                self._column += 1
                if address := attributes.get("r"):
                    letters = address.rstrip(_DIGITS)
                    self._row = int(address[len(letters) :]) - 1
                    self._column = column_number(letters[:7])
            case "row":
                self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
            case "f":
                self._has_formula = True

    def end(self, tag: str) -> None:
        match tag.rpartition(":")[2]:
            case "v" | "t":
                self._value = "".join(self.text)
            case "c":
                self._end_cell()

    def _end_cell(self) -> None:
        place, kind, value = (self._row, self._column), self._cell.get("t", "n"), self._value
        if self._has_formula:
            if value is None or (not value and kind not in ("str", "inlineStr")):
                self.marks.uncalculated.append(place)
            elif value == "0" and kind == "n":
                self.zeros.append(place)
            else:
                self.has_result = True
        if not value:
            return
        self.height, self.width = max(self.height, place[0] + 1), max(self.width, place[1] + 1)
        if kind == "e":
            self.marks.texts[place] = value
        elif digits := self._padded_styles.get(self._cell.get("s", "0")):
            self.marks.digits[place] = digits
