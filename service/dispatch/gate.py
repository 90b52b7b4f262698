"""Bounds on the requests that run, and on the work that waits."""

import asyncio
import math
from collections import deque
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from dataclasses import dataclass, field

from demoflux.schemas.problems import ProblemError

# In operations. Even the least request costs a trip to a worker and back.
LIGHT_WORK, LEAST_WORK = 3e8, 5e6
# Light requests are expected back soon, so less of their work may wait.
_LIGHT_SHARE = 0.25
_OPERATIONS_A_SECOND = 1e9
_LONGEST_RETRY = 60


class BusyError(ProblemError):
    """A 503 that says after how many seconds to try again."""

    retry_after = 1


def busy(message: str, waiting_work: float = 0.0) -> ProblemError:
    error = BusyError.at("", message, 503)
    assert isinstance(error, BusyError)
    error.retry_after = min(max(math.ceil(waiting_work / _OPERATIONS_A_SECOND), 1), _LONGEST_RETRY)
    return error


@dataclass(eq=False)
class _Waiter:
    work: float
    is_express: asyncio.Future[bool]


@dataclass
class _Queue:
    most_work: float
    work: float = 0.0
    waiters: deque[_Waiter] = field(default_factory=deque)

    def remove(self, waiter: _Waiter) -> None:
        self.waiters.remove(waiter)
        self.work = self.work - waiter.work if self.waiters else 0.0


class Gate:
    """`slots` for any request, and one express slot for light ones. For one event loop.

    Heavy requests go first to the ordinary slots, so neither kind can starve the other.
    """

    def __init__(self, slots: int, most_work: float, changed: Callable[[], None] = lambda: None):
        self._slots, self._changed = slots, changed
        self._taken, self._express_taken = 0, False
        self._heavy, self._light = _Queue(most_work), _Queue(most_work * _LIGHT_SHARE)

    @property
    def running(self) -> int:
        return self._taken + self._express_taken

    @property
    def waiting(self) -> int:
        return len(self._heavy.waiters) + len(self._light.waiters)

    def check(self, work: float) -> None:
        """Refuse if a request of this work could neither run nor wait just now."""
        queue = self._queue_for(work)
        is_free = self._taken < self._slots or (queue is self._light and not self._express_taken)
        if not is_free and queue.work >= queue.most_work:
            message = "The service is busy and its queue is full (DEMOFLUX_MAX_QUEUED_WORK)."
            raise busy(message, queue.work / self._slots / 2)

    @asynccontextmanager
    async def turn(self, work: float) -> AsyncIterator[bool]:
        """Waits for a slot, and tells whether it is the express one."""
        self.check(work)
        queue = self._queue_for(work)
        waiter = _Waiter(max(work, LEAST_WORK), asyncio.get_running_loop().create_future())
        queue.waiters.append(waiter)
        queue.work += waiter.work
        self._hand_out()
        try:
            # Shielded, so that a waiter leaves its queue in one place only.
            yield await asyncio.shield(waiter.is_express)
        finally:
            if not waiter.is_express.done():
                queue.remove(waiter)
            elif waiter.is_express.result():
                self._express_taken = False
            else:
                self._taken -= 1
            self._hand_out()

    def _queue_for(self, work: float) -> _Queue:
        return self._light if work <= LIGHT_WORK else self._heavy

    def _hand_out(self) -> None:
        for queue in (self._heavy, self._light):
            while queue.waiters and self._taken < self._slots:
                self._taken += 1
                _start_first(queue, is_express=False)
        if self._light.waiters and not self._express_taken:
            self._express_taken = True
            _start_first(self._light, is_express=True)
        self._changed()


def _start_first(queue: _Queue, *, is_express: bool) -> None:
    queue.remove(waiter := queue.waiters[0])
    waiter.is_express.set_result(is_express)
