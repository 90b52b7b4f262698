"""What a population must come to at the end of a step: control totals, dwellings or jobs."""

import numpy as np

from demoflux.engine.arrays import Floats, Mask, cell_of_max, ratio
from demoflux.engine.budget import CALL, Budget
from demoflux.engine.cohort.model import Controls, Lead, UnmetTargetError
from demoflux.engine.timeline import Timeline

_MET = 1e-12
# Published margins are rounded, so two of them may disagree by this share.
_ROUNDED = 1e-6
_MOST_ROUNDS = 2_000


def by_region(cells: Floats) -> Floats:
    return np.asarray(cells.sum(axis=(-3, -2, -1)))


def led_migrants(people: Floats, lead: Lead, profile: Timeline | None, year: float) -> Floats:
    """The net migrants by cell who meet the `lead`, shaped as `profile` or as the residents."""
    rate = lead.rate.at(year)
    needed = lead.places.at(year) * (lead.per_place.at(year) if lead.per_place else 1.0)
    shape = profile.at(year) if profile else people
    gap, each = needed - by_region(people * rate), by_region(shape * rate)
    _require(
        (each <= 0) & (gap != 0),
        "lead",
        year,
        1,
        "nobody among the migrants, or the residents whom they resemble, would count towards it",
    )
    return shape * ratio(gap, each, undefined=0.0)[..., np.newaxis, np.newaxis, np.newaxis]


def controlled(people: Floats, controls: Controls, year: float, budget: Budget) -> Floats:
    """`people`, scaled in proportion until they meet every control."""
    national = controls.by_sex_and_age.at(year) if controls.by_sex_and_age else None
    regional = controls.by_region.at(year) if controls.by_region else None
    total = controls.total.at(year) if controls.total else None
    if national is not None:
        total = national.sum(axis=(-2, -1))
    if regional is None:
        if national is not None:
            return _to_national(people, national, year)
        scale = _scale(np.asarray(total), people.sum(axis=(-4, -3, -2, -1)), "total", year, 0)
        return people * scale[..., np.newaxis, np.newaxis, np.newaxis, np.newaxis]
    if total is not None:
        summed = regional.sum(axis=-1)
        reason = "the regional totals do not sum to the national total"
        _require(np.abs(summed - total) > _ROUNDED * total, "by_region", year, 0, reason)
        regional = regional * ratio(total, summed, undefined=0.0)[..., np.newaxis]
    if national is None:
        return _to_regional(people, regional, year)
    for _ in range(_MOST_ROUNDS):
        budget.spend(30 * CALL + 6 * people.size)
        people = _to_national(_to_regional(people, regional, year), national, year)
        if not (unmet := np.abs(by_region(people) - regional) > _MET * regional).any():
            break
    reason = "the ages at which the region has people cannot hold it and the national ones too"
    _require(unmet, "by_region", year, 1, reason)
    return people


def _to_national(people: Floats, target: Floats, year: float) -> Floats:
    scale = _scale(target, people.sum(axis=(-4, -3)), "by_sex_and_age", year, 2)
    return people * scale[..., np.newaxis, np.newaxis, :, :]


def _to_regional(people: Floats, target: Floats, year: float) -> Floats:
    scale = _scale(target, by_region(people), "by_region", year, 1)
    return people * scale[..., np.newaxis, np.newaxis, np.newaxis]


def _scale(target: Floats, found: Floats, name: str, year: float, rank: int) -> Floats:
    _require((found <= 0) & (target > 0), name, year, rank, "there is nobody there to scale")
    return ratio(target, found, undefined=0.0)


def _require(unmet: Mask, name: str, year: float, rank: int, reason: str) -> None:
    if unmet.any():
        index = cell_of_max(unmet)
        raise UnmetTargetError(name, year, index[len(index) - rank :], reason)
