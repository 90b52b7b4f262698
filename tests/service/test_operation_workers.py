"""One service with two workers, from its start to its stop."""

import json
from contextlib import ExitStack
from http.client import HTTPResponse

import psutil

from tests.service.operation import REQUEST, logged_service
from tests.service.studies import eventually, is_running

BODY = json.dumps(REQUEST).encode()
SIZE = len(BODY)


def test_metrics_add_up_through_a_death_and_a_stop_finishes_requests(tmp_path):
    with logged_service(tmp_path, "--workers", "2") as service, ExitStack() as stack:

        def logged(message):
            return [line["process"] for line in service.lines() if line.get("message") == message]

        def in_progress():
            return service.metric("requests_in_progress") - 1

        def begin_on(worker, other):
            other.suspend()
            try:
                connection = stack.enter_context(service.begin("Expect: 100-continue", length=SIZE))
                assert connection.recv(100).startswith(b"HTTP/1.1 100")
            finally:
                other.resume()
            assert worker.environ()["OPENBLAS_NUM_THREADS"] == "1"
            return connection

        def finish(connection):
            connection.sendall(BODY)
            reply = HTTPResponse(connection)
            reply.begin()
            assert reply.status == 200
            assert "population" in json.loads(reply.read())

        ready = "Application startup complete."
        assert eventually(lambda: len(logged(ready)) == 2, 90)
        first, second = map(psutil.Process, logged(ready))
        assert len(list(tmp_path.glob("demoflux-metrics-*"))) == 1
        finish(begin_on(first, second))
        finish(begin_on(second, first))
        assert eventually(lambda: service.metric("requests_total", method="POST") == 2)

        begin_on(first, second)
        running = [begin_on(second, first)]
        assert eventually(lambda: in_progress() == 2)
        first.kill()
        assert eventually(lambda: len(logged(ready)) == 3, 90)
        assert in_progress() == 1
        assert service.metric("requests_total", method="POST") == 2

        third = psutil.Process(logged(ready)[-1])
        running.append(begin_on(third, second))
        service.process.terminate()
        assert eventually(lambda: len(logged("Shutting down")) == 2)
        for connection in running:
            finish(connection)
        assert service.process.wait(60) == 0
        assert not is_running(second)
        assert not is_running(third)
        assert list(tmp_path.glob("demoflux-metrics-*")) == []
        assert "Stopping parent process" in service.lines()[-1]["message"]
