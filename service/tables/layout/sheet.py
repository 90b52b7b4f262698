"""From the cells of a sheet to its entries and their labels."""

from bisect import bisect_left
from dataclasses import dataclass

import numpy as np

from demoflux.engine.arrays import Indices
from demoflux.schemas.problems import quote
from demoflux.service.tables.labels import as_age, as_year
from demoflux.service.tables.layout import factors as labelling
from demoflux.service.tables.layout import words
from demoflux.service.tables.layout.body import Body, RowSorter
from demoflux.service.tables.layout.columns import Columns, ColumnSorter
from demoflux.service.tables.layout.frame import ACROSS, DOWN, Factor, Frame, combine, encode
from demoflux.service.tables.layout.grid import NUMBER, Grid
from demoflux.service.tables.layout.header import Head, HeadFinder
from demoflux.service.tables.types import column_letters

_MOST_LEVELS = 4


@dataclass(frozen=True)
class Found:
    """A frame, and the row and column of each of its entries in the grid."""

    frame: Frame
    rows: Indices
    columns: Indices


def find_table(grid: Grid, value: str | None, notes: list[str]) -> Found:
    finder = HeadFinder(grid)
    head = finder.find()
    head, columns, body = _sort(grid, finder, head, value)
    titles = [
        row
        for row in finder.used[finder.used < head.body].tolist()
        if row not in (*head.rows, head.names)
    ]
    names, captions = labelling.label_names(head, columns)
    rows, sections, skipped = _sections(grid, columns, body, names, titles, head)
    panels = columns.panels
    down = labelling.down_factors(grid, rows, panels, names)
    labelling.fill_outline(down)
    for section in sections:
        section.codes = np.tile(section.codes, len(panels))

    starts, headers = zip(*body.blocks, strict=True)
    across = labelling.across_factors(grid, list(headers), panels, captions)
    values = np.array([column for panel in panels for column in panel.values], np.intp)
    panel_of = np.repeat(np.arange(len(panels)), [len(panel.values) for panel in panels])
    block_of = np.searchsorted(starts, rows, "right") - 1
    lines = (
        (np.arange(len(rows))[:, None] + panel_of * len(rows)).ravel(),
        (block_of[:, None] * len(values) + np.arange(len(values))).ravel(),
    )
    live = (np.ones(len(rows) * len(panels), bool), np.ones(len(starts) * len(values), bool))
    frame = Frame(sections + down + across, lines, live)
    found = Found(frame, np.repeat(rows, len(values)), np.tile(values, len(rows)))
    _drop_padding(grid, found, down, across)
    _number_unlabelled(frame, values + grid.sheet.first_column, len(rows), notes)

    footer = [line for row in body.footer for line in dict.fromkeys(grid.texts(row))]
    marks = labelling.footnote_marks(footer)
    if marked := [label for factor in frame.factors for label in labelling.clean(factor, marks)]:
        notes.append(f"Footnote marks were taken off the labels {words.some(marked)}.")
    for what, skip in (
        ("above the table", titles),
        ("within it", skipped),
        ("below it", body.footer),
    ):
        if skip:
            what = what.replace(" it", " the table")
            first = quote(", ".join(dict.fromkeys(grid.texts(skip[0]))))
            count = f"{len(skip):,} rows were" if len(skip) > 1 else "One row was"
            notes.append(f"{count} skipped {what}, from {grid.row_name(skip[0])}: {first}.")
    if not head.rows:
        notes.append(f"No header was found; the data starts in {grid.row_name(int(rows[0]))}.")
    if ignored := columns.ignored:
        named = (
            next(filter(None, columns.headers[c]), column_letters(c + grid.sheet.first_column))
            for c in ignored
        )
        notes.append(f"Columns of neither labels nor values were left out: {words.some(named)}.")
    around = titles + head.rows + skipped + body.footer[:100]
    frame.texts = [" ".join(grid.texts(row)) for row in titles if len(grid.texts(row)) == 2]
    frame.texts = [text for text in frame.texts if not words.states_unit(text.split(" ", 1)[1])]
    frame.texts += [text for row in around for text in dict.fromkeys(grid.texts(row))]
    frame.texts += [label for section in sections for label in section.labels]
    for column in ignored:
        if words.ATTRIBUTE.fullmatch(next(filter(None, columns.headers[column]), "")):
            frame.texts += grid.labels(rows, column)[0][:20]
    percents = (cell for cell in map(grid.cells.__getitem__, _sample(grid, found)) if cell)
    frame.texts += ["%"] * any(str(cell).endswith("%") for cell in percents)
    frame.is_described = bool(ignored) and any(any(columns.headers[c]) for c in ignored)
    return found


def _sample(grid: Grid, found: Found) -> list[int]:
    """The values of the first rows and of some others, as indices of distinct cells."""
    step = max(1, len(found.rows) // 5000)
    picks = np.r_[: min(5000, len(found.rows)), : len(found.rows) : step]
    return [int(index) for index in np.unique(grid.ids[found.rows[picks], found.columns[picks]])]


def _sort(
    grid: Grid, finder: HeadFinder, head: Head, value: str | None
) -> tuple[Head, Columns, Body]:
    rows = np.flatnonzero(finder.is_data | (grid.kinds[:, finder.probe] == NUMBER).any(axis=1))
    rows = rows[rows >= head.body]
    for header in head.rows:
        others = rows[(grid.ids[rows] != grid.ids[header]).any(axis=1)]
        rows = others if others.size else rows
    columns = ColumnSorter(grid, head, rows, value).sort()
    first = columns.panels[0].values[0]
    over = [row for row in head.rows if grid.filled[row, first:].any()]
    if over and over != head.rows:
        head = Head(over, head.names, head.body)
        columns = ColumnSorter(grid, head, rows, value).sort()
    return head, columns, RowSorter(grid, head, columns).sort()


def _sections(
    grid: Grid, columns: Columns, body: Body, names: list[str], titles: list[int], head: Head
) -> tuple[Indices, list[Factor], list[int]]:
    """The rows of data, the factors that section headings make, and the rows skipped.

    A row with labels and no values is a row of missing values, unless it heads the rows below.
    """
    labels = columns.panels[0].labels
    if not body.empty and not body.headings:
        return body.data, [], []
    sample = [grid.text(int(row), labels[-1]) for row in body.data[:3]] if labels else []
    readers = [read for read in (as_year, as_age) if all(read(text) is not None for text in sample)]
    known = set(grid.labels(body.data, labels[-1])[0]) if labels else set()
    is_outline = len(labels) > 1 and not grid.filled[body.data, labels[0]].all()
    lone = list(body.headings)
    empty: list[int] = []
    outline: list[int] = []
    for row in body.empty:
        label = grid.text(row, labels[-1])
        fits = label in known or any(read(label) is not None for read in readers)
        if (label and (fits or len(labels) > 1)) or row > body.data[-1]:
            empty.append(row)
        else:
            (outline if is_outline and not label else lone).append(row)
    rows = np.union1d(body.data, np.array(empty + outline, np.intp))
    if not _has_repeats(grid, rows, columns, body, names):
        is_free = len(labels) == 1 and not readers
        missing = [row for row in lone if is_free and _is_missing_row(grid, row, labels[0], body)]
        rows = np.union1d(rows, np.array(missing, np.intp))
        return rows, [], sorted(set(lone) - set(missing))
    lone.sort()
    if lone and lone[0] > rows[0] and titles:
        lone.insert(0, titles.pop())
    lone = [row for row in lone if row not in head.rows]
    return rows, _section_factors(grid, rows, lone), []


def _is_missing_row(grid: Grid, row: int, column: int, body: Body) -> bool:
    texts = grid.texts(row)
    if texts != [grid.text(row, column)] or words.FOOTNOTE.match(texts[0]):
        return False
    following = int(body.data[np.searchsorted(body.data, row)])
    place = bisect_left(body.blocks, row, key=lambda block: block[0])
    return place == len(body.blocks) or body.blocks[place][0] > following


def _has_repeats(grid: Grid, rows: Indices, columns: Columns, body: Body, names: list[str]) -> bool:
    """Whether most rows share their labels with another under the same header."""
    factors = labelling.down_factors(grid, rows, columns.panels[:1], names)
    labelling.fill_outline(factors)
    values = columns.panels[0].values
    _, headers = encode(str(grid.ids[header][:, values].tolist()) for _, header in body.blocks)
    keys = headers[np.searchsorted([start for start, _ in body.blocks], rows, "right") - 1]
    for factor in factors:
        keys = combine(keys, factor.codes)
    return len(np.unique(keys)) <= 0.75 * len(rows)


def _section_factors(grid: Grid, rows: Indices, headings: list[int]) -> list[Factor]:
    """Headings that follow each other are nested; a shorter run replaces the inner ones."""
    runs: dict[int, list[int]] = {}
    for row, place in zip(headings, np.searchsorted(rows, headings).tolist(), strict=True):
        runs.setdefault(place, []).append(row)
    if not runs:
        return []
    depth = min(len(next(iter(runs.values()))), _MOST_LEVELS)
    states = [[""] * depth]
    for run in runs.values():
        texts = [words.CONTINUED.sub("", grid.texts(row)[0]) for row in run[-depth:]]
        states.append(states[-1][: depth - len(texts)] + texts)
    state_of = np.searchsorted(list(runs), np.arange(len(rows)), "right")

    def cell(line: int) -> str:
        return f"the section heading of {grid.row_name(int(rows[line % len(rows)]))}"

    levels = (encode(state[level] for state in states) for level in range(depth))
    return [Factor("", DOWN, labels, codes[state_of], cell) for labels, codes in levels]


def _drop_padding(grid: Grid, found: Found, down: list[Factor], across: list[Factor]) -> None:
    """Lines with no values go if they lack their last label, as where a panel is short."""
    frame = found.frame
    filled = grid.filled[found.rows, found.columns]
    for side, factors in ((DOWN, down), (ACROSS, across)):
        if factors:
            has_values = np.zeros(len(frame.live[side]), bool)
            has_values[frame.lines[side][filled]] = True
            frame.keep(side, has_values | factors[-1].where(bool))


def _number_unlabelled(frame: Frame, columns: Indices, height: int, notes: list[str]) -> None:
    for side, name, count in ((DOWN, "rows", height), (ACROSS, "columns", len(columns))):
        if count > 1 and not frame.on(side):
            labels = [str(number) for number in range(1, count + 1)]
            codes = np.arange(len(frame.live[side])) % count
            frame.factors.append(Factor("", side, labels, codes))
            frame.factors.sort(key=lambda factor: factor.side)
            notes.append(f"The {name} have no labels, so they are numbered from 1.")
