"""The rows under the header: data, section headings, headers again, and footnotes."""

from dataclasses import dataclass, field

import numpy as np

from demoflux.engine.arrays import Indices, Mask
from demoflux.service.tables.labels import as_age, as_year
from demoflux.service.tables.layout import words
from demoflux.service.tables.layout.columns import Columns
from demoflux.service.tables.layout.grid import MARKER, NUMBER, TEXT, Grid, refusal
from demoflux.service.tables.layout.header import MOST_HEADER_ROWS, Head, are_years
from demoflux.service.tables.layout.values import LETTERS, not_a_number


@dataclass
class Body:
    """`empty` rows have labels and no values. A block is a row and the header from there on."""

    data: Indices
    empty: list[int] = field(default_factory=list)
    headings: list[int] = field(default_factory=list)
    blocks: list[tuple[int, list[int]]] = field(default_factory=list)
    footer: list[int] = field(default_factory=list)


class RowSorter:
    def __init__(self, grid: Grid, head: Head, columns: Columns):
        self.grid, self.head = grid, head
        self.labels = columns.panels[0].labels
        self.values = np.array([c for panel in columns.panels for c in panel.values], np.intp)
        kinds = grid.kinds[:, self.values]
        self.numbers, self.markers, self.texts = (
            (kinds == kind).sum(axis=1) for kind in (NUMBER, MARKER, TEXT)
        )
        self.is_used = grid.filled.any(axis=1)
        self.has_label = grid.filled[:, self.labels].any(axis=1)
        self.corners = {self._corner(row) for row in head.rows}

    def sort(self) -> Body:
        grid, head = self.grid, self.head
        is_data = (self.numbers > 0) | ((self.markers > 0) & (self.texts == 0))
        for row in np.flatnonzero(~is_data & (self.texts > 0) & self.has_label).tolist():
            is_data[row] = self._is_letters(row)
        is_data[: head.body] = False
        again = self._header_rows(is_data)
        is_data[list(again)] = False
        self._shed_footer(is_data)
        data = np.flatnonzero(is_data)
        if not data.size:
            row = int((self.texts[head.body :] > 0).argmax()) + head.body
            raise self._bad_row(row)
        body = Body(data, blocks=[(0, head.rows)])
        run: list[int] = []
        others = np.flatnonzero(self.is_used & ~is_data)
        for row in others[(others >= head.body) & (others < data[-1])].tolist():
            if run and is_data[run[-1] : row].any():
                self._add_block(body, run)
                run = []
            if row in again:
                run.append(row)
            elif not self.texts[row]:
                (body.empty if self.has_label[row] else body.headings).append(row)
            elif len(set(grid.texts(row))) == 1 and (len(self.values) > 1 or self.has_label[row]):
                body.headings.append(row)
            elif not self.has_label[row] or self._corner(row) in self.corners:
                run.append(row)
            else:
                raise self._bad_row(row)
        if run:
            self._add_block(body, run)
        self._sort_tail(body, others[others > data[-1]].tolist())
        return body

    def _corner(self, row: int) -> tuple[str, ...]:
        return tuple(words.CONTINUED.sub("", self.grid.text(row, c)) for c in self.labels)

    def _is_letters(self, row: int) -> bool:
        """Whether a row's values are all letters that mark suppressed figures."""
        cells = {self.grid.text(row, column) for column in self.values.tolist()}
        return cells <= LETTERS | {""} and self._corner(row) not in self.corners

    def _bad_row(self, row: int) -> Exception:
        column = self.values[(self.grid.kinds[row, self.values] == TEXT).argmax()]
        return not_a_number(self.grid, row, int(column))

    def _header_rows(self, is_data: Mask) -> set[int]:
        """Rows with numbers that head a further block: the header again, or other years."""
        grid, found = self.grid, set()
        for row in self.head.rows:
            columns = [*self.labels, *self.values.tolist()]
            same = (grid.ids[:, columns] == grid.ids[row, columns]).all(axis=1)
            found.update(np.flatnonzero(same & is_data).tolist())
        if not any(self.numbers[row] for row in self.head.rows):
            after_gap = np.roll(~is_data, 1) if len(self.values) > 2 else np.zeros_like(is_data)
        else:
            after_gap = np.ones_like(is_data)
        numbers = grid.either[grid.ids[:, self.values[0]]]
        first = int(is_data.argmax())
        is_candidate = is_data & after_gap & (numbers >= 1700) & (numbers <= 2300)
        for row in np.flatnonzero(is_candidate).tolist():
            years = grid.either[grid.ids[row, self.values]]
            years = years[~np.isnan(years)]
            if row == first or not are_years(years):
                continue
            corner = self._corner(row)
            is_even = len(years) > 1 and set(np.diff(years).tolist()) in ({1}, {5}, {10})
            is_named = any(map(words.names_dimension, corner[:1])) and is_even
            is_named &= not any(map(words.names_dimension, self._corner(first)))
            is_apart = not is_data[row - 1] and is_even and len(years) > 2
            if (corner in self.corners and (any(corner) or not is_data[row - 1])) or (
                is_named or is_apart
            ):
                found.add(int(row))
        return found

    def _shed_footer(self, is_data: Mask) -> None:
        """Last rows such as `Last updated:, 2024` are footnotes in spite of their number."""
        for row in np.flatnonzero(is_data)[:0:-1]:
            texts = self.grid.texts(row)
            if len(texts) > 2 or not words.METADATA.fullmatch(texts[0]) or is_data[row - 1]:
                return
            is_data[row] = False

    def _add_block(self, body: Body, run: list[int]) -> None:
        grid, current = self.grid, body.blocks[-1][1]
        corners = self.corners | {self._corner(row) for row in run if not self.has_label[row]}
        is_foreign = not any(any(self._corner(row)) for row in run) and any(map(any, self.corners))
        is_foreign &= len(run) >= len(current) and len(self.values) == 1
        cells = (grid.ids[row, self.values] for row in (run[-1], *current[-1:]))
        if current and len(run) <= MOST_HEADER_ROWS and not is_foreign:
            is_again = np.array_equal(*cells)
            if all(self._corner(row) in corners for row in run) and (
                len(run) <= len(current) or is_again
            ):
                body.blocks.append(
                    (
                        run[-1],
                        (current + run)[-len(current) :]
                        if len(run) >= len(current)
                        else self._partly_replaced(current, run),
                    )
                )
                return
        if self.texts[run[0]]:
            raise self._bad_row(run[0])
        raise self._second_table(run[0])

    def _partly_replaced(self, current: list[int], run: list[int]) -> list[int]:
        """A shorter header replaces the lowest rows, or the top ones if it is shaped like them."""
        shapes = [self.grid.filled[row, self.values] for row in (run[-1], current[-1])]
        if np.array_equal(*shapes) or shapes[0].sum() > self.grid.filled[current[0]].sum():
            return current[: -len(run)] + run
        return run + current[len(run) :]

    def _second_table(self, row: int) -> Exception:
        column = int(self.grid.filled[row].argmax())
        return refusal(
            f"{self.grid.holds(row, column)}, where a second table seems to start. "
            "Choose one table with range=..."
        )

    def _sort_tail(self, body: Body, rows: list[int]) -> None:
        """Rows after the last values are data while they adjoin it and are labelled like it."""
        last = int(body.data[-1])
        for row in rows:
            if not body.footer and row == last + 1 and self._is_labelled_like_data(row, body.data):
                if self.texts[row]:
                    raise self._bad_row(row)
                body.empty.append(row)
                last = row
            else:
                body.footer.append(row)
        footer = np.array(body.footer, np.intp)
        first = int(self.grid.filled[body.data].any(axis=0).argmax())
        with_numbers = footer[(self.grid.kinds[footer, first + 1 :] == NUMBER).any(axis=1)]
        strays = [r for r in with_numbers if not words.FOOTNOTE.match(self.grid.texts(r)[0])]
        if len(strays) > 1:
            raise self._second_table(int(strays[0]))

    def _is_labelled_like_data(self, row: int, data: Indices) -> bool:
        grid = self.grid
        if not self.labels:
            return False
        label, texts = grid.text(row, self.labels[-1]), grid.texts(row)
        if not label or (len(texts) > 1 and len(set(texts)) == 1 and self.texts[row]):
            return False
        sample = [grid.text(int(other), self.labels[-1]) for other in data[-200:]]
        if label in sample:
            return True
        for read in (as_year, as_age):
            if read(sample[0]) is not None and read(sample[len(sample) // 2]) is not None:
                return read(label) is not None
        if words.FOOTNOTE.match(texts[0]) or words.METADATA.fullmatch(texts[0]):
            return False
        if not any(map(str.isalnum, label)):
            return False
        longest = max(len(other.split()) for other in sample)
        return len(self.labels) > 1 or len(label.split()) <= longest + bool(self.texts[row])
