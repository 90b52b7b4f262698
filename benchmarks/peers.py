"""One region, two sexes and 70 years beside leapfrog-py, a cohort-component model in C++.

Its ages are compiled in, 0 to 80+, so the common problem has 81. Ours is timed on 101 too, against
the same runs of the peer. Its calendar-year projection is our `migration_timing: "end"`.
"""

from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from typing import Any

import numpy as np

from benchmarks.cohort_component import AGES, BOYS_PER_GIRL, Inputs, random_inputs
from benchmarks.studies import DRAWS, YEARS, answer, ensemble, with_workers
from benchmarks.timing import best_times, report_ratio
from demoflux.engine.arrays import Floats
from demoflux.engine.cohort.model import Model
from demoflux.engine.cohort.projection import project
from demoflux.engine.timeline import Timeline
from demoflux.service.studies.runner import Runner

PEER_AGES, PEER_FERTILE, START = 81, slice(15, 50), 1970
EVERY_YEAR, LAST_YEAR = list(range(START, START + YEARS + 1)), [START + YEARS]
# Both do the same arithmetic in another order, so only rounding differs: a few 1e-16 a step.
TOLERANCE = 1e-12
PEER_RUNS = 500


def problem(ages: int) -> Inputs:
    return {name: array[..., :ages] for name, array in random_inputs(1).items()}


def peer_run(inputs: Inputs, output_years: list[int]) -> Callable[[], dict[str, Floats]]:
    """A call with its parameters ready-made: [age, sex, year] in Fortran order, males first."""
    from leapfrog_py import run_model

    def every_year(values: Floats) -> Floats:
        return np.asfortranarray(np.repeat(values[..., np.newaxis], YEARS + 1, axis=-1))

    population, survival, migrants = (
        inputs[name][0, ::-1].T for name in ("population", "survival", "net_migration")
    )
    fertility = inputs["fertility"][0, PEER_FERTILE]
    parameters = {
        "projection_start_year": START,
        "projection_period": "calendar",
        "basepop": np.asfortranarray(population),
        # It has one more ratio, for those already in the open group.
        "Sx": every_year(np.vstack([survival, survival[-1]])),
        "netmigr_adj": every_year(migrants),
        "asfr": every_year(fertility),
        "tfr": np.full(YEARS + 1, fertility.sum()),
        "births_sex_prop": every_year(np.array([BOYS_PER_GIRL, 1]) / (1 + BOYS_PER_GIRL)),
        # Required, but without effect on a projection that has no HIV.
        "t_ART_start": YEARS + 1,
        "hts_per_year": 1,
    }
    return partial(run_model, parameters, "DemographicProjection", output_years)


def engine_run(inputs: Inputs) -> Callable[[], Floats]:
    """A call with its model ready-made, which gives [year, sex, age]."""
    survival, fertility, migrants = (
        Timeline.constant(inputs[name][:, np.newaxis])
        for name in ("survival", "fertility", "net_migration")
    )
    model = Model(
        population=inputs["population"][:, np.newaxis],
        width=1.0,
        fertility=fertility,
        sex_ratio_at_birth=Timeline.constant(np.full(1, BOYS_PER_GIRL)),
        survival=survival,
        external=(migrants,),
        order="end",
    )
    return lambda: project(model, YEARS, np.arange(YEARS + 1)).series["population"][:, 0, 0]


def study(inputs: Inputs, draws: int, **options: object) -> dict[str, Any]:
    body = ensemble(inputs, draws, **options)
    ages = list(range(inputs["population"].shape[-1]))
    body["base"] |= {"ages": ages, "migration_timing": "end"}
    return body


def with_trends(body: dict[str, Any], inputs: Inputs) -> dict[str, Any]:
    """Fertility, survival and migration slide, so that no two years have the same rates."""
    for name, change in (("fertility", 0.9), ("survival", 0.99), ("net_migration", 1.2)):
        first = inputs[name]
        body["base"][name] = {
            "dims": ["year", "region", *(["sex"] if first.ndim == 3 else []), "age"],
            "coords": {"year": [0, YEARS]},
            "data": [first.tolist(), (change * first).tolist()],
            "between": "linear",
        }
    return body


def check_agreement(runner: Runner, inputs: Inputs) -> None:
    theirs = peer_run(inputs, EVERY_YEAR)()["p_totpop"].T[:, ::-1]
    ours = engine_run(inputs)()
    np.testing.assert_allclose(ours, theirs, rtol=TOLERANCE)
    gap = np.abs(ours / theirs - 1).max()
    print(f"  every cell of every year agrees to {gap:.1e} (tolerance {TOLERANCE:g})")

    # Draws that all have one known factor take the ensemble's own path to a known answer.
    factor = 1.1
    body = study(inputs, 10, distribution={"name": "lognormal", "median": factor, "sigma": 0})
    scaled = inputs | {name: factor * inputs[name] for name in ("fertility", "net_migration")}
    totals = peer_run(scaled, EVERY_YEAR)()["p_totpop"].sum(axis=(0, 1))
    mean = answer(runner, body)["measures"]["total"]["mean"]["data"]
    np.testing.assert_allclose(mean, totals, rtol=TOLERANCE)


def looped(work: Callable[[], object]) -> Callable[[], None]:
    def loop() -> None:
        for _ in range(PEER_RUNS):
            work()

    return loop


def run() -> None:
    if find_spec("leapfrog_py") is None:
        print("  skipped: leapfrog-py is not installed (pip install leapfrog-py)")
        return
    same, longer = problem(PEER_AGES), problem(len(AGES))
    with with_workers(0) as runner:
        check_agreement(runner, same)
        peer, peer_last, single, single_longer, draws, draws_longer, paths, trends = best_times(
            looped(peer_run(same, EVERY_YEAR)),
            looped(peer_run(same, LAST_YEAR)),
            looped(engine_run(same)),
            looped(engine_run(longer)),
            partial(answer, runner, study(same, DRAWS)),
            partial(answer, runner, study(longer, DRAWS)),
            partial(answer, runner, study(same, DRAWS, autocorrelation=0.9)),
            partial(answer, runner, with_trends(study(same, DRAWS), same)),
        )
    scale, what = DRAWS / PEER_RUNS, f"{DRAWS:,} leapfrog runs / our ensemble on one core"
    report_ratio(f"{what}, 81 ages", scale * peer, draws, at_least=4)
    report_ratio(f"{what}, ours with 101 ages", scale * peer, draws_longer, at_least=4)
    report_ratio(f"{what}, leapfrog keeping only its last year", scale * peer_last, draws)
    report_ratio(f"{what}, with a new draw in every year", scale * peer, paths)
    report_ratio(f"{what}, with trends in all rates", scale * peer, trends)
    what = f"{PEER_RUNS} single runs, our engine / leapfrog"
    report_ratio(f"{what}, 81 ages", single, peer)
    report_ratio(f"{what}, ours with 101 ages", single_longer, peer)
