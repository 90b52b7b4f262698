"""The long run of a Markov chain, whether or not all of its regions reach each other.

Regions that reach each other form a class, and a class that nobody leaves is closed. In the end
everyone is in a closed class, spread over it by its stationary distribution.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, shortest_path

from demoflux.engine.arrays import Complexes, Floats, Indices, falling_order, require_finite
from demoflux.engine.caching import cached_property

# The error of an eigenvalue, relative to the largest chance of leaving.
_ROUNDING = 1e-14


@dataclass(frozen=True)
class Chain:
    """`transition` is [origin, destination], with rows that sum to 1."""

    transition: Floats

    @cached_property
    def classes(self) -> list[tuple[Indices, bool]]:
        """The regions of each class, and whether it is closed."""
        links = self.transition > 0
        count, class_of = connected_components(csr_array(self.transition), connection="strong")
        leaks = (links & (class_of[:, np.newaxis] != class_of)).any(axis=1)
        members = (np.flatnonzero(class_of == number) for number in range(count))
        return [(regions, not leaks[regions].any()) for regions in members]

    @cached_property
    def closed(self) -> list[Indices]:
        return [regions for regions, is_closed in self.classes if is_closed]

    @cached_property
    def periodic(self) -> list[Indices]:
        """The closed classes whose people go round in a cycle for ever."""
        return [regions for regions in self.closed if _period(self._block(regions, regions)) > 1]

    def equilibrium(self, population: Floats) -> Floats:
        """Persons [region] in the end, from this start; the mean over a cycle where periodic."""
        recurrent = np.concatenate(self.closed)
        transient = np.setdiff1d(np.arange(len(population)), recurrent)
        people = np.zeros(len(population))
        people[recurrent] = population[recurrent]
        if len(transient):
            exits = self._block(transient, recurrent)
            stays = _periods_spent(self._block(transient, transient), exits.sum(axis=1))
            people[recurrent] += population[transient] @ stays @ exits
        for regions in self.closed:
            people[regions] = people[regions].sum() * _stationary(self._block(regions, regions))
        return require_finite(people)

    @property
    def eigenvalues(self) -> Complexes:
        """All of them, by falling real part."""
        values = 1 + self._shifted_eigenvalues
        values[np.abs(values) <= _ROUNDING] = 0
        return values[falling_order(values)]

    @property
    def half_life(self) -> float | None:
        """ln ½ ÷ ln |λ₂| in periods, λ₂ being second in modulus; None if that is 1 or absent."""
        if len(self.closed) > 1 or self.periodic or len(self.transition) == 1:
            return None
        shifts = self._shifted_eigenvalues
        shifts = np.delete(shifts, np.abs(shifts).argmin())
        if (modulus := float(np.abs(1 + shifts).max())) < 0.5:
            return math.log(0.5) / math.log(modulus) if modulus > _ROUNDING else 0.0
        # |λ|² − 1, without the cancellation that would spoil a slow chain.
        shortfall = float((2 * shifts.real + np.abs(shifts) ** 2).max())
        largest = max(
            float(np.abs(shifts).max()) * (len(regions) > 1) for regions, _ in self.classes
        )
        if shortfall >= -_ROUNDING * largest:
            return None
        return 2 * math.log(0.5) / math.log1p(shortfall)

    @cached_property
    def _shifted_eigenvalues(self) -> Complexes:
        """λ − 1. Class by class, so that equal values along a one-way chain stay exact."""
        generator = self.transition.copy()
        np.fill_diagonal(generator, 0.0)
        np.fill_diagonal(generator, -generator.sum(axis=1))
        found = []
        for regions, is_closed in self.classes:
            values = np.linalg.eigvals(generator[np.ix_(regions, regions)]).astype(np.complex128)
            if is_closed:
                values[np.abs(values).argmin()] = 0
            found.append(values)
        return np.concatenate(found)

    def _block(self, origins: Indices, destinations: Indices) -> Floats:
        return self.transition[np.ix_(origins, destinations)]


def _period(chances: Floats) -> int:
    """The greatest common divisor of the lengths of the cycles in one class."""
    if chances.diagonal().any():
        return 1
    depth = shortest_path(csr_array(chances), "D", unweighted=True, indices=0).astype(np.intp)
    origins, destinations = np.nonzero(chances)
    return int(np.gcd.reduce(depth[origins] + 1 - depth[destinations]))


def _stationary(chances: Floats) -> Floats:
    """The shares of one closed class: the periods spent elsewhere per period in its last region."""
    if len(chances) == 1:
        return np.ones(1)
    weights = np.append(chances[-1, :-1] @ _periods_spent(chances[:-1, :-1], chances[:-1, -1]), 1.0)
    return np.asarray(weights / weights.sum())


def _periods_spent(moves: Floats, exits: Floats) -> Floats:
    """(I − T)⁻¹ [start, region] for regions that are left for good with the chances `exits`.

    Block elimination that never subtracts and never reads the diagonal of `moves`. So every cell
    keeps its relative accuracy, however weakly the regions are linked.
    """
    if len(exits) == 1:
        return 1 / exits[:, np.newaxis]
    half = len(exits) // 2
    out, back = moves[:half, half:], moves[half:, :half]
    first = _periods_spent(moves[:half, :half], exits[:half] + out.sum(axis=1))
    crossing, detour = first @ out, back @ first
    second = _periods_spent(
        moves[half:, half:] + back @ crossing, exits[half:] + detour @ exits[:half]
    )
    spent = np.empty(moves.shape)
    spent[half:, half:] = second
    spent[half:, :half] = second @ detour
    spent[:half, half:] = crossing @ second
    spent[:half, :half] = first + crossing @ spent[half:, :half]
    return spent
