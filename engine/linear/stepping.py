"""Advance dx/dt = A x + K, or x(t+1) = x + A x + K, given only the product A x."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from demoflux.engine.arrays import Floats

# The most that one Taylor series covers, as norm × years. Its terms then barely cancel.
_REACH = 2.0
_MOST_TERMS = 25
# The most cells for which powers of the dense matrix beat single steps.
_MOST_DENSE = 100
# In years. A power this high of a step that at most doubles is still far from overflow.
_LONGEST_LEAP = 256


@dataclass(frozen=True)
class Motion:
    """`change(x)` is A x as a new array, `inflow` is K, and `norm` bounds a norm of A."""

    change: Callable[[Floats], Floats]
    inflow: Floats
    norm: float

    def velocity(self, state: Floats) -> Floats:
        velocity = self.change(state)
        velocity += self.inflow
        return velocity


def products_per_year(norm: float, *, continuous: bool) -> float:
    """About how many products A x a year of `yearly_states` takes, at most."""
    return _MOST_TERMS * max(1.0, norm / _REACH) if continuous else 1.0


def yearly_states(motion: Motion, start: Floats, years: int, *, continuous: bool) -> Floats:
    """The states at 0, 1, ..., `years`, along a new first axis."""
    states = np.empty((years + 1, *start.shape))
    states[0] = start
    if not continuous:
        for before, after in pairwise(states):
            np.add(before, motion.velocity(before), out=after)
    elif motion.norm > _REACH:
        for year in range(years):
            states[year + 1] = flow(motion, states[year], 1.0)
    else:
        stride = years if motion.norm * years <= _REACH else int(_REACH / motion.norm)
        for year in range(0, years, max(stride, 1)):
            times = np.arange(1.0, min(stride, years - year) + 1)
            states[year + 1 : year + 1 + len(times)] = _taylor(motion, states[year], times)
    return states


def leaps_pay(motion: Motion, years: int) -> bool:
    """Whether `leaping_states` is both quicker than single steps and as accurate.

    With a norm of at most 1 no step overdraws a cell, so the powers are free of cancellation.
    """
    size = motion.inflow.size
    return size <= _MOST_DENSE and years >= 4 + size / 2 and motion.norm <= 1


def leaping_states(motion: Motion, start: Floats, years: int) -> Floats:
    """`yearly_states` in discrete time, in few calls: the k-th power of the step takes k known
    years to the next k. `motion.change` must take a stack of states."""
    size = start.size
    # States are rows with a 1 at the end, which brings in K.
    leap = np.eye(size + 1)
    units = leap[:size, :size].reshape(size, *start.shape)
    leap[:size, :size] += motion.change(units).reshape(size, size)
    leap[size, :size] = motion.inflow.ravel()
    states = np.empty((years + 1, size + 1))
    states[0, :size], states[0, size] = start.ravel(), 1.0
    known = span = 1
    while known <= years:
        if known > span and span < _LONGEST_LEAP:
            leap, span = leap.dot(leap), 2 * span
        later = states[known : known + span]
        states[known - span : known - span + len(later)].dot(leap, out=later)
        known += span
    return np.ascontiguousarray(states[:, :size]).reshape(years + 1, *start.shape)


def flow(motion: Motion, start: Floats, duration: float) -> Floats:
    """The exact continuous solution after `duration` years. A may be singular."""
    steps = max(1, math.ceil(motion.norm * duration / _REACH))
    state = start
    for _ in range(steps):
        state = _taylor(motion, state, np.array([duration / steps]))[0]
    return state


def _taylor(motion: Motion, start: Floats, times: Floats) -> Floats:
    """The series of the matrix exponential, summed to rounding at each of the rising `times`."""
    span = float(times[-1])
    terms = [start, motion.velocity(start) * span]
    size = 1.0
    while (size := size * motion.norm * span / len(terms)) > 1e-17:
        terms.append(motion.change(terms[-1]) * (span / len(terms)))
    powers = np.vander(times / span, len(terms), increasing=True)
    return np.tensordot(powers, np.array(terms), axes=1)
