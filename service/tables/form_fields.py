"""Where in a request a named part belongs, and what that field takes."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, get_args

from pydantic import BaseModel

from demoflux.schemas.arrays.forms import ArraySpec
from demoflux.schemas.fields import annotation_of
from demoflux.schemas.problems import ProblemError, pointer, quote, suggest
from demoflux.schemas.schedules import Schedule

_DEEPEST = 8


@dataclass(frozen=True)
class FormField:
    """`dims` are those that a table for it may have; none if it takes no table."""

    keys: tuple[str, ...]
    dims: tuple[str, ...] = ()
    is_schedule: bool = False

    @property
    def path(self) -> str:
        return pointer(*self.keys)


def find_field(name: str, model: type[BaseModel], base: type[BaseModel] | None) -> FormField:
    """`name` is a field, or a path such as initial/population. A study's may leave out base/."""
    keys = tuple(name.removeprefix("/").split("/", _DEEPEST))
    if base is not None and keys[0] not in model.model_fields:
        keys = ("base", *keys)
    found, models = FormField(keys), [model]
    for depth, key in enumerate(keys):
        if key.isdecimal() and depth:
            continue
        fields = {name: field for model in models for name, field in model.model_fields.items()}
        if key not in fields:
            hint = suggest(key, fields) if fields else ""
            message = f"Unknown field {quote(key)}. {hint}".strip()
            raise ProblemError.at(pointer(*keys[: depth + 1]), message)
        is_base = base is not None and keys[: depth + 1] == ("base",)
        models = [base] if base and is_base else list(_models_in(fields[key].annotation))
        if spec := annotation_of(fields[key], ArraySpec):
            found = FormField(keys, spec.allowed_dims)
        else:
            found = FormField(keys, ("age",), True) if Schedule in models else FormField(keys)
    return found


def put(document: dict[str, Any], field: FormField, value: object) -> None:
    """Objects and lists on the way are made. A value that is there already is refused."""
    node: Any = document
    for key, following in zip(field.keys, (*field.keys[1:], None), strict=True):
        empty: object = None if following is None else [] if following.isdecimal() else {}
        slot: str | int = key
        if isinstance(node, list) and key.isdecimal() and len(key) < 10 and int(key) <= len(node):
            slot = int(key)
            node += [None] * (slot == len(node))
        elif isinstance(node, dict) and not key.isdecimal():
            node.setdefault(key, None)
        else:
            raise ProblemError.at(field.path, f"The request has no place for {quote(key)} here.")
        if following is None and node[slot] is not None:
            raise ProblemError.at(field.path, "This field is given twice. Leave out one of them.")
        if node[slot] is None:
            node[slot] = value if following is None else empty
        node = node[slot]


def _models_in(annotation: object) -> Iterator[type[BaseModel]]:
    if arguments := get_args(annotation):
        for argument in arguments:
            yield from _models_in(argument)
    elif isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
