"""From a request to the engine's model, and the warnings of any run of it."""

from collections.abc import Sequence

import numpy as np

from demoflux.engine.arrays import Floats, Indices, Mask
from demoflux.engine.redistribution import Cida, Gravity, Method, Model, Projection, project
from demoflux.engine.timeline import Timeline
from demoflux.schemas.job import Job
from demoflux.schemas.problems import MOST_ERRORS, Fault, quote, refuse, some_of
from demoflux.schemas.redistribution.requests import PAIRS, RedistributionRequest

RedistributionJob = Job[RedistributionRequest]

# Flows made from shares that sum to 1 can pass the population by this much, relatively.
_ROUNDING = 1e-12
_SAME_TOTAL = 1e-9


def build_model(job: RedistributionJob) -> Model:
    request, count = job.request, len(job.request.regions)
    cida = None
    if request.inertia is not None:
        attractiveness = job.timeline(request.attractiveness) or Timeline.constant(np.ones(count))
        cida = Cida(request.inertia, request.max_duration, attractiveness)
    model = Model(
        population=np.ascontiguousarray(job.array(request.population)),
        flows=job.array(request.flows) if request.flows else np.broadcast_to(0.0, (count, count)),
        period_years=request.period_years,
        start_year=request.start_year,
        conserve_total=request.conserve_total,
        feedback=request.feedback,
        cida=cida,
        gravity=_gravity(job),
    )
    refuse(
        Fault(
            "/flows",
            f"More leavers than people: {quote(model.outflow[region])} leave "
            f"{quote(request.regions[region])} in one period, but its population is "
            f"{quote(model.population[region])}.",
        )
        for region in np.flatnonzero(model.outflow > model.population * (1 + _ROUNDING))
    )
    return model


def run_model(
    job: RedistributionJob, model: Model, method: Method, steps: Indices, names: Sequence[str]
) -> Projection:
    """Project the regions called `names`, and warn of what is odd."""
    projection = project(model, method, steps, job.budget, with_flows="flows" in job.wanted)
    if method == "kinematic":
        warn_of_absorbing(job, model, names)
        _warn_of_drift(job, model, projection.population)
    elif method != "markov" and (unweighted := (model.population == 0) & (model.inflow > 0)).any():
        job.warn(
            "empty_destination",
            f"Nobody lives in {name_regions(names, unweighted)} at the start, so growth cannot "
            "be measured there. The feedback weight stays at 1.",
        )
    if projection.stranded.any():
        job.warn(
            "no_destination",
            f"Movers from {name_regions(names, projection.stranded)} stay at home in some "
            "period, since they have no destination with an attractiveness above 0.",
        )
    return projection


def _warn_of_drift(job: RedistributionJob, model: Model, people: Floats) -> None:
    start, totals = model.population.sum(), people.sum(axis=1)
    worst = int(np.abs(totals - start).argmax())
    if abs(totals[worst] - start) > _SAME_TOTAL * start:
        job.warn(
            "total_not_conserved",
            f"The kinematic total of the {len(model.population)} regions is off by "
            f"{100 * (totals[worst] / start - 1):+.3g}% in year {quote(job.axes['year'][worst])}. "
            "Set conserve_total to rescale it.",
        )


def name_regions(names: Sequence[object], marked: Mask) -> str:
    """The first of the marked regions, and how many more there are."""
    return some_of([quote(names[int(marked.argmax())])], int(marked.sum()))


def warn_of_absorbing(job: RedistributionJob, model: Model, names: Sequence[str]) -> None:
    if model.absorbing.any():
        job.warn(
            "absorbing_region",
            f"People enter {name_regions(names, model.absorbing)}, but nobody leaves. The "
            "kinematic equilibrium puts everyone there, and its projection never gets there.",
        )


def or_warn(job: RedistributionJob, values: Floats, message: str) -> Floats:
    """A released name for `Job.explain_nulls`."""
    return job.explain_nulls(values, message)


def _gravity(job: RedistributionJob) -> Gravity | None:
    request = job.request
    if request.cost is None or request.deterrence is None:
        return None
    cost, deterrence = job.array(request.cost), request.deterrence
    if deterrence.function == "power" and deterrence.parameter > 0:
        free = cost == 0
        np.fill_diagonal(free, False)
        refuse(
            Fault(
                "/cost",
                f"The cost at {job.name_cell(PAIRS, divmod(int(cell), len(cost)))} is 0, which "
                "makes a power deterrence infinite. Give a positive cost, or use exponential.",
            )
            for cell in np.flatnonzero(free)[:MOST_ERRORS]
        )
    mobility = job.array(request.mobility) if request.mobility else np.ones(len(cost))
    return Gravity(cost, deterrence.function, deterrence.parameter, mobility)
