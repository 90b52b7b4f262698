"""The family `regional-growth`."""

from demoflux.schemas.family import Action, Family
from demoflux.schemas.regional_growth import analysis, costs, projection, requests, responses
from demoflux.schemas.regional_growth.examples import EXAMPLES

FAMILY = Family(
    name="regional-growth",
    title="Regional growth",
    description=(
        "Which regions gain from natural increase and migration, and at what shares they settle, "
        "in the models of Keyfitz, Rogers and Birg."
    ),
    source=(
        "H. Birg (1982), On the interactions of job creation, migration, and natural population "
        "increase within the framework of a dynamic demoeconomic model, section 6."
    ),
    actions=(
        Action(
            "projection",
            "Each region's population, share and net migration over time",
            requests.RegionalGrowthProjectionRequest,
            responses.RegionalGrowthProjection,
            projection.run,
            costs.projection_cost,
        ),
        Action(
            "analysis",
            "Equilibrium shares, their stability, and the long-run growth rate",
            requests.RegionalGrowthRequest,
            responses.RegionalGrowthAnalysis,
            analysis.run,
            costs.analysis_cost,
        ),
    ),
    examples=EXAMPLES,
)
