"""What people do to a request workbook takes effect, or is refused at its cell."""

import io

import openpyxl
import pytest

from demoflux.schemas.limits import Limits
from demoflux.schemas.problems import ProblemError
from demoflux.service.tables.workbook import notation
from demoflux.service.tables.workbook.read import read_request
from demoflux.service.tables.workbook.write import new_workbook, request_workbook
from tests.support import call, example

ACTION = "redistribution/projection"
REQUEST = {
    "regions": ["North", "11"],
    "population": [1000, 2000],
    "flows": [[0, 10], [30, 0]],
    "years": 5,
}


def opened(action=ACTION, request=REQUEST):
    return openpyxl.load_workbook(io.BytesIO(request_workbook(action, request, "A test")))


def read(book, action=ACTION, **limits):
    buffer = io.BytesIO()
    book.save(buffer)
    return read_request(buffer.getvalue(), action, Limits(**limits))


def entry(book, name):
    return next(row[1] for row in book["Request"].iter_rows() if row[0].value == name)


def add_sheet(book, name, *rows):
    sheet = book.create_sheet(name)
    for row in rows:
        sheet.append(row)


@pytest.fixture
def book():
    return opened()


def test_the_layout_says_which_side_is_the_origin(book):
    assert book.sheetnames == ["Request", "regions", "population", "flows"]
    assert list(book["flows"].values)[4:] == [
        ("origin \\ destination", "North", "11"),
        ("North", 0, 10),
        ("11", 30, 0),
    ]
    assert book["flows"].freeze_panes == "B6"
    rules = book["Request"].data_validations.dataValidation
    assert any(entry(book, "model").coordinate in r.sqref and "cida" in r.formula1 for r in rules)


def test_edits_take_effect(book):
    entry(book, "years").value = " 7 "
    entry(book, "model").value = "kinematic"
    entry(book, "report_years").value = 7
    entry(book, "conserve_total").value = "false"
    book["regions"].append([12])
    book["population"].append([12, "3 000,5"])
    book["flows"]["D5"], book["flows"]["D6"], book["flows"]["D7"] = 12, 1, 2
    book["flows"].append([12, 3, 4, None])
    assert read(book)[0] == {
        "regions": ["North", "11", "12"],
        "population": [1000, 2000, 3000.5],
        "flows": [[0, 10, 1], [30, 0, 2], [3, 4, None]],
        "years": 7,
        "model": "kinematic",
        "report_years": [7],
        "conserve_total": False,
    }


def test_order_blank_rows_and_notes_do_not_matter(book):
    book["flows"].move_range("A6:C6", rows=4)
    book["flows"].move_range("B5:B10", cols=2)
    book["flows"].move_range("C5:D10", cols=-1)
    book["flows"]["F7"] = "# checked in May"
    book["Request"].move_range("A9:E9", rows=40)
    book["Request"].insert_rows(1, 2)
    book["population"].insert_cols(1)
    add_sheet(book, "My notes", ["anything", 5])
    book.move_sheet("Request", 3)
    assert read(book)[0] == REQUEST


def test_a_new_sheet_gives_an_array(book):
    entry(book, "flows").value = "Sheet: moves"
    book["Request"].append(["flows/fill", 0])
    add_sheet(book, "Moves", ["Origin", "Destination", "Value"], [11, "North", 30])
    records = [{"origin": "11", "destination": "North", "value": 30}]
    assert read(book)[0]["flows"] == {"records": records, "fill": 0}


def test_a_turned_table_keeps_its_meaning(book):
    book["flows"]["A5"], book["flows"]["C6"], book["flows"]["B7"] = "destination\\origin", 30, 10
    found, expected = call(ACTION, read(book)[0]), call(ACTION, REQUEST)
    assert found["population"] == expected["population"]


def test_streams_and_scenarios_can_be_added():
    book = opened("renewal/scenarios", example("renewal-intake-scenarios"))
    for name, value in {"path": "/immigration/0/immigrants", "set": "sheet: young"}.items():
        book["Request"].append([f"scenarios / 2030 / 4 / {name}", value])
    add_sheet(book, "young", ["age", "value"], [30, None], [20, 500])
    change = {"path": "/immigration/0/immigrants", "set": {"ages": [20, 30], "values": [500]}}
    assert read(book, "renewal/scenarios")[0]["scenarios"]["2030"] == [change]
    book["Request"].append(["base/immigration/7/regime", "pulse"])
    with pytest.raises(ProblemError, match="can have no gaps"):
        read(book, "renewal/scenarios")


def test_a_formula_gives_its_stored_value():
    buffer = io.BytesIO()
    book = new_workbook(buffer)
    sheet = book.add_worksheet()
    sheet.write_column(0, 0, [notation.VERSION_ROW, notation.ACTION_ROW, "years"])
    sheet.write_column(0, 1, [1, ACTION])
    sheet.write_formula(2, 1, "=2*10", None, 20)
    book.close()
    assert read_request(buffer.getvalue(), ACTION, Limits())[0] == {"years": 20}


@pytest.mark.parametrize(
    ("sheet", "cell", "value", "words"),
    [
        ("Request", "B2", 2, "newer release"),
        ("Request", "B2", None, "version is missing"),
        ("Request", "B3", "renewal/projection", "is for 'renewal/projection'"),
        ("Request", "B3", "redistribution/target", "is for 'redistribution/target'"),
        ("Request", "A12", "yeers", "Did you mean 'years'"),
        ("Request", "A12", "flows", "repeated from A11"),
        ("Request", "A12", None, "name of a field"),
        ("Request", "A12", "years//", "no field's name"),
        ("Request", "A12", "years/0", "no list"),
        ("Request", "B12", "1,234", "thousands separator"),
        ("Request", "B12", "sheet: flows", "takes no sheet"),
        ("Request", "C12", 10, "outside the table"),
        ("Request", "B11", "sheet: flow", "no sheet 'flow'"),
        ("Request", "B11", None, "there is a sheet 'flows'"),
        ("flows", "C6", None, "blank"),
        ("flows", "C6", "..", "Expected a number"),
        ("flows", "C6", True, "Expected a number"),
        ("flows", "A7", "North", "repeats that at A6"),
        ("flows", "C5", "North", "repeated"),
        ("flows", "A5", "origin \\ age", "no dimension"),
        ("flows", "B4", "wide", "The form is"),
        ("flows", "E6", 40, "outside the table"),
        ("regions", "B5", "South", "outside the table"),
        ("regions", "A4", "South", "header 'value'"),
    ],
)
def test_nothing_is_ignored(book, sheet, cell, value, words):
    book[sheet][cell] = value
    with pytest.raises(ProblemError, match=f"sheet '{sheet}', cell {cell}: .*{words}") as caught:
        read(book)
    assert caught.value.status == 422


def test_a_value_and_its_parts_cannot_both_be_given(book):
    book["Request"].append(["regions/0", "South"])
    with pytest.raises(ProblemError, match="cell B9"):
        read(book)


def test_a_workbook_needs_one_request_sheet(book):
    book.copy_worksheet(book["Request"])
    with pytest.raises(ProblemError, match="a request in sheet 'Request' already"):
        read(book)
    del book["Request"], book["Request Copy"]
    with pytest.raises(ProblemError, match="no format version"):
        read(book)


def test_a_projection_serves_the_analysis(book):
    assert read(book, "redistribution/analysis")[0] == REQUEST


@pytest.mark.parametrize(
    ("sheet", "cell", "value"),
    [
        ("flows", "B7", -1),
        ("flows", "C5", "South"),
        ("population", "A7", "South"),
        ("population", "B6", -1),
        ("regions", "A6", "North"),
        ("Request", "B12", -1),
        ("Request", "B12", None),
    ],
)
def test_a_fault_in_the_request_is_traced_to_its_cell(book, sheet, cell, value):
    book[sheet][cell] = value
    body, locate = read(book)
    with pytest.raises(ProblemError) as caught:
        call(ACTION, body)
    assert locate(caught.value.faults[0].path) == f"sheet '{sheet}', cell {cell}"


def test_a_small_sheet_cannot_span_a_large_array():
    action = "return-migration/projection"
    book = opened(action, example("britain-regime-1"))
    header = ["year", "birthplace", "origin", "destination", "value"]
    add_sheet(book, "sparse", header, *([n, n, n, n, 1] for n in range(500)))
    entry(book, "migrants").value = "sheet: sparse"
    with pytest.raises(ProblemError, match=r"sheet 'sparse', cell A502: The row for .* is missing"):
        read(book, action)


def test_a_sheet_counts_each_time_it_is_used(book):
    add_sheet(book, "long", ["region", "value"], *([n, 1] for n in range(500)))
    for name in ("population", "attractiveness", "mobility"):
        entry(book, name).value = "sheet: long"
    with pytest.raises(ProblemError, match="The fields take over 2,000 cells") as caught:
        read(book, max_table_cells=2000)
    assert caught.value.status == 413
