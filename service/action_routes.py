"""One POST route for each action and study in the registry."""

from collections.abc import Awaitable, Callable
from typing import Any

from anyio import CapacityLimiter
from fastapi import APIRouter, Request, Response
from starlette.concurrency import run_in_threadpool

from demoflux.schemas.family import Action
from demoflux.schemas.limits import Limits
from demoflux.schemas.registry import FAMILIES, FamilyStudy, actions_of
from demoflux.service import compute
from demoflux.service.formats import Format, Rendered, choose_format, render
from demoflux.service.http_input import accept_of, read_body, read_query
from demoflux.service.http_input import refuse_query as refuse_query
from demoflux.service.intake import take_in
from demoflux.service.studies.responses import Finish, respond
from demoflux.service.studies.runner import Runner, StudyRun

Endpoint = Callable[[Request], Awaitable[Response]]
_LONG_STUDIES_AT_ONCE = 32


def action_router(limits: Limits, runner: Runner) -> APIRouter:
    router = APIRouter()
    # Long studies wait in threads of their own, so that they cannot hold up other requests.
    waiting = CapacityLimiter(_LONG_STUDIES_AT_ONCE)
    for family in FAMILIES:
        for action in actions_of(family):
            name = f"{family.name}/{action.name}"
            router.add_api_route(
                family.route(action.name),
                _study_endpoint(name, action, runner, waiting)
                if isinstance(action, FamilyStudy)
                else _endpoint(name, action, limits),
                methods=["POST"],
                operation_id=f"{family.name}_{action.name}".replace("-", "_"),
                summary=action.summary,
                tags=[family.name],
            )
    return router


def _endpoint(name: str, action: Action[Any], limits: Limits) -> Endpoint:
    def answer(content_type: str, body: bytes, wanted: Format) -> Rendered:
        intake = take_in(name, content_type, body, limits)
        with intake.explained():
            response = compute.respond(action, intake.body, wanted, limits)
        return render(response, wanted, name, intake, limits)

    async def endpoint(request: Request) -> Response:
        rendered = await run_in_threadpool(answer, *await _read(request, limits))
        return Response(rendered.content, headers=rendered.headers)

    return endpoint


def _study_endpoint(
    name: str, study: FamilyStudy, runner: Runner, waiting: CapacityLimiter
) -> Endpoint:
    limits = runner.limits

    def admit(content_type: str, body: bytes, wanted: Format) -> tuple[StudyRun, Finish]:
        intake = take_in(name, content_type, body, limits)
        with intake.explained():
            run = runner.admit(study, intake.body)

        def finish() -> Rendered:
            with intake.explained():
                response = run.result()
            return render(response, wanted, name, intake, limits)

        return run, finish

    async def endpoint(request: Request) -> Response:
        content_type, body, wanted = await _read(request, limits)
        run, finish = await run_in_threadpool(admit, content_type, body, wanted)
        threads = waiting if run.on_workers else None
        return await respond(request, run, threads, finish, progress=wanted.progress)

    return endpoint


async def _read(request: Request, limits: Limits) -> tuple[str, bytes, Format]:
    wanted = choose_format(read_query(request, ("format", "table")), accept_of(request))
    return request.headers.get("content-type", ""), await read_body(request, limits), wanted
