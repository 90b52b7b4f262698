"""The pole of a solution's Laplace transform at a Perron root.

With X(s) = Σ Xₖ (s − λ)ᵏ, the equation (sI − A) X = F reads (λ − A) Xₖ + Xₖ₋₁ = Fₖ. It is solved
class by class from upstream. Each class whose root is λ raises the order of the pole by one, and
a coefficient X₋₁₋ₚ stands for the term X₋₁₋ₚ tᵖ exp(λt) / p!. So repeated and zero roots need no
special case.
"""

import numpy as np

from demoflux.engine.arrays import Floats, Indices, Mask, drop_rounding, require_finite
from demoflux.engine.linear.perron import perron_pair
from demoflux.engine.linear.resolvent import Resolvent
from demoflux.engine.linear.system import LinearSystem

# Perron vectors and solves lose a few digits, so flows that balance do so only to this.
_BALANCED = 1e-11


def pole_coefficients(
    system: LinearSystem, members: Mask, pole: float, start: Floats, inflow: Floats | None = None
) -> Floats:
    """The coefficients [p, state] of tᵖ exp(pole·t) / p! in the solution from `start`.

    States outside `members` count as empty, and no member's root may exceed `pole`. A constant
    `inflow` is for a pole at 0 only.
    """
    critical = members & (np.abs(system.roots - pole) <= system.same_rate)
    depth = system.longest_chain(critical)
    deepest = int(depth[members].max())
    # Rows run from order −deepest − 1 to deepest: each critical class uses up one from the top.
    order_zero = deepest + 1
    sources = np.zeros((2 * order_zero, len(start)))
    sources[order_zero] = start
    if inflow is not None:
        sources[order_zero - 1] = inflow
    series = np.zeros_like(sources)

    def supply(states: Indices) -> tuple[Floats, Floats]:
        rows, own = system.matrix[states], sources[:, states]
        return own + (rows @ series.T).T, np.abs(own) + (abs(rows) @ np.abs(series.T)).T

    for level in range(deepest + 1):
        here = members & (depth == level)
        alone = here & critical
        for states in system.large_classes:
            if alone[states[0]]:
                series[:, states] = _through_critical_class(system, states, pole, *supply(states))
                alone[states] = False
        if len(states := np.flatnonzero(alone)):
            series[:-1, states] = drop_rounding(*supply(states), _BALANCED)[1:]
        if len(states := np.flatnonzero(here & ~critical)):
            series[:, states] = _through_slower_states(system, states, pole, *supply(states))
    return require_finite(series[order_zero - 1 :: -1])


def _through_slower_states(
    system: LinearSystem, states: Indices, pole: float, net: Floats, gross: Floats
) -> Floats:
    resolvent = Resolvent(system.block(states), pole, system.budget)
    series, lower = np.zeros_like(net), np.zeros(len(states))
    for order in range(len(net)):
        sides = np.column_stack([net[order] - lower, gross[order] + np.abs(lower)])
        solved = resolvent.solve(sides)
        lower = series[order] = drop_rounding(solved[:, 0], solved[:, 1], _BALANCED)
    return series


def _through_critical_class(
    system: LinearSystem, states: Indices, pole: float, net: Floats, gross: Floats
) -> Floats:
    block = system.block(states)
    right = perron_pair(block, system.budget)[1]
    left = perron_pair(block.T.tocsr(), system.budget)[1]
    left /= left @ right
    along_root = np.append(drop_rounding(net @ left, gross @ left, _BALANCED)[1:], 0.0)
    # Without any one state the singular block is regular; the weightiest leaves it most so.
    others = np.delete(np.arange(len(states)), np.argmax(left * right))
    resolvent = Resolvent(system.block(states[others]), pole, system.budget)
    series, lower = np.zeros_like(net), np.zeros(len(states))
    for order in range(len(net)):
        rest = np.zeros(len(states))
        rest[others] = resolvent.solve((net[order] - lower)[others])
        lower = series[order] = rest + right * (along_root[order] - left @ rest)
    return series
