"""Request workbooks give back the request that was written."""

import io
import json
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from demoflux.schemas.limits import Limits
from demoflux.schemas.problems import ProblemError
from demoflux.schemas.registry import EXAMPLES, FAMILIES
from demoflux.service.tables.workbook import notation
from demoflux.service.tables.workbook.read import read_request
from demoflux.service.tables.workbook.write import (
    add_request_sheets,
    new_workbook,
    request_workbook,
)
from tests.support import call, example

STORED = Path(__file__).with_name("stored")
ODD_LABELS = [
    *("01001", "2020", "TRUE", "=1+1", "a/b", " padded ", "_x000D_", "_x005F_x000D_", "1,234"),
    *("line\r\nbreak", '"quoted"', "# note", "#N/A", "(null)", "sheet: x", "<r>x</r>", "value"),
    *("form", "a\\b", "Zürich 😀", "\x00", "0", "demoflux format version", "'x", "a  b"),
]


def resaved(data):
    buffer = io.BytesIO()
    openpyxl.load_workbook(io.BytesIO(data)).save(buffer)
    return buffer.getvalue()


def assert_survives(action, request):
    data = request_workbook(action, request, "A test")
    for version in (data, resaved(data)):
        assert read_request(version, action, Limits())[0] == request


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_comes_back_as_the_same_request(name):
    family, entry = EXAMPLES[name]
    assert_survives(f"{family.name}/{entry.action}", example(name))


@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.name)
def test_a_workbook_gives_exactly_the_result_of_its_request(family):
    entry = family.examples[0]
    action, request = f"{family.name}/{entry.action}", example(entry.name)
    found, _ = read_request(resaved(request_workbook(action, request, "")), action, Limits())
    assert call(action, found) == call(action, request)


@pytest.mark.parametrize("path", sorted(STORED.glob("*.json")), ids=lambda path: path.stem)
def test_stored_workbooks_still_open(path):
    """Never write these files again: they stand for the ones that users keep."""
    stored = json.loads(path.read_text(encoding="utf-8"))
    data = path.with_suffix(".xlsx").read_bytes()
    assert read_request(data, stored["action"], Limits())[0] == stored["request"]


def test_odd_labels_and_names():
    count = len(ODD_LABELS)
    base = {
        "regions": ODD_LABELS,
        "population": [1000 + place / 7 for place in range(count)],
        "flows": [[None if i == j else 0.1 + 0.2 for j in range(count)] for i in range(count)],
        "years": 2,
    }
    call("redistribution/projection", base)
    changes = {
        label: [{"path": "/population", "select": {"region": label}, "scale": 2}]
        for label in ODD_LABELS
    }
    assert_survives("redistribution/scenarios", {"base": base, "scenarios": changes})
    merge = {label: [label] for label in ODD_LABELS}
    assert_survives("redistribution/aggregation", base | {"merge": merge})


@pytest.mark.parametrize(
    "population",
    [
        5,
        {"dims": [], "data": 5},
        {"dims": ["region"], "data": [1, 2]},
        {"dims": ["region"], "coords": {}, "data": [1, 2]},
        {"dims": ["region"], "coords": {"region": ["2", "1"]}, "data": [1, 2]},
        {"records": [], "fill": 3},
        {"records": [{"value": 1}], "fill": None},
        {"records": [{"region": "2", "value": 1e30}], "fill": 5e-324},
    ],
)
def test_every_form_is_kept(population):
    request = {"regions": ["1", "2"], "population": population, "flows": 0, "years": 1}
    assert_survives("redistribution/projection", request)


def test_a_scenario_may_set_anything():
    settings = {
        "/regions": ["1", "2", "3"],
        "/regions/0": "7",
        "/population": [[1, 2, 3]] * 3,
        "/population/0": [1, 2],
        "/birth_rate": [[0.1, 0.2], [0.3, 0.4]],
        "/death_rate": {"records": [{"year": 2000, "value": 0.1}], "between": "linear"},
        "/death_rate/coords/birthplace": ["1", "TRUE"],
        "/migrants/coords": {"origin": ["01", "02"], "year": [2000]},
        "/control": {"flows": [{"birthplace": "1", "origin": "1", "destination": "2"}]},
        "/second_generation": {},
        "/report_years": 2000,
        "/time": "continuous",
    }
    changes = [{"path": path, "set": value} for path, value in settings.items()]
    study = {
        "base": example("britain-regime-1"),
        "scenarios": {"all": changes, "none": []},
        "measures": None,
    }
    assert_survives("return-migration/scenarios", study)


def test_a_seed_keeps_its_64_bits():
    study = example("urban-share-ensemble", seed=2**64 - 1)
    assert_survives("regional-growth/ensemble", study)


def test_abridged_death_rates_get_their_own_ages():
    request = {
        "regions": ["A"],
        "ages": [0, 5, 10],
        "sexes": ["female"],
        "population": 100,
        "death_rate": [[[0.01, 0.001, 0.002, 0.1]]],
        "fertility": [[0, 0.2, 0]],
        "years": 5,
    }
    call("cohort-component/projection", request)
    assert_survives("cohort-component/projection", request)
    data = request_workbook("cohort-component/projection", request, "")
    assert ("region", "sex \\ age", 0, 1, 5, 10) in openpyxl.load_workbook(io.BytesIO(data))[
        "death_rate"
    ].values


labels = st.one_of(st.sampled_from(ODD_LABELS), st.text(min_size=1, max_size=8).filter(str.strip))
numbers = st.one_of(st.floats(0, 1e30), st.integers(0, 2**64))


@st.composite
def requests(draw):
    regions = draw(st.lists(labels, min_size=1, max_size=3, unique=True))
    shuffled = draw(st.permutations(regions))
    matrix = [[draw(numbers) for _ in regions] for _ in regions]
    years = draw(st.lists(st.floats(-1e6, 1e6), min_size=1, max_size=2, unique=True))
    by_year = {
        "dims": ["year", "residence", "birthplace"],
        "coords": {"year": years, "birthplace": shuffled},
        "data": [matrix] * len(years),
        "between": "linear",
    }
    records = {"records": [{"residence": one, "value": draw(numbers)} for one in shuffled]}
    forms = st.sampled_from([matrix, by_year, records, matrix[0][0]])
    return {
        "regions": regions,
        "population": matrix,
        "birth_rate": draw(forms),
        "death_rate": draw(forms),
        "migration_rate": 0.01,
        "control": {"into": shuffled},
        "years": 1,
    }


@settings(max_examples=15)
@given(requests())
def test_any_request_survives(body):
    assert_survives("return-migration/projection", body)


@given(
    st.one_of(labels, st.text(), st.floats(allow_nan=False, allow_infinity=False), st.booleans())
)
def test_a_value_of_no_declared_type_keeps_its_own(value):
    found = notation.read_value(notation.content(notation.write_value(value, "any")), "any")
    assert (found, isinstance(found, bool)) == (value, isinstance(value, bool))


@pytest.mark.parametrize("number", [0.1 + 0.2, 1.23456789012345e-9, 10**15 + 1, -0.0])
def test_a_number_that_a_program_would_round_is_text(number):
    assert notation.write_value(number, "number") == repr(number)


def test_the_sheets_take_names_that_are_free():
    request, buffer = example("four-regions-markov"), io.BytesIO()
    book = new_workbook(buffer)
    for name in ("REQUEST", "population", "cost"):
        book.add_worksheet(name).write(0, 0, 1)
    add_request_sheets(book, "redistribution/projection", request, fill_in=True)
    book.close()
    assert read_request(buffer.getvalue(), "redistribution/projection", Limits())[0] == request


def test_a_request_too_large_for_a_sheet_is_refused():
    request = example("four-regions-markov", report_years=[0] * 2**20)
    with pytest.raises(ProblemError, match="a sheet has 1,048,576") as caught:
        request_workbook("redistribution/projection", request, "")
    assert (caught.value.status, caught.value.faults[0].path) == (422, "/report_years")


def test_a_default_that_is_a_list_is_shown_by_its_items():
    data = request_workbook("cohort-component/projection", example("city-suburbs-country"), "")
    rows = openpyxl.load_workbook(io.BytesIO(data))["Request"].iter_rows(values_only=True)
    assert [row[3] for row in rows if row[0] == "sexes"] == ["female, male"]
