import json
import re

import pytest
from jsonschema import Draft202012Validator, ValidationError
from openapi_spec_validator import validate

from demoflux.schemas.registry import EXAMPLES, FAMILY_STUDIES, find_action
from demoflux.schemas.responses import outputs_of
from tests.service.studies import STREAM, study_example
from tests.support import ROOT, example

DOCUMENT = json.loads((ROOT / "openapi.json").read_text(encoding="utf-8"))
SCHEMAS = DOCUMENT["components"]["schemas"]


def check(instance, content):
    media = next(iter(content["content"].values()))
    Draft202012Validator(media["schema"] | {"components": DOCUMENT["components"]}).validate(
        instance
    )


def holds_numbers(schema):
    if isinstance(schema, list):
        return any(map(holds_numbers, schema))
    if not isinstance(schema, dict):
        return False
    is_array = "/Array" in schema.get("$ref", "")
    return (
        is_array or schema.get("type") in ("number", "integer") or holds_numbers([*schema.values()])
    )


@pytest.mark.locked_versions
def test_the_committed_document_is_current(http):
    assert http.get("/openapi.json").json() == DOCUMENT, "run: make openapi"


def test_the_document_is_valid():
    assert validate(DOCUMENT) is None


def test_bounds_are_stated_in_json_schemas_own_words():
    assert not re.findall(r'"(?:ge|gt|le|lt|m(?:in|ax)_length)":', json.dumps(DOCUMENT))
    duration = SCHEMAS["RedistributionProjectionRequest"]["properties"]["max_duration"]
    is_valid = Draft202012Validator(duration).is_valid
    assert [is_valid(value) for value in (0, 1, 1000, 1001)] == [False, True, True, False]


def test_every_field_has_a_description_and_every_number_a_unit():
    for model, schema in SCHEMAS.items():
        for name, field in schema["properties"].items():
            assert field.get("description"), f"{model}.{name}"
            assert "Unit: " in field["description"] or not holds_numbers(field), f"{model}.{name}"


def test_every_action_has_an_example():
    for path, methods in DOCUMENT["paths"].items():
        if "post" in methods and not path.endswith("/read"):
            assert methods["post"]["requestBody"]["content"]["application/json"]["examples"], path


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_example_runs_and_fits_the_schemas(http, name):
    family, found = EXAMPLES[name]
    route = family.route(found.action)
    operation, request = DOCUMENT["paths"][route]["post"], example(name)
    check(request, operation["requestBody"])
    usual = http.post(route, json=request)
    assert usual.status_code == 200, usual.text
    check(usual.json(), operation["responses"]["200"])

    outputs = outputs_of(find_action(f"{family.name}/{found.action}").response)
    for extra in (field for field, output in outputs.items() if output.on_request):
        reply = http.post(route, json=request | {"outputs": [extra]})
        if reply.status_code == 200:
            assert reply.json().keys() == {extra, "warnings"}
        else:
            assert reply.json()["errors"][0]["path"] == "/outputs/0"
        check(reply.json(), operation["responses"][str(reply.status_code)])


@pytest.mark.parametrize("action", FAMILY_STUDIES)
def test_a_studys_base_has_the_type_of_its_own_family(action):
    other = "britain-regime-1" if action.startswith("renewal") else "germany-immigration"
    with pytest.raises(ValidationError):
        check(
            study_example(action, base=example(other)),
            DOCUMENT["paths"][f"/v1/{action}"]["post"]["requestBody"],
        )


def test_each_line_of_a_stream_fits_its_schema(http):
    route = "/v1/redistribution/scenarios"
    media = DOCUMENT["paths"][route]["post"]["responses"]["200"]["content"][STREAM["Accept"]]
    reply = http.post(route, json=study_example("redistribution/scenarios"), headers=STREAM)
    lines = [json.loads(line) for line in reply.content.splitlines()]
    assert [*lines[0], *lines[-1]] == ["progress", "result"]
    for line in lines:
        check(line, {"content": {STREAM["Accept"]: media}})


@pytest.mark.parametrize(
    "path", [path for path, ways in DOCUMENT["paths"].items() if "get" in ways]
)
def test_each_get_route_fits_its_schema(http, path):
    operation = DOCUMENT["paths"][path]["get"]
    names = {
        item["name"]: item["schema"]["examples"][0]
        for item in operation.get("parameters", [])
        if item["in"] == "path"
    }
    reply = http.get(path.format(**names))
    assert reply.status_code == 200
    is_json = reply.headers["content-type"] == "application/json"
    check(reply.json() if is_json else reply.text, operation["responses"]["200"])
