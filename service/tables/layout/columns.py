"""Which columns hold labels, and which hold values."""

import re
from dataclasses import dataclass
from itertools import islice

import numpy as np

from demoflux.engine.arrays import Floats, Indices
from demoflux.service.tables.labels import kind_of_name, recognise
from demoflux.service.tables.layout import words
from demoflux.service.tables.layout.frame import combine
from demoflux.service.tables.layout.grid import MARKER, NUMBER, TEXT, Grid, refusal
from demoflux.service.tables.layout.header import Head, are_years

MOST_LABEL_COLUMNS = 64


@dataclass(frozen=True)
class Panel:
    """Columns of values with their columns of labels. Panels stand side by side."""

    labels: list[int]
    values: list[int]


@dataclass(frozen=True)
class Columns:
    """`ignored` are neither labels nor values. `headers` has each column's header cells."""

    panels: list[Panel]
    ignored: list[int]
    headers: list[list[str]]


class ColumnSorter:
    def __init__(self, grid: Grid, head: Head, rows: Indices, value: str | None):
        """`rows` are those of the body that hold data."""
        self.grid, self.rows = grid, rows
        self.has_header = bool(head.rows)
        above = head.rows + ([] if head.names is None else [head.names])
        self.headers = [[grid.text(row, c) for row in above] for c in range(grid.width)]
        self.names = [next((text for text in cells[::-1] if text), "") for cells in self.headers]
        kinds = grid.kinds[rows]
        self.numbers, self.markers, self.texts = (
            (kinds == kind).sum(axis=0) for kind in (NUMBER, MARKER, TEXT)
        )
        self.counts = self.numbers + self.markers + self.texts
        self.used: list[int] = np.flatnonzero(self.counts).tolist()
        self.chosen = self._chosen(value)

    def sort(self) -> Columns:
        if not self.used:
            raise refusal("No rows of numbers were found under the header.")
        numeric = [c for c in self.used if self._is_numeric(c)] or self.used[-1:]
        start = self._first_value(numeric)
        labels = [c for c in self.used if c < start]
        panels = [Panel(labels, [])]
        ignored: list[int] = []
        is_numeric = set(numeric)
        across = self._across(labels, start, numeric)
        width = len(labels)
        column = start
        while column < self.grid.width:
            name, panel = self.names[column], panels[-1]
            if panel.values and self._repeats(labels[:width], column):
                again = list(range(column, column + width))
                is_retitled = self.headers[column] != self.headers[labels[0]]
                if is_retitled or not self._same_cells(panel.labels, again):
                    panels.append(Panel(again, []))
                column += width
                continue
            if column in (start, self.chosen) or column in across:
                panel.values.append(column)
            elif not self.counts[column]:
                pass
            elif (
                len(panels) == 1
                and (len(panel.values) <= MOST_LABEL_COLUMNS or column not in is_numeric)
                and self._is_trailing_label(column, column in is_numeric, width)
            ):
                labels.append(column)
            elif words.ATTRIBUTE.fullmatch(name) or (not name and not self.numbers[column]):
                ignored.append(column)
            elif column in is_numeric or self.numbers[column] or not self.texts[column]:
                panel.values.append(column)
            else:
                ignored.append(column)
            column += 1
        if len(self.used) == 1 and self.names[start].lower() in ("age", "year"):
            raise refusal(f"The column {words.some([self.names[start]])} has no values beside it.")
        if len(labels) > MOST_LABEL_COLUMNS:
            raise refusal(
                f"The table has {len(labels):,} columns of labels, and {MOST_LABEL_COLUMNS} are "
                "the most. Choose the cells with range=..."
            )
        if self.chosen is not None and words.VALUE.fullmatch(self.names[self.chosen]):
            ignored += [c for c in panels[0].values if c != self.chosen]
            panels = [Panel(labels, [self.chosen])]
        if len(labels) > width and len(panels) > 1:
            ignored += labels[width:]
            del labels[width:]
        return Columns([panel for panel in panels if panel.values], ignored, self.headers)

    def _chosen(self, value: str | None) -> int | None:
        """The one column of values that the option or the header names."""
        if value is None:
            found = [c for c in self.used if words.VALUE.fullmatch(self.names[c])]
        else:
            wanted = " ".join(value.casefold().split())
            found = [c for c in self.used if self.names[c].casefold() == wanted]
        return found[0] if len(found) == 1 else None

    def _is_numeric(self, column: int) -> bool:
        if self.numbers[column]:
            return bool(self.numbers[column] >= self.texts[column])
        return not self.texts[column] and words.is_label(self.names[column])

    def _values(self, column: int) -> Floats:
        numbers: Floats = self.grid.either[self.grid.ids[self.rows, column]]
        return numbers[~np.isnan(numbers)]

    def _is_named_label(self, column: int) -> bool:
        """Whether a column of numbers is headed as labels, and has numbers to match."""
        name, numbers = self.names[column], self._values(column)
        if words.is_label(name) or not numbers.size:
            return False
        if words.CODE.search(name) or words.BIRTH_YEAR.fullmatch(name):
            return True
        kind, is_word = kind_of_name(name), name.isalpha()
        is_whole = not (numbers % 1).any()
        if kind == "year":
            return is_word or bool(((numbers >= 1600) & (numbers < 2400)).all())
        if kind == "age":
            is_age = bool(((numbers >= -1) & (numbers <= 150)).all())
            return is_word or (is_age and is_whole)
        return is_whole and kind is not None and is_word and name.lower() not in ("in", "out")

    def _first_value(self, numeric: list[int]) -> int:
        """Columns of numbers are labels, from the left, while something shows that they are."""
        is_numeric = set(numeric)
        last = numeric[-1]
        keys = np.zeros(len(self.rows), np.intp)
        texts = [c for c in self.used if c not in is_numeric and self.texts[c]]
        unnamed = list(islice((c for c in numeric if not self._is_named_label(c)), 2))
        is_alone = len(unnamed) == 1 and self.chosen is None and self.names[unnamed[0]]
        only = unnamed[0] if is_alone and unnamed[0] < last else None
        if only is not None and kind_of_name(self.names[last]) == "age" and only == last - 1:
            only = None if (self._values(last) % 1).any() else only
        for place, column in enumerate(self.used):
            name = self.names[column]
            if column == self.chosen or place > MOST_LABEL_COLUMNS:
                return column
            if column not in is_numeric:
                if place and self._is_broken_values(column, last):
                    return column
            elif column == only or not self._is_key(column, place, keys, texts, column == last):
                return self._leading_gap(column, place)
            elif column == last and (column == self.used[-1] or not name):
                return column
            keys = combine(keys, self.grid.labels(self.rows, column)[1])
        return self.used[-1]

    def _leading_gap(self, column: int, place: int) -> int:
        """Empty columns just before the first numbers are values too, if headed like them."""
        floor = self.used[place - 1] + 1 if place else column
        empty = [c for c in range(floor, column) if self.names[c]]
        if empty and self.chosen is None and not words.ATTRIBUTE.fullmatch(self.names[empty[0]]):
            return (
                empty[0]
                if len(self.used) - place > 1 or words.is_label(self.names[column])
                else column
            )
        return column

    def _is_broken_values(self, column: int, last: int) -> bool:
        name = self.names[column]
        if self.chosen is not None or words.names_dimension(name):
            return False
        if not self.texts[column]:
            labels = self.grid.labels(self.rows, column)[0]
            is_signs = not any(label.isalpha() for label in labels)
            return is_signs and not words.ATTRIBUTE.fullmatch(name)
        return words.is_label(name) and len(name) > 1 and column < last + 2

    def _is_key(
        self, column: int, place: int, keys: Indices, texts: list[int], is_last: bool
    ) -> bool:
        name, numbers = self.names[column], self._values(column)
        if is_last:
            return column < self.used[-1] and self._is_named_label(column)
        if place and words.is_label(name) and name.lower() != "x":
            return False
        chosen = self.chosen or 0
        if (
            column < chosen
            and words.VALUE.fullmatch(self.names[chosen])
            and (not (numbers % 1).any() or int(keys.max()) + 1 < len(keys))
        ):
            return True
        if self._is_named_label(column) or words.ATTRIBUTE.fullmatch(name):
            return True
        labels, codes = self.grid.labels(self.rows, column)
        if self.texts[column] and recognise(None, [label for label in labels if label]):
            return True
        if any(re.fullmatch(r"0\d+", label) for label in labels[:1000]) and not (numbers % 1).any():
            return True
        if (numbers % 1).any() or not numbers.size:
            return False
        is_unique = place > 0 and int(keys.max()) + 1 == len(keys)
        before_labels = [c for c in texts if column < c < self.used[-1]][:1]
        if before_labels and self._precedes_labels(before_labels[0]):
            return True
        if place == 0:
            if self.has_header:
                is_first_of_many = self._is_named_label(self.used[1]) and len(labels) == len(codes)
                is_rising = bool((np.diff(numbers) > 0).all())
                is_value = (is_first_of_many or self.used[-1] in texts) and not is_rising
                return name.lower() == "x" or not (words.is_label(name) or is_value)
            is_regular = len(set(np.diff(np.unique(numbers))[2:].tolist())) == 1
            if len(self.used) == len(self.rows) and not texts:
                return are_years(numbers) or (is_regular and len(numbers) > 4)
            return len(self.used) == 2 or is_regular or are_years(numbers)
        is_repeated = len(labels) <= 0.6 * len(codes)
        if is_unique:
            is_spaced = len(set(np.diff(np.unique(numbers)).tolist())) == 1
            return not name and self.has_header and is_spaced and len(self.headers[0]) == 1
        is_index = place == 1 and not self.names[self.used[0]]
        groups = int(keys.max()) + 1
        return is_repeated or are_years(numbers) or (groups == 1 and len(codes) > 2) or is_index

    def _precedes_labels(self, text: int) -> bool:
        """Whether a later column of text holds the first labels, not flags or labels again."""
        name = self.names[text]
        earlier = [self.names[c] for c in self.used if c < text]
        if name in earlier or words.ATTRIBUTE.fullmatch(name) or words.is_label(name):
            return False
        is_full = self.texts[text] > 0.9 * len(self.rows) and len(earlier) < MOST_LABEL_COLUMNS
        return bool(is_full and not any(map(words.is_label, earlier)))

    def _across(self, labels: list[int], start: int, numeric: list[int]) -> set[int]:
        """Columns without numbers whose headers put them among the values."""
        down = set(self.grid.labels(self.rows, labels[-1])[0]) if labels else set()
        is_wide = self.chosen is None and sum(c >= start for c in numeric) > 1
        return {
            column
            for column in range(start, self.grid.width)
            if (name := self.names[column])
            and (
                self.counts[column]
                or len(set(self.headers[column])) > 1
                or self.headers[column][-1]
            )
            and (
                name in down
                or (self.numbers[column] <= self.texts[column] and words.is_label(name))
                or (
                    is_wide
                    and not self.counts[column]
                    and column < numeric[-1]
                    and self.headers[column][-1]
                    and not words.ATTRIBUTE.fullmatch(name)
                )
            )
        }

    def _repeats(self, labels: list[int], column: int) -> bool:
        """Whether the columns of labels start again at `column`."""
        again = list(range(column, column + len(labels)))
        if not labels or again[-1] >= self.grid.width or not self.counts[column]:
            return False
        if self.names[labels[-1]]:
            names = [words.CONTINUED.sub("", self.names[c]) for c in again]
            return names == [self.names[c] for c in labels]
        return (
            not self.names[again[-1]]
            and (self._same_cells(labels, again) or self.texts[column] > 0.9 * self.counts[column])
            and bool(self.numbers[again[-1] + 1 :][:1].any())
            and self.counts[column] * 3 > len(self.rows)
        )

    def _same_cells(self, columns: list[int], others: list[int]) -> bool:
        ids = self.grid.ids
        return all(
            np.array_equal(ids[self.rows, one], ids[self.rows, other])
            for one, other in zip(columns, others, strict=False)
        )

    def _is_trailing_label(self, column: int, is_numeric: bool, leading: int) -> bool:
        name = self.names[column]
        if not leading and self.texts[column] == len(self.rows):
            return True
        if not name or self.counts[column] < len(self.rows) or len(self.headers[column]) > 1:
            return False
        if is_numeric:
            return bool(words.ATTRIBUTE.fullmatch(name)) or self._is_named_label(column)
        return bool(self.texts[column]) and (
            not self.numbers[column] or words.names_dimension(name)
        )
