"""Why a call failed."""

from collections.abc import Iterable
from typing import NamedTuple, Self


class Fault(NamedTuple):
    """`path` is a JSON Pointer into the request, empty for the whole of it."""

    path: str
    message: str


class DemofluxError(Exception):
    """Any failure of a call. `status` is the HTTP status, or None if no answer came."""

    def __init__(self, errors: Iterable[Fault], status: int | None = None):
        self.errors, self.status = list(errors), status
        super().__init__(self.errors, status)

    @classmethod
    def at(cls, path: str, message: str, status: int | None = None) -> Self:
        return cls([Fault(path, message)], status)

    def __str__(self) -> str:
        return "\n".join(f"{path}: {text}" if path else text for path, text in self.errors)


class InvalidError(DemofluxError):
    """The request is wrong, is past a limit or has no solution. Sending it again will not help."""


class UnauthorisedError(DemofluxError):
    """The API key is missing or wrong."""


class BusyError(DemofluxError):
    """A 503 that outlasted the retries. `retry_after` is in seconds, if the service said."""

    retry_after: float | None = None


class UnreachableError(DemofluxError):
    """No answer came, it broke off, or something other than demoflux answered."""


class ProxyBusyError(BusyError, UnreachableError):
    """A 503 from something in front of the service."""


def invalid(path: str, message: str) -> InvalidError:
    """For input that cannot be sent, with the status that the service gives to bad input."""
    return InvalidError.at(path, message, 422)


def refusal(errors: Iterable[Fault], status: int) -> DemofluxError:
    if status in (401, 403):
        return UnauthorisedError(errors, status)
    if status == 503:
        return BusyError(errors, status)
    return (InvalidError if 400 <= status < 500 else DemofluxError)(errors, status)
