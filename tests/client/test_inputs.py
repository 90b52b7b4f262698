"""NumPy, pandas and xarray objects in a request. Each must give what plain lists give."""

from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from demoflux.client import Cells, InvalidError
from tests.client.samples import PROJECTION, TWO
from tests.support import example

FLOWS = np.array(TWO["flows"])
WIDE = pd.DataFrame(
    FLOWS, pd.Index(["N", "S"], name="origin"), pd.Index(["N", "S"], name="destination")
)
TIDY = pd.DataFrame({"destination": ["S", "N"], "origin": ["N", "S"], "value": [50, 20]})
PEOPLE = pd.Series([2000, 1000], pd.Index(["S", "N"], name="region"))
GAP = WIDE.where(WIDE != 20)


def refused(client, action=PROJECTION, base=TWO, **changes):
    with pytest.raises(InvalidError) as caught:
        client.run(action, base | changes)
    assert caught.value.status == 422
    return caught.value.errors[0]


@pytest.mark.parametrize(
    "changes",
    [
        *({"flows": FLOWS.astype(kind)} for kind in ("u1", ">i4", "f2", "f4", ">f8", "g", "O")),
        {"flows": np.asfortranarray(FLOWS)},
        {"flows": np.array([[0, 20], [50, 0]]).T},
        {"flows": np.repeat(FLOWS, 2, axis=1)[:, ::2]},
        {"flows": np.ma.masked_equal(FLOWS, 0)},
        {"flows": list(FLOWS), "population": (np.int16(1000), Decimal(2000))},
        {"flows": {"dims": ("destination", "origin"), "data": FLOWS.T}},
        *({"years": one} for one in (np.uint8(1), np.float32(1), np.array(1), xr.DataArray(1))),
        *({"regions": np.array(["N", "S"], kind)} for kind in "USOT"),
        {"regions": [np.str_("N"), "S"]},
        {"regions": WIDE.index, "report_years": range(2)},
        {"regions": TIDY["origin"], "report_years": pd.Series([0, 1])},
        {"regions": TIDY["origin"].astype("category").unique()},
        {"regions": xr.DataArray(WIDE).origin},
        *({"population": PEOPLE.astype(kind)} for kind in ("int64", "Int32", "Float64", "object")),
        {"population": PEOPLE.to_frame("value")},
        {"population": xr.DataArray([1000, 2000], dims="region", coords={"year": 2020})},
        {"flows": WIDE},
        {"flows": WIDE.T},
        {"flows": WIDE.iloc[::-1]},
        {"flows": WIDE.where(WIDE > 0)},
        {"flows": WIDE.stack().iloc[[2, 0, 3, 1]]},
        {"flows": TIDY},
        {"flows": TIDY.set_index("origin")},
        {"flows": TIDY.set_index(["destination", "origin"])["value"]},
        {"flows": TIDY.astype({"origin": "category"})},
        {"flows": {"records": TIDY.iloc[:1], "fill": 20}},
        {"flows": Cells(TIDY.iloc[1:], fill=50)},
        {"flows": Cells(xr.DataArray(WIDE).sel(origin=["N"]), fill=20)},
        {"flows": xr.DataArray(WIDE).T},
    ],
)
def test_each_form_gives_the_same_people(local, changes):
    result = local.run(PROJECTION, TWO | changes)
    assert result.population.values.tolist() == [[1000, 2000], [970, 2030]]


def test_results_are_inputs_in_any_of_their_forms(local):
    request = example("city-suburbs-country")
    expected = local.cohort_component.projection(**request)
    start = expected.population.sel(year=request["start_year"])
    series = start.to_pandas()
    for form in (
        *(start, start.values, start.to_xarray().T, series, series.reset_index()),
        *(series.unstack(["sex", "age"]), series.unstack("region"), Cells(start, fill=0)),
    ):
        assert local.cohort_component.projection(**request | {"population": form}) == expected


def test_a_series_by_year_deep_in_a_study(local):
    rate = pd.Series([0.01, 0.03], pd.Index([0, 2], name="year"))
    base = {"regions": ["N", "S"], "population": np.diag([100, 100]), "years": 2}
    base |= dict.fromkeys(["birth_rate", "death_rate", "migration_rate"], 0)
    study = local.return_migration.scenarios(
        base=base,
        scenarios={
            "steps": [{"path": "/birth_rate", "set": rate}],
            "slides": [{"path": "/birth_rate", "set": Cells(rate, between="linear")}],
        },
        measures={"all": {"path": "/population", "select": {"year": pd.Series([2])}}},
    )
    assert study.measures["all"].values == pytest.approx([200, 200 * 1.01**2, 200 * 1.01 * 1.02])


def test_columns_serve_as_a_schedule(local):
    request = example("renewal-assimilation", years=5)
    frame = pd.DataFrame({name: request["fertility"][name] for name in ("ages", "values")})
    fertility = request["fertility"] | {"ages": frame["ages"], "values": frame["values"]}
    expected = local.renewal.projection(**request)
    assert local.renewal.projection(**request | {"fertility": fertility}) == expected


def test_a_name_that_is_a_list_in_one_family_is_an_array_in_another(local):
    request = example("city-suburbs-country", net_migration=None)
    arrivals = pd.Series([3, 1], pd.Index(["male", "female"], name="sex"))
    plain = {"dims": ["sex"], "data": [1, 3]}
    first, second = (
        local.cohort_component.projection(**request | {"immigration": form})
        for form in (arrivals, plain)
    )
    assert first == second


@pytest.mark.parametrize(
    ("flows", "path"),
    [
        (GAP.to_numpy(), "/flows/1/0"),
        (GAP.to_numpy().tolist(), "/flows/1/0"),
        (np.ma.masked_equal(FLOWS, 20), "/flows/1/0"),
        (np.where(FLOWS == 20, np.inf, FLOWS), "/flows/1/0"),
        (GAP, "/flows/data/1/0"),
        (GAP.iloc[::-1], "/flows/data/0/0"),
        (GAP.astype("Int64"), "/flows/data/1/0"),
        (xr.DataArray(GAP), "/flows/data/1/0"),
        (TIDY.assign(value=[50, np.nan]), "/flows/records/1/value"),
        (Cells(GAP, fill=0), "/flows/records/2/value"),
    ],
)
def test_a_nan_is_refused_at_its_cell(client, flows, path):
    fault = refused(client, flows=flows)
    assert fault.path == path
    assert "origin 'S'" in fault.message
    assert "destination 'N'" in fault.message


@pytest.mark.parametrize(
    "nan", [float("nan"), np.float32("inf"), np.array(np.nan), pd.NA, np.ma.masked, Decimal("NaN")]
)
def test_a_nan_is_never_a_field_left_out(client, nan):
    request = example("renewal-gradual")
    fault = refused(client, "renewal/analysis", request, net_reproduction_rate=nan)
    assert fault.path == "/net_reproduction_rate"
    assert refused(client, flows=Cells(TIDY, fill=nan)).path == "/flows/fill"
    change = {"path": "/flows", "set": nan}
    fault = refused(client, "redistribution/scenarios", {"base": TWO}, scenarios={"a": [change]})
    assert fault.path.startswith("/scenarios/a")


@pytest.mark.parametrize(
    ("field", "value", "words"),
    [
        ("flows", pd.DataFrame(FLOWS, ["N", "S"], ["N", "S"]), "Name both axes"),
        ("flows", WIDE.rename_axis(columns=None), "Name both axes"),
        ("flows", TIDY.rename(columns={"value": "movers"}), "a column named value"),
        ("flows", WIDE.rename_axis(columns="origin"), "names of their own"),
        ("flows", WIDE.stack().rename_axis(["origin", None]), "Name the index"),
        ("flows", xr.DataArray(FLOWS), "Name the dimensions"),
        ("flows", xr.DataArray(WIDE).stack(pair=["origin", "destination"]), "unstack"),
        ("flows", pd.concat([TIDY, TIDY]), "is repeated"),
        ("flows", TIDY.iloc[:0], "missing"),
        ("flows", TIDY.assign(origin=["N", None]), "Labels of origin"),
        ("flows", FLOWS.astype(complex), "not complex128"),
        ("flows", FLOWS > 0, "Expected a number, not false"),
        ("flows", Cells(FLOWS, fill=0), "Cells takes"),
        ("population", pd.Series([1000, 2000], ["N", "S"]), "Name the index"),
        ("regions", {"N", "S"}, "not set"),
        ("regions", WIDE.stack().index, "MultiIndex"),
        ("report_years", np.array(["1970"], "M8[ns]"), "as numbers"),
        ("report_years", pd.period_range("2020", periods=2, freq="Y"), "as numbers"),
        ("deterrence", {1: 2}, "Keys are text"),
        ("years", 10**400, ""),
    ],
)
def test_what_cannot_be_read_is_named(local, field, value, words):
    fault = refused(local, **{field: value})
    assert fault.path.startswith(f"/{field}")
    assert words in fault.message


def test_a_request_that_holds_itself_or_broken_text_is_refused(local):
    loop = []
    loop.append(loop)
    assert "holds itself" in refused(local, flows=loop).message
    assert "cannot be written" in refused(local, regions=["\ud800", "S"]).message
