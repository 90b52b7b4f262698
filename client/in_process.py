"""Carrying messages to the models in this process. They load at the first call."""

import asyncio
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any

from demoflux.client.messages import Message
from demoflux.client.progress import Show

if TYPE_CHECKING:
    from demoflux.client.local_service import LocalService, Study

_POLL_SECONDS = 0.1


class InProcess:
    def __init__(self, settings: dict[str, Any]):
        self._settings, self._lock = settings, threading.Lock()
        self._service: LocalService | None = None

    def start(self, message: Message) -> "bytes | Study":
        """The answer, or a study that is admitted and has yet to run."""
        with self._lock:
            if self._service is None:
                from demoflux.client.local_service import LocalService

                self._service = LocalService(self._settings)
            service = self._service
        return service.start(message)

    def send(self, message: Message, show: Show | None) -> bytes:
        if isinstance(study := self.start(message), bytes):
            return study
        with _running(study, show) as (answer, is_over):
            while not is_over():
                wait([answer], _POLL_SECONDS)
            return answer.result()

    def close(self) -> None:
        with self._lock:
            service, self._service = self._service, None
        if service is not None:
            service.close()


class AsyncInProcess:
    def __init__(self, settings: dict[str, Any]):
        self._blocking = InProcess(settings)

    async def send(self, message: Message, show: Show | None) -> bytes:
        if isinstance(study := await asyncio.to_thread(self._blocking.start, message), bytes):
            return study
        with _running(study, show) as (answer, is_over):
            loop, ended = asyncio.get_running_loop(), asyncio.Event()

            def wake(_: object) -> None:
                # A study that was cancelled may outlive its loop.
                with suppress(RuntimeError):
                    loop.call_soon_threadsafe(ended.set)

            answer.add_done_callback(wake)
            while not is_over():
                with suppress(TimeoutError):
                    async with asyncio.timeout(_POLL_SECONDS):
                        await ended.wait()
            return answer.result()

    async def close(self) -> None:
        await asyncio.to_thread(self._blocking.close)


@contextmanager
def _running(
    study: "Study", show: Show | None
) -> Iterator[tuple[Future[bytes], Callable[[], bool]]]:
    """The answer to come, and a check for it that shows progress in the caller's own thread.

    The work stops with the context.
    """
    progress, shown = study.run.progress, 0

    def is_over() -> bool:
        nonlocal shown
        finished = answer.done()
        if show and (done := progress.done) != shown:
            show(shown := done, progress.total)
        return finished

    if show:
        show(0, progress.total)
    thread = ThreadPoolExecutor(1)
    try:
        answer = thread.submit(study.finish)
        yield answer, is_over
    finally:
        study.run.cancel()
        thread.shutdown(wait=False)
