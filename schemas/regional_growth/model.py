"""From a request to the engine's model, and from its blow-ups back to fields."""

import numpy as np

from demoflux.engine.regional_growth import BirgModel, LinearModel
from demoflux.engine.regional_growth.results import BlowUpError
from demoflux.schemas.job import Job
from demoflux.schemas.problems import Fault, ProblemError, quote
from demoflux.schemas.regional_growth.requests import RegionalGrowthRequest

RegionalGrowthJob = Job[RegionalGrowthRequest]
Model = LinearModel | BirgModel


def build_model(job: RegionalGrowthJob) -> Model:
    request = job.request
    population, increase = job.array(request.population), job.array(request.natural_increase_rate)
    if (net_rate := request.net_migration_rate) is not None:
        if abs(net_rate) > 1:
            job.warn_of_large_rate(f"/net_migration_rate is {quote(net_rate)}")
        return LinearModel.keyfitz(population, increase, net_rate, job.budget)
    if request.migration_rate is not None:
        return LinearModel(population, increase, job.array(request.migration_rate), job.budget)
    vacancy, alpha, beta = request.vacancy, request.destination_exponent, request.origin_exponent
    assert vacancy is not None
    assert alpha is not None
    assert beta is not None
    given = request.accessibility
    access = 1 - np.eye(len(population)) if given is None else job.array(given)
    return BirgModel(population, increase, job.array(vacancy), alpha, beta, access, job.budget)


def blow_up(job: RegionalGrowthJob, error: BlowUpError, *, within_horizon: bool) -> ProblemError:
    """`within_horizon` says that a shorter one would avoid it."""
    if within_horizon:
        path, advice = "/years", "Shorten the horizon or lower the rates."
    else:
        path, advice = "/origin_exponent", "Lower the exponents or accessibility."
    year = job.request.start_year + error.elapsed
    message = f"The solution blows up by year {year:.7g}: {error.cause} {advice}"
    return ProblemError([Fault(path, message), *job.suspects])
