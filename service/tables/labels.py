"""Ages, sexes, years and totals, however they are spelt."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise

from demoflux.service.tables import vocabulary as words
from demoflux.service.tables.vocabulary import plain

Recognised = tuple[str, list[str] | list[float]]

_OLDEST = 150
_LONGEST_LABEL = 80
_CALENDAR = range(1600, 2400)
_WORD = re.compile(r"[^\W\d_]+")
_NUMBER = re.compile(r"-?\d{1,9}(?:[.,]\d{1,12})?")
_DIGITS = re.compile(r"\d{1,9}")
_CAMEL_JOINT = re.compile(r"(?<=[A-Z][a-z]{2})(?=[A-Z][a-z]{2})")
_SEX_BY_LETTER = {"m": "male", **dict.fromkeys("fwkvz", "female")}
# What a spreadsheet makes of these age groups when it takes them for dates.
_GROUPS_AS_DATES = {
    (1, 4): re.compile(r"0?1[-. ]+apr|0?4[-. ]+jan|\d{4}-(01-04|04-01)"),
    (5, 9): re.compile(r"0?5[-. ]+sep|0?9[-. ]+ma[yi]|\d{4}-(05-09|09-05)"),
    (10, 14): re.compile(r"o[ck]t[-. ]+14|14[-. ]+o[ck]t|2014-10-01|\d{4}-10-14"),
}


def is_total(label: str) -> bool:
    text = plain(label[:_LONGEST_LABEL])
    found = _WORD.findall(text)
    if not found or words.NOT_SUMS.intersection(found):
        return False
    is_marked = found[0] in words.TOTAL_MARKS or found[-1] in words.TOTAL_MARKS
    return is_marked or text == "_t" or (" ".join(found) in words.TOTALS and not _has_digit(text))


def kind_of_name(header: str) -> str | None:
    """Which dimension a header names, or None if it names none or both sides of a flow."""
    text = f" {' '.join(_WORD.findall(plain(header[:_LONGEST_LABEL])))} "
    kinds = [kind for kind, names in words.NAMES.items() if any(f" {n} " in text for n in names)]
    if not kinds or {"origin", "destination"} <= set(kinds):
        return None
    if kinds[0] == "birthplace" and "year" in kinds:
        return None
    # "Age from" and "current year" name no place.
    measured = [kind for kind in kinds if kind in ("age", "sex", "year")]
    return measured[0] if measured and " ago " not in text else kinds[0]


def age_span(label: str) -> tuple[float, float] | None:
    """The first and last whole year of an age group. An open group ends at infinity."""
    text = plain(label[:_LONGEST_LABEL])
    if (number := _as_number(text)) is not None:
        return (number, number) if 0 <= number <= _OLDEST else None
    found = set(_WORD.findall(re.sub(r"(세|歳)", r" \1 ", text)))
    if not found <= words.AGE_UNITS | words.AGE_BELOW | words.AGE_ABOVE | words.AGE_JOINS:
        return None
    below = bool(found & words.AGE_BELOW) or "<" in text or text.endswith(")")
    above = bool(found & words.AGE_ABOVE) or any(mark in text for mark in "+>≥")
    numbers = [float(digits) for digits in _DIGITS.findall(text)]
    if not numbers and below and found & {"un", "one"}:
        numbers = [1.0]
    if not numbers or max(numbers) > _OLDEST:
        return None
    match numbers:
        case [first, last] if first <= last and not above:
            return first, last - (below and last > first)
        case [first] if above or text.endswith("-"):
            return first, math.inf
        case [end] if below:
            return 0.0, end - ("and" not in found and "=" not in text)
        case [only] if found & words.AGE_UNITS:
            return only, only
    return None


def as_age(label: str) -> float | None:
    span = age_span(label)
    return None if span is None else _whole(span[0])


def as_sex(label: str) -> str | None:
    text = plain(_CAMEL_JOINT.sub(" ", label[:_LONGEST_LABEL]))
    found = [word for word in _WORD.findall(text) if word not in words.HEAD_COUNTS]
    if len(found) != 1:
        return None
    if found[0] in words.MALE | words.FEMALE:
        return "male" if found[0] in words.MALE else "female"
    return _SEX_BY_LETTER.get(text)


def as_year(label: str) -> float | None:
    """The calendar year of a year or a date, or the first of a period."""
    text = re.sub(r"[t ]\d\d:\d\d(:\d\d)?$", "", plain(label[:_LONGEST_LABEL]))
    if (number := _as_number(text)) is not None:
        return _whole(number) if int(number) in _CALENDAR else None
    found = set(_WORD.findall(text))
    numbers = _DIGITS.findall(text)
    years = [int(digits) for digits in numbers if len(digits) == 4 and int(digits) in _CALENDAR]
    others = [int(digits) for digits in numbers if len(digits) <= 2]
    if not years or not found <= words.YEAR_WORDS or len(years) + len(others) < len(numbers):
        return None
    is_date = len(years) == 1 and len(others) + bool(found & words.MONTHS) == 2
    is_period = len(others) == 1 and 0 < (others[0] - years[0]) % 100 <= 10
    if (is_date and max(others) <= 31) or (len(numbers) <= 2 and (is_period or not others)):
        return years[0]
    return None


def recognise(name: str | None, labels: Sequence[str]) -> Recognised | None:
    """The kind of a dimension's distinct labels, and each as a request has it.

    None unless all are of one kind and stay distinct. Bare numbers may be codes, so they count
    only under a header that fits, or in a telling run.
    """
    kind = kind_of_name(name) if name else None
    for candidate, read in (("sex", _sexes), ("year", _years), ("age", _ages)):
        if labels and kind in (candidate, None):
            found = read(labels, kind is not None, name is None)
            if found and len(set(found)) == len(found):
                return candidate, found
    return None


def _sexes(labels: Sequence[str], named: bool, _: bool) -> list[str] | None:
    if len(labels) > 2:
        return None
    texts = [plain(label) for label in labels]
    if sorted(texts) in (["h", "m"], ["f", "h"]) and named:
        # Hombres and mujeres, or hommes and femmes.
        return ["male" if text == "h" else "female" for text in texts]
    is_letters = any(len(text) == 1 and text.isascii() for text in texts)
    if is_letters and not named and sorted(texts) != ["f", "m"]:
        return None
    sexes = [sex for label in labels if (sex := as_sex(label))]
    return sexes if len(sexes) == len(labels) else None


def _years(labels: Sequence[str], named: bool, headless: bool) -> list[float] | None:
    years = []
    for label in labels:
        number = _as_number(label) if named else None
        if (year := as_year(label) if number is None else _whole(number)) is None:
            return None
        years.append(year)
    is_bare = all(_as_number(label) is not None for label in labels)
    return years if named or headless or not is_bare or _evenly_spaced(years) else None


def _ages(labels: Sequence[str], named: bool, headless: bool) -> list[float] | None:
    spans: list[tuple[float, float] | None] = []
    for label in labels:
        spans.append(_group_taken_for_date(label) or age_span(label))
        if spans[-1] is None and plain(label) not in ("y_open", "open-ended age class"):
            return None
    ends = [span[1] for span in spans if span and math.isfinite(span[1])]
    if None in spans and not ends:
        return None
    top = max(ends, default=-math.inf)
    # After "80-84", "over 84" starts at 85, and so does an open group that names no age.
    ages = [
        _whole(top + 1 if span is None or (span == (top, math.inf) and is_strict) else span[0])
        for span, is_strict in zip(spans, map(_says_over, labels), strict=True)
    ]
    if named or any(set(_WORD.findall(plain(label))) & _TELLING_UNITS for label in labels):
        return ages
    if any(_as_number(label) is None for label in labels):
        return ages if len(ages) > 1 and (headless or min(ages) == 0 or max(ages) >= 40) else None
    is_run = min(ages) == 0 and max(ages) >= 60 and len(ages) > 12 and _evenly_spaced(ages[2:])
    return ages if is_run and not any(re.match(r"0\d", label) for label in labels) else None


# One letter before a number is more often a code than an age.
_TELLING_UNITS = {unit for unit in words.AGE_UNITS if len(unit) > 1 or not unit.isascii()}


def _says_over(label: str) -> bool:
    return re.match(r">(?!=)|over|more than|plus de|mas de", plain(label)) is not None


def _group_taken_for_date(label: str) -> tuple[float, float] | None:
    text = plain(label[:_LONGEST_LABEL])
    return next((span for span, date in _GROUPS_AS_DATES.items() if date.fullmatch(text)), None)


def _evenly_spaced(numbers: Sequence[float]) -> bool:
    return len({later - earlier for earlier, later in pairwise(sorted(numbers))}) == 1


def _as_number(text: str) -> float | None:
    text = text.strip()
    return float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else None


def _has_digit(text: str) -> bool:
    return _DIGITS.search(text) is not None


def _whole(number: float) -> float:
    return int(number) if number == int(number) else number
