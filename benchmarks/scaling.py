"""Every family at ten times its usual size, beside itself.

The goal is 10 to the power at which the mathematics grows, with half as much again for the
arrays that no longer fit the processor's caches. Times are the processor's, from a parsed body to
the JSON of the answer.
"""

from collections.abc import Callable
from functools import partial

from benchmarks.estimates import bodies
from benchmarks.estimates.measure import answered, as_parsed, least_seconds
from benchmarks.timing import report_ratio

FACTOR, CACHES = 10, 1.5

_Build = Callable[..., bodies.Body]
_BIRG = partial(bodies.regional_growth, model="birg")
_CIDA = partial(bodies.redistribution, model="cida", inertia=0.1)
_MERGED = partial(bodies.redistribution, merge={"both": ["r0", "r1"]})
_STABLE = partial(bodies.return_migration, outputs=["stable_distribution", "long_run"])
_COUNTS = partial(bodies.cohort_counts, flows="moves")

# The action, its body, what grows, its usual size, the power, and what needs that power.
GROWTHS: tuple[tuple[str, _Build, str, int, int, str], ...] = (
    ("return-migration/projection", bodies.return_migration, "regions", 12, 3, "a flow a triple"),
    ("return-migration/projection", partial(bodies.return_migration, 12), "years", 100, 1, "steps"),
    ("return-migration/analysis", _STABLE, "regions", 7, 4, "a dense solve a birthplace"),
    ("return-migration/analysis", bodies.return_migration, "regions", 4, 6, "all eigenvalues"),
    ("renewal/projection", bodies.renewal, "years", 1000, 1, "steps"),
    ("renewal/projection", bodies.renewal, "streams", 5, 1, "streams add up"),
    ("renewal/analysis", bodies.renewal, "streams", 5, 1, "streams add up"),
    ("multiregional/life-table", bodies.multiregional, "regions", 30, 3, "matrix products"),
    ("multiregional/analysis", bodies.multiregional, "regions", 30, 3, "matrix products"),
    ("multiregional/inference", bodies.multiregional, "regions", 30, 3, "matrix products"),
    ("multiregional/projection", bodies.multiregional, "regions", 20, 3, "matrix products"),
    ("multiregional/projection", bodies.multiregional, "years", 500, 1, "steps"),
    ("redistribution/projection", bodies.redistribution, "regions", 140, 2, "a flow a pair"),
    ("redistribution/projection", _CIDA, "regions", 140, 2, "cida's pairs"),
    ("redistribution/projection", partial(bodies.redistribution, 140), "years", 100, 1, "steps"),
    ("redistribution/analysis", bodies.redistribution, "regions", 100, 3, "all eigenvalues"),
    ("redistribution/comparison", bodies.redistribution, "regions", 140, 2, "a flow a pair"),
    ("redistribution/aggregation", _MERGED, "regions", 140, 2, "a flow a pair"),
    ("demoeconomic/projection", bodies.demoeconomic, "years", 1000, 1, "points"),
    ("regional-growth/projection", bodies.regional_growth, "regions", 100, 2, "a flow a pair"),
    ("regional-growth/projection", _BIRG, "regions", 100, 2, "birg's pairs"),
    ("regional-growth/projection", partial(bodies.regional_growth, 50), "years", 500, 1, "points"),
    ("regional-growth/projection", partial(_BIRG, 50), "years", 500, 1, "birg's points"),
    ("regional-growth/analysis", bodies.regional_growth, "regions", 70, 3, "all eigenvalues"),
    ("regional-growth/analysis", _BIRG, "regions", 70, 3, "birg's implicit steps"),
    ("cohort-component/projection", bodies.cohort_component, "regions", 50, 2, "a flow a pair"),
    ("cohort-component/projection", partial(bodies.cohort_component, 30), "years", 50, 1, "steps"),
    ("cohort-component/analysis", bodies.cohort_component, "regions", 30, 2, "a flow a pair"),
    ("cohort-component/rates", _COUNTS, "regions", 15, 3, "a matrix exponential an age"),
)


def run() -> None:
    for action, build, what, usual, power, reason in GROWTHS:
        small, large = (
            least_seconds(partial(answered, action, as_parsed(build(**{what: size}))), enough=0.5)
            for size in (usual, FACTOR * usual)
        )
        title = f"{action}, {FACTOR * usual:,} {what} / {usual:,} (power {power}: {reason})"
        report_ratio(title, large, small, at_most=CACHES * FACTOR**power)
