"""Which fields of a request need, or exclude, each other."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from demoflux.schemas.arrays.forms import LabelledInput, RecordsInput
from demoflux.schemas.problems import quote

if TYPE_CHECKING:
    from demoflux.schemas.cohort_component.requests import CohortRequest

_Faults = Iterator[tuple[tuple[str | int, ...], str]]

_CONTROLS = ("national_population", "national_total", "regional_total")
_LEADS = ("dwellings", "jobs")
# What a population can be made to meet at the end of each step.
CONSTRAINTS = (*_CONTROLS, *_LEADS)
_PROFILES = ("migration_profile", "rogers_castro")
_PROFILED = ("net_migration_total", "immigration_total", *_LEADS)
_ONE_OF = (("survival", "death_rate"), ("fertility", "fertility_pattern"))
_NOT_BOTH = (
    *_ONE_OF,
    _PROFILES,
    ("migration_probability", "out_migration_probability"),
    ("newborn_group", "newborn_group_share"),
    ("national_population", "national_total"),
    _LEADS,
    *((lead, control) for lead in _LEADS for control in _CONTROLS),
)
# A field has no use without one of these.
_NEEDS = {
    "life_expectancy": ("death_rate",),
    "fertility_pattern": ("total_fertility",),
    "net_migration_total": _PROFILES,
    "immigration_total": _PROFILES,
    **dict.fromkeys(_PROFILES, _PROFILED),
    "destination_share": ("out_migration_probability",),
    **dict.fromkeys(
        ("transition_probability", "newborn_group", "newborn_group_share"), ("groups",)
    ),
    "dwellings": ("headship_rate",),
    "households_per_dwelling": ("dwellings",),
    "jobs": ("activity_rate",),
    "workers_per_job": ("jobs",),
}


def combination_faults(request: "CohortRequest") -> _Faults:
    given = {name for name in request.model_fields_set if getattr(request, name) is not None}
    yield from layout_faults(request.ages, request.sexes)
    for first, second in _ONE_OF:
        if not given & {first, second}:
            yield (first,), f"Give {first} or {second}."
    for first, second in _NOT_BOTH:
        if {first, second} <= given:
            yield (second,), f"Give {first} or {second}, not both."
    for name, others in _NEEDS.items():
        if name in given and not given.intersection(others):
            yield (name,), f"{name} needs {' or '.join(others)}."
    lacks_shares = "out_migration_probability" in given and "destination_share" not in given
    if lacks_shares and len(request.regions) > 2:
        yield ("destination_share",), "out_migration_probability needs destination_share."
    if request.convention == "swiss":
        if request.ages[1:2] != [1]:
            yield ("convention",), "The Swiss convention needs single years of age."
        if request.migration_timing:
            yield ("migration_timing",), "The Swiss convention has its own timing. Remove this."
    if request.newborn_group == "birthplace" and request.groups:
        groups = set(request.groups)
        if missing := [region for region in request.regions if region not in groups]:
            message = f"Each region needs a group of its name, but {quote(missing[0])} has none."
            yield ("newborn_group",), message


def layout_faults(ages: list[float], sexes: Sequence[str]) -> _Faults:
    if list(sexes) not in (["female", "male"], ["female"]):
        yield ("sexes",), 'Give ["female", "male"] or ["female"].'
    if len(ages) < 2:
        yield ("ages",), "Give two or more ages, so that they have a width."
    elif ages[0] != 0:
        yield ("ages", 0), f"The ages must start at 0, not {quote(ages[0])}."
    else:
        for position, age in enumerate(ages):
            if abs(age - position * ages[1]) > 1e-9:
                yield (
                    ("ages", position),
                    f"The age groups must have equal widths: expected {quote(position * ages[1])}, "
                    f"not {quote(age)}. Only death_rate may have the abridged ages 0, 1, 5, ...",
                )
                return


def is_abridged(request: "CohortRequest") -> bool:
    """Whether death_rate splits the first age group at 1, as its labels or its length show."""
    if request.death_rate is None or request.width <= 1:
        return False
    form, depth = request.death_rate.form, 3 if request.groups else 2
    level: object = form
    match form:
        case RecordsInput(records=list() as rows):
            return any(isinstance(row, dict) and row.get("age") == 1 for row in rows)
        case LabelledInput(coords={"age": list() as labels}):
            return 1 in labels
        case LabelledInput() if "age" in form.dims:
            level, depth = form.data, form.dims.index("age")
    for _ in range(depth):
        level = level[0] if isinstance(level, list) and level else None
    return isinstance(level, list) and len(level) == len(request.ages) + 1
