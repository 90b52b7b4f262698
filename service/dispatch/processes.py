"""The worker processes, from the server's side.

In a process of its own a request cannot hold the server's interpreter lock, can be stopped at its
deadline, and harms no other if it runs out of memory.
"""

import asyncio
import os
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from demoflux.schemas.limits import Limits
from demoflux.schemas.problems import ProblemError
from demoflux.service.dispatch import worker
from demoflux.service.dispatch.frames import read_frame, write_frame
from demoflux.service.dispatch.tasks import Answer, Task
from demoflux.service.operation.threads import THREAD_COUNTS

_PIPE_BYTES = 2**20
# One for the first request, and one for a light request beside it.
_STARTED_AHEAD = 2


class _Process:
    def __init__(self) -> None:
        command = [sys.executable, "-P", "-m", worker.__name__]
        env = dict.fromkeys(THREAD_COUNTS, "1") | os.environ
        self._popen = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=env
        )
        assert self._popen.stdin and self._popen.stdout  # noqa: PT018
        self._tasks, self._answers = self._popen.stdin, self._popen.stdout
        if sys.platform == "linux":
            import fcntl

            # A wide pipe moves a large answer in fewer turns. The system may not grant it.
            for pipe in (self._tasks, self._answers):
                with suppress(OSError):
                    fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)

    @property
    def alive(self) -> bool:
        return self._popen.poll() is None

    def exchange(self, order: bytes, body: bytes) -> tuple[list[bytes], dict[str, str] | Exception]:
        """Blocks until the pieces and the outcome are here, or the process has ended."""
        try:
            write_frame(self._tasks, order)
            write_frame(self._tasks, body)
            pieces = list(iter(lambda: read_frame(self._answers), b""))
            return pieces, pickle.loads(read_frame(self._answers))
        except (EOFError, OSError, ValueError):
            self.close()
            message = (
                "A worker process died while it ran this request. It may have been killed or have "
                "run out of memory. A new one takes its place: send the request again."
            )
            return [], ProblemError.at("", message, 503)

    def kill(self) -> None:
        self._popen.kill()

    def close(self) -> None:
        self._popen.kill()
        self._popen.wait()
        for pipe in (self._tasks, self._answers):
            with suppress(OSError):
                pipe.close()


class Processes:
    """Up to `size` of them. The caller never asks for more at once."""

    def __init__(self, size: int, limits: Limits):
        self._size, self._limits = size, limits
        self._idle: list[_Process] = []
        self._busy = 0
        self._threads = ThreadPoolExecutor(size, thread_name_prefix="worker")

    def start(self) -> None:
        self._keep_idle(_STARTED_AHEAD)

    def close(self) -> None:
        while self._idle:
            self._idle.pop().close()

    async def perform(self, task: Task, body: bytes, allowance: float) -> Answer:
        """Cancelling it kills the process."""
        order, process = pickle.dumps((task, self._limits, allowance)), self._take()
        self._busy += 1
        self._keep_idle(1)
        exchange = self._threads.submit(process.exchange, order, body)
        try:
            pieces, outcome = await asyncio.wrap_future(exchange)
        except BaseException:
            process.kill()
            exchange.add_done_callback(lambda _: process.close())
            raise
        finally:
            self._busy -= 1
        if process.alive:
            self._idle.append(process)
        if isinstance(outcome, Exception):
            raise outcome
        return Answer(outcome, pieces)

    def _take(self) -> _Process:
        """The one used last, which is surely past its start."""
        while self._idle:
            if (process := self._idle.pop()).alive:
                return process
            process.close()
        try:
            return _Process()
        except OSError as error:
            message = f"Cannot start a worker process: {error.strerror}. Try again later."
            raise ProblemError.at("", message, 503) from None

    def _keep_idle(self, count: int) -> None:
        with suppress(OSError):
            while len(self._idle) < min(count, self._size - self._busy):
                self._idle.insert(0, _Process())
