"""What has been released keeps working.

The files in records/ are a record of releases, not proof of correctness: their answers came from
demoflux itself. tests/published/ and the tests of each family say whether an answer is right.
`python -m tests.contract.record` adds to them. The tolerances are in answers.py.
"""

import copy
import json
import re

import pytest

from tests.contract import answers, surfaces
from tests.contract.answers import differences
from tests.contract.surfaces import breaks, openapi_surface, read_record
from tests.support import ROOT

CASES = answers.stored_cases()


@pytest.fixture(scope="module")
def document():
    return json.loads((ROOT / "openapi.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_a_stored_request_gives_its_stored_answer(http, case):
    is_derivative = case["request"]["url"].endswith("/sensitivity")
    relative = answers.RELATIVE_OF_DERIVATIVES if is_derivative else answers.RELATIVE
    now = answers.exchange(http, case["request"])
    assert list(differences(case["answer"], now, relative)) == []


def test_every_route_has_a_stored_answer(document):
    answered = [
        f"{case['request']['method'].lower()} {case['request']['url'].partition('?')[0]}"
        for case in CASES
        if case["answer"]["status"] == 200
    ]
    routes = (
        f"{method} {path}" for path, methods in document["paths"].items() for method in methods
    )
    missing = [
        route
        for route in routes
        if not any(re.fullmatch(re.sub(r"{\w+}", "[^/]+", route), one) for one in answered)
    ]
    assert missing == [], "Run: python -m tests.contract.record answers"


def test_nothing_leaves_the_openapi_document(document):
    assert breaks(read_record("openapi"), openapi_surface(document)) == []


def test_no_command_or_flag_is_lost():
    recorded = read_record("command_line")
    assert "demoflux serve --port" in recorded
    assert breaks(recorded, surfaces.command_line_surface()) == []


def test_no_public_name_or_parameter_is_lost():
    recorded = read_record("python")
    assert "service.app:create_app" in recorded
    assert breaks(recorded, surfaces.python_surface_at(recorded)) == []


@pytest.mark.parametrize(
    ("place", "change", "expected"),
    [
        ("paths", lambda node: node.pop("/healthz"), "GET /healthz is gone"),
        ("operation", lambda node: node["parameters"].clear(), "query format is gone"),
        ("operation", lambda node: node["requestBody"]["content"].clear(), "application/json is"),
        ("RecordsInput", lambda node: node["properties"].pop("fill"), "RecordsInput.fill is gone"),
        ("RecordsInput", lambda node: node["required"].append("fill"), "now requires fill"),
        ("RecordsInput", lambda node: node["properties"]["between"]["enum"].pop(), '"linear"'),
        ("Health", lambda node: node["required"].clear(), "Health.status has lost always"),
    ],
)
def test_a_break_in_the_document_is_noticed(document, place, change, expected):
    changed = copy.deepcopy(document)
    paths = changed["paths"]
    places = {"paths": paths, "operation": paths["/v1/renewal/analysis"]["post"]}
    change((changed["components"]["schemas"] | places)[place])
    assert any(
        expected in line for line in breaks(read_record("openapi"), openapi_surface(changed))
    )


def test_a_changed_answer_is_noticed_and_a_longer_one_is_not():
    stored = {"data": [100.0, 0.0, None], "warnings": [{"code": "a"}]}
    longer = {"data": [100.00000001, 1e-11, None], "warnings": [{"code": "b"}, {"code": "a"}]}
    assert list(differences(stored, longer | {"new": 1})) == []
    for data in ([100.000001, 0, None], [100, 1e-9, None], [100, 0, 0], [100, False, None], [100]):
        assert len(list(differences(stored, stored | {"data": data}))) == 1
    assert list(differences(stored, {"warnings": []})) == ["/data is gone", "/warnings/a is gone"]
