"""When a series first turns negative. No dip is missed, however short it is."""

import math
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq

from demoflux.engine.budget import CALL, Budget
from demoflux.engine.demoeconomic.stock import Exponentials, Series, exponentials

_ROUNDING = 1e-13
_HALVINGS = 0.5 ** np.arange(64)
_MOST_STEPS = 500


def first_negative(series: Series, horizon: float, budget: Budget | None = None) -> float | None:
    """The years until `series` first falls below 0 by more than rounding, up to `horizon`."""
    rate, discount = series.stock.rate, series.top_rate
    # The slope of series · exp(−rate·t) has the sign of this sum, so between the sum's zeros the
    # series crosses 0 at most once.
    slope = exponentials(
        *((series.weight * term.coefficient, term.rate) for term in series.stock.inflow),
        *((term.coefficient * (term.rate - rate), term.rate) for term in series.extra),
    )
    # The halvings keep brackets tight, and look before a late value is lost in rounding.
    times = np.unique([0.0, *_zeros(slope, horizon), *(horizon * _HALVINGS)])
    values = series.at(times, discount)
    negative = np.flatnonzero(values < -_ROUNDING * series.gross.at(times, discount))
    if not negative.size:
        return None
    positive = np.flatnonzero(values[: negative[0]] > 0)
    if not positive.size:
        return 0.0

    def value(time: float) -> float:
        if budget:
            budget.spend(25 * CALL)
        return float(series.at(np.array([time]), discount)[0])

    before, after = times[positive[-1]], times[positive[-1] + 1]
    return float(brentq(value, before, after, maxiter=_MOST_STEPS, disp=False))


def _zeros(terms: Exponentials, horizon: float) -> list[float]:
    """The rising times at which merged exponentials change sign, by Rolle's theorem."""
    if len({term.coefficient > 0 for term in terms}) < 2:
        return []
    top = terms[0].rate

    def value(time: float) -> float:
        return sum(term.coefficient * math.exp((term.rate - top) * time) for term in terms)

    slope = exponentials(*((term.coefficient * (term.rate - top), term.rate) for term in terms))
    return [
        float(brentq(value, before, after, maxiter=_MOST_STEPS, disp=False))
        for before, after in pairwise([0.0, *_zeros(slope, horizon), horizon])
        if (value(before) > 0) != (value(after) > 0)
    ]
