"""From entries to an array."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from demoflux.engine.arrays import Floats, Indices
from demoflux.schemas.limits import Limits
from demoflux.schemas.problems import ProblemError, name_cell
from demoflux.service.tables.labels import as_sex, kind_of_name, recognise
from demoflux.service.tables.layout import words
from demoflux.service.tables.layout.frame import ACROSS, DOWN, Factor, Frame
from demoflux.service.tables.layout.grid import refusal
from demoflux.service.tables.layout.totals import summed_totals

_MOST_DIMS = 20
_BYTES_PER_CELL = 64


@dataclass
class Cube:
    """`entries` has the index of the entry in each cell of `data`, or -1."""

    labels: dict[str, list[str]]
    data: Floats
    entries: Indices

    def take(self, name: str, places: Sequence[int]) -> None:
        axis = list(self.labels).index(name)
        self.labels[name] = [self.labels[name][place] for place in places]
        self.data, self.entries = self.data.take(places, axis), self.entries.take(places, axis)


def build(
    frame: Frame,
    names: dict[Factor, str],
    values: Floats,
    source: Callable[[int], str | None],
    limits: Limits,
) -> Cube:
    """`values` are those of the frame's live entries; `source` names the cell of an entry."""
    if len(names) > _MOST_DIMS:
        raise refusal(
            f"The table has {len(names)} dimensions, and {_MOST_DIMS} are the most. "
            "Choose the cells with range=..."
        )
    present = {factor: frame.present(factor) for factor in names}
    shape = [len(codes) for codes in present.values()]
    sizes = " × ".join(f"{size:,} {name}" for size, name in zip(shape, names.values(), strict=True))
    sizes = sizes.replace("{", "{{").replace("}", "}}")
    for limit, each, unit in (
        ("max_table_cells", 1, "cells"),
        ("max_memory_bytes", _BYTES_PER_CELL, "bytes"),
    ):
        try:
            what = f"As an array of {sizes}, the table takes {{}} {unit}"
            limits.require(
                limit, math.prod(shape) * each, "", what, "Choose a part with select=..."
            )
        except ProblemError as error:
            raise ProblemError(error.faults, 413) from None
    entries = frame.entries()
    flat = np.zeros(len(entries), np.intp)
    for factor, codes in present.items():
        places = np.zeros(len(factor.labels), np.intp)
        places[codes] = np.arange(len(codes))
        flat = flat * len(codes) + places[factor.codes][frame.lines[factor.side][entries]]
    labels = {names[f]: [f.labels[code] for code in codes] for f, codes in present.items()}
    owners = np.full(math.prod(shape), -1, np.intp)
    owners[flat[::-1]] = entries[::-1]
    if (repeated := np.flatnonzero(owners[flat] != entries)).size:
        cell = int(flat[repeated[0]])
        index = np.unravel_index(cell, shape) if shape else ()
        key = [texts[place] for texts, place in zip(labels.values(), index, strict=True)]
        first, second = (source(int(entry)) for entry in (owners[cell], entries[repeated[0]]))
        raise refusal(
            f"{first} and {second} both hold the value for {name_cell(list(labels), key)}. "
            "Remove one, or choose a part of the file with range=..."
        )
    data = np.full(len(owners), np.nan)
    data[flat] = values
    return Cube(labels, data.reshape(shape), owners.reshape(shape))


def merge_spellings(frame: Frame) -> None:
    """`Male` and `male`, or `Seoul` and `SEOUL`, are one label where no entries then collide."""
    for factor in frame.factors:
        is_sex = kind_of_name(factor.header) == "sex" and len(factor.labels) < 20
        keys = [
            (is_sex and len(label) > 1 and as_sex(label))
            or (label.casefold() if len(label) > 3 else label)
            for label in factor.labels
        ]
        if len(set(keys)) < len(keys):
            before = frame.count(frame.on(factor.side), factor.side)
            labels, codes = factor.labels, factor.codes
            first = dict(zip(reversed(keys), reversed(labels), strict=True))
            factor.relabel([first[key] for key in keys])
            if frame.count(frame.on(factor.side), factor.side) < before:
                factor.labels, factor.codes = labels, codes
    for factor in frame.on(ACROSS):
        for other in frame.on(DOWN) if len(factor.labels) > 1 else ():
            down = {label.casefold(): label for label in other.labels}
            spelt = [down.get(label.casefold(), label) for label in factor.labels]
            if len(down) == len(other.labels) and len(set(spelt)) == len(spelt):
                factor.labels = spelt


def recognised(
    factor: Factor, name: str, labels: Sequence[str], is_given: bool
) -> list[str] | list[float] | None:
    """The labels as years, ages or sexes, if that is what they are."""
    hint = name if is_given or name in words.MEASURED else factor.header or None
    found = recognise(hint, labels)
    return found[1] if found else None


def drop_sums(cube: Cube, names: dict[Factor, str], is_given: bool, notes: list[str]) -> None:
    dropped, doubtful = [], []
    for axis, (factor, name) in enumerate(names.items()):
        labels = cube.labels[name]
        if len(labels) < 3 or recognised(factor, name, labels, is_given):
            continue
        sure, unsure = summed_totals(cube.data, axis)
        if words.MEASURE.search(name):
            # Among measures, a balance such as births = deaths + increase is no double count.
            edge = [place for place in sure if place in (0, len(labels) - 1)]
            is_total = len(sure) == 1 and len(labels) > 3
            sure, unsure = (edge, unsure) if is_total else ([], edge)
        if "" in labels[-1:] and len(labels) - 1 in unsure:
            sure, unsure = [*sure, len(labels) - 1], []
        dropped += [labels[place] for place in sure]
        doubtful += [labels[place] for place in unsure]
        if sure:
            cube.take(name, sorted(set(range(len(labels))) - set(sure)))
    if dropped:
        notes.append(
            f"Totals that equal the sum of the labels next to them were left out: "
            f"{words.some(dropped)}. totals=keep keeps them."
        )
    if doubtful:
        notes.append(
            f"The values of {words.some(doubtful)} equal the sum of the others, perhaps by chance, "
            "and were kept. drop=... leaves them out."
        )


def coordinates(
    cube: Cube, frame: Frame, names: dict[Factor, str], is_given: bool, notes: list[str]
) -> dict[str, list[str] | list[float]]:
    """The labels as a request has them, with years and ages in rising order."""
    coords: dict[str, list[str] | list[float]] = {}
    for factor, name in names.items():
        labels = cube.labels[name]
        if "" in labels:
            line = int((factor.where("".__eq__) & frame.live[factor.side]).argmax())
            raise refusal(
                f"{factor.cell(line)} is empty, so the values there have no label. "
                "Give them one, or leave them out with range=..."
            )
        found = recognised(factor, name, labels, is_given)
        coords[name] = found or labels
        if found and not isinstance(found[0], str):
            order = np.argsort(found).tolist()
            if order != sorted(order):
                cube.take(name, order)
                coords[name] = [found[place] for place in order]
        elif not found and (twin := [c for c in coords.values() if set(c) == set(labels)][:-1]):
            # Both sides of a matrix get one order, so that its diagonal is where it belongs.
            places = {label: place for place, label in enumerate(labels)}
            cube.take(name, [places[str(label)] for label in twin[0]])
            coords[name] = twin[0]
        elif not found and name in ("year", "age"):
            odd = [label for label in labels[:1000] if not recognise(name, [label])] or labels
            notes.append(
                f"The labels of {name} stay text, because these are not distinct {name}s: "
                f"{words.some(odd)}. drop=... leaves labels out."
            )
    return coords
