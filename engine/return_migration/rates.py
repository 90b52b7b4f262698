"""The rates in force in one year, and A and K that follow from them."""

from dataclasses import dataclass

import numpy as np

from demoflux.engine.arrays import Floats, Indices, broadcast, compact, drop_rounding, ratio
from demoflux.engine.caching import cached_property
from demoflux.engine.linear.resolvent import Sparse
from demoflux.engine.linear.stepping import Motion
from demoflux.engine.return_migration.model import Model
from demoflux.engine.timeline import Timeline


@dataclass(frozen=True)
class Migration:
    """`free` rates and `fixed` numbers, [birthplace, origin, destination].

    Rates that all birthplaces share have a first axis of length 1.
    """

    free: Floats
    fixed: Floats | None

    @cached_property
    def leaving(self) -> Floats:
        """The free rate of leaving, [birthplace, origin]."""
        return broadcast(self.free.sum(axis=2), self.free.shape[1:])

    @cached_property
    def net_fixed(self) -> Floats:
        """K: fixed arrivals less fixed departures, [birthplace, residence]."""
        if self.fixed is None:
            return np.zeros(self.free.shape[1:])
        arrivals, departures = self.fixed.sum(axis=1), self.fixed.sum(axis=2)
        return drop_rounding(arrivals - departures, arrivals + departures)

    @cached_property
    def free_by_type(self) -> Floats:
        return _by_type(self.free)

    @cached_property
    def fixed_by_type(self) -> Floats:
        return np.zeros(3) if self.fixed is None else _by_type(self.fixed).sum(axis=(0, 1))


def _by_type(flows: Floats) -> Floats:
    """Sum the destinations into [birthplace, origin, (new, return, secondary)]."""
    count = flows.shape[-1]
    home = np.eye(count)
    leaving = np.broadcast_to(flows.sum(axis=2), home.shape)
    returning = np.einsum("bob->bo", np.broadcast_to(flows, (count, count, count)))
    return np.stack([leaving * home, returning, (leaving - returning) * (1 - home)], axis=-1)


def migration_at(model: Model, year: float) -> Migration:
    at_risk = model.population[:, :, np.newaxis]
    rates, numbers = (_given(line, year) for line in (model.migration_rate, model.migrants))
    if rates is None:
        if numbers is None:
            raise ValueError("A model needs migration_rate or migrants.")
        rates = ratio(numbers, at_risk, undefined=0.0)
    count = len(at_risk)
    rates = broadcast(rates, (len(rates), count, count))
    if model.controlled is None:
        return Migration(np.ascontiguousarray(rates), None)
    controlled = model.controlled[compact(model.controlled)]
    fixed = np.where(controlled, rates * at_risk if numbers is None else numbers, 0.0)
    return Migration(np.where(controlled, 0.0, rates), np.broadcast_to(fixed, (count,) * 3))


def _given(timeline: Timeline | None, year: float) -> Floats | None:
    if timeline is None:
        return None
    values = timeline.at(year)
    return values[compact(values)]


@dataclass(frozen=True)
class Rates:
    """`birth` and `death` are [layer, birthplace, residence], like the state."""

    birth: Floats
    death: Floats
    migration: Migration

    @cached_property
    def exits(self) -> Floats:
        return self.death + self.migration.leaving

    @property
    def excess_exits(self) -> tuple[tuple[int, int], float] | None:
        """A (birthplace, residence) and its rate of exit, if a yearly step would overdraw it."""
        worst = int(self.exits.argmax())
        if (rate := self.exits.item(worst)) <= 1 + 1e-12:
            return None
        _, birthplace, residence = map(int, np.unravel_index(worst, self.exits.shape))
        return (birthplace, residence), rate

    @property
    def motion(self) -> Motion:
        # Not cached: it refers back to these rates, and the cycle would keep them in memory.
        inflow = np.zeros(self.birth.shape)
        inflow[0] = self.migration.net_fixed
        norm = (self.birth + self.exits + self.migration.leaving).max()
        return Motion(self.change, inflow, float(norm))

    def change(self, state: Floats) -> Floats:
        """A x for states [..., layer, birthplace, residence], in regions³ operations each."""
        free = self.migration.free
        if len(free) == 1:
            change: Floats = state @ free[0]
        else:
            change = (state[..., np.newaxis, :] @ free)[..., 0, :]
        change -= self.exits * state
        births = self.birth * state
        layers, count = state.shape[-3:-1]
        natives = np.einsum("...rr->...r", change)
        if layers == 1:
            natives += births.sum(axis=-2)
        else:
            to_natives = births.diagonal(axis1=-2, axis2=-1).sum(axis=-2)
            natives[..., 0, :] += to_natives
            natives[..., 1, :] += np.einsum("...lbr,br->...r", births, 1 - np.eye(count))
        return change

    def matrix(self, position: Indices) -> Sparse:
        """A as a sparse matrix [to, from]; `position` numbers the cells of the state."""
        layers, count, _ = position.shape
        free = np.broadcast_to(self.migration.free, (count,) * 3)
        born, origin, destination = np.nonzero(free)
        home = np.eye(count, dtype=np.bool_)
        cradle = np.where(home, position[0].diagonal(), position[-1].diagonal())
        entries = [
            (position, position, -self.exits),
            (np.broadcast_to(cradle, position.shape), position, self.birth),
            (
                position[:, born, destination],
                position[:, born, origin],
                np.tile(free[born, origin, destination], layers),
            ),
        ]
        targets, sources, values = (
            np.concatenate([np.ravel(entry[part]) for entry in entries]) for part in range(3)
        )
        matrix = Sparse((values, (targets, sources)), shape=(position.size, position.size))
        matrix.eliminate_zeros()
        return matrix


def rates_at(model: Model, year: float, migration: Migration | None = None) -> Rates:
    """The rates of `year`. Pass the `migration` of an earlier year if it still holds."""
    second = model.second_generation

    def by_layer(everyone: Timeline, own: Timeline | None) -> Floats:
        layers = everyone.at(year)[np.newaxis].repeat(2 if second else 1, axis=0)
        if own is not None:
            np.fill_diagonal(layers[1], own.at(year))
        return layers

    return Rates(
        by_layer(model.birth_rate, second.birth_rate if second else None),
        by_layer(model.death_rate, second.death_rate if second else None),
        migration or migration_at(model, year),
    )
