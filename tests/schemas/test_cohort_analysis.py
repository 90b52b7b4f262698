"""The long run, against dense matrices, closed forms and long projections."""

import csv
import math
import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose

from demoflux.schemas.cohort_component.responses import CohortAnalysis
from tests.support import call, codes, refusal, shared_file, values

ANALYSIS, PROJECTION = "cohort-component/analysis", "cohort-component/projection"
# One daughter per two births, so that the Leslie matrices can be written down.
WOMEN = {"regions": ["A"], "sexes": ["female"], "sex_ratio_at_birth": 1, "population": 100}


def analyse(body):
    result = call(ANALYSIS, body)
    CohortAnalysis.model_validate(result)
    return result


def by(dims, data):
    return {"dims": dims.split(), "data": data}


def project(body, years):
    last = {"years": years, "report_years": [years], "outputs": ["population"]}
    return values(call(PROJECTION, body | last)["population"])[0]


def dense_step(body):
    """The matrix and the constant of one step of the projection, found cell by cell."""
    shape, width = np.shape(body["population"]), body["ages"][1]
    inflow = project(body | {"population": 0}, width).ravel()
    units = np.eye(inflow.size).reshape(-1, *shape)
    columns = [project(body | {"population": unit}, width).ravel() - inflow for unit in units]
    return np.transpose(columns), inflow


def perron(matrix):
    roots, vectors = np.linalg.eig(matrix)
    best = roots.real.argmax()
    vector = vectors[:, best].real
    return roots[best].real, vector / vector.sum(), np.abs(np.delete(roots, best)).max()


def random_body(seed, order, moves, groups, fertile):
    rng = np.random.default_rng(seed)
    regions, ages, width = 3, 6, 1 if "convention" in order else 5
    group = (3,) if groups else ()
    shape = (regions, *group, 2, ages)
    survival = rng.uniform(0.8, 1, shape)
    survival[..., -1] = rng.uniform(0.1, 0.4, shape[:-1])
    fertility = np.zeros((regions, *group, ages))
    fertility[..., fertile] = rng.uniform(0.2, 0.7, fertility[..., fertile].shape) / width
    body = order | {
        "regions": ["A", "B", "C"],
        "ages": [width * age for age in range(ages)],
        "population": rng.uniform(10, 100, shape),
        "survival": survival,
        "fertility": fertility,
        "sex_ratio_at_birth": rng.uniform(1, 1.2, regions),
        "emigration_probability": rng.uniform(0, 0.06, shape),
        "immigration": rng.uniform(5, 10, shape),
    }
    if moves == "full":
        body["migration_probability"] = rng.uniform(0, 0.1, (regions, *shape))
    if moves == "factored":
        body["out_migration_probability"] = rng.uniform(0, 0.2, shape)
        body["destination_share"] = rng.uniform(0.1, 1, (regions, regions, *group))
    if groups:
        body["groups"] = ["C", "A", "B"]
        body["transition_probability"] = rng.uniform(0, 0.1, (regions, 3, 3, 2, ages))
        if groups == "shares":
            body["newborn_group_share"] = rng.dirichlet(np.ones(3), (regions, 3))
        else:
            body["newborn_group"] = groups
    return body


@pytest.mark.parametrize(
    "order",
    [{"migration_timing": timing} for timing in ("split", "end", "before_births")]
    + [{"convention": "swiss"}],
    ids=lambda order: next(iter(order.values())),
)
@pytest.mark.parametrize(
    ("moves", "groups", "fertile"),
    [
        (None, None, slice(2, 4)),
        ("full", None, slice(2, 6)),
        ("factored", None, slice(1, 5)),
        (None, "mother", slice(2, 4)),
        ("full", "shares", slice(2, 4)),
        ("factored", "birthplace", slice(2, 6)),
    ],
)
def test_every_field_matches_the_dense_matrix_of_the_projection(order, moves, groups, fertile):
    body = random_body(1, order, moves, groups, fertile)
    result, start = analyse(body), body["population"].ravel()
    matrix, inflow = dense_step(body)
    growth, people, second = perron(matrix)
    worth = perron(matrix.T)[1]
    girls = np.zeros(body["population"].shape)
    girls[..., 0, 0] = people.reshape(girls.shape)[..., 0, 0]
    worth *= girls.sum() / (worth @ girls.ravel())

    assert result["growth_ratio"] == pytest.approx(growth, rel=1e-12)
    assert result["intrinsic_growth_rate"] == pytest.approx(math.log(growth) / body["ages"][1])
    assert result["damping_ratio"] == pytest.approx(growth / second, rel=1e-8)
    assert result["stable_equivalent"] == pytest.approx(worth @ start / (worth @ people), rel=1e-9)
    assert_allclose(values(result["stable_distribution"]).ravel(), people, atol=1e-11)
    assert_allclose(values(result["reproductive_value"]).ravel(), worth, atol=1e-9)
    stationary = np.linalg.solve(np.eye(len(matrix)) - matrix, inflow)
    assert_allclose(values(result["stationary_population"]).ravel(), stationary, rtol=1e-10)

    replaced = {"fertility": body["fertility"] / result["net_reproduction"], "immigration": 0}
    final = project(body | replaced, 1200 * body["ages"][1])
    assert result["momentum"] == pytest.approx(final.sum() / start.sum(), rel=1e-7)


def test_sweden_1993_has_the_stable_population_of_the_textbook():
    def column(name, field):
        with shared_file(f"data/sweden_1993/{name}.csv").open() as file:
            rows = [row for row in csv.DictReader(file) if row.get("sex", "female") == "female"]
        given = {int(row["age"]): float(row[field]) for row in rows}
        return np.array([given.get(age, 0.0) for age in range(0, 90, 5)])

    lived = column("person_years", "person_years")
    result = analyse(
        {
            "regions": ["Sweden"],
            "sexes": ["female"],
            "ages": list(range(0, 90, 5)),
            "population": by("age", column("base_population", "population")),
            "survival": by("age", lived / [500_000, *lived[:-2], lived[-2:].sum()]),
            "fertility": by("age", column("fertility_rates", "asfr")),
        }
    )
    assert result["growth_ratio"] == pytest.approx(1.00111253, abs=5e-9)
    assert result["intrinsic_growth_rate"] == pytest.approx(0.000222383, abs=5e-10)
    shares = column("expected_stable_shares", "share")
    assert_allclose(values(result["stable_distribution"]).ravel(), shares, atol=5e-9)
    daughters = lived @ column("fertility_rates", "asfr") / 205_000
    assert result["net_reproduction"] == pytest.approx(daughters, rel=1e-12)
    assert result["stationary_population"] is None
    assert result["warnings"] == []


def single_years(regions):
    rng, ages = np.random.default_rng(regions), np.arange(101)
    pattern = np.exp(-(((ages - 30) / 8) ** 2)) * (ages >= 15) * (ages < 50)
    return {
        "regions": [f"r{region}" for region in range(regions)],
        "ages": ages,
        "population": 100,
        "survival": by("age", np.exp(-5e-4 - 3e-5 * np.exp(0.095 * ages))),
        "fertility": np.outer(rng.uniform(1.3, 2.2, regions), pattern / pattern.sum()),
        "out_migration_probability": by("age", 0.01 + 0.05 * np.exp(-(((ages - 24) / 7) ** 2))),
        "destination_share": rng.uniform(0, 1, (regions, regions)) ** 4,
    }


@pytest.mark.parametrize("leaving", [0.001, 0.05])
def test_single_years_match_a_leslie_matrix_whether_ages_or_regions_settle_last(leaving):
    body = single_years(3) | WOMEN | {"regions": ["A", "B", "C"]}
    body["out_migration_probability"] = leaving
    shares = body["destination_share"] * (1 - np.eye(3))
    moves = ((1 - leaving) * np.eye(3) + leaving * shares / shares.sum(axis=1, keepdims=True)).T
    survival, ageing = body["survival"]["data"], np.eye(101, k=-1)
    ageing[-1, -1] = 1
    survivors = np.kron(moves, survival[:, np.newaxis] * ageing)
    rates = np.kron(np.eye(3), np.ones(101)) * body["fertility"].ravel()
    births = rates @ (np.eye(303) + survivors) / 2
    newborn = np.kron(moves, np.eye(101, 1)) * survival[0] / 2
    growth, people, second = perron(survivors + newborn @ births)

    result = analyse(body)
    assert result["growth_ratio"] == pytest.approx(growth, rel=1e-13)
    assert result["damping_ratio"] == pytest.approx(growth / second, rel=1e-10)
    assert_allclose(values(result["stable_distribution"]).ravel(), people, atol=1e-12)


def test_many_regions_are_stable_under_the_projection_and_need_no_array_of_all_moves():
    body = single_years(300)
    body["out_migration_probability"] = by("region", np.linspace(0.01, 0.05, 300))
    tracemalloc.start()
    result = call(ANALYSIS, body)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * 300 * 300 * 101 / 2
    shares = values(result["stable_distribution"])
    after = project(body | {"population": shares}, 1)
    assert_allclose(after, result["growth_ratio"] * shares, rtol=1e-10)


def apart(first, second, **more):
    """Two regions with no moves. Each fertility is that of ages 1 and 2, and nobody dies young."""
    fertility = [[0, *first, 0], [0, *second, 0]]
    body = {"ages": [0, 1, 2, 3], "survival": by("age", [1, 1, 1, 0.3]), "fertility": fertility}
    return (
        WOMEN
        | body
        | {"regions": ["A", "B"], "population": [[[9, 5, 1, 2]], [[1, 2, 30, 4]]]}
        | more
    )


@pytest.mark.parametrize(
    ("first", "second"), [((1, 1), (1, 1)), ((2, 0), (0, 2))], ids=["alike", "other-generations"]
)
def test_regions_that_grow_alike_keep_the_mix_that_the_projection_gives(first, second):
    body = apart(first, second)
    result, final = analyse(body), project(body, 400)
    assert result["growth_ratio"] == pytest.approx(1, abs=1e-13)
    assert result["damping_ratio"] == pytest.approx(1, abs=1e-10)
    assert result["momentum"] == pytest.approx(final.sum() / 54, rel=1e-9)
    assert_allclose(values(result["stable_distribution"]), final / final.sum(), atol=1e-10)
    assert "stable_not_unique" in codes(result)


def test_a_tie_does_not_hide_swings_that_grow():
    body = apart((1, 1), (1, 1), emigration_probability=0.6, migration_timing="end")
    body["survival"] = by("age", [1, 1, 1, 0.1])
    growth, _, second = perron(dense_step(body)[0])
    result = analyse(body)
    assert result["damping_ratio"] == pytest.approx(growth / second, rel=1e-9)
    assert {"stable_not_unique", "no_convergence"} <= set(codes(result))


def test_swiss_rates_that_take_more_women_than_there_are_name_the_cell():
    body = apart((1, 1), (1, 1), convention="swiss", survival=0.5)
    fault = refusal(ANALYSIS, body | {"emigration_probability": by("age", [0, 0.9, 0, 0])})
    assert "region 'A', age 1" in fault.message


def test_the_faster_of_two_separate_regions_takes_over():
    result = analyse(apart((1, 1), (4, 0)))
    # In the second, λ² = λ + 1.
    assert result["growth_ratio"] == pytest.approx((1 + math.sqrt(5)) / 2, rel=1e-13)
    assert not values(result["stable_distribution"])[0].any()
    assert not values(result["reproductive_value"])[0].any()
    assert "stable_not_unique" not in codes(result)
    assert "momentum_empties_region" in codes(result)


def test_an_empty_leading_region_is_pointed_out():
    result = analyse(apart((1, 1), (4, 0), population=by("region", [10, 0])))
    assert result["stable_equivalent"] == 0
    assert result["momentum"] == 0
    assert "stable_not_reached" in codes(result)


def test_a_region_that_feeds_an_equal_one_has_no_momentum():
    # A tenth of the first region's newborn leave, and its fertility makes up for them.
    moves = np.zeros((2, 2, 1, 4))
    moves[0, 1, 0, 0] = 0.1
    body = apart((1 / 0.9, 1 / 0.9), (1, 1), migration_probability=moves)
    result = analyse(body)
    assert project(body, 400).sum() > 1.5 * project(body, 200).sum()
    assert result["growth_ratio"] == pytest.approx(1, abs=1e-7)
    assert_allclose(values(result["stable_distribution"])[0], 0, atol=1e-6)
    assert result["momentum"] is result["reproductive_value"] is None
    assert "undefined_value" in codes(result)


def test_a_population_that_cycles_is_said_not_to_settle():
    # The Swiss order counts mothers once, so births at one age alone repeat in cycles.
    body = apart((0, 3), (0, 0), convention="swiss")
    growth, _, second = perron(dense_step(body)[0])
    result = analyse(body)
    assert second == pytest.approx(growth)
    assert result["growth_ratio"] == pytest.approx(growth, rel=1e-12)
    assert result["damping_ratio"] == pytest.approx(1, abs=1e-10)
    assert "no_convergence" in codes(result)


@pytest.mark.parametrize("fertility", [0, by("age", [0, 0.1, 0, 0])], ids=["none", "low"])
def test_an_open_age_group_that_outlasts_the_births_sets_the_growth(fertility):
    body = WOMEN | {"ages": [0, 1, 2, 3], "survival": 0.9, "fertility": fertility}
    result = analyse(body | {"immigration": 10})
    assert result["growth_ratio"] == pytest.approx(0.9, rel=1e-13)
    assert result["stable_distribution"] is result["damping_ratio"] is None
    assert "open age group" in result["warnings"][0]["message"]
    final = project(body | {"immigration": 10}, 500)
    assert_allclose(values(result["stationary_population"]), final, rtol=1e-12)


def test_women_who_never_die_or_stop_bearing_children_still_have_a_growth_ratio():
    body = WOMEN | {"ages": [0, 1, 2], "survival": 1, "fertility": 0.2, "population": [[[1, 2, 3]]]}
    result = analyse(body)
    assert result["growth_ratio"] == pytest.approx(perron(dense_step(body)[0])[0], rel=1e-12)
    assert result["net_reproduction"] is result["momentum"] is None


def test_nobody_surviving_has_no_growth_rate():
    result = analyse(apart((1, 1), (1, 1), survival=0))
    assert result["growth_ratio"] == 0
    assert result["intrinsic_growth_rate"] is None
    assert "undefined_value" in codes(result)


@pytest.mark.parametrize("fertility", [(1, 1), (2, 1)], ids=["replacement", "growing"])
def test_immigrants_into_a_population_that_replaces_itself_have_no_limit(fertility):
    result = analyse(apart(fertility, (0.5, 0.5), immigration=5))
    assert result["stationary_population"] is None
    assert any("stationary_population" in warning["message"] for warning in result["warnings"])


def test_net_emigration_gives_a_negative_stationary_population_with_a_warning():
    result = analyse(apart((0.5, 0.5), (0.6, 0.5), net_migration=-1))
    assert values(result["stationary_population"]).max() < 0
    assert "negative_population" in codes(result)


def test_the_last_rates_count_and_controls_are_left_out_with_a_warning():
    plain = apart((1, 1), (1, 0.5))
    dated = {"dims": ["year", "region", "age"], "coords": {"year": [0, 50]}}
    dated["data"] = [np.zeros((2, 4)), plain["fertility"]]
    plain["migration_probability"] = 0.1
    result = analyse(plain | {"fertility": dated, "years": 10, "national_total": 70})
    assert codes(result) == ["constraints_ignored"]
    assert result | {"warnings": []} == analyse(plain)


def test_too_much_work_is_refused():
    assert "DEMOFLUX_MAX_WORK" in refusal(ANALYSIS, single_years(50), max_work=1e7).message
