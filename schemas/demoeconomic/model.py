"""From a request to the engine's model, and the warnings that both actions share."""

from dataclasses import fields

from demoflux.engine.demoeconomic import Model, first_negative
from demoflux.schemas.demoeconomic import costs
from demoflux.schemas.demoeconomic.requests import DemoeconomicRequest
from demoflux.schemas.job import Job
from demoflux.schemas.problems import Fault, quote

DemoeconomicJob = Job[DemoeconomicRequest]

_RATES = (
    "out_migration_rate",
    "natural_increase_rate",
    "basic_jobs_growth",
    "non_economic_migrants_growth",
    "restriction_growth",
)


def build_model(job: DemoeconomicJob) -> Model:
    for suspect in suspect_rates(job.request):
        job.warn("rate_looks_per_thousand", f"{suspect.path}: {suspect.message}")
    return Model(**{field.name: getattr(job.request, field.name) for field in fields(Model)})


def suspect_rates(request: DemoeconomicRequest) -> list[Fault]:
    advice = "Rates are plain fractions a year: 1% is 0.01."
    return [
        Fault(f"/{name}", f"It is {quote(rate)}, which looks per cent or per thousand. {advice}")
        for name in _RATES
        if abs(rate := getattr(request, name)) > 1
    ]


def warn_of_negatives(job: DemoeconomicJob, model: Model, horizon: float) -> None:
    """Give the first moment within `horizon` years at which each variable is below zero."""

    def warn(code: str, name: str, remark: str) -> None:
        if (time := first_negative(model.series[name], horizon, job.budget)) is not None:
            year = quote(round(job.request.start_year + time, 4) + 0.0)
            job.warn(code, f"{name} first falls below zero in year {year}. {remark}")

    as_computed = "The values are reported as computed."
    cause = "The restriction then exceeds the potential in-migrants."
    warn("negative_in_migration", "in_migrants", f"{cause} {as_computed}")
    warn("negative_population", "population", as_computed)
    warn("negative_jobs", "jobs", as_computed)


SEARCH_WORK = costs.SEARCH_WORK  # a released name
