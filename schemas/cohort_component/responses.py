"""The responses of the cohort-component family."""

from typing import Annotated, Any

from demoflux.schemas.arrays.labelled import Array2D, Array3D, Array4D, Array5D
from demoflux.schemas.cohort_component.requests import CELLS, MOTHERS, PER_STEP
from demoflux.schemas.fields import PER_YEAR, PERSONS, RATIO, SHARE
from demoflux.schemas.responses import ActionResponse, Output

_REGIONS = ("year", "region")
_ByCell = Array3D | Array4D | None


def _by_step(text: str, dims: tuple[str, ...]) -> Output:
    return Output(text, PER_STEP, ("year", *dims), on_request=True)


class CohortProjection(ActionResponse):
    """People in each year. Events belong to the year in which their step starts, so they have no
    last year."""

    population: Annotated[Array4D | Array5D, Output("People.", PERSONS, ("year", *CELLS))]
    total: Annotated[Array2D, Output("Everyone in a region.", PERSONS, _REGIONS)]
    components: Annotated[
        Array3D,
        Output(
            "The next total is this one + births − deaths + internal_in − internal_out + "
            "external_net + adjustment.",
            PER_STEP,
            (*_REGIONS, "component"),
        ),
    ]
    indicators: Annotated[
        Array3D,
        Output(
            "Median age; those over 64 and those under 15 per person between; total fertility and "
            "life expectancy at birth under the year's rates.",
            "years for ages and life expectancy, children per woman, or a ratio",
            (*_REGIONS, "indicator"),
        ),
    ]
    households: Annotated[Array2D, Output("With headship_rate.", "households", _REGIONS)]
    labour_force: Annotated[Array2D, Output("With activity_rate.", PERSONS, _REGIONS)]
    implied_migration: Annotated[
        Array2D,
        Output("The part of external_net that dwellings or jobs call for.", PER_STEP, _REGIONS),
    ]
    births: Annotated[Array3D | Array4D, _by_step("By the child's group and sex.", CELLS[:3])]
    births_by_age: Annotated[
        Array3D | Array4D, _by_step("Of both sexes, by the mother's group and age.", MOTHERS)
    ]
    deaths: Annotated[Array4D | Array5D, _by_step("By the age reached at the step's end.", CELLS)]
    transitions: Annotated[Array3D, _by_step("The net gain by changes of group.", CELLS[:2])]


class CohortAnalysis(ActionResponse):
    """Where the last rates given would lead, if they held for ever."""

    growth_ratio: Annotated[
        float, Output("The factor by which the population ends up growing in one step.", RATIO)
    ]
    intrinsic_growth_rate: Annotated[
        float | None, Output("The logarithm of growth_ratio, divided by the step.", PER_YEAR)
    ]
    net_reproduction: Annotated[
        float | None, Output("The ratio of one generation's births to the last's.", RATIO)
    ]
    damping_ratio: Annotated[
        float | None,
        Output(
            "growth_ratio over the largest modulus of the other eigenvalues: the factor by "
            "which departures from the stable distribution shrink in one step.",
            RATIO,
        ),
    ]
    momentum: Annotated[
        float | None,
        Output(
            "The final population over the starting one, if all fertility were at once divided "
            "by net_reproduction and nobody immigrated.",
            RATIO,
        ),
    ]
    stable_equivalent: Annotated[
        float | None,
        Output(
            "The size of the stable population that would end as large as the starting one.",
            PERSONS,
        ),
    ]
    stable_distribution: Annotated[
        _ByCell, Output("The shares that the population tends to; they sum to 1.", SHARE, CELLS)
    ]
    reproductive_value: Annotated[
        _ByCell,
        Output(
            "What one person adds to the population in the long run, beside an average girl in "
            "the stable population's first age group. Births are to women, so men have 0.",
            RATIO,
            CELLS,
        ),
    ]
    stationary_population: Annotated[
        _ByCell,
        Output(
            "The population that constant migrants from outside would sustain. Null without "
            "them, or unless growth_ratio is below 1.",
            PERSONS,
            CELLS,
        ),
    ]


class CohortRates(ActionResponse):
    """Rates estimated from counts."""

    request: Annotated[
        dict[str, Any], Output("A body for this family's projection or analysis, as it stands.")
    ]
