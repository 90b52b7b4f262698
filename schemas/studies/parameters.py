"""How a study names what it changes and what it measures."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, SkipValidation, model_validator

from demoflux.schemas.fields import (
    FAIL_FAST,
    OF_FIELD,
    OF_LABELS,
    RATIO,
    UNIQUE,
    YEARS,
    Doc,
    Label,
    Schema,
    invalid,
)
from demoflux.schemas.problems import quote

OF_MEASURE = "that of the measure"

By = Literal["scale", "add", "set"]
Pointer = Annotated[str, Field(max_length=1000)]


class Span(Schema):
    """All years or ages between two, both included."""

    first: Annotated[float | None, Field(alias="from"), Doc("Default: the first.", YEARS)] = None
    last: Annotated[float | None, Field(alias="to"), Doc("Default: the last.", YEARS)] = None


# Checked against the labels, once those are known.
Select = Annotated[
    dict[str, SkipValidation[str | float | list[str | float] | Span]],
    Field(default_factory=dict),
    Doc(
        "Only some cells: by dimension, a label, a list of labels, or a span of years or ages.",
        OF_LABELS,
    ),
]


class Parameter(Schema):
    """A number, an array or a schedule in the base, or some of its cells."""

    path: Annotated[Pointer, Doc("A JSON Pointer into base, such as /birth_rate.")]
    select: Select


class Varied(Parameter):
    """A parameter, and how an amount acts on it."""

    by: Annotated[By, Doc("The amount multiplies it, is added to it, or replaces it.")] = "scale"


class Change(Parameter):
    """A parameter with one of set, scale and add."""

    set: Annotated[Any, Doc("The new value. Without select, anything that the field takes.")] = None
    scale: Annotated[float | None, Doc("A factor.", RATIO)] = None
    add: Annotated[float | None, Doc("An amount to add to each cell.", OF_FIELD)] = None

    @model_validator(mode="after")
    def _has_one_amount(self) -> Self:
        if len(self._ways) != 1:
            raise invalid(((), "Give exactly one of set, scale and add."))
        if self.select and type(self.amount) not in (int, float):
            raise invalid((("set",), f"With select, expected a number, not {quote(self.set)}."))
        return self

    @property
    def _ways(self) -> list[By]:
        ways: tuple[By, ...] = ("set", "scale", "add")
        return [way for way in ways if getattr(self, way) is not None]

    @property
    def by(self) -> By:
        return self._ways[0]

    @property
    def amount(self) -> Any:
        return getattr(self, self.by)


class Measure(Schema):
    """A number in the response, or the sum of an array's selected cells."""

    path: Annotated[Pointer, Doc("A JSON Pointer into the response, such as /population.")]
    select: Select
    keep: Annotated[
        list[str],
        Field(default_factory=list),
        FAIL_FAST,
        UNIQUE,
        Doc("The dimensions that are not summed over."),
    ]
    per: Annotated["Measure | None", Doc("Divide by this measure.")] = None


Measures = Annotated[dict[Label, Measure], Field(min_length=1, max_length=1000)]
