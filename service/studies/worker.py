"""One worker process: the service's end of it, and its own loop."""

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from ctypes import c_bool, c_int64
from multiprocessing.connection import Connection

from demoflux.schemas.problems import ProblemError
from demoflux.service.operation.logs import configure_logging
from demoflux.service.operation.threads import THREAD_COUNTS
from demoflux.service.studies.backend import POLL_SECONDS
from demoflux.service.studies.orders import Order, StoppedError, forget_plans, run_task

# A fork would copy the locks of the service's other threads in whatever state they are.
_SPAWN = multiprocessing.get_context("spawn")
_environment_lock = threading.Lock()
# A task stops between two runs. If one run takes longer than this, its process is killed.
_SECONDS_TO_STOP = 1.0
_SECONDS_TO_KEEP_PLANS = 30.0
_SEND_THE_ORDER = b""


class Worker:
    def __init__(self) -> None:
        self._runs = _SPAWN.RawValue(c_int64)
        self._stop = _SPAWN.RawValue(c_bool)
        self._pipe, far_end = _SPAWN.Pipe()
        self._process = _SPAWN.Process(
            target=_serve, args=(far_end, self._runs, self._stop), daemon=True
        )
        with far_end, _one_blas_thread():
            self._process.start()

    @property
    def alive(self) -> bool:
        return not self._pipe.closed and self._process.is_alive()

    def run(
        self, order: Order, index: int, report: Callable[[int], None], unwanted: Callable[[], bool]
    ) -> bytes:
        self._runs.value, self._stop.value = 0, False
        try:
            self._pipe.send((order.key, index))
            if (reply := self._reply(report, unwanted)) == _SEND_THE_ORDER:
                self._pipe.send(order)
                reply = self._reply(report, unwanted)
        except (EOFError, OSError):
            self._process.join(_SECONDS_TO_STOP)
            raise self._death() from None
        return reply

    def close(self) -> None:
        self._process.kill()
        self._process.join()
        self._pipe.close()

    def _reply(self, report: Callable[[int], None], unwanted: Callable[[], bool]) -> bytes:
        deadline = None
        while not self._pipe.poll(POLL_SECONDS):
            report(self._runs.value)
            if deadline is None and unwanted():
                self._stop.value, deadline = True, time.monotonic() + _SECONDS_TO_STOP
            elif deadline is not None and time.monotonic() > deadline:
                self.close()
                raise StoppedError
        return self._pipe.recv_bytes()

    def _death(self) -> ProblemError:
        self.close()
        code = self._process.exitcode or 0
        cause = f"signal {-code}" if code < 0 else f"exit status {code}"
        message = (
            f"A worker process died while it ran this study ({cause}). It may have been killed "
            "or have run out of memory. A new one takes its place: send the request again."
        )
        return ProblemError.at("", message, 503)


@contextmanager
def _one_blas_thread() -> Iterator[None]:
    """BLAS reads these as it loads, which in a new process is before any code of ours runs."""
    with _environment_lock:
        before = {name: os.environ[name] for name in THREAD_COUNTS if name in os.environ}
        os.environ.update(dict.fromkeys(THREAD_COUNTS, "1"))
        try:
            yield
        finally:
            for name in THREAD_COUNTS:
                del os.environ[name]
            os.environ.update(before)


def _serve(pipe: Connection, runs: c_int64, stop: c_bool) -> None:
    # Ctrl-C reaches the whole process group. The service decides what becomes of the studies.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    configure_logging("warning")
    threading.Thread(target=_exit_with_parent, daemon=True).start()

    def fetch() -> Order:
        pipe.send_bytes(_SEND_THE_ORDER)
        order: Order = pipe.recv()
        return order

    def tick(finished: int) -> None:
        runs.value += finished
        if stop.value:
            raise StoppedError

    with suppress(EOFError, OSError):
        while True:
            if not pipe.poll(_SECONDS_TO_KEEP_PLANS):
                forget_plans()
            key, index = pipe.recv()
            pipe.send_bytes(run_task(key, fetch, index, tick))


def _exit_with_parent() -> None:
    """Even a parent that is killed outright leaves no orphan."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
