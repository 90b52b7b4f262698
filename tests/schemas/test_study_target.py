"""Targets against known answers, and put back into the model."""

import re

import numpy as np
import pytest
from pytest import approx  # noqa: PT013

from demoflux.schemas.studies import target
from tests.schemas.test_study_scenarios import CASES, CLOSED, FINAL, every_family
from tests.support import call, codes, example, refusal, values

ROUTE = "return-migration/target"
DOUBLING = 2**0.1 - 1


def asking(**changes):
    body = {"base": CLOSED, "vary": {"path": "/birth_rate"}, "measure": FINAL, "value": 3000}
    return body | changes


def stated_range(fault):
    return [float(x) for x in re.search(r"from (\S+) at .*? to (\S+) at", fault.message).groups()]


@every_family
@pytest.mark.parametrize("factor", [0.37, 1.21])
def test_a_known_factor_is_recovered_and_can_be_put_back(case, factor):
    goal = case.direct(factor)
    body = {"base": example(case.example), "vary": case.parameter, "measure": case.measure}
    found = call(f"{case.family}/target", body | {"value": goal})
    assert found["solution"] == approx(factor, rel=1e-7)
    assert found["achieved"] == approx(goal, rel=1e-10)
    again = call(f"{case.family}/projection", found["request"])
    assert case.read(again) == approx(goal, rel=1e-10)
    assert again == found["result"]


@pytest.mark.parametrize("bounds", [None, [0, 5], [-1e9, 1e9]])
@pytest.mark.parametrize(
    ("by", "solution"),
    [("scale", (DOUBLING + 0.01) / 0.03), ("add", DOUBLING - 0.02), ("set", DOUBLING + 0.01)],
)
def test_the_birth_rate_that_doubles_a_population(by, solution, bounds):
    found = call(ROUTE, asking(vary={"path": "/birth_rate", "by": by}, bounds=bounds))
    assert found["solution"] == approx(solution, rel=1e-12)


def test_a_goal_that_the_base_meets():
    assert call(ROUTE, asking(value=1500 * 1.02**10))["solution"] == approx(1, rel=1e-13)


def test_a_goal_at_the_bound():
    assert call(ROUTE, asking(value=1500 * 0.99**10))["solution"] == approx(0, abs=1e-13)


def test_from_a_base_of_zero():
    # With equal rates each way, the gap between two residences shrinks by 1 - 2m a year.
    base = CLOSED | {"birth_rate": 0, "death_rate": 0}
    north = {"path": "/population", "select": {"year": 10, "residence": "N"}}
    body = asking(base=base, measure=north, value=750 + 250 * 0.98**10)
    found = call(ROUTE, body | {"vary": {"path": "/migration_rate", "by": "set"}})
    assert found["solution"] == approx(0.01, rel=1e-11)
    fault = refusal(ROUTE, body | {"vary": {"path": "/migration_rate"}})
    assert "1000 at every" in fault.message
    assert "add or set" in fault.message


def test_the_horizon_can_be_the_unknown():
    end = {"path": "/population", "select": {"birthplace": "N"}}
    total = 1000 * (1.02**38 - 1) / 0.02
    body = asking(vary={"path": "/years", "by": "set"}, measure=end, value=total)
    assert call(ROUTE, body)["solution"] == 37


def test_values_at_which_the_measure_is_null_are_stepped_round():
    # Only below replacement, which the base is not, is there a stationary population.
    base = example("germany-stationary")
    goal = call("renewal/analysis", base)["stationary_population"]
    base["fertility"]["values"] = [3 * value for value in base["fertility"]["values"]]
    assert call("renewal/analysis", base)["stationary_population"] is None
    body = {"action": "analysis", "base": base, "vary": {"path": "/fertility"}, "value": goal}
    found = call("renewal/target", body | {"measure": {"path": "/stationary_population"}})
    assert found["solution"] == approx(1 / 3, rel=1e-10)


def test_a_goal_out_of_reach_gets_the_range():
    fault = refusal(ROUTE, asking(bounds=[0.5, 2]))
    assert fault.path == "/value"
    assert stated_range(fault) == approx([1500 * 1.005**10, 1500 * 1.05**10], rel=1e-10)
    assert stated_range(refusal(ROUTE, asking(value=1000)))[0] == approx(1500 * 0.99**10)


def test_a_jump_is_no_solution():
    body = {"action": "analysis", "base": example("britain-stable"), "value": 440.5}
    body |= {"vary": {"path": "/migration_rate"}, "measure": {"path": "/stable_after_years"}}
    fault = refusal(ROUTE, body | {"bounds": [0.9, 1.1]})
    assert fault.path == "/value"
    assert re.search("jumps from 44[01] at .* to 44[01] at", fault.message)


def test_the_warnings_are_those_of_the_solution():
    base = CLOSED | {"outputs": ["population"]}
    assert codes(call(ROUTE, asking(base=base))) == []
    assert codes(call(ROUTE, asking(base=base, value=1500 * 16**10))) == ["rate_looks_per_thousand"]


def test_the_measure_need_not_be_among_the_outputs():
    found = call(ROUTE, asking(base=CLOSED | {"outputs": ["growth_rate"]}))
    assert found["achieved"] == approx(3000)
    assert list(found["result"]) == ["growth_rate", "warnings"]


@pytest.mark.parametrize(
    ("changes", "path", "words"),
    [
        ({"bounds": [2, 1]}, "/bounds", "not below"),
        ({"bounds": [1]}, "/bounds", "at least 2"),
        ({"bounds": [-2, -1]}, "/bounds", "valid only from 0"),
        ({"value": "3000"}, "/value", "a number"),
        ({"vary": {"path": "/birth_rte"}}, "/vary/path", "birth_rate"),
        ({"vary": {"path": "/birth_rate", "by": "power"}}, "/vary/by", "scale"),
        ({"measure": FINAL | {"keep": ["residence"]}}, "/measure/keep", "one number"),
        ({"measure": {"path": "/people"}}, "/measure/path", "people"),
        ({"measure": FINAL | {"select": {"year": 11}}}, "/measure/select/year", "11"),
        ({"measure": {"path": "/return_share"}}, "/measure", "null"),
        ({"base": CLOSED | {"death_rate": -1}}, "/base/death_rate", "negative"),
        ({"base": CLOSED | {"report_years": [11]}}, "/base/report_years/0", "not among"),
    ],
)
def test_bad_targets(changes, path, words):
    fault = refusal(ROUTE, asking(**changes))
    assert fault.path == path
    assert words in fault.message


def test_a_search_stops_at_the_limit_of_runs():
    assert "limit" in refusal(ROUTE, asking(), max_study_runs=5).message
    body = asking(measure={"path": "/non_native_share", "select": {"year": 10}}, value=7)
    body |= {"base": CLOSED | {"migration_rate": 0.01}, "vary": {"path": "/migration_rate"}}
    assert (
        "used all its runs"
        in refusal(ROUTE, body | {"value": -1, "bounds": [0, 100]}, max_study_runs=30).message
    )


def test_a_whole_number_is_scaled_to_a_whole_number():
    north = {"path": "/population", "select": {"birthplace": "N"}}
    body = asking(base=CLOSED | {"years": 49}, vary={"path": "/years"}, measure=north, value=2020)
    found = call(ROUTE, body)
    assert (found["solution"], found["request"]["years"]) == (approx(1 / 49), 1)


def test_replacement_migration_in_some_years_only():
    base = example("germany-2050")
    working = {"path": "/population", "select": {"year": 2050, "age": {"from": 15, "to": 60}}}
    goal = int(np.array(base["population"])[..., 3:13].sum())
    vary = {"path": "/net_migration_total", "select": {"year": {"from": 2030}}, "by": "add"}
    body = {"base": base, "vary": vary, "measure": working, "value": goal}
    found = call("cohort-component/target", body)
    before, after = (
        values(call("cohort-component/projection", request)["population"])
        for request in (base, found["request"])
    )
    assert after[-1, ..., 3:13].sum() == approx(goal, rel=1e-12)
    np.testing.assert_allclose(after[:3], before[:3], rtol=1e-14)


def test_slow_runs_are_searched_only_within_bounds(monkeypatch):
    monkeypatch.setattr(target, "_LEAST_ALLOWANCE", 0)
    monkeypatch.setattr(target, "_SLOWER", 2)
    case = next(case for case in CASES if case.family == "multiregional")
    body = {"base": example(case.example), "vary": case.parameter, "measure": case.measure}
    body["value"] = case.direct(40)
    assert "give bounds" in refusal("multiregional/target", body).message
    assert call("multiregional/target", body | {"bounds": [1, 50]})["solution"] == approx(40)


def test_a_search_stops_at_the_limit_of_work():
    body = asking(vary={"path": "/years", "by": "set"}, value=1, measure={"path": "/population"})
    assert refusal(ROUTE, body, max_study_work=5e7).path == "/bounds"


@pytest.mark.parametrize(("by", "solution"), [("set", 10), ("add", -20), ("scale", 1 / 3)])
def test_a_horizon_is_found_in_whole_steps(by, solution):
    goal = values(call("cohort-component/projection", example("germany-2050", years=10))["total"])
    body = {"base": example("germany-2050"), "vary": {"path": "/years", "by": by}}
    body |= {"measure": {"path": "/total"}, "value": goal.sum()}
    assert call("cohort-component/target", body)["solution"] == pytest.approx(solution)


def test_a_horizon_is_searched_in_steps_also_where_the_action_only_passes_it_on():
    body = {"base": example("counts-to-rates"), "action": "rates", "value": 100}
    body |= {"vary": {"path": "/years"}, "measure": {"path": "/request/years"}}
    assert call("cohort-component/target", body)["solution"] == 100 / 40
