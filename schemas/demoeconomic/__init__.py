"""The family `demoeconomic`."""

from demoflux.schemas.demoeconomic import analysis, costs, projection, requests, responses
from demoflux.schemas.demoeconomic.examples import EXAMPLES
from demoflux.schemas.family import Action, Family

FAMILY = Family(
    name="demoeconomic",
    title="Population driven by jobs",
    description=(
        "How one region grows when its jobs draw migrants and its residents make more jobs."
    ),
    source=(
        "H. Birg (1982), On the interactions of job creation, migration, and natural population "
        "increase within the framework of a dynamic demoeconomic model."
    ),
    actions=(
        Action(
            "projection",
            "Population, jobs and migration through time, from the exact solution",
            requests.DemoeconomicProjectionRequest,
            responses.DemoeconomicProjection,
            projection.run,
            costs.projection_cost,
        ),
        Action(
            "analysis",
            "The feedback, the closed form of the population, and its long run",
            requests.DemoeconomicRequest,
            responses.DemoeconomicAnalysis,
            analysis.run,
            costs.analysis_cost,
        ),
    ),
    examples=EXAMPLES,
)
