"""A table as a list of entries, each with a label in every dimension."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from demoflux.engine.arrays import Indices, Mask

DOWN, ACROSS = 0, 1


def combine(keys: Indices, codes: Indices) -> Indices:
    """Numbers the distinct pairs of a key and a code from 0."""
    return np.unique(keys * (int(codes.max()) + 1) + codes, return_inverse=True)[1]


def encode(texts: Iterable[str]) -> tuple[list[str], Indices]:
    seen: dict[str, int] = {}
    codes = np.array([seen.setdefault(text, len(seen)) for text in texts], np.intp)
    return list(seen), codes


@dataclass(eq=False)
class Factor:
    """A column of labels (DOWN) or a header row (ACROSS): a code for each of that side's lines.

    `header` is its name in the file, and `cell` names the cell of a line's label.
    """

    header: str
    side: int
    labels: list[str]
    codes: Indices
    cell: Callable[[int], str] = str
    is_selected: bool = False

    def relabel(self, labels: Sequence[str]) -> None:
        """Gives each label a new text; those that become equal are merged."""
        self.labels, merged = encode(labels)
        self.codes = merged[self.codes]

    def where(self, is_wanted: Callable[[str], bool]) -> Mask:
        return np.array([is_wanted(label) for label in self.labels], bool)[self.codes]


@dataclass
class Frame:
    """Entry i lies on line `lines[DOWN][i]` and line `lines[ACROSS][i]`.

    `live` marks each side's lines that are still in the table. `texts` may state a unit.
    `is_described` is set for a file with columns that describe the data and do not classify it.
    """

    factors: list[Factor]
    lines: tuple[Indices, Indices]
    live: tuple[Mask, Mask]
    texts: list[str] = field(default_factory=list)
    is_described: bool = False

    def on(self, side: int) -> list[Factor]:
        return [factor for factor in self.factors if factor.side == side]

    def entries(self) -> Indices:
        down, across = (live[lines] for live, lines in zip(self.live, self.lines, strict=True))
        return np.flatnonzero(down & across)

    def present(self, factor: Factor) -> list[int]:
        """The codes of the labels still in use, in the order of the file."""
        codes, first = np.unique(factor.codes[self.live[factor.side]], return_index=True)
        present: list[int] = codes[np.argsort(first)].tolist()
        return present

    def labels(self, factor: Factor) -> list[str]:
        return [factor.labels[code] for code in self.present(factor)]

    def keep(self, side: int, mask: Mask) -> None:
        self.live[side][~mask] = False

    def remove(self, factor: Factor, labels: Iterable[str]) -> None:
        if unwanted := set(labels):
            self.keep(factor.side, ~factor.where(unwanted.__contains__))

    def count(self, factors: Iterable[Factor], side: int) -> int:
        """How many distinct combinations of labels the factors have."""
        keys = np.zeros(np.count_nonzero(self.live[side]), np.intp)
        for factor in factors:
            keys = combine(keys, factor.codes[self.live[side]])
        return int(keys.max()) + 1

    def determines(self, factor: Factor, other: Factor) -> bool:
        codes, others = (each.codes[self.live[factor.side]] for each in (factor, other))
        table = np.zeros(len(factor.labels), np.intp)
        table[codes] = others
        return bool((table[codes] == others).all())
