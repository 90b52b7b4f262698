"""Layouts, numbers, totals and options, on tables small enough to read by eye."""

import json

import numpy as np
import pytest

from demoflux.schemas.limits import Limits
from demoflux.schemas.problems import ProblemError
from demoflux.schemas.tables import ReadOptions
from demoflux.service.tables.layout.read import read_table

NAN = float("nan")
SEXES = ["male", "female"]
AB = ["A", "B"]
YEARS = [2019, 2020]
EIGHT = list(range(1, 9))


def read(data, limits=None, expected=(), **options):
    data = data.replace("|", "\n").encode() if isinstance(data, str) else data
    return read_table(data, ReadOptions(**options), limits or Limits(), expected=expected)


def cell(table, *labels):
    array = table.array
    pairs = zip(array.dims, labels, strict=True)
    return array.data[tuple(array.coords[dim].index(label) for dim, label in pairs)]


def has_note(table, *parts):
    return any(all(part in note for part in parts) for note in table.notes)


def check(table, coords, values):
    assert list(table.array.coords.items()) == list(coords.items())
    np.testing.assert_array_equal(table.array.data.ravel(), values)


SECTIONS = {"sex": SEXES, "age": [0, 5], "year": YEARS}
FLOWS = {"origin": AB, "destination": AB}
LAYOUTS = {
    "tidy": (" Region ,Year,n|A,2020,2|A,2019,1", {"region": ["A"], "year": YEARS}, [1, 2]),
    "value first": ("n,year,region|5,2019,A|6,2020,A", {"year": YEARS, "region": ["A"]}, [5, 6]),
    "numeric key": (
        "zone,band,n|A,1,5|A,2,6|B,1,7|B,2,9",
        {"zone": AB, "band": ["1", "2"]},
        [5, 6, 7, 9],
    ),
    "measures": (
        "region,births,deaths|A,1,2|B,3,4",
        {"region": AB, "measure": ["births", "deaths"]},
        EIGHT[:4],
    ),
    "age and year of birth": (
        "Geburtsjahr;Alter;n|2023;0;5|2022;1;6|2021;2;8",
        {"alter": [0, 1, 2]},
        [5, 6, 8],
    ),
    "year of birth after age": ("age,year of birth,n|0,2023,5|1,2022,6", {"age": [0, 1]}, [5, 6]),
    "sexes as head counts": (
        "age;Nombre d'hommes;Nombre de femmes;Ensemble|0;1;2;3|1;3;4;7",
        {"age": [0, 1], "sex": SEXES},
        EIGHT[:4],
    ),
    "sexes as totals": (
        "age;Totale maschi;Totale femmine;Totale|0;1;2;3|1;3;4;7",
        {"age": [0, 1], "sex": SEXES},
        EIGHT[:4],
    ),
    "sexes run together": ("age,PopMale,PopFemale|0,1,2", {"age": [0], "sex": SEXES}, [1, 2]),
    "measures of each sex": (
        "region,male births,female deaths|A,1,2",
        {"region": ["A"], "measure": ["male births", "female deaths"]},
        [1, 2],
    ),
    "aligned by spaces": (
        "Rates, by age\tMarch||  Age   Male  Female|    0   0.25    0.5|   1+      .   0.75",
        {"age": [0, 1], "sex": SEXES},
        [0.25, 0.5, NAN, 0.75],
    ),
    "code and name": ("code,name,n|01001,X,5|01003,Y,6", {"code": ["01001", "01003"]}, [5, 6]),
    "row numbers": ('"","region","n"|"1","A",5|"2","B",NA', {"region": AB}, [5, NAN]),
    "wide digits": ("age,n|\uff10,\uff15|1,6", {"age": [0, 1]}, [5, 6]),
    "no header": ("2019,5|2020,6", {"year": YEARS}, [5, 6]),
    "metadata": (
        "Year:,2020|Source,X||region,n|A,1|B,2||Last updated:,2024",
        {"region": AB},
        [1, 2],
    ),
    "empty values": ("region,n|A,|B,2|C,", {"region": [*AB, "C"]}, [NAN, 2, NAN]),
    "values like years": (
        "region,male,female|A,2000,2010",
        {"region": ["A"], "sex": SEXES},
        [2000, 2010],
    ),
    "spans": (
        ",2019,,2020,|region,M,F,M,F|A,1,2,3,4|B,5,6,7,8",
        {"region": AB, "year": YEARS, "sex": SEXES},
        EIGHT,
    ),
    "outline": (
        "region,sex,2019,2020|A,male,1,2|,female,3,4|B,male,5,6|,female,7,8|Total,,16,20",
        {"region": AB, "sex": SEXES, "year": YEARS},
        EIGHT,
    ),
    "sections": ("age,2019,2020|Males|0-4,1,2|5+,3,4|Females|0-4,5,6|5+,7,8", SECTIONS, EIGHT),
    "centred sections": (
        "age,2019,2020|,Males|0-4,1,2|5+,3,4|,Females|0-4,5,6|5+,7,8",
        SECTIONS,
        EIGHT,
    ),
    "titled blocks": (
        "Males|age,2019,2020|0-4,1,2|5+,3,4||Females|age,2019,2020|0-4,5,6|5+,7,8",
        SECTIONS,
        EIGHT,
    ),
    "side by side": ("age,n,,age,n|0,1,,2+,3|1,2,,,", {"age": [0, 1, 2]}, [1, 2, 3]),
    "packed labels": (
        "unit,sex,geo\\TIME\t2019 \t2020 |NR,M,AT\t1 p\t: |NR,F,AT\t3 \t: c|NR,T,AT\t4\t:",
        {"sex": SEXES, "geo": ["AT"], "year": YEARS},
        [1, NAN, 3, NAN],
    ),
    "attributes": (
        "GEO,Sex,UOM,VECTOR,VALUE,STATUS,DECIMALS|A,Males,Persons,v1,1,,0|A,Females,Persons,v2,2,E,0"
        "|B,Males,Persons,v3,3,,0|B,Females,Persons,v4,4,,0",
        {"geo": AB, "sex": SEXES},
        EIGHT[:4],
    ),
    "corner": ("from\\to,A,B|A,,5|B,6,", FLOWS, [NAN, 5, 6, NAN]),
    "reversed corner": (
        "Destination / Origin,A,B|A,0,5|B,6,0",
        {"destination": AB, "origin": AB},
        [0, 5, 6, 0],
    ),
    "captions": (",,Destination,|,,A,B|Origin,A,0,5|,B,6,0", FLOWS, [0, 5, 6, 0]),
    "tidy flows": ("origin,destination,n|A,B,5|B,A,6", FLOWS, [NAN, 5, 6, NAN]),
    "guarded labels": ("region,n|'=1+1,5|'t Zandt,6", {"region": ["=1+1", "'t Zandt"]}, [5, 6]),
    "footnote marks": (
        "region,n|Alba2,5|B,6||2 Revised since last year",
        {"region": ["Alba", "B"]},
        [5, 6],
    ),
    "no such footnote": ("region,n|Alba2,5|B,6", {"region": ["Alba2", "B"]}, [5, 6]),
    "age subtotal": ("age,n|0,1|1,2|0-1,3|2+,9|Total,12", {"age": [0, 1, 2]}, [1, 2, 9]),
    "sum": ("region,n|Land,1234567|A,1000001|B,234566", {"region": AB}, [1000001, 234566]),
    "chance sum": ("region,n|C,300|A,100|B,200", {"region": ["C", *AB]}, [300, 100, 200]),
    "balance": (
        "year,births,deaths,increase|2019,731234,412345,318889",
        {"year": [2019], "measure": ["births", "deaths", "increase"]},
        [731234, 412345, 318889],
    ),
    "only a total": ("sex,region,n|Total,A,1|Total,B,2", {"sex": ["Total"], "region": AB}, [1, 2]),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layouts(name):
    text, coords, values = LAYOUTS[name]
    check(read(text), coords, values)


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1.234,5", "−2", "1\xa0000"], [1234.5, -2, 1000]),
        (["1,234", "1,234,567"], [1234, 1234567]),
        (["1,234", "0,015"], [1.234, 0.015]),
        (["1'234.5", "12,34,567", "1e-3"], [1234.5, 1234567, 0.001]),
        (["1.520", "310", "12.077"], [1520, 310, 12077]),
        (["5 %", "..", "(X)", "#N/A", "nan"], [5, NAN, NAN, NAN, NAN]),
    ],
)
def test_numbers(cells, values):
    text = "region;n|" + "|".join(f"R{place};{text}" for place, text in enumerate(cells))
    np.testing.assert_array_equal(read(text).array.data, values)


@pytest.mark.parametrize(
    ("text", "options", "parts"),
    [
        ('region,n|A,"1,234"', {}, ["B2", "decimal="]),
        ("region;n|A;1.234|B;987", {}, ["B2", "decimal="]),
        ("region;n|A;1.5|B;2,5", {}, ["B2", "B3"]),
        ("region;n|A;1.5", {"decimal": ","}, ["B2"]),
        ("region,n|A,some|B,2|C,3", {}, ["B2", "'some'"]),
        ("region,n|A,1|B,some|C,3", {}, ["B3"]),
        ("region,n|A,1|B,2|C,inf", {}, ["B4"]),
        ("region,n|A,1|B,2|C,1e999", {}, ["B4"]),
        ("region,births,deaths|A,1,5|B,2,6|A,3,7", {}, ["B2", "B4"]),
        ("region,n|A,1|B,2|,3", {}, ["A4"]),
        ("region,n|A,1|B,2||sex,n|male,3|female,4", {}, ["B5", "range="]),
        ("region,2019,2020|A,1,2||sex,2021,2022|male,3,4", {}, ["A4", "range="]),
        (",A,B|A,0,5|B,6,0", {}, ["dims=origin,destination", "dims=destination,origin"]),
        ("region,2019,2020|A,1,2|B,3,4", {"dims": ["a", "b", "c"]}, ["region ('A', 'B')", "year"]),
        ("region,births|A,1", {"value": "birth"}, ["Did you mean 'births'"]),
        ("region,n|A,1|B,2", {"select": ["region:C"]}, ["no label 'C'"]),
        ("region,n|A,1|B,2", {"drop": AB}, ["Nothing is left"]),
        ("region,n|A,1e300", {"scale": 1e15}, ["B2", "too large"]),
    ],
)
def test_refusals_name_the_cause(text, options, parts):
    with pytest.raises(ProblemError) as refusal:
        read(text, **options)
    assert refusal.value.status == 422
    assert all(part in str(refusal.value) for part in parts), refusal.value


@pytest.mark.parametrize(
    ("options", "coords", "values"),
    [
        ({"value": "2020"}, {"region": AB, "sex": SEXES}, [2, 4, 6, NAN]),
        ({"select": ["sex:total", "year:2019"]}, {"region": AB}, [4, 12]),
        (
            {"dims": ["zone"], "select": ["sex:female"], "drop": ["2019"], "fill": 0, "scale": 10},
            {"zone": AB},
            [40, 0],
        ),
        ({"dims": ["zone", "s", "t"], "select": ["zone:A", "t:2019"]}, {"s": SEXES}, [1, 3]),
        (
            {"totals": "keep", "select": ["region:A", "year:2019"]},
            {"sex": ["M", "F", "Total"]},
            [1, 3, 4],
        ),
    ],
)
def test_options(options, coords, values):
    text = "region,sex,2019,2020|A,M,1,2|A,F,3,4|A,Total,4,6|B,M,5,6|B,F,7,-|B,Total,12,-"
    check(read(text, **options), coords, values)


def test_names_out_of_order_follow_their_labels():
    table = read("sex,age,n|male,0,1|female,0,2|male,1,3|female,1,4", dims=["age", "sex"])
    check(table, {"age": [0, 1], "sex": SEXES}, [1, 2, 3, 4])


def test_the_expected_dimension_names_a_nameless_one():
    assert read("A,1|B,2", expected=["region", "age"]).array.dims == ["region"]


@pytest.mark.parametrize(
    "unit", ["in thousands", "(1000)", "('000)", "per 1,000", "en milliers", "%"]
)
def test_a_stated_unit_is_passed_on_and_not_applied(unit):
    table = read(f'"Population {unit}"|region,n|A,1|B,2')
    assert has_note(table, "The file states a unit", "scale")
    assert cell(table, "B") == 2


def test_cells_are_located():
    table = read("Title||origin,destination,n|A,B,5|B,A,6")
    assert [table.locate(index) for index in ([1, 0], [0, 0])] == ["cell C5", None]


def test_a_sparse_table_is_refused_before_it_is_spread_out():
    rows = "|".join(f"a{n},b{n // 2},c{n % 50},1" for n in range(100))
    with pytest.raises(ProblemError) as refusal:
        read(f"p,q,r,value|{rows}", Limits(max_table_cells=10_000))
    assert refusal.value.status == 413


def test_json_stat_gets_the_same_treatment():
    index = {"sex": ["male", "female", "total"], "year": ["2019", "2020"]}
    document = {"version": "2.0", "class": "dataset", "id": list(index), "size": [3, 2]}
    document["dimension"] = {name: {"category": {"index": ids}} for name, ids in index.items()}
    document["value"] = [1, 2, 3, 4, 4, 6]
    check(read(json.dumps(document), scale=2), {"sex": SEXES, "year": YEARS}, [2, 4, 6, 8])
