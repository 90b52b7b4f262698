"""What the tests of running studies share: requests, a service, and a look at its processes."""

import json
import os
import time
from contextlib import contextmanager, suppress
from functools import cache

import httpx
import psutil

from demoflux.schemas.limits import Limits
from demoflux.schemas.registry import EXAMPLES, find_action
from demoflux.service.compute import compute
from tests.conftest import start_service
from tests.support import example

ACTION = "demoeconomic/ensemble"
ROUTE = f"/v1/{ACTION}"
STREAM = {"Accept": "application/x-ndjson"}


def study_example(action, **changes):
    names = (
        name
        for name, (family, found) in EXAMPLES.items()
        if f"{family.name}/{found.action}" == action
    )
    return example(next(names), **changes)


SEVERAL_TASKS = study_example(ACTION, draws=700, seed=7)
# Many minutes of work: a test that sees it end has seen it stopped.
ENDLESS = study_example(ACTION, draws=900_000)


def inline(action, request):
    return _inline(action, json.dumps(request).encode())


@cache
def _inline(action, body):
    return compute(find_action(action), body, Limits())


@contextmanager
def service(*flags, **settings):
    """A service that takes every study for a long one: its process and a client."""
    settings = {"short_study_work": 0, "max_study_work": 1e15} | settings
    env = {f"DEMOFLUX_{name.upper()}": str(value) for name, value in settings.items()}
    process, url = start_service(*flags, env=os.environ | env | {"OPENBLAS_NUM_THREADS": "2"})
    try:
        with httpx.Client(base_url=url, timeout=90, trust_env=False) as client:
            yield process, client
    finally:
        process.terminate()
        process.wait(60)


@contextmanager
def under_way(client, request=ENDLESS):
    """The remaining lines of a study that has made its first runs."""
    with client.stream("POST", ROUTE, json=request, headers=STREAM) as reply:
        assert reply.status_code == 200, reply.read()
        lines = map(json.loads, reply.iter_lines())
        progress = next(line for line in lines if line["progress"]["done"])["progress"]
        assert progress["done"] < progress["total"]
        yield lines


def descendants(process):
    return psutil.Process(process.pid).children(recursive=True)


def workers_of(process):
    found = []
    for child in descendants(process):
        with suppress(psutil.NoSuchProcess):
            if "--multiprocessing-fork" in child.cmdline():
                found.append(child)
    return found


def is_running(process):
    try:
        # Its parent cannot see a zombie's death until the last of its threads has ended.
        return process.status() != psutil.STATUS_ZOMBIE or process.num_threads() > 1
    except psutil.NoSuchProcess:
        return False


def is_idle(processes):
    def seconds():
        total = 0.0
        for process in processes:
            with suppress(psutil.NoSuchProcess):
                total += sum(process.cpu_times()[:2])
        return total

    before = seconds()
    time.sleep(0.4)
    return seconds() - before < 0.05


def eventually(condition, seconds=40):
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.05)
    return True
