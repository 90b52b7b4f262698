"""The action `return-migration/projection`."""

from demoflux.engine.return_migration import project
from demoflux.engine.return_migration.projection import Shortfall
from demoflux.schemas.family import Results
from demoflux.schemas.problems import quote
from demoflux.schemas.return_migration.model import (
    ReturnMigrationJob,
    build_model,
    warn_of_excess_exits,
)
from demoflux.schemas.return_migration.requests import CELLS

_WHY_NULL = {
    "growth_rate": "a population is 0",
    "return_share": "nobody moves",
    "non_native_share": "a region is empty",
    "migration_rate": "a fixed flow leaves an empty cell",
}


def run(job: ReturnMigrationJob) -> Results:
    steps = job.report_years()
    projection = project(build_model(job), steps, job.wanted, job.budget)
    if projection.excess_exits:
        warn_of_excess_exits(job, *projection.excess_exits)
    if projection.shortfall:
        _warn_of_shortfall(job, projection.shortfall)
    for name, reason in _WHY_NULL.items():
        if name in job.wanted:
            job.explain_nulls(projection.series[name], f"{name} is null where {reason}.")
    return projection.series


def _warn_of_shortfall(job: ReturnMigrationJob, shortfall: Shortfall) -> None:
    cell = job.name_cell(CELLS, [shortfall.birthplace, shortfall.residence])
    who = "A generation within the population" if shortfall.among_natives else "The population"
    job.warn(
        "negative_population",
        f"{who} at {cell} is below zero in year {quote(job.request.start_year + shortfall.offset)}"
        ", since more people leave it than it has. It is reported as computed.",
    )
