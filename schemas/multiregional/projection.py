"""The action `multiregional/projection`."""

import numpy as np

from demoflux.engine.arrays import Floats
from demoflux.engine.multiregional import Projection
from demoflux.schemas.family import Results
from demoflux.schemas.multiregional.model import (
    MultiregionalJob,
    build_fertility,
    build_growth,
    build_start,
    build_table,
)


def run(job: MultiregionalJob) -> Results:
    times = job.report_times()
    table, fertility = build_table(job), build_fertility(job)
    growth = build_growth(job, table, fertility, uniform=True)
    projection = Projection(growth, build_start(job, table, fertility), times)
    return {
        "births": lambda: _checked(job, "births", projection.births),
        "asymptotic_births": lambda: _asymptotic_births(job, projection),
        "intrinsic_growth_rate": growth.rate,
        "population": lambda: _checked(job, "population", projection.population),
        "population_by_age": lambda: _checked(
            job, "population_by_age", projection.population_by_age
        ),
    }


def _checked(job: MultiregionalJob, name: str, series: Floats) -> Floats:
    scale = np.abs(series).max(axis=tuple(range(1, series.ndim)), keepdims=True)
    if (negative := series < -1e-9 * scale).any():
        cell = job.name_first(("year", "region", "age")[: series.ndim], negative)
        job.warn(
            "negative_population", f"{name} is below zero at {cell}. It is reported as computed."
        )
    return series


def _asymptotic_births(job: MultiregionalJob, projection: Projection) -> Floats | None:
    if (births := projection.asymptotic_births(job.request.roots)) is None:
        job.say_why_null(
            "asymptotic_births",
            "one group of regions feeds another with the same root, so that births carry a power "
            "of time as well as an exponential",
        )
    return births
