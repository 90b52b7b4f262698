"""The program of a worker process. It reads tasks from standard input until that closes.

A task is two frames: (task, limits, allowance) and the body. Its answer is a frame for each piece,
an empty frame, and last the headers or the failure.
"""

import os
import pickle
import signal
import sys
import threading
import time
from contextlib import suppress
from typing import IO

from demoflux.service.dispatch.frames import read_frame, write_frame
from demoflux.service.operation.logs import WorkerError, configure_logging, describe

_PIECE_BYTES = 2**21
_SECONDS_BETWEEN_LOOKS = 0.5


def main() -> None:
    # A stop may reach every process of the service. The server decides when the workers end.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    threading.Thread(target=_exit_with_parent, args=(os.getppid(),), daemon=True).start()
    # A library that prints must not write into the answers.
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    configure_logging("warning")
    # Loaded now, so that the first request does not wait for it.
    import demoflux.service.dispatch.tasks  # noqa: F401

    with suppress(EOFError, OSError):
        while True:
            outcome = _perform(sys.stdin.buffer, answers)
            write_frame(answers, b"")
            write_frame(answers, outcome)
    os._exit(0)


def _perform(tasks: IO[bytes], answers: IO[bytes]) -> bytes:
    from demoflux.engine.budget import OverAllowanceError
    from demoflux.schemas.problems import ProblemError

    (task, limits, allowance), body = pickle.loads(read_frame(tasks)), read_frame(tasks)
    try:
        answer = task.perform(body, limits, allowance)
        for piece in answer.pieces:
            for start in range(0, len(piece), _PIECE_BYTES):
                write_frame(answers, memoryview(piece)[start : start + _PIECE_BYTES])
        return pickle.dumps(answer.headers)
    except (ProblemError, OverAllowanceError) as error:
        return pickle.dumps(error)
    except MemoryError:
        message = "The machine has too little free memory for this request just now."
        return pickle.dumps(ProblemError.at("", message, 503))
    except Exception as error:
        return pickle.dumps(WorkerError("A worker failed.", describe(error)))


def _exit_with_parent(parent: int) -> None:
    """Even a server that is killed outright leaves no worker computing."""
    while os.getppid() == parent:
        time.sleep(_SECONDS_BETWEEN_LOOKS)
    os._exit(1)


if __name__ == "__main__":
    main()
