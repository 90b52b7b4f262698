"""Studies over real HTTP, in a thread and on the pool of processes."""

import json
import socket
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from demoflux.schemas.limits import Limits
from demoflux.schemas.registry import FAMILY_STUDIES
from demoflux.schemas.studies.plan import plan_study
from tests.service.studies import (
    ACTION,
    ENDLESS,
    ROUTE,
    SEVERAL_TASKS,
    STREAM,
    descendants,
    eventually,
    inline,
    is_idle,
    is_running,
    service,
    study_example,
    under_way,
    workers_of,
)
from tests.service.test_http import problem
from tests.support import example


@pytest.fixture(scope="module")
def pool():
    with service(study_workers=2) as (process, client):
        assert workers_of(process) == [], "workers start with the first long study"
        yield process, client


def test_two_workers_give_the_bytes_of_one_thread(pool):
    process, client = pool
    found = FAMILY_STUDIES[ACTION]
    assert len(plan_study(found.family, found.study, SEVERAL_TASKS, Limits()).tasks) > 2
    assert client.post(ROUTE, json=SEVERAL_TASKS).content == inline(ACTION, SEVERAL_TASKS)
    threads = [worker.environ()["OPENBLAS_NUM_THREADS"] for worker in workers_of(process)]
    assert threads == ["1", "1"]


def test_every_study_of_every_family_runs_on_workers_all_at_once(pool):
    def ask(action):
        return pool[1].post(f"/v1/{action}", json=study_example(action)).content

    with ThreadPoolExecutor(6) as callers:
        for action, answer in zip(FAMILY_STUDIES, callers.map(ask, FAMILY_STUDIES), strict=True):
            assert answer == inline(action, study_example(action)), action


@pytest.mark.parametrize("action", [ACTION, "renewal/target"])
def test_progress_rises_to_the_total_and_the_result_comes_last(pool, action):
    request = SEVERAL_TASKS if action == ACTION else study_example(action)
    reply = pool[1].post(f"/v1/{action}", json=request, headers=STREAM)
    assert reply.headers["content-type"] == "application/x-ndjson"
    *lines, last = reply.content.splitlines(keepends=True)
    assert last == b'{"result":' + inline(action, request) + b"}\n"
    steps = [json.loads(line)["progress"] for line in lines]
    (total,) = {step["total"] for step in steps}
    done = [step["done"] for step in steps]
    assert (done[0], done[-1], done) == (0, total, sorted(done))
    assert total == request.get("draws", total)


@pytest.mark.parametrize(
    ("accept", "media_type"),
    [
        ("*/*", "json"),
        ("application/x-ndjson;q=0", "json"),
        ("application/json, application/x-ndjson; q=0.5", "json"),
        ("application/json;q=0.5, Application/X-NDJSON", "x-ndjson"),
        ("application/x-ndjson; charset=utf-8; q=high", "x-ndjson"),
    ],
)
def test_accept_chooses_the_stream(pool, accept, media_type):
    reply = pool[1].post(ROUTE, json=study_example(ACTION, draws=3), headers={"Accept": accept})
    assert reply.headers["content-type"] == f"application/{media_type}"


@pytest.mark.parametrize(
    ("changes", "path"),
    [
        ({"draws": 2_000_000}, "/draws"),
        ({"measures": {"m": {"path": "/nothing"}}}, "/measures/m/path"),
        ({"dask_scheduler": "tcp://127.0.0.1:1"}, "/dask_scheduler"),
    ],
)
def test_a_refusal_known_up_front_keeps_its_status_in_a_stream(pool, changes, path):
    reply = pool[1].post(ROUTE, json=SEVERAL_TASKS | changes, headers=STREAM)
    assert problem(reply, 422)["errors"][0]["path"] == path


def test_a_refusal_found_by_a_worker_is_the_status_or_the_last_line(pool):
    request = study_example("renewal/target", value=-1, bounds=[0.5, 2])
    refusal = problem(pool[1].post("/v1/renewal/target", json=request), 422)
    stream = pool[1].post("/v1/renewal/target", json=request, headers=STREAM)
    assert json.loads(stream.content.splitlines()[-1]) == {"problem": refusal}


def test_others_are_served_meanwhile_and_leaving_a_stream_stops_the_work(pool):
    process, client = pool
    small = study_example(ACTION)
    with under_way(client):
        assert client.get("/healthz").json()["status"] == "ok"
        plain = client.post("/v1/return-migration/projection", json=example("britain-regime-1"))
        assert plain.status_code == 200
        assert client.post(ROUTE, json=small).content == inline(ACTION, small)
    assert eventually(lambda: is_idle(workers_of(process)))


def leave_without_a_stream(client, processes):
    body = json.dumps(ENDLESS).encode()
    head = f"POST {ROUTE} HTTP/1.1\r\nHost: x\r\nContent-Length: {len(body)}\r\n\r\n"
    with socket.create_connection(("127.0.0.1", client.base_url.port), 30) as connection:
        connection.sendall(head.encode() + body)
        assert eventually(lambda: not is_idle(processes()))
        assert client.get("/healthz").status_code == 200
    assert eventually(lambda: is_idle(processes()))


def test_leaving_without_a_stream_stops_the_work(pool):
    leave_without_a_stream(pool[1], lambda: workers_of(pool[0]))


def test_a_dead_worker_is_a_503_and_the_next_request_succeeds(pool):
    process, client = pool
    with ThreadPoolExecutor(1) as caller:
        reply = caller.submit(client.post, ROUTE, json=ENDLESS)
        assert eventually(lambda: not is_idle(workers_of(process)[:1]))
        workers_of(process)[0].kill()
        assert "worker process died" in problem(reply.result(), 503)["detail"]
    assert reply.result().headers["retry-after"] == "1"
    assert client.post(ROUTE, json=SEVERAL_TASKS).content == inline(ACTION, SEVERAL_TASKS)


def test_one_worker_gives_the_same_bytes_is_replaced_when_idle_and_dies_with_the_service():
    with service(study_workers=1) as (process, client):
        assert client.post(ROUTE, json=SEVERAL_TASKS).content == inline(ACTION, SEVERAL_TASKS)
        (first,) = workers_of(process)
        first.kill()
        assert eventually(lambda: not is_running(first))
        with under_way(client):
            family = descendants(process)
            process.kill()
            assert eventually(lambda: not any(map(is_running, family)))


def test_without_workers_the_bytes_are_the_same_and_leaving_stops_the_work():
    with service(study_workers=0) as (process, client):
        assert client.post(ROUTE, json=SEVERAL_TASKS).content == inline(ACTION, SEVERAL_TASKS)
        leave_without_a_stream(client, lambda: [psutil.Process(process.pid)])
        assert workers_of(process) == []


def test_sigterm_ends_a_long_study_and_leaves_no_process_of_several_servers():
    with service("--workers", "2") as (process, client), under_way(client) as lines:
        family = descendants(process)
        assert len(workers_of(process)) > 2
        process.terminate()
        ending = list(lines)[-1]["problem"]
        assert (ending["status"], "stopping" in ending["detail"]) == (503, True)
        assert process.wait(60) == 0
        assert eventually(lambda: not any(map(is_running, family)))
