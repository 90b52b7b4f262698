"""A bound on the bytes of bodies and answers that the service holds at once."""

from collections.abc import Callable
from dataclasses import dataclass

from demoflux.service.dispatch.gate import busy

# Up to this a body is no larger than its connection's buffers, and is never refused.
_SMALL_BYTES = 65_536
_FULL = "The service is busy and its memory is full (DEMOFLUX_MAX_HELD_BYTES)."


@dataclass
class Holdings:
    most_bytes: int
    changed: Callable[[], None] = lambda: None
    total: int = 0


@dataclass
class Holding:
    """One request's part of the holdings. It is given back when the context ends."""

    holdings: Holdings
    size: int = 0

    def check(self, more: int) -> None:
        """A request that is alone always fits, since its own limits bound it."""
        others = self.holdings.total - self.size
        fits = self.holdings.total + more <= self.holdings.most_bytes
        if not fits and others > self.holdings.most_bytes // 20 and self.size + more > _SMALL_BYTES:
            raise busy(_FULL)

    def check_room_to_answer(self, *, is_light: bool) -> None:
        """Answers that callers are slow to fetch must not pile up.

        One very large answer can pass the bound alone, and should not shut out light requests.
        """
        if self.holdings.total - self.size > self.holdings.most_bytes * (2 if is_light else 1):
            raise busy(_FULL)

    def take(self, more: int) -> None:
        self.check(more)
        self.add(more)

    def add(self, more: int) -> None:
        self.size += more
        self.holdings.total += more
        if abs(more) > _SMALL_BYTES or self.size > _SMALL_BYTES:
            self.holdings.changed()

    def __enter__(self) -> "Holding":
        return self

    def __exit__(self, *_: object) -> None:
        self.add(-self.size)
