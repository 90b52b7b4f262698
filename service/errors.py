"""Every failure leaves as application/problem+json."""

from collections.abc import Mapping

from fastapi import FastAPI, Request, Response
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from demoflux.schemas.problems import ProblemError, quote, suggest
from demoflux.service.dispatch.gate import BusyError
from demoflux.service.json_codec import encode

PROBLEM_TYPE = "application/problem+json"


def install_error_handlers(app: FastAPI) -> None:
    async def handle(request: Request, error: Exception) -> Response:
        return problem_response(request, error)

    for kind in (ProblemError, HTTPException, ClientDisconnect, Exception):
        app.add_exception_handler(kind, handle)


def problem_response(request: Request, error: Exception) -> Response:
    headers = error.headers if isinstance(error, HTTPException) else None
    return _respond(_as_problem(request, error), headers)


def _as_problem(request: Request, error: Exception) -> ProblemError:
    path = request.scope["path"]
    match error:
        case ProblemError():
            return error
        case HTTPException(status_code=404):
            hint = suggest(path, request.app.openapi()["paths"])
            return ProblemError.at("", f"There is no route {quote(path)}. {hint}", 404)
        case HTTPException(status_code=405, headers={"Allow": allowed}):
            return ProblemError.at("", f"{quote(path)} takes {allowed} only.", 405)
        case HTTPException():
            return ProblemError.at("", str(error.detail), error.status_code)
        case ClientDisconnect():
            return ProblemError.at("", "The body ended early.", 400)
    return internal_problem()


def internal_problem() -> ProblemError:
    return ProblemError.at("", "The service failed. Its log has the cause.", 500)


def _respond(problem: ProblemError, headers: Mapping[str, str] | None) -> Response:
    if problem.status == 503:
        seconds = problem.retry_after if isinstance(problem, BusyError) else 1
        headers = {"Retry-After": str(seconds), **(headers or {})}
    return Response(encode(problem.document()), problem.status, headers, PROBLEM_TYPE)
