"""Step through the years, keeping only what is asked for."""

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass

import numpy as np

from demoflux.engine.arrays import Floats, Indices, cell_of_max
from demoflux.engine.budget import Budget
from demoflux.engine.caching import cached_property
from demoflux.engine.cohort.constraints import by_region, controlled, led_migrants
from demoflux.engine.cohort.indicators import indicators
from demoflux.engine.cohort.model import Model
from demoflux.engine.cohort.rates import Assumptions
from demoflux.engine.cohort.rounding import round_keeping_totals
from demoflux.engine.cohort.steady import SteadyStep, is_simple
from demoflux.engine.cohort.step import Step, advance
from demoflux.engine.errors import NumericOverflowError
from demoflux.engine.timeline import SAME_YEAR, Timeline

COMPONENTS = ("births", "deaths", "internal_in", "internal_out", "external_net", "adjustment")
_SIGNS = np.array([1.0, -1.0, 1.0, -1.0, 1.0])
# A cell this little below zero, in persons, is rounding.
_ROUNDING = 1e-7
# Setting up a steady step takes as long as a few plain ones.
_FEWEST_STEADY = 5
# A small state takes more steady steps at once than it has ages, up to this many cells.
_STEADY_CELLS = 2**14


@dataclass
class _Year:
    """A state, and the step from it, which is taken only if something reads it."""

    assumptions: Assumptions
    year: float
    state: Floats
    whole_persons: bool

    def whole(self, people: Floats) -> Floats:
        return round_keeping_totals(people) if self.whole_persons else people

    @cached_property
    def total(self) -> Floats:
        return by_region(self.state)

    @cached_property
    def step(self) -> Step:
        return advance(self.state, self.assumptions.at(self.year))

    @cached_property
    def led(self) -> Floats | None:
        model = self.assumptions.model
        if model.lead is None:
            return None
        end = self.year + model.width
        return led_migrants(self.step.population, model.lead, model.migration_profile, end)

    @cached_property
    def following(self) -> Floats:
        model, people = self.assumptions.model, self.step.population
        if self.led is not None:
            return people + self.led
        if model.controls is None:
            return people
        return controlled(people, model.controls, self.year + model.width, self.assumptions.budget)

    def weighted(self, rate: Timeline | None) -> Floats:
        return by_region(self.state * (rate.at(self.year) if rate else 0.0))

    def regional(self, cells: Floats | None) -> Floats:
        return by_region(np.broadcast_to(0.0 if cells is None else cells, self.state.shape))


def _indicators(now: _Year) -> Floats:
    rates = now.assumptions.at(now.year)
    return indicators(now.state, rates.fertility, rates.survival, rates.width)


def _components(now: _Year) -> Floats:
    step, moves = now.step, now.step.moves
    events = [
        step.births.sum(axis=(-2, -1)),
        by_region(step.deaths()),
        now.regional(moves.arrivals if moves else None),
        now.regional(moves.departures if moves else None),
        now.regional(step.external) + now.regional(now.led),
    ]
    if now.whole_persons:
        events = [now.whole(event[:, np.newaxis])[:, 0] for event in events]
        change = by_region(now.whole(now.following) - now.whole(now.state))
        adjustment = change - _SIGNS @ np.array(events)
    else:
        is_controlled = now.assumptions.model.controls is not None
        adjustment = now.regional(now.following - step.population if is_controlled else None)
    return np.stack([*events, adjustment], axis=-1)


def _transitions(now: _Year) -> Floats:
    changes = now.step.transitions
    return changes.net.sum(axis=(-2, -1)) if changes else np.zeros(now.state.shape[:-2])


YEARLY: dict[str, Callable[[_Year], Floats]] = {
    "population": lambda now: now.whole(now.state),
    "total": lambda now: by_region(now.whole(now.state)) if now.whole_persons else now.total,
    "indicators": _indicators,
    "households": lambda now: now.weighted(now.assumptions.model.headship_rate),
    "labour_force": lambda now: now.weighted(now.assumptions.model.activity_rate),
}
# These belong to the step that starts in a year, so the last year has none.
BY_STEP: dict[str, Callable[[_Year], Floats]] = {
    "components": _components,
    "implied_migration": lambda now: now.regional(now.led),
    "births": lambda now: now.whole(now.step.births),
    "births_by_age": lambda now: now.step.births_by_age(),
    "deaths": lambda now: now.whole(now.step.deaths()),
    "transitions": _transitions,
}


@dataclass(frozen=True)
class Shortfall:
    """The first cell [region, group, sex, age] below zero, in the step that starts in `year`."""

    year: float
    cell: tuple[int, ...]


@dataclass(frozen=True)
class Projection:
    """Each series has the reported years first, then any batch. One with no year is left out."""

    series: dict[str, Floats]
    shortfall: Shortfall | None


def project(
    model: Model,
    steps: int,
    reported: Indices,
    names: Collection[str] = ("population",),
    budget: Budget | None = None,
    *,
    whole_persons: bool = False,
) -> Projection:
    """The series in `names` after each of the rising `reported` numbers of steps, out of `steps`.

    `whole_persons` rounds what is reported, never what is carried forward. It takes no batch.
    """
    assumptions = Assumptions(model, budget or Budget())
    reports = _Reports(reported, steps)
    state, shortfall, last = model.population, None, int(reported[-1])
    with_steps = last < steps and any(name in BY_STEP for name in names)
    is_free = not (whole_persons or model.lead or model.controls)
    can_coast = is_free and set(names) <= {"population", "total"}
    number = plain_until = 0
    while number <= last:
        now = _Year(assumptions, model.start_year + number * model.width, state, whole_persons)
        if number in reports.rows:
            reports.add(now, number, names)
        if can_coast and number >= plain_until and (span := _steady_steps(now, last - number)):
            end = _coast(now, range(number + 1, number + span + 1), reports, names, not shortfall)
            if end is not None:
                state, number = end, number + span
                continue
            plain_until = number + span
        if number < last or with_steps:
            state = now.following
            if shortfall is None and (model.lead or assumptions.at(now.year).can_overdraw):
                shortfall = _shortfall(now)
        number += 1
    return Projection(reports.series, shortfall)


class _Reports:
    """The series as they fill. `rows` gives the row of each reported number of steps."""

    def __init__(self, reported: Indices, steps: int):
        self.rows = {number: row for row, number in enumerate(reported.tolist())}
        self.steps = steps
        self.series: dict[str, Floats] = {}

    def add(self, now: _Year, number: int, names: Collection[str]) -> None:
        if not math.isfinite(now.total.sum()):
            raise NumericOverflowError(f"The population overflows by year {now.year:.10g}.")
        for name in names:
            if name in YEARLY or number < self.steps:
                values = (YEARLY.get(name) or BY_STEP[name])(now)
                self.table(name, values.shape)[self.rows[number]] = values

    def table(self, name: str, shape: tuple[int, ...]) -> Floats:
        if name not in self.series:
            count = len(self.rows) - (name in BY_STEP and self.steps in self.rows)
            self.series[name] = np.empty((count, *shape))
        return self.series[name]


def _steady_steps(now: _Year, left: int) -> int:
    """How many of the steps `left` to take at once, or 0 if single steps are needed or quicker."""
    if left < _FEWEST_STEADY:
        return 0
    rates, ages = now.assumptions.at(now.year), now.state.shape[-1]
    held = (now.assumptions.holds_until(now.year) - SAME_YEAR - now.year) / rates.width
    # No more steps than there are ages keeps the memory to that of a few states.
    span = math.ceil(min(held, left, max(ages, _STEADY_CELLS * ages // now.state.size)))
    return span if span >= _FEWEST_STEADY and ages > 1 and is_simple(rates) else 0


def _coast(
    now: _Year, numbers: range, reports: _Reports, names: Collection[str], watch: bool
) -> Floats | None:
    """The state after the steps `numbers`, which share their rates, with its reports on the way.

    None if it overflows or, with `watch`, a cell may be overdrawn: single steps then say where.
    """
    rates, shape = now.assumptions.at(now.year), now.state.shape
    people = now.state.T
    least = people.copy() if watch and rates.can_overdraw else None
    population = reports.table("population", shape) if "population" in names else None
    total = reports.table("total", shape[:-3]) if "total" in names else None
    states = SteadyStep.of(rates, shape).states(people, len(numbers))
    for number, people in zip(numbers, states, strict=True):
        if least is not None:
            np.minimum(least, people, out=least)
        if (row := reports.rows.get(number)) is not None:
            if population is not None:
                population[row] = people.T
            if total is not None:
                np.add.reduce(people, axis=(0, 1, 2), out=total[row].T)
    if least is not None and rates.external is not None:
        early = np.minimum(rates.external / 2, 0) if rates.order == "split" else 0
        if (least.T + early).min() < -_ROUNDING:
            return None
    return np.ascontiguousarray(people.T) if math.isfinite(people.sum()) else None


def _shortfall(now: _Year) -> Shortfall | None:
    stages = {id(cells): cells for cells in (now.step.opening, now.step.population, now.following)}
    for people in stages.values():
        if people is not now.state and people.min() < -_ROUNDING:
            return Shortfall(now.year, cell_of_max(-people)[-4:])
    return None
