"""Add what is new to the record of releases: python -m tests.contract.record [PART ...]

Nothing that is recorded is ever changed. Record a new route's answers when it is added, and
the other parts at each release.
"""

import argparse
import base64
import copy
import json

from fastapi.testclient import TestClient

from demoflux.service.app import create_app
from demoflux.service.settings import Settings
from tests.contract import surfaces
from tests.contract.answers import ANSWERS, exchange, stored_cases

PARTS = ("answers", "openapi", "command_line", "python")
_LARGEST_ANSWER = 12_000
_LARGEST_FIELD = 3_000
_FORMS = "/v1/redistribution/projection"


def example_requests(client):
    """Every example, cut short, and one refusal for each of their routes."""
    for entry in client.get("/v1/examples").json():
        body = client.get(f"/v1/examples/{entry['name']}").json()["request"]
        yield entry["name"], _post(entry["route"], json=_shortened(client, entry["route"], body))
        yield f"{entry['route'][4:]} of nothing", _post(entry["route"], json={})


def _shortened(client, route, body):
    body, shorter = dict(body), copy.deepcopy(body)
    base = shorter.get("base", shorter)
    if "years" in base and (base is shorter or route.endswith("/target")):
        base["report_years"] = [base.get("start_year", 0) + base["years"]]
        body = shorter if client.post(route, json=shorter).is_success else body
    reply = client.post(route, json=body)
    if len(reply.content) > _LARGEST_ANSWER and "base" not in body:
        sizes = {name: len(json.dumps(value)) for name, value in reply.json().items()}
        body["outputs"] = [name for name, size in sizes.items() if size < _LARGEST_FIELD]
    return body


def other_requests(client, paths):
    for path, methods in paths.items():
        if "get" in methods:
            url = path.replace("{name}", "four-regions-markov")
            yield f"GET {path}", {"method": "GET", "url": url}
    yield "no such example", {"method": "GET", "url": "/v1/examples/none"}
    yield "broken JSON", _post(_FORMS, content="{", headers={"Content-Type": "application/json"})
    study = client.get("/v1/examples/coast-growth-ensemble").json()
    stream = {"Accept": "application/x-ndjson"}
    yield "a study's stream", _post(study["route"], json=study["request"], headers=stream)
    if "/v1/tables/read" in paths:
        yield from _table_requests(client)


def _table_requests(client):
    body = client.get("/v1/examples/four-regions-markov").json()["request"] | {"years": 2}
    regions = body["regions"]
    people = "region,population\n" + "".join(
        f"{region},{count}\n" for region, count in zip(regions, body["population"], strict=True)
    )
    flows = ";".join(["origin\\destination", *regions]) + "".join(
        "\n" + ";".join(map(str, [region, *row]))
        for region, row in zip(regions, body["flows"], strict=True)
    )
    yield "a tidy table", _post("/v1/tables/read?scale=1000", content=people)
    yield "a matrix", _post(f"/v1/tables/read?select=origin:{regions[0]}", content=flows)
    yield "an empty table", _post("/v1/tables/read", content="")
    files = {"population": people, "flows": flows}
    yield "tables in a form", _post(_FORMS, files=files, fields={"years": "2"})
    yield "a form as JSON", _post(f"/v1/requests/read?action={_FORMS[4:]}", files=files, fields={})
    for kind in ("csv", "xlsx", "jsonstat"):
        yield f"an answer as {kind}", _post(f"{_FORMS}?format={kind}&table=population", json=body)
    url = "/v1/examples/four-regions-markov?format=xlsx"
    yield "an example as a workbook", {"method": "GET", "url": url}
    for name in ("renewal-intake-scenarios", "town-and-country-life-table"):
        route = client.get(f"/v1/examples/{name}").json()["route"]
        workbook = client.get(f"/v1/examples/{name}?format=xlsx").content
        yield f"{name} as a workbook", _post(route, base64=base64.b64encode(workbook).decode())


def _post(url, **options):
    return {"method": "POST", "url": url, **options}


def add_answers(client, paths):
    ANSWERS.mkdir(parents=True, exist_ok=True)
    known = {case["name"] for case in stored_cases()}
    before = len(known)
    examples = [
        (request["url"].split("/")[2], name, request) for name, request in example_requests(client)
    ]
    others = [("service", name, request) for name, request in other_requests(client, paths)]
    for file, name, request in examples + others:
        if name not in known:
            known.add(name)
            case = {"name": name, "request": request, "answer": exchange(client, request)}
            with (ANSWERS / f"{file}.jsonl").open("a", encoding="utf-8") as lines:
                print(json.dumps(case, separators=(",", ":")), file=lines)
    return len(known) - before


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}")
    parts = parser.parse_args().parts or PARTS
    if unknown := set(parts) - set(PARTS):
        parser.error(f"unknown part {unknown.pop()}")
    with TestClient(create_app(Settings(log_level="error"))) as client:
        document = client.get("/openapi.json").json()
        current = {
            "openapi": lambda: surfaces.openapi_surface(document),
            "command_line": surfaces.command_line_surface,
            "python": surfaces.python_surface,
        }
        for part in parts:
            if part == "answers":
                added = add_answers(client, document["paths"])
            else:
                added = surfaces.add_to_record(part, current[part]())
            print(f"{part}: {added} added")


if __name__ == "__main__":
    main()
