"""Moves between regions, and between groups.

Each kind has `leaving`, the chance of going, which broadcasts against the state, and `arrivals`,
where the goers out of some people end up. Those people are of the age groups `ages`.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from demoflux.engine.arrays import Floats, ratio
from demoflux.engine.caching import cached_property

ALL_AGES, NEWBORN = slice(None), slice(0, 1)


def of_ages(rates: Floats, ages: slice) -> Floats:
    return rates if rates.shape[-1] == 1 else rates[..., ages]


class Moves(Protocol):
    @property
    def leaving(self) -> Floats: ...

    def arrivals(self, people: Floats, ages: slice = ALL_AGES) -> Floats: ...


@dataclass(frozen=True)
class FactoredMoves:
    """Goers are shared out by `weights` [..., group or 1, origin, destination], of any scale.

    One matrix product moves every sex and age, so origin × destination × age is never built.
    """

    leaving: Floats
    weights: Floats

    @cached_property
    def per_weight(self) -> Floats:
        """The chance of going, per unit of weight."""
        totals = self.weights.sum(axis=-1).swapaxes(-1, -2)[..., np.newaxis, np.newaxis]
        return ratio(self.leaving, totals, undefined=0.0)

    def arrivals(self, people: Floats, ages: slice = ALL_AGES) -> Floats:
        goers = people * of_ages(self.per_weight, ages)
        if self.weights.shape[-3] == 1:
            # With the large matrix on the right, BLAS takes a quarter less time.
            by_cell = goers.reshape(*goers.shape[:-3], -1).swapaxes(-1, -2)
            arrivals = (by_cell @ self.weights[..., 0, :, :]).swapaxes(-1, -2)
        else:
            into = self.weights.swapaxes(-1, -2)
            by_group = goers.reshape(*goers.shape[:-2], -1).swapaxes(-2, -3)
            arrivals = (into @ np.ascontiguousarray(by_group)).swapaxes(-2, -3)
        return np.ascontiguousarray(arrivals).reshape(goers.shape)


@dataclass(frozen=True)
class FullMoves:
    """`probability` is [..., origin, destination, group, sex, age]; the last three may be 1."""

    probability: Floats

    @cached_property
    def leaving(self) -> Floats:
        return np.asarray(self.probability.sum(axis=-4))

    def arrivals(self, people: Floats, ages: slice = ALL_AGES) -> Floats:
        chances = of_ages(self.probability, ages)
        return np.asarray(np.einsum("...ogsa,...odgsa->...dgsa", people, chances))


@dataclass(frozen=True)
class Transitions:
    """`probability` is [..., region, from group, to group, sex, age]."""

    probability: Floats

    @cached_property
    def leaving(self) -> Floats:
        return np.asarray(self.probability.sum(axis=-3))

    def arrivals(self, people: Floats, ages: slice = ALL_AGES) -> Floats:
        chances = of_ages(self.probability, ages)
        return np.asarray(np.einsum("...rfsa,...rftsa->...rtsa", people, chances))


def factored_moves(leaving: Floats, shares: Floats) -> FactoredMoves:
    """From `shares` [..., origin, destination, group or 1]."""
    return FactoredMoves(leaving, np.ascontiguousarray(np.moveaxis(shares, -1, -3)))


def full_moves(probability: Floats) -> FullMoves | FactoredMoves:
    """Chances that are alike for every sex and age factor exactly, which is far quicker."""
    if probability.shape[-2:] == (1, 1):
        return factored_moves(probability.sum(axis=-4), probability[..., 0, 0])
    return FullMoves(probability)
