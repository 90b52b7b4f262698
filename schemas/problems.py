"""Refusals, and the words that they are made of."""

import difflib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from http import HTTPStatus
from itertools import islice

MOST_ERRORS = 20
_LONGEST_QUOTE = 80
_LONGEST_PATH = 300


@dataclass(frozen=True)
class Fault:
    """What is wrong, at a JSON Pointer into the request."""

    path: str
    message: str


class ProblemError(Exception):
    """A refusal, as RFC 9457 describes it."""

    def __init__(self, faults: Iterable[Fault], status: int = 422):
        self.faults = [
            Fault(printable(fault.path[:_LONGEST_PATH]), printable(fault.message))
            for fault in islice(faults, MOST_ERRORS)
        ]
        self.status = status
        super().__init__(self.faults, status)

    @classmethod
    def at(cls, path: str, message: str, status: int = 422) -> "ProblemError":
        return cls([Fault(path, message)], status)

    def __str__(self) -> str:
        first, others = self.faults[0], len(self.faults) - 1
        text = f"{first.path}: {first.message}" if first.path else first.message
        return f"{text} ({others} more in errors)" if others else text

    def document(self) -> dict[str, object]:
        return {
            "type": "about:blank",
            "title": "Unprocessable Content" if self.status == 422 else _title(self.status),
            "status": self.status,
            "detail": str(self),
            "errors": [{"path": fault.path, "message": fault.message} for fault in self.faults],
        }


def refuse(faults: Iterable[Fault]) -> None:
    """Raise the faults, if there are any."""
    if first := list(islice(faults, MOST_ERRORS)):
        raise ProblemError(first)


def pointer(*parts: object) -> str:
    """A JSON Pointer (RFC 6901) from keys and indices."""
    return "".join("/" + str(part).replace("~", "~0").replace("/", "~1") for part in parts)


def quote(value: object) -> str:
    """A value from a request, short enough for a message."""
    match value:
        case None:
            return "null"
        case bool():
            return str(value).lower()
        case str():
            return repr(value[:_LONGEST_QUOTE]) + ("..." if len(value) > _LONGEST_QUOTE else "")
        case int() if abs(value) >= 10**300:
            return "a number of more than 300 digits"
        case int() | float():
            return f"{value:.12g}".replace("nan", "NaN")
        case list():
            return "a list"
    return "an object"


def name_cell(dims: Sequence[str], labels: Sequence[object]) -> str:
    return ", ".join(f"{dim} {quote(label)}" for dim, label in zip(dims, labels, strict=True))


def some_of(first: Sequence[str], count: int) -> str:
    """The `first` of `count` names, and how many more there are."""
    others = count - len(first)
    return ", ".join(first) + (f" and {others} more" if others else "")


def suggest(word: object, known: Iterable[object]) -> str:
    """A sentence with the nearest known name, or else some of the known names."""
    names = list(known)
    texts = {name.casefold(): name for name in names if isinstance(name, str)}
    if nearest := difflib.get_close_matches(str(word)[:_LONGEST_QUOTE].casefold(), texts, n=1):
        return f"Did you mean {quote(texts[nearest[0]])}?"
    listed = ", ".join(map(quote, names[:15]))
    return f"Known: {listed}{', ...' if len(names) > 15 else '.'}"


def _title(status: int) -> str:
    # Python renamed 413 and 422 in 3.13; titles should not depend on the interpreter.
    return "Content Too Large" if status == 413 else HTTPStatus(status).phrase


def printable(text: str) -> str:
    """A lone surrogate from a broken JSON escape cannot be written as UTF-8."""
    return text.encode(errors="backslashreplace").decode()
