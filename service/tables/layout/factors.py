"""The labels of a sheet's rows and columns, with the blanks of outlines and spans filled in."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from demoflux.engine.arrays import Indices
from demoflux.service.tables.labels import is_total, kind_of_name
from demoflux.service.tables.layout import words
from demoflux.service.tables.layout.columns import Columns, Panel
from demoflux.service.tables.layout.frame import ACROSS, DOWN, Factor, encode
from demoflux.service.tables.layout.grid import Grid, as_text, readings
from demoflux.service.tables.layout.header import Head

_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")
_SURE_MARK = re.compile(r"(?<=[^\s(])(?<!km)(?: ?[⁰¹²³⁴-⁹]+[)⁾]?| ?\[(?:note )?\w{1,2}\])$", re.I)
_MARK = re.compile(r"(?: ?\(([a-z]|\d\d?)\)| ?([*†‡]{1,3})| (\d\d?)[)/]|(?<=[^\W\d_]{3})(\d\d?))$")
_NOTE_MARK = re.compile(r"\(([a-z]|\d\d?)\)|([*†‡]{1,3})|(\d\d?)(?![\d.,]\d|\d)|([a-z])\)")
_GUARD = re.compile(r"^'(?='*[=+\-@\t\r])|^\.+(?=[^\W\d_])")
_FORMULA_TEXT = re.compile(r'="([^"]*)"')
_WHOLE = re.compile(r"-?\d+\.0")


def footnote_marks(lines: Sequence[str]) -> set[str]:
    found = (_NOTE_MARK.match(line.translate(_RAISED)) for line in lines)
    return {mark[mark.lastindex or 0] for mark in found if mark}


def _unguarded(label: str) -> str:
    text = _FORMULA_TEXT.fullmatch(label)
    return text[1] if text else _GUARD.sub("", label)


def clean(factor: Factor, marks: set[str]) -> list[str]:
    """Takes off what is no part of a label, and gives the labels that lost a footnote mark."""
    labels = [_unguarded(label) if label[:1] in "'.=" else label for label in factor.labels]
    if all(_WHOLE.fullmatch(label) for label in labels if label):
        labels = [label[:-2] for label in labels]
    if factor.header.lower() in ("age", "year") and any("E+" in label for label in labels):
        numbers = [readings(label)[0] for label in labels]
        labels = labels if np.isnan(numbers).any() else list(map(as_text, numbers))
    numbered = sum(label[-1:].isdigit() for label in labels)
    is_rare = numbered <= max(1, len(labels) // 3)
    bare = []
    for label in labels:
        mark = _MARK.search(label) if marks and len(label) < 200 else None
        if (
            mark
            and mark.start()
            and mark[mark.lastindex or 0] in marks
            and (is_rare or not mark[4])
        ):
            label = label[: mark.start()]
        bare.append(label if label.isascii() and label[-1:] != "]" else _SURE_MARK.sub("", label))
    # Labels that differ only in such a mark are different labels, unless labels repeat anyway.
    is_safe = len(set(bare)) == len(set(labels)) or len(factor.codes) > len(labels)
    if (final := bare if is_safe else labels) != factor.labels:
        factor.relabel(final)
    return [old for old, new in zip(labels, bare, strict=True) if old != new and is_safe]


def label_names(head: Head, columns: Columns) -> tuple[list[str], list[str]]:
    """The headers of the columns of labels, and of the header rows."""
    labels = columns.panels[0].labels
    across = [""] * len(head.rows)
    down = []
    for column in labels:
        cells = columns.headers[column]
        if head.names is not None or len(columns.panels) > 1:
            cells = cells[-1:] if cells and cells[-1] else cells
        named = [cell for cell in cells if words.names_dimension(cell)]
        if len(named) > 1 and kind_of_name(named[0]) == "age" and cells[-1].lower() == "years":
            named.pop()
        down.append(named[-1] if named else next(filter(None, cells), ""))
    if not labels or not across:
        return down, across
    for place, cell in enumerate(columns.headers[labels[-1]][: len(across)]):
        is_name = words.names_dimension(cell) and cell.lower() != "years"
        if is_name and cell != down[-1] and len(columns.panels) == 1:
            across[place] = cell
    if sides := _split_corner(down[-1], len(columns.panels[0].values) > 1):
        down[-1], across[-1] = sides
    return down, across


def _split_corner(corner: str, is_wide: bool) -> tuple[str, str] | None:
    if len(corner) > 200:
        return None
    if arrows := re.fullmatch(r"([^↓→]+)([↓→])([^↓→]+)[↓→]", corner):
        first, second = (arrows[index].strip(" /\\|,") for index in (1, 3))
        return (first, second) if arrows[2] == "↓" else (second, first)
    parts = [part.strip() for part in re.split(r"\\+" if "\\" in corner else "[/|]", corner)]
    if len(parts) == 2 and ("\\" in corner or (is_wide and all(map(kind_of_name, parts)))):
        return parts[0], parts[1]
    return None


def down_factors(grid: Grid, rows: Indices, panels: list[Panel], names: list[str]) -> list[Factor]:
    """Line p * len(rows) + i is row i in panel p."""
    factors = []
    for place, name in enumerate(names):
        labels: list[str] = []
        codes = []
        for panel in panels:
            texts, inverse = grid.labels(rows, panel.labels[place])
            codes.append(inverse + len(labels))
            labels += texts

        def cell(line: int, place: int = place) -> str:
            panel, row = divmod(line, len(rows))
            return grid.sheet.cell_name(int(rows[row]), panels[panel].labels[place])

        factor = Factor(name, DOWN, labels, np.concatenate(codes), cell)
        factor.relabel(labels)
        factors += _split_packed(factor)
    return factors


def _split_packed(factor: Factor) -> list[Factor]:
    """A column headed `sex,age,geo` with cells such as `F,Y10,AT` is three columns."""
    names = factor.header.split(",")
    if not 1 < len(names) < 20 or ", " in factor.header:
        return [factor]
    parts = [label.split(",") for label in factor.labels]
    if any(len(part) != len(names) for part in parts):
        return [factor]
    factors = [Factor(name, DOWN, [], factor.codes, factor.cell) for name in names]
    for place, each in enumerate(factors):
        each.relabel([part[place].strip() for part in parts])
    return factors


def fill_outline(factors: list[Factor]) -> None:
    """A label that is written once stands for the blank cells below it, within its own group."""
    if not factors:
        return
    lines = np.arange(len(factors[0].codes))
    starts = lines == 0
    for factor in factors:
        if "" in factor.labels and not words.ATTRIBUTE.fullmatch(factor.header or "-"):
            is_written = factor.where(bool)
            codes = factor.codes
            repeats = is_written[1:] & (codes[1:] == codes[:-1]) & ~starts[1:]
            if factor is not factors[-1] and not repeats.any():
                factor.codes = codes[np.maximum.accumulate(lines * (is_written | starts))]
            if factor is not factors[0] and (totals := factors[0].where(is_total)).any():
                factor.labels = [*factor.labels, "Total"]
                blank = totals & ~factor.where(bool)
                factor.codes = np.where(blank, len(factor.labels) - 1, factor.codes)
                factor.relabel(factor.labels)
        starts[1:] |= factor.codes[1:] != factor.codes[:-1]


def header_texts(grid: Grid, rows: list[int], panels: list[Panel]) -> list[list[str]]:
    """For each header row, the label over each column of values."""
    columns = [column for panel in panels for column in panel.values]
    levels = [[words.CONTINUED.sub("", grid.text(row, c)) for c in columns] for row in rows]
    starts = [False] * len(columns)
    for row, level, below in zip(rows, levels, levels[1:], strict=False):
        _take_from_gaps(grid, row, level, panels)
        _centre(level, below)
        for place in range(1, len(columns)):
            if not level[place] and not starts[place]:
                level[place] = level[place - 1]
            starts[place] |= level[place] != level[place - 1]
    return levels


def _take_from_gaps(grid: Grid, row: int, level: list[str], panels: list[Panel]) -> None:
    """The heading of a panel may stand over its labels."""
    titles = [grid.text(row, panel.labels[0]) for panel in panels if panel.labels]
    if len(set(titles)) < 2:
        return
    place = 0
    for title, panel in zip(titles, panels, strict=True):
        level[place] = level[place] or title
        place += len(panel.values)


def _centre(level: list[str], below: list[str]) -> None:
    """A heading that stands anywhere over a repeating group of columns is moved to its start."""
    if level[0] or not below[0]:
        return
    edges = [*(place for place, text in enumerate(below) if text == below[0]), len(below)]
    groups = [[text for text in level[a:b] if text] for a, b in pairwise(edges)]
    if all(len(group) == 1 for group in groups):
        for (start, end), group in zip(pairwise(edges), groups, strict=True):
            level[start:end] = group * (end - start)


def across_factors(
    grid: Grid, headers: list[list[int]], panels: list[Panel], names: list[str]
) -> list[Factor]:
    """Line b * width + j is value column j under the header of block b."""
    columns = [column for panel in panels for column in panel.values]
    blocks = [header_texts(grid, rows, panels) for rows in headers]
    factors = []
    for level, name in enumerate(names):

        def cell(line: int, level: int = level) -> str:
            block, place = divmod(line, len(columns))
            return grid.sheet.cell_name(headers[block][level], columns[place])

        labels, codes = encode(text for block in blocks for text in block[level])
        factors.append(Factor(name, ACROSS, labels, codes, cell))
    return factors
