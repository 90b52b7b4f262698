"""Step a system of regions through its periods."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import count

import numpy as np

from demoflux.engine.arrays import Floats, Indices, Mask, require_finite
from demoflux.engine.budget import Budget
from demoflux.engine.redistribution import kinematic
from demoflux.engine.redistribution.destinations import Destinations
from demoflux.engine.redistribution.model import Method, Model
from demoflux.engine.timeline import SAME_YEAR, Timeline

# For each period: the population at its start, and a function that gives its flows.
_Periods = Iterator[tuple[Floats, Callable[[], Floats]]]


@dataclass(frozen=True)
class Projection:
    """Persons: `population` [step, region], and `flows` [step, origin, destination] in the period
    that starts there. `stranded` marks the regions whose movers ever had nowhere to go."""

    population: Floats
    flows: Floats | None
    stranded: Mask


def project(
    model: Model,
    method: Method,
    steps: Indices,
    budget: Budget | None = None,
    *,
    with_flows: bool = False,
) -> Projection:
    """The state after each of the rising `steps`, in periods. The kinematic model has no flows."""
    regions, budget = len(model.population), budget or Budget()
    stranded = np.zeros(regions, dtype=np.bool_)
    if method == "kinematic":
        return Projection(require_finite(kinematic.populations(model, steps)), None, stranded)
    if method == "markov":
        periods = _markov(model)
    elif method == "modified_markov":
        periods = _modified_markov(model, budget)
    else:
        periods = _cida(model, budget, stranded)

    population = np.empty((len(steps), regions))
    flows = np.empty((len(steps), regions, regions)) if with_flows else None
    row_of = {step: row for row, step in enumerate(steps.tolist())}
    for step, (people, flows_now) in zip(range(steps[-1] + 1), periods, strict=False):
        if (row := row_of.get(step)) is not None:
            population[row] = people
            if flows is not None:
                flows[row] = require_finite(flows_now())
    return Projection(require_finite(population), flows, stranded)


def with_implied_flows(model: Model, budget: Budget) -> Model:
    """The model of the flows that costs imply in the first period, at the last attractiveness."""
    assert model.cida is not None
    cida = replace(model.cida, attractiveness=Timeline.constant(model.cida.attractiveness.last))
    stranded = np.zeros(len(model.population), dtype=np.bool_)
    _, flows = next(_cida(replace(model, cida=cida), budget, stranded))
    return Model(model.population, require_finite(flows()), model.period_years, model.start_year)


def _markov(model: Model) -> _Periods:
    people, transition = model.population, model.transition

    def flows() -> Floats:
        moves = people[:, np.newaxis] * transition
        np.fill_diagonal(moves, 0.0)
        return moves

    while True:
        yield people, flows
        people = people.dot(transition)


def _modified_markov(model: Model, budget: Budget) -> _Periods:
    people = model.population
    if model.feedback == "movers":
        destinations, choosing = model.destinations, model.escape_frequency
    else:
        # Everyone chooses, and home is one of the choices.
        destinations = Destinations(model.transition, np.zeros(len(people), dtype=np.bool_))
        choosing = np.ones(len(people))
    staying = 1 - choosing
    while True:
        choice = destinations.choose(model.feedback_weights(people), None, budget)
        choosers = people * choosing
        yield people, partial(choice.flows, choosers)
        people = people * staying + choice.arrivals(choosers)


def _cida(model: Model, budget: Budget, stranded: Mask) -> _Periods:
    assert model.cida is not None
    people, durations = model.population, model.durations
    residents, every_duration = durations.settled * people, np.ones(model.cida.max_duration)
    # Two buffers take turns. The extra row holds the open group's stayers until they rejoin it.
    aged, spare = np.empty((2, len(residents) + 1, len(people)))
    schedule, next_change = model.cida.attractiveness, -np.inf
    for step in count():
        if (year := model.start_year + step * model.period_years) + SAME_YEAR >= next_change:
            attractiveness, next_change = schedule.at(year), schedule.holds_until(year)
        choice = model.destinations.choose(model.feedback_weights(people), attractiveness, budget)
        leavers = np.einsum("dr,dr->r", residents, durations.leave)
        np.multiply(residents, durations.stay, out=aged[1:])
        if (origins := choice.stranded) is not None:
            stranded[origins] |= leavers[origins] > 0
            aged[1:, origins] = residents[:, origins]
        yield people, partial(choice.flows, leavers)
        aged[0] = choice.arrivals(leavers)
        aged[-2] += aged[-1]
        residents, aged, spare = aged[:-1], spare, aged
        people = every_duration.dot(residents)
