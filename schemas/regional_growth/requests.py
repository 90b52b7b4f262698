"""The request of the regional-growth family."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from demoflux.schemas.arrays.forms import ArrayInput, ArraySpec, Axes
from demoflux.schemas.fields import PERSONS, RATE, RATIO, Doc, Labels, invalid
from demoflux.schemas.requests import LARGEST_RATE, Horizon, TimedRequest, rate_spec
from demoflux.schemas.series import Step

PAIRS = ("origin", "destination")
_OWNERS = {
    "net_migration_rate": "keyfitz",
    "migration_rate": "rogers",
    "vacancy": "birg",
    "destination_exponent": "birg",
    "origin_exponent": "birg",
    "accessibility": "birg",
}


class RegionalGrowthRequest(TimedRequest):
    """Regions, their natural increase, and one model of migration with its own fields."""

    regions: Annotated[Labels, Field(min_length=1), Doc("The regions' names; two for keyfitz.")]
    population: Annotated[ArrayInput, ArraySpec("People at the start.", PERSONS, ("region",))]
    natural_increase_rate: Annotated[
        ArrayInput,
        ArraySpec(
            "Births less deaths.",
            RATE,
            ("region",),
            minimum=-LARGEST_RATE,
            maximum=LARGEST_RATE,
            per_thousand_above=1,
        ),
    ]
    model: Annotated[
        Literal["keyfitz", "rogers", "birg"],
        Doc("What drives a flow: the first region, the origin, or both origin and destination."),
    ]
    step: Step = 1
    net_migration_rate: Annotated[
        Annotated[float, Field(ge=-LARGEST_RATE, le=LARGEST_RATE)] | None,
        Doc("keyfitz: the net flow to the second region, per person in the first.", RATE),
    ] = None
    migration_rate: Annotated[
        ArrayInput | None, rate_spec("rogers: moves per person in the origin.", PAIRS)
    ] = None
    vacancy: Annotated[
        ArrayInput | None,
        ArraySpec("birg: γ, the jobs that fall vacant.", RATE, ("region",), maximum=1e12),
    ] = None
    destination_exponent: Annotated[
        Annotated[float, Field(ge=0, le=10)] | None,
        Doc("birg: α, the power of the destination's vacant jobs in a flow.", RATIO),
    ] = None
    origin_exponent: Annotated[
        Annotated[float, Field(gt=0, le=10)] | None,
        Doc("birg: β, the power of the origin's population in a flow.", RATIO),
    ] = None
    accessibility: Annotated[
        ArrayInput | None,
        ArraySpec(
            "birg: a factor on each flow. Default 1.",
            "whatever makes the flow persons per year",
            PAIRS,
        ),
    ] = None

    @model_validator(mode="after")
    def _fits_the_model(self) -> Self:
        if faults := list(self._misfits()):
            raise invalid(*faults)
        return self

    def _misfits(self) -> Iterator[tuple[tuple[str], str]]:
        for name, owner in _OWNERS.items():
            given = getattr(self, name) is not None
            if given and owner != self.model:
                yield (name,), f"The model {self.model} does not use {name}, a field of {owner}."
            elif not given and owner == self.model and name != "accessibility":
                yield (name,), f"The model {owner} needs {name}."
        if self.model == "keyfitz" and (count := len(self.regions)) != 2:
            yield ("regions",), f"The model keyfitz takes two regions, not {count}. Use rogers."

    def axes(self) -> Axes:
        return dict.fromkeys(("region", *PAIRS), self.regions)

    def unavailable_outputs(self) -> dict[str, str]:
        if self.model == "birg":
            return {"eigenvalues": "exists only for the linear models, keyfitz and rogers."}
        return {}


class RegionalGrowthProjectionRequest(RegionalGrowthRequest):
    """Regions, their natural increase, one model of migration, and a horizon."""

    years: Horizon
