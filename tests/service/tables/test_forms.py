"""Requests as multipart/form-data: tables in place of JSON."""

import json

import pytest

from tests.service.test_http import problem
from tests.support import call, codes, example

ROUTE = "/v1/redistribution/projection"
REQUEST = {
    "regions": ["01001", "Süd"],
    "population": [1000, 2000],
    "flows": [[0, 50], [20, 0]],
    "years": 3,
}
PEOPLE = "region,population\n01001,1000\nSüd,2000\n"
MATRIX = ",01001,Süd\n01001,-,50\nSüd,20,-\n"


def post(http, route=ROUTE, request=None, values=None, **tables):
    files = {name: (f"{name}.csv", text.encode()) for name, text in tables.items()}
    if request is not None:
        files["request"] = (None, json.dumps(request), "application/json")
    return http.post(route, files=files, data=values)


def result(reply):
    assert reply.status_code == 200, reply.text
    return {name: value for name, value in reply.json().items() if name != "warnings"}


def expected(action, request):
    return {name: value for name, value in call(action, request).items() if name != "warnings"}


def first_error(reply, status=422):
    error = problem(reply, status)["errors"][0]
    return error["path"], error["message"]


def test_clean_tables_give_the_json_answer_exactly(http):
    flows = "destination,origin,migrants\nSüd,01001,50\n01001,Süd,20\n"
    request = {"regions": REQUEST["regions"], "years": 3}
    reply = post(http, request=request, population=PEOPLE, flows=flows)
    assert reply.json() == call("redistribution/projection", REQUEST)


@pytest.mark.parametrize(
    ("dims", "flows"),
    [("origin,destination", [[0, 50], [20, 0]]), ("destination, origin", [[0, 20], [50, 0]])],
)
def test_no_json_is_needed_and_dims_says_which_side_is_the_origin(http, dims, flows):
    reply = post(http, values={"years": 3, "flows.dims": dims}, population=PEOPLE, flows=MATRIX)
    assert result(reply) == expected("redistribution/projection", REQUEST | {"flows": flows})


def test_a_bare_matrix_is_not_guessed_at(http):
    path, message = first_error(post(http, values={"years": 3}, population=PEOPLE, flows=MATRIX))
    assert path == "/flows"
    assert "dims=origin,destination" in message


def test_labels_take_the_requests_spelling_with_a_note(http):
    request = {name: value for name, value in REQUEST.items() if name != "population"}
    reply = post(http, request=request, population="Kreis;Einwohner\nSUD;2000\n1001;1000\n")
    assert result(reply) == expected("redistribution/projection", REQUEST)
    assert "'SUD' is read as 'Süd'" in reply.json()["warnings"][-1]["message"]
    assert set(codes(reply.json())) == {"table_note"}


def test_ages_sexes_dates_and_totals_match_a_cohort_request(http):
    people = (
        "Stichtag;Alter;männlich;weiblich;Insgesamt\n"
        "31.12.2020;unter 15 Jahre;30;28;58\n"
        "31.12.2020;15 bis unter 30 Jahre;20;22;42\n"
        "31.12.2020;30 Jahre und mehr;40;45;85\n"
        "31.12.2020;Insgesamt;90;95;185\n"
    )
    common = {"regions": ["Town"], "survival": 0.9, "years": 30}
    reply = post(
        http,
        "/v1/cohort-component/projection",
        common,
        {"fertility.fill": 0},
        population=people,
        fertility="age,asfr\n15-29,0.12\n30+,0.01\n",
    )
    same = {
        "ages": [0, 15, 30],
        "population": [[[28, 22, 45], [30, 20, 40]]],
        "fertility": [[0, 0.12, 0.01]],
    }
    assert result(reply) == expected("cohort-component/projection", common | same)


def test_a_table_by_year_takes_between(http):
    request = example("britain-regime-1", birth_rate=None, years=4)
    reply = post(
        http,
        "/v1/return-migration/projection",
        request,
        {"birth_rate.between": "linear"},
        birth_rate="year,rate\n1971,0.01\n1975,0.03\n",
    )
    rate = {"dims": ["year"], "coords": {"year": [1971, 1975]}, "data": [0.01, 0.03]}
    same = request | {"birth_rate": rate | {"between": "linear"}}
    assert result(reply) == expected("return-migration/projection", same)


def test_a_table_by_age_is_a_schedule(http):
    tables = {
        "fertility": "age,rate\n20-24,0.08\n25-29,0.1\n",
        "initial/population": "age,women\n0-19,100\n20-39,80\n",
    }
    reply = post(http, "/v1/renewal/projection", values={"years": 5, "mortality": 0.01}, **tables)
    same = {
        "fertility": {"ages": [20, 25, 30], "values": [0.08, 0.1]},
        "initial": {"population": {"ages": [0, 20, 40], "values": [100, 80]}},
        "mortality": 0.01,
        "years": 5,
    }
    assert result(reply) == expected("renewal/projection", same)


def test_a_study_takes_tables_for_its_base(http):
    scenarios = {"scenarios": {"more": [{"path": "/flows", "scale": 2}]}}
    values = {"years": 3, "flows.dims": "origin,destination"}
    route = "/v1/redistribution/scenarios"
    reply = post(http, route, scenarios, values, population=PEOPLE, flows=MATRIX)
    assert result(reply) == expected("redistribution/scenarios", scenarios | {"base": REQUEST})


@pytest.mark.parametrize(
    ("values", "people", "path", "words"),
    [
        ({}, PEOPLE.replace("2000", "-5"), "/population/data/1", "cell B3"),
        ({}, PEOPLE.replace("2000", ".."), "/population/data/1", "option fill"),
        ({}, PEOPLE + "West,7\n", "/population/coords/region/2", "option drop"),
        ({}, "region,2020,2021\n01001,1,2\nSüd,3,4\n", "/population", "select=year:2020"),
        ({"populaton": 1}, PEOPLE, "/populaton", "Did you mean 'population'"),
        ({"population.shet": 1}, PEOPLE, "/population", "Did you mean 'sheet'"),
        ({"population.scale": "many"}, PEOPLE, "/population", "option scale"),
        ({"cost.sheet": "a"}, PEOPLE, "/cost", "no file"),
        ({"years": 4}, PEOPLE, "/years", "twice"),
        ({"population": 4}, PEOPLE, "/population", "twice"),
        ({"start_year": "NaN"}, PEOPLE, "/start_year", "finite"),
        ({"regions/7": "x"}, PEOPLE, "/regions/7", "no place"),
    ],
)
def test_a_fault_names_its_field_and_cause(http, values, people, path, words):
    request = {name: value for name, value in REQUEST.items() if name != "population"}
    found, message = first_error(post(http, request=request, values=values, population=people))
    assert found == path
    assert words in message


@pytest.mark.parametrize(
    ("content_type", "body", "words"),
    [
        ("multipart/form-data", b"x", "no boundary"),
        ("multipart/form-data; boundary=b", b"--b\r\n: no header\r\n", "not valid"),
        ("multipart/form-data; boundary=b", b"--b\r\nA: b\r\n\r\n1\r\n--b--\r\n", "no name"),
        (
            "multipart/form-data; boundary=b",
            b'--b\r\nContent-Disposition: form-data; name="years"\r\n\r\n1',
            "ends before",
        ),
    ],
)
def test_a_broken_form_is_a_400(http, content_type, body, words):
    reply = http.post(ROUTE, content=body, headers={"Content-Type": content_type})
    assert words in first_error(reply, 400)[1]
