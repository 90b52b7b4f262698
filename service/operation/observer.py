"""Every request gets an id, a count in the metrics and a line in the log."""

import os
import re
from time import perf_counter

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from demoflux.service.operation import logs
from demoflux.service.operation.metrics import process_metrics
from demoflux.service.operation.paths import OTHER, Templates, route_path

_METHODS = frozenset({"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"})
_PLAIN_ID = re.compile(rb"[A-Za-z0-9._-]{1,64}")
# As nginx has it. No caller ever sees this status.
_CALLER_LEFT = 499


class Observer:
    def __init__(self, app: ASGIApp, templates: Templates, log_level: str):
        self._app, self._templates = app, templates
        self._logs_all = log_level in ("debug", "info")
        self._metrics = process_metrics()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        started = perf_counter()
        name = _request_id(scope)
        route = self._templates.of(route_path(scope))
        method = scope["method"] if scope["method"] in _METHODS else OTHER
        status = received = sent = 0
        failure = None

        async def counted_receive() -> Message:
            nonlocal received, status
            message = await receive()
            if message["type"] == "http.request":
                received += len(message.get("body", b""))
            else:
                status = status or _CALLER_LEFT
            return message

        async def counted_send(message: Message) -> None:
            nonlocal sent, status
            if message["type"] == "http.response.start":
                status = status or message["status"]
                headers = [*message.get("headers", ()), (b"x-request-id", name.encode())]
                message = {**message, "headers": headers}
            else:
                sent += len(message.get("body", b""))
            await send(message)

        token = logs.request_id.set(name)
        self._metrics.in_progress.inc()
        try:
            await self._app(scope, counted_receive, counted_send)
        except Exception as error:
            # The app has sent its 500. Raised further, the error would be logged with its message.
            failure = logs.describe(error)
        finally:
            seconds, status = perf_counter() - started, status or 500
            logs.request_id.reset(token)
            self._metrics.in_progress.dec()
            self._metrics.count(route, method, status, seconds)
            failed = failure is not None or status == 500
            if failed or self._logs_all:
                fields: dict[str, object] = {
                    "request_id": name,
                    "method": method,
                    "route": route,
                    "status": status,
                    "duration_ms": int(seconds * 1e6) / 1e3,
                    "request_bytes": received,
                    "response_bytes": sent,
                }
                if failure:
                    fields["error"] = failure
                logs.write_line("error" if failed else "info", fields)


def _request_id(scope: Scope) -> str:
    for name, value in scope["headers"]:
        if name == b"x-request-id" and _PLAIN_ID.fullmatch(value):
            return str(value, "ascii")
    return os.urandom(12).hex()
