"""The action `return-migration/analysis`."""

import math
from itertools import product

import numpy as np

from demoflux.engine.arrays import Floats, Mask
from demoflux.engine.return_migration import Analysis
from demoflux.engine.return_migration.projection import non_native_share
from demoflux.schemas.family import Results
from demoflux.schemas.responses import complex_number, complex_numbers
from demoflux.schemas.return_migration.model import (
    ReturnMigrationJob,
    build_model,
    warn_of_excess_exits,
)
from demoflux.schemas.return_migration.requests import CELLS


def run(job: ReturnMigrationJob) -> Results:
    job.request.check_years()
    analysis = Analysis(build_model(job), job.request.tolerance, job.budget)
    if not analysis.model.continuous and (excess := analysis.rates.excess_exits):
        warn_of_excess_exits(job, *excess)
    return {
        "eigenvalues": lambda: complex_numbers(analysis.eigenvalues),
        "dominant_eigenvalue": lambda: analysis.dominant_eigenvalue,
        "stable_distribution": lambda: _stable_distribution(job, analysis),
        "stable_non_native_share": lambda: _stable_non_native_share(job, analysis),
        "stable_after_years": lambda: _stable_after_years(job, analysis),
        "equilibrium": lambda: _equilibrium(job, analysis),
        "equilibrium_is_stable": lambda: analysis.dominant_eigenvalue < 0,
        "equilibrium_is_feasible": lambda: analysis.equilibrium_is_feasible,
        "modes": lambda: _modes(job, analysis),
        "long_run": lambda: _long_run(job, analysis),
    }


def _stable_distribution(job: ReturnMigrationJob, analysis: Analysis) -> Floats | None:
    if analysis.stable_distribution is None and analysis.model.controlled is None:
        job.warn("undefined_value", "There is no stable distribution, since there is nobody.")
    return analysis.stable_distribution


def _stable_non_native_share(job: ReturnMigrationJob, analysis: Analysis) -> Floats | None:
    if (distribution := _stable_distribution(job, analysis)) is None:
        return None
    message = "stable_non_native_share is null for a region whose share of all people ends at 0."
    return job.explain_nulls(non_native_share(distribution), message)


def _stable_after_years(job: ReturnMigrationJob, analysis: Analysis) -> int | None:
    years = analysis.stable_after_years
    if years is None and analysis.becomes_stable:
        reason = "the growth ratios converge too slowly for the search to reach it"
        job.warn("not_stable", f"stable_after_years is null, since {reason}.")
    elif years is None and analysis.model.controlled is None:
        reason = "the populations do not end up growing at one rate"
        job.warn("not_stable", f"stable_after_years is null, since {reason}.")
    return years


def _equilibrium(job: ReturnMigrationJob, analysis: Analysis) -> Floats | None:
    if analysis.equilibrium is None:
        job.warn(
            "singular_system",
            "equilibrium is null, since A has an eigenvalue of 0, as when births equal deaths. "
            "long_run gives the limits that exist.",
        )
    return analysis.equilibrium


def _modes(job: ReturnMigrationJob, analysis: Analysis) -> list[dict[str, object]]:
    return [
        {
            "eigenvalue": complex_number(mode.eigenvalue),
            "power": mode.power,
            "amplitude": {
                "real": job.label(mode.amplitude.real, CELLS),
                "imag": job.label(mode.amplitude.imag, CELLS),
            },
        }
        for mode in analysis.modes
    ]


def _long_run(job: ReturnMigrationJob, analysis: Analysis) -> list[dict[str, object]]:
    trends, times = analysis.trends, analysis.stationary_times
    exponential = trends.exponent > 0
    linear = ~exponential & ~trends.stationary

    def warn_of(marked: Mask, code: str, message: str) -> None:
        if marked.any():
            cell = job.name_cell(CELLS, divmod(int(marked.argmax()), len(job.request.regions)))
            others = f" So it is for {marked.sum() - 1} more." if marked.sum() > 1 else ""
            job.warn(code, f"The population at {cell} {message}.{others}")

    warn_of(trends.coefficient < 0, "negative_population", "ends up below zero")
    warn_of(
        linear & (trends.power > 1),
        "polynomial_growth",
        "is called linear, but changes as a higher power of time",
    )
    warn_of(
        exponential & (trends.coefficient == 0),
        "knife_edge",
        "is called exponential, but its flows cancel that growth exactly; any change revives it",
    )
    warn_of(
        trends.stationary & np.isnan(times),
        "undefined_value",
        "has no stationary_time, since it keeps shrinking towards 0 faster than the tolerance",
    )
    columns = {
        "behaviour": np.select([exponential, linear], ["exponential", "linear"], "stationary"),
        "rate": trends.rate,
        "power": trends.power,
        "slope": np.where(linear & (trends.power == 1), trends.coefficient, np.nan),
        "feasible": trends.coefficient >= 0,
        "stationary_population": trends.limit,
        "stationary_time": times,
        "closed_form_time": analysis.closed_form_times,
    }
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    return [
        dict(zip((*CELLS, *columns), (*cell, *map(_or_null, row)), strict=True))
        for cell, row in zip(product(job.request.regions, repeat=2), rows, strict=True)
    ]


def _or_null(value: object) -> object:
    return None if isinstance(value, float) and math.isnan(value) else value
