"""What a multiregional request will cost, from its sizes alone."""

from dataclasses import dataclass, replace

from demoflux.engine.budget import CALL
from demoflux.engine.volterra import grid_points
from demoflux.schemas.limits import Cost, Shape
from demoflux.schemas.multiregional import responses
from demoflux.schemas.multiregional.requests import (
    CELLS,
    MultiregionalProjectionRequest,
    MultiregionalRequest,
)
from demoflux.schemas.responses import ActionResponse
from demoflux.schemas.sizes import shapes_of

# What the search for real roots holds at its peak, in matrices of regions × regions.
_REAL_ROOT_MATRICES = 250
# Integrals over age are taken in batches, which grow to this size.
_BATCH_FLOATS = 1_000_000


@dataclass(frozen=True)
class _Part:
    """One stage: its certain work, the floats that it holds, and the usual work of its searches."""

    work: float = 0.0
    floats: float = 0.0
    searching: float = 0.0

    def __add__(self, other: "_Part") -> "_Part":
        return _Part(
            self.work + other.work, self.floats + other.floats, self.searching + other.searching
        )


def _table(request: MultiregionalRequest) -> _Part:
    count, ages = len(request.regions), len(request.ages)
    from_rates = request.person_years is None
    each = 25 * CALL + 30 * count**2 + from_rates * 0.4 * count**3
    return _Part(300 * CALL + ages * each, count**2 * ((5 if from_rates else 2) * ages + 20))


def _growth(request: MultiregionalRequest, *, real_roots: bool, waves: bool, start: bool) -> _Part:
    count, ages = len(request.regions), len(request.ages)
    floats = (5 if request.roots else 2) * ages * count**2
    part = _table(request) + _Part(500 * CALL + 3 * count**3, floats)
    if real_roots:
        searching = 2_000 * CALL + 4_000 * count**2
        part += _Part(20 * count**3, _REAL_ROOT_MATRICES * count**2, searching)
    if waves and request.roots:
        part += _Part(0, 200_000, request.roots * (2_000 * CALL + 10_000 * count**2))
    if start:
        work = ages * count**3 / 10 + ages**2 * (80 + count**2 / 2)
        part += _Part(work, ages**2 * (3 * count + 12))
    return part


def _shapes(
    request: MultiregionalRequest,
    response: type[ActionResponse],
    wanted: frozenset[str],
    reported: float = 0,
) -> list[Shape]:
    places = dict.fromkeys(("region", *CELLS), len(request.regions))
    return shapes_of(response, wanted, age=len(request.ages), year=reported, **places)


def _cost(request: MultiregionalRequest, part: _Part, shapes: list[Shape]) -> Cost:
    count, ages = len(request.regions), len(request.ages)
    return Cost.of(
        work=part.work,
        searching=part.searching,
        memory=8 * part.floats + 300 * ages,
        shapes=shapes,
        path="/ages" if ages > count**2 + 200 else "/regions",
        advice="Use fewer regions or age groups, or ask for less with outputs.",
    )


def life_table_cost(request: MultiregionalRequest, wanted: frozenset[str]) -> Cost:
    shapes = _shapes(request, responses.MultiregionalLifeTable, wanted)
    return _cost(request, _table(request), shapes)


def inference_cost(request: MultiregionalRequest, wanted: frozenset[str]) -> Cost:
    count = len(request.regions)
    part = _table(request) + _Part(count**3 / 5, len(request.ages) * count**2)
    return _cost(request, part, _shapes(request, responses.MultiregionalInference, wanted))


def analysis_cost(request: MultiregionalRequest, wanted: frozenset[str]) -> Cost:
    count, ages = len(request.regions), len(request.ages)
    part = _growth(
        request,
        real_roots="real_roots" in wanted,
        waves="complex_roots" in wanted,
        start=bool(wanted & {"reproductive_value", "stable_equivalent_births"}),
    )
    part += _Part(100 * CALL * len(wanted))
    shapes = _shapes(request, responses.MultiregionalAnalysis, wanted)
    if rates := len(request.characteristic_at or ()) * ("characteristic" in wanted):
        work = rates * (30 * CALL + count**3 + ages * (50 + count**2))
        part += _Part(work, rates * (2 * count**2 + 6 * ages), rates * 200 * count**2)
        shapes += [(rates, count, count), (rates,), (rates,)]
    cost = _cost(request, part, shapes)
    if rates > 2 * ages:
        return replace(cost, path="/characteristic_at", advice="List fewer growth rates.")
    return cost


def projection_cost(request: MultiregionalProjectionRequest, wanted: frozenset[str]) -> Cost:
    count, ages = len(request.regions), len(request.ages)
    waves = request.roots > 0 and "asymptotic_births" in wanted
    fixed = _growth(request, real_roots=waves, waves=waves, start=True)
    reported = request.reported_count()
    part = fixed + _Part(floats=reported * (8 * count + 4))
    cells = 0.0
    if wanted & {"births", "population", "population_by_age"}:
        cells = grid_points(max(request.years, 1))
        floats = 6 * cells * count + _bends(request.ages) * (3 * ages + 6 * count)
        floats += min(3_000 * count, _BATCH_FLOATS)
        solving = 3_000 * CALL + (cells + reported) * count * (200 + count)
        part += _Part(50 * cells * count, floats, solving)
    if populations := len(wanted & {"population", "population_by_age"}):
        each = 60 * count + count**2 / 5 + 10 * ages
        part += _Part(populations * ages * reported * each, 3 * ages * reported)
    shapes = _shapes(request, responses.MultiregionalProjection, wanted, reported)
    cost = _cost(request, part, shapes)
    if cost.work - cost.searching + cost.memory < 2 * (fixed.work + 8 * fixed.floats):
        return cost
    return replace(
        cost,
        path="/step" if request.step < 1 and reported > cells else "/years",
        advice="Use fewer years or a longer step, or ask for less with outputs and report_years.",
    )


def _bends(ages: list[float]) -> float:
    """A bound on the number of distinct differences between the ages."""
    return min(len(ages) ** 2, 4000) if all(age * 10 % 1 == 0 for age in ages) else len(ages) ** 2
