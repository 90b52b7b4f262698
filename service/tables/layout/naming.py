"""The names of the dimensions: from the file, or from the option `dims`."""

from collections.abc import Sequence
from itertools import combinations, islice

from demoflux.schemas.problems import quote
from demoflux.service.tables.labels import as_sex, is_total, kind_of_name, recognise
from demoflux.service.tables.layout import words
from demoflux.service.tables.layout.frame import ACROSS, DOWN, Factor, Frame
from demoflux.service.tables.layout.grid import refusal

_OPPOSITE = {"origin": "destination", "destination": "origin", "birthplace": "residence"}
_MOST_CHOICES = 500


def kind_of(frame: Frame, factor: Factor) -> str | None:
    """Year, age or sex, if the labels other than totals are such."""
    first = frame.labels(factor)[:300]
    labels = [label for label in first if not is_total(label)] or list(filter(as_sex, first))
    found = recognise(factor.header or None, labels) if labels else None
    return found[0] if found else None


def own_names(frame: Frame, factors: Sequence[Factor]) -> dict[Factor, str]:
    names: dict[Factor, str] = {}
    for factor in factors:
        name = factor.header.lower()
        if not name or factor.side == ACROSS:
            name = kind_of(frame, factor) or name
        if not name:
            first = frame.labels(factor)[0]
            is_measure = factor.side == ACROSS and not first.isdecimal()
            is_measure &= not any(first in other.labels for other in frame.on(DOWN))
            name = "measure" if is_measure else ("row", "column")[factor.side]
        names[factor] = _unused(name[:200], list(names.values()))
    return names


def _unused(name: str, taken: list[str]) -> str:
    options = (name if number == 1 else f"{name}_{number}" for number in range(1, len(taken) + 2))
    return next(option for option in options if option not in taken)


def apply_hint(frame: Frame, names: dict[Factor, str], expected: Sequence[str]) -> None:
    """The one nameless dimension is the one expected dimension that is not yet found."""
    nameless = [f for f in names if not f.header and names[f] not in words.MEASURED]
    kinds = {kind_of_name(name) for name in names.values()} | set(names.values())
    if len(nameless) == 1:
        labels = frame.labels(nameless[0])
        free = [name for name in expected if name not in kinds]
        fitting = [name for name in free if name not in words.MEASURED]
        fitting = fitting or [name for name in free if name == "age" and recognise(name, labels)]
        if len(fitting) == 1:
            names[nameless[0]] = fitting[0]


def orient(frame: Frame, names: dict[Factor, str]) -> None:
    """Names the two sides of a matrix, or refuses if the file does not say which is which."""
    plain = [f for f in names if names[f] not in words.MEASURED and not kind_of(frame, f)]
    labels = {factor: set(frame.labels(factor)) for factor in plain}
    for one, other in combinations(plain, 2):
        shared = len(labels[one] & labels[other])
        if shared < max(2, max(len(labels[one]), len(labels[other])) / 2):
            continue
        if other.side == DOWN and one.header and other.header:
            continue
        sides = [_side(factor.header) for factor in (one, other)]
        if sides[0] in _OPPOSITE and sides[1] is None:
            sides[1] = _OPPOSITE[sides[0] or ""]
        elif sides[1] in _OPPOSITE and sides[0] is None:
            sides[0] = _OPPOSITE[sides[1] or ""]
        if sides[0] and sides[1] and sides[0] != sides[1] and set(sides) & set(_OPPOSITE):
            rest = {name for factor, name in names.items() if factor not in (one, other)}
            if not rest & set(sides):
                names[one], names[other] = sides[0], sides[1]
                continue
        first, second = (
            ",".join((names | {one: a, other: b}).values())
            for a, b in (("origin", "destination"), ("destination", "origin"))
        )
        raise refusal(
            f"The same labels ({words.some(frame.labels(one), 3)}) run both ways, and the headers "
            f"do not say which are the origins. Give dims={first} if the rows are origins, or "
            f"dims={second} if they are destinations."
        )


def _side(header: str) -> str | None:
    kind = kind_of_name(header)
    return kind if kind in words.SIDES else None


def given_names(
    frame: Frame, kept: list[Factor], spare: list[Factor], dims: Sequence[str]
) -> dict[Factor, str]:
    """Pairs `dims` with the factors, in order. Those that tell no entries apart are optional."""
    own = own_names(frame, frame.factors) | own_names(frame, kept)
    kinds = {factor: kind_of(frame, factor) for factor in frame.factors}
    single = {factor for factor in frame.factors if len(frame.present(factor)) == 1}
    needed = [factor for factor in kept if factor not in single]
    optional = [factor for factor in frame.factors if factor not in needed]
    wanted = {name: kind_of_name(name) for name in dims}

    def fit(factor: Factor, name: str) -> float:
        if name.lower() in (own[factor], kinds[factor]):
            return 4
        if kinds[factor] and wanted[name] in (*words.MEASURED, *words.SIDES, "region"):
            return 3 if wanted[name] == kinds[factor] else -20
        if name in words.MEASURED and not recognise(name, frame.labels(factor)[:2]):
            return -2
        return (factor not in spare) + 0.5 * (factor in single) * (factor.side == DOWN)

    scores = {(factor, name): fit(factor, name) for factor in frame.factors for name in dims}
    choices = []
    if len(dims) >= len(needed):
        for extra in islice(combinations(optional, len(dims) - len(needed)), _MOST_CHOICES):
            choices.append([f for f in frame.factors if f in needed or f in extra])
    choices.append([factor for factor in needed if not kinds[factor]])
    choices = [choice for choice in choices if len(choice) == len(dims)]
    if not choices:
        raise refusal(
            f"dims={','.join(dims)} does not fit, because the table has these dimensions: "
            f"{_describe(frame, kept, own)}. Give a name for each, in that order."
        )
    best = max(choices, key=lambda c: sum(scores[pair] for pair in zip(c, dims, strict=True)))
    names = dict(zip(best, dims, strict=True))
    if any(scores[pair] < -10 for pair in names.items()):
        names = _by_kind(frame, best, dims, kinds, own)
    if len(dims) < len(needed):
        taken = list(names.values())
        return {f: names.get(f) or _unused(own[f], taken) for f in kept if f in needed or kinds[f]}
    return {f: name for f, name in names.items() if f in kept or f in single}


def _by_kind(
    frame: Frame,
    factors: list[Factor],
    dims: Sequence[str],
    kinds: dict[Factor, str | None],
    own: dict[Factor, str],
) -> dict[Factor, str]:
    """Names out of order go to the years, ages and sexes that they name, and the rest in order."""
    free = list(factors)
    paired = {}
    for name in dims:
        kind = kind_of_name(name)
        if found := [factor for factor in free if kind and kinds[factor] == kind]:
            paired[name] = found[0]
            free.remove(found[0])
    for name, factor in zip([name for name in dims if name not in paired], free, strict=True):
        if kinds[factor] and kind_of_name(name) in words.MEASURED:
            raise refusal(
                f"dims=... gives the name {quote(name)} to labels of {kinds[factor]}. "
                f"The table has these dimensions: {_describe(frame, factors, own)}."
            )
        paired[name] = factor
    return {paired[name]: name for name in dims}


def _describe(frame: Frame, factors: list[Factor], names: dict[Factor, str]) -> str:
    parts = (f"{names[factor]} ({words.some(frame.labels(factor), 3)})" for factor in factors)
    return "; ".join(parts) or "none"
