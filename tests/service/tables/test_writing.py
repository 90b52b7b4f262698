"""Results as files, read back by other libraries and compared with the JSON."""

import copy
import io
import json
import math
import tempfile
import zipfile
from functools import cache
from itertools import product

import numpy as np
import openpyxl
import pandas as pd
import pytest

from demoflux.schemas.arrays.labelled import Labelled
from demoflux.schemas.limits import Limits
from demoflux.schemas.pipeline import answer
from demoflux.schemas.problems import ProblemError
from demoflux.schemas.registry import ACTIONS, EXAMPLES, FAMILY_STUDIES
from demoflux.schemas.studies.plan import plan_study, run_here
from demoflux.schemas.tables import ReadOptions
from demoflux.service.json_codec import encode
from demoflux.service.tables.layout.read import read_table
from demoflux.service.tables.workbook.read import read_request
from demoflux.service.tables.writing.cells import SheetNames, number_format
from demoflux.service.tables.writing.export import export
from tests.support import example, values

_FIRST = {f"{f.name}/{one.action}": name for name, (f, one) in reversed(EXAMPLES.items())}
# The studies' responses have the same form in every family.
NAMES = [name for action, name in _FIRST.items() if action in ACTIONS or "birg-" in name]
AWKWARD = ["=1+1", "01001", "https://example.org/a", "<r>a&b</r>", "-5", 'Zürich, "Süd"', "@a;=b"]


def run(action, request):
    if study := FAMILY_STUDIES.get(action):
        return run_here(plan_study(study.family, study.study, request, Limits()))
    return answer(ACTIONS[action], request, Limits())


class Result:
    def __init__(self, action, request, response=None):
        self.action, self.request = action, json.loads(encode(request))
        self.response = response or run(action, self.request)

    @property
    def json(self):
        return json.loads(encode(self.response))

    def file(self, kind, table=None, *, parsed=False, **limits):
        response = self.json if parsed else self.response
        options = {"action": self.action, "request": self.request, "table": table}
        return export(response, kind, **options, limits=Limits(**limits))

    def book(self, table=None):
        return openpyxl.load_workbook(io.BytesIO(self.file("xlsx", table)))

    def refusal(self, kind, table=None, **limits):
        with pytest.raises(ProblemError) as caught:
            self.file(kind, table, **limits)
        assert caught.value.status == 422
        return str(caught.value)


@cache
def result_of(name):
    family, one = EXAMPLES[name]
    return Result(f"{family.name}/{one.action}", dict(one.request))


def changed(name, **changes):
    return Result(result_of(name).action, example(name, **changes))


def made_up(data, warnings=(), **coords):
    """A projection's response with any population."""
    given = result_of("four-regions-markov")
    array = Labelled(list(coords), coords, np.asarray(data, dtype=float))
    return Result(given.action, given.request, {"population": array, "warnings": list(warnings)})


def parts(node, path=()):
    """Every array and single value in a response, by its path."""
    if isinstance(node, dict) and "dims" in node:
        yield path, node
    elif isinstance(node, dict | list):
        for key, part in node.items() if isinstance(node, dict) else enumerate(node):
            yield from parts(part, (*path, key))
    else:
        yield path, node


def arrays(response):
    found = ((path, part) for path, part in parts(response) if isinstance(part, dict))
    return {"/".join(map(str, path)): part for path, part in found}


def cells(array):
    labels = product(*(array["coords"][dim] for dim in array["dims"]))
    return dict(zip(labels, np.array(array["data"], dtype=object).flat, strict=True))


def number(text):
    """Some versions of pandas round the last digit."""
    return float(text or "nan")


def rows_of(sheet):
    return [list(row) for row in sheet.iter_rows(min_row=4, values_only=True)]


def cells_of(sheet, dims):
    heads, *rows = rows_of(sheet)
    down = [head for head in heads if head in dims]
    across = [dim for dim in dims if dim not in down]
    return {
        tuple(dict(zip(down + across, [*row[: len(down)], head], strict=False))[d] for d in dims): x
        for row in rows
        for head, x in zip(heads[len(down) :], row[len(down) :], strict=True)
    }


def chart_xml(result):
    return zipfile.ZipFile(io.BytesIO(result.file("xlsx"))).read("xl/charts/chart1.xml").decode()


def check_workbook(result):
    book, response = result.book(), result.json
    assert book.sheetnames[0] == "Summary"
    links = {cell.value: cell.hyperlink.location for cell in book["Summary"]["A"] if cell.hyperlink}
    sheets = {name: book[to[1:-4].replace("''", "'")] for name, to in links.items()}
    for name, array in arrays(response).items():
        assert cells_of(sheets[name], array["dims"]) == cells(array)
        assert sheets[name].freeze_panes.endswith("5")
        assert "Unit: " in sheets[name]["A2"].value
        assert "that of" not in sheets[name]["A2"].value
    assert len(book["Summary"]._charts) == bool(arrays(response))
    figures = {row[0]: row[1] for row in rows_of(sheets["figures"])} if "figures" in sheets else {}
    for path, value in parts(response):
        if isinstance(value, dict) or path[0] == "request" or "warnings" in path[1:]:
            continue
        place = next((at for at, key in enumerate(path) if isinstance(key, int)), None)
        if place is None:
            assert figures["/".join(path)] == value
        else:
            heads, *rows = rows_of(sheets["/".join(path[:place]).replace("warnings", "Warnings")])
            assert rows[path[place]][heads.index("/".join(path[place + 1 :]) or "value")] == value
    return book


@pytest.mark.parametrize("name", NAMES)
def test_a_workbook_holds_all_of_the_response_exactly(name):
    check_workbook(result_of(name))


@pytest.mark.parametrize("name", NAMES)
def test_csv_and_json_stat_hold_every_array_exactly(name):
    result = result_of(name)
    assert result.file("jsonstat") == result.file("jsonstat", parsed=True)
    for table, array in arrays(result.json).items():
        text = result.file("csv", table)
        frame = pd.read_csv(io.BytesIO(text), converters={"value": number})
        assert list(frame) == [*array["dims"], "value"]
        assert list(frame[array["dims"]].itertuples(index=False, name=None)) == list(cells(array))
        np.testing.assert_array_equal(frame["value"], values(array).ravel())

        dataset = json.loads(result.file("jsonstat", table))
        assert (dataset["version"], dataset["class"]) == ("2.0", "dataset")
        assert (dataset["id"], dataset["size"]) == (array["dims"], list(values(array).shape))
        assert dataset["value"] == list(cells(array).values())
        for dim, labels in array["coords"].items():
            assert dataset["dimension"][dim]["category"]["index"] == list(map(str, labels))
        assert ("time" in dataset.get("role", {})) == ("year" in array["dims"])


def test_arrays_inside_a_list_are_named_by_their_path():
    book = check_workbook(changed("britain-stable", outputs=["modes"]))
    assert "modes.0.amplitude.real" in book.sheetnames
    assert rows_of(book["modes"])[0] == ["eigenvalue/real", "eigenvalue/imag", "power"]


def test_whole_scenarios_are_compared_in_the_chart():
    result = changed("urban-share-scenarios", measures=None)
    heads = rows_of(check_workbook(result)["Chart data"])[0]
    assert len(heads) == 1 + 2 * len(result.json["results"])
    assert heads[1].startswith("base, ")


def test_a_solved_request_has_its_labels_and_units():
    result = result_of("britain-non-natives-target")
    solved = result.json["request"]
    frame = pd.read_csv(io.BytesIO(result.file("csv", "request/population")))
    assert list(frame) == ["birthplace", "residence", "value"]
    assert list(frame["residence"]) == solved["regions"] * 2
    assert list(frame["value"]) == np.ravel(solved["population"]).tolist()
    figures = pd.read_csv(io.BytesIO(result.file("csv", "figures")), index_col="name")
    assert figures["unit"]["achieved"] == "share, from 0 to 1"
    assert figures["unit"]["request/birth_rate"] == "per person per year"


def test_csv_byte_for_byte():
    result = made_up([[-1.5, 0.1 + 0.2], [math.nan, 1e-300]], year=[-1, 0.5], region=["=A", "b,ü"])
    lines = ["year,region,value", "-1,'=A,-1.5", '-1,"b,ü",0.30000000000000004', "0.5,'=A,"]
    expected = "\r\n".join([*lines, '0.5,"b,ü",1e-300', ""])
    assert result.file("csv") == result.file("csv", parsed=True) == expected.encode("utf-8-sig")


@pytest.mark.parametrize("start", "=+-@\t\r")
def test_csv_text_is_never_a_formula(start):
    text = made_up([1], region=[start + "1"]).file("csv")
    assert pd.read_csv(io.BytesIO(text))["region"][0] == f"'{start}1"


def test_csv_of_lists_and_figures():
    result = result_of("britain-stable")
    frame = pd.read_csv(io.BytesIO(result.file("csv", "eigenvalues")), dtype=str).map(float)
    assert frame.to_dict("records") == result.json["eigenvalues"]
    line = f"dominant_eigenvalue,per year,{result.json['dominant_eigenvalue']!r}\r\n".encode()
    assert line in result.file("csv", "figures")
    assert result.file("csv", "dominant_eigenvalue").endswith(b"name,unit,value\r\n" + line)
    empty = result_of("germany-immigration").file("csv", "birth_impulses")
    assert empty.decode("utf-8-sig") == "year,births\r\n"


def test_a_table_must_be_named_rightly():
    result = result_of("four-regions-markov")
    assert "table=... The tables are 'population', 'share'" in result.refusal("csv")
    for kind in ("csv", "xlsx", "jsonstat"):
        assert "Did you mean 'share'?" in result.refusal(kind, "shares")


def test_csv_is_bounded_by_its_repeated_labels():
    years, limit = list(range(1000)), {"max_memory_bytes": 200_000}
    assert made_up(np.ones((1000, 1)), year=years, region=["a"]).file("csv", **limit)
    long = made_up(np.ones((1000, 1)), year=years, region=["ü" * 200])
    assert "DEMOFLUX_MAX_MEMORY_BYTES" in long.refusal("csv", **limit)


def test_labels_stay_text_in_cells_and_in_the_chart():
    result = made_up(np.ones((2, len(AWKWARD))), year=[0, 1], region=AWKWARD)
    book = result.book()
    for sheet in (book["population"], book["Chart data"]):
        found = [(cell.value, cell.data_type, cell.hyperlink) for cell in sheet[4][1:]]
        assert found == [(label, "s", None) for label in AWKWARD]
    assert "<c:f>1+1" not in (chart := chart_xml(result))
    assert "<c:v>=1+1</c:v>" in chart
    assert "<c:v>01001</c:v>" in chart


def test_a_measure_may_have_any_name():
    request = copy.deepcopy(result_of("birg-jobs-scenarios").request)
    (measure,) = request["measures"].values()
    names = [
        "dims",
        "data",
        "warnings",
        "=A!B1",
        "'[x]:?'",
        "a" * 40,
        "a" * 41,
        "A" * 40,
        "😀" * 40,
    ]
    request["measures"] = dict.fromkeys(names, measure)
    book = Result("demoeconomic/scenarios", request).book()
    assert [sheet["A1"].value for sheet in book.worksheets[1:10]] == [
        f"measures/{n}" for n in names
    ]
    assert max(len(name.encode("utf-16-le")) for name in book.sheetnames) <= 62


def test_sheet_names_keep_the_part_that_tells_them_apart():
    names = SheetNames("Summary")
    long = "measures/the population of working age in 2050"
    assert names.take(f"{long}/mean") == "the population of working.mean"
    assert names.take(f"{long}/quantiles") == "the population of wor.quantiles"
    assert [names.take("summary"), names.take("history")] == ["summary (2)", "history (2)"]


def test_a_chart_of_many_regions_shows_the_largest():
    regions = [f"r{number}" for number in range(30)]
    book = made_up(np.tile(np.arange(30), (3, 1)), year=[0, 1, 2], region=regions).book()
    assert rows_of(book["Chart data"])[0] == ["year", *regions[20:]]
    assert "the largest 10 of 30" in book["Chart data"]["A1"].value
    (chart,) = book["Summary"]._charts
    titles = [axis.title.tx.rich.p[0].r[0].t for axis in (chart.x_axis, chart.y_axis)]
    assert (len(chart.series), titles) == (10, ["year", "persons"])


def test_a_chart_sums_persons_over_age():
    result = result_of("germany-2050")
    _, *rows = rows_of(result.book("population")["Chart data"])
    expected = values(result.json["population"]).sum(axis=(1, 3))
    np.testing.assert_allclose(np.array(rows)[:, 1:], expected, rtol=1e-14)


def test_the_summary_has_the_totals_and_the_warnings():
    result = result_of("four-regions-comparison")
    (warning,) = result.json["warnings"]
    lines = [cell.value for cell in result.book()["Summary"]["A"]]
    assert f"{warning['code']}: {warning['message']}" in lines
    result = result_of("germany-2050")
    lines = {row[0]: row[1:3] for row in rows_of(result.book("population")["Summary"])}
    assert lines["in all, year 2050"] == [
        pytest.approx(result.json["total"]["data"][-1][0]),
        "persons",
    ]


def test_a_projection_of_no_years_has_empty_tables():
    result = changed("germany-2050", years=0)
    assert len(rows_of(check_workbook(result)["components"])) == 1
    assert result.file("csv", "components", parsed=True).endswith(b"component,value\r\n")


def test_table_narrows_a_workbook():
    names = result_of("four-regions-markov").book("share").sheetnames
    assert names[:4] == ["Summary", "share", "Warnings", "Chart data"]


def test_a_long_dimension_runs_down_a_streamed_sheet():
    regions = [f"{number:05}" for number in range(16_400)]
    data = np.random.default_rng(1).random((1, len(regions)))
    file = made_up(data, year=[2020], region=regions).file("xlsx")
    frame = pd.read_excel(io.BytesIO(file), "population", header=3, dtype=str, engine="calamine")
    assert list(frame) == ["region", 2020]
    assert list(frame["region"]) == regions
    assert list(map(float, frame[2020])) == data[0].tolist()


def test_streaming_leaves_no_file_and_needs_no_folder(tmp_path, monkeypatch):
    result = made_up(np.ones((700, 30)), year=range(700), region=list(map(str, range(30))))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    assert result.file("xlsx", max_memory_bytes=2_000_000)
    assert not list(tmp_path.iterdir())
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    assert "MAX_MEMORY_BYTES" in result.refusal("xlsx", max_memory_bytes=2_000_000)
    frame = pd.read_excel(io.BytesIO(result.file("xlsx")), 1, header=3, engine="calamine")
    assert frame.set_index("year").sum().sum() == 700 * 30


@pytest.mark.parametrize("name", ["germany-2050", "counts-to-rates", "birg-jobs-target"])
def test_a_workbook_can_be_sent_again(name):
    result = result_of(name)
    request, _ = read_request(result.file("xlsx"), result.action, Limits())
    assert Result(result.action, request).json == result.json


@pytest.mark.parametrize(
    ("kind", "sheet"), [("xlsx", "population"), ("csv", None), ("jsonstat", None)]
)
@pytest.mark.parametrize("name", ["germany-2050", "britain-regime-1", "four-regions-comparison"])
def test_our_own_reader_gives_the_array_back(name, kind, sheet):
    result = result_of(name)
    table = read_table(result.file(kind, "population"), ReadOptions(sheet=sheet), Limits())
    assert json.loads(encode(table.array)) == result.json["population"]


def test_what_does_not_fit_a_workbook_is_refused():
    long = made_up(np.zeros(1_048_573), year=range(1_048_573))
    assert "'population' fits no sheet" in long.refusal("xlsx")
    message = result_of("four-regions-markov").refusal("xlsx", max_table_cells=500)
    assert all(word in message for word in ("MAX_TABLE_CELLS", "csv", "outputs", "report_years"))
    wordy = made_up([1], [{"code": "long", "message": "a" * 32_768}], year=[0])
    assert "32,767 characters" in wordy.refusal("xlsx")


@pytest.mark.parametrize(
    ("unit", "numbers", "code"),
    [
        ("persons", [83e6 + 0.5, 0, math.nan], "#,##0"),
        ("persons", [1.5, 1e-17, 1e-16], "#,##0.00"),
        ("share, from 0 to 1", [0.25], "0.00%"),
        ("per year", [-0.0123], "#,##0.00000"),
        ("per year", [1e-9], "0.000E+00"),
    ],
)
def test_number_formats(unit, numbers, code):
    assert number_format(unit, numbers) == code


def test_json_stat_is_a_collection_unless_there_is_one_array():
    result = result_of("britain-stable")
    collection = json.loads(result.file("jsonstat"))
    assert collection["class"] == "collection"
    items = {item["extension"]["name"]: item for item in collection["link"]["item"]}
    assert set(items) == {*arrays(result.json), "eigenvalues", "long_run", "figures"}
    assert items["equilibrium"]["extension"]["unit"] == "persons"
    units = items["figures"]["dimension"]["figure"]["category"]["unit"]
    # It is about 0.019, whose sixth digit is the seventh decimal.
    assert units["dominant_eigenvalue"] == {"label": "per year", "decimals": 7}
    assert all("decimals" in unit for unit in units.values())
    for item in items.values():
        assert "version" not in item
        assert len(item["value"]) == math.prod(item["size"])
        assert not any(isinstance(value, bool) for value in item["value"])

    warning = {"code": "odd", "message": "Take care."}
    dataset = json.loads(made_up([1, math.nan], [warning] * 2, year=[0, 1]).file("jsonstat"))
    assert (dataset["class"], dataset["value"]) == ("dataset", [1, None])
    assert dataset["note"] == ["odd: Take care."]
