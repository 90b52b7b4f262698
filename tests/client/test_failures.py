"""Keys, a busy service, and answers that are not the service's."""

import asyncio
import json
import os
import socket

import httpx
import pytest

from demoflux.client import (
    AsyncClient,
    BusyError,
    Client,
    DemofluxError,
    UnauthorisedError,
    UnreachableError,
)
from tests.client.samples import PROJECTION, TWO
from tests.conftest import start_service
from tests.service.studies import ACTION, study_example

KEY = "sesame"


@pytest.fixture(scope="module")
def strict_url():
    """A service behind a prefix, with a key, whose studies all pass their deadline."""
    settings = {"API_KEYS": KEY, "ROOT_PATH": "/models", "STUDY_DEADLINE": "1e-9"}
    process, url = start_service(env=os.environ | {f"DEMOFLUX_{n}": v for n, v in settings.items()})
    yield f"{url}/models/"
    process.terminate()
    process.wait(30)


def test_keys_and_a_prefix(strict_url, monkeypatch):
    with pytest.raises(UnauthorisedError, match="needs an API key") as caught:
        Client(strict_url, trust_env=False).families()
    assert caught.value.status == 401
    monkeypatch.setenv("DEMOFLUX_API_KEY", f"{KEY}\n")
    assert "population" in Client(strict_url, trust_env=False).run(PROJECTION, TWO)
    with pytest.raises(UnauthorisedError, match="does not accept"):
        Client(strict_url, api_key="other", trust_env=False).families()
    with pytest.raises(ValueError, match="ASCII") as caught:
        Client(strict_url, api_key="out\nworn")
    assert "worn" not in str(caught.value)


@pytest.mark.parametrize(("progress", "status"), [(False, 503), (lambda *_: None, 200)])
def test_a_real_503_is_tried_again_and_then_raised(strict_url, progress, status):
    replies = []
    hooks = {"response": [lambda reply: replies.append(reply.status_code)]}
    client = Client(strict_url, KEY, retries=1, trust_env=False, event_hooks=hooks)
    with pytest.raises(BusyError, match="DEMOFLUX_STUDY_DEADLINE") as caught:
        client.run(ACTION, study_example(ACTION), progress=progress)
    assert (caught.value.status, caught.value.retry_after) == (503, 1)
    assert replies == [status] * 2


def test_a_local_deadline_is_a_503_too():
    with pytest.raises(BusyError, match="DEMOFLUX_STUDY_DEADLINE"):
        Client.local(study_deadline=1e-9).run(ACTION, study_example(ACTION))


def test_a_service_out_of_reach_is_named_without_its_password():
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        url = f"http://me:secret@127.0.0.1:{deaf.getsockname()[1]}"
        for attempt in (
            Client(url, trust_env=False).families,
            lambda: asyncio.run(AsyncClient(url, trust_env=False).families()),
        ):
            with pytest.raises(UnreachableError, match=r"Cannot reach http://127") as caught:
                attempt()
            assert caught.value.status is None


def problem(status):
    return {"status": status, "errors": [{"path": "", "message": "No."}]}


def busy(seconds):
    return httpx.Response(503, headers={"Retry-After": seconds}, json=problem(503))


def stream(*lines):
    text = "".join(json.dumps(line, separators=(",", ":")) + "\n" for line in lines)
    return httpx.Response(200, headers={"Content-Type": "application/x-ndjson"}, text=text)


@pytest.fixture(params=[Client, AsyncClient])
def ask(request):
    """Runs a call against a stand-in that gives `replies` in turn, all of which it must use."""

    def ask(*replies):
        left = list(replies)
        client = request.param(
            "http://127.0.0.1", transport=httpx.MockTransport(lambda _: left.pop(0))
        )
        try:
            answer = client.run("a/b", {}, progress=lambda *_: None)
            return asyncio.run(answer) if request.param is AsyncClient else answer
        finally:
            assert not left

    return ask


def test_a_retry_can_succeed(ask):
    from_a_proxy = httpx.Response(503, headers={"Retry-After": "0"}, text="Later")
    lines = stream({"progress": {"done": 0, "total": 1}}, {"result": {"x": 1}})
    assert ask(busy("0"), from_a_proxy, busy("Thu, 01 Jan 1970 00:00:00 GMT"), lines).x == 1


@pytest.mark.parametrize("waits", [["0"] * 4, ["3600"], ["soon"]])
def test_the_retries_are_bounded(ask, waits):
    with pytest.raises(BusyError, match="No"):
        ask(*map(busy, waits))


@pytest.mark.parametrize(
    ("reply", "kind", "words"),
    [
        (lambda: httpx.Response(200, html="<p>"), UnreachableError, "not as demoflux does"),
        (lambda: httpx.Response(502, json={}), UnreachableError, "answered 502"),
        (lambda: stream({"progress": {"done": 0, "total": 1}}), UnreachableError, "broke off"),
        (lambda: stream([1]), UnreachableError, "not as demoflux does"),
        (lambda: stream({"problem": problem(500)}), DemofluxError, "No"),
    ],
)
def test_other_answers(ask, reply, kind, words):
    with pytest.raises(DemofluxError, match=words) as caught:
        ask(reply())
    assert type(caught.value) is kind


def test_a_stream_may_be_cut_anywhere():
    text = '{"progress":{"done":1,"total":2}}\n{"result":{"name":"a\u2028é"}}\n'.encode()
    pieces = (text[at : at + 1] for at in range(len(text)))
    reply = httpx.Response(200, headers={"Content-Type": "application/x-ndjson"}, content=pieces)
    client, seen = Client("http://127.0.0.1", transport=httpx.MockTransport(lambda _: reply)), []
    assert client.run("a/b", {}, progress=lambda *now: seen.append(now)).name == "a\u2028é"
    assert seen == [(1, 2)]
