"""Where a table starts: its titles, its header rows and its first row of data."""

from dataclasses import dataclass

import numpy as np

from demoflux.engine.arrays import Floats, Indices
from demoflux.service.tables.labels import as_age, as_year, is_total
from demoflux.service.tables.layout import words
from demoflux.service.tables.layout.grid import MARKER, NUMBER, TEXT, Grid, refusal

MOST_HEADER_ROWS = 8
_MOST_TITLES = 40


@dataclass(frozen=True)
class Head:
    """`rows` are the header's, from the top; `names` is a row under them that names the labels."""

    rows: list[int]
    names: int | None
    body: int


def are_years(numbers: Floats) -> bool:
    if not numbers.size or ((numbers < 1700) | (numbers > 2300) | (numbers % 1 != 0)).any():
        return False
    distinct = np.array(list(dict.fromkeys(numbers.tolist())))
    steps = np.diff(distinct)
    return bool(((steps > 0).all() or (steps < 0).all()) and (np.abs(steps) <= 50).all())


class HeadFinder:
    """Judges rows by their cells in `probe`: the columns of numbers, but for the first column."""

    def __init__(self, grid: Grid):
        self.grid = grid
        with_numbers = (grid.kinds == NUMBER).any(axis=1)
        if not with_numbers.any():
            where = "" if grid.sheet.name is None else f" in sheet {words.some([grid.sheet.name])}"
            raise refusal(f"No numbers were found{where}, so there is no table to read.")
        kinds = grid.kinds[with_numbers]
        numbers, texts = (kinds == NUMBER).sum(axis=0), (kinds == TEXT).sum(axis=0)
        self.first = int(grid.filled[with_numbers].any(axis=0).argmax())
        self.numeric = (numbers > 0) & (numbers >= texts)
        self.probe: Indices = np.flatnonzero(self.numeric if self.numeric.any() else numbers)
        if self.probe.size > 1 or (numbers[self.first + 1 :] > 0).any():
            self.probe = self.probe[self.probe != self.first]
            if not self.probe.size:
                self.probe = np.flatnonzero(numbers)[-1:]
        kinds = grid.kinds[:, self.probe]
        count, marks, text = ((kinds == kind).sum(axis=1) for kind in (NUMBER, MARKER, TEXT))
        self.is_data = ((count > 0) & (count + marks >= text)) | ((marks > 0) & (text == 0))
        self.is_text = (text > 0) & ~self.is_data
        self.widths = grid.filled.sum(axis=1)
        self.used = np.flatnonzero(self.widths)
        self.usual_width = float(np.median(self.widths[with_numbers]))

    def find(self) -> Head:
        candidates = np.flatnonzero(self.is_data)[: _MOST_TITLES + MOST_HEADER_ROWS].tolist()
        candidates = candidates or [int((self.grid.kinds == NUMBER).any(axis=1).argmax())]
        start, last = candidates[-1], None
        for row, following in zip(candidates, [*candidates[1:], None], strict=True):
            above = self._lowest_header(row, last)
            if following is not None and self._is_preamble(row, above):
                continue
            if following is None or not self._is_header(row, following, above):
                start = row
                break
            last = row
        lowest = self._lowest_header(start, last)
        if lowest is None or self._is_metadata(lowest):
            years = self._numbers(start)
            if start == self.used[-1] and len(years) > 2 and are_years(years):
                raise refusal(f"{self.grid.row_name(start)} is a header, but no data follows it.")
            return Head([], None, start)
        rows = self._extend(lowest)
        while len(rows) > 1 and self._is_bad_data(rows[-1], rows[-2], start):
            rows.pop()
        after = int(self.used[np.searchsorted(self.used, rows[-1], "right")])
        if after < start and self._names_labels(after, rows[-1], start):
            return Head(rows, after, after + 1)
        return Head(rows, None, after + 1 if self._is_filler(after) else rows[-1] + 1)

    def _is_filler(self, row: int) -> bool:
        """Whether a row under the header has only signs, as a rule or a row of units may."""
        return row < self.used[-1] and not any(map(str.isalnum, "".join(self.grid.texts(row))))

    def _above(self, row: int) -> list[int]:
        end = int(np.searchsorted(self.used, row))
        return [int(above) for above in self.used[:end][::-1]]

    def _cells(self, row: int) -> list[str]:
        return [self.grid.text(row, column) for column in self.probe.tolist()]

    def _numbers(self, row: int) -> Floats:
        numbers: Floats = self.grid.either[self.grid.ids[row, self.probe]]
        return numbers[~np.isnan(numbers)]

    def _corner(self, row: int) -> str:
        return self.grid.text(row, self.first) if self.first < self.probe[0] else ""

    def _is_title(self, row: int) -> bool:
        return bool(self._corner(row)) and len(set(self.grid.texts(row))) == 1

    def _lowest_header(self, start: int, numbered: int | None) -> int | None:
        rows = [
            row
            for row in self._above(start)
            if row == numbered or (self.is_text[row] and not self._is_title(row))
        ]
        if len(rows) > 1 and not self._corner(rows[0]) and len(self.grid.texts(rows[0])) == 1:
            # A lone cell under a full header may head the first of several sections.
            later = self.is_text[start:] & (self.widths[start:] == 1)
            column = self.grid.filled[rows[0]].argmax()
            if self.widths[rows[1]] > 1 and self.grid.filled[start:, column][later].any():
                return rows[1]
        return rows[0] if rows else None

    def _is_metadata(self, row: int) -> bool:
        texts = self.grid.texts(row)
        if len(texts) != 2 or not self._corner(row):
            return False
        if words.names_dimension(texts[0]):
            is_narrow = self.usual_width > 2 or bool(self.is_text[row + 1 :][:3].any())
            return texts[0].endswith(":") and is_narrow
        pairs = sum(int(self.widths[above]) == 2 for above in self._above(row)[:3])
        return bool(words.METADATA.fullmatch(texts[0])) or (pairs == 3 and len(texts[1]) > 60)

    def _is_preamble(self, row: int, above: int | None) -> bool:
        """Whether a row with a number belongs to the titles, as `Year:, 2020` does."""
        texts = self.grid.texts(row)
        if len(texts) > 2:
            return False
        if above is not None and self.widths[above] >= max(2, self.usual_width):
            return bool(self._is_metadata(above) and words.METADATA.fullmatch(texts[0]))
        if words.METADATA.fullmatch(texts[0]) or not (self.grid.kinds[row] == NUMBER).any():
            return len(texts) < self.usual_width or bool(self.is_text[row:][:_MOST_TITLES].any())
        later = self.used[self.used > row][:5]
        headers = [
            below
            for below in later.tolist()
            if self.is_text[below] or are_years(self._numbers(below))
        ]
        return len(texts) < self.usual_width and bool((self.widths[headers] > len(texts)).any())

    def _is_header(self, row: int, following: int, above: int | None) -> bool:
        """Whether the numbers in a row are labels: years, ages or codes."""
        grid = self.grid
        columns = self.probe[grid.kinds[row, self.probe] == NUMBER]
        corner, next_corner = self._corner(row), self._corner(following)
        is_named = words.names_dimension(corner) and not words.names_dimension(next_corner)
        if not columns.size:
            return above is None and is_named
        numbers = grid.either[grid.ids[row, columns]]
        is_blank = not grid.filled[row, : columns[0]].any()
        is_blank &= bool(grid.filled[following:, : columns[0]].any())
        is_named |= any(
            self.numeric[column]
            and grid.kinds[row, column] == TEXT
            and as_age(text := grid.text(row, column)) is None
            and as_year(text) is None
            and not is_total(text)
            for column in range(columns[0])
        )
        if above is not None and not self._is_metadata(above):
            over = [grid.text(above, column) for column in columns.tolist()]
            upper = self._corner(above)
            is_free = is_blank or (is_named and upper in ("", corner))
            if all(over) and len(set(over)) == len(over):
                return is_free and are_years(numbers)
            if not is_free and upper and len(set(over)) > 1 and not are_years(numbers):
                return False
        if (numbers % 1 != 0).any():
            return False
        if is_blank or is_named:
            return True
        if are_years(numbers):
            below = grid.either[grid.ids[following, columns]]
            return not are_years(below) or (
                above is None and self.numeric.sum() == len(columns) > 2
            )
        steps = set(np.diff(numbers[2:] if len(numbers) > 4 else numbers).tolist())
        if len(numbers) > 3 and (steps == {5} or (steps == {1} and numbers[0] in (0, 15))):
            return grid.kinds[row, self.first] == TEXT or not self.numeric[self.first]
        labels = set(grid.labels(self.used[self.used > row], self.first)[0])
        cells = {grid.text(row, column) for column in columns.tolist()}
        return len(cells) > 1 and cells <= labels and grid.kinds[row, self.first] == TEXT

    def _extend(self, lowest: int) -> list[int]:
        """The header rows: the lowest, and those above that tell its columns apart or name them."""
        rows = [lowest]
        for row in self._above(lowest)[: MOST_HEADER_ROWS - 1]:
            if self._is_title(row) or not self.grid.filled[row, self.probe[0] :].any():
                break
            keys = [key for key in zip(*map(self._cells, rows), strict=True) if any(key)]
            if len(set(keys)) == len(keys):
                corner, lower = self._corner(row), self._corner(rows[0])
                is_full = self.widths[row] >= self.widths[rows[0]]
                fits = not corner or not lower or corner == lower
                fits = fits or (is_full and words.names_dimension(corner))
                is_spaced = self.grid.height > 2 * len(self.used) - 3
                if not fits or self._is_metadata(row) or (row + 1 < rows[0] and not is_spaced):
                    break
            rows.insert(0, row)
        return rows

    def _is_bad_data(self, row: int, above: int, start: int) -> bool:
        """Whether the lowest header row is rather a row of data with text for its values."""
        corner, cells = self._corner(row), self._cells(above)
        if not corner or corner == self._corner(above) or not self._corner(above):
            return False
        if not all(cells) or len(set(cells)) < len(cells) or words.names_dimension(corner):
            return False
        if self.numeric[self.first] or as_age(self._corner(start)) is not None:
            return words.is_label(corner)
        return not any(words.is_label(cell) or words.states_unit(cell) for cell in self._cells(row))

    def _names_labels(self, row: int, header: int, start: int) -> bool:
        if self.grid.filled[row, self.probe[-1]] or self.is_data[row]:
            return False
        texts = self.grid.texts(row)
        if self._corner(header) and not words.names_dimension(self._corner(header)):
            return False
        is_named = all(map(words.names_dimension, texts)) and texts != self.grid.texts(start)[:1]
        return is_named and not words.names_dimension(self._corner(start))
