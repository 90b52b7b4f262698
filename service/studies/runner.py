"""From the body of a study to its answer, on whichever back end the settings name."""

import math
import time
from importlib.util import find_spec
from typing import Any

from demoflux.schemas.problems import ProblemError
from demoflux.schemas.registry import FamilyStudy
from demoflux.schemas.studies.plan import Plan
from demoflux.service.json_codec import encode
from demoflux.service.settings import Settings
from demoflux.service.studies.backend import Backend, run_tasks
from demoflux.service.studies.orders import Order, StoppedError
from demoflux.service.studies.pool import ProcessPool
from demoflux.service.studies.progress import Progress

_SECONDS_TO_FINISH = 5.0


class Runner:
    """Starts no process and opens no connection until a long study needs one."""

    def __init__(self, settings: Settings):
        self.limits = settings.limits
        self.short_work, self.study_seconds = settings.short_study_work, settings.study_deadline
        self._backend = _backend(settings)
        self._deadline = math.inf

    def admit(self, found: FamilyStudy, body: bytes) -> "StudyRun":
        """Refuses all that can be refused before the work starts."""
        order = Order(f"{found.family.name}/{found.name}", body, self.limits)
        plan = order.plan()
        plan.check()
        is_long = sum(task.work for task in plan.tasks) >= self.short_work
        return StudyRun(self, order, plan, self._backend if is_long else None)

    def wind_down(self) -> None:
        """Give the studies a few seconds to finish. Safe in a signal handler."""
        self._deadline = min(self._deadline, time.monotonic() + _SECONDS_TO_FINISH)

    @property
    def overdue(self) -> bool:
        return time.monotonic() > self._deadline

    def close(self) -> None:
        self._deadline = -math.inf
        if self._backend is not None:
            self._backend.close()


class StudyRun:
    """An admitted study. While one thread waits in `answer`, others may watch it or cancel it."""

    def __init__(self, runner: Runner, order: Order, plan: Plan, backend: Backend | None):
        self._runner, self._order, self._plan, self._backend = runner, order, plan, backend
        self._cancelled = False
        self._due = time.monotonic() + runner.study_seconds
        self.progress = Progress(plan.tasks)
        self.work = sum(task.work for task in plan.tasks)

    @property
    def is_long(self) -> bool:
        return self.work >= self._runner.short_work

    @property
    def on_workers(self) -> bool:
        return self._backend is not None

    def answer(self) -> bytes:
        return encode(self.result())

    def result(self) -> dict[str, object]:
        count = len(self._plan.tasks)
        self._check_wanted()
        if self._backend is None:
            results = [self._run_here(index) for index in range(count)]
        else:
            with self._backend.dispatch(self._order, self.progress) as dispatch:
                results = run_tasks(dispatch, count, self.progress, self._check_wanted)
        return self._plan.finish(results)

    def cancel(self) -> None:
        self._cancelled = True

    def _check_wanted(self) -> None:
        if self._cancelled:
            raise StoppedError
        if self._runner.overdue:
            message = "The service is stopping and gave up this study. Send the request again."
            raise ProblemError.at("", message, 503)
        if time.monotonic() > self._due:
            seconds = self._runner.study_seconds
            message = f"The study was not done in {seconds:g} seconds (DEMOFLUX_STUDY_DEADLINE)."
            raise ProblemError.at("", message, 503)

    def _run_here(self, index: int) -> Any:
        runs = 0

        def tick(finished: int) -> None:
            nonlocal runs
            runs += finished
            self.progress.report(index, runs)
            # Not a ProblemError, which a study could take for the failure of one run.
            if self._cancelled or self._runner.overdue or time.monotonic() > self._due:
                raise StoppedError

        try:
            result = self._plan.run(index, tick)
        except StoppedError:
            self._check_wanted()
            raise
        self.progress.complete(index)
        return result


def check_backend(settings: Settings) -> None:
    if settings.dask_scheduler and find_spec("distributed") is None:
        message = "Dask is not installed. Run pip install 'demoflux[dask]', or unset this."
        raise ProblemError.at("DEMOFLUX_DASK_SCHEDULER", message)


def _backend(settings: Settings) -> Backend | None:
    check_backend(settings)
    if settings.dask_scheduler:
        from demoflux.service.studies.cluster import Cluster

        return Cluster(settings.dask_scheduler, settings.dask_timeout)
    size = settings.study_workers
    if size is None:
        size = settings.cores
    return ProcessPool(size) if size else None
