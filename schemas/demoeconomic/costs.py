"""What a demoeconomic request will cost, from its sizes alone."""

from demoflux.schemas.demoeconomic.requests import DemoeconomicRequest
from demoflux.schemas.limits import Cost

# The usual operations of the three searches for a change of sign, which spend as they go.
SEARCH_WORK = 1.2e6


def projection_cost(request: DemoeconomicRequest, wanted: frozenset[str]) -> Cost:
    count = request.reported_count()
    return Cost.of(
        work=SEARCH_WORK + 20 * count * len(wanted),
        memory=count * (110 + 8 * len(wanted)),
        shapes=[(count,)] * len(wanted),
        path="/report_years" if request.report_years else "/step",
        advice="Lengthen step, shorten years, or ask for fewer report_years or outputs.",
    )


def analysis_cost(request: DemoeconomicRequest, wanted: frozenset[str]) -> Cost:
    return Cost(SEARCH_WORK, 0, len(wanted), "", "Raise the limit: every analysis costs the same.")
