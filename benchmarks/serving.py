"""Servers on loopback for the benchmarks, and a look at their memory."""

import os
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from http.client import HTTPConnection
from pathlib import Path

import psutil
from fastapi import FastAPI, Response

DEMOFLUX = [str(Path(sys.executable).with_name("demoflux")), "serve"]
EMPTY = [sys.executable, "-m", "uvicorn", f"{__name__}:empty", "--no-access-log"]
JSON = {"Content-Type": "application/json"}

empty = FastAPI()


@empty.post("/empty")
@empty.get("/healthz")
async def nothing() -> Response:
    return Response(b"{}", media_type="application/json")


def fetch(port: int, path: str, body: bytes | None = None) -> tuple[int, bytes]:
    connection = HTTPConnection("127.0.0.1", port, timeout=120)
    try:
        connection.request("GET" if body is None else "POST", path, body, JSON)
        reply = connection.getresponse()
        return reply.status, reply.read()
    finally:
        connection.close()


@contextmanager
def server(command: list[str]) -> Iterator[tuple[psutil.Process, int]]:
    """Its process and its port, once it and its workers have come to rest."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    process = psutil.Popen([*command, "--port", str(port)], env=os.environ, **quiet)
    try:
        before = -1
        for _ in range(120):
            time.sleep(0.5)
            with suppress(OSError):
                fetch(port, "/healthz")
                if abs((now := resident_bytes(process)) - before) < 1e5:
                    break
                before = now
        yield process, port
    finally:
        process.terminate()
        process.wait(60)


def resident_bytes(process: psutil.Process) -> int:
    """Of the process and all of its workers."""
    total = 0
    for member in (process, *process.children(recursive=True)):
        with suppress(psutil.NoSuchProcess):
            total += member.memory_info().rss
    return total


@contextmanager
def memory_samples(process: psutil.Process, seconds: float) -> Iterator[list[int]]:
    samples: list[int] = []
    over = threading.Event()

    def sample() -> None:
        while not over.wait(seconds):
            samples.append(resident_bytes(process))

    thread = threading.Thread(target=sample)
    thread.start()
    try:
        yield samples
    finally:
        over.set()
        thread.join()
