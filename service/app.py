"""The application factory."""

import signal
import threading
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from functools import cache, partial
from types import FrameType

from fastapi import FastAPI
from fastapi_offline import FastAPIOffline

from demoflux.service import catalogue_routes
from demoflux.service.action_routes import action_handlers, action_router
from demoflux.service.compression import CompressAnswers
from demoflux.service.dispatch.dispatcher import Dispatcher
from demoflux.service.dispatch.handlers import Shortcut
from demoflux.service.errors import install_error_handlers
from demoflux.service.openapi import build_document
from demoflux.service.operation.install import install_operation
from demoflux.service.settings import Settings
from demoflux.service.studies.runner import Runner
from demoflux.service.table_routes import table_router
from demoflux.service.workbench.routes import install_workbench

_DESCRIPTION = """\
Population projection with migration. POST a request to a family's action; the service keeps no \
state.

An array field takes one number, nested lists, a labelled array `{dims, coords, data}` or tidy \
`{records}`. Every array in a response is labelled. Rates are per person per year, not per \
thousand, and migration matrices are `[origin][destination]`."""


def create_app(settings: Settings | None = None) -> FastAPI:
    settings = settings or Settings()
    runner, dispatcher = Runner(settings), Dispatcher(settings)
    app: FastAPI = FastAPIOffline(
        title="demoflux",
        version=catalogue_routes.VERSION,
        description=_DESCRIPTION,
        lifespan=partial(_lifespan, runner, dispatcher),
        redoc_url=None,
        # Metrics and logs are our own. FastAPI's would keep error messages, which quote requests.
        telemetry={"tracing": False, "metrics": False, "logs": False},
        # Swagger UI would otherwise send the document's address to an outside validator.
        swagger_ui_parameters={"validatorUrl": None},
    )
    app.state.dispatcher = dispatcher
    handlers = action_handlers(dispatcher, runner)
    app.include_router(action_router(settings, runner, handlers))
    app.include_router(table_router(dispatcher))
    app.include_router(catalogue_routes.router)
    install_workbench(app)
    install_error_handlers(app)
    app.add_middleware(Shortcut, handlers=handlers)
    app.add_middleware(CompressAnswers)
    install_operation(app, settings)
    app.openapi = cache(lambda: build_document(app))  # type: ignore[method-assign]
    return app


@asynccontextmanager
async def _lifespan(runner: Runner, dispatcher: Dispatcher, _: FastAPI) -> AsyncIterator[None]:
    # The server tells of a stop only after the last request, which a study may put off for hours.
    if threading.current_thread() is threading.main_thread():
        for number in (signal.SIGTERM, signal.SIGINT):
            _also_on_signal(number, runner.wind_down)
    dispatcher.processes.start()
    try:
        yield
    finally:
        dispatcher.processes.close()
        runner.close()


def _also_on_signal(number: signal.Signals, act: Callable[[], None]) -> None:
    if callable(servers_handler := signal.getsignal(number)):

        def handle(received: int, frame: FrameType | None) -> None:
            act()
            servers_handler(received, frame)

        signal.signal(number, handle)
