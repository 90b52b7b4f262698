"""The action `demoeconomic/projection`."""

from collections.abc import Callable
from functools import partial

import numpy as np

from demoflux.engine.arrays import Floats
from demoflux.engine.demoeconomic import Projection
from demoflux.schemas.demoeconomic import costs
from demoflux.schemas.demoeconomic.model import (
    DemoeconomicJob,
    build_model,
    suspect_rates,
    warn_of_negatives,
)
from demoflux.schemas.family import Results
from demoflux.schemas.problems import Fault, ProblemError

_DENOMINATORS = {
    "growth_rate": "population",
    "activity_rate": "population",
    "basic_to_nonbasic": "nonbasic_jobs",
}


def run(job: DemoeconomicJob) -> Results:
    request = job.request
    times = job.report_times()
    model = build_model(job)
    warn_of_negatives(job, model, request.years or 0.0)
    projection = Projection(model, times)
    series: dict[str, Callable[[], Floats]] = {
        **{name: partial(projection.series, name) for name in model.series},
        "growth_rate": projection.growth_rate,
        "cumulative_net_migration": projection.cumulative_net_migration,
        "migration_effect": projection.migration_effect,
        "indirect_migration_effect": projection.indirect_migration_effect,
        "activity_rate": projection.activity_rate,
        "basic_to_nonbasic": projection.basic_to_nonbasic,
    }
    return {name: _checked(job, name, series[name]()) for name in series if name in job.wanted}


def _checked(job: DemoeconomicJob, name: str, values: Floats) -> Floats:
    """Only a quotient can be undefined. Any other NaN is the trace of an overflow."""
    overflows = np.isinf(values) if name in _DENOMINATORS else ~np.isfinite(values)
    if overflows.any():
        where = job.name_first(["year"], overflows)
        message = f"The result {name} overflows by {where}. Shorten the horizon or lower the rates."
        raise ProblemError([Fault("/years", message), *suspect_rates(job.request)])
    if (undefined := np.isnan(values)).any():
        where = job.name_first(["year"], undefined)
        message = f"{name} is null where {_DENOMINATORS[name]} is 0, first in {where}."
        job.warn("undefined_value", message)
    return values


cost = costs.projection_cost  # a released name
