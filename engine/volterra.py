"""The renewal equation B(t) = f(t) + ∫ B(t − x) φ(x) dx, for one region or many.

B is split into the first generation f, which is known exactly and holds every jump, and the later
generations C, which are continuous. C is solved for as averages over the cells of a fine grid. The
weights are exact integrals of φ, so jumps between grid points cost no accuracy, and the error falls
with the square of the cell width. A value at a point comes from one more pass through the equation.

No child is born to a newborn, so the grid advances many years at a time by FFT, and the cost is
linear in the horizon.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft
from scipy.interpolate import PPoly

from demoflux.engine import piecewise
from demoflux.engine.arrays import Floats, drop_rounding
from demoflux.engine.budget import CALL, Budget
from demoflux.engine.caching import cached_property
from demoflux.engine.errors import NumericOverflowError, WorkLimitError

_WIDEST_CELL = 1 / 25
# The most of a woman's daughters that one cell may hold: a sharp kernel needs a finer grid.
_BIRTHS_PER_CELL = 0.005
# The error that the grid may add to exponential growth over the whole horizon.
_DRIFT = 1e-5
# Births within a block to those born in it are found by iteration, which shrinks by this factor.
_FEEDBACK = 0.1
_MOST_VALUES = 25_000_000


def grid_points(horizon: float) -> float:
    """The usual number of cells. Sharp fertility or fast growth takes more."""
    return (horizon + 50) / _WIDEST_CELL


@dataclass(frozen=True)
class Births:
    """The solution from time 0: `first` generation, and `later` ones by cell of `width` years."""

    kernel: PPoly
    first: PPoly
    later: Floats
    width: float
    budget: Budget

    def at(self, times: Floats) -> Floats:
        """Births a year, [time] or [time, region]."""
        births = piecewise.evaluate(self.first, times)
        if self.kernel.c.ndim == 2:
            return births + self.convolve(self.kernel, times)
        ages = self.kernel.x
        for piece, daughters in enumerate(self.kernel.c[0]):
            if daughters.any():
                self.budget.spend(len(times) * daughters.size)
                births += self.between(times - ages[piece + 1], times - ages[piece]) @ daughters
        return births

    def between(self, lower: ArrayLike, upper: ArrayLike) -> Floats:
        """All births between pairs of times. None are counted before 0."""
        lower, upper = np.maximum(lower, 0.0), np.maximum(upper, 0.0)
        self.budget.spend(30 * CALL + 200 * np.broadcast(lower, upper).size * self.later[0].size)
        first, later = self._integrals
        return first.between(lower, upper) + later.between(lower, upper)

    def convolve(self, weight: PPoly, times: Floats) -> Floats:
        """∫ B(t − x) weight(x) dx, for one region."""
        ages = self.width * np.arange(
            min(math.ceil(weight.x[-1] / self.width), len(self.later)) + 1
        )
        by_cell = piecewise.integrate(weight, ages[:-1], ages[1:])
        self.budget.spend(200 * len(self.later))
        taps = _Taps(by_cell[:, np.newaxis], None, len(by_cell))
        at_edges = np.zeros((len(self.later) + 1, 1))
        for start in range(0, len(self.later), taps.block):
            window = taps.apply(self.later[:, np.newaxis], start)
            at_edges[start + 1 : start + 1 + len(window)] = window
        later = np.interp(times, self._edges, at_edges[:, 0])
        return piecewise.convolve(weight, self.first, times, self.budget) + later

    @property
    def _edges(self) -> Floats:
        return self.width * np.arange(len(self.later) + 1.0)

    @cached_property
    def _integrals(self) -> tuple[piecewise.Integral, piecewise.Integral]:
        later = PPoly.construct_fast(self.later[np.newaxis], self._edges)
        return piecewise.Integral(self.first), piecewise.Integral(later)


def solve(
    kernel: PPoly, forcing: PPoly, horizon: float, growth_rate: float, budget: Budget
) -> Births:
    """Births from 0 to `horizon`, to about 1e-5.

    Either both functions are scalar, or `forcing` is by region and `kernel` is a step function
    whose values are [from, to]. Neither starts before 0. `growth_rate` helps to choose the grid.
    """
    width = _cell_width(kernel, horizon, growth_rate)
    cells, regions = math.floor(horizon / width) + 1, forcing.c[0, 0].size
    reach = min(math.ceil(piecewise.support(kernel)[1] / width) + 1, cells + 1)
    # A caller can foresee the widest cells, from `grid_points`, but not finer ones.
    unforeseen = cells if width < _WIDEST_CELL else 0
    if (unforeseen + reach * (len(kernel.x) if kernel.c.ndim > 2 else 1)) * regions > _MOST_VALUES:
        raise WorkLimitError(
            f"Births this sharply timed or fast-changing need steps of {width:.2g} years, "
            "which is too many for this horizon."
        )
    weights, matrices = _weights(kernel, width, reach)
    sizes = np.ones(1) if matrices is None else np.abs(matrices).sum(axis=2).max(axis=1)
    feedback = (np.abs(weights) @ sizes).cumsum()
    # Long blocks that need iteration pay only where those that need none are very short.
    block = int(feedback.searchsorted(0.0, side="right"))
    rounds = 1
    if 12 * block < (longer := int(feedback.searchsorted(_FEEDBACK))) or not block:
        block, rounds = max(longer, 1), 14
    taps = _Taps(weights, matrices, block)
    budget.spend(math.ceil(cells / block) * rounds * taps.cost(regions))

    births = np.zeros((cells, regions))
    fed = min(cells, math.ceil(piecewise.support(forcing)[1] / width))
    edges = width * np.arange(fed + 1.0)
    births[:fed] = piecewise.integrate(forcing, edges[:-1], edges[1:]).reshape(fed, regions) / width
    later = np.zeros_like(births)
    for start in range(0, cells, block):
        rows = slice(start, start + block)
        first = births[rows].copy()
        for _ in range(rounds):
            later[rows] = taps.apply(births, start)
            births[rows] = first + later[rows]
        if not np.isfinite(births[rows].sum()):
            raise NumericOverflowError(f"Births overflow after about {start * width:.0f} years.")
    return Births(kernel, forcing, later.reshape(cells, *forcing.c.shape[2:]), width, budget)


def _cell_width(kernel: PPoly, horizon: float, growth_rate: float) -> float:
    nodes, weights = piecewise.gauss_nodes(kernel.x, len(kernel.c))
    heights = np.abs(kernel(nodes.ravel()))
    if heights.ndim > 1:
        heights = heights.sum(axis=2).max(axis=1)
    daughters = float(heights @ weights.ravel())
    if not daughters > 0:
        return _WIDEST_CELL
    generation = float((heights * nodes.ravel()) @ weights.ravel()) / daughters
    # Averaging over a cell multiplies exp(rt) by 1 + (r · width)² / 12 in each generation.
    bending = growth_rate**2 * max(1.0, horizon / generation) / 12
    width = min(
        _WIDEST_CELL,
        _BIRTHS_PER_CELL * min(daughters, 2.0) / float(heights.max()),
        math.sqrt(_DRIFT / bending) if bending else math.inf,
    )
    return 1 / math.ceil(1 / max(width, 1e-12) - 1e-9)


def _weights(kernel: PPoly, width: float, reach: int) -> tuple[Floats, Floats | None]:
    """What one cell's average gives to that of the cell k later, as [k, shape].

    It is the integral of φ under a tent on lag k. A scalar kernel has one shape. A matrix kernel
    has one per piece, of height 1, and the matrices [shape, from, to] to go with them.
    """
    grid = width * np.arange(reach + 1.0)
    cuts = np.union1d(grid, kernel.x[(kernel.x > 0) & (kernel.x < grid[-1])])
    nodes, weights = piecewise.gauss_nodes(cuts, len(kernel.c) // 2 + 1)
    middles = (cuts[:-1] + cuts[1:]) / 2
    cell = grid.searchsorted(middles) - 1
    rising = (nodes - grid[cell, np.newaxis]) / width
    shape, matrices = np.zeros(len(cell), dtype=np.intp), None
    if kernel.c.ndim == 2:
        weights = weights * piecewise.evaluate(kernel, nodes)
    else:
        used = np.flatnonzero(kernel.c[0].any(axis=(1, 2)))
        used = used if len(used) else np.zeros(1, dtype=np.intp)
        piece = kernel.x.searchsorted(middles) - 1
        weights = weights * np.isin(piece, used)[:, np.newaxis]
        shape, matrices = used.searchsorted(piece).clip(max=len(used) - 1), kernel.c[0, used]
    tents = np.zeros((reach + 1, 1 if matrices is None else len(matrices)))
    np.add.at(tents, (cell, shape), (weights * (1 - rising)).sum(axis=1))
    np.add.at(tents, (cell + 1, shape), (weights * rising).sum(axis=1))
    return tents, matrices


class _Taps:
    """Σₖ series[j − k] · weights[k], a block of j at a time.

    Each FFT spans one kernel's length, so its rounding stays small beside the births of that time
    however much they grow or shrink over the horizon.
    """

    def __init__(self, weights: Floats, matrices: Floats | None, block: int):
        self.block, self._memory, self._matrices = block, len(weights) - 1, matrices
        self._length = fft.next_fast_len(self._memory + block, real=True)
        self._spectra = fft.rfft(weights.T, self._length)[:, np.newaxis]
        self._totals = np.abs(weights).sum(axis=0)[:, np.newaxis, np.newaxis]

    def cost(self, regions: int) -> float:
        shapes = len(self._spectra)
        return 30 * CALL + shapes * regions * (20 * self._length + self.block * regions / 10)

    def apply(self, series: Floats, start: int) -> Floats:
        """The sums [j, region] from `start`, for `series` [cell, region]."""
        begin = max(start - self._memory, 0)
        window = series[begin : start + self.block].T
        sums = fft.irfft(self._spectra * fft.rfft(window, self._length), self._length)
        # Where nobody is born, the FFT's rounding would otherwise stand as births.
        gross = self._totals * np.abs(window).max(axis=1, keepdims=True)
        sums = drop_rounding(sums[..., start - begin : window.shape[1]], gross, 2e-15)
        if self._matrices is None:
            return np.asarray(sums[0].T)
        return np.tensordot(sums, self._matrices, axes=([0, 1], [0, 1]))
