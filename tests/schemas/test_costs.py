"""Estimates against measurements, with the limits scaled down."""

from functools import partial

import numpy as np
import pytest

from benchmarks.estimates import bodies
from benchmarks.estimates.cases import CASES
from benchmarks.estimates.measure import (
    answered,
    as_parsed,
    estimate,
    largest_accepted,
    traced_peak,
)
from demoflux.engine.budget import OverAllowanceError
from demoflux.schemas.limits import Cost, Limits
from demoflux.schemas.pipeline import answer
from demoflux.schemas.problems import ProblemError
from demoflux.schemas.registry import ACTIONS
from demoflux.service.json_codec import encode
from tests.support import call, example, refusal

SMALL = Limits(max_memory_bytes=12_000_000)
LIGHT_WORK = 2e6


def in_points(build, **fields):
    return lambda points: build(years=points / 1024, step=1 / 1024, **fields)


GROWING = [
    ("return-migration/analysis", partial(bodies.return_migration, outputs=["equilibrium"])),
    ("return-migration/analysis", partial(bodies.return_migration, outputs=["modes"])),
    ("return-migration/projection", partial(bodies.return_migration, control="new")),
    ("return-migration/projection", lambda years: bodies.return_migration(3, years)),
    ("renewal/projection", in_points(bodies.renewal, outputs=["births"])),
    (
        "renewal/analysis",
        lambda age: bodies.renewal(max_age=100 + age, outputs=["life_expectancy"]),
    ),
    ("multiregional/life-table", bodies.multiregional),
    ("multiregional/inference", bodies.multiregional),
    ("multiregional/analysis", bodies.multiregional),
    ("multiregional/projection", bodies.multiregional),
    ("multiregional/projection", lambda years: bodies.multiregional(years=years)),
    ("redistribution/projection", partial(bodies.redistribution, outputs=["flows"])),
    ("redistribution/projection", lambda years: bodies.redistribution(2, years, outputs=["flows"])),
    ("redistribution/analysis", bodies.redistribution),
    ("redistribution/comparison", bodies.redistribution),
    ("redistribution/aggregation", partial(bodies.redistribution, merge={"both": ["r0", "r1"]})),
    ("demoeconomic/projection", in_points(bodies.demoeconomic)),
    ("demoeconomic/projection", in_points(bodies.demoeconomic, outputs=["population"])),
    ("regional-growth/projection", bodies.regional_growth),
    ("regional-growth/projection", in_points(bodies.regional_growth, model="birg")),
    ("regional-growth/analysis", bodies.regional_growth),
    ("cohort-component/projection", bodies.cohort_component),
    ("cohort-component/projection", partial(bodies.cohort_component, outputs=["total"])),
    ("cohort-component/projection", partial(bodies.cohort_component, ages=3, years=1000)),
    (
        "cohort-component/projection",
        partial(
            bodies.cohort_component, years=3, moves_by_age=True, dated=("migration_probability",)
        ),
    ),
    (
        "cohort-component/analysis",
        partial(bodies.cohort_component, ages=11, destination_share=1, outputs=["momentum"]),
    ),
    ("cohort-component/rates", partial(bodies.cohort_counts, flows="moves")),
]


def test_every_action_is_measured():
    assert set(CASES) == set(ACTIONS)
    # Every demoeconomic analysis has the same size.
    assert {action for action, _ in GROWING} == set(ACTIONS) - {"demoeconomic/analysis"}


@pytest.mark.parametrize("action", CASES)
def test_a_small_request_stays_within_its_estimate(action):
    build, cases = CASES[action]
    parsed = as_parsed(build(**cases[0]))
    answered(action, parsed)
    assert traced_peak(partial(answered, action, parsed)) <= estimate(action, parsed).peak_bytes


@pytest.mark.parametrize(("action", "body_of"), GROWING, ids=[action for action, _ in GROWING])
def test_the_largest_request_fits_and_the_next_is_refused_unbuilt(action, body_of):
    limits = Limits(max_memory_bytes=20_000_000) if action.startswith("return") else SMALL
    size = largest_accepted(action, body_of, limits)
    largest, refused = as_parsed(body_of(size)), as_parsed(body_of(size + 1))
    expected = estimate(action, largest, limits).peak_bytes
    assert traced_peak(partial(answered, action, largest)) <= expected <= limits.max_memory_bytes

    def refuse():
        with pytest.raises(ProblemError, match="DEMOFLUX_MAX_MEMORY_BYTES"):
            answer(ACTIONS[action], refused, limits)

    assert traced_peak(refuse) < limits.max_memory_bytes / 50


@pytest.mark.parametrize(
    "shape", [(42_000,), (20_000, 2), (10_000, 1, 1), (30, 40, 70), (5_000, 2, 1, 1, 2)]
)
def test_the_writer_stays_within_the_estimate_for_the_longest_numbers(shape):
    def write():
        labels = [(np.arange(length) / 7).tolist() for length in shape]
        encode({"coords": labels, "data": np.full(shape, -1.2345678901234567e-100)})

    cost = Cost.of(work=0, memory=0, shapes=[shape], path="", advice="")
    assert traced_peak(write) <= cost.peak_bytes()


def test_the_usual_work_of_a_search_is_no_ground_for_refusal():
    action = "cohort-component/analysis"
    # Regions that are all alike have few distinct eigenvalues, so the search ends early.
    body = bodies.cohort_component(300, 11, death_rate=0.02, fertility=0.04)
    body |= {"out_migration_probability": 0.02, "destination_share": 1}
    usual = 1e9 * estimate(action, as_parsed(body)).seconds
    assert call(action, body, max_work=usual / 2)["growth_ratio"] > 0


def test_the_first_call_of_the_manual_is_light():
    body = example("britain-regime-1", migrants=None, report_years=[2071], outputs=["population"])
    action = ACTIONS["return-migration/projection"]
    assert "population" in answer(action, body, Limits(), allowance=LIGHT_WORK)


@pytest.mark.parametrize(
    ("action", "body"),
    [
        ("return-migration/analysis", bodies.return_migration()),
        ("renewal/projection", bodies.renewal(1, 0, 3)),
        ("multiregional/analysis", bodies.multiregional(2)),
        ("multiregional/projection", bodies.multiregional(2, years=1)),
        ("regional-growth/projection", bodies.regional_growth(model="birg", rate=500)),
        ("regional-growth/analysis", bodies.regional_growth(model="birg")),
        ("cohort-component/analysis", bodies.cohort_component(ages=21)),
    ],
)
def test_a_small_request_that_takes_many_milliseconds_is_not_light(action, body):
    with pytest.raises(OverAllowanceError):
        answer(ACTIONS[action], as_parsed(body), Limits(), allowance=LIGHT_WORK)


def test_the_usual_grid_of_births_is_bound_by_the_limits_alone(monkeypatch):
    monkeypatch.setattr("demoflux.engine.volterra._MOST_VALUES", 10_000)
    body = bodies.renewal(1000, outputs=["births"])
    assert len(call("renewal/projection", body)["births"]["data"]) == 1001
    sharp = body | {"fertility": {"ages": [25, 25.1], "values": [10]}}
    assert "too many for this horizon" in refusal("renewal/projection", sharp).message


def test_numbers_in_lists_count_towards_memory():
    count, action = 300, ACTIONS["redistribution/projection"]
    body = {"regions": [f"r{i}" for i in range(count)], "population": 1e6, "years": 1}

    def needed(flows):
        with pytest.raises(ProblemError) as caught:
            answer(action, body | {"flows": flows}, Limits(max_memory_bytes=1))
        return float(str(caught.value).split("about ")[1].split()[0].replace(",", ""))

    # A Python float takes 24 bytes.
    assert needed(np.ones((count, count))) - needed(1) >= 24 * count**2
