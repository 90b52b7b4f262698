import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from pydantic import TypeAdapter
from scipy.integrate import solve_ivp

from demoflux.schemas.regional_growth import FAMILY
from tests.support import call, codes, example, refusal, values

PROJECTION, ANALYSIS = "regional-growth/projection", "regional-growth/analysis"


def birg(alpha, beta, **changes):
    return example("urbanisation-birg", destination_exponent=alpha, origin_exponent=beta, **changes)


def keyfitz(**changes):
    return example("urbanisation-keyfitz", **changes)


def late_shares(body, year):
    return values(call(PROJECTION, body | {"years": year, "report_years": [year]})["share"])[0]


@settings(max_examples=20)
@given(st.integers(0, 2**32), st.sampled_from(["keyfitz", "rogers", "birg"]))
def test_projections_agree_with_plain_integration(seed, model):
    rng = np.random.default_rng(seed)
    count = 2 if model == "keyfitz" else int(rng.integers(1, 6))
    start, increase = rng.uniform(50, 500, count), rng.uniform(-0.02, 0.03, count)
    rates, vacancy = rng.uniform(0, 0.05, (count, count)), rng.uniform(0.05, 0.2, count)
    alpha, beta = 0, 1
    if model == "keyfitz":
        rates[1, 0], own = 0, {"net_migration_rate": rates[0, 1]}
    elif model == "rogers":
        own = {"migration_rate": rates}
    else:
        alpha, beta = rng.uniform(0, 0.6), rng.uniform(0.7, 1.2)
        own = {"accessibility": rates, "vacancy": vacancy}
        own |= {"destination_exponent": alpha, "origin_exponent": beta}

    def net(people):
        flows = rates * np.outer(people**beta, (vacancy * people) ** alpha)
        return flows.sum(axis=0) - flows.sum(axis=1)

    times = np.arange(0, 51, 2.5)
    expected = solve_ivp(
        lambda _, p: increase * p + net(p), (0, 50), start, "LSODA", times, rtol=1e-12, atol=1e-12
    ).y.T
    body = {"regions": list("abcde"[:count]), "population": start, "model": model, **own}
    result = call(PROJECTION, body | {"natural_increase_rate": increase, "years": 50, "step": 2.5})
    assert_allclose(values(result["population"]), expected, rtol=1e-8)
    assert_allclose(values(result["net_migration"]), [net(p) for p in expected], atol=1e-6)


@pytest.mark.parametrize(
    ("body", "year"),
    [
        (keyfitz(), 2000),
        (example("urbanisation-rogers"), 2000),
        (example("urbanisation-rogers", migration_rate=[[0, 0.004], [0, 0]]), 5000),
        (birg(0.25, 0.75, natural_increase_rate=[0.02, 0]), 2000),
        (birg(0.5, 1, natural_increase_rate=[0.03, 0.02]), 1200),
        (birg(0.2, 0.5, natural_increase_rate=[0.03, 0.01]), 4000),
        (birg(0.5, 1, natural_increase_rate=[0.01, -0.03]), 30_000),
        (birg(0.2, 0.5), 10_000),
        (birg(0.5, 0.5), 2000),
        (birg(0.5, 1, accessibility=0), 10),
        (birg(0, 1, population=[10, 0], accessibility=[[0, 0.1], [0, 0]]), 500),
    ],
)
def test_long_runs_reach_what_the_analysis_reports(body, year):
    result = call(ANALYSIS, body)
    assert_allclose(late_shares(body, year), values(result["long_run_shares"]), atol=1e-8)
    totals = call(PROJECTION, body | {"years": year, "report_years": [year - 1, year]})
    growth = np.diff(np.log(values(totals["population"]).sum(axis=1)))
    assert result["long_run_growth_rate"] == pytest.approx(growth[0], abs=1e-8)


@pytest.mark.parametrize(
    ("body", "stable"),
    [
        (keyfitz(), True),
        (keyfitz(net_migration_rate=0), False),
        (keyfitz(natural_increase_rate=[0.03, 0.01]), True),
        (keyfitz(natural_increase_rate=[0.05, 0.01], population=[0, 5]), False),
        (keyfitz(natural_increase_rate=[0, 0.05], net_migration_rate=-0.001), True),
        (birg(0.25, 0.75, natural_increase_rate=[0.02, 0]), True),
        (birg(0.25, 0.75, natural_increase_rate=[0.02, 0], population=[5, 0]), False),
        (birg(0.5, 0.5), True),
    ],
)
def test_stability(body, stable):
    assert call(ANALYSIS, body)["equilibrium_is_stable"] is stable


@pytest.mark.parametrize("gap", [0, 1e-12, 1e-9])
def test_coinciding_exponents_keep_their_digits(gap):
    result = call(PROJECTION, keyfitz(natural_increase_rate=[0.03 + gap, 0.01]))
    expected = np.e * (200_000 + 0.02 * 800_000 * 100 * (1 + 50 * gap))
    assert values(result["population"])[-1, 1] == pytest.approx(expected, rel=1e-12)


def test_a_region_empties_when_the_closed_form_says():
    # With α = β = 1/2 and no increase, arcsin √share falls at half the net weight a year.
    body = birg(0.5, 0.5, natural_increase_rate=0, vacancy=[0.04, 0.16], years=150)
    result = call(PROJECTION, body)
    angle = np.arcsin(np.sqrt(0.8)) - 0.01 * np.arange(151)
    assert_allclose(values(result["share"])[:, 0], np.sin(angle.clip(min=0)) ** 2, atol=1e-10)
    assert codes(result) == ["region_emptied"]
    assert "110.7149" in result["warnings"][0]["message"]


def test_net_migration_survives_huge_gross_flows():
    # The shares are pinned at 2:3, so migration must undo the gap in natural increase.
    result = call(PROJECTION, birg(1, 2, natural_increase_rate=[0.02, 0.01]))
    people, net = values(result["population"])[1:], values(result["net_migration"])[1:]
    assert_allclose(people.sum(axis=1), 1e6 * np.exp(0.014 * np.arange(1, 101)), rtol=1e-9)
    assert_allclose(net / people, np.tile([-0.006, 0.004], (100, 1)), rtol=1e-6)


def test_shares_that_migration_never_reaches_are_warned_of():
    assert codes(call(ANALYSIS, birg(0.2, 0.5))) == ["equilibrium_not_reached"]


def test_a_negative_net_rate_can_overdraw_the_second_region():
    body = keyfitz(net_migration_rate=-0.02)
    assert codes(call(PROJECTION, body)) == ["negative_population"]
    result = call(ANALYSIS, body)
    assert result["equilibrium_shares"] is None
    assert codes(result) == ["undefined_value"]


@pytest.mark.parametrize("body", [keyfitz(population=0), birg(0.5, 1, population=0)])
def test_nobody(body):
    assert codes(call(PROJECTION, body)) == codes(call(ANALYSIS, body)) == ["undefined_value"]


@pytest.mark.parametrize(
    ("body", "path", "words"),
    [
        (keyfitz(vacancy=0.1), "/vacancy", "does not use"),
        (keyfitz(net_migration_rate=None), "/net_migration_rate", "needs"),
        (keyfitz(regions=["a", "b", "c"], population=1), "/regions", "two regions"),
        (keyfitz(step=3), "/years", "multiple"),
        (keyfitz(step=1e-6), "/step", "limit"),
        (keyfitz(natural_increase_rate=0.9, years=1000), "/years", "blows up"),
        (birg(0.5, 0), "/origin_exponent", "than 0"),
        (birg(0.5, 1, vacancy=[1, -1]), "/vacancy/1", "'City'"),
        (birg(2, 3, natural_increase_rate=0.9), "/years", "blows up"),
        (birg(10, 10, population=1e9), "/origin_exponent", "blows up"),
    ],
)
def test_bad_input(body, path, words):
    fault = refusal(PROJECTION, body)
    assert fault.path == path
    assert words in fault.message


def test_the_integrator_stops_at_the_limit_of_work():
    assert "limit" in refusal(PROJECTION, birg(0.5, 1), max_work=2e6).message


def test_birg_has_no_eigenvalues():
    assert refusal(ANALYSIS, birg(0.5, 1, outputs=["eigenvalues"])).path == "/outputs/0"


@pytest.mark.parametrize("case", FAMILY.examples, ids=lambda case: case.name)
def test_responses_fit_their_models(case):
    for action in FAMILY.actions:
        result = call(f"regional-growth/{action.name}", dict(case.request))
        assert result.keys() <= action.response.model_fields.keys()
        for name in result.keys() - {"warnings"}:
            TypeAdapter(action.response.model_fields[name].annotation).validate_python(result[name])


@pytest.mark.parametrize("access", [0.01, 1, 100])
def test_stiff_projections_agree_with_an_independent_solver(access):
    increase, vacancy = np.array([0.03, -0.01]), np.array([0.08, 0.12])

    def velocity(_, people):
        leaving = access * people * np.sqrt(vacancy * people)[::-1]
        return increase * people + leaving[::-1] - leaving

    expected = solve_ivp(velocity, (0, 100), [8e5, 2e5], "LSODA", np.arange(101), rtol=1e-12).y.T
    result = call(PROJECTION, birg(0.5, 1, natural_increase_rate=increase, accessibility=access))
    assert_allclose(values(result["population"]), expected, rtol=1e-9)


def test_three_regions_with_one_way_links_reach_their_equilibrium():
    ring = [[0, 0.3, 0], [0, 0, 0.1], [0.2, 0.05, 0]]
    body = birg(0.4, 0.9, regions=list("abc"), population=100, vacancy=0.1, accessibility=ring)
    result = call(ANALYSIS, body)
    shares = values(result["equilibrium_shares"])
    flows = ring * np.outer(shares**0.9, shares**0.4)
    assert_allclose(flows.sum(axis=0), flows.sum(axis=1), rtol=1e-9)
    assert_allclose(late_shares(body, 500), shares, atol=1e-9)
    assert result["equilibrium_is_stable"] is True


def test_a_tiny_region_that_gains_slowly_still_takes_over():
    result = call(ANALYSIS, birg(2, 2, population=[1e12, 1], natural_increase_rate=0))
    assert_allclose(values(result["equilibrium_shares"]), [0, 1], atol=1e-8)


def test_a_blow_up_in_the_last_year_is_the_horizons():
    """Seven steps of 0.1 come to a little more than 0.7."""
    body = keyfitz(natural_increase_rate=1000, years=0.7, step=0.1)
    assert refusal(PROJECTION, body).path == "/years"
