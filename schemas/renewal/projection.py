"""The action `renewal/projection`."""

from collections.abc import Callable

import numpy as np

from demoflux.engine import terms
from demoflux.engine.arrays import Floats
from demoflux.engine.errors import NumericOverflowError
from demoflux.engine.renewal import Analysis, Projection
from demoflux.engine.renewal.model import TIME_DECIMALS
from demoflux.engine.timeline import SAME_YEAR
from demoflux.schemas.arrays.labelled import number_labels
from demoflux.schemas.family import Results
from demoflux.schemas.renewal.model import RenewalJob, build_sources, terms_of


def run(job: RenewalJob) -> Results:
    request = job.request
    times = job.report_times().round(TIME_DECIMALS)
    sources = build_sources(job)
    projection, analysis = Projection(sources, times), Analysis(sources, request.roots)

    def asymptote(found: list[terms.Term]) -> Floats:
        job.budget.spend(60 * len(found) * times.size)
        return terms.evaluate(found, times)

    series: dict[str, Callable[[], Floats]] = {
        "births": lambda: projection.births,
        "asymptotic_births": lambda: asymptote(terms_of(job, analysis, "asymptotic_births")),
        "population": lambda: projection.population,
        "asymptotic_population": lambda: asymptote(
            terms_of(job, analysis, "asymptotic_population")
        ),
        "immigrant_population": lambda: projection.immigrant_population,
        "immigrant_births": lambda: projection.immigrant_births,
        "population_by_age": lambda: projection.population_by_age,
    }
    results = {name: _finite(name, series[name]()) for name in series if name in job.wanted}
    return {**results, "birth_impulses": lambda: _impulses(job, projection)}


def _finite(name: str, values: Floats) -> Floats:
    """Every value of these series exists, so a NaN can only be the trace of an overflow."""
    if not np.isfinite(values).all():
        raise NumericOverflowError(f"The result {name} overflows.")
    return values


def _impulses(job: RenewalJob, projection: Projection) -> list[dict[str, float]]:
    horizon = (job.request.years or 0) + SAME_YEAR
    within = {time: births for time, births in projection.impulses.items() if time <= horizon}
    years = number_labels(job.request.start_year + np.array(list(within), dtype=float))
    pairs = zip(years, within.values(), strict=True)
    return [{"year": year, "births": births} for year, births in pairs]
