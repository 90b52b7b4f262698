"""What callers can rely on, as facts about named places: routes, flags and Python names.

A release may add places and facts. `requires=` is the one fact that may shrink and not grow.
"""

import argparse
import ast
import importlib
import inspect
import json
import pkgutil
from collections import defaultdict
from pathlib import Path

from demoflux.service.cli import build_parser

RECORDS = Path(__file__).with_name("records")
_LAYERS = ("client", "engine", "schemas", "service")
_REQUIRES = "requires="


def read_record(name):
    path = RECORDS / f"{name}.tsv"
    lines = path.read_text(encoding="utf-8").splitlines() if path.exists() else []
    return {place: set(facts) for place, *facts in (line.split("\t") for line in lines)}


def add_to_record(name, surface):
    """Everything that was recorded stays. Returns the number of new places."""
    old = read_record(name)
    lines = (
        "\t".join([place, *sorted(old.get(place, set()) | surface.get(place, set()))]) + "\n"
        for place in sorted(old.keys() | surface.keys())
    )
    (RECORDS / f"{name}.tsv").write_text("".join(lines), encoding="utf-8")
    return len(surface.keys() - old.keys())


def breaks(recorded, current):
    found = []
    for place, facts in recorded.items():
        if place not in current:
            found.append(f"{place} is gone")
            continue
        for fact in sorted(facts - current[place]):
            if not fact.startswith(_REQUIRES):
                found.append(f"{place} has lost {fact}")
            elif more := _required(current[place]) - _required({fact}):
                found.append(f"{place} now requires {', '.join(sorted(more))}")
    return found


def _requires(names):
    return _REQUIRES + ",".join(sorted(names))


def _required(facts):
    lists = (fact.removeprefix(_REQUIRES) for fact in facts if fact.startswith(_REQUIRES))
    return {name for names in lists for name in names.split(",") if name}


def openapi_surface(document):
    """Schemas count under their names, which generated clients turn into names of classes."""
    surface, seen = defaultdict(set), set()

    def visit(schema, place, is_sent):
        facts = surface[place]
        if not isinstance(schema, dict):
            return
        if "$ref" in schema:
            facts.add(name := schema["$ref"].rpartition("/")[2])
            if (name, is_sent) not in seen:
                seen.add((name, is_sent))
                visit(document["components"]["schemas"][name], name, is_sent)
        if "type" in schema:
            facts.add(schema["type"])
        values = [schema["const"]] if "const" in schema else schema.get("enum", [])
        facts.update(map(json.dumps, values))
        if is_sent and schema.get("default") is not None:
            facts.add(f"default={json.dumps(schema['default'])}")
        for keyword in ("anyOf", "oneOf", "allOf"):
            for option in schema.get(keyword, []):
                visit(option, place, is_sent)
        for keyword, mark in (("items", "[]"), ("additionalProperties", "{}")):
            if isinstance(schema.get(keyword), dict):
                visit(schema[keyword], place + mark, is_sent)
        required = schema.get("required", [])
        if is_sent and "properties" in schema:
            facts.add(_requires(required))
        for name, field in schema.get("properties", {}).items():
            visit(field, f"{place}.{name}", is_sent)
            if not is_sent and name in required:
                surface[f"{place}.{name}"].add("always")

    for path, methods in document["paths"].items():
        for method, operation in methods.items():
            route, body = f"{method.upper()} {path}", operation.get("requestBody", {})
            parameters = operation.get("parameters", [])
            needed = [one["name"] for one in parameters if one.get("required")]
            needed += ["body"] * body.get("required", False)
            surface[route] |= {operation["operationId"], _requires(needed)}
            for one in parameters:
                visit(one["schema"], f"{route} {one['in']} {one['name']}", True)
            for media_type, content in body.get("content", {}).items():
                visit(content.get("schema"), f"{route} takes {media_type}", True)
            for status, response in operation["responses"].items():
                surface[route].add(status)
                for media_type, content in response.get("content", {}).items():
                    # The refusals are all alike, so one of them stands for the rest.
                    if status in ("200", "422"):
                        visit(content.get("schema"), f"{route} {status} {media_type}", False)
    return dict(surface)


def command_line_surface(parser=None, command="demoflux"):
    actions = (parser or build_parser())._actions
    needed = ((action.option_strings or [action.dest])[-1] for action in actions if action.required)
    surface = {command: {_requires(needed)}}
    positions = [action for action in actions if not action.option_strings]
    for action in actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, inner in action.choices.items():
                surface |= command_line_surface(inner, f"{command} {name}")
            continue
        for name in action.option_strings or [f"argument {positions.index(action) + 1}"]:
            kind = "switch" if action.nargs == 0 else "value"
            surface[f"{command} {name}"] = {kind, *map(json.dumps, action.choices or ())}
    return surface


def python_surface():
    """Every name without an underscore that a module defines, or that a package exports."""
    places = []
    for layer in _LAYERS:
        package = importlib.import_module(f"demoflux.{layer}")
        inner = pkgutil.walk_packages(package.__path__, f"{package.__name__}.")
        for module in (package, *(importlib.import_module(found.name) for found in inner)):
            prefix = module.__name__.removeprefix("demoflux.")
            names = [
                *_defined(ast.parse(inspect.getsource(module))),
                *vars(module).get("__all__", ()),
            ]
            places += (f"{prefix}:{name}" for name in names)
    return python_surface_at(places)


def python_surface_at(places):
    """A name that has moved is still there if its old module imports it."""
    surface = {}
    for place in places:
        module, _, name = place.partition(":")
        try:
            found = importlib.import_module(f"demoflux.{module}")
            for part in name.split("."):
                found = getattr(found, part)
        except (ImportError, AttributeError):
            continue
        surface[place] = _parameters(found)
    return surface


def _defined(node):
    for child in node.body:
        match child:
            case ast.FunctionDef(name) | ast.AsyncFunctionDef(name) | ast.ClassDef(name):
                names = [name]
            case ast.Assign([ast.Name(name)]) | ast.AnnAssign(ast.Name(name)):
                # The fields of a class are among its parameters.
                names = [name] if isinstance(node, ast.Module) else []
            case _:
                names = []
        for name in names:
            if not name.startswith("_"):
                yield name
                if isinstance(child, ast.ClassDef):
                    yield from (f"{name}.{member}" for member in _defined(child))


def _parameters(found):
    is_ours = str(getattr(found, "__module__", "")).startswith("demoflux.")
    if not is_ours or not (inspect.isclass(found) or inspect.isroutine(found)):
        return set()
    if fields := getattr(found, "model_fields", None):
        return {*fields, _requires(name for name in fields if fields[name].is_required())}
    try:
        parameters = inspect.signature(found).parameters.values()
    except (TypeError, ValueError):
        return set()
    named = [one for one in parameters if one.kind not in (one.VAR_POSITIONAL, one.VAR_KEYWORD)]
    return {
        *(one.name for one in named),
        *(f"{i}={one.name}" for i, one in enumerate(named) if one.kind != one.KEYWORD_ONLY),
        _requires(one.name for one in named if one.default is one.empty),
    }
