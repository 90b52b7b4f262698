"""Overload, deadlines and lost workers, over real HTTP."""

import json
import time
from concurrent.futures import ThreadPoolExecutor

import httpx
import numpy as np
import pytest

from demoflux.schemas.arrays.labelled import label
from demoflux.schemas.limits import Limits
from demoflux.schemas.problems import ProblemError
from demoflux.service import json_codec
from tests.service.studies import ENDLESS, descendants, eventually, is_idle, is_running, service
from tests.service.studies import ROUTE as STUDY_ROUTE
from tests.service.test_http import problem
from tests.support import call, example

ACTION = "cohort-component/projection"
ROUTE = f"/v1/{ACTION}"


def projection(regions, years):
    return {
        "regions": [f"r{i}" for i in range(regions)],
        "ages": list(range(101)),
        "population": 100,
        "survival": 0.98,
        "fertility": 0.01,
        "immigration": 1,
        "years": years,
        "report_years": [years],
        "outputs": ["total"],
    }


# Too much for the event loop; and minutes of work, so that a test that sees it end saw it stopped.
LIGHT, UNENDING = projection(20, 100), projection(3000, 90_000)


def is_served(client):
    """A worker that is still dying, or slow to start on a busy machine, gives a 503 first."""
    return eventually(lambda: client.post(ROUTE, json=LIGHT).status_code == 200, seconds=60)


@pytest.fixture(scope="module")
def strict():
    settings = {"concurrency": 1, "max_queued_work": 1e9, "max_work": 1e14}
    with service(deadline=6, study_deadline=1, study_workers=0, **settings) as running:
        assert is_served(running[1])
        assert eventually(lambda: is_idle(descendants(running[0])), seconds=60)
        yield running


def gauge(client, name):
    lines = client.get("/metrics").text.splitlines()
    return sum(float(line.split()[-1]) for line in lines if line.startswith(f"demoflux_{name}"))


def test_overload_is_refused_light_work_passes_and_the_deadline_stops_the_rest(strict):
    process, client = strict
    with ThreadPoolExecutor(2) as callers:
        heavy = [callers.submit(client.post, ROUTE, json=UNENDING) for _ in range(2)]
        assert eventually(lambda: gauge(client, "queue_waiting") == 1)
        refused = client.post(ROUTE, json=UNENDING)
        assert "MAX_QUEUED_WORK" in problem(refused, 503)["detail"]
        assert 1 <= int(refused.headers["retry-after"]) <= 60
        assert client.post(ROUTE, json=LIGHT).json() == call(ACTION, LIGHT)
        assert client.get("/healthz").status_code == 200
        assert not any(reply.done() for reply in heavy)
        for reply in heavy:
            assert "DEMOFLUX_DEADLINE" in problem(reply.result(), 503)["detail"]
    assert eventually(lambda: is_idle(descendants(process)))
    assert gauge(client, "queue_running") == gauge(client, "queue_waiting") == 0


def test_a_caller_who_leaves_stops_the_work(strict):
    _, client = strict
    with pytest.raises(httpx.ReadTimeout):
        client.post(ROUTE, json=UNENDING, timeout=0.5)
    assert eventually(lambda: gauge(client, "queue_running") == 0, seconds=4)


def test_a_killed_worker_is_a_503_and_is_replaced(strict):
    process, client = strict
    with ThreadPoolExecutor(1) as caller:
        reply = caller.submit(client.post, ROUTE, json=UNENDING)
        assert eventually(lambda: gauge(client, "queue_running") == 1)
        for worker in descendants(process):
            worker.kill()
        assert "died" in problem(reply.result(), 503)["detail"]
    assert is_served(client)


def test_a_study_has_a_deadline_of_its_own(strict):
    assert "STUDY_DEADLINE" in problem(strict[1].post(STUDY_ROUTE, json=ENDLESS), 503)["detail"]


def test_bodies_are_refused_while_others_fill_the_memory_and_workers_end_with_the_server():
    body = json.dumps(example("britain-regime-1")).encode() + b" " * 300_000
    route = "/v1/return-migration/projection"
    with service(max_held_bytes=400_000) as (process, client), ThreadPoolExecutor(1) as caller:
        replies = []

        def slowly():
            yield body
            eventually(lambda: replies)

        slow = caller.submit(client.post, route, content=slowly())
        assert eventually(lambda: gauge(client, "queue_held_bytes") > 200_000)
        replies.append(client.post(route, content=body))
        assert "MAX_HELD_BYTES" in problem(replies[0], 503)["detail"]
        assert slow.result().status_code == client.post(route, content=body).status_code == 200

        workers = descendants(process)
        caller.submit(client.post, ROUTE, json=projection(3000, 9_000))
        time.sleep(0.3)
        process.kill()
        assert workers
        assert eventually(lambda: not any(map(is_running, workers)), seconds=10)


@pytest.mark.parametrize("shape", [(25,), (10, 3), (4, 7), (2, 3, 11), (1, 1, 30), (0, 30)])
def test_an_answer_in_pieces_is_the_same_bytes(shape, monkeypatch):
    monkeypatch.setattr(json_codec, "_CELLS_A_PIECE", 10)
    dims = "abc"[: len(shape)]
    data = np.random.default_rng(0).normal(size=shape)
    axes = {dim: list(range(size)) for dim, size in zip(dims, shape, strict=True)}
    response = {"rate": 1.5, "people": label(data, dims, axes), "warnings": []}
    assert b"".join(json_codec.encode_pieces(response)) == json_codec.encode(response)


@pytest.mark.parametrize(
    "text",
    [
        '{"a": [0.1, 1e-320, -0.0, 18446744073709551615, 2.2250738585072011e-308], "ü": null}',
        *('{"a": NaN}', '{"a": 1, "a": 2}', '{"a": "\\ud800"}', '{"a": 1,}', "[" * 2000),
    ],
    ids=lambda text: text[:12],
)
def test_the_parser_of_large_bodies_agrees_with_that_of_small_ones(text, monkeypatch):
    def outcome():
        try:
            return repr(json_codec.decode(text.encode(), Limits()))
        except ProblemError as problem:
            return problem.document()

    small = outcome()
    monkeypatch.setattr(json_codec, "_LARGE_BODY_BYTES", 0)
    assert outcome() == small
