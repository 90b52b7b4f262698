"""A request as the rows of the Request sheet, and the tables that they refer to."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from demoflux.schemas.problems import ProblemError, pointer
from demoflux.schemas.registry import ACTIONS
from demoflux.service.tables.types import Cell
from demoflux.service.tables.workbook import notation
from demoflux.service.tables.workbook.grids import Grid, array_grid, list_grid, schedule_grid
from demoflux.service.tables.workbook.notation import Place, write_name, write_value
from demoflux.service.tables.workbook.shapes import (
    RequestLabels,
    Shape,
    base_action,
    family_of,
    shape_of,
)

MOST_ROWS = 1_048_576
_LONGEST_SHEET_NAME = 31
# Lists that people extend have a sheet however short they are.
_LABEL_LISTS = ("regions", "groups", "ages")
_LONGEST_LIST_IN_ROWS = 6


@dataclass(frozen=True)
class Row:
    """A `heading` stands above the rows of its parts, and has no value of its own."""

    place: Place
    shape: Shape
    value: Cell = None
    heading: bool = False
    sheet: str | None = None
    grid: Grid | None = None
    choices: list[str] = field(default_factory=list)


class SheetNames:
    def __init__(self, taken: Iterable[str]):
        # Excel keeps the name History for itself.
        self._taken = {name.casefold() for name in (*taken, "History")}
        self._counts: dict[str, int] = {}

    def __contains__(self, name: str) -> bool:
        return name.casefold() in self._taken

    def new(self, wanted: str) -> str:
        letters = (c if c == "_" or (c.isalnum() and c <= "\uffff") else " " for c in wanted)
        words = "".join(letters).replace("_x", " x").split()
        stem = name = " ".join(words)[-_LONGEST_SHEET_NAME:].strip() or "table"
        while name in self:
            self._counts[stem] = self._counts.get(stem, 1) + 1
            suffix = f" ({self._counts[stem]})"
            name = stem[: _LONGEST_SHEET_NAME - len(suffix)].strip() + suffix
        self._taken.add(name.casefold())
        return name


class Outline:
    def __init__(self, action: str, request: dict[str, Any], names: SheetNames, fill_in: bool):
        self.rows: list[Row] = []
        self._names, self._fill_in = names, fill_in
        self._action, self._is_study = action, action not in ACTIONS
        base = base_action(action, request.get("action"))
        self._base = shape_of(base)
        self._labels = RequestLabels(base, request.get("base") if self._is_study else request)
        self._add_fields((), request, shape_of(action), "")

    def _add(self, place: Place, value: Any, shape: Shape, path: str) -> None:
        """`path` points to the field of the ordinary request that `value` is for."""
        if len(place) > notation.DEEPEST or len(self.rows) > MOST_ROWS:
            raise ProblemError.at("", "The request has too many parts for a sheet. Use JSON.")
        if not isinstance(value, list | dict) or not value:
            cell = write_value(value, shape.kind)
            self.rows.append(Row(place, shape, cell, choices=self._choices(place, shape)))
            if isinstance(value, dict):
                self._add_fields(place, value, shape, path)
        elif grid := self._grid(place, value, shape, path):
            name = self._names.new(" ".join(map(str, self._short(place))))
            self.rows.append(Row(place, shape, f"{notation.SHEET} {name}", sheet=name, grid=grid))
            self._add_fields(place, grid.rest, shape, path, grid.optional)
        else:
            if shape.help or len(place) == 1:
                self.rows.append(Row(place, shape, heading=True))
            if isinstance(value, dict):
                self._add_fields(place, value, shape, path)
            else:
                for position, item in enumerate(value):
                    self._add((*place, position), item, shape.item, path + pointer(position))

    def _grid(self, place: Place, value: Any, shape: Shape, path: str) -> Grid | None:
        if shape.is_array:
            return array_grid(value, shape, self._labels.of(path))
        if isinstance(value, dict):
            return schedule_grid(value) if shape.is_schedule else None
        if place[-1] in _LABEL_LISTS or len(value) > _LONGEST_LIST_IN_ROWS:
            return list_grid(value, shape.item.kind)
        return None

    def _add_fields(
        self,
        place: Place,
        given: dict[str, Any],
        shape: Shape,
        path: str,
        optional: Iterable[str] | None = None,
    ) -> None:
        for name, value in given.items():
            below = (*place, name)
            if self._is_study and below == ("base",) and isinstance(value, dict) and value:
                self.rows.append(Row(below, shape.fields[name], heading=True))
                self._add_fields(below, value, self._base, "")
            elif name == "set" and name in shape.fields:
                target = given.get("path")
                self._add(below, value, self._base.at(target), str(target))
            else:
                self._add(below, value, shape.child(name) or Shape(), path + pointer(name))
        if self._fill_in:
            for name in shape.fields_like(given) if optional is None else optional:
                if name not in given:
                    self._add_blank((*place, name), shape.fields[name])

    def _add_blank(self, place: Place, shape: Shape) -> None:
        # The reader would take a sheet of this name for one that was meant to be used.
        if write_name(self._short(place)) in self._names:
            return
        start, parts = ((*place, 0), shape.item) if shape.is_only_list else (place, shape)
        opens = bool(parts.fields) and not (
            parts.is_array or parts.is_schedule or parts.choices or place[-1] == "per"
        )
        self.rows.append(Row(place, shape, heading=opens, choices=self._choices(place, shape)))
        if opens:
            for name, part in parts.fields.items():
                self.rows.append(Row((*start, name), part, choices=part.choices))

    def _choices(self, place: Place, shape: Shape) -> list[str]:
        if self._is_study and place == ("action",):
            own = (name for name in ACTIONS if family_of(name) == family_of(self._action))
            return [name.partition("/")[2] for name in own]
        return shape.choices

    @staticmethod
    def _short(place: Place) -> Place:
        return place[1:] if place[0] == "base" else place
