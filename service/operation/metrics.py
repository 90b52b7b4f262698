"""Prometheus metrics. They belong to the process, so the apps in one process share them."""

import os
from contextlib import suppress
from functools import cache
from pathlib import Path

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, generate_latest
from prometheus_client.multiprocess import MultiProcessCollector

METRICS_TYPE = "text/plain; version=0.0.4; charset=utf-8"
_SECONDS = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 120, 600)


class Metrics:
    def __init__(self) -> None:
        self._registry = CollectorRegistry()
        self._series: dict[tuple[str, str, int], tuple[Counter, Histogram]] = {}
        self._requests = Counter(
            "demoflux_requests",
            "Requests that have ended.",
            ["route", "method", "status"],
            registry=self._registry,
        )
        self._durations = Histogram(
            "demoflux_request_duration_seconds",
            "The time from a request's headers to the end of its answer.",
            ["route"],
            buckets=_SECONDS,
            registry=self._registry,
        )
        self.in_progress = self._gauge("requests_in_progress", "Requests that have not ended.")
        self.running = self._gauge("queue_running", "Requests that the queue has let through.")
        self.waiting = self._gauge("queue_waiting", "Requests that wait in the queue.")
        self.held_bytes = self._gauge("queue_held_bytes", "Bytes held for the queue's requests.")

    def count(self, route: str, method: str, status: int, seconds: float) -> None:
        # Looking up labels takes longer than counting.
        if (series := self._series.get((route, method, status))) is None:
            series = self._requests.labels(route, method, status), self._durations.labels(route)
            self._series[route, method, status] = series
        series[0].inc()
        series[1].observe(seconds)

    def text(self) -> bytes:
        """The figures of all the service's processes, in the text format."""
        if not (folder := os.environ.get("PROMETHEUS_MULTIPROC_DIR")):
            return generate_latest(self._registry)
        _drop_gauges_of_the_dead(Path(folder))
        registry = CollectorRegistry()
        MultiProcessCollector(registry, folder)  # type: ignore[no-untyped-call]
        return generate_latest(registry)

    def _gauge(self, name: str, text: str) -> Gauge:
        return Gauge(f"demoflux_{name}", text, registry=self._registry, multiprocess_mode="livesum")


@cache
def process_metrics() -> Metrics:
    """Made on first use, so that a worker which only imports this module leaves no files."""
    return Metrics()


def report_load(running: int, waiting: int, held_bytes: int) -> None:
    metrics = process_metrics()
    metrics.running.set(running)
    metrics.waiting.set(waiting)
    metrics.held_bytes.set(held_bytes)


def _drop_gauges_of_the_dead(folder: Path) -> None:
    """A process that is killed cannot do this itself. Its counts stay: a total must not fall."""
    if os.name != "posix":  # Elsewhere, signal 0 is more than a question.
        return
    for file in folder.glob("gauge_live*.db"):
        with suppress(PermissionError):
            try:
                os.kill(int(file.stem.rpartition("_")[2]), 0)
            except ProcessLookupError:
                file.unlink(missing_ok=True)
