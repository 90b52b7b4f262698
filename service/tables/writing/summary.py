"""The first sheet of a result's workbook."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from demoflux.schemas.fields import RATIO, SHARE
from demoflux.service.tables.writing.cells import GREY, NAVY, RULE, Styles, put
from demoflux.service.tables.writing.chart import Plot
from demoflux.service.tables.writing.contents import Array, Contents, Figures, is_request
from demoflux.service.tables.writing.sheets import HEADER_ROW, value_style

CHART_DATA = "Chart data"
_WIDTHS = (36, 20, 26, 64)
_MOST_FIGURES = 20
_MOST_WARNINGS = 5
_CHART_ROWS = 20
_LINE_POINTS = 15
_COLOURS = (
    "#1F5FA8",
    "#E07B00",
    "#2A9D6F",
    "#C23B4B",
    "#7B5EA7",
    "#56B4E9",
    "#8C6239",
    "#D982B5",
    "#7F7F7F",
    "#B5A800",
)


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
        put(sheet, 0, 0, contents.title, self._styles("title"))
        put(sheet, 1, 0, f"{contents.summary}.", self._styles("caption"))
        self._warnings(contents)
        self._figures(contents, plot)
        if plot:
            sheet.insert_chart(self._row, 0, self._chart(plot), {"description": plot.table.name})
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
        lines = [
            (figure.name, figure.value, figure.unit, figure.text)
            for table in contents.tables
            if isinstance(table, Figures)
            for figure in table.figures
            if not is_request(figure)
        ][:_MOST_FIGURES]
        if plot and plot.table.array.dims[0] == "year":
            lines += _first_and_last(plot.table)
        if not lines:
            return
        self._section("Key figures", "figure", "value", "unit", "what it is")
        for name, value, unit, text in lines:
            style = value_style(value, unit, self._styles, bottom=1, bottom_color=RULE)
            put(self._sheet, self._row, 0, name, self._body())
            put(self._sheet, self._row, 1, "none" if value is None else value, style)
            self._end_line(name, unit, text)
        self._row += 1

    def _contents(self, entries: Sequence[Entry]) -> None:
        self._section("Contents", "table", "size", "unit", "what it is")
        for entry in entries:
            target = "internal:'" + entry.sheet.replace("'", "''") + "'!A1"
            self._sheet.write_url(self._row, 0, target, self._body("link"), entry.name)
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
        self._text(2, unit, self._body("caption", indent=1))
        self._text(3, text, self._body("caption"))
        # A stated height keeps the chart below in its place in every program.
        lengths = zip(map(len, (name, "", unit, text)), _WIDTHS, strict=True)
        lines = max(math.ceil(length / (width - 2)) for length, width in lengths)
        self._sheet.set_row(self._row, _LINE_POINTS * lines + 2)
        self._row += 1

    def _chart(self, plot: Plot) -> Any:
        source, array = CHART_DATA, plot.table.array
        axis, (points, series) = array.dims[0], array.data.shape
        labels = array.coords[axis]
        lies_flat = not plot.is_line and points > 8
        kind = {"type": "scatter", "subtype": "straight"} if plot.is_line else {"type": "column"}
        chart = self._book.add_chart({"type": "bar"} if lies_flat else kind)
        first, last = HEADER_ROW + 1, HEADER_ROW + points
        for column, colour in enumerate(_COLOURS[:series], 1):
            line = {"line": {"color": colour, "width": 2}}
            chart.add_series(
                {
                    # Given as text, a name that begins with = would be a formula.
                    "name": [source, HEADER_ROW, column],
                    "categories": [source, first, 0, last, 0],
                    "values": [source, first, column, last, column],
                    **(line if plot.is_line else {"fill": {"color": colour}, "gap": 70}),
                }
            )
        font = {"color": GREY, "size": 10, "bold": False}
        common = {"name_font": font, "num_font": font, "line": {"color": RULE}}
        along = {**common, "name": axis.replace("_", " "), "label_position": "low"}
        if plot.is_line:
            along |= {"min": min(labels), "max": max(labels), "num_format": "General"}
        unit = {SHARE: "share", RATIO: "pure number", "": "value"}.get(plot.table.unit)
        up = {
            **common,
            "name": unit or plot.table.unit,
            "num_format": _axis_format(plot.table),
            "label_position": "high" if lies_flat else "low",
            "major_gridlines": {"visible": True, "line": {"color": RULE, "width": 0.5}},
        }
        if not plot.is_line and not (array.data < 0).any():
            up["min"] = 0
        chart.set_x_axis(up if lies_flat else along)
        chart.set_y_axis({**along, "reverse": True} if lies_flat else up)
        # The title holds labels too.
        title = {"name": [source, 0, 0], "name_font": {"color": NAVY, "size": 13}}
        chart.set_title(title)
        chart.set_legend({"position": "bottom", "font": font} if series > 1 else {"none": True})
        chart.set_chartarea({"border": {"none": True}})
        chart.set_size({"width": 7 * sum(_WIDTHS), "height": 20 * _CHART_ROWS})
        return chart


def _first_and_last(table: Array) -> list[tuple[str, float | None, str, str]]:
    """The ends of the chart's lines: the start too, where there are few of them."""
    years, names = table.array.coords["year"], table.array.coords["series"]
    ends = [0, -1] if len(years) > 1 and len(names) <= 4 else [-1]
    return [
        (
            f"{name}, year {years[end]}" if len(names) > 1 else f"year {years[end]}",
            None if math.isnan(value := float(table.array.data[end, column])) else value,
            table.unit,
            f"{table.name}.",
        )
        for column, name in enumerate(names)
        for end in ends
    ]


def _axis_format(table: Array) -> str:
    largest = max((abs(value) for value in table.array.data.flat if value == value), default=0)
    if table.unit == SHARE:
        return "0%" if largest > 0.5 else "0.0%"
    return "#,##0" if 1000 <= largest < 1e15 else "General"


def _opening(note: str) -> str:
    """A row can be only so high. The sheet of warnings has all of the text."""
    return note if len(note) <= 1000 else f"{note[:1000]}... (see the sheet Warnings)"
