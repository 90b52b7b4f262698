"""Totals, told by their words, by the ages that they span, or by arithmetic."""

import math
from collections.abc import Sequence

import numpy as np

from demoflux.engine.arrays import Floats, Mask
from demoflux.service.tables.labels import age_span, as_sex, is_total, kind_of_name, recognise
from demoflux.service.tables.layout.frame import ACROSS, DOWN, Factor, Frame

_MOST_TRIALS = 2000
_MOST_COLUMNS_WEIGHED = 200


def named_totals(frame: Frame, factor: Factor) -> list[str]:
    labels = frame.labels(factor)
    totals = {label for label in labels if is_total(label)}
    if len(totals) == len(labels) and any(map(as_sex, labels)):
        # `Total males`, `Total females`, `Total`: only the last is a sum of the others.
        totals = {label for label in totals if _is_only_total(label)}
    rest = [label for label in labels if label not in totals]
    if len(rest) <= 2 and kind_of_name(factor.header) == "sex":
        return [label for label in labels if label in totals or label == "T"] if rest else []
    if sorted(rest) == ["F", "M", "T"] or (kind_of_name(factor.header) == "sex" and "T" in rest):
        totals.add("T")
    elif factor.side == ACROSS and totals and rest and not recognise(None, rest):
        # Beside `births`, a column of `total population` is a measure like any other.
        down = {label for other in frame.on(DOWN) for label in other.labels}
        if not down & set(rest):
            totals = {label for label in totals if _is_only_total(label)}
    totals.update(_age_subtotals(factor.header, [label for label in rest if label not in totals]))
    return [label for label in labels if label in totals] if len(totals) < len(labels) else []


def _is_only_total(label: str) -> bool:
    parts = label.replace("_", " ").split()
    return len(parts) == 1 or not any(map(is_total, parts)) or parts[0].lower() in ("all", "grand")


def _age_subtotals(header: str, labels: Sequence[str]) -> list[str]:
    """Age groups that narrower groups make up."""
    if len(labels) > 1000 or kind_of_name(header) not in ("age", None):
        return []
    spans = {label: span for label in labels if (span := age_span(label))}
    if len(spans) < len(labels) - 2:
        return []
    ends: dict[float, set[float]] = {}
    for first, last in spans.values():
        ends.setdefault(first, set()).add(last)

    def is_made_up(first: float, last: float) -> bool:
        reached = {first}
        for age in sorted(age for age in ends if first <= age <= last):
            if age in reached:
                reached |= {end + 1 for end in ends[age] if (age, end) != (first, last)}
        return last + 1 in reached

    return [label for label, (a, b) in spans.items() if b > a and is_made_up(a, b)]


def summed_totals(data: Floats, axis: int) -> tuple[list[int], list[int]]:
    """The places along `axis` that are sums of their neighbours: beyond doubt, and perhaps.

    Evidence is counted in decimal digits of agreement; the more places could have matched by
    chance, the more digits it takes.
    """
    count = data.shape[axis]
    if count < 3:
        return [], []
    table = np.moveaxis(data, axis, 0).reshape(count, -1)
    known = ~np.isnan(table)
    table = np.nan_to_num(table)
    if np.abs(table).max() > 1e15:
        return [], []
    places, sure, unsure = np.arange(count), [], []
    while len(places) > 2:
        found = _find_sums(table[places], known[places])
        unsure = [int(places[place]) for place, is_sure in found.items() if not is_sure]
        if not (new := [place for place, is_sure in found.items() if is_sure]):
            break
        sure += places[new].tolist()
        places = np.delete(places, new)
    return sorted(sure), unsure


def _find_sums(table: Floats, known: Mask) -> dict[int, bool]:
    count, unit = len(table), _unit(table)
    found: dict[int, bool] = {}
    for order in (np.arange(count), np.arange(count)[::-1]):
        rows = table[order]
        running = np.cumsum(rows, axis=0)
        sums = rows.sum(axis=1)
        reach = np.cumsum(sums)
        ends = np.full(count, count - 1)
        if (sums >= 0).all():
            after = np.minimum(np.searchsorted(reach, reach + sums), count - 1)
            gaps = [np.abs(reach[end] - reach - sums) for end in (after - 1, after)]
            ends = np.where(gaps[0] < gaps[1], after - 1, after)
        parts = ends - np.arange(count)
        slack = unit * np.sqrt(np.maximum(parts, 0) * table.shape[1]) * 2
        near = np.abs(reach[ends] - reach - sums) <= slack + 1e-12 * np.abs(reach[-1])
        near[0] = True
        for place in np.flatnonzero(near & (parts > 1))[:_MOST_TRIALS].tolist():
            end = int(ends[place])
            if place == 0 and not sums[end + 1 :].any():
                end = count - 1
            mask = known[order[place]]
            rest = (running[end] - running[place])[mask]
            digits = _agreement(rows[place][mask], rest, rows[place + 1 : end + 1], mask, unit)
            is_whole = place == 0 and end == count - 1
            needed = 3 if is_whole else 4 + math.log10((end - place) * (count if place else 1))
            if digits >= needed or (is_whole and digits >= 1.5):
                found[int(order[place])] = found.get(int(order[place])) or digits >= needed
    return found


def _unit(table: Floats) -> float:
    """The last decimal place that the values have."""
    sample = table.ravel()[:: max(1, table.size // 2000)]
    for places in range(7):
        if np.allclose(sample, sample.round(places), rtol=1e-13, atol=0):
            return 10.0**-places
    return 1e-7


def _agreement(total: Floats, rest: Floats, parts: Floats, mask: Mask, unit: float) -> float:
    """Digits to which `total` equals `rest`, the sum of `parts`, beyond those of round numbers."""
    errors = np.abs(total - rest) / unit
    if not total.size or (errors > 0.51 * min(len(parts) + 1, 4 * math.sqrt(len(parts)))).any():
        return 0.0
    weighed = np.argsort(-np.abs(total))[:_MOST_COLUMNS_WEIGHED]
    scaled = parts[:, np.flatnonzero(mask)[weighed]] / unit
    whole = np.rint(np.clip(scaled, -1e18, 1e18)).astype(np.int64)
    steps = np.maximum(np.gcd.reduce(whole, axis=0), 1)
    # A total is no evidence where it merely equals its largest part.
    sizes = (np.abs(scaled).sum(axis=0) - np.abs(scaled).max(axis=0)) * 2 / steps
    digits = np.log10(np.maximum(sizes, 1) / (2 * np.rint(errors[weighed]) + 1)) - 1
    distinct = np.unique(sizes, return_index=True)[1]
    return float(np.maximum(digits[distinct], 0).sum())
