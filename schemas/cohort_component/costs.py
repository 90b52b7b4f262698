"""What a cohort-component request will cost, from its sizes alone."""

from demoflux.engine.budget import CALL
from demoflux.engine.cohort.analysis.krylov import MOST_VECTORS
from demoflux.schemas.arrays.forms import array_fields
from demoflux.schemas.cohort_component.counts import CohortCounts
from demoflux.schemas.cohort_component.requests import CohortRequest
from demoflux.schemas.cohort_component.responses import CohortAnalysis, CohortProjection
from demoflux.schemas.limits import Cost
from demoflux.schemas.sizes import changes, shapes_of

# Multiplications within a matrix product that take as long as one counted operation.
_MATRIX_SPEED = 20
_MATRICES = ("migration_probability", "destination_share")
# What a reported year adds for an output: calls, and operations for each cell.
_REPORTS = {"components": (30, 5), "indicators": (60, 12)}
_PLAIN_REPORT = (2, 2)


def cell_count(request: CohortRequest) -> int:
    groups = len(request.groups or [None])
    return len(request.regions) * groups * len(request.sexes) * len(request.ages)


def matrix_size(request: CohortRequest) -> int:
    """The entries of the table of moves between regions, as far as they can differ."""
    if not (request.migration_probability or request.out_migration_probability):
        return 0
    lengths = {"group": len(request.groups or [None])}
    lengths |= {"sex": len(request.sexes), "age": len(request.ages)}
    size = len(request.regions) ** 2
    for path, spec, array in array_fields(request):
        if path[1:] in _MATRICES:
            for dim in array.dims_given(spec):
                size *= lengths.get(dim, 1)
    return size


def step_work(request: CohortRequest) -> float:
    """The operations of one step at rates that are at hand."""
    cells, regions, groups = cell_count(request), len(request.regions), len(request.groups or ())
    work = 10.0 * CALL + 10 * cells
    if matrix := matrix_size(request):
        by_age = matrix > regions**2 * max(groups, 1)
        work += matrix / 2 + cells * regions * (1 if by_age else 1 / _MATRIX_SPEED)
    if request.transition_probability or request.newborn_group_share:
        work += cells * groups
    return work


def _lengths(request: CohortRequest) -> dict[str, int]:
    return {dim: len(labels) for dim, labels in request.axes().items()}


def _deriving_work(request: CohortRequest, steps: float) -> tuple[float, float]:
    """The work on the rates, at the start and whenever they change; and that of the searches."""
    cells = cell_count(request)
    fields = [array for _, _, array in array_fields(request)]
    tables = 1 + changes(steps, request.death_rate, request.life_expectancy)
    matrices = 1 + changes(steps, *(getattr(request, name) for name in _MATRICES))
    work = (1 + changes(steps, *fields)) * (35 * CALL + 5 * cells)
    work += tables * (50 * CALL + 30 * cells) + matrices * 5 * matrix_size(request)
    return work, tables * (900 * CALL + 400 * cells) if request.life_expectancy else 0


def projection_cost(request: CohortRequest, wanted: frozenset[str]) -> Cost:
    cells, regions = cell_count(request), len(request.regions)
    steps, reported = (request.years or 0) / request.width, request.reported_count()
    reports = [_REPORTS.get(name, _PLAIN_REPORT) for name in wanted]
    per_report = sum(calls * CALL + each * cells for calls, each in reports)
    per_report += request.whole_persons * (50 * CALL + 50 * cells)
    deriving, searching = _deriving_work(request, steps)
    # A matrix between two dates is a third one, and the last is held while the next is made.
    moving = changes(steps, *(getattr(request, name) for name in _MATRICES))
    return Cost.of(
        work=400 * CALL + steps * step_work(request) + deriving + reported * per_report,
        searching=searching,
        memory=8 * cells * (30 if request.death_rate else 16)
        + (10 * matrix_size(request) if moving else 0)
        + 400 * reported * len(wanted),
        shapes=shapes_of(CohortProjection, wanted, year=reported, **_lengths(request)),
        path="/years" if steps > max(regions, 200) else "/regions",
        advice="Use fewer years or regions, or ask for less with outputs and report_years.",
    )


def analysis_cost(request: CohortRequest, wanted: frozenset[str]) -> Cost:
    """The searches spend from the budget as they run, and may need more than is usual."""
    cells, ages, regions = cell_count(request), len(request.ages), len(request.regions)
    women, matrix = cells / len(request.sexes), matrix_size(request)
    places, damping = women / ages, "damping_ratio" in wanted
    searched = women if damping else places
    # A search within the open age group can run inside another.
    vectors = 2 * places + searched
    sweep = ages * (12 * CALL + 20 * places + bool(matrix) * places * regions / 3)
    searching = 2 * min(places, 12) * sweep * (1 + len(wanted) / 4)
    searching += damping * women * (30_000 + bool(matrix) * 120 * regions)
    return Cost.of(
        work=500 * CALL + 10 * step_work(request) + sweep,
        searching=searching,
        memory=8 * (30 * cells + min(searched, MOST_VECTORS) * vectors),
        shapes=shapes_of(CohortAnalysis, wanted, **_lengths(request)),
        path="/regions" if len(request.regions) >= ages else "/ages",
        advice="Use fewer regions or ages, or leave damping_ratio and momentum out of outputs.",
    )


def rates_cost(request: CohortCounts, wanted: frozenset[str]) -> Cost:
    regions = len(request.regions)
    cells = regions * len(request.sexes) * len(request.ages)
    flows = request.moves or request.migrants
    pairs = cells * regions if flows else 0
    fields = (
        request.population,
        request.births,
        request.deaths,
        request.immigrants,
        request.emigrants,
    )
    years = max(field.year_count for field in (*fields, flows) if field)
    by_cell = (regions, len(request.sexes), len(request.ages))
    arrays = 3 + bool(request.immigrants) + bool(request.emigrants)
    per_pair = (30 + regions / 3 if request.moves else 5) + (flows.year_count if flows else 0) / 2
    return Cost.of(
        work=(1_000 if request.moves else 300) * CALL
        + years * (5 * CALL + 5 * cells)
        + pairs * per_pair,
        memory=8 * (4 * years * cells + 8 * pairs),
        shapes=[by_cell] * arrays + [(regions, *by_cell)] * bool(flows),
        path="/regions",
        advice="Use fewer regions, age groups or years.",
    )
