"""What a healthy service cannot show: bad settings, failures, a busy peer, and the compose file."""

import asyncio
import json
import os
import pickle
import re
import subprocess
import sys
import threading
import time
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace

import httpx
import pytest
import yaml
from fastapi import FastAPI
from fastapi.staticfiles import StaticFiles
from pydantic import ValidationError

from demoflux.schemas.problems import ProblemError
from demoflux.service import remote
from demoflux.service.cli import main
from demoflux.service.errors import install_error_handlers
from demoflux.service.operation.install import install_operation
from demoflux.service.operation.logs import WorkerError, describe
from demoflux.service.operation.metrics import report_load
from demoflux.service.operation.settings import OperationSettings
from demoflux.service.operation.threads import default_to_one_blas_thread
from demoflux.service.settings import Settings
from tests.support import ROOT

SECRET = "Ruritania"


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *(("API_KEYS", value) for value in ("", " ", ", ,", f"{SECRET} two", f"{SECRET}é")),
        *(("CORS_ORIGINS", value) for value in ("a.example", "https://a.example/page")),
        *(("ROOT_PATH", value) for value in ("demoflux", "//a.example", "/a/../b", "/a'b")),
        ("LOG_LEVEL", "loud"),
    ],
)
def test_a_bad_setting_stops_the_start(monkeypatch, capsys, name, value):
    monkeypatch.setattr(os, "environ", {f"DEMOFLUX_{name}": value})
    with pytest.raises(ValidationError) as refusal:
        Settings()
    assert main(["serve", "--port", "0"]) == 1
    complaint = capsys.readouterr().err
    assert complaint.startswith(f"DEMOFLUX_{name}: ")
    assert SECRET not in f"{complaint}{refusal.value}{refusal.value.errors()}"


def test_settings_do_not_show_their_keys():
    settings = Settings(api_keys=SECRET)
    assert settings.accepted_keys == [SECRET]
    assert SECRET not in f"{settings!r}{settings.model_dump()}{settings.model_dump_json()}"


@pytest.mark.parametrize(
    ("given", "count"),
    [({}, "1"), ({"OMP_NUM_THREADS": "3"}, "3"), ({"OPENBLAS_NUM_THREADS": "4"}, "4")],
)
def test_blas_has_one_thread_unless_the_operator_says_otherwise(monkeypatch, given, count):
    monkeypatch.setattr(os, "environ", dict(given))
    default_to_one_blas_thread()
    assert os.environ["OPENBLAS_NUM_THREADS"] == count


def python(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)


def test_numpy_is_not_loaded_before_the_threads_are_set():
    code = "import sys, demoflux.service.cli; print('numpy' in sys.modules)"
    assert python(code).stdout == "False\n"


def test_other_messages_lose_what_they_quote():
    log = python(f"""
import logging, warnings
from demoflux.service.operation.logs import configure_logging
configure_logging("warning")
logging.getLogger("uvicorn.error").info("Too slight")
logging.getLogger("demoflux.x").warning("Lost %s: %r", "the cluster", KeyError("{SECRET}"))
logging.getLogger("parser").warning("Cannot read {SECRET}")
warnings.warn("{SECRET}")
""").stderr
    assert SECRET not in log
    assert [json.loads(line)["message"] for line in log.splitlines()] == [
        "Lost the cluster: 'KeyError'",
        "Logged at <string>:7.",
        "<string>:8: UserWarning",
    ]


def test_a_failure_in_a_worker_keeps_its_type_and_stack():
    with pytest.raises(ValueError, match=SECRET) as caught:
        float(SECRET)
    found = describe(pickle.loads(pickle.dumps(WorkerError(SECRET, describe(caught.value)))))
    assert found["type"] == "ValueError"
    assert found["stack"][0].endswith("test_a_failure_in_a_worker_keeps_its_type_and_stack")
    assert SECRET not in str(found)


def small_app(files=None, **settings):
    """The GET of an app with a route that fails."""
    app = FastAPI()

    @app.get("/v1/failure")
    async def fail():
        raise ValueError(SECRET) from KeyError(SECRET)

    if files:
        app.mount("/", StaticFiles(directory=files, html=True))
    install_error_handlers(app)
    install_operation(app, OperationSettings(**settings))

    async def get(path, **headers):
        async with httpx.AsyncClient(transport=httpx.ASGITransport(app)) as client:
            return await client.get(f"http://test{path}", headers=headers)

    return lambda path, **headers: asyncio.run(get(path, **headers))


def test_a_failure_has_its_headers_and_is_logged_without_its_message(capsys):
    get = small_app(cors_origins="*", log_level="ERROR")
    assert get("/metrics").status_code == 200
    reply = get("/v1/failure", Origin="https://a.example")
    assert (reply.status_code, reply.headers["Access-Control-Allow-Origin"]) == (500, "*")
    log = capsys.readouterr().err
    assert SECRET not in log
    line = json.loads(log)
    assert (line["level"], line["request_id"]) == ("error", reply.headers["X-Request-ID"])
    assert line["error"]["type"] == "ValueError"
    assert re.fullmatch(rf"{__name__}:\d+ fail", line["error"]["stack"][-1])
    assert [cause["type"] for cause in line["error"]["causes"]] == ["KeyError"]


def test_files_at_the_root_are_open_and_do_not_hide_the_metrics(tmp_path):
    (tmp_path / "index.html").write_text("A page")
    get = small_app(tmp_path, api_keys="k")
    assert get("/").text == "A page"
    report_load(2, 5, 700)
    lines = set(get("/metrics", Authorization="Bearer k").text.splitlines())
    report_load(0, 0, 0)
    gauges = ("running 2.0", "waiting 5.0", "held_bytes 700.0")
    assert {f"demoflux_queue_{gauge}" for gauge in gauges} <= lines


def test_a_prefix_that_begins_like_a_route_opens_nothing():
    get = small_app(api_keys="k", root_path="/v1")
    for path in ("/v1/failure", "/v1/v1/failure", "/metrics", "/v1/metrics"):
        assert get(path).status_code == 401
    assert get("/docs").status_code == get("/v1/docs").status_code == 200


@pytest.fixture
def busy_peer(monkeypatch):
    """A server that answers 503 once for each Retry-After in `refusals`, and then 200."""
    peer = SimpleNamespace(refusals=[], waits=[])

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers["Content-Length"]))
            self.send_response(503 if peer.refusals else 200)
            if peer.refusals:
                self.send_header("Retry-After", peer.refusals.pop(0))
                body = json.dumps(ProblemError.at("", "Too busy.", 503).document()).encode()
            self.send_header("Content-Type", "application/json")
            self.end_headers()
            self.wfile.write(body)

    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    monkeypatch.setattr(remote, "time", SimpleNamespace(time=time.time, sleep=peer.waits.append))
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        peer.ask = lambda: remote.ask(f"http://127.0.0.1:{server.server_port}", "a/b", b"[1]", None)
        yield peer
        server.shutdown()


def test_a_503_is_tried_again_when_it_says(busy_peer):
    busy_peer.refusals += ["2", formatdate(time.time() + 40, usegmt=True), formatdate(0)]
    assert busy_peer.ask() == b"[1]"
    seconds, date, past = busy_peer.waits
    assert 2 <= seconds <= 2.5
    assert 30 <= date <= 50
    assert past == 0


@pytest.mark.parametrize(
    ("refusals", "waits"), [(["1"] * 4, 3), (["3600"], 0), (["soon"], 0), (["-1"], 0)]
)
def test_the_retries_end(busy_peer, refusals, waits):
    busy_peer.refusals += refusals
    with pytest.raises(ProblemError, match="Too busy"):
        busy_peer.ask()
    assert len(busy_peer.waits) == waits


def test_compose_publishes_the_service_alone_and_on_loopback():
    compose = yaml.safe_load((ROOT / "compose.yaml").read_text())
    service = compose["services"].pop("service")
    assert service["ports"] == ["127.0.0.1:8000:8000"]
    assert set(service["environment"]) <= {f"DEMOFLUX_{n.upper()}" for n in Settings.model_fields}
    assert set(compose["services"]) == {"scheduler", "worker"}
    for other in compose["services"].values():
        assert "ports" not in other
        assert all(compose["networks"][name]["internal"] for name in other["networks"])


def test_the_dask_image_has_the_tested_versions():
    def pins(name):
        text = (ROOT / f"requirements/{name}.txt").read_text()
        return set(re.findall(r"^\S+==\S+", text, re.MULTILINE))

    assert pins("runtime") < pins("dask") <= pins("dev")
    assert any(pin.startswith("distributed==") for pin in pins("dask"))
