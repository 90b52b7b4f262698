"""The action `multiregional/analysis`."""

from collections.abc import Callable
from functools import cache, partial

import numpy as np

from demoflux.engine.arrays import Floats
from demoflux.engine.multiregional import Growth, RateTable
from demoflux.engine.multiregional.stable import StablePopulation
from demoflux.schemas.family import Results
from demoflux.schemas.multiregional.model import (
    MultiregionalJob,
    age_last,
    build_fertility,
    build_growth,
    build_start,
    build_table,
    links_path,
    name_groups,
)
from demoflux.schemas.multiregional.requests import CELLS
from demoflux.schemas.problems import Fault, ProblemError, quote, refuse
from demoflux.schemas.responses import complex_numbers

_Fields = dict[str, Callable[[], Floats]]


def run(job: MultiregionalJob) -> Results:
    request = job.request
    request.check_years()
    table, fertility = build_table(job), build_fertility(job)
    growth = build_growth(job, table, fertility, uniform=request.kernel == "uniform")
    maternity, stable = growth.maternity, StablePopulation(table, growth)

    @cache
    def reproductive_value() -> Floats:
        return build_start(job, table, fertility).discounted_births(maternity.kernel, growth.rate)

    by_cell: _Fields = {
        "mean_age": lambda: maternity.mean_age,
        "age_variance": lambda: maternity.age_variance,
        "stable_mean_age": lambda: growth.stable_mean_age,
    }
    per_birth: _Fields = {
        "regional_net_reproduction": lambda: growth.regional_net_reproduction,
        "regional_mean_age": lambda: growth.regional_mean_age,
        "generation_length": lambda: growth.generation_length,
    }
    per_woman = _intrinsic_rates(stable)
    mix: _Fields = {
        "stable_births": lambda: growth.stable_births,
        "stable_distribution": lambda: age_last(stable.distribution),
        "stable_shares": lambda: stable.shares,
        "stable_equivalent_births": lambda: growth.stable_equivalent(reproductive_value()),
    }
    if len(growth.leaders) > 1 and job.wanted & {*per_birth, *per_woman, *mix}:
        raise ProblemError.at(
            links_path(job),
            "The regions do not all reach each other, and the separate groups "
            f"{name_groups(job, growth.leaders)} grow equally fast, so no one mix of them is "
            "stable. Analyse each group alone, link them, or ask only for the roots and "
            "net_reproduction in outputs.",
        )
    return {
        "intrinsic_growth_rate": growth.rate,
        "real_roots": lambda: growth.real_roots.tolist(),
        "complex_roots": lambda: complex_numbers(growth.complex_roots(request.roots)),
        "lotka_growth_rate": lambda: _lotka_rate(job, growth),
        "net_reproduction": maternity.net_reproduction,
        "characteristic": lambda: _characteristic(job, growth),
        "reproductive_value": reproductive_value,
        **mix,
        **_explain_nulls(job, by_cell, "Ages of mothers are null where no daughters are born."),
        **_explain_nulls(job, per_birth, "Regional measures are null where stable births are 0."),
        **_explain_nulls(job, per_woman, "Intrinsic rates are null where the stable share is 0."),
    }


def _intrinsic_rates(stable: StablePopulation) -> _Fields:
    rates: _Fields = {
        "intrinsic_birth_rate": lambda: stable.birth_rate,
        "intrinsic_absence_rate": lambda: stable.absence_rate,
    }
    if isinstance(table := stable.table, RateTable):
        deaths = partial(stable.crude_rate, table.death_rate)
        departures = partial(stable.crude_rate, table.out_migration_rate)
        rates["intrinsic_death_rate"] = deaths
        rates["intrinsic_out_migration_rate"] = departures
        rates["intrinsic_in_migration_rate"] = lambda: deaths() + departures() - stable.absence_rate
    return rates


def _explain_nulls(job: MultiregionalJob, fields: _Fields, reason: str) -> _Fields:
    def explained(compute: Callable[[], Floats]) -> Floats:
        return job.explain_nulls(compute(), reason)

    return {name: partial(explained, compute) for name, compute in fields.items()}


def _lotka_rate(job: MultiregionalJob, growth: Growth) -> float | None:
    if growth.lotka_rate is None:
        job.say_why_null(
            "lotka_growth_rate",
            "the ages of childbearing vary too much for the approximation to have a real solution",
        )
    return growth.lotka_rate


def _characteristic(job: MultiregionalJob, growth: Growth) -> dict[str, object]:
    rates = np.array(job.request.characteristic_at)
    matrices = growth.maternity.matrix(rates[:, np.newaxis])
    determinants = np.linalg.det(matrices - np.eye(matrices.shape[1]))
    finite = np.isfinite(matrices).all(axis=(1, 2)) & np.isfinite(determinants)
    refuse(
        Fault(
            f"/characteristic_at/{position}",
            f"The matrix or its determinant overflows at {quote(float(rates[position]))}. "
            "Use a growth rate nearer to the intrinsic one.",
        )
        for position in map(int, np.flatnonzero(~finite))
    )
    return {
        "matrix": job.label(matrices, ("growth_rate", *CELLS)),
        "dominant_root": job.label(list(map(growth.dominant_root, matrices)), ("growth_rate",)),
        "determinant": job.label(determinants, ("growth_rate",)),
    }
