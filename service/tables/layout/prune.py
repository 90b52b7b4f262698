"""Which columns of labels and header rows are dimensions, and which only describe."""

from collections.abc import Collection
from itertools import combinations, pairwise

import numpy as np

from demoflux.service.tables.labels import kind_of_name, recognise
from demoflux.service.tables.layout import words
from demoflux.service.tables.layout.frame import ACROSS, DOWN, Factor, Frame, encode


def pass_on_captions(frame: Frame) -> None:
    """A lone word such as `Sex` or `Destination` over or beside labels is their name."""
    for side in (DOWN, ACROSS):
        factors = frame.on(side)
        for factor, following in pairwise(factors):
            labels = frame.labels(factor)
            if len(labels) == 1 and not factor.header and not following.header:
                kind = kind_of_name(labels[0]) if len(labels[0].split()) < 6 else None
                first = frame.labels(following)[:2]
                fits = kind not in words.MEASURED or any(recognise(kind, [text]) for text in first)
                if kind and fits and " ago" not in labels[0]:
                    following.header = labels[0]
                    frame.factors.remove(factor)


def drop_margins(frame: Frame, notes: list[str]) -> None:
    for factor in frame.on(ACROSS):
        labels = frame.labels(factor)
        margins = [label for label in labels if words.MARGIN.fullmatch(label)]
        if 0 < len(margins) < len(labels):
            frame.remove(factor, margins)
            notes.append(
                f"Columns headed {words.some(margins)} hold margins of error and were left out; "
                "value=... reads them instead."
            )


def isolate_matrix(frame: Frame, notes: list[str]) -> None:
    """Where one group of columns is headed by the labels of the rows, the other groups go."""
    across = frame.on(ACROSS)
    for factor in frame.on(DOWN):
        down = set(frame.labels(factor))
        for upper, lower in pairwise(across):
            matches = lower.where(down.__contains__) & frame.live[ACROSS]
            found = len(np.unique(lower.codes[matches]))
            if found < max(2, 0.6 * len(down)):
                continue
            pairs = np.unique(upper.codes[matches] * len(lower.labels) + lower.codes[matches])
            sizes = np.bincount(pairs // len(lower.labels), minlength=len(upper.labels))
            kept = matches | (2 * sizes > found)[upper.codes]
            if (lost := frame.live[ACROSS] & ~kept).any():
                names = dict.fromkeys(upper.labels[code] for code in upper.codes[lost])
                frame.keep(ACROSS, kept)
                notes.append(
                    f"Columns outside the matrix were left out: {words.some(names)}. "
                    "value=... reads one of them."
                )


def join_ragged(frame: Frame) -> None:
    """Header rows become one where some columns have no label in one of them."""
    while True:
        across = [f for f in frame.on(ACROSS) if len(frame.present(f)) > 1]
        ragged = [place for place, f in enumerate(across) if "" in frame.labels(f)]
        if not ragged or len(across) < 2:
            return
        upper, lower = across[max(ragged[0], 1) - 1 :][:2]
        pairs = zip(upper.codes.tolist(), lower.codes.tolist(), strict=True)
        parts = (dict.fromkeys((upper.labels[a], lower.labels[b])) for a, b in pairs)
        if not frame.determines(lower, upper) or "" in frame.labels(lower):
            lower.labels, lower.codes = encode(" / ".join(filter(None, part)) for part in parts)
        frame.factors.remove(upper)


def spare_factors(frame: Frame, named: Collection[str], notes: list[str]) -> list[Factor]:
    """The factors that are no dimension unless the caller names them. `named` are preferred."""
    size = {factor: len(frame.present(factor)) for factor in frame.factors}
    down = frame.on(DOWN)
    spare: list[Factor] = []
    is_described = frame.is_described

    def is_needed(factor: Factor) -> bool:
        rest = [f for f in frame.on(factor.side) if f not in spare and size[f] > 1]
        others = [f for f in rest if f is not factor]
        return frame.count(others, factor.side) < frame.count(rest, factor.side)

    for factor in sorted(down, key=lambda factor: -size[factor]):
        if len(down) > 1 and factor.header.lower() not in named and not factor.is_selected:
            is_attribute = bool(words.ATTRIBUTE.fullmatch(factor.header)) or (
                factor is not down[0] and "" in frame.labels(factor) and size[factor] > 1
            )
            is_index = factor is down[0] and _is_row_number(frame, factor)
            if (is_attribute or is_index) and (size[factor] == 1 or not is_needed(factor)):
                spare.append(factor)
                is_described |= is_attribute
    varied = [factor for factor in down if size[factor] > 1]
    for one, other in combinations(varied, 2):
        if one not in spare and other not in spare and _are_twins(frame, one, other, size):
            is_second = other.header.lower() in named and one.header.lower() not in named
            is_second |= _kind(frame, other) is not None and _kind(frame, one) is None
            is_second |= _is_birth_year(one) and one.header.lower() not in named
            spare.append(one if is_second else other)
            is_described = True
    constants: set[str | None] = set()
    for factor in frame.factors:
        if factor in spare or factor.header.lower() in named:
            continue
        kind = kind_of_name(words.CODE.sub("", factor.header))
        if size[factor] == 1:
            is_tidy = factor.side == DOWN and factor.header and (not is_described or kind)
            is_again = is_described and kind is not None and kind in constants
            constants.add(kind)
            if is_again or not (is_tidy or _kind(frame, factor)):
                spare.append(factor)
        elif factor.side == ACROSS or (is_described and kind in (None, "region")):
            finer = [f for f in frame.on(factor.side) if f not in spare and f is not factor]
            if not _kind(frame, factor) and any(
                (size[f] > size[factor] or f.side == ACROSS) and frame.determines(f, factor)
                for f in finer
            ):
                spare.append(factor)
    _note(frame, spare, size, notes)
    return spare


def _kind(frame: Frame, factor: Factor) -> str | None:
    found = recognise(factor.header or None, frame.labels(factor))
    return found[0] if found else None


def _is_birth_year(factor: Factor) -> bool:
    return words.BIRTH_YEAR.search(factor.header) is not None


def _is_row_number(frame: Frame, factor: Factor) -> bool:
    if not words.ROW_NUMBER.fullmatch(factor.header) or len(factor.labels) < len(factor.codes):
        return False
    labels = frame.labels(factor)
    if not all(label.isdecimal() and (label == "0" or label[0] != "0") for label in labels):
        return False
    return not factor.header or labels[:2] in (["0", "1"], ["1", "2"])


def _are_twins(frame: Frame, one: Factor, other: Factor, size: dict[Factor, int]) -> bool:
    """Whether two columns name the same things, as a code and its name do."""
    if size[one] != size[other] or not frame.determines(one, other):
        return False
    kinds = {kind_of_name(one.header), kind_of_name(other.header)} - {None, "region"}
    if "age" in kinds and (_is_birth_year(one) or _is_birth_year(other)):
        return True
    if len(kinds) > 1 or {_kind(frame, one), _kind(frame, other)} >= {"year", "age"}:
        return False
    ones, others = frame.labels(one), frame.labels(other)
    if (shared := set(ones) & set(others)) and ones != others:
        return len(shared) < size[one] / 2 and size[one] > 4
    headers = [one.header.lower(), other.header.lower()]
    is_headed = any(not h or words.CODE.search(h) or words.NAME.search(h) for h in headers)
    is_repeated = len(one.codes) >= 2 * size[one]
    return is_headed or headers[0] == headers[1] or size[one] > 4 or is_repeated


def _note(frame: Frame, spare: list[Factor], size: dict[Factor, int], notes: list[str]) -> None:
    names = [
        factor.header or ", ".join(frame.labels(factor)[:3]) + "..." * (size[factor] > 3)
        for factor in spare
        if not factor.is_selected and (factor.side == DOWN or size[factor] > 1)
    ]
    if names := [name for name in names if name]:
        notes.append(
            "Labels that only number, repeat or describe the others were left out: "
            f"{words.some(names, 12)}."
        )
