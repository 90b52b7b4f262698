"""The action `regional-growth/projection`."""

import numpy as np

from demoflux.engine.regional_growth.integration import TooManyStepsError
from demoflux.engine.regional_growth.results import BlowUpError
from demoflux.schemas.family import Results
from demoflux.schemas.problems import MOST_ERRORS, ProblemError, quote
from demoflux.schemas.regional_growth.model import RegionalGrowthJob, blow_up, build_model


def run(job: RegionalGrowthJob) -> Results:
    request = job.request
    steps = job.report_years()
    try:
        projection = build_model(job).project(steps, request.step)
    except BlowUpError as error:
        raise blow_up(job, error, within_horizon=error.elapsed > 0) from None
    except TooManyStepsError as error:
        raise ProblemError.at("/years", str(error)) from None
    for region, elapsed in list(projection.emptied.items())[:MOST_ERRORS]:
        job.warn(
            "region_emptied",
            f"Region {quote(request.regions[region])} loses its last people in year "
            f"{request.start_year + elapsed:.7g}, and stays empty. {len(projection.emptied)} "
            f"of the {len(request.regions)} regions do so.",
        )
    if request.model == "keyfitz" and len(below := np.argwhere(projection.population < 0)):
        job.warn(
            "negative_population",
            f"The population is below zero at {job.name_cell(('year', 'region'), below[0])}, since "
            "the first region draws more people than the second has. It is reported as computed.",
        )
    if "share" in job.wanted:
        job.explain_nulls(projection.share, "share is null where the total population is 0.")
    return {
        "population": projection.population,
        "share": projection.share,
        "net_migration": projection.net_migration,
    }
