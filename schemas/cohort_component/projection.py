"""The action `cohort-component/projection`."""

from demoflux.engine.cohort.model import Model
from demoflux.engine.cohort.projection import BY_STEP, project
from demoflux.engine.timeline import SAME_YEAR
from demoflux.schemas.cohort_component.checks import CohortJob
from demoflux.schemas.cohort_component.combinations import CONSTRAINTS
from demoflux.schemas.cohort_component.model import build_model, name_engine_cell, targets_named
from demoflux.schemas.cohort_component.requests import CELLS
from demoflux.schemas.cohort_component.responses import CohortProjection
from demoflux.schemas.family import Results
from demoflux.schemas.problems import quote
from demoflux.schemas.responses import outputs_of


def run(job: CohortJob) -> Results:
    request = job.request
    reported = job.report_years()
    steps, model = round((request.years or 0) / request.width), build_model(job)
    _warn_of_held_targets(job, model, steps)
    with targets_named(job):
        projection = project(
            model, steps, reported, job.wanted, job.budget, whole_persons=request.whole_persons
        )
    if shortfall := projection.shortfall:
        job.warn(
            "negative_population",
            f"More people leave {name_engine_cell(job, CELLS, shortfall.cell)} than it has, in the "
            f"step from year {quote(shortfall.year)}. The result is reported as computed.",
        )
    if "indicators" in job.wanted:
        job.explain_nulls(
            projection.series["indicators"],
            "An indicator is null where it has nobody to describe, where the ages do not reach "
            "far enough for it, or where the open age group never dies.",
        )

    results: dict[str, object] = dict(projection.series)
    step_axes = {"year": job.axes["year"][: int((reported < steps).sum())]}
    for name in job.wanted.intersection(BY_STEP):
        dims = outputs_of(CohortProjection)[name].dims
        results[name] = job.label(projection.series.get(name, ()), dims, step_axes)
    return results


def _warn_of_held_targets(job: CohortJob, model: Model, steps: int) -> None:
    """A rate that holds on is usual. A total that holds on freezes the population."""
    first, last = (model.start_year + count * model.width for count in (1, steps))
    for name in CONSTRAINTS:
        if steps and (field := getattr(job.request, name)):
            years = job.timeline(field).years
            falls_short = years[0] > first + SAME_YEAR or years[-1] < last - SAME_YEAR
            if falls_short and job.is_dated(field):
                job.warn(
                    "target_held",
                    f"{name} is given from {quote(float(years[0]))} to {quote(float(years[-1]))}. "
                    f"Its nearest value is enforced in every other year up to {quote(last)}.",
                )
