"""The way of a study through the service's bounds."""

from collections.abc import Iterator
from contextlib import AsyncExitStack, contextmanager

from anyio import CapacityLimiter, to_thread
from starlette.requests import Request
from starlette.types import Send

from demoflux.schemas.registry import FamilyStudy
from demoflux.service.dispatch.dispatcher import Dispatcher
from demoflux.service.dispatch.gate import LIGHT_WORK, busy
from demoflux.service.dispatch.holdings import Holding
from demoflux.service.dispatch.tasks import body_work
from demoflux.service.formats import Format, Rendered, render
from demoflux.service.http_input import read_body, read_format
from demoflux.service.intake import take_in
from demoflux.service.studies.responses import Finish, respond
from demoflux.service.studies.runner import Runner, StudyRun

_LONG_STUDIES_AT_ONCE = 32
# Nothing is known of a study's work until it is admitted.
_USUAL_WORK = LIGHT_WORK / 4


class StudyAdmission:
    """A study holds a slot while it is checked and, if it is short, while it runs."""

    def __init__(self, dispatcher: Dispatcher, runner: Runner):
        self._dispatcher, self._runner = dispatcher, runner
        # Long studies wait in threads of their own, so that they cannot hold up other requests.
        self._threads = CapacityLimiter(_LONG_STUDIES_AT_ONCE)
        self._long_work: list[float] = []

    async def serve(self, study: FamilyStudy, request: Request, send: Send) -> None:
        dispatcher, wanted = self._dispatcher, read_format(request)
        content_type = request.headers.get("content-type", "")
        with Holding(dispatcher.holdings) as holding:
            async with AsyncExitStack() as place:
                async with dispatcher.deadline():
                    body = await read_body(request, dispatcher.limits, holding)
                    work = _USUAL_WORK + body_work(content_type, len(body))
                    await place.enter_async_context(dispatcher.study_gate.turn(work))
                run, finish = await to_thread.run_sync(
                    self._admit, study, content_type, body, wanted
                )
                if run.is_long:
                    await place.aclose()
                    place.enter_context(self._among_long_studies(run.work))
                threads = self._threads if run.is_long else None
                response = await respond(request, run, threads, finish, progress=wanted.progress)
                if not wanted.progress:
                    await place.aclose()
                    holding.add(len(response.body))
                await response(request.scope, request.receive, send)

    def _admit(
        self, study: FamilyStudy, content_type: str, body: bytes, wanted: Format
    ) -> tuple[StudyRun, Finish]:
        name, limits = f"{study.family.name}/{study.name}", self._runner.limits
        intake = take_in(name, content_type, body, limits)
        with intake.explained():
            run = self._runner.admit(study, intake.body)

        def finish() -> Rendered:
            with intake.explained():
                response = run.result()
            return render(response, wanted, name, intake, limits)

        return run, finish

    @contextmanager
    def _among_long_studies(self, work: float) -> Iterator[None]:
        under_way = sum(self._long_work)
        is_full = len(self._long_work) >= _LONG_STUDIES_AT_ONCE
        if is_full or under_way >= self._runner.limits.max_study_work:
            raise busy("The service is busy with as many long studies as it takes.", under_way)
        self._long_work.append(work)
        try:
            yield
        finally:
            self._long_work.remove(work)
