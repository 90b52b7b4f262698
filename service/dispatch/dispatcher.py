"""The way of a request through the service's bounds: read, wait, compute, send."""

import asyncio
import math
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, nullcontext, suppress

from starlette.requests import ClientDisconnect, Request
from starlette.types import Send

from demoflux.engine.budget import OverAllowanceError
from demoflux.service.dispatch.gate import LIGHT_WORK, Gate, busy
from demoflux.service.dispatch.holdings import Holding, Holdings
from demoflux.service.dispatch.processes import Processes
from demoflux.service.dispatch.tasks import ActionTask, Answer, Task
from demoflux.service.http_input import declared_size, disconnection, read_body
from demoflux.service.operation.metrics import report_load
from demoflux.service.settings import Settings

# A request this small costs less on the event loop than the trip to a worker would.
_INLINE_BYTES, _INLINE_WORK = 16_384, 2e6
# An estimate can be wrong. After this long a request gives up the express slot and queues again.
_EXPRESS_SECONDS = 5.0
# A worker is killed only if that saves more than it costs to start another.
_SECONDS_BEFORE_A_KILL = 0.5


class Dispatcher:
    def __init__(self, settings: Settings):
        self.limits = settings.limits
        self._deadline = settings.deadline
        slots = settings.concurrency or settings.cores
        self._gate = Gate(slots, settings.max_queued_work, self._report)
        # Studies are checked in threads, which cannot be stopped, so they have slots of their own.
        self.study_gate = Gate(slots, settings.max_queued_work, self._report)
        self.holdings = Holdings(settings.max_held_bytes, self._report)
        self.processes = Processes(slots + 1, self.limits)

    async def serve(self, task: Task, request: Request, send: Send) -> None:
        with Holding(self.holdings) as holding:
            async with self.deadline():
                if (size := declared_size(request, self.limits)) > _INLINE_BYTES:
                    self._gate.check(task.least_work(size))
                body = await read_body(request, self.limits, holding)
                answer = await self._answer(task, body, request, holding)
            del body
            await self._send(answer, send, holding)

    @asynccontextmanager
    async def deadline(self) -> AsyncIterator[None]:
        try:
            async with asyncio.timeout(self._deadline):
                yield
        except TimeoutError:
            message = f"The request was not done in {self._deadline:g} seconds (DEMOFLUX_DEADLINE)."
            raise busy(message) from None

    async def _answer(self, task: Task, body: bytes, request: Request, holding: Holding) -> Answer:
        work = task.least_work(len(body))
        if len(body) <= _INLINE_BYTES and isinstance(task, ActionTask) and task.is_plain(body):
            try:
                return task.perform(body, self.limits, _INLINE_WORK)
            except OverAllowanceError as over:
                work = over.work
        started = asyncio.Event()
        job = asyncio.ensure_future(self._on_a_worker(task, body, work, holding, started.set))
        left = asyncio.ensure_future(disconnection(request.receive))
        try:
            await asyncio.wait([job, left], return_when=asyncio.FIRST_COMPLETED)
            if not job.done() and started.is_set():
                await asyncio.wait([job], timeout=_SECONDS_BEFORE_A_KILL)
            if not job.done():
                raise ClientDisconnect
            return job.result()
        finally:
            job.cancel()
            left.cancel()

    async def _on_a_worker(
        self, task: Task, body: bytes, work: float, holding: Holding, started: Callable[[], None]
    ) -> Answer:
        while True:
            async with self._gate.turn(work) as is_express:
                started()
                holding.check_room_to_answer(is_light=work <= LIGHT_WORK)
                if not is_express:
                    return await self.processes.perform(task, body, math.inf)
                try:
                    async with asyncio.timeout(_EXPRESS_SECONDS):
                        return await self.processes.perform(task, body, LIGHT_WORK)
                except OverAllowanceError as over:
                    work = over.work
                except TimeoutError:
                    work = _EXPRESS_SECONDS * 1e9

    async def _send(self, answer: Answer, send: Send, holding: Holding) -> None:
        """Each piece is let go once it is sent. A caller that stops reading is cut off."""
        pieces = answer.pieces if isinstance(answer.pieces, list) else list(answer.pieces)
        size = sum(map(len, pieces))
        holding.add(size - holding.size)
        headers = [(name.lower().encode(), text.encode()) for name, text in answer.headers.items()]
        headers.append((b"content-length", b"%d" % size))
        pieces.reverse()
        with suppress(TimeoutError):
            # A small answer fits the connection's buffer, so it never waits.
            async with asyncio.timeout(self._deadline) if size > _INLINE_BYTES else nullcontext():
                await send({"type": "http.response.start", "status": 200, "headers": headers})
                while pieces:
                    piece = pieces.pop()
                    more = bool(pieces)
                    await send({"type": "http.response.body", "body": piece, "more_body": more})

    def _report(self) -> None:
        gates = (self._gate, self.study_gate)
        report_load(
            sum(gate.running for gate in gates),
            sum(gate.waiting for gate in gates),
            self.holdings.total,
        )
