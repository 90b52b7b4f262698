"""Each short cut of the engine gives what its single steps give."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from demoflux.engine import return_migration
from demoflux.engine.budget import Budget
from demoflux.engine.cohort import projection as cohort
from demoflux.engine.cohort.model import Model
from demoflux.engine.errors import NumericOverflowError
from demoflux.engine.linear.stepping import leaping_states, leaps_pay, yearly_states
from demoflux.engine.return_migration.rates import rates_at
from demoflux.engine.timeline import Timeline

seeds = st.integers(0, 2**32)
STEPS, NAMES = 40, ("population", "total")


def both_ways(module, switch, work):
    """The outcome with the short cut and with `switch` turned off; an overflow is its message."""

    def outcome():
        try:
            with np.errstate(all="ignore"):
                return work()
        except NumericOverflowError as error:
            return str(error)

    quick = outcome()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(module, switch, lambda *_: False)
        return quick, outcome()


def migration_model(seed, count=3, births=0.02, quota=0.0, second=False):
    rng = np.random.default_rng(seed)
    cells, abroad = (count, count), 1 - np.eye(count)
    return return_migration.Model(
        population=rng.uniform(1e3, 1e4, cells),
        birth_rate=Timeline(np.array([0.0, 60.0]), births * rng.uniform(0.8, 1, (2, *cells))),
        death_rate=Timeline.constant(rng.uniform(0, 0.02, cells)),
        migration_rate=Timeline.constant(rng.uniform(0, 0.02, (count, *cells)) * abroad),
        migrants=Timeline.constant(rng.uniform(0, quota, (count, *cells)) * abroad),
        controlled=rng.random((count, *cells)) < 0.5 if quota else None,
        second_generation=return_migration.SecondGeneration(np.ones(count)) if second else None,
    )


def migration_runs(model, offsets):
    return both_ways(
        return_migration.projection,
        "leaps_pay",
        lambda: return_migration.project(model, np.array(offsets)),
    )


@pytest.mark.parametrize("years", [0, 1, 2, 3, 63, 64, 65, 511, 512, 1000])
@pytest.mark.parametrize("second", [False, True])
def test_leaps_reach_every_year(years, second):
    model = migration_model(years, quota=1.0, second=second)
    motion = rates_at(model, 0).motion
    single = yearly_states(motion, model.start, years, continuous=False)
    assert_allclose(leaping_states(motion, model.start, years), single, rtol=1e-11)


@given(seeds, st.sampled_from([0, 10, 300]), st.booleans())
def test_leaps_give_the_same_people_and_shortfall(seed, quota, second):
    model = migration_model(seed, quota=quota, second=second)
    assert leaps_pay(rates_at(model, 0).motion, 60)
    quick, plain = migration_runs(model, [7, 60, 61, 150])
    assert_allclose(quick.series["population"], plain.series["population"], 1e-11, 1e-7)
    assert quick.shortfall == plain.shortfall


def test_leaps_overflow_in_the_same_year():
    quick, plain = migration_runs(migration_model(0, births=0.8), [3000])
    assert "overflows in year" in plain
    assert quick == plain


def test_leaps_leave_an_empty_population_empty_however_fast_it_would_grow():
    model = replace(migration_model(0, births=0.8), population=np.zeros((3, 3)))
    assert not return_migration.project(model, np.array([20_000])).series["population"].any()


def cohort_model(seed, order="split", fewest_migrants=0.0, batch=(), ages=7, sexes=2):
    rng = np.random.default_rng(seed)
    shape, width = (*batch, 2, 3, sexes, ages), float(rng.choice([1, 5]))
    fertility = rng.uniform(0, 0.6 / width, (*shape[:-2], ages)) * (rng.random(ages) < 0.6)
    switches = width * np.array([0, 11, 13, 25.5])
    return Model(
        population=rng.uniform(500, 1000, shape),
        width=width,
        fertility=Timeline.constant(fertility),
        sex_ratio_at_birth=Timeline.constant(rng.uniform(1, 1.1, (*batch, 2))),
        survival=Timeline(switches, rng.uniform(0.7, 1, (4, *shape))),
        external=(Timeline.constant(rng.uniform(fewest_migrants, 20, shape)),) * (seed % 3),
        order=order,
    )


def cohort_runs(model, reported=range(STEPS + 1), steps=STEPS):
    return both_ways(
        cohort, "is_simple", lambda: cohort.project(model, steps, np.array(reported), NAMES)
    )


@given(
    seeds,
    st.sampled_from(["split", "end", "before_births"]),
    st.sampled_from([0, -5, -30]),
    st.sampled_from([(), (4,)]),
    st.sampled_from([2, 7]),
    st.sampled_from([1, 2]),
    st.sets(st.integers(0, STEPS), min_size=1).map(sorted),
)
def test_steady_steps_give_the_same_people_and_shortfall(
    seed, order, fewest_migrants, batch, ages, sexes, reported
):
    model = cohort_model(seed, order, fewest_migrants, batch, ages, sexes)
    quick, plain = cohort_runs(model, reported)
    for name in NAMES:
        assert_allclose(quick.series[name], plain.series[name], rtol=1e-11, atol=1e-8)
    assert quick.shortfall == plain.shortfall


def test_steady_steps_take_the_place_of_single_ones(monkeypatch):
    single, advance = [], cohort.advance
    monkeypatch.setattr(cohort, "advance", lambda *given: single.append(1) or advance(*given))
    cohort.project(cohort_model(1), STEPS, np.array([STEPS]))
    assert len(single) == 2  # the rates of steps 11 and 12 hold too briefly


def test_steady_steps_see_a_cell_that_only_early_migrants_overdraw():
    model = cohort_model(1)
    people, migrants = model.population.copy(), np.zeros(model.population.shape)
    people[1, 2, 0, 3], migrants[1, 2, 0, 3:5] = 1, [-4, 100]
    quick, plain = cohort_runs(
        replace(model, population=people, external=(Timeline.constant(migrants),)), [10]
    )
    assert quick.shortfall == plain.shortfall == cohort.Shortfall(0, (1, 2, 0, 3))


def test_steady_steps_overflow_by_the_same_year():
    model = replace(cohort_model(1), fertility=Timeline.constant(np.full((2, 3, 7), 100.0)))
    quick, plain = cohort_runs(model, range(0, 400, 3), 400)
    assert "overflows by year" in plain
    assert quick == plain


def test_a_sliding_life_expectancy_is_solved_once_a_step_like_one_listed_by_year():
    model = replace(cohort_model(1, ages=21, fewest_migrants=-5), width=5.0, survival=None)
    deaths = np.broadcast_to(1e-3 * np.exp(np.arange(21) / 4), model.population.shape)
    years, levels = 5.0 * np.arange(9), np.linspace(70, 78, 9)[:, None, None, None]

    def run(line):
        given, budget = {"death_rate": Timeline.constant(deaths), "life_expectancy": line}, Budget()
        found = cohort.project(replace(model, **given), 8, np.arange(9), NAMES, budget)
        return found.series["population"], budget.spent

    listed, listed_work = run(Timeline(years, levels))
    sliding, sliding_work = run(Timeline(years[[0, -1]], levels[[0, -1]], linear=True))
    assert_allclose(sliding, listed, rtol=1e-12)
    assert 0 < sliding_work <= listed_work
