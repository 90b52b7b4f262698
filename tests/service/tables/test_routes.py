"""Formats, workbooks and the table reader, over HTTP and on the command line."""

import io
import json

import numpy as np
import openpyxl
import pandas as pd
import pytest

from demoflux.schemas.tables import ReadOptions
from demoflux.service.cli import build_parser, main
from demoflux.service.intake import XLSX_TYPE
from tests.service.test_http import problem
from tests.support import call, example, values

ACTION, NAME = "redistribution/projection", "four-regions-markov"
ROUTE = f"/v1/{ACTION}"


@pytest.mark.parametrize(
    ("query", "accept", "media_type"),
    [
        ("", "text/html,*/*;q=0.8", "application/json"),
        ("", "text/csv, application/json", "application/json"),
        ("?table=share", "application/json;q=0.5, text/csv", "text/csv; charset=utf-8"),
        ("", XLSX_TYPE, XLSX_TYPE),
        ("?format=json", XLSX_TYPE, "application/json"),
        ("?format=jsonstat", "application/json", "application/json-stat+json"),
    ],
)
def test_the_query_or_accept_chooses_the_format(http, query, accept, media_type):
    reply = http.post(ROUTE + query, json=example(NAME), headers={"Accept": accept})
    assert (reply.status_code, reply.headers["content-type"]) == (200, media_type)


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("format=xslx", "Did you mean 'xlsx'"),
        ("format=csv", "'population', 'share'"),
        ("format=csv&table=shares", "Did you mean 'share'"),
        ("format=csv&format=xlsx", "twice"),
        ("table=share", "needs format"),
        ("formt=csv", "Did you mean 'format'"),
    ],
)
def test_a_wrong_option_is_named(http, query, words):
    assert words in problem(http.post(f"{ROUTE}?{query}", json=example(NAME)), 422)["detail"]


def test_a_table_on_request_comes_when_it_is_named(http):
    reply = http.post(f"{ROUTE}?format=csv&table=flows", json=example(NAME))
    rows = pd.read_csv(io.BytesIO(reply.content), converters={"value": float})
    flows = call(ACTION, example(NAME, outputs=["flows"]))["flows"]
    assert list(rows) == [*flows["dims"], "value"]
    np.testing.assert_array_equal(rows["value"], values(flows).ravel())


def test_a_csv_answer_names_its_warnings_in_a_header(http):
    request = example("britain-regime-1", birth_rate=15.3, years=2)
    reply = http.post("/v1/return-migration/projection?format=csv&table=population", json=request)
    assert "rate_looks_per_thousand" in reply.headers["demoflux-warnings"]


@pytest.mark.parametrize("name", [NAME, "coast-growth-scenarios"])
@pytest.mark.parametrize("media_type", [XLSX_TYPE, "application/x-www-form-urlencoded"])
def test_an_examples_workbook_and_its_results_workbook_can_be_posted(http, name, media_type):
    route = http.get(f"/v1/examples/{name}").json()["route"]
    expected = http.post(route, json=example(name)).json()
    headers = {"Content-Type": media_type}
    workbook = http.get(f"/v1/examples/{name}?format=xlsx").content
    assert http.post(route, content=workbook, headers=headers).json() == expected
    results = http.post(f"{route}?format=xlsx", content=workbook, headers=headers).content
    assert http.post(route, content=results, headers=headers).json() == expected


def test_a_bad_value_in_a_workbook_is_traced_to_its_cell(http):
    book = openpyxl.load_workbook(io.BytesIO(http.get(f"/v1/examples/{NAME}?format=xlsx").content))
    people = example(NAME)["population"][1]
    (cell,) = (cell for row in book["population"] for cell in row if cell.value == people)
    cell.value = -1
    book.save(saved := io.BytesIO())
    reply = http.post(ROUTE, content=saved.getvalue(), headers={"Content-Type": XLSX_TYPE})
    assert f"sheet 'population', cell {cell.coordinate}" in problem(reply, 422)["detail"]


TABLE = "Region;Age;Value\n01001;0-4;1.234,5\n01001;5+;-\n".encode("utf-16")
READ = {
    "dims": ["region", "age"],
    "coords": {"region": ["01001"], "age": [0, 5]},
    "data": [[1234.5, None]],
}


def test_a_table_is_read_from_its_bytes_or_from_a_form(http):
    assert http.post("/v1/tables/read", content=TABLE).json()["table"] == READ
    assert http.post("/v1/tables/read", files={"file": TABLE}).json()["table"] == READ
    reply = http.post("/v1/tables/read?select=age:0&select=region:01001&scale=2", content=TABLE)
    assert reply.json()["table"] == {"dims": [], "coords": {}, "data": 2469}


@pytest.mark.parametrize("query", ["shet=a", "decimal=x", "scale=nan", "dims=a,a", "dims="])
def test_a_wrong_option_for_reading_is_named(http, query):
    detail = problem(http.post(f"/v1/tables/read?{query}", content=TABLE), 422)["detail"]
    assert query.partition("=")[0] in detail


def test_the_read_command(tmp_path, capsys):
    (tmp_path / "table.txt").write_bytes(TABLE)
    assert main(["read", str(tmp_path / "table.txt"), "--fill", "0"]) == 0
    assert json.loads(capsys.readouterr().out)["table"] == READ | {"data": [[1234.5, 0]]}


@pytest.mark.parametrize("remote", [False, True])
def test_run_takes_a_workbook_and_writes_by_the_ending(
    remote, service_url, tmp_path, capsys, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    where = ["--url", service_url] if remote else []
    expected = call(ACTION, example(NAME))
    assert main(["example", NAME, "-o", "request.xlsx"]) == 0
    assert main(["run", ACTION, "-o", "result.XLSX", "request.xlsx", *where]) == 0
    assert {"population", "share"} <= set(openpyxl.load_workbook("result.XLSX").sheetnames)
    for table, flags in (("population", []), ("share", ["--table", "share"])):
        assert main(["run", ACTION, "request.xlsx", "-o", "result.csv", *flags, *where]) == 0
        written = pd.read_csv("result.csv", converters={"value": float})["value"]
        np.testing.assert_array_equal(written, values(expected[table]).ravel())
    assert capsys.readouterr().err == "The CSV holds population. --table chooses another: share.\n"


def test_fractions_are_labels_where_they_tell_the_rows_apart(http):
    table = http.post("/v1/tables/read", content="quantile,value\n0.1,5\n0.9,7\n").json()["table"]
    assert table == {"dims": ["quantile"], "coords": {"quantile": ["0.1", "0.9"]}, "data": [5, 7]}


def test_a_cell_that_is_not_listed_gets_a_note_unless_it_is_on_the_diagonal(http):
    rows = "origin,destination,value\nA,B,1\nB,A,2\n"
    assert http.post("/v1/tables/read", content=rows).json()["notes"] == []
    (note,) = http.post("/v1/tables/read", content=rows + "A,C,3\nC,A,4\n").json()["notes"]
    assert "missing, not zero (2)" in note


def test_a_workbook_or_a_form_is_read_as_its_request(http):
    workbook = http.get(f"/v1/examples/{NAME}?format=xlsx").content
    read = http.post("/v1/requests/read", content=workbook).json()
    assert read == {"route": ROUTE, "request": example(NAME), "warnings": []}
    files = {"population": b"region,people\nA,5\nB,-\n"}
    request = http.post(f"/v1/requests/read?action={ACTION}", files=files).json()["request"]
    assert (request["regions"], request["population"]["data"]) == (["A", "B"], [5, None])
    assert "action=" in problem(http.post("/v1/requests/read", files=files), 422)["detail"]
    assert problem(http.post("/v1/requests/read?action=a/b", files=files), 422)


def test_every_option_for_reading_is_a_flag():
    flags = vars(build_parser().parse_args(["read", "file"]))
    assert flags.keys() - {"command", "file", "output"} == ReadOptions.model_fields.keys()
