"""The zeros of det(I − Ψ(z)) besides the intrinsic rate.

n regions can have n real zeros, packed too closely for a search by sign changes. They are poles of
(I − Ψ)⁻¹, so its moments on a circle are sums of their powers, and the shift between successive
moments is a matrix that has them all as eigenvalues (the block Hankel method).
"""

from dataclasses import replace

import numpy as np

from demoflux.engine.arrays import Complexes, Floats, Indices, require_finite
from demoflux.engine.budget import CALL, Budget
from demoflux.engine.errors import PrecisionError
from demoflux.engine.multiregional.maternity import Maternity
from demoflux.engine.multiregional.perron import fixed_vector, largest_root
from demoflux.engine.roots import complex_roots

# Real zeros are sought this far below the intrinsic rate, per year.
WINDOW = 0.1
# Zeros this close are one multiple zero, split by rounding.
SAME_ZERO = 1e-8

_RADIUS = 0.55 * WINDOW
_NODES = 64
_BLOCK_COUNTS = (2, 3, 4, 6, 8, 12, 16)
_NOISE = 1e-12
_BATCH_CELLS = 250_000


def real_zeros(maternity: Maternity, rate: float, budget: Budget) -> Floats:
    """The real zeros, falling, of one linked group: its own `rate` and at least WINDOW below."""
    count = maternity.daughters.shape[1]
    if count == 1:
        return np.array([rate])
    centre = rate - WINDOW / 2
    poles = centre + _RADIUS * _poles_in_circle(_balanced(maternity, rate, budget), centre, budget)
    real = np.sort(poles.real[np.abs(poles.imag) < SAME_ZERO])[::-1]
    if not len(real) or abs(real[0] - rate) > 1e-6:
        raise PrecisionError
    return np.append(rate, real[1:].clip(max=rate))


def _balanced(maternity: Maternity, rate: float, budget: Budget) -> Maternity:
    """The same zeros, with the regions rescaled so that no entry of Ψ(rate) exceeds 1."""
    matrix = maternity.matrix(rate)
    everyone = np.arange(len(matrix))
    left, right = (fixed_vector(side, everyone, budget) for side in (matrix, matrix.T))
    scale = np.sqrt(left) / np.sqrt(right)
    return replace(maternity, daughters=maternity.daughters * (scale[:, np.newaxis] / scale))


def _poles_in_circle(maternity: Maternity, centre: float, budget: Budget) -> Complexes:
    """The poles of (I − Ψ)⁻¹, in radii from the centre."""
    count = maternity.daughters.shape[1]
    budget.spend(_NODES / 2 * (50 * CALL + count**3 / 2))
    # The lower half of the circle mirrors the upper.
    nodes = np.exp(2j * np.pi * (np.arange(_NODES // 2) + 0.5) / _NODES)
    inverses = np.empty((len(nodes), count, count), dtype=np.complex128)
    for position, node in enumerate(nodes):
        inverses[position] = np.linalg.inv(
            np.eye(count) - maternity.matrix(centre + _RADIUS * node)
        )
    require_finite(inverses)

    for blocks in _BLOCK_COUNTS:
        budget.spend(100 * CALL + 2 * (blocks * count) ** 3)
        powers = nodes ** np.arange(1, 2 * blocks)[:, np.newaxis]
        moments = np.tensordot(powers, inverses, 1).real / len(nodes)
        hankel = np.vstack([np.hstack(list(moments[row : row + blocks])) for row in range(blocks)])
        basis, sizes, _ = np.linalg.svd(hankel)
        basis = basis[:, sizes > _NOISE * sizes[0]]
        if basis.shape[1] > (blocks - 1) * count:
            continue
        shift, _, _, seen = np.linalg.lstsq(basis[:-count], basis[count:], rcond=None)
        # Unless the last block adds nothing new, there are more poles than the blocks can hold.
        if seen[-1] > 1e-2:
            poles = np.linalg.eigvals(shift).astype(np.complex128)
            return poles[np.abs(poles) < 1]
    raise PrecisionError


def complex_zeros(
    maternity: Maternity, groups: list[Indices], rate: float, count: int, budget: Budget
) -> Complexes:
    """The `count` rightmost zeros above the real axis. The kernel is uniform."""
    regions = maternity.daughters.shape[1]
    batch = max(1, _BATCH_CELLS // (regions**2 + len(maternity.daughters)))

    def characteristic(points: Complexes) -> tuple[Complexes, Complexes]:
        each = 1000 + regions**3 + (100 + regions**2) * len(maternity.daughters)
        budget.spend(100 * CALL + len(points) * each)
        logs, slopes = np.empty((2, len(points)), dtype=np.complex128)
        for first in range(0, len(points), batch):
            part = slice(first, first + batch)
            logs[part], slopes[part] = _log_determinant(maternity, points[part, np.newaxis])
        return logs, slopes

    jumps = np.abs(np.diff(maternity.density.c[0], axis=0, prepend=0, append=0))

    def height(left: float) -> float:
        # z Ψ(z) is the sum of each jump of net maternity times exp(−z · its age).
        bound = np.tensordot(np.exp(-left * maternity.kernel.edges), jumps, 1)
        return largest_root(bound, groups, budget)

    return complex_roots(characteristic, count, rate, height)


def _log_determinant(maternity: Maternity, points: Complexes) -> tuple[Complexes, Complexes]:
    """log det(I − Ψ) and its derivative, at a column of `points`."""
    identity = np.eye(maternity.daughters.shape[1])
    matrices = identity - maternity.matrix(points)
    phases, sizes = np.linalg.slogdet(matrices)
    on_zero = phases == 0
    matrices[on_zero] = identity
    slopes = np.linalg.solve(matrices, maternity.age_matrix(points)).trace(axis1=1, axis2=2)
    return sizes + 1j * np.angle(phases), np.where(on_zero, np.inf, slopes)
