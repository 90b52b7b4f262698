"""The action `cohort-component/rates`: from counts to a request that is ready to project.

A rate is the events of all years ÷ the person-years of the same years.
"""

import numpy as np

from demoflux.engine.arrays import Floats, Mask, ratio
from demoflux.engine.cohort.estimation import at_risk_of_transition, probabilities_from_rates
from demoflux.engine.cohort.life_table import survival_from_rates
from demoflux.engine.timeline import SAME_YEAR
from demoflux.schemas.arrays.forms import ArrayInput
from demoflux.schemas.arrays.labelled import number_labels
from demoflux.schemas.cohort_component.counts import CELLS, FLOWS, MOTHERS, CohortCounts
from demoflux.schemas.family import Results
from demoflux.schemas.job import Job
from demoflux.schemas.problems import ProblemError, quote
from demoflux.schemas.requests import LARGEST_RATE

_Job = Job[CohortCounts]

_LEAVERS = ("origin", "sex", "age")


def run(job: _Job) -> Results:
    request, width = job.request, job.request.step_years
    for array in job.arrays.values():
        if array.timeline.linear:
            raise ProblemError.at(f"{array.path}/between", "Counts are pooled, not interpolated.")
    years = width if request.years is None else request.years
    if abs(years - width * round(years / width)) > SAME_YEAR:
        raise ProblemError.at("/years", f"The horizon must be a multiple of {quote(width)}.")
    start = request.start_year
    if start is None:
        start = float(job.timeline(request.population).years[-1])

    deaths = _rate(job, request.deaths, _exposure(job, request.deaths))
    fertility = _rate(job, request.births, _exposure(job, request.births)[:, 0])
    start_label, years_label = number_labels(np.array([start, years], dtype=np.float64))
    body: dict[str, object] = {
        "regions": request.regions,
        "ages": job.axes["age"],
        "sexes": request.sexes,
        "start_year": start_label,
        "years": years_label,
        "population": job.label(_population(job, np.array([start]), "/start_year")[0], CELLS),
        "death_rate": job.label(deaths, CELLS),
        "fertility": job.label(fertility, MOTHERS),
    }
    # With half of them at each end of a step, migrants keep the age at which they were counted.
    if request.immigrants:
        arrivals = width * job.timeline(request.immigrants).values.mean(axis=0)
        body["immigration"] = job.label(arrivals, CELLS)
    if request.emigrants:
        chances = width * _rate(job, request.emigrants, _exposure(job, request.emigrants))
        _refuse(job, "/emigrants", chances > 1, CELLS, "A step's emigrants outnumber the people")
        body["emigration_probability"] = job.label(chances, CELLS)
    if request.moves:
        rates = _rate(job, request.moves, _exposure(job, request.moves)[:, np.newaxis])
        body["migration_probability"] = job.label(probabilities_from_rates(rates, width), FLOWS)
    if request.migrants:
        body["migration_probability"] = job.label(
            _transitions(job, request.migrants, deaths), FLOWS
        )
    return {"request": body}


def _population(job: _Job, years: Floats, path: str) -> Floats:
    """The people [year, ...] in each of `years`. An undated count serves for all."""
    counted = job.timeline(job.request.population)
    if not job.is_dated(job.request.population):
        return np.broadcast_to(counted.last, (len(years), *counted.last.shape))
    places = counted.years.searchsorted(years - SAME_YEAR).clip(max=len(counted.years) - 1)
    if (missing := np.abs(counted.years[places] - years) > SAME_YEAR).any():
        year = quote(float(years[missing.argmax()]))
        raise ProblemError.at(path, f"This needs the population of {year}, which is not given.")
    return np.asarray(counted.values[places])


def _years_of(job: _Job, field: ArrayInput) -> Floats:
    counted = job.timeline(job.request.population).years
    if job.is_dated(field):
        return job.timeline(field).years
    if len(counted) > 1:
        message = "The population has several years, so these counts need their year."
        raise ProblemError.at(job.arrays[field].path, message)
    return counted


def _exposure(job: _Job, field: ArrayInput) -> Floats:
    """Person-years [region, sex, age] in the years of `field`."""
    years, path = _years_of(job, field), job.arrays[field].path
    people = _population(job, years, path).sum(axis=0)
    if job.request.population_at == "year_start":
        people = (people + _population(job, years + 1, path).sum(axis=0)) / 2
    return np.asarray(people)


def _rate(job: _Job, field: ArrayInput, exposure: Floats) -> Floats:
    array = job.arrays[field]
    events, dims = array.timeline.values.sum(axis=0), array.spec.dims
    too_many = events > LARGEST_RATE * exposure
    _refuse(job, array.path, too_many, dims, "There are events, but nobody or next to nobody")
    if (empty := np.broadcast_to(exposure == 0, events.shape)).any():
        where = job.name_first(dims, empty)
        job.warn(
            "no_exposure", f"{array.path} gives a rate of 0 where nobody lived, as at {where}."
        )
    return ratio(events, exposure, undefined=0.0)


def _transitions(job: _Job, migrants: ArrayInput, deaths: Floats) -> Floats:
    survival = survival_from_rates(deaths, job.request.step_years, abridged=False)
    starts = _population(job, _years_of(job, migrants), "/migrants").sum(axis=0)
    chances = _rate(job, migrants, at_risk_of_transition(starts, survival)[:, np.newaxis])
    if chances.any() and not chances[..., 0].any():
        chances[..., 0] = chances[..., 1] / 2
        job.warn(
            "newborn_moves_assumed",
            "migrants has nobody in the youngest group, who were not yet born a step earlier. "
            "They get half the probabilities of the next group.",
        )
    too_many = chances.sum(axis=1) > 1
    _refuse(job, "/migrants", too_many, _LEAVERS, "The migrants outnumber the cohort's survivors")
    return chances


def _refuse(job: _Job, path: str, wrong: Mask, dims: tuple[str, ...], what: str) -> None:
    if wrong.any():
        raise ProblemError.at(path, f"{what} at {job.name_first(dims, wrong)}.")
