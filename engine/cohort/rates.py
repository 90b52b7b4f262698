"""From the stated assumptions to the rates of one step."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from demoflux.engine.arrays import Floats, compact, ratio
from demoflux.engine.budget import Budget
from demoflux.engine.caching import cached_property
from demoflux.engine.cohort.life_table import rates_for_life_expectancy, survival_from_rates
from demoflux.engine.cohort.model import Model, Order, UnmetTargetError
from demoflux.engine.cohort.moves import Moves, Transitions, factored_moves, full_moves
from demoflux.engine.timeline import SAME_YEAR, Timeline

T = TypeVar("T")


@dataclass(frozen=True)
class StepRates:
    """Arrays broadcast against the state. Their sex and age axes have the full length.

    `fertility` is [..., region, group, age], `sex_share` [..., region, 1, sex] and
    `newborn_groups` [..., region, mother's group, child's group]. `external` is the net number of
    migrants who do not depend on the population.
    """

    width: float
    order: Order
    survival: Floats
    fertility: Floats
    sex_share: Floats
    external: Floats | None = None
    emigration: Floats | None = None
    moves: Moves | None = None
    transitions: Transitions | None = None
    newborn_groups: Floats | None = None

    @cached_property
    def can_overdraw(self) -> bool:
        """Whether more people can leave a cell than it has."""
        return self.emigration is not None or (
            self.external is not None and bool(self.external.min() < 0)
        )


def value_at(timeline: Timeline, year: float, whole_axes: int = 0) -> Floats:
    """The value with its broadcast axes cut to length 1, but for the last `whole_axes`."""
    value = timeline.at(year)
    return value[compact(value)[: value.ndim - whole_axes]]


@dataclass
class Assumptions:
    """Each part of the rates is derived anew only when one of its own inputs changes."""

    model: Model
    budget: Budget = field(default_factory=Budget)
    _held: dict[str, tuple[float, float, Any]] = field(default_factory=dict)
    _changes: float = math.inf

    def at(self, year: float) -> StepRates:
        return self._hold(self._rates, year)

    def holds_until(self, year: float) -> float:
        """The year up to which the rates of `year` hold."""
        self.at(year)
        return self._held[self._rates.__name__][1]

    def _hold(self, derive: Callable[[float], T], year: float) -> T:
        """`derive(year)`, or its last result if nothing that it read has changed since."""
        since, until, value = self._held.get(derive.__name__, (math.nan, math.nan, None))
        outer = self._changes
        # A value that slides holds for no time at all, but is read several times in its year.
        if year != since and not since < year < until - SAME_YEAR:
            self._changes = math.inf
            value = derive(year)
            until = self._changes
            self._held[derive.__name__] = year, until, value
        self._changes = min(outer, until)
        return value  # type: ignore[no-any-return]

    def _read(self, timeline: Timeline, year: float, whole_axes: int = 0) -> Floats:
        self._changes = min(self._changes, timeline.holds_until(year))
        return value_at(timeline, year, whole_axes)

    def _rates(self, year: float) -> StepRates:
        model = self.model
        emigration, newborn = model.emigration_probability, model.newborn_group_share
        return StepRates(
            model.width,
            model.order,
            self._hold(self._survival, year),
            self._hold(self._fertility, year),
            self._hold(self._sex_share, year),
            self._hold(self._external, year),
            self._read(emigration, year, 2) if emigration else None,
            self._hold(self._moves, year),
            self._hold(self._transitions, year),
            self._read(newborn, year, 2) if newborn else None,
        )

    def _survival(self, year: float) -> Floats:
        model = self.model
        if model.death_rate is None:
            if model.survival is None:
                raise ValueError("A model needs survival or death_rate.")
            return self._read(model.survival, year, 2)
        deaths = self._read(model.death_rate, year, 2)
        if model.life_expectancy:
            target = self._read(model.life_expectancy, year, 1)
            deaths = rates_for_life_expectancy(
                deaths, target, model.width, abridged=model.abridged, budget=self.budget
            )
            if (unmet := np.isnan(deaths).any(axis=-1)).any():
                cell = tuple(map(int, np.argwhere(unmet)[0, -3:]))
                reason = "no multiple of the death rates gives it"
                raise UnmetTargetError("life_expectancy", year, cell, reason)
        return survival_from_rates(deaths, model.width, abridged=model.abridged)

    def _fertility(self, year: float) -> Floats:
        model = self.model
        fertility = self._read(model.fertility, year, 1)
        if model.total_fertility is None:
            return fertility
        total = self._read(model.total_fertility, year)[..., np.newaxis]
        return total / model.width * _shares(fertility, (-1,))

    def _sex_share(self, year: float) -> Floats:
        boys = self._read(self.model.sex_ratio_at_birth, year)[..., np.newaxis, np.newaxis]
        shares = np.concatenate([np.ones_like(boys), boys], axis=-1) / (1 + boys)
        return shares[..., : self.model.population.shape[-2]]

    def _external(self, year: float) -> Floats | None:
        model = self.model
        parts = [self._read(line, year, 2) for line in model.external]
        for line in model.external_totals:
            total = self._read(line, year)[..., np.newaxis, np.newaxis]
            parts.append(total * self._hold(self._profile, year))
        return sum(parts[1:], parts[0]) if parts else None

    def _profile(self, year: float) -> Floats:
        if self.model.migration_profile is None:
            raise ValueError("Totals of migrants need a migration_profile.")
        return _shares(self._read(self.model.migration_profile, year, 2), (-2, -1))

    def _moves(self, year: float) -> Moves | None:
        model = self.model
        if model.migration_probability:
            return full_moves(self._read(model.migration_probability, year))
        if model.out_migration_probability and model.destination_share:
            leaving = self._read(model.out_migration_probability, year)
            return factored_moves(leaving, self._read(model.destination_share, year))
        return None

    def _transitions(self, year: float) -> Transitions | None:
        chances = self.model.transition_probability
        return Transitions(self._read(chances, year)) if chances else None


def _shares(pattern: Floats, axes: tuple[int, ...]) -> Floats:
    return ratio(pattern, pattern.sum(axis=axes, keepdims=True), undefined=0.0)
