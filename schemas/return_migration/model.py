"""From a request to the engine's model, with the checks that span several fields."""

from collections.abc import Iterator

import numpy as np

from demoflux.engine.arrays import Mask, compact
from demoflux.engine.return_migration import Model, SecondGeneration
from demoflux.schemas.arrays.cells import positions_of, repeated
from demoflux.schemas.job import Job
from demoflux.schemas.problems import MOST_ERRORS, Fault, quote, refuse
from demoflux.schemas.requests import LARGEST_RATE
from demoflux.schemas.return_migration.requests import (
    CELLS,
    FLOWS,
    ControlFlows,
    ControlInto,
    Flow,
    ReturnMigrationRequest,
    SecondGenerationInput,
)

ReturnMigrationJob = Job[ReturnMigrationRequest]


def build_model(job: ReturnMigrationJob) -> Model:
    request = job.request
    model = Model(
        population=job.array(request.population),
        birth_rate=job.timeline(request.birth_rate),
        death_rate=job.timeline(request.death_rate),
        migration_rate=job.timeline(request.migration_rate),
        migrants=job.timeline(request.migrants),
        controlled=_controlled_flows(request),
        second_generation=_second_generation(job),
        continuous=request.time == "continuous",
        start_year=request.start_year,
    )
    _check_derived_rates(job, model)
    _warn_of_unused_flows(job, model)
    return model


def _controlled_flows(request: ReturnMigrationRequest) -> Mask | None:
    count = len(request.regions)
    mask: Mask
    match request.control:
        case "all":
            mask = np.ones((1, 1, 1), dtype=np.bool_)
        case "new":
            mask = np.eye(count, dtype=np.bool_)[:, :, np.newaxis]
        case ControlInto(into=names) if names:
            chosen = positions_of(names, "region", request.regions, "/control/into/{}".format)
            mask = np.isin(np.arange(count), chosen)
        case ControlFlows(flows=flows) if flows:
            mask = _listed_flows(flows, request.regions)
        case _:
            return None
    return np.broadcast_to(mask, (count,) * 3)


def _listed_flows(flows: list[Flow], regions: list[str]) -> Mask:
    born, origin, destination = (
        positions_of(
            [getattr(flow, dim) for flow in flows],
            dim,
            regions,
            f"/control/flows/{{}}/{dim}".format,
        )
        for dim in FLOWS
    )
    refuse(
        Fault(f"/control/flows/{position}", "A flow's origin and destination must differ.")
        for position in np.flatnonzero(origin == destination)
    )
    mask = np.zeros((len(regions),) * 3, dtype=np.bool_)
    refuse(
        Fault(f"/control/flows/{position}", "This flow is repeated.")
        for position in repeated(np.ravel_multi_index((born, origin, destination), mask.shape))
    )
    mask[born, origin, destination] = True
    return mask


def _second_generation(job: ReturnMigrationJob) -> SecondGeneration | None:
    given = job.request.second_generation
    if given is None and "second_generation" not in job.wanted:
        return None
    given = given or SecondGenerationInput()
    natives = job.array(job.request.population).diagonal()
    people = np.zeros(len(natives)) if given.population is None else job.array(given.population)
    refuse(
        Fault(
            "/second_generation/population",
            f"The second generation is a part of the natives, but {quote(people[region])} is more "
            f"than the {quote(natives[region])} natives of {job.name_cell(['region'], [region])}.",
        )
        for region in map(int, np.flatnonzero(people > natives))
    )
    second = SecondGeneration(
        people, job.timeline(given.birth_rate), job.timeline(given.death_rate)
    )
    # With the natives' rates it changes no other result, so follow it only if it is reported.
    return second if second.has_own_rates or "second_generation" in job.wanted else None


def _check_derived_rates(job: ReturnMigrationJob, model: Model) -> None:
    """A free flow given as a number needs people to have come from."""
    if model.migrants is None or model.migration_rate is not None:
        return
    values = model.migrants.values
    most = np.broadcast_to(values[compact(values)].max(axis=0), values.shape[1:])
    free = most if model.controlled is None else np.where(model.controlled, 0.0, most)
    at_risk = model.population[:, :, np.newaxis]

    def faults() -> Iterator[Fault]:
        impossible = np.flatnonzero(free > LARGEST_RATE * at_risk)[:MOST_ERRORS]
        for index in np.transpose(np.unravel_index(impossible, free.shape)):
            people = quote(model.population[index[0], index[1]])
            yield Fault(
                "/migrants",
                f"No rate follows from {quote(free[tuple(index)])} migrants at "
                f"{job.name_cell(FLOWS, index)}, since the population there is {people}. "
                "Give migration_rate, or control this flow.",
            )

    refuse(faults())


def _warn_of_unused_flows(job: ReturnMigrationJob, model: Model) -> None:
    """Both fields may be given. If one has no use and says something else, that is a slip."""
    rates, numbers, control = model.migration_rate, model.migrants, job.request.control
    if rates is None or numbers is None or (model.controlled is not None and control != "all"):
        return
    unused, name = (rates, "migration_rate") if control == "all" else (numbers, "migrants")
    for year in unused.years if len(unused.years) > 1 else [model.start_year]:
        job.budget.spend(50_000 + 20 * numbers.values[0].size)
        implied = rates.at(year) * model.population[:, :, np.newaxis]
        differs = np.abs(implied - numbers.at(year)) > 1 + 0.01 * implied
        if differs.any():
            cell = job.name_first(FLOWS, differs)
            job.warn(
                "field_not_used",
                f"migrants is not migration_rate × population at {cell}, and {name} has no "
                f"effect, since {'every' if control == 'all' else 'no'} flow is controlled.",
            )
            return


def warn_of_excess_exits(job: ReturnMigrationJob, cell: tuple[int, int], rate: float) -> None:
    job.warn(
        "exits_exceed_population",
        f"Deaths and departures sum to {rate:.4g} a year at {job.name_cell(CELLS, cell)}, so a "
        "yearly step removes more people than there are. Lower the rates or use continuous time.",
    )
