"""Results as objects, and in pandas and xarray."""

import pickle
import sys

import numpy as np
import pytest
import xarray as xr

from demoflux.client import Array, responses
from tests.client.samples import PROJECTION, TWO
from tests.support import call, example


def test_fields_and_arrays(local):
    result = local.run(PROJECTION, TWO)
    people = result.population
    assert people is result["population"]
    assert (people.dims, people.shape) == (("year", "region"), (2, 2))
    assert people.coords == {"year": [0, 1], "region": ["N", "S"]}
    assert np.sum(people.sel(region="S")) == 4030
    assert people.to_pandas().loc[1, "N"] == people.to_series()[1, "N"] == 970
    assert people.sel(year=1).to_pandas().to_dict() == {"N": 970, "S": 2030}
    assert people.to_xarray().identical(xr.DataArray(**call(PROJECTION, TWO)["population"]))
    assert pickle.loads(pickle.dumps(result)) == result
    assert "population=<Array (year: 2, region: 2)>" in repr(result)
    assert "share" in dir(result)


def test_what_is_absent_is_explained(local):
    result = local.redistribution.projection(**TWO)
    with pytest.raises(AttributeError, match=r"no field 'flows'.*share.*outputs"):
        _ = result.flows
    assert "flows" not in result
    with pytest.raises(KeyError, match=r"no year 5 in \[0, 1\]"):
        result.share.sel(year=5)
    with pytest.raises(KeyError, match="no dimension 'age'"):
        result.share.sel(age=5)


def test_null_is_nan_and_back():
    labelled = {"dims": ["a"], "coords": {"a": ["x", "y"]}, "data": [None, 2]}
    array = Array.from_dict(labelled)
    np.testing.assert_array_equal(array.values, [np.nan, 2])
    assert array.to_dict() == labelled
    assert array.sel(a="x").to_dict() == {"dims": [], "coords": {}, "data": None}


def test_warnings(local):
    result = local.return_migration.projection(
        **example("britain-regime-1", birth_rate=15, years=1)
    )
    assert result.warnings[0].code == "rate_looks_per_thousand"
    assert result.warnings[0].message in result.to_xarray().attrs["warnings"]


def test_lists_and_complex_numbers(local):
    request = example("britain-stable", outputs=["eigenvalues", "long_run", "modes"])
    plain = call("return-migration/analysis", request)
    result = local.return_migration.analysis(**request)
    assert result.eigenvalues == [complex(**value) for value in plain["eigenvalues"]]
    assert type(result.long_run[0]) is responses.LongRun
    assert result.to_dict() == plain
    dataset = result.to_xarray()
    assert list(dataset["long_run.residence"]) == [row["residence"] for row in plain["long_run"]]
    amplitude = plain["modes"][1]["amplitude"]["real"]
    assert dataset["modes.amplitude.real"][1].values.tolist() == amplitude["data"]


def test_scenarios_are_results_and_a_dimension_whatever_their_names(local):
    longer, still = {"path": "/years", "set": 2}, {"path": "/flows", "scale": 0}
    scenarios = {"dims": [longer], "real": [still], "items": [still]}
    study = local.run("redistribution/scenarios", {"base": TWO, "scenarios": scenarios})
    assert study.results["base"] == local.run(PROJECTION, TWO)
    people = study.to_xarray().population.sel(region="N")
    assert people.dims == ("scenario", "year")
    np.testing.assert_array_equal(people.sel(scenario="real"), [1000, 1000, np.nan])
    assert people.sel(scenario="dims", year=2) == pytest.approx(970 * 0.95 + 20.3)


def test_measures_keep_any_name(local):
    measures = {
        name: {"path": "/population", "select": {"year": 1}} for name in ("request", "data")
    }
    study = local.redistribution.scenarios(
        base=TWO, scenarios={"a": [{"path": "/flows", "scale": 2}]}, measures=measures
    )
    assert study.to_xarray()["measures.request"].values == pytest.approx([3000, 3000])


def test_a_targets_request_can_be_sent_again(local):
    found = local.redistribution.target(
        base=TWO,
        vary={"path": "/flows"},
        measure={"path": "/population", "select": {"year": 1, "region": "N"}},
        value=940,
    )
    assert found.solution == pytest.approx(2)
    assert local.redistribution.projection(**found.request) == found.result


@pytest.mark.parametrize("library", ["pandas", "xarray"])
def test_a_missing_library_is_named(local, monkeypatch, library):
    monkeypatch.setitem(sys.modules, library, None)
    people = local.run(PROJECTION, TWO | {"population": np.array([1, 2]) * 1000}).population
    with pytest.raises(ImportError, match=rf"pip install 'demoflux\[{library}\]'"):
        getattr(people, f"to_{library}")()
