"""Puts keys, CORS, metrics and logs around an app."""

from fastapi import FastAPI, Response
from starlette.middleware.cors import CORSMiddleware
from starlette.types import ASGIApp

from demoflux.service.formats import WARNINGS_HEADER
from demoflux.service.operation.keys import RequireKey
from demoflux.service.operation.metrics import METRICS_TYPE, process_metrics
from demoflux.service.operation.observer import Observer
from demoflux.service.operation.paths import Prefix, Templates
from demoflux.service.operation.settings import OperationSettings

_EXPOSED = ["Retry-After", "Content-Disposition", WARNINGS_HEADER, "X-Request-ID"]


def install_operation(app: FastAPI, settings: OperationSettings) -> None:
    """A layer that the settings do not ask for is left out, and so costs nothing."""
    app.add_api_route(
        "/metrics",
        _metrics,
        operation_id="metrics",
        summary="Counts and timings, for Prometheus",
        tags=["service"],
        response_class=Response,
        responses={200: {"content": {"text/plain": {"schema": {"type": "string"}}}}},
    )
    # First, or files that are mounted at / would hide it.
    app.router.routes.insert(0, app.router.routes.pop())
    build_inner = app.build_middleware_stack

    def build() -> ASGIApp:
        stack, templates = build_inner(), Templates(app)
        if keys := settings.accepted_keys:
            stack = RequireKey(stack, keys)
        if origins := settings.allowed_origins:
            stack = CORSMiddleware(
                stack,
                allow_origins=origins,
                allow_methods=["GET", "POST"],
                allow_headers=["*"],
                expose_headers=_EXPOSED,
            )
        stack = Observer(stack, templates, settings.log_level)
        return Prefix(stack, settings.root_path, templates) if settings.root_path else stack

    # add_middleware would put these inside the layer that answers 500, which then lacks headers.
    app.build_middleware_stack = build  # type: ignore[method-assign]


def _metrics() -> Response:
    return Response(process_metrics().text(), media_type=METRICS_TYPE)
