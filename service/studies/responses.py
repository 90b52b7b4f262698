"""Waiting for a study over HTTP, in silence or with lines of progress."""

import asyncio
import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from anyio import CapacityLimiter, to_thread
from fastapi import Request, Response
from starlette.requests import ClientDisconnect
from starlette.types import Receive, Scope, Send

from demoflux.schemas.problems import ProblemError
from demoflux.service.errors import internal_problem
from demoflux.service.formats import JSON_HEADERS, Rendered, choose_format
from demoflux.service.http_input import accept_of, disconnection
from demoflux.service.json_codec import NDJSON_TYPE, encode
from demoflux.service.studies.runner import StudyRun

_SECONDS_BETWEEN_LINES = 0.1
# Proxies close a connection that stays silent.
_LONGEST_SILENCE = 5.0
_log = logging.getLogger(__name__)


# Waits for the study, and writes its answer.
Finish = Callable[[], Rendered]


async def respond(
    request: Request,
    run: StudyRun,
    threads: CapacityLimiter | None,
    finish: Finish | None = None,
    *,
    progress: bool | None = None,
) -> Response:
    """By default the answer is JSON, and Accept decides on the stream."""
    finish = finish or (lambda: Rendered(run.answer(), JSON_HEADERS))
    if choose_format({}, accept_of(request)).progress if progress is None else progress:
        return _ProgressStream(run, threads, finish)
    with _started(run, threads, finish, request.receive) as (answer, left):
        await asyncio.wait([answer, left], return_when=asyncio.FIRST_COMPLETED)
        if not answer.done():
            raise ClientDisconnect
        return Response(answer.result().content, headers=answer.result().headers)


class _ProgressStream(Response):
    media_type = NDJSON_TYPE

    def __init__(self, run: StudyRun, threads: CapacityLimiter | None, finish: Finish):
        super().__init__(headers={"Cache-Control": "no-store", "X-Accel-Buffering": "no"})
        del self.headers["content-length"]
        self._run, self._threads, self._finish = run, threads, finish

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        progress = self._run.progress

        async def write(name: bytes, value: bytes, *, last: bool = False) -> None:
            line = b'{"%b":%b}\n' % (name, value)
            await send({"type": "http.response.body", "body": line, "more_body": not last})

        async def show(done: int) -> tuple[int, float]:
            await write(b"progress", encode({"done": done, "total": progress.total}))
            return done, time.monotonic() + _LONGEST_SILENCE

        await send({"type": "http.response.start", "status": 200, "headers": self.raw_headers})
        shown, due = await show(0)
        with _started(self._run, self._threads, self._finish, receive) as (answer, left):
            finished = False
            while not finished:
                await asyncio.wait(
                    [answer, left],
                    timeout=_SECONDS_BETWEEN_LINES,
                    return_when=asyncio.FIRST_COMPLETED,
                )
                if left.done():
                    return
                finished = answer.done()
                if (done := progress.done) != shown or time.monotonic() > due:
                    shown, due = await show(done)
            await write(*_ending(answer), last=True)


def _ending(answer: asyncio.Future[Rendered]) -> tuple[bytes, bytes]:
    try:
        return b"result", answer.result().content
    except ProblemError as problem:
        return b"problem", encode(problem.document())
    except Exception:
        _log.exception("A study failed.")
        return b"problem", encode(internal_problem().document())


@contextmanager
def _started(
    run: StudyRun, threads: CapacityLimiter | None, finish: Finish, receive: Receive
) -> Iterator[tuple[asyncio.Future[Any], asyncio.Future[Any]]]:
    """The answer to come, and the caller's leaving. The work stops with the context."""
    answer = asyncio.ensure_future(to_thread.run_sync(finish, limiter=threads))
    left = asyncio.ensure_future(disconnection(receive))
    try:
        yield answer, left
    finally:
        run.cancel()
        left.cancel()
        # asyncio logs a failure that nobody has looked at.
        answer.add_done_callback(lambda ended: ended.cancelled() or ended.exception())
