"""Populations and migrants, year by year."""

import math
from bisect import bisect_left
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from demoflux.engine.arrays import Floats, Indices, cell_of_max, ratio
from demoflux.engine.budget import CALL, Budget
from demoflux.engine.caching import cached_property
from demoflux.engine.errors import NumericOverflowError
from demoflux.engine.linear.stepping import (
    flow,
    leaping_states,
    leaps_pay,
    products_per_year,
    yearly_states,
)
from demoflux.engine.return_migration.model import Model
from demoflux.engine.return_migration.rates import Rates, migration_at, rates_at
from demoflux.engine.timeline import SAME_YEAR

# Years are taken in batches of about this many cells: few calls, and memory that stays flat.
BATCH_CELLS = 2**18


@dataclass(frozen=True)
class Batch:
    """States [year, layer, birthplace, residence] of years that share their `rates`."""

    rates: Rates
    states: Floats

    @cached_property
    def population(self) -> Floats:
        return self.states[:, 0] if self.states.shape[1] == 1 else self.states.sum(axis=1)

    @cached_property
    def migrants_by_type(self) -> Floats:
        migration = self.rates.migration
        free = self.population.reshape(len(self.states), -1) @ migration.free_by_type.reshape(-1, 3)
        return free + migration.fixed_by_type


def _growth_rate(batch: Batch) -> Floats:
    return ratio(batch.rates.motion.velocity(batch.states).sum(axis=1), batch.population)


def _migrants(batch: Batch) -> Floats:
    migration = batch.rates.migration
    free = batch.population[..., np.newaxis] * migration.free
    return free if migration.fixed is None else free + migration.fixed


def _migration_rate(batch: Batch) -> Floats:
    migration, at_risk = batch.rates.migration, batch.population[..., np.newaxis]
    if migration.fixed is None:
        return np.broadcast_to(migration.free, (*at_risk.shape[:-1], at_risk.shape[1]))
    return np.where(migration.fixed == 0, migration.free, ratio(migration.fixed, at_risk))


def non_native_share(population: Floats) -> Floats:
    """By residence, from persons [..., birthplace, residence]."""
    abroad = 1 - np.eye(population.shape[-1])
    return ratio(np.einsum("...br,br->...r", population, abroad), population.sum(axis=-2))


SERIES: dict[str, Callable[[Batch], Floats]] = {
    "population": lambda batch: batch.population,
    "growth_rate": _growth_rate,
    "migrants_by_type": lambda batch: batch.migrants_by_type,
    "return_share": lambda batch: ratio(
        batch.migrants_by_type[:, 1], batch.migrants_by_type.sum(axis=1)
    ),
    "non_native_share": lambda batch: non_native_share(batch.population),
    "second_generation": lambda batch: batch.states[:, 1].diagonal(axis1=1, axis2=2),
    "migrants": _migrants,
    "migration_rate": _migration_rate,
}


@dataclass(frozen=True)
class Shortfall:
    """The first cell to fall below zero. With `among_natives`, only the natives who are not of
    the second generation do."""

    offset: int
    birthplace: int
    residence: int
    among_natives: bool


@dataclass(frozen=True)
class Projection:
    series: dict[str, Floats]
    shortfall: Shortfall | None
    excess_exits: tuple[tuple[int, int], float] | None


def project(
    model: Model,
    offsets: Indices,
    names: Collection[str] = ("population",),
    budget: Budget | None = None,
) -> Projection:
    """The SERIES in `names`, at the rising `offsets`: whole years since the start.

    Flows and growth rates are those at the start of each year.
    """
    series: dict[str, Floats] = {}
    shortfall, excess_exits = None, None
    rounding = 1e-13 * float(model.population.max())
    years = offsets.tolist()
    for first, batch in _batches(model, years[-1], budget or Budget()):
        if not math.isfinite(batch.states.sum()):
            finite = np.isfinite(batch.states.sum(axis=(1, 2, 3)).cumsum())
            year = model.start_year + first + int(finite.argmin())
            raise NumericOverflowError(f"The population overflows in year {year:.10g}.")
        if (shortfall is None or shortfall.among_natives) and batch.states.min() < -rounding:
            shortfall = _find_shortfall(batch, first, rounding, shortfall)
        if not model.continuous:
            excess_exits = excess_exits or batch.rates.excess_exits
        low, high = bisect_left(years, first), bisect_left(years, first + len(batch.states))
        if low == high:
            continue
        reported = batch
        if high - low < len(batch.states):
            reported = Batch(batch.rates, batch.states.take(offsets[low:high] - first, axis=0))
        for name in names:
            values = SERIES[name](reported)
            if name not in series:
                series[name] = np.empty((len(offsets), *values.shape[1:]))
            series[name][low:high] = values
    return Projection(series, shortfall, excess_exits)


def _find_shortfall(
    batch: Batch, first: int, rounding: float, earlier: Shortfall | None
) -> Shortfall | None:
    whole = batch.population < -rounding
    if not whole.any() and earlier:
        return earlier
    negative = whole if whole.any() else batch.states.min(axis=1) < -rounding
    year, birthplace, residence = cell_of_max(negative)
    return Shortfall(first + year, birthplace, residence, among_natives=not whole.any())


def _batches(model: Model, last: int, budget: Budget) -> Iterator[tuple[int, Batch]]:
    """Every year from 0 to `last`, in batches, each with the offset of its first year."""
    state, offset = model.start, 0
    product_cost = 2 * CALL + state.size * (4 + state.shape[-1] / 3)
    migration, migration_ends = None, -math.inf
    while offset <= last:
        year = model.start_year + offset
        if year >= migration_ends - SAME_YEAR:
            migration = migration_at(model, year)
            migration_ends = min(line.holds_until(year) for line in model.migration_timelines)
        rates = rates_at(model, year, migration)
        steady = min(line.holds_until(year) for line in model.timelines) - year + SAME_YEAR
        length = max(1, int(min(steady, BATCH_CELLS // state.size, last + 1 - offset)))
        steps = min(length, last - offset)
        motion = rates.motion
        products = products_per_year(motion.norm, continuous=model.continuous)
        budget.spend(steps * products * product_cost)
        if steps and model.continuous and (switches := _switches_within(model, year)):
            states = np.stack([state, _across(model, state, switches, budget, product_cost)])
        elif not model.continuous and leaps_pay(motion, steps):
            states = leaping_states(motion, state, steps)
        else:
            states = yearly_states(motion, state, steps, continuous=model.continuous)
        yield offset, Batch(rates, states[:length])
        state, offset = states[-1], offset + length


def _switches_within(model: Model, year: float) -> list[float]:
    """The year's two ends and the switches between them, or nothing if there is no switch."""
    inside: set[float] = set()
    for line in model.timelines:
        low, high = line.years.searchsorted([year + SAME_YEAR, year + 1 - SAME_YEAR])
        inside.update(line.years[max(low, 0 if line.linear else 1) : high].tolist())
    return [year, *sorted(inside), year + 1] if inside else []


def _across(
    model: Model, state: Floats, switches: list[float], budget: Budget, product_cost: float
) -> Floats:
    for begin, end in pairwise(switches):
        motion = rates_at(model, begin).motion
        budget.spend(products_per_year(motion.norm, continuous=True) * product_cost)
        state = flow(motion, state, end - begin)
    return state
