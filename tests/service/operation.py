"""What the tests of operation share: a service whose log can be read, and its metrics."""

import json
import os
import socket
import subprocess
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import httpx
from prometheus_client.parser import text_string_to_metric_families

from tests.conftest import COMMAND
from tests.service.studies import eventually
from tests.support import example

KEYS = ("first-key-0451", "second-key-7719")
BEARER = {"Authorization": f"Bearer {KEYS[0]}"}
ACTION = "return-migration/projection"
ROUTE = f"/v1/{ACTION}"
REQUEST = example("britain-regime-1")


@dataclass
class Service:
    process: subprocess.Popen
    client: httpx.Client
    port: int
    log: Path

    def lines(self):
        return [json.loads(line) for line in self.log.read_text().split("\n")[:-1]]

    def line_of(self, request_id):
        def found():
            return [line for line in self.lines() if line.get("request_id") == request_id]

        assert eventually(found, 10)
        (line,) = found()
        return line

    def samples(self):
        # On a new connection, which any worker may take.
        reply = self.client.get("/metrics", headers=BEARER | {"Connection": "close"})
        families = text_string_to_metric_families(reply.raise_for_status().text)
        return [sample for family in families for sample in family.samples]

    def metric(self, name, **labels):
        return sum(
            sample.value
            for sample in self.samples()
            if sample.name == f"demoflux_{name}" and labels.items() <= sample.labels.items()
        )

    def begin(self, *headers, length):
        """A connection that has sent the headers of a POST, and none of its body."""
        connection = socket.create_connection(("127.0.0.1", self.port), 30)
        lines = [f"POST {ROUTE} HTTP/1.1", "Host: test", f"Content-Length: {length}", *headers]
        connection.sendall("\r\n".join([*lines, "Content-Type: application/json\r\n\r\n"]).encode())
        return connection


@contextmanager
def logged_service(folder, *flags, **settings):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    env = {name: value for name, value in os.environ.items() if not name.endswith("_THREADS")}
    env |= {f"DEMOFLUX_{name.upper()}": value for name, value in settings.items()}
    log = folder / "log"
    with log.open("ab") as file:
        process = subprocess.Popen(
            [COMMAND, "serve", "--port", str(port), *flags],
            stdout=file,
            stderr=file,
            env=env | {"TMPDIR": str(folder)},
        )

    def is_up():
        assert process.poll() is None, log.read_text()
        with suppress(httpx.TransportError):
            return client.get("/healthz").is_success

    try:
        with httpx.Client(
            base_url=f"http://127.0.0.1:{port}", timeout=60, trust_env=False
        ) as client:
            assert eventually(is_up, 90)
            yield Service(process, client, port, log)
    finally:
        process.terminate()
        process.wait(60)
