"""Writes the typed layer from openapi.json. In a checkout, run `python client/generate.py`."""

import json
import keyword
import subprocess
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Schema = dict[str, Any]

FOLDER = Path(__file__).resolve().parent
_HEAD = '''"""{}

Generated from openapi.json by `python client/generate.py`. Do not edit.
"""
'''
_REQUESTS = """# ruff: noqa: E501

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, Literal, Required, TypeAlias, TypedDict

from demoflux.client.inputs import Cells, Flag, Integer, Items, Number

ArrayInput: TypeAlias = "Number | Items | Cells | LabelledInput | RecordsInput"
"""
_RESPONSES = """# ruff: noqa: E501

from __future__ import annotations

from typing import Any, Literal

from demoflux.client.arrays import Array
from demoflux.client.results import AnyResult, Record, Result
"""
_ACTIONS = """
from typing import Unpack

from demoflux.client import requests, responses
from demoflux.client.namespaces import AsyncCaller, AsyncFamily, Caller, Family
from demoflux.client.progress import Progress
"""
_ARRAY_INPUT = "Number | Items | LabelledInput | RecordsInput"
_SCALARS_IN = {"number": "Number", "integer": "Integer", "boolean": "Flag", "string": "str"}
_SCALARS_OUT = {"number": "float", "integer": "int", "boolean": "bool", "string": "str"}
_CATALOGUE = ("FamilyEntry", "ExampleEntry", "ExampleWithRequest", "TableResponse")


@dataclass(frozen=True)
class Route:
    family: str
    action: str
    summary: str
    request: str
    response: str
    is_study: bool


def sources(document: Schema) -> dict[str, str]:
    """The text of each generated module, before formatting."""
    routes, schemas = list(_routes(document)), document["components"]["schemas"]
    options = document["paths"]["/v1/tables/read"]["post"]["parameters"]
    fields = {o["name"]: o["schema"] | {"description": o["description"]} for o in options}
    schemas = schemas | {"ReadOptions": {"properties": fields}}
    return {
        "requests.py": _HEAD.format("The fields of each request.") + _requests(routes, schemas),
        "responses.py": _HEAD.format("The fields of each answer.") + _responses(routes, schemas),
        "actions.py": _HEAD.format("A typed call for each action and study.") + _actions(routes),
    }


def _routes(document: Schema) -> Iterator[Route]:
    """The routes of the families are those with a model for their JSON body."""
    for path, methods in document["paths"].items():
        post = methods.get("post", {})
        body = post.get("requestBody", {}).get("content", {}).get("application/json", {})
        if "$ref" in body.get("schema", {}):
            family, action = path.split("/")[2:]
            answers = post["responses"]["200"]["content"]
            names = _name(body["schema"]), _name(answers["application/json"]["schema"])
            yield Route(family, action, post["summary"], *names, "application/x-ndjson" in answers)


def _name(reference: Schema) -> str:
    return str(reference["$ref"]).rpartition("/")[2]


def _members(schema: Schema) -> list[Schema]:
    return list(schema.get("anyOf") or schema.get("oneOf") or [schema])


class Annotations:
    """Turns schemas into Python types, and lists the models that those refer to."""

    def __init__(self, schemas: Schema, roots: Iterable[str], is_input: bool):
        self.schemas, self.is_input = schemas, is_input
        self.models = list(dict.fromkeys(roots))

    def of(self, schema: Schema, field: str) -> str:
        kinds = dict.fromkeys(self._of_member(member, field) for member in _members(schema))
        return " | ".join(kinds).replace(_ARRAY_INPUT, "ArrayInput")

    def fields(self, model: str) -> dict[str, str]:
        """The lines that declare each field."""
        schema, lines = self.schemas[model], {}
        for name, field in schema["properties"].items():
            kind = self.of(field, name)
            if self.is_input and name in schema.get("required", ()):
                kind = f"Required[{kind}]"
            lines[name] = f"    {name}: {kind}\n{_docstring(field.get('description'), 1)}"
        return lines

    def _of_member(self, schema: Schema, field: str) -> str:
        if "$ref" in schema:
            return self._of_model(_name(schema))
        if "enum" in schema or "const" in schema:
            return f"Literal{schema.get('enum') or [schema['const']]}"
        match schema.get("type"):
            case "array" if self.is_input and _holds_cells(schema):
                return "Items"
            case "array":
                holder = "Sequence" if self.is_input else "list"
                return f"{holder}[{self.of(schema['items'], field)}]"
            case "object" if isinstance(values := schema.get("additionalProperties"), dict):
                holder = "Mapping" if self.is_input else "dict"
                return f"{holder}[str, {self.of(values, field)}]"
            case "object" if field in ("result", "results"):
                return "AnyResult"
            case "null":
                return "None"
            case kind:
                return (_SCALARS_IN if self.is_input else _SCALARS_OUT).get(str(kind), "Any")

    def _of_model(self, name: str) -> str:
        if not self.is_input and "dims" in self.schemas[name]["properties"]:
            return "Array"
        if name == "Complex":
            return "complex"
        if name not in self.models:
            self.models.append(name)
        return name


def _holds_cells(schema: Schema) -> bool:
    """Whether a list is one of numbers, labels or rows, for which an array may stand."""
    return not any("$ref" in item or "enum" in item for item in _members(schema["items"]))


def _requests(routes: list[Route], schemas: Schema) -> str:
    types = Annotations(schemas, [*(route.request for route in routes), "ReadOptions"], True)
    # What a family's actions share, or a study shares across the families, is declared once.
    groups: dict[str, list[str]] = {}
    for route in routes:
        group = route.action if route.is_study else route.family
        groups.setdefault(f"_{_camel(group)}Fields", []).append(route.request)
    parts = [_REQUESTS]
    bases: dict[str, tuple[str, dict[str, str]]] = {}
    for base, models in groups.items():
        first, *others = map(types.fields, models)
        shared = {n: text for n, text in first.items() if all(o.get(n) == text for o in others)}
        parts.append(f"class {base}(TypedDict, total=False):\n{''.join(shared.values())}")
        bases |= dict.fromkeys(models, (base, shared))
    for model in types.models:
        base, shared = bases.get(model, ("TypedDict", {}))
        own = {name: text for name, text in types.fields(model).items() if name not in shared}
        if any(map(keyword.iskeyword, own)):
            kinds = (f"{n!r}: {types.of(f, n)}" for n, f in schemas[model]["properties"].items())
            parts.append(f"{model} = TypedDict({model!r}, {{{', '.join(kinds)}}}, total=False)\n")
        else:
            parts.append(
                f"class {model}({base}, total=False):\n{''.join(own.values()) or '    ...'}"
            )
    fields = [item for model in types.models for item in schemas[model]["properties"].items()]
    return "\n".join([*parts, _list_fields(fields)])


def _list_fields(fields: list[tuple[str, Schema]]) -> str:
    def is_list(schema: Schema) -> bool:
        lists = (member for member in _members(schema) if member.get("type") == "array")
        items = (item for member in lists for item in _members(member["items"]))
        return any(item and "$ref" not in item for item in items)

    lists = {name for name, field in fields if is_list(field)}
    maps = {name for name, field in fields if is_list(field.get("additionalProperties") or {})}
    return (
        "# In these fields, and in the entries of these, a Series stands for its values alone.\n"
        f"LIST_FIELDS = frozenset({sorted(lists)})\nMAPS_OF_LISTS = frozenset({sorted(maps)})\n"
    )


def _responses(routes: list[Route], schemas: Schema) -> str:
    types = Annotations(schemas, [*(route.response for route in routes), *_CATALOGUE], False)
    parts = [_RESPONSES]
    for model in types.models:
        if model != "ResultWarning":
            fields = types.fields(model)
            base = "Result" if fields.pop("warnings", None) else "Record"
            parts.append(f"class {model}({base}):\n{''.join(fields.values())}")
    return "\n".join(parts)


def _actions(routes: list[Route]) -> str:
    parts, families = [_ACTIONS], dict.fromkeys(route.family for route in routes)
    for prefix in ("", "Async"):
        for family in families:
            parts.append(f"class {prefix}{_camel(family)}({prefix}Family):")
            parts += [_method(route, bool(prefix)) for route in routes if route.family == family]
        parts.append(f"class {prefix}Families({prefix}Caller):")
        parts += [
            f"    @property\n    def {_snake(family)}(self) -> {prefix}{_camel(family)}:\n"
            f"        return {prefix}{_camel(family)}(self)\n"
            for family in families
        ]
    return "\n".join(parts)


def _method(route: Route, is_async: bool) -> str:
    define, wait = ("async def", "await ") if is_async else ("def", "")
    option, passed = (
        ("*, progress: Progress = False, ", ", progress") if route.is_study else ("", "")
    )
    name, kind = f"{route.family}/{route.action}", f"responses.{route.response}"
    return (
        f"    {define} {_snake(route.action)}(self, {option}"
        f"**request: Unpack[requests.{route.request}]) -> {kind}:\n"
        f"{_docstring(route.summary + '.', 2)}"
        f"        return {wait}self._run('{name}', request, {kind}{passed})\n"
    )


def _docstring(text: str | None, depth: int) -> str:
    if not text:
        return ""
    escaped = " ".join(text.split()).replace("\\", "\\\\").replace('"', "'")
    return f'{"    " * depth}"""{escaped}"""\n'


def _camel(name: str) -> str:
    return name.title().replace("-", "")


def _snake(name: str) -> str:
    return name.replace("-", "_")


def main() -> None:
    document = json.loads((FOLDER.parent / "openapi.json").read_bytes())
    for name, text in sources(document).items():
        (FOLDER / name).write_text(text, encoding="utf-8")
        subprocess.run([sys.executable, "-m", "ruff", "format", "-q", FOLDER / name], check=True)


if __name__ == "__main__":
    main()
