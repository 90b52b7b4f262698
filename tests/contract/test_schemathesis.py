"""Every route of a real server: no 5xx, and each answer as the OpenAPI document describes it.

For a longer pass, with other cases: FUZZ_ROUNDS=20 FUZZ_SEED=2 pytest THIS_FILE
"""

import json
import os

import pytest
from hypothesis import HealthCheck, Phase, given, seed, settings

from fuzz.choices import Choices, mutated
from tests.conftest import start_service
from tests.support import ROOT

schemathesis = pytest.importorskip("schemathesis")
requests = pytest.importorskip("requests")

pytestmark = pytest.mark.locked_versions

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "1"))
SEED = int(os.environ.get("FUZZ_SEED", "1"))
SMALL_LIMITS = {
    "DEMOFLUX_MAX_YEARS": "300",
    "DEMOFLUX_MAX_WORK": "5e8",
    "DEMOFLUX_MAX_STUDY_WORK": "5e9",
    "DEMOFLUX_MAX_STUDY_RUNS": "300",
    "DEMOFLUX_MAX_MEMORY_BYTES": "300000000",
    "DEMOFLUX_MAX_TABLE_CELLS": "200000",
}
DOCUMENT = json.loads((ROOT / "openapi.json").read_text(encoding="utf-8"))
ROUTES = [(method, path) for path, methods in DOCUMENT["paths"].items() for method in methods]
JSON = "application/json"


@pytest.fixture(scope="module")
def api():
    return schemathesis.openapi.from_dict(DOCUMENT)


@pytest.fixture(scope="module")
def send():
    checks = [
        schemathesis.checks.not_a_server_error,
        schemathesis.checks.status_code_conformance,
        schemathesis.checks.content_type_conformance,
        schemathesis.checks.response_schema_conformance,
    ]
    process, url = start_service(env=os.environ | SMALL_LIMITS)
    with requests.Session() as session:
        session.trust_env = False
        yield lambda case: case.call_and_validate(url, session, checks=checks, timeout=120)
    process.terminate()
    process.wait(30)


def examples_of(method, path):
    content = DOCUMENT["paths"][path][method].get("requestBody", {}).get("content", {})
    bodies = [one["value"] for one in content.get(JSON, {}).get("examples", {}).values()]
    return [body | {"draws": 4} if "draws" in body else body for body in bodies]


@pytest.mark.parametrize(("method", "path"), ROUTES)
def test_requests_drawn_from_the_document(api, send, method, path):
    @seed(SEED)
    @settings(
        max_examples=3 * ROUNDS, phases=[Phase.generate], suppress_health_check=list(HealthCheck)
    )
    @given(api[path][method].as_strategy())
    def try_cases(case):
        send(case)

    try_cases()


@pytest.mark.parametrize(("method", "path"), [one for one in ROUTES if examples_of(*one)])
def test_examples_and_small_changes_to_them(api, send, method, path):
    """A body drawn at random seldom gets past validation, as these often do."""
    choices, bodies = Choices(b"", f"{SEED} {path}"), examples_of(method, path)

    def status(body, **query):
        return send(api[path][method].Case(body=body, media_type=JSON, query=query)).status_code

    assert status(choices.pick(bodies)) == 200
    for _ in range(6 * ROUNDS):
        query = {"format": choices.pick(["csv", "xlsx", "jsonstat"])} if choices.one_in(5) else {}
        status(mutated(choices, choices.pick(bodies), 1), **query)


def test_a_table_and_small_changes_to_it(api, send):
    choices, operation = Choices(b"", SEED), api["/v1/tables/read"]["post"]
    cells = ["age", "men", "women", "0-4", "10", "9", "5+", "80", "-"]

    def status(cells):
        text = "\n".join(";".join(cells[start : start + 3]) for start in (0, 3, 6))
        case = operation.Case(body=text.encode(), media_type="application/octet-stream")
        return send(case).status_code

    assert status(cells) == 200
    for _ in range(20 * ROUNDS):
        status([choices.text() if choices.one_in(5) else cell for cell in cells])
