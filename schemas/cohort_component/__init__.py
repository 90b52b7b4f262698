"""The family `cohort-component`."""

from demoflux.schemas.cohort_component import (
    analysis,
    costs,
    counts,
    projection,
    rates,
    requests,
    responses,
)
from demoflux.schemas.cohort_component.examples import EXAMPLES
from demoflux.schemas.family import Action, Family

FAMILY = Family(
    name="cohort-component",
    title="Cohort-component projection",
    description=(
        "How many people of each age, sex and group will live in each region, and how many "
        "households and workers they make: the projection that planning offices run."
    ),
    source=(
        "The cohort-component method, with the orders of events of the United Nations Population "
        "Division and the Swiss Federal Statistical Office."
    ),
    actions=(
        Action(
            "projection",
            "Population by region, sex and age, with components of change and indicators",
            requests.CohortProjectionRequest,
            responses.CohortProjection,
            projection.run,
            costs.projection_cost,
            batches=lambda request: not request.whole_persons,
        ),
        analysis.ACTION,
        Action(
            "rates",
            "From counted people, births, deaths and moves to a request that is ready to project",
            counts.CohortCounts,
            responses.CohortRates,
            rates.run,
            costs.rates_cost,
        ),
    ),
    examples=EXAMPLES,
)
