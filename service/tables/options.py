"""Options for reading a table, from text: a query, form fields or flags."""

import csv
from collections.abc import Iterable

from demoflux.schemas.problems import Fault, ProblemError, quote, suggest
from demoflux.schemas.tables import ReadOptions
from demoflux.schemas.validation import validate

_REPEATABLE = ("select", "drop")
_NUMBERS = ("scale", "fill")
_DECIMAL_MARKS = {"comma": ",", "point": ".", "dot": "."}


def read_options(pairs: Iterable[tuple[str, str]], path: str = "") -> ReadOptions:
    """A fault is placed at `path`, and its message names the option."""
    given: dict[str, object] = {}
    repeated: dict[str, list[str]] = {}
    for name, text in pairs:
        if name not in ReadOptions.model_fields:
            hint = suggest(name, ReadOptions.model_fields)
            raise ProblemError.at(path, f"Unknown option {quote(name)}. {hint}")
        if name in given:
            raise ProblemError.at(path, f"The option {name} is given twice.")
        if name in _REPEATABLE:
            repeated.setdefault(name, []).append(text)
        else:
            given[name] = _value(name, text)
    try:
        return validate(ReadOptions, given | repeated)
    except ProblemError as problem:
        raise ProblemError(
            Fault(path, f"The option {fault.path.split('/')[1]}: {fault.message}")
            for fault in problem.faults
        ) from None


def _value(name: str, text: str) -> object:
    try:
        if name == "dims":
            return [dim.strip() for dim in next(csv.reader([text], skipinitialspace=True))]
        if name in _NUMBERS:
            return float(text)
    except (ValueError, csv.Error):
        return text
    return _DECIMAL_MARKS.get(text, text) if name == "decimal" else text
