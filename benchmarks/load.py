"""Five times the service's capacity for a minute, on loopback."""

import hashlib
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import orjson

from benchmarks.cohort_component import PROJECTION, as_body, random_inputs
from benchmarks.over_http import readme_call
from benchmarks.serving import DEMOFLUX, fetch, memory_samples, server
from demoflux.schemas.limits import Limits
from demoflux.schemas.registry import ACTIONS
from demoflux.service.compute import compute

OVERLOAD, SECONDS, MOST_CALLERS = 5, 60, 400
PROBE_SECONDS = 0.1


def workload() -> list[tuple[bytes, bytes]]:
    """Different requests, each with the digest of the answer that it gets with no server."""
    base = as_body(random_inputs(100)) | {"outputs": ["total"]}
    bodies = [orjson.dumps(base | {"years": 1000 + extra}) for extra in range(4)]
    answers = (compute(ACTIONS[PROJECTION], body, Limits()) for body in bodies)
    return list(zip(bodies, (hashlib.sha256(text).digest() for text in answers), strict=True))


def outcome(port: int, work: list[tuple[bytes, bytes]], number: int) -> str:
    body, digest = work[number % len(work)]
    try:
        status, answer = fetch(port, f"/v1/{PROJECTION}", body)
    except OSError as error:
        return type(error).__name__
    is_wrong = status == 200 and hashlib.sha256(answer).digest() != digest
    return "wrong body" if is_wrong else str(status)


def probe(port: int, path: str, body: bytes | None, until: float) -> list[float]:
    seconds = []
    while (started := time.perf_counter()) < until:
        assert fetch(port, path, body)[0] == 200
        seconds.append(time.perf_counter() - started)
        time.sleep(PROBE_SECONDS)
    return seconds


def run() -> None:
    work = workload()
    with server(DEMOFLUX) as (process, port), ThreadPoolExecutor(MOST_CALLERS) as callers:
        call, started = partial(outcome, port, work), time.perf_counter()
        assert set(callers.map(call, range(16))) == {"200"}
        capacity = 16 / (time.perf_counter() - started)

        started, rate = time.perf_counter(), OVERLOAD * capacity
        probes = [
            callers.submit(probe, port, *target, started + SECONDS)
            for target in (("/healthz", None), readme_call())
        ]
        with memory_samples(process, 0.5) as samples:
            calls = []
            for number in range(int(rate * SECONDS)):
                time.sleep(max(started + number / rate - time.perf_counter(), 0))
                calls.append(callers.submit(call, number))
        outcomes = Counter(future.result() for future in calls)
        health, light = (max(future.result()) for future in probes)

    _, second, _, last = (quarter.max() for quarter in np.array_split(np.array(samples), 4))
    is_met = outcomes.keys() == {"200", "503"} and last <= 1.1 * second and health < 1
    print(
        f"  capacity {capacity:.1f} a second; offered {rate:.1f} for {SECONDS} s: {dict(outcomes)}"
    )
    print(f"  slowest /healthz {health * 1e3:.0f} ms; slowest README call {light * 1e3:.0f} ms")
    print(
        f"  peak memory, last quarter / second quarter: {last / 1e6:.0f} MB / "
        f"{second / 1e6:.0f} MB = {last / second:.2f}"
    )
    print(f"  goal only 200 and 503, right bodies, flat memory: {'met' if is_met else 'MISSED'}")
