"""Checks on values that span several cells or fields."""

from collections.abc import Callable

import numpy as np

from demoflux.engine.arrays import Floats, Mask, cell_of_max, compact
from demoflux.schemas.arrays.forms import ArrayInput
from demoflux.schemas.cohort_component.requests import CohortRequest
from demoflux.schemas.job import Job
from demoflux.schemas.problems import ProblemError, quote

CohortJob = Job[CohortRequest]

_ROUNDING = 1e-9
# Shares are often published to six decimals.
_ROUNDED_SHARES = 1e-5


def check_values(job: CohortJob) -> None:
    request = job.request
    for field, dim in (
        (request.migration_probability, "destination"),
        (request.transition_probability, "to_group"),
    ):
        message = "The probabilities of leaving sum to {}, which is more than 1"
        _check_sums(job, field, (dim,), lambda sums: sums > 1 + _ROUNDING, message)
    _check_sums(
        job,
        request.newborn_group_share,
        ("group",),
        lambda sums: np.abs(sums - 1) > _ROUNDED_SHARES,
        "The shares of the children's groups sum to {}, not 1",
    )
    if request.total_fertility:
        pattern = request.fertility_pattern or request.fertility
        _check_pattern(job, pattern, ("age",), request.total_fertility, "total_fertility")
    for name in ("net_migration_total", "immigration_total"):
        if total := getattr(request, name):
            _check_pattern(job, request.migration_profile, ("sex", "age"), total, name)
    if leaving := request.out_migration_probability:
        _check_destinations(job, leaving)
    if request.convention == "swiss":
        _check_swiss_exits(job)


def _sums(job: CohortJob, field: ArrayInput, over: tuple[str, ...]) -> Floats:
    """[year, ..., the other dimensions], with the broadcast ones cut to length 1."""
    values, dims = job.timeline(field).values, job.arrays[field].spec.dims
    axes = tuple(dims.index(dim) - len(dims) for dim in over)
    index = list(compact(values))
    for axis in axes:
        index[axis] = slice(None)
    return np.asarray(values[tuple(index)].sum(axis=axes))


def _check_sums(
    job: CohortJob,
    field: ArrayInput | None,
    over: tuple[str, ...],
    is_wrong: Callable[[Floats], Mask],
    message: str,
) -> None:
    if field is None or not (wrong := is_wrong(sums := _sums(job, field, over))).any():
        return
    array = job.arrays[field]
    index = cell_of_max(wrong)
    dims = [dim for dim in array.spec.dims if dim not in over]
    where = job.name_cell(dims, index[len(index) - len(dims) :])
    if len(years := array.timeline.years) > 1:
        where = f"year {quote(float(years[index[0]]))}, {where}"
    total = quote(float(np.broadcast_to(sums, wrong.shape)[index]))
    raise ProblemError.at(array.path, f"{message.format(total)}, at {where}.")


def _ever(job: CohortJob, field: ArrayInput, over: tuple[str, ...] = ()) -> Mask:
    """The cells of a field that are not always 0."""
    return np.asarray(_sums(job, field, over).any(axis=0))


def _check_pattern(
    job: CohortJob, pattern: ArrayInput | None, over: tuple[str, ...], total: ArrayInput, name: str
) -> None:
    message = f"This sums to {{}}, so it cannot spread {name}"
    _check_sums(job, pattern, over, lambda sums: (sums == 0) & _ever(job, total), message)


def _check_destinations(job: CohortJob, leaving: ArrayInput) -> None:
    leaves = _ever(job, leaving, ("sex", "age"))
    if len(job.request.regions) == 1 and leaves.any():
        raise ProblemError.at(
            "/out_migration_probability",
            "There is no other region to go to. Use emigration_probability.",
        )
    message = "People leave, but their destinations' shares sum to {}"
    shares = job.request.destination_share
    _check_sums(job, shares, ("destination",), lambda sums: (sums == 0) & leaves, message)


def _check_swiss_exits(job: CohortJob) -> None:
    """In the Swiss order every way out is taken by the same cohort."""
    request = job.request
    ways = {
        request.emigration_probability: None,
        request.out_migration_probability: None,
        request.migration_probability: -4 if request.groups else -3,
        request.transition_probability: -3,
    }
    lines = [(job.timeline(field), axis) for field, axis in ways.items() if field]
    if len(lines) < 2:
        return
    for year in np.unique(np.concatenate([line.years for line, _ in lines])).tolist():
        exits = np.zeros(())
        for line, axis in lines:
            chances = line.at(year)
            chances = chances[compact(chances)]
            job.budget.spend(20_000 + 2 * chances.size)
            exits = exits + (chances if axis is None else chances.sum(axis=axis))
        if exits.max() > 1 + _ROUNDING:
            dims = job.arrays[request.population].spec.dims
            index = cell_of_max(exits)[-len(dims) :]
            raise ProblemError.at(
                job.arrays[next(field for field in ways if field)].path,
                "The probabilities of emigrating, moving and changing group sum to "
                f"{quote(float(exits.max()))}, which is more than 1, at "
                f"{job.name_cell(dims, index)}.",
            )
