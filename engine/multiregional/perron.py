"""Perron roots and vectors of dense non-negative matrices, whose regions may fall into groups."""

import numpy as np
from scipy.sparse import csgraph, csr_array

from demoflux.engine.arrays import Floats, Indices, require_finite
from demoflux.engine.budget import CALL, Budget
from demoflux.engine.linear.perron import perron_pair

# Up to this order all eigenvalues take less time than an iteration for one.
_SMALL = 64


def linked_groups(matrix: Floats) -> list[Indices]:
    """The sets of regions that all reach each other, in the order of their first regions."""
    _, labels = csgraph.connected_components(csr_array(matrix), connection="strong")
    return [np.flatnonzero(labels == label) for label in dict.fromkeys(labels.tolist())]


def largest_root(matrix: Floats, groups: list[Indices], budget: Budget) -> float:
    """The Perron root of a `matrix` with these linked `groups`."""
    return max(perron_root(matrix[np.ix_(group, group)], budget) for group in groups)


def perron_root(matrix: Floats, budget: Budget) -> float:
    """The Perron root of a `matrix` whose regions all reach each other."""
    require_finite(matrix)
    if len(matrix) > _SMALL and (scale := float(matrix.max())) > 0:
        return scale * perron_pair(csr_array(matrix / scale), budget)[0]
    budget.spend(20 * CALL + 5 * len(matrix) ** 3)
    return float(np.abs(np.linalg.eigvals(matrix)).max())


def fixed_vector(matrix: Floats, group: Indices, budget: Budget) -> Floats:
    """The row vector q = q · `matrix` that `group` sustains, summing to 1.

    The Perron root of `group` is 1, and that of every other group is less.
    """
    require_finite(matrix)
    vector = np.zeros(len(matrix))
    vector[group] = perron_pair(csr_array(matrix[np.ix_(group, group)].T), budget)[1]
    if len(group) < len(matrix):
        reached, _ = csgraph.breadth_first_order(csr_array(matrix), int(group[0]))
        fed = np.setdiff1d(reached, group)
        kept = np.eye(len(fed)) - matrix[np.ix_(fed, fed)]
        vector[fed] = np.linalg.solve(kept.T, vector @ matrix[:, fed])
    return np.asarray(vector / vector.sum())
