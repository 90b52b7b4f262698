"""What the readers of the array forms share: labels, numbers and the cells that they yield."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from demoflux.engine.arrays import Floats, Indices, Mask
from demoflux.schemas.arrays.forms import ArraySpec
from demoflux.schemas.problems import Fault, quote, refuse, suggest

_NUMBERS = {int, float, np.float64}
_LARGEST_INT = 10**308


@dataclass(frozen=True)
class Cells:
    """Values over `dims`, with each dimension's labels in the request's order and years rising.

    `locate` gives the pointer to the cell at an index. `absent` marks cells that were not given.
    """

    dims: tuple[str, ...]
    values: Floats
    locate: Callable[[Sequence[int]], str]
    years: Floats | None = None
    absent: Mask | None = None


def check_dims(dims: Sequence[str], spec: ArraySpec, path_of: Callable[[int], str]) -> None:
    def why(dim: str) -> str:
        if dim == "year":
            return f"This field cannot vary by year. Its dimensions are ({', '.join(spec.dims)})."
        return f"Unknown dimension {quote(dim)}. {suggest(dim, spec.allowed_dims)}"

    refuse(
        Fault(path_of(position), why(dim))
        for position, dim in enumerate(dims)
        if dim not in spec.allowed_dims
    )


def to_floats(items: Sequence[object], fault: Callable[[int, str], Fault]) -> Floats:
    """Numbers as an array, with NaN for null. `fault` places a message at an item."""
    if set(map(type, items)) <= _NUMBERS | {type(None)}:
        try:
            return np.array(items, dtype=np.float64)
        except OverflowError:
            pass
    refuse(
        fault(position, f"Expected a number, not {quote(item)}")
        for position, item in enumerate(items)
        if item is not None and not _is_number(item)
    )
    return np.array(items, dtype=np.float64)


def to_years(labels: Sequence[object], path_of: Callable[[int], str]) -> Floats:
    def fault(position: int, message: str) -> Fault:
        return Fault(path_of(position), f"{message}, for a year.")

    years = to_floats(labels, fault)
    refuse(
        fault(position, f"Expected a number within a million of 0, not {quote(labels[position])}")
        for position in map(int, np.flatnonzero(~(np.abs(years) <= 1e6)))
    )
    return years


def positions_of(
    labels: Sequence[object],
    dim: str,
    known: Sequence[str] | Sequence[float],
    path_of: Callable[[int], str],
) -> Indices:
    """Where each of `labels` stands among the `known` labels of `dim`."""
    lookup: dict[object, int] = {label: position for position, label in enumerate(known)}
    is_text = isinstance(known[0], str)
    types = {str} if is_text else _NUMBERS
    if set(map(type, labels)) <= types and lookup.keys() >= set(labels):
        return np.fromiter(map(lookup.__getitem__, labels), np.intp, len(labels))

    def faults() -> Iterator[Fault]:
        for position, label in enumerate(labels):
            if type(label) not in types:
                kind = "text in quotes" if is_text else "numbers"
                yield Fault(path_of(position), f"Labels of {dim} are {kind}, not {quote(label)}.")
            elif label not in lookup:
                message = f"Unknown {dim} {quote(label)}. {suggest(label, known)}"
                yield Fault(path_of(position), message)

    refuse(faults())
    raise AssertionError("A label that does not fit has a fault.")


def repeated(keys: Indices) -> Iterator[int]:
    """The positions of the keys that occurred before."""
    is_repeat = np.ones(len(keys), dtype=np.bool_)
    is_repeat[np.unique(keys, return_index=True)[1]] = False
    return map(int, np.flatnonzero(is_repeat))


def refuse_repeats(labels: Sequence[object], positions: Indices, path: str) -> None:
    refuse(Fault(f"{path}/{i}", f"{quote(labels[i])} is repeated.") for i in repeated(positions))


def _is_number(item: object) -> bool:
    return isinstance(item, float) or (type(item) is int and abs(item) < _LARGEST_INT)
