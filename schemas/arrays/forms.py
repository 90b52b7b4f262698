"""How an array field is declared, and the forms in which it may be given."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Annotated, Any, Literal, get_args, get_origin

import numpy as np
from pydantic import BaseModel, Field, GetCoreSchemaHandler, SkipValidation
from pydantic_core import CoreSchema, core_schema

from demoflux.engine.caching import cached_property
from demoflux.schemas.fields import (
    FAIL_FAST,
    OF_FIELD,
    OF_LABELS,
    UNIQUE,
    Doc,
    Schema,
    annotation_of,
)
from demoflux.schemas.problems import pointer, quote

Axes = Mapping[str, Sequence[str] | Sequence[float]]

# Far above any population, and far enough below overflow for products of a few such numbers.
LARGEST = 1e30

# A field has this dimension only if the request gives its labels.
OPTIONAL_DIM = "group"
_DEEPEST = 8
# A parsed row takes as much memory as this many numbers.
_NUMBERS_PER_RECORD = 10
_DIAGONALS = (("origin", "destination"), ("from_group", "to_group"))


def present_dims(dims: Sequence[str], axes: Axes) -> tuple[str, ...]:
    if OPTIONAL_DIM in axes or OPTIONAL_DIM not in dims:
        return tuple(dims)
    return tuple(dim for dim in dims if dim != OPTIONAL_DIM)


def describe_dims(dims: Sequence[str]) -> str:
    return f"({', '.join(dims)})" + ("; group only with groups" if OPTIONAL_DIM in dims else "")


Between = Annotated[
    Literal["step", "linear"],
    Doc("With a year dimension: a value holds until the next year given, or slides to it."),
]


class LabelledInput(Schema):
    """An array over some of a field's dimensions, in any order, broadcast over the others."""

    dims: Annotated[list[str], FAIL_FAST, UNIQUE, Doc("The dimensions of data, outermost first.")]
    coords: Annotated[
        SkipValidation[dict[str, list[str | float]]],
        Field(default_factory=dict),
        Doc(
            "Labels by dimension, in any order. A dimension left out is in the request's order.",
            OF_LABELS,
        ),
    ]
    data: Annotated[
        SkipValidation[float | list[Any]], Doc("Nested lists, one level per dimension.", OF_FIELD)
    ]
    between: Between = "step"


class RecordsInput(Schema):
    """Tidy rows, broadcast over the dimensions that they leave out."""

    records: Annotated[
        SkipValidation[list[dict[str, str | float | None]]],
        Doc("One object per cell: its label under each dimension's name, and value.", OF_FIELD),
    ]
    fill: Annotated[float | None, Doc("The value of every cell that has no row.", OF_FIELD)] = None
    between: Between = "step"


@dataclass(frozen=True)
class ArraySpec(Doc):
    """Declares an `ArrayInput` field.

    A field `by_year` may have a year dimension too. With `origin` and `destination` among `dims`
    the diagonal is ignored. A size above `per_thousand_above` is warned of.
    """

    dims: tuple[str, ...] = ()
    by_year: bool = False
    minimum: float = 0.0
    maximum: float = LARGEST
    per_thousand_above: float | None = None

    @cached_property
    def diagonal(self) -> tuple[str, ...]:
        """The two dimensions whose diagonal is ignored, or none."""
        return next((pair for pair in _DIAGONALS if set(pair) <= set(self.dims)), ())

    def within(self, axes: Axes) -> "ArraySpec":
        return self if OPTIONAL_DIM in axes else self._without_optional_dim

    @cached_property
    def _without_optional_dim(self) -> "ArraySpec":
        return replace(self, dims=present_dims(self.dims, {}))

    @cached_property
    def allowed_dims(self) -> tuple[str, ...]:
        return ("year", *self.dims) if self.by_year else self.dims

    def notes(self) -> list[str]:
        by_year = "; optionally year" if self.by_year else ""
        diagonal = ["The diagonal is ignored."] if self.diagonal else []
        return [f"Dimensions: {describe_dims(self.dims)}{by_year}.", *diagonal, *super().notes()]

    def keywords(self) -> dict[str, object]:
        return {**super().keywords(), "x-dims": list(self.dims), "x-by-year": self.by_year}


@dataclass(frozen=True, eq=False)
class ArrayInput:
    """An array as it was given. Its cells are checked when a job resolves it."""

    form: float | list[Any] | LabelledInput | RecordsInput

    def dims_given(self, spec: ArraySpec) -> set[str]:
        """The dimensions that hold data of their own once resolved; the rest are broadcast."""
        match self.form:
            case list():
                return set(spec.dims)
            case LabelledInput(dims=dims):
                given = set(dims)
            case RecordsInput(records=[dict() as first, *_]):
                given = set(first)
            case _:
                given = set()
        return given.union(spec.diagonal) & set(spec.allowed_dims)

    @cached_property
    def year_count(self) -> int:
        """How many years have a value. Malformed input, which is refused later, may give 1."""
        match self.form:
            case list() | float() | int():
                return 1
            case LabelledInput(coords={"year": list() as years}):
                return max(len(years), 1)
            case RecordsInput(records=[{"year": _}, *_] as rows):
                found = (row.get("year") for row in rows if isinstance(row, dict))
                return max(len({year for year in found if isinstance(year, int | float)}), 1)
        return 1

    def cell_count(self, spec: ArraySpec, axes: Axes) -> int:
        lengths = [len(axes[dim]) for dim in self.dims_given(spec) if dim != "year"]
        return self.year_count * math.prod(lengths)

    @property
    def listed_count(self) -> int:
        """How many numbers are held as Python objects, going by the first list at each depth."""
        if isinstance(self.form, RecordsInput):
            rows = self.form.records
            return _NUMBERS_PER_RECORD * len(rows) if isinstance(rows, list) else 0
        count, level = 1, getattr(self.form, "data", self.form)
        for _ in range(_DEEPEST):
            if not isinstance(level, list) or not level:
                break
            count, level = count * len(level), level[0]
        return count

    @classmethod
    def _read_form(cls, given: object) -> "ArrayInput":
        if isinstance(given, list):
            return cls(given)
        if isinstance(given, cls):
            return given
        if isinstance(given, np.ndarray | np.generic):
            given = given.tolist()
        if isinstance(given, dict):
            form = RecordsInput if {"records", "fill"} & given.keys() else LabelledInput
            return cls(form.model_validate(given))
        if isinstance(given, int | float | list) and not isinstance(given, bool):
            return cls(given)
        raise ValueError(
            "Expected a number, nested lists, a labelled array {dims, coords, data} or "
            f"{{records}}, not {quote(given)}."
        )

    @classmethod
    def __get_pydantic_core_schema__(cls, _: object, handler: GetCoreSchemaHandler) -> CoreSchema:
        forms = handler.generate_schema(float | list[Any] | LabelledInput | RecordsInput)
        return core_schema.no_info_plain_validator_function(
            cls._read_form, json_schema_input_schema=forms
        )


def array_fields(node: object, path: str = "") -> Iterator[tuple[str, ArraySpec, ArrayInput]]:
    """Every array given in a request, at any depth, with its pointer and declaration."""
    if isinstance(node, list):
        if node and isinstance(node[0], BaseModel):
            for position, item in enumerate(node):
                yield from array_fields(item, path + pointer(position))
        return
    kind: type = type(node)
    for name, spec in _holders_of_arrays(kind):
        value = getattr(node, name)
        if spec and isinstance(value, ArrayInput):
            yield f"{path}/{name}", spec, value
        elif value is not None:
            yield from array_fields(value, f"{path}/{name}")


@cache
def _holders_of_arrays(kind: type) -> tuple[tuple[str, ArraySpec | None], ...]:
    """The fields of a model that are arrays, and those that may have arrays inside."""
    fields = kind.model_fields if issubclass(kind, BaseModel) else {}
    return tuple(
        (name, spec)
        for name, field in fields.items()
        if (spec := annotation_of(field, ArraySpec)) or _may_hold_models(field.annotation)
    )


def _may_hold_models(annotation: object) -> bool:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is None:
        return annotation not in (str, float, int, bool, type(None))
    inner = arguments[:1] if origin is Annotated else arguments
    return origin is not Literal and any(map(_may_hold_models, inner))
