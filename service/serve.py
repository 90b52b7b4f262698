"""Running the app under Uvicorn, in one process or several."""

import gc
import logging
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

import uvicorn

from demoflux.service.operation.logs import configure_logging
from demoflux.service.operation.threads import default_to_one_blas_thread
from demoflux.service.settings import Settings

if TYPE_CHECKING:
    from fastapi import FastAPI

_METRICS_FOLDER = "PROMETHEUS_MULTIPROC_DIR"
_LOOPBACK = ("127.0.0.1", "::1", "localhost")
_log = logging.getLogger(__name__)


def serve(settings: Settings) -> None:
    default_to_one_blas_thread()
    configure_logging(settings.log_level)
    _warn_if_open(settings)
    # Each process reads its own settings, and takes its share of the cores.
    os.environ["DEMOFLUX_WORKERS"] = str(settings.workers)
    # Uvicorn finishes the running requests and then raises the signal again. A stop that was
    # asked for is no failure.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    with _shared_metrics(settings.workers):
        uvicorn.run(
            f"{__name__}:start_process",
            factory=True,
            host=settings.host,
            port=settings.port,
            workers=settings.workers,
            timeout_keep_alive=settings.keep_alive_seconds,
            log_config=None,
            access_log=False,
            server_header=False,
            # There are no WebSocket routes, and Uvicorn would log the path of each attempt.
            ws="none",
        )


def start_process() -> "FastAPI":
    """The app of one of the service's processes. A supervisor never needs to import it."""
    settings = Settings()
    configure_logging(settings.log_level)
    from demoflux.service.app import create_app

    app = create_app(settings)
    # All that exists now lives as long as the process, so the collector need not look at it.
    gc.freeze()
    return app


def _warn_if_open(settings: Settings) -> None:
    if settings.accepted_keys:
        return
    if "DEMOFLUX_API_KEY" in os.environ:
        _log.warning("No key is needed: the service reads DEMOFLUX_API_KEYS, not DEMOFLUX_API_KEY.")
    elif settings.host not in _LOOPBACK:
        _log.warning("No key is needed on %s. Set DEMOFLUX_API_KEYS to ask for one.", settings.host)


@contextmanager
def _shared_metrics(processes: int) -> Iterator[None]:
    """Several processes keep their metrics in files, so that any of them can add them all up."""
    # A folder from the environment may hold another program's figures, or an earlier run's.
    for name in (_METRICS_FOLDER, _METRICS_FOLDER.lower()):
        os.environ.pop(name, None)
    if processes == 1:
        yield
        return
    with TemporaryDirectory(prefix="demoflux-metrics-", ignore_cleanup_errors=True) as folder:
        os.environ[_METRICS_FOLDER] = folder
        try:
            yield
        finally:
            del os.environ[_METRICS_FOLDER]
