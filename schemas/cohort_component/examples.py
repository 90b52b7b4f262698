"""Requests that run as they stand: Germany on UN figures, and made-up places."""

import math
from collections.abc import Callable, Sequence

from demoflux.schemas.cohort_component.germany import GERMANY
from demoflux.schemas.family import Example

_FIVE_YEAR_AGES = list(range(0, 90, 5))
_SINGLE_AGES = list(range(101))


def _over(dim: str, data: object) -> dict[str, object]:
    return {"dims": [dim], "data": data}


def _by_age(ages: Sequence[int], value: Callable[[int], float]) -> dict[str, object]:
    return _over("age", [float(f"{value(age):.3g}") for age in ages])


def _sliding(first: object, last: object, *dims: str) -> dict[str, object]:
    """A straight line from 2025 to 2050."""
    return {
        "dims": ["year", *dims],
        "coords": {"year": [2025, 2050]},
        "data": [first, last],
        "between": "linear",
    }


def _two_years(first: list[float], second: list[float]) -> dict[str, object]:
    return {"dims": ["year", "age"], "coords": {"year": [2023, 2024]}, "data": [first, second]}


def _people(total: int, ages: Sequence[int], thinning_at: int) -> list[list[int]]:
    """About `total` people by sex and age, with cohorts half their size at `thinning_at`."""
    sizes = [1 / (1 + math.exp((age - thinning_at) / 8)) for age in ages]
    scale = total / sum(sizes) / 2
    return [[round(size * scale) for size in sizes]] * 2


def _death_rate(age: float) -> float:
    return 0.0002 + 0.00001 * math.exp(0.105 * age)


def _childbearing(age: float) -> float:
    return math.exp(-(((age - 31) / 7.5) ** 2)) if 15 <= age < 50 else 0


def _mobility(age: float) -> float:
    return 0.2 + math.exp(-(((age - 25) / 10) ** 2))


def _places(**people: tuple[int, int]) -> dict[str, object]:
    """Regions by five-year ages, each given as its total and the age at which it thins out."""
    return {
        "regions": list(people),
        "ages": _FIVE_YEAR_AGES,
        "start_year": 2025,
        "years": 25,
        "population": [_people(total, _FIVE_YEAR_AGES, age) for total, age in people.values()],
        "death_rate": _by_age(_FIVE_YEAR_AGES, lambda age: _death_rate(age + 2.5)),
        "life_expectancy": _sliding([84, 80], [87, 84], "sex"),
        "total_fertility": 1.6,
        "fertility_pattern": _by_age(_FIVE_YEAR_AGES, lambda age: _childbearing(age + 2.5)),
    }


_THREE_REGIONS = {
    **_places(City=(900_000, 68), Suburbs=(600_000, 74), Country=(500_000, 80)),
    "total_fertility": _over("region", [1.4, 1.7, 1.8]),
    "out_migration_probability": _by_age(_FIVE_YEAR_AGES, lambda age: 0.12 * _mobility(age)),
    "destination_share": [[0, 0.8, 0.2], [0.7, 0, 0.3], [0.6, 0.4, 0]],
    "immigration_total": _over("region", [45_000, 15_000, 8_000]),
    "rogers_castro": {"c": 0.0005},
    "emigration_probability": _by_age(_FIVE_YEAR_AGES, lambda age: 0.03 * _mobility(age)),
}

_CONTROLLED = {
    **_THREE_REGIONS,
    "national_total": _sliding(2_000_000, 2_100_000),
    "whole_persons": True,
}

_BUILDING_PLAN = {
    **_places(Town=(50_000, 74)),
    "headship_rate": _by_age(_FIVE_YEAR_AGES, lambda age: min(max(age - 15, 0) / 30, 0.58)),
    "activity_rate": _by_age(_FIVE_YEAR_AGES, lambda age: 0.8 if 20 <= age < 65 else 0),
    "dwellings": _sliding(19_400, 24_400),
    "households_per_dwelling": 0.97,
    "rogers_castro": {"c": 0.0005},
}

_CANTON = {
    "regions": ["Canton"],
    "groups": ["citizen", "foreign"],
    "ages": _SINGLE_AGES,
    "convention": "swiss",
    "start_year": 2025,
    "years": 25,
    "population": [[_people(300_000, _SINGLE_AGES, 78), _people(100_000, _SINGLE_AGES, 60)]],
    "survival": _over("age", [round(math.exp(-_death_rate(age)), 5) for age in _SINGLE_AGES]),
    "total_fertility": _over("group", [1.35, 1.7]),
    "fertility_pattern": _by_age(_SINGLE_AGES, _childbearing),
    "immigration_total": _over("group", [4_000, 7_000]),
    "rogers_castro": {"c": 0.0005},
    "emigration_probability": _over("group", [0.015, 0.04]),
    "transition_probability": {
        "records": [{"from_group": "foreign", "to_group": "citizen", "value": 0.02}],
        "fill": 0,
    },
    "newborn_group_share": {"dims": ["mother_group", "group"], "data": [[1, 0], [0.25, 0.75]]},
}

_COUNTS: dict[str, object] = {
    "regions": ["Town", "Country"],
    "ages": [0, 20, 40, 60, 80],
    "population": _two_years([9900, 12000, 12500, 8800, 2400], [10100, 12000, 12500, 9200, 2600]),
    "births": _two_years([18, 860, 45, 0, 0], [22, 820, 35, 0, 0]),
    "deaths": _two_years([4, 7, 36, 170, 310], [2, 5, 39, 190, 290]),
    "immigrants": _two_years([20, 80, 20, 5, 0], [30, 100, 20, 5, 0]),
    "moves": {"dims": ["year", "origin"], "coords": {"year": [2024]}, "data": [[10, 25]]},
    "years": 40,
}

_UN = "UN World Population Prospects 2019"

EXAMPLES: tuple[Example, ...] = (
    Example("germany-2050", f"Germany from 2020 to 2050 ({_UN})", "projection", GERMANY),
    Example(
        "germany-long-run",
        f"Germany, if the rates and migration of 2045-50 held for ever ({_UN})",
        "analysis",
        GERMANY,
    ),
    Example(
        "city-suburbs-country",
        "Three regions that exchange migrants, as life lengthens (made-up figures)",
        "projection",
        _THREE_REGIONS,
    ),
    Example(
        "national-control-total",
        "Three regions held to a national total, in whole persons (made-up figures)",
        "projection",
        _CONTROLLED,
    ),
    Example(
        "canton-naturalisation",
        "Citizens and foreigners, in the Swiss order of events (made-up figures)",
        "projection",
        _CANTON,
    ),
    Example(
        "town-building-plan",
        "The migration that 5,000 new dwellings imply (made-up figures)",
        "projection",
        _BUILDING_PLAN,
    ),
    Example(
        "counts-to-rates",
        "Two years of counts in two regions, pooled into rates (made-up figures)",
        "rates",
        _COUNTS,
    ),
)
