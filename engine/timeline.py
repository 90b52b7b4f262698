"""Values that vary by year."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from demoflux.engine.arrays import Floats, broadcast, compact

# Years this close are one year: 1970.1 + 50 must meet a value given for 2020.1.
SAME_YEAR = 1e-9


@dataclass(frozen=True)
class Timeline:
    """An array given at rising `years`; `values` is [year, ...].

    A value holds until the next year given or, if `linear`, slides to the next value. Before the
    first year and after the last, the nearest value holds.
    """

    years: Floats
    values: Floats
    linear: bool = False

    @classmethod
    def constant(cls, value: Floats) -> Self:
        return cls(np.zeros(1), value[np.newaxis])

    @property
    def last(self) -> Floats:
        return self.at(math.inf)

    def at(self, year: float) -> Floats:
        """The value in `year`. It may be a read-only view."""
        if len(self.years) == 1:
            return self.values[0, ...]
        passed = self._passed(year)
        before: Floats = self.values[max(passed - 1, 0), ...]
        if not self._slides(passed):
            return before
        earlier, later = self.years[passed - 1 : passed + 1]
        weight = max(0.0, (year - earlier) / (later - earlier))
        pair = self.values[(slice(passed - 1, passed + 1), *compact(self.values)[1:])]
        value = pair[1, ...] - pair[0]
        value *= weight
        value += pair[0]
        return broadcast(value, before.shape)

    def holds_until(self, year: float) -> float:
        """The year up to which the value of `year` holds; `year` itself while it slides."""
        if len(self.years) == 1:
            return math.inf
        passed = self._passed(year)
        if self._slides(passed):
            return year
        upcoming = passed if self.linear else max(passed, 1)
        if upcoming == len(self.years):
            return math.inf
        return float(self.years[upcoming])

    def _passed(self, year: float) -> int:
        return int(self.years.searchsorted(year + SAME_YEAR, side="right"))

    def _slides(self, passed: int) -> bool:
        return self.linear and 0 < passed < len(self.years)
