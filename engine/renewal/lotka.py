"""The closed population: the characteristic equation φ*(z) = 1, its roots and its moments."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import exprel

from demoflux.engine.arrays import Complexes, Floats
from demoflux.engine.budget import Budget
from demoflux.engine.caching import cached_property
from demoflux.engine.errors import PrecisionError
from demoflux.engine.piecewise import evaluate, gauss_nodes
from demoflux.engine.renewal.laplace import Scaled, Transform
from demoflux.engine.renewal.survival import Curve
from demoflux.engine.roots import complex_roots, falling_root

# A net reproduction rate this close to 1 is replacement.
REPLACEMENT = 1e-9


@dataclass(frozen=True)
class Lotka:
    """`maternity` is φ(x) = l(x) m(x), in daughters per year of age."""

    maternity: Curve
    budget: Budget

    @cached_property
    def transform(self) -> Transform:
        return Transform(self.maternity.poly, self.budget)

    @cached_property
    def net_reproduction_rate(self) -> float:
        return self.transform(0).real

    @cached_property
    def mean_age_stationary(self) -> float:
        return self.transform.by_age(0).real / self.net_reproduction_rate

    @cached_property
    def growth_rate(self) -> float:
        """r, per year; exactly 0 at replacement."""
        if abs(self.net_reproduction_rate - 1) < REPLACEMENT:
            return 0.0
        if self.net_reproduction_rate <= 0:
            raise PrecisionError

        def log_transform(rate: float) -> float:
            found = self.transform(rate)
            return float(np.log(found.value.real) + found.exponent.real)

        guess = math.log(self.net_reproduction_rate) / self.mean_age_stationary
        return falling_root(log_transform, guess, scale=abs(guess) / 10)

    @cached_property
    def stable_moments(self) -> tuple[float, float]:
        """κ and κ₂: the first two moments of exp(−rx) φ(x), in years and years²."""
        ages, masses = self._stable_mothers
        return float(masses @ ages), float(masses @ ages**2)

    @property
    def generation_length(self) -> float:
        """ln R ÷ r, in years, and its limit at replacement."""
        if self.growth_rate == 0:
            return self.stable_moments[0]
        if abs(self.net_reproduction_rate - 1) < 0.01:
            return math.log1p(-self.shortfall(0.0).real) / self.growth_rate
        return math.log(self.net_reproduction_rate) / self.growth_rate

    def shortfall(self, rate: float) -> Scaled:
        """1 − φ*(rate), without cancellation near r."""
        gap = rate - self.growth_rate
        if abs(gap) * self.maternity.kinks[-1] > 1:
            return _one_less(self.transform(rate))
        ages, masses = self._stable_mothers
        return Scaled.of(gap * (masses @ (ages * exprel(-gap * ages))))

    def complex_roots(self, count: int) -> Complexes:
        """The first `count` roots with a positive imaginary part, by falling real part."""
        if count == 0:
            return np.empty(0, dtype=complex)
        return complex_roots(self._characteristic, count, self.growth_rate, self._height)

    @cached_property
    def _stable_mothers(self) -> tuple[Floats, Floats]:
        """Ages and masses that integrate against exp(−rx) φ(x)."""
        poly, rate = self.maternity.poly, self.growth_rate
        first, last = poly.x[0], poly.x[-1]
        reach = min(last - first, 700 / rate) if rate > 0 else last - first
        finer = np.linspace(first, first + reach, math.ceil(reach * abs(rate) / 2) + 1)
        ages, weights = (part.ravel() for part in gauss_nodes(np.union1d(poly.x, finer), 12))
        return ages, weights * evaluate(poly, ages) * np.exp(-rate * ages)

    def _characteristic(self, rates: Complexes) -> tuple[Complexes, Complexes]:
        shortfall = _one_less(self.transform(rates))
        slope = self.transform.by_age(rates) / shortfall
        return np.log(shortfall.value) + shortfall.exponent, slope.plain

    def _height(self, left: float) -> float:
        """A bound on |z| for roots right of `left`, from integrating φ* by parts once or twice."""
        poly = self.maternity.poly
        starts, ends = self.transform.edges
        steps = np.abs(np.pad(starts[:2], ((0, 0), (0, 1))) - np.pad(ends[:2], ((0, 0), (1, 0))))
        jumps, corners = steps @ np.exp(-left * poly.x)
        ages, weights = (part.ravel() for part in gauss_nodes(poly.x, 12))
        weights = weights * np.exp(-left * ages)
        slopes, bends = (weights @ np.abs(poly(ages, order)) for order in (1, 2))
        twice = jumps / 2 + np.hypot(jumps / 2, np.sqrt(corners + bends))
        # The margin covers the error of the quadrature.
        return 1.05 * float(min(jumps + slopes, twice))


def _one_less(number: Scaled) -> Scaled:
    exponent = np.where(number.exponent.real > 0, number.exponent, 0)
    return Scaled.of(
        np.exp(-exponent) - number.value * np.exp(number.exponent - exponent), exponent
    )
