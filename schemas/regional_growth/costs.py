"""What a regional-growth request will cost. The solvers spend as they go, and may need more."""

from demoflux.engine.budget import CALL
from demoflux.schemas.limits import Cost
from demoflux.schemas.regional_growth.requests import RegionalGrowthRequest

_BYTES_PER_PAIR = {"keyfitz": 56, "rogers": 56, "birg": 120}


def projection_cost(request: RegionalGrowthRequest, wanted: frozenset[str]) -> Cost:
    count, reported = len(request.regions), request.reported_count()
    birg = request.model == "birg"
    path = "/step" if request.step < 1 and not request.report_years else "/years"
    return Cost.of(
        work=400 * CALL + reported * ((0 if birg else CALL / 2) + count**2 / 4) + 50 * count**2,
        searching=birg * (4_000 * CALL + 30_000 * count) + 80 * count**2,
        memory=_BYTES_PER_PAIR[request.model] * count**2 + reported * (64 * count + 60),
        shapes=[(reported, count)] * len(wanted),
        path=path if max(reported, request.years or 0) > count else "/regions",
        advice="Use fewer years or regions, a longer step, or report_years.",
    )


def analysis_cost(request: RegionalGrowthRequest, wanted: frozenset[str]) -> Cost:
    count, dense = len(request.regions), "eigenvalues" in wanted
    birg = request.model == "birg"
    return Cost.of(
        work=500 * CALL + 200 * count**2 + dense * 0.4 * count**3,
        searching=(30_000 if birg else 1_000) * CALL + 700 * count**2,
        memory=160 * count**2 + min(8_000 * count, 2_000_000),
        shapes=[(count,)] * len(wanted),
        path="/regions",
        advice="Use fewer regions" + (", or leave eigenvalues out of outputs." if dense else "."),
    )
