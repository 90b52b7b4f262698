"""Read the table of one sheet: a list, a schedule or an array."""

import math
from collections.abc import Sequence
from itertools import product
from typing import Any

from demoflux.schemas.arrays.forms import ArraySpec, Axes, present_dims
from demoflux.schemas.problems import ProblemError, name_cell, quote, suggest
from demoflux.service.tables.types import Cell, Sheet
from demoflux.service.tables.workbook import notation
from demoflux.service.tables.workbook.notation import CellError, Kind, content, is_position, word
from demoflux.service.tables.workbook.shapes import Shape, kind_of_labels

STRAY = "stands outside the table. Delete it, or make it a note by starting it with '# '."


def refusal(sheet: Sheet, row: int, column: int, message: str) -> ProblemError:
    return ProblemError.at("", f"In {sheet.cell_name(row, column)}: {message}")


def filled_rows(sheet: Sheet) -> dict[int, list[Cell]]:
    """By their place, the rows that hold more than notes."""
    rows = enumerate([content(cell) for cell in row] for row in sheet.rows)
    return {place: row for place, row in rows if row.count(None) < len(row)}


def _item(items: Sequence[Any], parts: Sequence[str]) -> Any:
    """The item at the first part of a pointer, if there is one."""
    found = parts and is_position(parts[0]) and int(parts[0]) < len(items)
    return items[int(parts[0])] if found else None


class SheetTable:
    """A header in the row `top`, from the column `left` up to `right`, and `rows` below it."""

    value: Any

    def __init__(self, sheet: Sheet, setting_names: Sequence[str] = ()):
        self.sheet, self.rows = sheet, filled_rows(sheet)
        self.settings: dict[str, tuple[int, int, str]] = {}
        for row, cells in list(self.rows.items()):
            first = next(column for column, cell in enumerate(cells) if cell is not None)
            if (name := word(cells[first])) not in setting_names:
                self.top, self.left, self.header = row, first, self.rows.pop(row)
                break
            if name in self.settings:
                raise self.error(row, first, f"{quote(name)} is repeated.")
            self._refuse_strays(row, first, first + 2)
            self.settings[name] = (row, first + 1, word([*self.rows.pop(row), None][first + 1]))
        else:
            raise self.error(0, 0, "The sheet has no table.")
        self.right = [*self.header, None].index(None, self.left)

    def locate(self, parts: Sequence[str]) -> str:
        """The cell of the value at the parts of a pointer, or else the table's corner."""
        return self.sheet.cell_name(*(self._cell_at(parts) or (self.top, self.left)))

    def _cell_at(self, parts: Sequence[str]) -> tuple[int, int] | None:
        raise NotImplementedError

    def error(self, row: int, column: int, message: str) -> ProblemError:
        return refusal(self.sheet, row, column, message)

    def _require_header(self, *names: str) -> None:
        for column, name in enumerate(names, self.left):
            if column >= self.right or word(self.header[column]) != name:
                raise self.error(self.top, column, f"Expected the header {quote(name)}.")
        self._close(self.left + len(names))

    def _close(self, right: int) -> None:
        """The table ends before the column `right`, and nothing may stand beside it."""
        self.right = right
        for row in (self.top, *self.rows):
            self._refuse_strays(row, self.left, right)
        if not self.rows:
            raise self.error(self.top + 1, self.left, "The table has no rows.")

    def _cells(self, row: int) -> list[Cell]:
        return self.rows.get(row) or self.header

    def _refuse_strays(self, row: int, left: int, right: int) -> None:
        cells = self._cells(row)
        for column in (*range(left), *range(right, len(cells))):
            if cells[column] is not None:
                raise self.error(row, column, f"{quote(cells[column])} {STRAY}")

    def _read(self, row: int, column: int, kind: Kind, needed: str) -> Any:
        if (cell := self._cells(row)[column]) is None:
            raise self.error(row, column, f"The cell is blank, but needs {needed}.")
        try:
            value = notation.read_value(cell, kind)
        except CellError as error:
            raise self.error(row, column, str(error)) from None
        if isinstance(value, list | dict):
            raise self.error(row, column, f"Expected {needed}, not {quote(cell)}.")
        return value


class ListTable(SheetTable):
    def __init__(self, sheet: Sheet, kind: Kind):
        super().__init__(sheet)
        self._require_header(notation.VALUE)
        self.value = [self._read(row, self.left, kind, "a value") for row in self.rows]

    def _cell_at(self, parts: Sequence[str]) -> tuple[int, int] | None:
        row = _item(list(self.rows), parts)
        return None if row is None else (row, self.left)


class ScheduleTable(SheetTable):
    def __init__(self, sheet: Sheet):
        super().__init__(sheet)
        self._require_header(notation.AGE, notation.VALUE)
        ages = {row: self._read(row, self.left, "number", "an age") for row in self.rows}
        for row, age in ages.items():
            if not isinstance(age, int | float):
                raise self.error(row, self.left, f"Expected an age, not {quote(age)}.")
        self._order = sorted(ages, key=ages.__getitem__)
        ends_open = self.rows[self._order[-1]][self.left + 1] is None
        valued = self._order[:-1] if ends_open else self._order
        self.value = {
            "ages": [ages[row] for row in self._order],
            "values": [self._read(row, self.left + 1, "number", "a number") for row in valued],
        }

    def _cell_at(self, parts: Sequence[str]) -> tuple[int, int] | None:
        if not parts:
            return None
        row = _item(self._order, parts[1:])
        return self._order[-1] if row is None else row, self.left + (parts[0] == "values")


class ArrayTable(SheetTable):
    """Columns of labels, and then a column `value` or a column for each label of a dimension."""

    def __init__(self, sheet: Sheet, shape: Shape, *, has_fill: bool):
        super().__init__(sheet, (notation.FORM_ROW, notation.ORDER_ROW))
        self._spec = ArraySpec("", None, shape.dims, shape.schema["x-by-year"])
        self._form = notation.RECORDS if has_fill else notation.LABELLED
        if notation.FORM_ROW in self.settings:
            row, column, self._form = self.settings[notation.FORM_ROW]
            if self._form not in notation.FORMS:
                raise self.error(row, column, f"The form is one of: {', '.join(notation.FORMS)}.")
        self._read_header()
        self._read_rows()
        if self._form == notation.RECORDS:
            records = [
                {**dict(zip(self._dims, key + end, strict=True)), notation.VALUE: value}
                for key, row in self._rows_by_key.items()
                for end, value in zip(self._columns, self._values[row], strict=True)
            ]
            self.value = {"records": records}
        else:
            self._require_every_row()
            coords = dict(zip(self._dims, self._labels, strict=True))
            self.value = {"dims": self._dims, "coords": coords, "data": self._data()}

    def _read_header(self) -> None:
        self._dims: list[str] = []
        for column in range(self.left, self.right):
            name, across, last = word(self.header[column]).partition(notation.ACROSS)
            if name == notation.VALUE and not across:
                self._close(column + 1)
                self._start = column
                self._columns: dict[tuple[Any, ...], int] = {(): 0}
                return
            self._add_dim(name.strip(), column)
            if across and column + 1 < self.right:
                self._add_dim(last.strip(), column)
                self._close(self.right)
                self._start, self._columns = column + 1, {}
                for place in range(self._start, self.right):
                    label = self._label(self.top, place, self._dims[-1])
                    if (label,) in self._columns:
                        raise self.error(self.top, place, f"{quote(label)} is repeated.")
                    self._columns[label,] = place - self._start
                return
        raise self.error(self.top, self.right, "Expected the header 'value', or a column's label.")

    def _add_dim(self, name: str, column: int) -> None:
        if name in self._dims:
            raise self.error(self.top, column, f"The dimension {quote(name)} is repeated.")
        if name not in (allowed := self._spec.allowed_dims):
            raise self.error(
                self.top,
                column,
                f"{quote(name or self.header[column])} is no dimension of this field. "
                f"{suggest(name, allowed)} A header names the dimensions and then 'value', or "
                f"has two in one cell, as in rows {notation.ACROSS} columns, and then the labels.",
            )
        self._dims.append(name)

    def _label(self, row: int, column: int, dim: str) -> Any:
        return self._read(row, column, kind_of_labels(dim), f"a label of {dim}")

    def _read_rows(self) -> None:
        down = self._dims[: self._start - self.left]
        self._rows_by_key: dict[tuple[Any, ...], int] = {}
        self._values: dict[int, list[Any]] = {}
        for row, cells in self.rows.items():
            key = tuple(self._label(row, column, dim) for column, dim in enumerate(down, self.left))
            if (first := self._rows_by_key.setdefault(key, row)) != row:
                what = name_cell(down, key) or "every cell"
                where = self.sheet.address(first, self.left)
                raise self.error(row, self.left, f"The row for {what} repeats that at {where}.")
            self._values[row] = [
                None
                if cells[column] is None and self._on_diagonal(key + end)
                else self._read(row, column, "number", "a number")
                for column, end in enumerate(self._columns, self._start)
            ]
        self._labels: list[list[Any]] = [
            list(dict.fromkeys(labels))
            for keys in (self._rows_by_key, self._columns)
            for labels in zip(*keys, strict=True)
        ]

    def _on_diagonal(self, key: tuple[Any, ...]) -> bool:
        ends = [one for dim, one in zip(self._dims, key, strict=True) if dim in self._spec.diagonal]
        return len(ends) == 2 and bool(ends[0] == ends[1])

    def _require_every_row(self) -> None:
        """So the array is never larger than the sheet, however much its labels would span."""
        labels = self._labels[: self._start - self.left]
        if math.prod(map(len, labels)) > len(self._rows_by_key):
            key = next(key for key in product(*labels) if key not in self._rows_by_key)
            raise self.error(
                max(self.rows) + 1,
                self.left,
                f"The row for {name_cell(self._dims[: len(key)], key)} is missing. "
                "Add it, or use the form 'records' and give the field a fill.",
            )

    def _data(self) -> Any:
        down = self._start - self.left
        columns = [self._columns[end] for end in product(*self._labels[down:])]
        rows = (self._values[self._rows_by_key[key]] for key in product(*self._labels[:down]))
        level: list[Any] = [row[column] for row in rows for column in columns]
        for length in map(len, reversed(self._labels)):
            level = [level[start : start + length] for start in range(0, len(level), length)]
        return level[0]

    def as_written(self, given: dict[str, Any], axes: Axes) -> Any:
        """The array without the labels that its form leaves to the request, in that order.

        A study may point into the form. If the labels no longer fit, the array keeps them.
        """
        nested = self._form == notation.NESTED
        named = self.settings.get(notation.ORDER_ROW, (0, 0, ""))[2].replace(",", " ").split()
        if self._form == notation.RECORDS or not (nested or named):
            return given
        coords = dict(given["coords"])
        for position, dim in enumerate(self._dims):
            if (nested or dim in named) and set(axes.get(dim, ())) == set(coords[dim]):
                self._labels[position] = list(axes[dim])
                del coords[dim]
        whole = tuple(self._dims) == present_dims(self._spec.dims, axes)
        if nested and whole and not coords and given.keys() == self.value.keys():
            return self._data()
        given = {**given, "coords": coords, "data": self._data()}
        return given if coords else {name: given[name] for name in given if name != "coords"}

    def _cell_at(self, parts: Sequence[str]) -> tuple[int, int] | None:
        down = self._start - self.left
        match list(parts):
            case ["records", position, *rest] if is_position(position):
                place, column = divmod(int(position), len(self._columns))
                if (row := _item(list(self.rows), [str(place)])) is None:
                    return None
                if rest and rest[0] in self._dims[:down]:
                    return row, self.left + self._dims.index(rest[0])
                return self.top if rest and rest[0] in self._dims else row, self._start + column
            case ["coords", dim, *rest] if dim in self._dims:
                axis = self._dims.index(dim)
                if (label := _item(self._labels[axis], rest)) is None:
                    return self.top, self.left + min(axis, down - 1)
                if axis == down:
                    return self.top, self._start + self._columns[label,]
                rows = (row for key, row in self._rows_by_key.items() if key[axis] == label)
                return next(rows), self.left + axis
            case ["data", *index] | [*index] if len(index) == len(self._dims):
                key = tuple(_item(one, [i]) for one, i in zip(self._labels, index, strict=True))
                if key[:down] in self._rows_by_key and key[down:] in self._columns:
                    return self._rows_by_key[key[:down]], self._start + self._columns[key[down:]]
        return None
