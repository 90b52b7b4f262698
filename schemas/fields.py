"""The parts from which every request and response is declared."""

from collections.abc import Iterator, KeysView
from dataclasses import dataclass
from functools import cache
from itertools import islice
from typing import Annotated, Any, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    GetJsonSchemaHandler,
    ValidationError,
    model_validator,
)
from pydantic.fields import FieldInfo
from pydantic_core import CoreSchema, InitErrorDetails, PydanticCustomError

from demoflux.schemas.problems import MOST_ERRORS, printable, quote, suggest

PERSONS = "persons"
PERSONS_A_YEAR = "persons per year"
RATE = "per person per year"
PER_YEAR = "per year"
YEARS = "years"
CALENDAR = "year, on the scale of start_year"
SHARE = "share, from 0 to 1"
RATIO = "none (a pure number)"
COUNT = "none (a count)"
OF_FIELD = "that of the field"
OF_LABELS = "years for year and age; other labels are text"

T = TypeVar("T")


@dataclass(frozen=True)
class Doc:
    """A field's description and unit, as an annotation. Every numeric field needs a unit."""

    text: str
    unit: str | None = None

    def notes(self) -> list[str]:
        return [f"Unit: {self.unit}."] if self.unit else []

    def keywords(self) -> dict[str, object]:
        return {"x-unit": self.unit} if self.unit else {}

    def __get_pydantic_json_schema__(
        self, schema: CoreSchema, handler: GetJsonSchemaHandler
    ) -> dict[str, Any]:
        description = " ".join([self.text, *self.notes()])
        return {**handler(schema), "description": description, **self.keywords()}


def annotation_of(field: FieldInfo, kind: type[T]) -> T | None:
    return next((item for item in field.metadata if isinstance(item, kind)), None)


def invalid(*faults: tuple[tuple[str | int, ...], str]) -> ValidationError:
    """For a validator to raise: messages, each at its place below the value being checked."""
    details = [
        InitErrorDetails(
            type=PydanticCustomError("invalid", "{text}", {"text": printable(message)}),
            loc=tuple(printable(part) if isinstance(part, str) else part for part in place),
            input=None,
        )
        for place, message in faults
    ]
    return ValidationError.from_exception_data("request", details)


class Schema(BaseModel):
    """Strict: no unknown field, no NaN, and neither `true` nor "1" for a number."""

    model_config = ConfigDict(strict=True, extra="forbid", allow_inf_nan=False, frozen=True)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_fields(cls, given: object) -> object:
        # Before all else, so that a misspelt field is not also reported as missing.
        if isinstance(given, dict) and not given.keys() <= (known := _field_names(cls)):
            unknown = islice((key for key in given if key not in known), MOST_ERRORS)
            raise invalid(
                *(((key,), f"Unknown field {quote(key)}. {suggest(key, known)}") for key in unknown)
            )
        return given


@cache
def _field_names(model: type[BaseModel]) -> KeysView[str]:
    return model.model_fields.keys()


def _repeats(items: list[T]) -> Iterator[tuple[tuple[int], str]]:
    seen: set[T] = set()
    for position, item in enumerate(items):
        if item in seen:
            yield (position,), f"{quote(item)} is repeated."
        seen.add(item)


def _no_repeats(items: list[T]) -> list[T]:
    if len(set(items)) < len(items):
        raise invalid(*islice(_repeats(items), MOST_ERRORS))
    return items


def _not_blank(label: str) -> str:
    if not label.strip():
        raise ValueError("A label cannot be blank.")
    return label


def _as_whole(number: object) -> object:
    """Spreadsheets and R write 20 as 20.0."""
    return int(number) if isinstance(number, float) and number.is_integer() else number


# Stop at a list's first bad item, so that a million bad items cost no more than one.
FAIL_FAST = Field(fail_fast=True)
UNIQUE = AfterValidator(_no_repeats)

Whole = Annotated[int, BeforeValidator(_as_whole)]
Year = Annotated[float, Field(ge=-1e6, le=1e6)]
Label = Annotated[str, Field(max_length=200), AfterValidator(_not_blank)]
Labels = Annotated[list[Label], FAIL_FAST, UNIQUE]
