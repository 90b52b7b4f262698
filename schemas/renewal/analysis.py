"""The action `renewal/analysis`."""

from demoflux.engine.arrays import Floats
from demoflux.engine.renewal import Analysis
from demoflux.schemas.family import Results
from demoflux.schemas.renewal.model import (
    RenewalJob,
    blaming_distant_streams,
    build_sources,
    terms_of,
)
from demoflux.schemas.responses import complex_numbers
from demoflux.schemas.terms import closed_form


def run(job: RenewalJob) -> Results:
    request = job.request
    request.check_years()
    sources = build_sources(job)
    lotka, analysis = sources.lotka, Analysis(sources, request.roots)

    def limit(name: str, value: float | None) -> float | None:
        if value is None and lotka.growth_rate == 0:
            reason = "at replacement, immigration that never ends adds to it for ever"
            job.say_why_null(name, reason)
        return value

    return {
        "net_reproduction_rate": request.net_reproduction_rate or lotka.net_reproduction_rate,
        "intrinsic_growth_rate": lotka.growth_rate,
        "mean_age_stationary": lambda: lotka.mean_age_stationary,
        "mean_age_stable": lambda: lotka.stable_moments[0],
        "generation_length": lambda: lotka.generation_length,
        "life_expectancy": lambda: analysis.life_expectancy,
        "intrinsic_birth_rate": lambda: analysis.intrinsic_birth_rate,
        "complex_roots": lambda: complex_numbers(analysis.complex_roots),
        "births_terms": lambda: closed_form(terms_of(job, analysis, "births_terms")),
        "population_terms": lambda: closed_form(terms_of(job, analysis, "population_terms")),
        "stationary_births": lambda: limit("stationary_births", analysis.stationary_births),
        "stationary_population": lambda: limit(
            "stationary_population", analysis.stationary_population
        ),
        "limiting_age_distribution": lambda: _age_distribution(job, analysis),
        "discounted_initial_births": lambda: analysis.discounted_initial_births,
        "eventual_immigrant_births": lambda: analysis.eventual_immigrant_births,
        "eventual_immigrant_population": lambda: analysis.eventual_immigrant_population,
    }


def _age_distribution(job: RenewalJob, analysis: Analysis) -> Floats | None:
    with blaming_distant_streams("limiting_age_distribution"):
        shares = analysis.limiting_age_distribution
    if shares is None:
        reason = "no girl is ever born and nobody is left"
        job.say_why_null("limiting_age_distribution", reason)
    return shares
