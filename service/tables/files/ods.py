"""What calamine leaves out of an ods workbook, and a check of its repeated rows and columns."""

from xml.parsers import expat

from demoflux.service.tables.files.grid import Marks, check_span
from demoflux.service.tables.files.refusals import too_large

_CELLS = ("table:table-cell", "table:covered-table-cell")


def ods_marks(content: bytes, most_cells: int) -> dict[str, Marks]:
    """The marks of each sheet. calamine expands all sheets on opening, so all count together."""
    scan = _Scan(most_cells)
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = scan.start
    parser.EndElementHandler = scan.end
    parser.CharacterDataHandler = scan.text.append
    parser.Parse(content, True)
    return scan.sheets


class _Scan:
    def __init__(self, most_cells: int):
        self.sheets: dict[str, Marks] = {}
        self.text: list[str] = []
        self._most_cells = most_cells
        self._name = ""
        self._cell: dict[str, str] = {}
        self._shown: str | None = None
        self._row = self._column = self._height = self._width = self._cells_before = 0
        self._row_repeats = 1

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in _CELLS:
            self._cell, self._shown = attributes, None
        elif tag == "text:p":
            self.text.clear()
        elif tag == "table:table-row":
            self._column, self._row_repeats = 0, _count(attributes, "rows-repeated")
        elif tag == "table:table":
            self._name = attributes.get("table:name", "")
            self.sheets[self._name] = Marks()
            self._row = self._height = self._width = 0

    def end(self, tag: str) -> None:
        if tag in _CELLS:
            self._end_cell()
        elif tag == "text:p":
            self._shown = "".join(self.text)
        elif tag == "table:table-row":
            self._row += self._row_repeats
        elif tag == "table:table":
            self._cells_before += self._height * self._width
            if self._cells_before > self._most_cells:
                what = f"The sheets together span {self._cells_before:,} cells or more"
                raise too_large(what, self._most_cells, "max_table_cells")

    def _end_cell(self) -> None:
        cell, shown, marks = self._cell, self._shown, self.sheets[self._name]
        top, left = self._row, self._column
        self._column += _count(cell, "columns-repeated")
        if "table:number-rows-spanned" in cell or "table:number-columns-spanned" in cell:
            corner = top + _count(cell, "rows-spanned"), left + _count(cell, "columns-spanned")
            marks.merged.append(((top, left), (corner[0] - 1, corner[1] - 1)))
        if "office:value-type" not in cell and "table:formula" not in cell and not shown:
            return
        self._height, self._width = top + self._row_repeats, max(self._width, self._column)
        check_span(self._name, self._height, self._width, self._most_cells)
        if shown is None and "office:value-type" not in cell:
            marks.uncalculated.append((top, left))
        elif shown and _is_better_as_shown(cell, shown):
            for row in range(top, self._height):
                for column in range(left, self._column):
                    marks.texts[row, column] = shown


def _count(attributes: dict[str, str], name: str) -> int:
    if (count := int(attributes.get(f"table:number-{name}", 1))) < 1:
        raise ValueError(f"{name} is {count}")
    return count


def _is_better_as_shown(cell: dict[str, str], shown: str) -> bool:
    """An error, or a whole number with zeros in front."""
    if shown[0] == "0":
        return shown.lstrip("0") == cell.get("office:value")
    return cell.get("calcext:value-type") == "error"
