"""An example of each study for any family, all made from one question about it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from demoflux.schemas.arrays.labelled import Labelled
from demoflux.schemas.family import Example, Family
from demoflux.schemas.limits import Limits
from demoflux.schemas.pipeline import answer
from demoflux.schemas.problems import ProblemError

Json = Mapping[str, object]
_TRIAL_SCALE = 0.9
_NUMERIC_LABELS = ("ages", "report_years")


@dataclass(frozen=True)
class Question:
    """What the first of `parameters` does to `measure`, and what would bring it to `goal`.

    Parameters are named in words. The sensitivity study compares them all. `changes` replace
    fields of the example `base`, and None removes one. `fan` is the title and the request of a
    second ensemble, which follows its measures through the years.
    """

    name: str
    base: str
    credit: str
    parameters: Mapping[str, Json]
    outcome: str
    measure: Json
    goal: float
    goal_in_words: str = ""
    uncertainty: Json = field(default_factory=dict)
    changes: Json = field(default_factory=dict)
    fan: tuple[str, Json] | None = None


def _at(path: str, **select: object) -> Json:
    return {"path": path, "select": select} if select else {"path": path}


def _triangular(spread: float) -> Json:
    return {"name": "triangular", "low": 1 - spread, "mode": 1, "high": 1 + spread}


_GERMAN_FAN = {
    "uncertain": [
        {"path": "/total_fertility", "distribution": _triangular(0.2)},
        {"path": "/net_migration_total", "distribution": _triangular(0.5)},
    ],
    "measures": {"Germany's population": {"path": "/population", "keep": ["year"]}},
    "draws": 200,
    "seed": 1,
}
_MADE_UP = "made-up figures"
_QUESTIONS = {
    "return-migration": Question(
        "britain-non-natives",
        "britain-regime-4",
        "Alexander 1981",
        {
            "migration": _at("/migration_rate", origin="Rest of the world"),
            "fertility": _at("/birth_rate", birthplace="Great Britain"),
        },
        "Britain's share of non-natives in 2071",
        _at("/non_native_share", year=2071, residence="Great Britain"),
        0.07,
        changes={"migrants": None},
    ),
    "renewal": Question(
        "renewal-intake",
        "renewal-assimilation",
        "after Cerone and Gunadi 1999",
        {"immigration": _at("/immigration/0/immigrants"), "mortality": _at("/mortality")},
        "the population in year 50",
        _at("/population", year=50),
        107_000,
        changes={"years": 50},
    ),
    "multiregional": Question(
        "town-size",
        "town-and-country-projection",
        _MADE_UP,
        {
            "town fertility": _at("/fertility", region="Town"),
            "country fertility": _at("/fertility", region="Country"),
        },
        "the town's women in 2075",
        _at("/population", year=2075, region="Town"),
        500_000,
        changes={"years": 50},
    ),
    "redistribution": Question(
        "coast-growth",
        "four-regions-markov",
        _MADE_UP,
        {
            "migration to the coast": _at("/flows", destination="Coast"),
            "migration from the coast": _at("/flows", origin="Coast"),
        },
        "the coast's population in 2075",
        _at("/population", year=2075, region="Coast"),
        2_500_000,
    ),
    "demoeconomic": Question(
        "birg-jobs",
        "birg-table-4",
        "Birg 1982",
        {
            "growth of basic jobs": _at("/basic_jobs_growth"),
            "matching": _at("/matching"),
            "out-migration": _at("/out_migration_rate"),
        },
        "the population in year 50",
        _at("/population", year=50),
        180,
    ),
    "regional-growth": Question(
        "urban-share",
        "urbanisation-keyfitz",
        _MADE_UP,
        {"net migration": _at("/net_migration_rate")},
        "the city's share in year 50",
        _at("/share", year=50, region="City"),
        0.5,
    ),
    "cohort-component": Question(
        "germany-working-age",
        "germany-2050",
        "UN World Population Prospects 2019",
        {
            "net migration": _at("/net_migration_total"),
            "fertility": _at("/total_fertility"),
            "mortality": _at("/death_rate"),
        },
        "Germany's population aged 15 to 64 in 2050",
        _at("/population", year=2050, age={"from": 15, "to": 60}),
        53_920_799,
        "its size in 2020",
        {"autocorrelation": 0.8},
        fan=("Germany's population year by year, with made-up uncertainty", _GERMAN_FAN),
    ),
}


def study_examples(family: Family) -> tuple[Example, ...]:
    """One example for each study, or none if no example of the family has an array to vary."""
    question = _QUESTIONS.get(family.name) or next(_general_questions(family), None)
    if question is None:
        return ()
    base = next(example for example in family.examples if example.name == question.base)
    fields = {**base.request, **question.changes}
    shared: dict[str, object] = {
        "base": {name: value for name, value in fields.items() if value is not None},
        "action": base.action,
    }
    found = [
        (f"{question.name}-{study}", study, *rest) for study, rest in _studies(question).items()
    ]
    if question.fan:
        found.append((f"{question.base}-fan", "ensemble", *question.fan))
    return tuple(
        Example(name, f"{title} ({question.credit})", study, {**shared, **body})
        for name, study, title, body in found
    )


def _studies(question: Question) -> dict[str, tuple[str, Json]]:
    """The title and the request, but for its base, of each study."""
    lever, parameter = next(iter(question.parameters.items()))
    outcome, goal = question.outcome, question.goal_in_words or f"{question.goal:,.9g}"
    measures = {outcome: question.measure}
    scenarios = {
        "a fifth less": [{**parameter, "scale": 0.8}],
        "a fifth more": [{**parameter, "scale": 1.2}],
    }
    uncertain = [{**parameter, "distribution": _triangular(0.2), **question.uncertainty}]
    return {
        "scenarios": (
            f"What a fifth less or more {lever} does to {outcome}",
            {"scenarios": scenarios, "measures": measures},
        ),
        "target": (
            f"The {lever} that brings {outcome} to {goal}",
            {"vary": parameter, "measure": question.measure, "value": question.goal},
        ),
        "sensitivity": (
            f"The elasticity of {outcome} to {', '.join(question.parameters)}",
            {"parameters": question.parameters, "measures": measures},
        ),
        "ensemble": (
            f"The spread of {outcome}, with {lever} uncertain by a fifth",
            {"uncertain": uncertain, "measures": measures, "draws": 20, "seed": 1},
        ),
    }


def _general_questions(family: Family) -> Iterator[Question]:
    """Each numeric field of an example with each output that moves when the field is scaled."""
    for example in family.examples:
        before = _totals(family, example, {})
        for name, value in example.request.items():
            if name in _NUMERIC_LABELS or (scaled := _scaled(value)) is None:
                continue
            for output, total in _totals(family, example, {name: scaled}).items():
                if output in before and not np.isclose(total, before[output]):
                    yield Question(
                        f"{example.name}-{name.replace('_', '-')}",
                        example.name,
                        example.title,
                        {name: _at(f"/{name}")},
                        f"the sum of {output}",
                        _at(f"/{output}"),
                        total,
                    )


def _scaled(value: object) -> object:
    """A float or nested lists of numbers, scaled. None for the rest: a lone integer may count."""
    if not isinstance(value, float | list):
        return None
    try:
        array = np.array(value)
    except ValueError:
        return None
    return (array * _TRIAL_SCALE).tolist() if array.dtype.kind in "if" else None


def _totals(family: Family, example: Example, changes: Json) -> dict[str, float]:
    """The sum of each numeric output without nulls, or nothing if the changes are refused."""
    action = next(action for action in family.actions if action.name == example.action)
    try:
        response = answer(action, {**example.request, **changes}, Limits())
    except ProblemError:
        return {}
    outputs = {
        name: value.data if isinstance(value, Labelled) else value
        for name, value in response.items()
        if isinstance(value, Labelled | float)
    }
    totals = {name: float(np.sum(data)) for name, data in outputs.items()}
    return {name: total for name, total in totals.items() if np.isfinite(total)}
