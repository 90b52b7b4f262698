"""The action `redistribution/projection`."""

from demoflux.engine.arrays import ratio
from demoflux.schemas.family import Results
from demoflux.schemas.job import Job
from demoflux.schemas.redistribution.model import build_model, run_model
from demoflux.schemas.redistribution.requests import RedistributionProjectionRequest


def run(job: Job[RedistributionProjectionRequest]) -> Results:
    request = job.request
    steps = job.report_years()
    projection = run_model(job, build_model(job), request.model, steps, request.regions)
    people = projection.population
    return {
        "population": people,
        "share": lambda: job.explain_nulls(
            ratio(people, people.sum(axis=1, keepdims=True)),
            "share is null where there is nobody in any region.",
        ),
        "flows": projection.flows,
    }
