"""The request of the action `rates`: counts, which have no groups."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from demoflux.schemas.ages import age_labels
from demoflux.schemas.arrays.forms import ArrayInput, ArraySpec, Axes
from demoflux.schemas.cohort_component.combinations import layout_faults
from demoflux.schemas.cohort_component.requests import CohortAges, Regions, Sexes
from demoflux.schemas.fields import CALENDAR, PERSONS, YEARS, Doc, Year, invalid
from demoflux.schemas.limits import Limits
from demoflux.schemas.requests import ActionRequest

CELLS = ("region", "sex", "age")
MOTHERS = ("region", "age")
FLOWS = ("origin", "destination", "sex", "age")


def _events(text: str, dims: tuple[str, ...] = CELLS) -> ArraySpec:
    return ArraySpec(text, "events per year", dims, by_year=True)


class CohortCounts(ActionRequest):
    """Counts for one or more years. Each kind of event is pooled over its own years."""

    regions: Regions
    ages: CohortAges
    sexes: Sexes = ["female", "male"]  # noqa: RUF012
    population: Annotated[
        ArrayInput, ArraySpec("People in each year that has counts.", PERSONS, CELLS, by_year=True)
    ]
    population_at: Annotated[
        Literal["mid_year", "year_start"],
        Doc("When people were counted. With year_start, a year's events need the next count too."),
    ] = "mid_year"
    births: Annotated[ArrayInput, _events("Of both sexes, by the mother's age.", MOTHERS)]
    deaths: Annotated[ArrayInput, _events("By age at death.")]
    immigrants: Annotated[ArrayInput | None, _events("From abroad, by age on arrival.")] = None
    emigrants: Annotated[ArrayInput | None, _events("To abroad, by age on leaving.")] = None
    moves: Annotated[
        ArrayInput | None, _events("Every move, as a register counts it, by age then.", FLOWS)
    ] = None
    migrants: Annotated[
        ArrayInput | None,
        ArraySpec(
            "Instead of moves, as a census counts them: people living in another region than one "
            "step earlier, by age at the step's end. The year is that of its start.",
            "persons per step",
            FLOWS,
            by_year=True,
        ),
    ] = None
    start_year: Annotated[
        Year | None, Doc("The population to project from. Default: the latest.", CALENDAR)
    ] = None
    years: Annotated[
        Annotated[float, Field(ge=0)] | None,
        Doc("The horizon to put in the request. Default: one step.", YEARS),
    ] = None

    @model_validator(mode="after")
    def _fields_fit_together(self) -> Self:
        faults = list(layout_faults(self.ages, self.sexes))
        if self.moves and self.migrants:
            faults.append((("migrants",), "Give moves or migrants, not both."))
        if faults:
            raise invalid(*faults)
        return self

    @property
    def step_years(self) -> float:
        return self.ages[1]

    def check_size(self, limits: Limits) -> None:
        super().check_size(limits)
        limits.require("max_years", self.years or 0, "/years", "The horizon is {} years")

    def axes(self) -> Axes:
        places = dict.fromkeys(("region", "origin", "destination"), self.regions)
        return {**places, "sex": self.sexes, "age": age_labels(self.ages)}
