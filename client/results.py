"""Answers as objects, whose fields are both attributes and keys."""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import TYPE_CHECKING, Any, get_args, get_origin, get_type_hints

from demoflux.client.arrays import Array
from demoflux.client.datasets import to_dataset

if TYPE_CHECKING:
    import xarray as xr


class Record(Mapping[str, Any]):
    """An object in an answer. Arrays in it are `Array`, and complex numbers `complex`."""

    def __init__(self, document: Mapping[str, Any]):
        kinds = _kinds(type(self))
        self._fields = {name: parse(value, kinds.get(name)) for name, value in document.items()}

    def to_dict(self) -> dict[str, Any]:
        """Plain JSON values, as the service wrote them."""
        return {name: _plain(value) for name, value in self.items()}

    def __getitem__(self, name: str) -> Any:
        if name not in self._fields:
            raise KeyError(self._lack_of(name))
        return self._fields[name]

    # Hidden, so that a type checker refuses a field that is not declared.
    if not TYPE_CHECKING:

        def __getattr__(self, name):
            if name.startswith("_"):
                raise AttributeError(name)
            if name not in self._fields:
                raise AttributeError(self._lack_of(name))
            return self._fields[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._fields)

    def __len__(self) -> int:
        return len(self._fields)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}={_summary(value)}" for name, value in self.items())
        return f"{type(self).__name__}({fields})"

    def _lack_of(self, name: str) -> str:
        return f"There is no field {name!r}. There are: {', '.join(self)}."


class ResultWarning(Record):
    """A result is right for its input, but should not be trusted blindly."""

    code: str
    message: str


class Result(Record):
    """The answer of an action or study. A field that was not computed is absent."""

    warnings: list[ResultWarning]

    def to_xarray(self) -> "xr.Dataset":
        """All fields but `request`. Nested ones have dotted names; `warnings` is an attribute."""
        return to_dataset(self)

    def _lack_of(self, name: str) -> str:
        return f"{super()._lack_of(name)} Some fields come only when outputs names them."


class AnyResult(Result):
    """The answer of an action that a type checker does not know."""

    request: Any
    result: "AnyResult"
    results: "dict[str, AnyResult]"
    measures: dict[str, Any | Record]

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...


def parse(value: Any, kind: Any = None) -> Any:
    """JSON as the type `kind`, or as its shape suggests. A field of type Any stays plain."""
    if kind is Any or not isinstance(value, list | dict):
        return value
    if isinstance(value, list):
        inner = get_args(kind)[0] if get_origin(kind) is list else None
        return [parse(item, inner) for item in value]
    # The caller chose these keys, so they say nothing about the shape.
    if get_origin(kind) is dict:
        return {name: parse(item, get_args(kind)[1]) for name, item in value.items()}
    if value.keys() == {"dims", "coords", "data"}:
        return Array.from_dict(value)
    if value.keys() == {"real", "imag"} and all(isinstance(n, int | float) for n in value.values()):
        return complex(value["real"], value["imag"])
    return kind(value) if isinstance(kind, type) and issubclass(kind, Record) else Record(value)


@cache
def _kinds(record: type) -> dict[str, Any]:
    return get_type_hints(record)


def _plain(value: object) -> object:
    match value:
        case Array() | Record():
            return value.to_dict()
        case complex():
            return {"real": value.real, "imag": value.imag}
        case list():
            return [_plain(item) for item in value]
        case dict():
            return {name: _plain(item) for name, item in value.items()}
    return value


def _summary(value: object) -> str:
    if isinstance(value, Array):
        sizes = ", ".join(f"{dim}: {len(value.coords[dim])}" for dim in value.dims)
        return f"<Array ({sizes})>"
    if isinstance(value, list) and len(value) > 10:
        return f"<list of {len(value)}>"
    return f"<dict of {', '.join(value)}>" if isinstance(value, dict) else repr(value)
