"""Fit a table's dimensions and labels to those of a request's field."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from demoflux.schemas.limits import Limits
from demoflux.schemas.problems import ProblemError, quote
from demoflux.service.tables.labels import as_age, as_sex, as_year, kind_of_name
from demoflux.service.tables.types import Table
from demoflux.service.tables.vocabulary import plain

PLACES = ("region", "origin", "destination", "birthplace", "residence")
GROUPS = ("group", "from_group", "to_group", "mother_group")
# The request field that labels each dimension.
LISTED_IN = {
    **dict.fromkeys(PLACES, "regions"),
    **dict.fromkeys(GROUPS, "groups"),
    "age": "ages",
    "sex": "sexes",
}
_PAIRS = (("origin", "destination"), ("birthplace", "residence"), ("from_group", "to_group"))
_READERS: dict[str, Callable[[str], Any]] = {"age": as_age, "year": as_year, "sex": as_sex}


@dataclass
class Fitted:
    """A table over a field's dimensions. `axes` has the place of each among the table's own."""

    table: Table
    axes: dict[str, int]
    coords: dict[str, list[Any]]
    notes: list[str] = field(default_factory=list)

    def adopt_labels(self, request: Mapping[str, Any]) -> None:
        """Spell each label as the request does, where only one of its labels can be meant."""
        for dim, labels in self.coords.items():
            known = _listed(request, dim)
            if dim in _READERS or set(known) >= set(labels):
                continue
            spellings = _by_spelling([name for name in known if isinstance(name, str)])
            exact = set(known)
            adopted = [
                label if label in exact else _only_match(label, spellings) for label in labels
            ]
            if changed := [
                (old, new) for old, new in zip(labels, adopted, strict=True) if old != new
            ]:
                (old, new), more = changed[0], len(changed) - 1
                others = f", and {more} more likewise" if more else ""
                self.notes.append(f"The {dim} {quote(old)} is read as {quote(new)}{others}.")
                self.coords[dim] = adopted

    def labelled(
        self, request: Mapping[str, Any], fill: float | None, limits: Limits
    ) -> dict[str, Any]:
        """With `fill`, the request's labels that the table lacks are added."""
        lacking: dict[str, list[Any]] = {dim: [] for dim in self.coords}
        if fill is not None:
            for dim, labels in self.coords.items():
                present = set(labels)
                lacking[dim] = [label for label in _listed(request, dim) if label not in present]
        coords = {dim: labels + lacking[dim] for dim, labels in self.coords.items()}
        cells = np.prod([float(len(labels)) for labels in coords.values()])
        limits.require("max_table_cells", float(cells), "", "Filled, the table has {} cells")
        data = self.table.array.data.reshape([len(labels) for labels in self.coords.values()])
        if any(lacking.values()):
            widths = [(0, len(labels)) for labels in lacking.values()]
            data = np.pad(data, widths, constant_values=fill or 0.0)
        values = np.ascontiguousarray(data) if coords else float(data)
        return {"dims": list(coords), "coords": coords, "data": values}

    def locate(self, index: Sequence[int]) -> str | None:
        shape = self.table.array.data.shape
        if len(index) != len(self.axes):
            return None
        own = [0] * len(shape)
        for axis, position in zip(self.axes.values(), index, strict=True):
            own[axis] = position
        is_inside = all(i < length for i, length in zip(own, shape, strict=True))
        return self.table.locate(own) if is_inside else None


def fit(table: Table, allowed: Sequence[str], request: Mapping[str, Any]) -> Fitted:
    """Dimensions are matched by name, then by what their name means, then by their labels."""
    dims, coords = table.array.dims, table.array.coords
    roles: dict[str, str] = {}

    def free() -> list[str]:
        return [dim for dim in allowed if dim not in roles.values()]

    def open_dims() -> list[str]:
        return [dim for dim in dims if dim not in roles]

    roles |= {dim: dim for dim in dims if dim in allowed}
    for dim in open_dims():
        kind = kind_of_name(dim)
        rivals = [other for other in open_dims() if kind_of_name(other) == kind]
        if kind in free() and kind != "region" and len(rivals) == 1:
            roles[dim] = kind
    notes = []
    # The longest first, so that a constant column does not take the place of a real one.
    for dim in sorted(open_dims(), key=lambda dim: -len(coords[dim])):
        choices = [role for role in free() if _could_be(role, dim, coords[dim], request)]
        partners = [role for role in choices if _partner(role) in roles.values()]
        if len(chosen := partners or choices) == 1:
            roles[dim] = chosen[0]
        elif len(coords[dim]) == 1:
            notes.append(f"Every value is for {dim} {quote(coords[dim][0])}.")
        else:
            raise _misfit(dim, coords[dim], chosen, allowed)
    axes = {roles[dim]: axis for axis, dim in enumerate(dims) if dim in roles}
    labels = {role: _as_requested(role, coords[dims[axis]]) for role, axis in axes.items()}
    return Fitted(table, axes, labels, [*table.notes, *notes])


def _listed(request: Mapping[str, Any], dim: str) -> list[Any]:
    given = request.get(LISTED_IN.get(dim, ""), ["female", "male"] if dim == "sex" else [])
    items = given if isinstance(given, list) else []
    return [item for item in items if isinstance(item, str | int | float)]


def _partner(role: str) -> str | None:
    return next((pair[pair[0] == role] for pair in _PAIRS if role in pair), None)


def _could_be(role: str, dim: str, labels: Sequence[Any], request: Mapping[str, Any]) -> bool:
    kind, texts = kind_of_name(dim), [str(label) for label in labels]
    if kind in _READERS:
        return False
    if role in _READERS:
        read = [_READERS[role](text) for text in texts]
        is_known = role == "year" or set(read) <= set(_listed(request, role))
        return kind is None and None not in read and is_known
    if known := [name for name in _listed(request, role) if isinstance(name, str)]:
        spellings = _by_spelling(known)
        return any(key in spellings for text in texts for key in _spellings(text))
    return role in PLACES and (len(labels) > 1 or kind in PLACES)


def _as_requested(role: str, labels: Sequence[Any]) -> list[Any]:
    """A label that cannot be read stays as it is, to be refused with the others."""
    if role not in _READERS:
        return [str(label) for label in labels]
    read = [_READERS[role](label) if isinstance(label, str) else label for label in labels]
    return [old if new is None else new for old, new in zip(labels, read, strict=True)]


def _spellings(label: str) -> list[str]:
    """Without case and accents; a code without its zeros; each half of "11 Seoul"."""
    text = plain(label.replace("_", " "))
    halves = re.fullmatch(r"(\d+)\W+(\D.*)", text)
    return [part.lstrip("0") or part for part in (text, *(halves.groups() if halves else ()))]


def _by_spelling(known: Sequence[str]) -> dict[str, set[str]]:
    spellings: dict[str, set[str]] = {}
    for name in known:
        spellings.setdefault(_spellings(name)[0], set()).add(name)
    return spellings


def _only_match(label: str, spellings: Mapping[str, set[str]]) -> str:
    found = {name for key in _spellings(label) for name in spellings.get(key, ())}
    return found.pop() if len(found) == 1 else label


def _misfit(
    dim: str, labels: Sequence[Any], choices: Sequence[str], allowed: Sequence[str]
) -> ProblemError:
    which = f"The table's dimension {quote(dim)} ({', '.join(map(quote, labels[:3]))}, ...)"
    if choices:
        message = f"{which} could be {' or '.join(choices)}. Say which with the option dims."
    else:
        message = (
            f"{which} is none of this field's: {', '.join(allowed)}. Name it with the option "
            f"dims, or keep one label with select={dim}:{labels[0]}."
        )
    return ProblemError.at("", message)
