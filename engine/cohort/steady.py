"""Many steps under the same rates, where nobody changes region or group.

Such a step is a few operations in place. Ages come first here, and each cohort keeps its row of one
long array, so that ageing only slides a window over it and copies nothing.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from demoflux.engine.arrays import Floats
from demoflux.engine.cohort.rates import StepRates
from demoflux.engine.cohort.step import advance


def is_simple(rates: StepRates) -> bool:
    """Whether `SteadyStep` covers these rates."""
    exchanges = (rates.emigration, rates.moves, rates.transitions, rates.newborn_groups)
    return rates.order != "swiss" and all(part is None for part in exchanges)


@dataclass(frozen=True)
class SteadyStep:
    """The step as an affine map of transposed states, [age, sex, group, region, ...].

    A woman of the ages `fertile` at the start has `children` [age, ...] within the step. `gain` is
    what the step makes of an empty state: the migrants, and their children.
    """

    survival: Floats
    fertile: slice
    children: Floats
    sex_share: Floats
    gain: Floats | None

    @classmethod
    def of(cls, rates: StepRates, shape: tuple[int, ...]) -> "SteadyStep":
        """For states [..., region, group, sex, age] of `shape`."""

        def full(cells: Floats) -> Floats:
            filled = np.empty(shape)
            filled[...] = cells
            return np.ascontiguousarray(filled.T)

        # She bears at her own age for half of the step and, if she lives, at the next for the rest.
        later = rates.fertility * rates.survival[..., 0, :]
        later = np.concatenate([later[..., 1:], later[..., -1:]], axis=-1)
        children = full(((rates.fertility + later) * (rates.width / 2))[..., np.newaxis, :])[:, 0]
        ages = np.flatnonzero(children.reshape(len(children), -1).any(axis=1))
        fertile = slice(ages[0], ages[-1] + 1) if len(ages) else slice(0)
        gain = None if rates.external is None else full(advance(np.zeros(shape), rates).population)
        sex_share = full(rates.sex_share[..., np.newaxis])[0].copy()
        return cls(full(rates.survival), fertile, children[fertile].copy(), sex_share, gain)

    def states(self, start: Floats, steps: int) -> Iterator[Floats]:
        """The state after each step. It is overwritten by the next."""
        ages = len(start)
        cohorts = np.empty((steps + ages, *start.shape[1:]))
        people = cohorts[steps:]
        people[...] = start
        for youngest in reversed(range(steps)):
            births = np.einsum("a...,a...->...", people[self.fertile, 0], self.children)
            np.multiply(births, self.sex_share, out=cohorts[youngest])
            open_group = people[-2]
            open_group += people[-1]
            people = cohorts[youngest : youngest + ages]
            people *= self.survival
            if self.gain is not None:
                people += self.gain
            yield people
