"""Take a response apart into its tables."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from demoflux.schemas.arrays.forms import array_fields
from demoflux.schemas.arrays.labelled import Labelled
from demoflux.schemas.family import Action
from demoflux.schemas.fields import RATIO
from demoflux.schemas.registry import FAMILIES, FamilyStudy, find_action
from demoflux.schemas.validation import validate
from demoflux.service.tables.writing.contents import (
    FIGURES,
    WARNINGS,
    Array,
    Contents,
    Field,
    Figure,
    Figures,
    Listing,
    Table,
    Value,
    is_request,
)
from demoflux.service.tables.writing.meanings import Meaning, measure_unit

Path = tuple[str, ...]


def gather(response: Mapping[str, Any], action: str, request: Mapping[str, Any]) -> Contents:
    """`response` may hold its arrays as `Labelled` or as parsed JSON."""
    family_name = action.partition("/")[0]
    routed = find_action(action)
    found = _Gatherer()
    if isinstance(routed, FamilyStudy):
        studied = find_action(f"{family_name}/{request.get('action', 'projection')}")
        assert isinstance(studied, Action)
        found.add_study(response, Meaning(routed.response), studied, request)
    else:
        found.add_response(response, Meaning(routed.response), family_name)
    title = next(family.title for family in FAMILIES if family.name == family_name)
    if not title.endswith(routed.name):
        title += f": {routed.name.replace('-', ' ')}"
    return Contents(title, routed.summary, found.all_tables(), found.all_warnings())


class _Gatherer:
    def __init__(self) -> None:
        self.tables: list[Table] = []
        self.figures: list[Figure] = []
        self.warnings: dict[Path, Sequence[Mapping[str, str]]] = {}
        # The labels of the arrays that a request in the response gives by position.
        self.axes: dict[Path, dict[str, Sequence[Any]]] = {}

    def all_tables(self) -> list[Table]:
        figures = Figures(FIGURES, "The results that are single values.", figures=self.figures)
        return sorted([*self.tables, *([figures] if self.figures else [])], key=is_request)

    def all_warnings(self) -> Listing:
        own = self.warnings.get((), [])
        inner = {path: some for path, some in self.warnings.items() if path and some != own}
        rows = [
            [warning["code"], warning["message"], "/".join(path) or None]
            for path, some in {(): own, **inner}.items()
            for warning in some
        ]
        names = ["code", "message", *(["part"] if any(inner.values()) else [])]
        return Listing(
            WARNINGS,
            "Reasons to take care with this result.",
            columns=[Field(name) for name in names],
            rows=[row[: len(names)] for row in rows],
        )

    def add_response(self, response: Mapping[str, Any], meaning: Meaning, family: str) -> None:
        for key, value in response.items():
            part = meaning.at(key)
            if key == "request" and isinstance(made := find_action(f"{family}/projection"), Action):
                part = replace(part, kind=made.request)
            self.add(value, (key,), part)

    def add_study(
        self,
        response: Mapping[str, Any],
        meaning: Meaning,
        studied: Action[Any],
        request: Mapping[str, Any],
    ) -> None:
        """A study's schema is shared by all families, so units come from the action studied."""
        inputs, outputs = Meaning(studied.request), Meaning(studied.response)
        measures = {"": request["measure"]} if "measure" in request else request.get("measures")
        units = {name: measure_unit(outputs, one) for name, one in (measures or {}).items()}
        for key, value in response.items():
            part = meaning.at(key).of_measures(list(units.values()))
            if key == "measures":
                for name, summary in value.items():
                    self._add_measure(summary, (key, name), part.at(name), units[name])
            elif key == "results":
                for name, result in value.items():
                    self.add(result, (key, name), outputs)
            elif key == "result":
                self.add(value, (key,), outputs)
            elif key == "request":
                self._note_axes(studied, value)
                self.add(value, (key,), inputs)
            elif key == "solution":
                vary = request["vary"]
                unit = RATIO if vary.get("by", "scale") == "scale" else inputs.unit_at(vary["path"])
                self.add(value, (key,), replace(part, unit=unit or part.unit))
            else:
                self.add(value, (key,), part)

    def _add_measure(self, summary: Any, path: Path, meaning: Meaning, unit: str) -> None:
        if _is_array(summary):
            self.add(summary, path, Meaning(text="The measure in every scenario.", unit=unit))
            return
        for key, value in summary.items():
            text = f"The {key} of the measure over the draws."
            self.add(value, (*path, key), Meaning(None, text, meaning.at(key).unit and unit))

    def _note_axes(self, action: Action[Any], body: object) -> None:
        request = validate(action.request, body)
        for place, spec, _ in array_fields(request):
            axes = {**request.axes(), **request.axes_of(place)}
            path = ("request", *place.split("/")[1:])
            self.axes[path] = {dim: axes[dim] for dim in spec.within(axes).dims if dim in axes}

    def add(self, value: Any, path: Path, meaning: Meaning) -> None:
        about = "/".join(path), meaning.text, meaning.unit
        if _is_array(value):
            self._add_array(value, path, meaning)
        elif isinstance(value, Mapping):
            for key, part in value.items():
                self.add(part, (*path, key), meaning.at(key))
        elif not isinstance(value, list | tuple):
            self.figures.append(Figure(*about, value=_plain(value)))
        elif path[-1] == WARNINGS:
            self.warnings[path[:-1]] = value
        elif path in self.axes:
            self._add_array({"dims": list(self.axes[path]), "data": value}, path, meaning)
        else:
            self._add_list(value, path, meaning)

    def _add_array(self, value: Any, path: Path, meaning: Meaning) -> None:
        if not isinstance(value, Labelled):
            for key in sorted(value.keys() - {"dims", "coords", "data"}):
                self.add(value[key], (*path, key), Meaning())
            value = _labelled(value, self.axes.get(path, {}))
        if not value.dims:
            self.add(value.data.item(), path, meaning)
            return
        scenario = path[1] if path[0] == "results" else None
        about = "/".join(path), meaning.text, meaning.unit
        self.tables.append(Array(*about, array=value, scenario=scenario))

    def _add_list(self, items: Sequence[Any], path: Path, meaning: Meaning) -> None:
        place = len(self.tables)
        columns: dict[str, Field] = {}
        records: list[dict[str, Value]] = []
        for position, item in enumerate(items):
            records.append(record := {})
            for keys, value, part in self._cells(item, (*path, str(position)), (), meaning):
                if (name := "/".join(keys) or "value") not in columns:
                    columns[name] = Field(name, part.text, part.unit)
                record[name] = value
        if not items:
            parts = {name: meaning.at(name) for name in meaning.field_names} or {"value": meaning}
            columns = {name: Field(name, part.text, part.unit) for name, part in parts.items()}
        rows = [[record.get(name) for name in columns] for record in records]
        about = "/".join(path), meaning.text, meaning.unit
        self.tables.insert(place, Listing(*about, columns=list(columns.values()), rows=rows))

    def _cells(
        self, value: Any, item: Path, keys: Path, meaning: Meaning
    ) -> Iterator[tuple[Path, Value, Meaning]]:
        """The single values in a list's item. Its arrays and lists become tables of their own."""
        if _is_array(value) or (keys and isinstance(value, list | tuple)):
            self.add(value, (*item, *keys), meaning)
        elif isinstance(value, Mapping):
            yield from chain.from_iterable(
                self._cells(part, item, (*keys, key), meaning.at(key))
                for key, part in value.items()
            )
        elif isinstance(value, list | tuple):
            for position, part in enumerate(value):
                yield from self._cells(part, item, (str(position),), meaning)
        else:
            yield keys, _plain(value), meaning


def _is_array(value: object) -> bool:
    if isinstance(value, Mapping):
        return isinstance(value.get("dims"), list | tuple) and "data" in value
    return isinstance(value, Labelled)


def _labelled(given: Mapping[str, Any], axes: Mapping[str, Sequence[Any]]) -> Labelled:
    """An array from JSON. In a request, a dimension may leave its labels to `axes`."""
    data = np.array(given["data"], dtype=np.float64)
    dims, known = given["dims"], {**axes, **given.get("coords", {})}
    if not data.size:
        # Empty lists do not show the sizes of the dimensions inside them.
        data = data.reshape([len(known.get(dim, ())) for dim in dims])
    if len(dims) != data.ndim:
        dims = [f"position_{axis + 1}" for axis in range(data.ndim)]
    coords = {
        dim: known[dim] if len(known.get(dim, ())) == size else list(range(size))
        for dim, size in zip(dims, data.shape, strict=True)
    }
    return Labelled(dims, coords, data)


def _plain(value: Any) -> Value:
    plain: Value = value.item() if isinstance(value, np.generic | np.ndarray) else value
    return None if isinstance(plain, float) and not math.isfinite(plain) else plain
