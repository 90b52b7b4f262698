"""A plot as a workbook's chart."""

import math
from typing import Any

import numpy as np

from demoflux.schemas.fields import SHARE
from demoflux.service.tables.writing.cells import GREY, NAVY, RULE, number_format
from demoflux.service.tables.writing.chart import Plot
from demoflux.service.tables.writing.sheets import HEADER_ROW

CHART_DATA = "Chart data"
_COLOURS = (
    *("#1F5FA8", "#E07B00", "#2A9D6F", "#C23B4B", "#7B5EA7"),
    *("#56B4E9", "#8C6239", "#D982B5", "#7F7F7F", "#B5A800"),
)
_DASHES = ("solid", "dash", "round_dot", "dash_dot", "long_dash")
_FONT = {"color": GREY, "size": 10, "bold": False}
_AXIS = {"name_font": _FONT, "num_font": _FONT, "line": {"color": RULE}}
_MOST_UPRIGHT_BARS = 8
_MOST_LABELLED_BARS = 12
# A line this many times smaller than another would lie on the axis.
_LOGARITHMIC_ABOVE = 100


def draw(book: Any, plot: Plot) -> Any:
    """Names and the title refer to cells: given as text, one like =1+1 would be a formula."""
    array = plot.table.array
    axis, (points, series) = array.dims[0], array.data.shape
    lies_flat = not plot.is_line and points > _MOST_UPRIGHT_BARS
    bars = {"type": "bar" if lies_flat else "column"}
    chart = book.add_chart({"type": "scatter", "subtype": "straight"} if plot.is_line else bars)
    first, last = HEADER_ROW + 1, HEADER_ROW + points
    for column in range(1, series + 1):
        chart.add_series(
            {
                "name": [CHART_DATA, HEADER_ROW, column],
                "categories": [CHART_DATA, first, 0, last, 0],
                "values": [CHART_DATA, first, column, last, column],
                **_look(plot, column - 1),
            }
        )
    along = {**_AXIS, "name": axis.replace("_", " "), "label_position": "low"}
    if plot.is_line:
        labels = array.coords[axis]
        along |= {"min": min(labels), "max": max(labels), "num_format": "General"}
    if lies_flat:
        chart.set_x_axis({**_value_axis(plot), "label_position": "high"})
        chart.set_y_axis({**along, "reverse": True})
    else:
        chart.set_x_axis(along)
        chart.set_y_axis({**_value_axis(plot), "label_position": "low"})
    chart.set_title({"name": [CHART_DATA, 0, 0], "name_font": {"color": NAVY, "size": 13}})
    chart.set_legend({"position": "bottom", "font": _FONT} if series > 1 else {"none": True})
    chart.set_chartarea({"border": {"none": True}})
    return chart


def _look(plot: Plot, series: int) -> dict[str, object]:
    data = plot.table.array.data
    if plot.is_line:
        dash, colour = divmod(series, plot.run)
        return {"line": {"color": _COLOURS[colour], "dash_type": _DASHES[dash], "width": 2}}
    look: dict[str, object] = {"fill": {"color": _COLOURS[series]}, "gap": 70}
    if data.size <= _MOST_LABELLED_BARS:
        code = number_format(plot.table.unit, data)
        look["data_labels"] = {"value": True, "num_format": code, "font": _FONT}
    return look


def _value_axis(plot: Plot) -> dict[str, object]:
    data, unit = plot.table.array.data, plot.table.unit
    least, most = float(np.nanmin(data)), float(np.nanmax(data))
    name = "share" if unit == SHARE else "value" if unit[:4] in ("none", "") else unit
    code = "#,##0" if 1000 <= max(most, -least) < 1e15 else "General"
    axis: dict[str, object] = {
        **_AXIS,
        "name": name,
        "num_format": ("0%" if most > 0.5 else "0.0%") if unit == SHARE else code,
        "major_gridlines": {"visible": True, "line": {"color": RULE, "width": 0.5}},
    }
    if unit == SHARE and 0.9 < most <= 1:
        axis["max"] = 1
    if not plot.is_line and least >= 0:
        axis["min"] = 0
    elif least >= 1 and most > _LOGARITHMIC_ABOVE * np.nanmin(np.fmax.reduce(data)):
        floor = 10.0 ** math.floor(math.log10(least))
        axis |= {"log_base": 10, "min": floor, "name": f"{name} (logarithmic scale)"}
    return axis
