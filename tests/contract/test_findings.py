"""Input that once broke a parser, and the fuzzers that look for more."""

import json

import pytest

from demoflux.schemas.limits import Limits
from demoflux.schemas.problems import ProblemError
from demoflux.schemas.registry import find_action
from demoflux.schemas.tables import ReadOptions
from demoflux.service.compute import compute
from demoflux.service.intake import XLSX_TYPE, from_parts, take_in
from demoflux.service.tables.layout.read import read_table
from demoflux.service.tables.parts import Part, split_parts
from demoflux.service.tables.workbook.write import request_workbook
from fuzz.choices import Choices
from fuzz.requests import check_exports
from fuzz.targets import TARGETS
from tests.service.tables.test_workbook_edits import ACTION, REQUEST, entry, opened, read
from tests.support import example, refusal


def form(action, *pairs):
    return from_parts(action, [Part(name, text.encode(), False) for name, text in pairs], Limits())


@pytest.mark.parametrize("name", ["arrays", "pointers", "requests", "tables", "forms", "exports"])
def test_a_fuzzer_makes_cases_that_are_accepted_and_cases_that_are_refused(name):
    target, choices, outcomes = TARGETS[name], Choices(b"", 1), set()
    for _ in range(300):
        try:
            target.check(*target.make(choices))
            outcomes.add("accepted")
        except ProblemError:
            outcomes.add("refused")
        if len(outcomes) == 2:
            break
    assert outcomes == {"accepted", "refused"}


@pytest.mark.parametrize("number", [2**64, 10**30, -(2**63) - 1])
def test_a_whole_number_past_64_bits_in_a_workbook_is_a_float(number):
    workbook = request_workbook(ACTION, REQUEST | {"start_year": number}, "A test")
    assert json.loads(take_in(ACTION, XLSX_TYPE, workbook, Limits()).body)["start_year"] == float(
        number
    )


@pytest.mark.parametrize(
    ("field", "text", "words"),
    [
        ("start_year", "1e999", "too large"),
        ("start_year", "9" * 400, "too large"),
        ("model", '"\\ud800"', "half a character"),
    ],
    ids=["exponent", "digits", "surrogate"],
)
def test_a_cell_that_json_cannot_hold_is_refused_at_its_place(field, text, words):
    book = opened()
    (cell := entry(book, field)).value = text
    with pytest.raises(ProblemError, match=f"cell {cell.coordinate}: .*{words}"):
        read(book)


@pytest.mark.parametrize("index", ["0000000009", "0" * 5000], ids=["zeros", "digits"])
def test_a_long_index_in_a_form_is_refused(index):
    with pytest.raises(ProblemError, match="no place"):
        form(ACTION, (f"regions/{index}", "North"))


def test_lists_nested_among_numbers_in_a_form_are_refused():
    """Which step refuses them depends on the depth that the interpreter can write."""
    request = ("request", '{"years": ' + "[0," * 1010 + "0" + "]" * 1010 + "}")
    with pytest.raises(ProblemError, match=r"nested|Expected a number|required"):
        compute(find_action(ACTION), form(ACTION, request).body, Limits())


def test_a_schedule_takes_one_shape():
    table = ("fertility", "age,value\n20,0.1\n25,0.1\n")
    with pytest.raises(ProblemError, match="shape is given twice"):
        form(
            "renewal/projection", table, ("fertility.shape", "step"), ("fertility.shape", "linear")
        )


def test_a_table_of_the_largest_numbers_is_read_without_overflow():
    text = b"region,x,y\na,1e308,1\nb,1e308,2\nc,-1e308,3\nd,1e308,4"
    data = read_table(text, ReadOptions(), Limits()).array.data
    assert data.tolist() == [[1e308, 1], [1e308, 2], [-1e308, 3], [1e308, 4]]


@pytest.mark.parametrize("action", ["renewal/projection", "renewal/analysis"])
def test_a_net_reproduction_rate_that_underflows_is_refused(action):
    request = example("renewal-assimilation", net_reproduction_rate=5e-324)
    assert "orders of magnitude" in refusal(action, request).message


@pytest.mark.parametrize("study", ["scenarios", "sensitivity", "ensemble"])
def test_a_name_that_xml_forbids_leaves_a_workbook_well_formed(study):
    request = example(f"coast-growth-{study}")
    request["measures"] = {"a\0\x01\uffff": next(iter(request["measures"].values()))}
    check_exports(f"redistribution/{study}", request, "xlsx", None)


def test_a_broken_form_leaves_nothing_in_the_log(caplog):
    with pytest.raises(ProblemError, match="not valid"):
        split_parts("multipart/form-data; boundary=b", b"--b\r\n\xfe: x\r\n")
    assert caplog.records == []
