"""The service over HTTP: a large call beside plain NumPy, and a small one beside an empty route."""

import asyncio
import re
import time
from functools import partial
from pathlib import Path

import httptools
import numpy as np
import orjson
import uvloop

from benchmarks.cohort_component import PROJECTION, as_body, plain_step, random_inputs
from benchmarks.serving import DEMOFLUX, EMPTY, fetch, memory_samples, resident_bytes, server
from benchmarks.timing import best_times, report_ratio

REGIONS, YEARS = 300, 50
CONNECTIONS, SECONDS, ROUNDS = 32, 2.0, 3


def large_body() -> bytes:
    body = as_body(random_inputs(REGIONS)) | {"years": YEARS, "outputs": ["population"]}
    return orjson.dumps(body)


def plain(body: bytes) -> bytes:
    """Parse, loop and dump, with no validation."""
    fields = orjson.loads(body)
    arrays = fields.keys() - {"regions", "ages", "years", "outputs"}
    inputs = {name: np.array(fields[name]) for name in arrays}
    states, half = np.empty((YEARS + 1, *inputs["population"].shape)), inputs["net_migration"] / 2
    states[0] = inputs["population"]
    for year in range(YEARS):
        states[year + 1] = plain_step(states[year], inputs, half)
    return orjson.dumps({"population": {"data": states}}, option=orjson.OPT_SERIALIZE_NUMPY)


def large_call() -> None:
    body = large_body()
    with server(DEMOFLUX) as (process, port):
        call, idle = partial(fetch, port, f"/v1/{PROJECTION}", body), resident_bytes(process)
        with memory_samples(process, 0.002) as samples:
            answer = call()[1]
        ours, theirs = (orjson.loads(text)["population"]["data"] for text in (answer, plain(body)))
        np.testing.assert_allclose(ours, theirs, rtol=1e-10)
        del ours, theirs
        what = f"{REGIONS} regions over HTTP / plain NumPy and orjson"
        report_ratio(what, *best_times(call, partial(plain, body), rounds=9), at_most=1.8)
    added, moved = max(samples) - idle, len(body) + len(answer)
    print(
        f"  its peak memory over idle / request plus response: {added / 1e6:.0f} MB / "
        f"{moved / 1e6:.0f} MB = {added / moved:.2f}; goal at most 4: "
        f"{'met' if added <= 4 * moved else 'MISSED'} (idle: {idle / 1e6:.0f} MB)"
    )


def readme_call() -> tuple[str, bytes]:
    text = (Path(__file__).parent.parent / "README.md").read_text(encoding="utf-8")
    route, body = re.findall(r"curl -s http://[^/]+(/v1/\S+).*?-d '(.*?)'", text, re.DOTALL)[0]
    return route, body.encode()


class _Caller(asyncio.Protocol):
    """Sends its request again as soon as it has an answer. It costs far less than a server."""

    def __init__(self, request: bytes, statuses: list[int]):
        self._request, self._statuses = request, statuses
        self._parser = httptools.HttpResponseParser(self)

    def connection_made(self, transport: asyncio.Transport) -> None:
        self._transport = transport
        transport.write(self._request)

    def data_received(self, data: bytes) -> None:
        self._parser.feed_data(data)

    def on_message_complete(self) -> None:
        self._statuses.append(self._parser.get_status_code())
        self._transport.write(self._request)


async def requests_a_second(port: int, route: str, body: bytes) -> float:
    head = f"POST {route} HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n"
    request = f"{head}Content-Length: {len(body)}\r\n\r\n".encode() + body
    statuses: list[int] = []
    loop, caller = asyncio.get_running_loop(), partial(_Caller, request, statuses)
    started = time.perf_counter()
    links = [await loop.create_connection(caller, "127.0.0.1", port) for _ in range(CONNECTIONS)]
    await asyncio.sleep(SECONDS)
    rate = len(statuses) / (time.perf_counter() - started)
    for transport, _ in links:
        transport.close()
    assert set(statuses) == {200}
    return rate


def small_calls() -> None:
    route, body = readme_call()
    with server(DEMOFLUX) as (_, port), server(EMPTY) as (_, empty_port):
        rates = [
            [
                uvloop.run(requests_a_second(*to, body))
                for to in ((port, route), (empty_port, "/empty"))
            ]
            for _ in range(ROUNDS)
        ]
    ours, empty = np.max(rates, axis=0)
    print(
        f"  the README's request / an empty route, {CONNECTIONS} connections: {ours:,.0f} / "
        f"{empty:,.0f} a second = {ours / empty:.2f}; goal at least 0.25: "
        f"{'met' if ours >= empty / 4 else 'MISSED'}"
    )


def run() -> None:
    large_call()
    small_calls()
