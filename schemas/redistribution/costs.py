"""What a redistribution request will cost, from its sizes alone."""

from demoflux.engine.budget import CALL
from demoflux.engine.redistribution import Method
from demoflux.schemas.limits import Cost, Shape
from demoflux.schemas.redistribution import responses
from demoflux.schemas.redistribution.requests import PAIRS, REGION, RedistributionRequest
from demoflux.schemas.responses import ActionResponse
from demoflux.schemas.sizes import shapes_of

_MATRIX_BYTES = 32
_DURATION_BYTES = 96
# The solver for the durations: its usual rounds on a cell, and the calls of a hard case.
_DURATION_WORK, _DURATION_CALLS = 200, 1_000


def projection_cost(request: RedistributionRequest, wanted: frozenset[str]) -> Cost:
    return _runs_cost(request, 1, responses.RedistributionProjection, wanted)


def comparison_cost(request: RedistributionRequest, wanted: frozenset[str]) -> Cost:
    return _runs_cost(request, 1, responses.RedistributionComparison, wanted)


def aggregation_cost(request: RedistributionRequest, wanted: frozenset[str]) -> Cost:
    runs = 2 if "difference" in wanted else max(len(wanted), 1)
    return _runs_cost(request, runs, responses.RedistributionAggregation, wanted)


def analysis_cost(request: RedistributionRequest, wanted: frozenset[str]) -> Cost:
    count = len(request.regions)
    spectrum = bool(wanted & {"eigenvalues", "half_life_years"})
    equilibrium = "markov_equilibrium" in wanted
    durations = count * request.max_duration if request.flows is None else 0
    work = 300 * CALL + (20 * count**2 + 100 * durations if durations else 0)
    work += spectrum * count**2 * (200 + count // 2)
    work += equilibrium * count * (10 * CALL + count * (20 + count // 20))
    memory = (44 if spectrum or equilibrium else _MATRIX_BYTES) * count**2
    if spectrum:
        path, advice = "/outputs", "Leave eigenvalues and half_life_years out of outputs."
    else:
        path, advice = "/regions", "Use fewer regions, or ask for less with outputs."
    return Cost.of(
        work=work,
        memory=memory + _DURATION_BYTES * durations + 1_000 * count,
        shapes=_shapes(request, responses.RedistributionAnalysis, wanted),
        path=path,
        advice=advice,
    )


def _shapes(
    request: RedistributionRequest, response: type[ActionResponse], wanted: frozenset[str]
) -> list[Shape]:
    places = dict.fromkeys((*REGION, *PAIRS), len(request.regions))
    reported = request.reported_count()
    return shapes_of(response, wanted, year=reported, model=len(request.methods), **places)


def _runs_cost(
    request: RedistributionRequest,
    runs: int,
    response: type[ActionResponse],
    wanted: frozenset[str],
) -> Cost:
    count, reported = len(request.regions), request.reported_count()
    periods = (request.years or 0) / request.period_years
    durations = count * request.max_duration if "cida" in request.methods else 0
    per_period: dict[Method, float] = {
        "kinematic": 0,
        "markov": CALL + count**2 / 2,
        "modified_markov": 10 * CALL + count**2 / 1.5,
        "cida": 15 * CALL + count**2 / 1.5 + 3 * durations,
    }
    states = reported * count * len(request.methods)
    stepping = periods * sum(per_period[method] for method in request.methods)
    set_up = 10 * count**2 if set(request.methods) != {"kinematic"} else 0
    if durations:
        set_up += _DURATION_CALLS * CALL + _DURATION_WORK * durations
    flows = "flows" in wanted
    # Merging spells out an attractiveness that was given for all regions at once.
    schedule = count * request.attractiveness.year_count if request.attractiveness else 0
    by_year = periods > count or reported * len(wanted) * (count if flows else 1) > count
    return Cost.of(
        work=250 * CALL + runs * (stepping + set_up + 10 * states) + flows * reported * 2 * CALL,
        memory=_MATRIX_BYTES * count**2
        + _DURATION_BYTES * durations
        + 48 * states
        + 16 * schedule
        + 160 * reported,
        shapes=_shapes(request, response, wanted),
        path="/years" if by_year else "/regions",
        advice="Use fewer years or regions or a longer period_years, or ask for less with "
        "outputs and report_years.",
    )
