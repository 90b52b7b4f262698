"""Files as statistical offices publish them, against the figures printed in their cells."""

import csv

import numpy as np
import pandas as pd
import pytest

from demoflux.service.cli import main
from tests.service.tables.test_layout import cell, has_note, read
from tests.support import shared_file

CENSUS = "us_census_state_to_state_2019.xls"
LIFE_TABLES = "ons_national_life_tables_uk.xlsx"


def office(name, **options):
    return read(shared_file(f"data/raw/{name}").read_bytes(), **options)


def records(name):
    with shared_file(f"data/{name}").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize(
    "options",
    [
        {"drop": ["Puerto Rico"]},
        {"dims": ["destination", "origin"], "drop": ["Puerto Rico"]},
        {"dims": ["destination", "origin"], "range": "A6:DQ76"},
    ],
)
def test_the_census_matrix_equals_the_tidy_flows(options):
    table = office(CENSUS, **options)
    assert table.array.dims == ["destination", "origin"]
    assert table.array.data.shape == (51, 51)
    assert np.isnan(np.diag(table.array.data)).all()
    assert cell(table, "Texas", "California") == 82_235
    assert cell(table, "Alabama", "Alaska") == 1_105
    assert cell(table, "Alaska", "Alabama") == 260
    flows = [row for row in records("us_states/flows.csv") if row["year"] == "2019"]
    assert len(flows) == 51 * 50
    for row in flows:
        assert cell(table, row["destination"], row["origin"]) == float(row["migrants"])


def test_the_census_margins_and_cells_are_within_reach():
    table = office(CENSUS, value="MOE", dims=["destination", "origin"])
    assert cell(table, "Texas", "California") == 9_381
    table = office(CENSUS)
    states = table.array.coords["origin"]
    index = [states.index("Texas"), states.index("California")]
    assert table.locate(index) == "sheet 'Table', cell S68"


@pytest.mark.parametrize(
    "options",
    [{"value": "Population 1 year and over", "drop": ["Puerto Rico"]}, {"range": "A6:B76"}],
)
def test_the_census_population_is_a_column(options):
    array = office(CENSUS, dims=["region"], **options).array
    rows = [row for row in records("us_states/population.csv") if row["year"] == "2019"]
    expected = {row["state"]: float(row["population"]) for row in rows}
    assert dict(zip(array.coords["region"], array.data, strict=True)) == expected


def test_life_tables_side_by_side():
    table = office(LIFE_TABLES, sheet="2017-2019")
    assert table.array.dims == ["age", "sex", "measure"]
    assert table.array.coords["age"] == list(range(101))
    assert [cell(table, 0, sex, "ex") for sex in ("male", "female")] == [79.37, 83.06]
    males = office(LIFE_TABLES, sheet="2017-2019", range="A6:F108", dims=["age", "measure"])
    assert cell(males, 0, "ex") == 79.37


def test_a_series_under_metadata():
    table = office("ons_uk_population_series.csv")
    assert table.array.coords == {"year": list(range(1971, 2025))}
    assert (cell(table, 1971), cell(table, 2024)) == (55_928_000, 69_281_400)


def test_a_population_with_totals_both_ways():
    table = office("destatis_12411-0006_population.csv")
    assert table.array.coords["age"] == list(range(86))
    assert cell(table, 2014, 0, "male") == 367_563
    assert table.array.data[-1].sum() == 83_166_711


def test_a_projection_in_thousands():
    name = "destatis_12421-0002_projection.csv"
    table = office(name)
    assert table.array.data.shape == (2, 101, 49)
    assert cell(table, "male", 0, 2022) == 385.8
    assert has_note(table, "The file states a unit", "(1000)", "scale")
    assert cell(office(name, scale=1000), "male", 0, 2022) == 385_800
    assert cell(office(name, totals="keep"), "Insgesamt", "Insgesamt", 2070) == 74_521.6


def test_flows_with_years_across():
    table = office("kosis_migrants_by_province.xlsx", dims=["origin", "destination", "year"])
    assert table.array.data.shape == (17, 17, 51)
    assert cell(table, "11 Seoul", "26 Busan", 1970) == 11_568
    assert cell(table, "11 Seoul", "26 Busan", 2020) == 13_209
    assert np.isnan(cell(table, "11 Seoul", "27 Daegu", 1970))


def test_a_population_with_regions_that_come_and_go():
    table = office("kosis_resident_population.csv")
    assert (cell(table, "Seoul", 1992), cell(table, "Seoul", 2020)) == (10_935_230, 9_668_465)
    assert np.nansum(table.array.data[:, -1]) == 51_829_023


@pytest.mark.parametrize(
    "name",
    [
        "australia/interstate_flows.csv",
        "egypt_1960/lifetime_migration.csv",
        "fso_aargau/start_population.csv",
        "korea/distances.csv",
        "sweden_1993/base_population.csv",
        "un_ccmpp_canada/sex_ratio_at_birth.csv",
        "wpp2019/net_migration.csv",
        "yugoslavia_1961/migrants.csv",
    ],
)
def test_tidy_files_read_as_they_stand(name):
    rows = records(name)
    *dims, value = rows[0]
    table = read(shared_file(f"data/{name}").read_bytes())
    assert (table.array.dims, table.notes) == (dims, [])
    places = {d: {str(x): i for i, x in enumerate(table.array.coords[d])} for d in dims}
    assert np.isfinite(table.array.data).sum() == len(rows)
    for row in rows:
        assert table.array.data[tuple(places[d][row[d]] for d in dims)] == float(row[value])


def test_the_census_file_becomes_a_projection_in_a_workbook(tmp_path):
    census, out = shared_file("data/raw/us_census_state_to_state_2019.xls"), tmp_path / "r.xlsx"
    fields = [
        *(f"flows=@{census}", "flows.dims=destination,origin", "flows.drop=Puerto Rico"),
        *(f"population=@{census}", "population.range=A6:B76", "years=1"),
    ]
    assert (
        main(["run", "redistribution/projection", "-o", str(out), *(f"-F{f}" for f in fields)]) == 0
    )
    people = pd.read_excel(out, "population", header=3, index_col=0, engine="openpyxl")
    flows = pd.read_csv(shared_file("data/us_states/flows.csv")).query("year == 2019")
    arrivals, departures = (
        flows.groupby(side)["migrants"].sum() for side in ("destination", "origin")
    )
    change = (people.loc[1] - people.loc[0]).to_dict()
    assert change == pytest.approx((arrivals - departures).to_dict(), abs=1e-6)
