"""What a renewal request will cost, from its sizes alone.

How many pieces the schedules break into depends on how their ages line up, so the engine books
that work as it goes, and it counts here as searching.
"""

import math

from demoflux.engine.budget import CALL
from demoflux.engine.volterra import grid_points
from demoflux.schemas.limits import Cost
from demoflux.schemas.renewal.requests import RenewalProjectionRequest, RenewalRequest
from demoflux.schemas.renewal.responses import RenewalAnalysis, RenewalProjection
from demoflux.schemas.schedules import Schedule
from demoflux.schemas.sizes import shapes_of

_SOLVED = frozenset({"births", "population", "population_by_age"})
_ASYMPTOTES = frozenset({"asymptotic_births", "asymptotic_population"})
_FROM_ROOTS = _ASYMPTOTES | {"complex_roots", "births_terms", "population_terms"}
_SET_UP = 1_100 * CALL
_SIMPLER = "fewer streams, roots or ages in the schedules"
# Integrals over age are taken in batches, which grow to this many bytes.
_BATCH_BYTES = 60_000_000


def projection_cost(request: RenewalProjectionRequest, wanted: frozenset[str]) -> Cost:
    reported = request.reported_count()
    ages = math.ceil(request.max_age) if "population_by_age" in wanted else 0
    outputs = reported * (len(wanted) + ages + 2)
    cells = grid_points(request.years) if wanted & _SOLVED else 0
    integrated = len(wanted - _ASYMPTOTES - {"birth_impulses"})
    searching, memory = _schedules_cost(request, wanted, 1.5 * integrated + ages / 2)
    searching += reported * (2_000 * integrated + 1_000 * ages) * (1 + len(request.immigration))
    too_fine = request.step < 1 and outputs > cells
    return Cost.of(
        work=_SET_UP + 200 * cells + 30 * outputs,
        searching=searching + 300 * cells * len(wanted & _SOLVED),
        memory=memory
        + 130 * cells
        + 110 * reported
        + 8 * reported * ages
        + min(2_000 * reported, _BATCH_BYTES),
        shapes=shapes_of(RenewalProjection, wanted, year=reported, age=ages),
        path="/step" if too_fine else "/years" if request.years > 1000 else "/immigration",
        advice=f"Use fewer years, a longer step or {_SIMPLER}, or ask for less with outputs and "
        "report_years.",
    )


def analysis_cost(request: RenewalRequest, wanted: frozenset[str]) -> Cost:
    searching, memory = _schedules_cost(request, wanted, len(wanted) / 8)
    # The roots and the closed forms, as tables of their numbers.
    terms = (3 * request.roots + 100 * len(request.immigration), 5)
    return Cost.of(
        work=_SET_UP,
        searching=searching,
        memory=memory,
        shapes=[*shapes_of(RenewalAnalysis, wanted, age=math.ceil(request.max_age)), terms],
        path="/roots" if request.roots else "/immigration",
        advice=f"Use {_SIMPLER}, or ask for less with outputs.",
    )


def _schedules_cost(
    request: RenewalRequest, wanted: frozenset[str], passes: float
) -> tuple[float, float]:
    """Work and bytes. Each group of women is followed through every age, `passes` times over."""
    deaths = len(request.mortality.ages) if isinstance(request.mortality, Schedule) else 2
    groups = [len(schedule.ages) + deaths for _, schedule in request.persons_schedules()]
    mothers = deaths + max(len(schedule.ages) for _, schedule in request.fertility_schedules())
    work = passes * (1 + len(groups)) * (700 * CALL + 3_000 * request.max_age)
    if wanted & (_SOLVED | _FROM_ROOTS):
        work += _pieces_work(request)
    if request.roots and wanted & _FROM_ROOTS:
        work += 2_000 * CALL * (5 + request.roots)
    pairs = mothers * max(groups, default=2)
    batches = min(2_000_000 + 2_000 * pairs + 40_000 * request.roots, _BATCH_BYTES)
    return work, batches + 24 * pairs + 1_000 * (sum(groups) + request.max_age * (1 + len(groups)))


def _pieces_work(request: RenewalRequest) -> float:
    """A group's births bend at each distinct gap between its ages and those of childbearing."""
    deaths = request.mortality.ages if isinstance(request.mortality, Schedule) else []
    fertile = max((schedule.ages for _, schedule in request.fertility_schedules()), key=len)
    work = 0.0
    for _, schedule in request.persons_schedules():
        own = max(len(schedule.ages), len(deaths))
        bends: float = len(fertile) * own
        if not any(age % 1 for ages in (schedule.ages, deaths, fertile) for age in ages):
            bends = min(bends, fertile[-1])
        work += 400 * bends * (len(fertile) + 2 * own)
    return work
