"""Made-up requests of any size for every family. Further keywords become fields of the body.

A table of region pairs is given in full up to `LISTED_CELLS`. A larger one varies by destination
alone, so that the body stays small and the limits on answering are the ones that bind.
"""

from typing import Any

import numpy as np

from demoflux.engine.arrays import Floats
from demoflux.schemas.registry import find_example

Body = dict[str, Any]
LISTED_CELLS = 2_000_000
_PAIRS = ("origin", "destination")


def _uniform(low: float, high: float, *shape: int) -> Floats:
    return np.random.default_rng(shape).uniform(low, high, shape)


def _names(count: int, prefix: str = "r") -> list[str]:
    return [f"{prefix}{number}" for number in range(count)]


def _over(dims: tuple[str, ...], data: Floats) -> Body:
    return {"dims": dims, "data": data}


def _by_pair(count: int, row_total: float, dims: tuple[str, ...] = _PAIRS) -> Body:
    dims = dims if count ** len(dims) <= LISTED_CELLS else dims[-1:]
    return _over(dims, _uniform(0.1, 1.9, *[count] * len(dims)) * row_total / count)


def _by_year(array: Body, dated: int) -> Body:
    """`array` in the years 0 and `dated`, with a line between them; or as it is, for 0."""
    if not dated:
        return array
    both = _over(("year", *array["dims"]), np.array([array["data"], 0.9 * array["data"]]))
    return both | {"coords": {"year": [0, dated]}, "between": "linear"}


def _bearing(ages: Floats) -> Floats:
    return 0.06 * np.exp(-(((ages - 27) / 9) ** 2)) * ((ages >= 15) & (ages < 50))


def _dying(ages: Floats) -> Floats:
    return 3e-4 + 3e-5 * np.exp(0.095 * ages)


def return_migration(
    regions: int = 2, years: int = 100, *, shared: bool = False, dated: int = 0, **fields: Any
) -> Body:
    moves = _by_pair(regions, 0.03, _PAIRS if shared else ("birthplace", *_PAIRS))
    return {
        "regions": _names(regions),
        "years": years,
        "population": _by_pair(regions, 1e6, ("birthplace", "residence")),
        "birth_rate": _over(("residence",), _uniform(0.010, 0.015, regions)),
        "death_rate": _over(("birthplace",), _uniform(0.011, 0.012, regions)),
        "migration_rate": _by_year(moves, dated),
    } | fields


def renewal(years: int = 200, streams: int = 1, ages: int = 20, **fields: Any) -> Body:
    edges, fertile = np.linspace(0, 100, ages + 1), np.linspace(15, 50, ages // 3 + 2)
    people = {"ages": edges, "values": _uniform(500, 1500, ages)}
    return {
        "years": years,
        "fertility": {"ages": fertile, "values": _bearing(fertile[:-1])},
        "net_reproduction_rate": 0.99,
        "mortality": {"ages": edges, "values": _dying(edges[:-1])},
        "initial": {"population": people},
        "immigration": [
            {"regime": "constant", "immigrants": people, "start": start} for start in range(streams)
        ],
    } | fields


def multiregional(regions: int = 8, ages: int = 18, years: int = 100, **fields: Any) -> Body:
    lower = np.arange(ages) * 90 / ages
    return {
        "regions": _names(regions),
        "ages": lower,
        "years": years,
        "death_rate": _uniform(0.8, 1.2, regions, 1) * _dying(lower),
        "migration_rate": _by_pair(regions, 0.02),
        "fertility": _uniform(0.9, 1.3, regions)[:, np.newaxis] * _bearing(lower),
        "population": _uniform(8e3, 12e3, regions, 1) * np.exp(-((lower / 75) ** 4)),
    } | fields


def redistribution(regions: int = 4, years: int = 50, **fields: Any) -> Body:
    return {
        "regions": _names(regions),
        "years": years,
        "population": _uniform(5e4, 5e5, regions),
        "flows": _by_pair(regions, 5e3),
    } | fields


def demoeconomic(years: int = 50, **fields: Any) -> Body:
    still = dict(find_example("birg-stationary")[1].request)
    return still | {"years": years, "step": 1} | fields


def regional_growth(
    regions: int = 2, years: int = 100, model: str = "rogers", rate: float = 0.03, **fields: Any
) -> Body:
    body = {
        "regions": _names(regions),
        "years": years,
        "model": model,
        "population": _uniform(5e4, 5e5, regions),
        "natural_increase_rate": _uniform(-1e-3, 1e-3, regions, 1).ravel(),
    }
    if model == "rogers":
        return body | {"migration_rate": _by_pair(regions, rate)} | fields
    pull = {"vacancy": 0.1, "destination_exponent": 0.25, "origin_exponent": 0.75}
    return body | pull | {"accessibility": _by_pair(regions, rate)} | fields


def cohort_component(
    regions: int = 1,
    ages: int = 101,
    years: int = 50,
    *,
    groups: int = 0,
    moves_by_age: bool = False,
    dated: tuple[str, ...] = (),
    **fields: Any,
) -> Body:
    """The fields named in `dated` change in every year."""
    width, by_age = 100 / (ages - 1), ("region", "age")
    lower = np.arange(ages) * width
    body = {
        "regions": _names(regions),
        "ages": lower,
        "years": years,
        "population": _over(by_age, _uniform(500, 1500, regions, ages)),
        "death_rate": _over(by_age, _uniform(0.8, 1.2, regions, 1) * _dying(lower)),
        "fertility": _over(by_age, _uniform(1.5, 2.5, regions)[:, np.newaxis] * _bearing(lower)),
        "net_migration": 2,
    }
    if moves_by_age:
        chances = _uniform(0, 0.05 / regions, regions, ages)
        body["migration_probability"] = _over(("destination", "age"), chances)
    elif regions > 1:
        body["out_migration_probability"] = _over(by_age, _uniform(0.01, 0.05, regions, ages))
        body["destination_share"] = _by_pair(regions, 1)
    if groups:
        body["groups"] = _names(groups, "g")
        body["transition_probability"] = _by_pair(groups, 0.02, ("from_group", "to_group"))
    return body | {name: _by_year(body[name], years) for name in dated} | fields


def cohort_counts(regions: int = 1, ages: int = 101, years: int = 1, flows: str = "") -> Body:
    """`flows` names the field that counts those who move between regions, if any."""

    def counted(most: float) -> Body:
        counts = _over(("year", "region"), _uniform(most / 2, most, years, regions))
        return counts | {"coords": {"year": list(range(years))}}

    return {
        "regions": _names(regions),
        "ages": list(range(ages)),
        "population": counted(1e5),
        "births": counted(2e3),
        "deaths": counted(1e3),
    } | ({flows: counted(2e3 / regions) | {"dims": ("year", "destination")}} if flows else {})
