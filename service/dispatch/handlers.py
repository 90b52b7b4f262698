"""Routes that send their own answers, so that their bounds hold until the last byte is out."""

from collections.abc import Awaitable, Callable, Mapping

from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.types import ASGIApp, Receive, Scope, Send

from demoflux.schemas.problems import ProblemError
from demoflux.service.errors import problem_response

Handler = Callable[[Request, Send], Awaitable[None]]


class Handled(Response):
    """A handler as the response of a FastAPI route."""

    def __init__(self, handler: Handler, request: Request):
        super().__init__()
        self._handler, self._request = handler, request

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        await self._handler(self._request, send)


class Shortcut:
    """Takes a POST straight to its handler. The router costs as much as a small request does."""

    def __init__(self, app: ASGIApp, handlers: Mapping[str, Handler]):
        self._app, self._handlers = app, handlers

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        path = scope.get("path", "").removeprefix(scope.get("root_path", ""))
        if scope.get("method") != "POST" or (handler := self._handlers.get(path)) is None:
            await self._app(scope, receive, send)
            return
        request = Request(scope, receive)
        try:
            await handler(request, send)
        except (ProblemError, ClientDisconnect) as error:
            await problem_response(request, error)(scope, receive, send)
