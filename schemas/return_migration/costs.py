"""What a return-migration request will cost, from its sizes alone."""

from demoflux.engine.budget import CALL
from demoflux.engine.return_migration.projection import BATCH_CELLS
from demoflux.schemas.arrays.forms import ArraySpec
from demoflux.schemas.limits import Cost
from demoflux.schemas.return_migration.requests import (
    CELLS,
    FLOWS,
    ReturnMigrationProjectionRequest,
    ReturnMigrationRequest,
)
from demoflux.schemas.return_migration.responses import (
    ReturnMigrationAnalysis,
    ReturnMigrationProjection,
)
from demoflux.schemas.sizes import changes, shapes_of

_RATE_DIMS = ArraySpec("", "", FLOWS, by_year=True)
# The outputs that follow the populations through time.
_FOLLOWED = frozenset({"long_run", "stable_after_years"})


def projection_cost(request: ReturnMigrationProjectionRequest, wanted: frozenset[str]) -> Cost:
    count, reported, years = len(request.regions), request.reported_count(), request.years
    second = request.second_generation
    state = count**2 * (2 if second or "second_generation" in wanted else 1)
    shared, continuous = _rates_are_shared(request), request.time == "continuous"
    flows = count**2 if shared else count**3
    product = state * (4 + count / (12 if shared else 3))
    moves = (request.migration_rate, request.migrants)
    vital = (request.birth_rate, request.death_rate)
    vital_of_second = (second.birth_rate, second.death_rate) if second else ()
    changed = changes(years, *moves, *vital, *vital_of_second)
    # Few cells go through many years in one call.
    calls = 4 * CALL if continuous or state > 100 else CALL / 40
    stepping = years * (calls + product * (5 if continuous else 1))
    rebuilding = changed * (60 * CALL + 20 * state)
    rebuilding += (1 + changes(years, *moves)) * flows * (10 if request.control == "none" else 20)
    places = dict.fromkeys(("region", *CELLS, *FLOWS), count)
    return Cost.of(
        work=120 * CALL + stepping + rebuilding + reported * len(wanted) * 3 * state,
        memory=8 * (5 * flows + (60 if continuous else 10) * state + 5 * BATCH_CELLS),
        shapes=shapes_of(ReturnMigrationProjection, wanted, year=reported, type=3, **places),
        path="/years" if years > count else "/regions",
        advice="Use fewer years or regions, or ask for less with outputs and report_years.",
    )


def analysis_cost(request: ReturnMigrationRequest, wanted: frozenset[str]) -> Cost:
    count, second = len(request.regions), request.second_generation
    states = count**2 * (2 if second and (second.birth_rate or second.death_rate) else 1)
    # With every flow fixed, A is triangular and has about two entries per state.
    triangular = request.control == "all"
    entries = count**3 if triangular else states * count
    modes, followed = "modes" in wanted, bool(wanted & _FOLLOWED)
    dense = modes or ("eigenvalues" in wanted and not triangular)
    work = 500 * CALL + entries * (20 if triangular else 300) + 1_000 * states
    searching = 600 * CALL * len(wanted)
    # Each factorisation fills in the block of every birthplace.
    searching += 0 if triangular else 8 * entries * count
    searching += followed * (60_000 * states + (0 if triangular else 1_500 * entries))
    memory = (32 if triangular else 160) * entries + 4_000 * states
    if "long_run" in wanted:
        memory = max(memory, 12_000 * states)
    shapes = shapes_of(
        ReturnMigrationAnalysis, wanted, region=count, birthplace=count, residence=count
    )
    # Lists of objects, as tables of their numbers and names.
    shapes += [(states, 20)] + modes * [(2 * states, count, count)]
    return Cost.of(
        work=work + dense * (2 if modes else 0.35) * states**3,
        searching=searching,
        memory=memory + dense * 80 * states**2,
        shapes=shapes,
        path="/outputs" if dense and work < 1e10 else "/regions",
        advice="Leave eigenvalues and modes out of outputs, or use fewer regions."
        if dense
        else "Use fewer regions, or ask for less with outputs.",
    )


def _rates_are_shared(request: ReturnMigrationRequest) -> bool:
    """Whether one origin-destination matrix serves all birthplaces, so that no cube is built."""
    if request.control != "none" or request.migrants or request.migration_rate is None:
        return False
    return "birthplace" not in request.migration_rate.dims_given(_RATE_DIMS)
