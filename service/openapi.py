"""The OpenAPI document. Actions read their own bodies, so their schemas are added here."""

from typing import Any

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from demoflux.schemas.catalogue import StudyLine
from demoflux.schemas.family import Family
from demoflux.schemas.registry import (
    ACTIONS,
    EXAMPLES,
    FAMILIES,
    FAMILY_STUDIES,
    FamilyStudy,
    actions_of,
)
from demoflux.schemas.responses import Problem, outputs_of
from demoflux.schemas.studies import STUDIES
from demoflux.schemas.tables import ReadOptions, RequestRead, TableResponse
from demoflux.service.errors import PROBLEM_TYPE
from demoflux.service.formats import MEDIA_TYPES
from demoflux.service.intake import FORM_TYPE, XLSX_TYPE
from demoflux.service.json_codec import NDJSON_TYPE
from demoflux.service.operation.keys import declare_keys
from demoflux.service.table_routes import READ_ROUTE, REQUEST_ROUTE

_REFERENCE = "#/components/schemas/{model}"
_PROBLEMS = {
    400: "The body cannot be parsed.",
    404: "There is no such example.",
    413: "The body is too large.",
    415: "The media type is unknown.",
    422: "The request is invalid, is past a limit, overflows or has no solution.",
    503: "The service is busy or stopping, the deadline passed, or a worker or the cluster "
    "failed. Try again after Retry-After.",
}
_FILE = {"schema": {"type": "string", "format": "binary"}}
_FORM = {
    "schema": {
        "type": "object",
        "description": "A file for each array field, named after it, and options for reading "
        "it, named as flows.dims.",
        "properties": {"request": {"type": "string", "description": "The other fields, as JSON."}},
        "additionalProperties": _FILE["schema"],
    }
}
# A workbook is known by its content. Generators of clients skip a body of the type XLSX_TYPE.
_UPLOADS = {XLSX_TYPE: _FILE, "application/octet-stream": _FILE, FORM_TYPE: _FORM}
# These have a default, but are refused where they do not apply.
_CONDITIONAL_FIELDS = ("between", "conserve_total", "feedback", "max_duration")
# Pydantic keeps its own names for a bound that follows a validator, as on a Whole.
_BOUNDS = {"ge": "minimum", "gt": "exclusiveMinimum", "le": "maximum", "lt": "exclusiveMaximum"}
_EXPORTS = {
    MEDIA_TYPES["csv"]: {"schema": {"type": "string"}},
    MEDIA_TYPES["xlsx"]: _FILE,
    MEDIA_TYPES["jsonstat"]: {"schema": {"type": "object"}},
}
_TABLE_OPTION = {
    "name": "table",
    "in": "query",
    "description": "The one table to give as csv, xlsx or jsonstat, such as population.",
    "schema": {"type": "string"},
}


def build_document(app: FastAPI) -> dict[str, Any]:
    tags = [
        {"name": family.name, "description": f"{family.description} Source: {family.source}"}
        for family in FAMILIES
    ]
    document = get_openapi(
        title=app.title,
        version=app.version,
        description=app.description,
        routes=app.routes,
        servers=app.servers,
        tags=[
            *tags,
            {"name": "tables", "description": "Spreadsheets and portal downloads."},
            {"name": "service", "description": "What the service offers."},
        ],
    )
    paths, schemas = document["paths"], document["components"]["schemas"]
    for unused in ("HTTPValidationError", "ValidationError"):
        schemas.pop(unused, None)
    schemas |= _action_schemas()
    document["components"]["schemas"] = dict(sorted(schemas.items()))

    for path in ("/v1/families", "/v1/examples"):
        paths[path]["get"]["responses"] |= _problems(422)
    example = paths["/v1/examples/{name}"]["get"]
    example["responses"] |= _problems(404, 422, 503)
    example["responses"]["200"]["content"][XLSX_TYPE] = _FILE
    example["parameters"].append(_format_option(["json", "xlsx"]))
    paths[READ_ROUTE]["post"] |= _read_operation()
    paths[REQUEST_ROUTE]["post"] |= _request_operation()
    for family in FAMILIES:
        for action in actions_of(family):
            examples = {
                example.name: {"summary": example.title, "value": example.request}
                for owner, example in EXAMPLES.values()
                if owner is family and example.action == action.name
            }
            result: dict[str, Any] = {"application/json": {"schema": _reference(action.response)}}
            result |= _EXPORTS
            if isinstance(action, FamilyStudy):
                schema = {"$ref": _REFERENCE.format(model=_request_name(action))}
                result[NDJSON_TYPE] = {"schema": _reference(StudyLine)}
            else:
                schema = _reference(action.request)
            request = {"schema": schema, "examples": examples}
            paths[family.route(action.name)]["post"] |= {
                "parameters": [_format_option(list(MEDIA_TYPES)), _TABLE_OPTION],
                "requestBody": {
                    "required": True,
                    "content": {"application/json": request, **_UPLOADS},
                },
                "responses": {
                    "200": {"description": "The result.", "content": result},
                    **_problems(400, 413, 415, 422, 503),
                },
            }
    declare_keys(document)
    return document


def _format_option(kinds: list[str]) -> dict[str, Any]:
    return {
        "name": "format",
        "in": "query",
        "description": "The format of the answer. It wins over Accept.",
        "schema": {"type": "string", "enum": kinds},
    }


def _read_operation() -> dict[str, Any]:
    options = []
    for name, field in ReadOptions.model_json_schema()["properties"].items():
        schema = field.get("anyOf", [field])[0]
        option = {"name": name, "in": "query", "description": field["description"]}
        # dims is one list with commas; select and drop are repeated, since labels hold commas.
        options.append(option | {"schema": schema, "explode": name != "dims"})
    result = {"application/json": {"schema": _reference(TableResponse)}}
    return {
        "description": "The body is a CSV, TSV, xls, xlsx, ods or JSON-stat file.",
        "parameters": options,
        "requestBody": {"required": True, "content": {"application/octet-stream": _FILE}},
        "responses": {
            "200": {"description": "The table.", "content": result},
            **_problems(400, 413, 415, 422, 503),
        },
    }


def _request_operation() -> dict[str, Any]:
    action = {
        "name": "action",
        "in": "query",
        "description": "What the request is for, as family/action. A workbook names its own.",
        "schema": {"type": "string", "enum": [*ACTIONS, *FAMILY_STUDIES]},
    }
    result = {"application/json": {"schema": _reference(RequestRead)}}
    return {
        "parameters": [action],
        "requestBody": {"required": True, "content": _UPLOADS},
        "responses": {
            "200": {"description": "The request.", "content": result},
            **_problems(400, 413, 415, 422, 503),
        },
    }


def _action_schemas() -> dict[str, Any]:
    models = [model for action in ACTIONS.values() for model in (action.request, action.response)]
    models += [model for study in STUDIES for model in (study.request, study.response)]
    _, definitions = models_json_schema(
        [
            (model, "validation")
            for model in (*models, StudyLine, TableResponse, RequestRead, Problem)
        ],
        ref_template=_REFERENCE,
    )
    schemas: dict[str, Any] = definitions["$defs"]
    for schema in schemas.values():
        _nest_conditional_defaults(schema.get("properties", {}))
        _rename_bounds(schema.get("properties", {}))
    for action in ACTIONS.values():
        names = schemas[action.request.__name__]["properties"]["outputs"]["anyOf"][0]["items"]
        names["enum"] = [*outputs_of(action.response), "warnings"]
    general = {study.name: schemas.pop(study.request.__name__) for study in STUDIES}
    for found in FAMILY_STUDIES.values():
        name = _request_name(found)
        schemas[name] = _with_typed_base(general[found.name], found.family) | {"title": name}
    return schemas


def _nest_conditional_defaults(fields: dict[str, Any]) -> None:
    """A generated client sends a plain default with every request, but not one within allOf."""
    for name in _CONDITIONAL_FIELDS:
        if "default" in fields.get(name, {}):
            fields[name]["allOf"] = [{"default": fields[name].pop("default")}]


def _rename_bounds(fields: dict[str, Any]) -> None:
    for field in fields.values():
        for choice in (field, *field.get("anyOf", [])):
            choice.update({new: choice.pop(old) for old, new in _BOUNDS.items() if old in choice})


def _request_name(found: FamilyStudy) -> str:
    words = [*found.family.name.split("-"), found.name, "request"]
    return "".join(word.capitalize() for word in words)


def _with_typed_base(schema: dict[str, Any], family: Family) -> dict[str, Any]:
    """A study's request, with the family's own actions and their requests."""
    fields = schema["properties"]
    base = {
        "description": fields["base"]["description"],
        "anyOf": [_reference(action.request) for action in family.actions],
    }
    action = fields["action"] | {"enum": [action.name for action in family.actions]}
    return schema | {"properties": fields | {"base": base, "action": action}}


def _reference(model: type[BaseModel]) -> dict[str, str]:
    return {"$ref": _REFERENCE.format(model=model.__name__)}


def _problems(*statuses: int) -> dict[str, object]:
    content = {PROBLEM_TYPE: {"schema": _reference(Problem)}}
    return {str(code): {"description": _PROBLEMS[code], "content": content} for code in statuses}
