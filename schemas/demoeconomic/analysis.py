"""The action `demoeconomic/analysis`."""

from demoflux.engine.demoeconomic import Model
from demoflux.engine.demoeconomic.stock import CLOSE_RATES, SERIES_YEARS
from demoflux.schemas.demoeconomic import costs
from demoflux.schemas.demoeconomic.model import DemoeconomicJob, build_model, warn_of_negatives
from demoflux.schemas.family import Results
from demoflux.schemas.terms import closed_form

# An analysis is about the long run, so its warnings look this many years ahead.
_LONG_RUN = 1e9


def run(job: DemoeconomicJob) -> Results:
    request = job.request
    request.check_years()
    model = build_model(job)
    warn_of_negatives(job, model, _LONG_RUN)
    return {
        "feedback": model.feedback,
        "population_terms": lambda: _terms(job, model),
        "long_run_growth_rate": lambda: _growth_rate(job, model),
        "stationary_population": lambda: _limit(job, model),
    }


def _terms(job: DemoeconomicJob, model: Model) -> list[dict[str, float]]:
    if model.residents.has_close_rates:
        job.warn(
            "nearly_equal_rates",
            f"Two exponents are within {CLOSE_RATES:g} of each other, so population_terms gives "
            f"their difference as a power series. It has full accuracy for {SERIES_YEARS:,} years.",
        )
    return closed_form(model.population_terms)


def _growth_rate(job: DemoeconomicJob, model: Model) -> float | None:
    if (rate := model.long_run_growth_rate) is None:
        reason = "the population is always 0"
        job.say_why_null("long_run_growth_rate", reason)
    return rate


def _limit(job: DemoeconomicJob, model: Model) -> float | None:
    if (limit := model.stationary_population) is None and model.long_run_growth_rate == 0:
        reason = "the population changes by a steady number a year for ever"
        job.say_why_null("stationary_population", reason)
    return limit


cost = costs.analysis_cost  # a released name
