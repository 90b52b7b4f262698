"""Keys, CORS, the path prefix, metrics and logs, on one service that has them all."""

import json
import re
from datetime import UTC, datetime
from http.client import HTTPResponse

import pytest

from demoflux.service.cli import main
from tests.service.operation import ACTION, BEARER, KEYS, REQUEST, ROUTE, logged_service
from tests.service.studies import eventually

ORIGIN = "https://pages.example"
PREFIX = "/models/demoflux"


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    with logged_service(
        tmp_path_factory.mktemp("service"),
        api_keys=f" {KEYS[0]} ,{KEYS[1]},",
        cors_origins=f"http://localhost:5173, {ORIGIN.upper()}/",
        root_path=f"{PREFIX}/",
    ) as running:
        yield running


@pytest.fixture
def client(service):
    return service.client


@pytest.mark.parametrize("prefix", ["", PREFIX])
def test_every_route_but_health_needs_a_key_and_says_so(client, prefix):
    paths = client.get(f"{prefix}/openapi.json").json()["paths"]
    assert "security" not in paths.pop("/healthz")["get"]
    assert client.get(f"{prefix}/healthz").status_code == 200
    assert {ROUTE, "/metrics"} <= set(paths)
    for path, operations in paths.items():
        for method, operation in operations.items():
            reply = client.request(method, prefix + path)
            assert reply.status_code == reply.json()["status"] == 401, path
            assert reply.headers["WWW-Authenticate"] == 'Bearer realm="demoflux"'
            assert reply.headers["Content-Type"] in operation["responses"]["401"]["content"]
            assert operation["security"] == [{"bearer": []}, {"apiKey": []}, {}]


@pytest.mark.parametrize("key", KEYS)
def test_each_key_works_in_each_header(client, key):
    for headers in (
        {"Authorization": f"Bearer {key}"},
        {"Authorization": f"bearer  {key}"},
        {"X-API-Key": key},
        {"X-API-Key": key, "Authorization": "Bearer for-a-proxy"},
    ):
        assert client.post(ROUTE, json=REQUEST, headers=headers).status_code == 200


def test_what_is_nearly_a_key_is_refused(client):
    for key in (KEYS[0][:-1], KEYS[0] + "0", KEYS[0].upper(), ",".join(KEYS), "kľúč".encode()):
        reply = client.get("/v1/families", headers={"X-API-Key": key})
        assert reply.status_code == 401
        assert "invalid_token" in reply.headers["WWW-Authenticate"]
    for headers in ({"X-API-Key": ""}, {"Authorization": "Bearer"}, {"Authorization": KEYS[0]}):
        assert client.get("/v1/families", headers=headers).status_code == 401


def test_no_other_spelling_of_a_path_is_open(client):
    for path in ("/metrics%0A", "/metrics/", "/%761/families", "/v1%2Ffamilies", "/v1/nothing"):
        assert client.get(path).status_code == client.get(PREFIX + path).status_code == 401
    for path in (f"{PREFIX}{PREFIX}/metrics", f"{PREFIX}//v1/families", f"{PREFIX}v1/families"):
        assert client.get(path).status_code == 404


def test_the_refusal_does_not_wait_for_the_body(service):
    with service.begin("Expect: 100-continue", length=10**8) as connection:
        assert connection.recv(12) == b"HTTP/1.1 401"


@pytest.mark.parametrize("prefix", ["", PREFIX])
def test_the_docs_work_under_the_prefix(client, prefix):
    links = re.findall(r"""(?:src=|href=|url: )["']([^"']+)""", client.get(f"{prefix}/docs").text)
    assert len(links) >= 3
    for link in links:
        assert link.startswith(f"{PREFIX}/")
        assert client.head(prefix + link.removeprefix(PREFIX)).status_code == 200
    assert client.get(f"{prefix}/openapi.json").json()["servers"] == [{"url": PREFIX}]
    assert client.post(prefix + ROUTE, json=REQUEST, headers=BEARER).status_code == 200


def test_a_preflight_needs_no_key(client):
    asking = {
        "Access-Control-Request-Method": "POST",
        "Access-Control-Request-Headers": "authorization,content-type",
    }
    reply = client.options(ROUTE, headers=asking | {"Origin": ORIGIN})
    assert reply.status_code == 200
    assert reply.headers["Access-Control-Allow-Origin"] == ORIGIN
    assert reply.headers["Access-Control-Allow-Headers"] == "authorization,content-type"
    reply = client.options(ROUTE, headers=asking | {"Origin": f"{ORIGIN}.example"})
    assert "Access-Control-Allow-Origin" not in reply.headers


def test_answers_and_errors_carry_the_cors_headers(client):
    for status, key, body in ((200, BEARER, REQUEST), (401, {}, REQUEST), (422, BEARER, {})):
        reply = client.post(ROUTE, json=body, headers=key | {"Origin": ORIGIN})
        assert reply.status_code == status
        assert reply.headers["Access-Control-Allow-Origin"] == ORIGIN
        exposed = "Retry-After, Content-Disposition, Demoflux-Warnings, X-Request-ID"
        assert reply.headers["Access-Control-Expose-Headers"] == exposed


def test_by_default_there_is_no_cors_and_no_key(http):
    reply = http.get("/metrics", headers={"Origin": ORIGIN})
    assert reply.status_code == 200
    assert not [name for name in reply.headers if name.startswith("access-control")]


def test_requests_are_counted_and_timed_by_template(service, client):
    route = "/v1/examples/{name}"

    def figures():
        found = [service.metric("requests_total", route=route, status=s) for s in ("200", "404")]
        return [*found, service.metric("request_duration_seconds_count", route=route)]

    before = figures()
    for name in ("britain-regime-1", "one", "two"):
        client.get(f"{PREFIX}/v1/examples/{name}", headers=BEARER)
    assert [now - then for now, then in zip(figures(), before, strict=True)] == [1, 2, 3]
    assert service.metric("requests_in_progress") == 1


def test_unknown_paths_and_methods_add_no_series(service, client):
    def series_after(method, path):
        client.request(method, path)
        service.samples()
        return len(service.samples())

    assert series_after("PURGE", "/one") == series_after("MKCOL", "/two/three")
    assert service.metric("requests_total", route="other", method="other") == 2


def test_a_request_has_one_line(service, client):
    body = json.dumps(REQUEST).encode()
    headers = BEARER | {"Content-Type": "application/json"}
    start = datetime.now(UTC)
    reply = client.post(ROUTE, content=iter([body[:9], body[9:]]), headers=headers)
    line = service.line_of(reply.headers["X-Request-ID"])
    seconds = (datetime.fromisoformat(line.pop("time")) - start).total_seconds()
    assert 0 < line.pop("duration_ms") / 1e3 <= seconds <= (datetime.now(UTC) - start).seconds + 1
    assert line == {
        "level": "info",
        "request_id": reply.headers["X-Request-ID"],
        "method": "POST",
        "route": ROUTE,
        "status": 200,
        "request_bytes": len(body),
        "response_bytes": reply.num_bytes_downloaded,
    }


def test_only_a_short_plain_id_is_kept(client):
    def returned(name):
        return client.get("/v1/families", headers={"X-Request-ID": name}).headers["X-Request-ID"]

    assert returned("job-7.A_b") == "job-7.A_b"
    made = {returned(name) for name in ("", "x" * 65, "two words", '"}', "ž".encode())}
    assert len(made) == 5
    assert all(re.fullmatch("[0-9a-f]{24}", name) for name in made)


def test_a_caller_that_leaves_is_499(service):
    with service.begin(f"X-API-Key: {KEYS[0]}", "X-Request-ID: left", length=100):
        assert eventually(lambda: service.metric("requests_in_progress") == 2)
    assert service.line_of("left")["status"] == 499


def test_the_log_is_json_and_holds_nothing_from_requests(service, client):
    mark = "Ruritania"
    form = {"Content-Type": "multipart/form-data; boundary=x"}
    upgrade = {"Connection": "Upgrade", "Upgrade": "websocket"}
    client.get(f"/{mark}?{mark}=1", headers=upgrade | {"User-Agent": mark})
    client.get(f"/v1/examples/{mark}", headers={"X-API-Key": mark})
    client.post(ROUTE, content=f"--x\r\n{mark} {mark}", headers=BEARER | form)
    with service.begin(f"{mark} {mark}", length=0) as connection:
        broken = HTTPResponse(connection)
        broken.begin()
        assert broken.status == 400
    last = client.post(ROUTE, json={mark: mark}, headers=BEARER)
    assert service.line_of(last.headers["X-Request-ID"])["status"] == 422
    assert not [text for text in (mark, *KEYS) if text in service.log.read_text()]
    assert "Application startup complete." in [line.get("message") for line in service.lines()]


def test_run_sends_its_key(client, tmp_path, monkeypatch, capfd):
    (file := tmp_path / "request.json").write_text(json.dumps(REQUEST))
    command = ["run", ACTION, str(file), "--url", str(client.base_url.join(PREFIX))]
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    assert main(command) == 1
    assert "needs an API key. Set DEMOFLUX_API_KEY" in capfd.readouterr().err
    monkeypatch.setenv("DEMOFLUX_API_KEY", f"{KEYS[1]}\n")
    assert main(command) == 0
    assert "population" in json.loads(capfd.readouterr().out)
    for key, cause in (("outworn", "does not accept"), ("out\nworn", "ASCII")):
        assert main([*command, "--api-key", key]) == 1
        complaint = capfd.readouterr().err
        assert cause in complaint
        assert "worn" not in complaint
