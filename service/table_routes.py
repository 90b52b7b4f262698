"""The route that reads a table."""

from fastapi import APIRouter, Request, Response
from starlette.concurrency import run_in_threadpool

from demoflux.schemas.limits import Limits
from demoflux.service.compute import compute_table
from demoflux.service.http_input import read_body
from demoflux.service.tables.options import read_options

READ_ROUTE = "/v1/tables/read"


def table_router(limits: Limits) -> APIRouter:
    router = APIRouter(tags=["tables"])

    @router.post(READ_ROUTE, operation_id="read_table", summary="A file as a labelled array")
    async def read_table(request: Request) -> Response:
        options = read_options(request.query_params.multi_items())
        body = await read_body(request, limits)
        content_type = request.headers.get("content-type", "")
        answer = await run_in_threadpool(compute_table, body, options, limits, content_type)
        return Response(answer, media_type="application/json")

    return router
