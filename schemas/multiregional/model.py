"""From a request to the engine's objects, with the checks that span several fields."""

from collections.abc import Collection

import numpy as np

from demoflux.engine.arrays import Floats, Indices, Mask, cell_of_max
from demoflux.engine.multiregional import Growth, LifeTable, Maternity, RateTable, Start, age_edges
from demoflux.engine.multiregional.life_table import from_rates
from demoflux.schemas.arrays.forms import ArrayInput
from demoflux.schemas.job import Job
from demoflux.schemas.multiregional.requests import BY_AGE, CELLS_BY_AGE, MultiregionalRequest
from demoflux.schemas.problems import Fault, ProblemError, quote, refuse, some_of

MultiregionalJob = Job[MultiregionalRequest]

_TABLE_FIELDS = {"regions", "ages", "death_rate", "migration_rate", "method", "person_years"}
_MOST_NAMED = 10
# Published person-years are rounded.
_ROUNDING = 1e-3


def age_first(job: MultiregionalJob, given: ArrayInput) -> Floats:
    return np.moveaxis(job.array(given), -1, 0)


def age_last(values: Floats) -> Floats:
    return np.moveaxis(values, 0, -1)


def first_cell(job: MultiregionalJob, dims: tuple[str, ...], marked: Mask) -> str:
    """The name of the youngest marked cell. Age is last in `dims` and first in `marked`."""
    age, *others = cell_of_max(marked)
    return job.name_cell(dims, [*others, age])


def build_table(job: MultiregionalJob) -> LifeTable:
    request = job.request
    edges = age_edges(np.array(request.ages, dtype=np.float64))
    if request.person_years is not None:
        table = LifeTable(edges, np.ascontiguousarray(age_first(job, request.person_years)))
        _warn_of_radix(job, table)
        return table

    assert request.death_rate is not None
    deaths = age_first(job, request.death_rate)
    refuse(
        Fault(
            "/death_rate",
            f"The death rate is 0 at {job.name_cell(BY_AGE, [region, -1])}. The last age group "
            "is open, so its mortality must be above zero.",
        )
        for region in map(int, np.flatnonzero(deaths[-1] == 0))
    )
    moves = np.zeros((len(deaths), 1, 1))
    if request.migration_rate is not None:
        moves = age_first(job, request.migration_rate)
    rates = from_rates(edges, deaths, moves, linear=request.method == "linear", budget=job.budget)
    if (overdrawn := rates.passage.diagonal(axis1=1, axis2=2) < 0).any():
        job.warn(
            "negative_survivors",
            f"The linear method removes more women than there are at "
            f"{first_cell(job, BY_AGE, overdrawn)}, so survivors can be negative. Use the "
            "exponential method, or narrower age groups.",
        )
    return rates


def _warn_of_radix(job: MultiregionalJob, table: LifeTable) -> None:
    # The last group may hold all the years of an open one.
    lived, widths = table.person_years[:-1].sum(axis=2), np.diff(table.edges)[:-1, np.newaxis]
    if (excess := lived > widths * (1 + _ROUNDING)).any():
        job.warn(
            "person_years_exceed_width",
            f"person_years at {first_cell(job, ('birthplace', 'age'), excess)} sum to more than "
            "the width of the age group. They are per birth: divide them by the radix.",
        )


def build_fertility(job: MultiregionalJob) -> Floats:
    """[age, birthplace or 1, residence]."""
    request = job.request
    if request.fertility is not None:
        fertility = age_first(job, request.fertility)[:, np.newaxis]
    else:
        assert request.fertility_by_birthplace is not None
        fertility = age_first(job, request.fertility_by_birthplace)
    if not fertility.any():
        message = "Fertility is zero at every age, so there is no growth rate."
        raise ProblemError.at(_fertility_path(job), message)
    return fertility


def _fertility_path(job: MultiregionalJob) -> str:
    return "/fertility" if job.request.fertility is not None else "/fertility_by_birthplace"


def links_path(job: MultiregionalJob) -> str:
    """The field that links the regions."""
    return "/migration_rate" if job.request.person_years is None else "/person_years"


def build_growth(
    job: MultiregionalJob, table: LifeTable, fertility: Floats, *, uniform: bool
) -> Growth:
    growth = Growth(Maternity.of(table, fertility, uniform=uniform), job.budget)
    if isinstance(table, RateTable) and growth.maternity.daughters.min() < 0:
        cell = first_cell(job, CELLS_BY_AGE, table.person_years * fertility < 0)
        raise ProblemError.at(
            "/method",
            f"The linear method gives negative person-years at {cell}, where women bear children. "
            "Use the exponential method, or narrower age groups.",
        )
    if growth.rate == -np.inf:
        apart = f" The separate groups are {name_groups(job, growth.groups)}."
        raise ProblemError.at(
            _fertility_path(job),
            "No line of descent goes on, so there is no growth rate: fertility is zero wherever "
            "the daughters live, or nobody survives to bear children."
            + (apart if len(growth.groups) > 1 else ""),
        )
    if len(growth.groups) > 1:
        job.warn(
            "separate_groups",
            "The regions do not all have descendants in each other. The separate groups are "
            f"{name_groups(job, growth.groups)}. The intrinsic rate is that of "
            f"{name_groups(job, growth.leaders)}; a slower group that gets no descendants from "
            "there has no share in the long run.",
        )
    return growth


def name_groups(job: MultiregionalJob, groups: list[Indices]) -> str:
    def name(group: Indices) -> str:
        regions = [quote(job.request.regions[region]) for region in group[:_MOST_NAMED].tolist()]
        return f"[{some_of(regions, len(group))}]"

    return some_of([name(group) for group in groups[:_MOST_NAMED]], len(groups))


def build_start(job: MultiregionalJob, table: LifeTable, fertility: Floats) -> Start:
    request = job.request
    if request.past_births is not None:
        return Start.from_births(table, fertility, job.array(request.past_births))
    assert request.population is not None
    start = Start.from_population(table, fertility, age_first(job, request.population))
    refuse(
        Fault(
            "/population",
            f"No past births can have left the women at {job.name_cell(('age',), [age])}, since "
            "the person-years there are singular: nobody reaches that age in some region, or "
            "birthplaces cannot be told apart. Give past_births instead.",
        )
        for age in map(int, np.flatnonzero(start.unexplained))
    )
    births = start.past_births
    if (negative := births < -1e-9 * np.abs(births).max(axis=1, keepdims=True)).any():
        job.warn(
            "negative_past_births",
            f"The population implies negative past births at {first_cell(job, BY_AGE, negative)}"
            ": this life table cannot have left it. It is carried forward as given.",
        )
    return start


def warn_of_unused_fields(job: MultiregionalJob, action: str, used: Collection[str] = ()) -> None:
    """The actions share one body, but a caller should know which fields have no effect."""
    request = job.request
    unused = request.model_fields_set - {*_TABLE_FIELDS, "outputs", *used}
    if names := sorted(name for name in unused if getattr(request, name) is not None):
        job.warn("field_not_used", f"The {action} does not use {', '.join(names)}.")
