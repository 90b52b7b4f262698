"""What a request's schema says of the value at each place."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from pydantic import BaseModel

from demoflux.engine.caching import cached_property
from demoflux.schemas.arrays.forms import Axes
from demoflux.schemas.problems import ProblemError
from demoflux.schemas.registry import ACTIONS, FAMILY_STUDIES, find_action
from demoflux.schemas.requests import ActionRequest
from demoflux.schemas.studies.pointers import split_pointer
from demoflux.schemas.validation import validate
from demoflux.service.tables.workbook.notation import DEEPEST, Kind, is_position

Json = Mapping[str, Any]

_KINDS: dict[str, Kind] = {
    "string": "text",
    "number": "number",
    "integer": "number",
    "boolean": "boolean",
}
_TEXT_DIMS = {
    *("region", "origin", "destination", "birthplace", "residence", "sex"),
    *("group", "from_group", "to_group", "mother_group"),
}


def kind_of_labels(dim: str) -> Kind:
    return "number" if dim in ("year", "age") else "text" if dim in _TEXT_DIMS else "any"


@dataclass(frozen=True)
class Shape:
    """A JSON Schema. An empty one takes anything.

    `dim` is the dimension whose labels stand here. `loose` is for a scenario's `set`, which
    follows the field that it sets where it can, but may hold anything.
    """

    schema: Json = field(default_factory=dict)
    definitions: Json = field(default_factory=dict)
    dim: str = ""
    loose: bool = False

    @cached_property
    def options(self) -> list[Json]:
        def flat(schema: Json) -> Iterator[Json]:
            if "$ref" in schema:
                yield from flat(self.definitions[schema["$ref"].rpartition("/")[2]])
            elif members := schema.get("anyOf") or schema.get("oneOf"):
                for member in members:
                    yield from flat(member)
            elif "type" in schema:
                yield schema

        return list(flat(self.schema))

    def takes(self, *types: str) -> bool:
        return any(option["type"] in types for option in self.options)

    @cached_property
    def kind(self) -> Kind:
        kinds = {_KINDS[option["type"]] for option in self.options if option["type"] in _KINDS}
        return kinds.pop() if len(kinds) == 1 else kind_of_labels(self.dim)

    @property
    def is_array(self) -> bool:
        return "x-dims" in self.schema

    @property
    def dims(self) -> tuple[str, ...]:
        return tuple(self.schema["x-dims"])

    @property
    def is_schedule(self) -> bool:
        return {"ages", "values"} <= self.fields.keys()

    @property
    def is_only_list(self) -> bool:
        return self.takes("array") and not self.takes("object", *_KINDS)

    @property
    def takes_names(self) -> bool:
        """Whether it is an object whose keys the user chooses."""
        return any(option.get("additionalProperties") for option in self.options)

    @property
    def unit(self) -> str:
        return str(self.schema.get("x-unit", ""))

    @property
    def help(self) -> str:
        return str(self.schema.get("description", "")).removesuffix(f" Unit: {self.unit}.")

    @property
    def choices(self) -> list[str]:
        if self.kind == "boolean":
            return ["TRUE", "FALSE"]
        found = (o.get("enum", [o["const"]] if "const" in o else []) for o in self.options)
        return list(dict.fromkeys(str(choice) for choices in found for choice in choices))

    @cached_property
    def fields(self) -> dict[str, "Shape"]:
        """Those of all the alternatives. The first to have a field describes it."""
        found: dict[str, list[Json]] = {}
        for option in self.options:
            for name, schema in option.get("properties", {}).items():
                found.setdefault(name, []).append(schema)
        return {
            name: self._below({**each[0], "anyOf": each} if "const" in each[0] else each[0])
            for name, each in found.items()
        }

    @cached_property
    def item(self) -> "Shape":
        items = [option["items"] for option in self.options if "items" in option]
        return self._below({"anyOf": items} if items else {}, self.dim)

    def child(self, name: str) -> "Shape | None":
        if name in self.fields:
            return self.fields[name]
        for option in self.options:
            if named := option.get("additionalProperties"):
                return self._below(named if isinstance(named, dict) else {}, name)
        return self._below({}, name) if self.loose or not self.options else None

    def fields_like(self, given: Json) -> list[str]:
        """The fields of the alternative that `given` is."""
        for option in self.options:
            known = option.get("properties", {})
            if given.keys() <= known.keys() and all(
                known[name].get("const", value) == value for name, value in given.items()
            ):
                return list(known)
        return []

    def at(self, path: object) -> "Shape":
        """The shape of a value that is set at a JSON Pointer."""
        shape = replace(self, loose=True)
        if not isinstance(path, str) or not path.startswith("/") or path.count("/") > DEEPEST:
            return Shape(loose=True)
        for part in split_pointer(path, ""):
            in_list = is_position(part) and not shape.takes_names
            shape = shape.item if in_list else shape.child(part) or Shape(loose=True)
        return shape

    def _below(self, schema: Json, dim: str = "") -> "Shape":
        return Shape(schema, self.definitions, dim, self.loose)


@cache
def _schema_of(model: type[BaseModel]) -> Json:
    return model.model_json_schema()


@cache
def shape_of(action: str) -> Shape:
    """An action's shape has the fields of the family's other actions too, after its own."""
    if action in FAMILY_STUDIES:
        models: list[type[BaseModel]] = [FAMILY_STUDIES[action].study.request]
    else:
        others = (name for name in ACTIONS if family_of(name) == family_of(action))
        models = [ACTIONS[name].request for name in (action, *others)]
    schemas = [_schema_of(model) for model in models]
    definitions = {k: v for one in reversed(schemas) for k, v in one.get("$defs", {}).items()}
    return Shape({"anyOf": schemas}, definitions)


def family_of(action: str) -> str:
    return action.partition("/")[0]


def base_action(action: str, studied: object) -> str:
    """The action itself or, for a study, that of its base, which the field `action` names."""
    find_action(action)
    if action in ACTIONS:
        return action
    named = f"{family_of(action)}/{studied}"
    return named if named in ACTIONS else f"{family_of(action)}/projection"


class RequestLabels:
    """The labels of an ordinary request's arrays. One that is invalid has none."""

    def __init__(self, action: str, body: object):
        self._request: ActionRequest | None
        try:
            self._request = validate(ACTIONS[action].request, body)
        except ProblemError:
            self._request = None
        self._axes = self._request.axes() if self._request else {}

    def of(self, path: str) -> Axes:
        return {**self._axes, **self._request.axes_of(path)} if self._request else {}
