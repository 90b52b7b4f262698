"""The first sheet of a result's workbook."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from demoflux.schemas.fields import SHARE
from demoflux.service.tables.writing.cells import RULE, Styles, for_attribute, put
from demoflux.service.tables.writing.chart import Plot, label_text
from demoflux.service.tables.writing.contents import Contents, Figure, Figures, is_request
from demoflux.service.tables.writing.drawing import draw
from demoflux.service.tables.writing.sheets import value_style

_WIDTHS = (44, 18, 26, 64)
_MOST_FIGURES = 20
_MOST_WARNINGS = 5
_CHART_ROWS = 22
_LINE_POINTS = 15


@dataclass(frozen=True)
class Entry:
    """A line of the contents."""

    sheet: str
    name: str
    size: str = ""
    unit: str = ""
    text: str = ""


class Summary:
    def __init__(self, book: Any, sheet: Any, styles: Styles):
        self._book, self._sheet, self._styles = book, sheet, styles
        self._row = 3

    def write(self, contents: Contents, plot: Plot | None, entries: Sequence[Entry]) -> None:
        sheet = self._sheet
        for column, width in enumerate(_WIDTHS):
            sheet.set_column(column, column, width)
        sheet.hide_gridlines(2)
        sheet.fit_to_pages(1, 0)
        sheet.set_row(0, 28)
        put(sheet, 0, 0, contents.title, self._styles("title"))
        put(sheet, 1, 0, f"{contents.summary}.", self._styles("caption"))
        self._warnings(contents)
        self._figures(contents, plot)
        if plot:
            chart = draw(self._book, plot)
            chart.set_size({"width": 7 * sum(_WIDTHS), "height": 20 * _CHART_ROWS})
            sheet.insert_chart(self._row, 0, chart, {"description": for_attribute(plot.table.name)})
            self._row += _CHART_ROWS + 1
        self._contents(entries)

    def _warnings(self, contents: Contents) -> None:
        if not (notes := contents.notes):
            return
        self._section("Warnings")
        shown = [_opening(note) for note in notes[:_MOST_WARNINGS]]
        if more := len(notes) - len(shown):
            shown.append(f"And {more:,} more on the sheet Warnings.")
        style = self._styles("warning", text_wrap=True)
        for note in shown:
            self._sheet.merge_range(self._row, 0, self._row, len(_WIDTHS) - 1, "", style)
            put(self._sheet, self._row, 0, note, style)
            self._sheet.set_row(self._row, _LINE_POINTS * math.ceil(len(note) / sum(_WIDTHS)) + 2)
            self._row += 1
        self._row += 1

    def _figures(self, contents: Contents, plot: Plot | None) -> None:
        tables = (table for table in contents.tables if isinstance(table, Figures))
        figures = [one for table in tables for one in table.figures if not is_request(one)]
        figures = [*figures[:_MOST_FIGURES], *(_of_plot(plot) if plot else [])]
        if not figures:
            return
        self._section("Key figures", "figure", "value", "unit", "what it is")
        for one in figures:
            style = value_style(one.value, one.unit, self._styles, bottom=1, bottom_color=RULE)
            put(self._sheet, self._row, 0, one.name, self._body())
            put(self._sheet, self._row, 1, "none" if one.value is None else one.value, style)
            self._end_line(one.name, one.unit, one.text)
        self._row += 1

    def _contents(self, entries: Sequence[Entry]) -> None:
        self._section("Contents", "table", "size", "unit", "what it is")
        for entry in entries:
            target = "internal:'" + entry.sheet.replace("'", "''") + "'!A1"
            self._sheet.write_url(self._row, 0, target, string=for_attribute(entry.name))
            self._text(0, entry.name, self._body("link"))
            self._text(1, entry.size, self._body(align="right"))
            self._end_line(entry.name, entry.unit, entry.text)

    def _section(self, title: str, *heads: str) -> None:
        put(self._sheet, self._row, 0, title, self._styles("section"))
        for column, head in enumerate(heads):
            align = "right" if column == 1 else "left"
            style = self._styles("header", align=align, indent=int(column == 2))
            put(self._sheet, self._row + 1, column, head, style)
        self._row += 2 if heads else 1

    def _body(self, look: str = "plain", **more: object) -> Any:
        return self._styles(look, text_wrap=True, bottom=1, bottom_color=RULE, **more)

    def _text(self, column: int, text: str, style: Any) -> None:
        self._sheet.write_blank(self._row, column, None, style)
        put(self._sheet, self._row, column, text, style)

    def _end_line(self, name: str, unit: str, text: str) -> None:
        unit = "" if unit.startswith("none") else "share" if unit == SHARE else unit
        self._text(2, unit, self._body("caption", align="left", indent=1))
        self._text(3, text, self._body("caption"))
        # A stated height keeps the chart below in its place in every program.
        lengths = zip(map(len, (name, "", unit, text)), _WIDTHS, strict=True)
        lines = max(math.ceil(length / (width + 1)) for length, width in lengths)
        self._sheet.set_row(self._row, _LINE_POINTS * lines + 2)
        self._row += 1


def _of_plot(plot: Plot) -> list[Figure]:
    """The ends of a projection's lines, or all of the points if they are few."""
    table, array = plot.table, plot.table.array
    axis, (points, series) = array.dims[0], array.data.shape
    lines = list(zip(array.coords["series"], array.data.T, strict=True))
    if axis == "year":
        places = [0, -1] if points > 1 and series <= 4 else [-1]
    elif array.data.size <= 10:
        places = list(range(points))
    else:
        return []
    found = [
        (f"{name}, " if series > 1 else "", place, values[place])
        for name, values in lines
        for place in places
    ]
    if axis == "year" and series > 1 and plot.totals is not None:
        found[:0] = [
            ("in all, ", end, plot.totals[end]) for end in ([0, -1] if points > 1 else [0])
        ]
    return [
        Figure(
            name + label_text(axis, array.coords[axis][place]),
            f"{plot.subject}.",
            table.unit,
            value=None if math.isnan(value) else float(value),
        )
        for name, place, value in found
    ]


def _opening(note: str) -> str:
    """A row can be only so high. The sheet of warnings has all of the text."""
    return note if len(note) <= 1000 else f"{note[:1000]}... (see the sheet Warnings)"
