"""The request of the renewal family."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from demoflux.schemas.arrays.forms import LARGEST
from demoflux.schemas.fields import FAIL_FAST, PERSONS, RATE, YEARS, Doc, Schema, invalid
from demoflux.schemas.renewal.streams import DAUGHTERS, GradualStream, ImmigrationStream
from demoflux.schemas.requests import LARGEST_RATE, Horizon, TimedRequest
from demoflux.schemas.schedules import OLDEST_AGE, Schedule
from demoflux.schemas.series import Roots, Step

BIRTHS_A_YEAR = "births of girls per year"

Mortality = Annotated[
    Annotated[float, Field(ge=0, le=LARGEST_RATE), Tag("a number")]
    | Annotated[Schedule, Tag("a schedule")],
    Discriminator(lambda given: "a schedule" if isinstance(given, dict | list) else "a number"),
]


class RenewalStart(Schema):
    """The women alive at the start, who count as native-born. Give one of the two fields."""

    births: Annotated[
        Annotated[float, Field(ge=0, le=LARGEST)] | None,
        Doc("A stable population with this many births at the start.", BIRTHS_A_YEAR),
    ] = None
    population: Annotated[Schedule | None, Doc("Women by age.", PERSONS)] = None

    @model_validator(mode="after")
    def _has_one_field(self) -> Self:
        if (self.births is None) == (self.population is None):
            raise invalid(((), "Give either births or population, and not both."))
        return self


class RenewalRequest(TimedRequest):
    """Women's fertility and mortality by age, a start, and streams of immigrants."""

    fertility: Annotated[Schedule, Doc("The natives' fertility.", DAUGHTERS)]
    net_reproduction_rate: Annotated[
        Annotated[float, Field(gt=0, le=1e6)] | None,
        Doc("Scale the natives' fertility to give this.", "daughters per newborn girl"),
    ] = None
    mortality: Annotated[
        Mortality,
        Doc("Force of mortality: a number, or a schedule from 0 whose last value holds on.", RATE),
    ]
    max_age: Annotated[
        float, Field(gt=0, le=OLDEST_AGE), Doc("Nobody lives past this age.", YEARS)
    ] = 110
    initial: Annotated[RenewalStart, Doc("The population at start_year.")]
    immigration: Annotated[
        list[ImmigrationStream],
        Field(default_factory=list, max_length=1000),
        FAIL_FAST,
        Doc("Streams of immigrants, added together. Their daughters are natives."),
    ]
    basis: Annotated[
        Literal["arrivals", "stock"],
        Doc(
            "What a stream's schedule counts: those who arrive or, as in the paper, the first "
            "generation alive while the stream is on."
        ),
    ] = "arrivals"
    step: Step = 1
    roots: Roots = 0

    def persons_schedules(self) -> Iterator[tuple[str, Schedule]]:
        """Every schedule of persons, with its JSON Pointer."""
        if self.initial.population is not None:
            yield "/initial/population", self.initial.population
        for position, stream in enumerate(self.immigration):
            yield f"/immigration/{position}/immigrants", stream.immigrants
            if isinstance(stream, GradualStream):
                yield f"/immigration/{position}/eventual", stream.eventual

    def fertility_schedules(self) -> Iterator[tuple[str, Schedule]]:
        """Every schedule of fertility, with its JSON Pointer."""
        yield "/fertility", self.fertility
        for position, stream in enumerate(self.immigration):
            if stream.fertility is not None:
                yield f"/immigration/{position}/fertility", stream.fertility


class RenewalProjectionRequest(RenewalRequest):
    """Fertility, mortality, a start and streams of immigrants, and how far to project them."""

    years: Horizon
