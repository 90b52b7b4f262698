"""One POST route for each action and study in the registry."""

from collections.abc import Awaitable, Callable
from functools import partial

from fastapi import APIRouter, Request, Response
from starlette.types import Send

from demoflux.schemas.limits import Limits
from demoflux.schemas.registry import FAMILIES, FamilyStudy, actions_of
from demoflux.service.dispatch.dispatcher import Dispatcher
from demoflux.service.dispatch.handlers import Handled, Handler
from demoflux.service.dispatch.tasks import ActionTask
from demoflux.service.http_input import read_format
from demoflux.service.http_input import refuse_query as refuse_query
from demoflux.service.settings import Settings
from demoflux.service.studies.admission import StudyAdmission
from demoflux.service.studies.runner import Runner

Endpoint = Callable[[Request], Awaitable[Response]]


def action_handlers(dispatcher: Dispatcher, runner: Runner) -> dict[str, Handler]:
    """By route."""
    studies = StudyAdmission(dispatcher, runner)
    return {
        family.route(action.name): partial(studies.serve, action)
        if isinstance(action, FamilyStudy)
        else partial(_serve, dispatcher, f"{family.name}/{action.name}")
        for family in FAMILIES
        for action in actions_of(family)
    }


def action_router(
    limits: Limits, runner: Runner, handlers: dict[str, Handler] | None = None
) -> APIRouter:
    """Without `handlers`, it makes its own, under `limits`."""
    handlers = handlers or action_handlers(Dispatcher(Settings(**dict(limits))), runner)
    router = APIRouter()
    for family in FAMILIES:
        for action in actions_of(family):
            router.add_api_route(
                family.route(action.name),
                _endpoint(handlers[family.route(action.name)]),
                methods=["POST"],
                operation_id=f"{family.name}_{action.name}".replace("-", "_"),
                summary=action.summary,
                tags=[family.name],
            )
    return router


def _endpoint(handler: Handler) -> Endpoint:
    async def endpoint(request: Request) -> Response:
        return Handled(handler, request)

    return endpoint


async def _serve(dispatcher: Dispatcher, name: str, request: Request, send: Send) -> None:
    task = ActionTask(name, request.headers.get("content-type", ""), read_format(request))
    await dispatcher.serve(task, request, send)
