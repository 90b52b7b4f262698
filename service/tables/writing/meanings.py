"""What each place in a response holds, and in which unit, as the schemas declare it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, get_args, get_origin

from pydantic import BaseModel

from demoflux.schemas.fields import OF_FIELD, RATIO, Doc, annotation_of
from demoflux.schemas.studies.pointers import split_pointer

_OF_MEASURE = "that of the measure"


@dataclass(frozen=True)
class Meaning:
    """`kind` is the declared type, from which the meanings of the parts follow."""

    kind: Any = None
    text: str = ""
    unit: str = ""

    def at(self, key: str) -> "Meaning":
        """That of a field or a dictionary's entry. A list's items mean what the list does."""
        for model in _models(self.kind):
            if (field := model.model_fields.get(key)) and not _is_mapping(self.kind):
                doc = annotation_of(field, Doc) or Doc("")
                unit = (doc.unit or "").replace(OF_FIELD, self.unit or OF_FIELD)
                return Meaning(field.annotation, doc.text, unit)
        if _is_mapping(self.kind):
            return replace(self, kind=next(iter(_models(self.kind)), None))
        return replace(self, kind=None)

    @property
    def field_names(self) -> list[str]:
        return [name for model in _models(self.kind)[:1] for name in model.model_fields]

    def unit_at(self, path: str) -> str:
        meaning = self
        for key in split_pointer(path, ""):
            meaning = meaning if key.isdecimal() else meaning.at(key)
        return meaning.unit

    def of_measures(self, units: list[str]) -> "Meaning":
        """With the measures' own unit, where they have one in common."""
        known = self.unit == _OF_MEASURE and len(set(units)) == 1 and units[0]
        return replace(self, unit=units[0]) if known else self


def measure_unit(response: Meaning, measure: Mapping[str, Any]) -> str:
    unit = response.unit_at(measure["path"])
    if not measure.get("per"):
        return unit
    per = measure_unit(response, measure["per"])
    return RATIO if per == unit else f"({unit}) ÷ ({per})"


def _parts(kind: Any) -> Iterator[Any]:
    yield kind
    for argument in get_args(kind):
        yield from _parts(argument)


@cache
def _models(kind: Any) -> list[type[BaseModel]]:
    plain = (part for part in _parts(kind) if isinstance(part, type) and not get_args(part))
    return [part for part in plain if issubclass(part, BaseModel)]


@cache
def _is_mapping(kind: Any) -> bool:
    return any(get_origin(part) is dict for part in _parts(kind))
