"""Follow JSON Pointers and selections of labels."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from demoflux.engine.arrays import Indices
from demoflux.schemas.arrays.cells import positions_of, refuse_repeats
from demoflux.schemas.problems import Fault, ProblemError, pointer, quote, refuse, suggest

Place = tuple[str | int, ...]


def split_pointer(path: str, at: str) -> list[str]:
    if not path.startswith("/"):
        message = f"A JSON Pointer starts with a slash, as in {quote('/' + path)}."
        raise ProblemError.at(at, message)
    return [part.replace("~1", "/").replace("~0", "~") for part in path[1:].split("/")]


def step_into(node: object, part: str, path: str, at: str) -> tuple[str | int, Any]:
    """The key or index that `part` names in an object or a list, and the value there."""
    if isinstance(node, Mapping):
        if part in node:
            return part, node[part]
        why = f"There is no {quote(part)}. {suggest(part, node)}"
    elif isinstance(node, list | tuple) or (isinstance(node, np.ndarray) and node.ndim):
        if part.isascii() and part.isdecimal() and len(part) < 10 and int(part) < len(node):
            return int(part), node[int(part)]
        why = f"{quote(part)} is no index of a list of {len(node)}."
    else:
        why = f"There is nothing within {quote(node)}."
    raise ProblemError.at(at, f"{quote(path)} points to nothing. {why}")


def value_at(document: Any, place: Place) -> Any:
    """None where the place is missing."""
    for key in place:
        try:
            document = document[key]
        except (LookupError, TypeError):
            return None
    return document


def with_value(document: Any, place: Place, value: object) -> Any:
    """A copy of `document` that shares all but the way to `place`."""
    if not place:
        return value
    copy = document.copy()
    copy[place[0]] = with_value(value_at(document, place[:1]), place[1:], value)
    return copy


def is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def read_span(span: Mapping[str, Any], at: str) -> tuple[float, float]:
    for key, value in span.items():
        if key not in ("from", "to"):
            raise ProblemError.at(at + pointer(key), f"A span has from and to, not {quote(key)}.")
        if value is not None and not (is_number(value) and abs(value) <= 1e6):
            message = f"Expected a number within a million of 0, not {quote(value)}."
            raise ProblemError.at(f"{at}/{key}", message)
    first, last = span.get("from"), span.get("to")
    low, high = -math.inf if first is None else first, math.inf if last is None else last
    if low > high:
        raise ProblemError.at(at, f"The span ends at {quote(high)}, before it starts.")
    return low, high


def selected(choice: object, dim: str, labels: Sequence[Any], at: str) -> Indices:
    """The positions among `labels` of one label, a list of them, or a span."""
    if not len(labels) or choice == []:
        raise ProblemError.at(at, f"This selects no {dim}.")
    if isinstance(choice, dict):
        if isinstance(labels[0], str):
            raise ProblemError.at(at, f"Labels of {dim} are text, so they have no span.")
        (low, high), numbers = read_span(choice, at), np.array(labels)
        if not len(positions := np.flatnonzero((numbers >= low) & (numbers <= high))):
            ends = f"{quote(labels[0])} to {quote(labels[-1])}"
            raise ProblemError.at(at, f"This selects no {dim}: they run from {ends}.")
        return positions
    if not isinstance(choice, list):
        return positions_of([choice], dim, labels, lambda _: at)
    positions = positions_of(choice, dim, labels, lambda position: f"{at}/{position}")
    refuse_repeats(choice, positions, at)
    return positions


def require_dims(
    names: Sequence[str], dims: Sequence[str], at: str, *, listed: bool = False
) -> None:
    """Refuse the `names` that are no dimensions. They are keys at `at` or, if `listed`, items."""
    refuse(
        Fault(
            at + pointer(position if listed else name),
            f"There is no dimension {quote(name)} here. "
            + (suggest(name, dims) if dims else "It is no array."),
        )
        for position, name in enumerate(names)
        if name not in dims
    )
