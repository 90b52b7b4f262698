"""The action `regional-growth/analysis`."""

from collections.abc import Callable

import numpy as np

from demoflux.engine.arrays import Floats
from demoflux.engine.regional_growth import BirgModel, LinearModel
from demoflux.engine.regional_growth.results import BlowUpError
from demoflux.schemas.family import Results
from demoflux.schemas.regional_growth.model import Model, RegionalGrowthJob, blow_up, build_model
from demoflux.schemas.responses import complex_numbers

_SAME_SHARE = 1e-7


def run(job: RegionalGrowthJob) -> Results:
    job.request.check_years()
    model = build_model(job)
    results: dict[str, Callable[[], object]] = {
        "equilibrium_shares": lambda: _equilibrium_shares(job, model),
        "equilibrium_is_stable": lambda: model.equilibrium_is_stable,
        "long_run_shares": lambda: model.long_run.shares,
        "long_run_growth_rate": lambda: model.long_run_growth_rate,
    }
    if isinstance(model, LinearModel):
        results["eigenvalues"] = lambda: complex_numbers(model.eigenvalues)
    try:
        found = {name: result() for name, result in results.items() if name in job.wanted}
    except BlowUpError as error:
        raise blow_up(job, error, within_horizon=False) from None
    if nulls := [name for name, value in found.items() if value is None]:
        job.warn("undefined_value", f"{', '.join(nulls)}: null, since {_why_null(model)}.")
    return found


def _equilibrium_shares(job: RegionalGrowthJob, model: Model) -> Floats | None:
    shares, reached = model.equilibrium_shares, model.long_run.shares
    if shares is None or not isinstance(model, BirgModel):
        return shares
    if reached is None or np.abs(shares - reached).max() > _SAME_SHARE:
        if model.destination_exponent > model.origin_exponent:
            reason = "they are unstable: destination_exponent exceeds origin_exponent"
        elif model.destination_exponent > 0 and not model.population.all():
            reason = "an empty region has no jobs, and attracts nobody"
        else:
            reason = "migration fades beside the population before it gets there"
        job.warn(
            "equilibrium_not_reached",
            f"This start does not lead to equilibrium_shares, since {reason}. See long_run_shares.",
        )
    return shares


def _why_null(model: Model) -> str:
    if not model.population.any():
        return "there is nobody"
    if isinstance(model, LinearModel):
        return "the negative net_migration_rate takes the second region below zero"
    return "the shares circle, or settle too slowly for the search"
