"""The action `redistribution/comparison`."""

import numpy as np

from demoflux.engine.arrays import Floats
from demoflux.engine.redistribution.comparison import Comparison
from demoflux.schemas.family import Results
from demoflux.schemas.job import Job
from demoflux.schemas.redistribution.model import build_model, run_model
from demoflux.schemas.redistribution.requests import RedistributionComparisonRequest


def run(job: Job[RedistributionComparisonRequest]) -> Results:
    request = job.request
    steps, model = job.report_years(), build_model(job)
    job.axes["model"] = list(request.models)
    runs = [run_model(job, model, name, steps, request.regions) for name in request.models]
    comparison = Comparison(model.population, np.array([run.population for run in runs]))
    empty = "Percentages are null for a region that starts empty."

    def fitted(values: Floats, message: str) -> Floats:
        # Nothing has changed at the start, so a null there is no surprise.
        job.explain_nulls(values[steps > 0], message)
        return values

    return {
        "population": comparison.population,
        "spread_percent": lambda: job.explain_nulls(comparison.spread_percent, empty),
        "max_growth_percent": lambda: job.explain_nulls(comparison.max_growth_percent, empty),
        "regression_slope": lambda: fitted(
            comparison.regression[0],
            "regression_slope is null where the change has the same size in every region.",
        ),
        "correlation": lambda: fitted(
            comparison.regression[1],
            "correlation is null where the spread or the size of the change is the same in "
            "every region.",
        ),
    }
