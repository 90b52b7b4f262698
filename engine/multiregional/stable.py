"""The stable population (eqs 67 to 85), and growth inferred from one that is observed (eq 79)."""

from dataclasses import dataclass

import numpy as np

from demoflux.engine.arrays import Floats, Mask, ratio, require_finite
from demoflux.engine.caching import cached_property
from demoflux.engine.multiregional.growth import Growth
from demoflux.engine.multiregional.life_table import LifeTable
from demoflux.engine.multiregional.maternity import Kernel


@dataclass(frozen=True)
class StablePopulation:
    """The women alive for each birth a year. The table starts at age 0; rates are by region."""

    table: LifeTable
    growth: Growth

    @cached_property
    def _cohorts(self) -> Floats:
        """The births a year that each age group came from, [age, birthplace]."""
        kernel = Kernel(self.table.edges, self.growth.maternity.kernel.uniform)
        return require_finite(
            np.outer(kernel.discount(self.growth.rate), self.growth.stable_births)
        )

    @cached_property
    def _residents(self) -> Floats:
        """[age, residence]."""
        return np.asarray(np.einsum("ab,abr->ar", self._cohorts, self.table.person_years))

    @property
    def distribution(self) -> Floats:
        """[age, birthplace, residence], summing to 1."""
        shares = self._cohorts / self._residents.sum()
        return np.asarray(shares[:, :, np.newaxis] * self.table.person_years)

    @property
    def shares(self) -> Floats:
        return ratio(self._residents.sum(axis=0), self._residents.sum())

    @property
    def birth_rate(self) -> Floats:
        """Eq 84."""
        return ratio(self.growth.stable_births, self._residents.sum(axis=0))

    @property
    def absence_rate(self) -> Floats:
        """Eq 73: deaths and departures less arrivals."""
        return self.birth_rate - self.growth.rate

    def crude_rate(self, rate: Floats) -> Floats:
        """Eqs 74 and 75: the mean of `rate` [age, region] over each region's residents."""
        return ratio((self._residents * rate).sum(axis=0), self._residents.sum(axis=0))


@dataclass(frozen=True)
class Fit:
    """A regression for each region. The rates are per year."""

    growth_rate: Floats
    birth_rate: Floats
    r_squared: Floats


def infer(table: LifeTable, population: Floats, births: Floats, fitted: Mask) -> Fit:
    """Fit log(share / stationary share) = log b − r · age over the `fitted` age groups.

    `population` is [age, region], and above 0 in those groups. Only the ratios of `births` matter.
    """
    stationary = (births / births.max()) @ table.person_years[fitted]
    logs = np.log(population[fitted]) - np.log(population.sum(axis=0))
    logs = require_finite(logs + (np.log(births / births.max()) - np.log(stationary)))
    ages = Kernel(table.edges, uniform=False).middle[fitted]
    offsets, deviations = ages - ages.mean(), logs - logs.mean(axis=0)
    slope = offsets @ deviations / (offsets @ offsets)
    unexplained = ((deviations - np.outer(offsets, slope)) ** 2).mean(axis=0)
    # A level line through every point explains 0 of 0, and is a perfect fit.
    unexplained[unexplained < 1e-26] = 0
    r_squared = 1 - ratio(unexplained, (deviations**2).mean(axis=0), undefined=0.0)
    return Fit(-slope, np.exp(logs.mean(axis=0) - slope * ages.mean()), r_squared.clip(0, 1))
