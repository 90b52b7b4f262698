"""The routes that read a file and compute nothing."""

from functools import partial

from fastapi import APIRouter, Request, Response

from demoflux.service.dispatch.dispatcher import Dispatcher
from demoflux.service.dispatch.handlers import Handled
from demoflux.service.dispatch.tasks import RequestTask, TableTask
from demoflux.service.http_input import read_query
from demoflux.service.tables.options import read_options

READ_ROUTE = "/v1/tables/read"
REQUEST_ROUTE = "/v1/requests/read"


def table_router(dispatcher: Dispatcher) -> APIRouter:
    router = APIRouter(tags=["tables"])

    @router.post(READ_ROUTE, operation_id="read_table", summary="A file as a labelled array")
    async def read_table(request: Request) -> Response:
        options = read_options(request.query_params.multi_items())
        task = TableTask(request.headers.get("content-type", ""), options)
        return Handled(partial(dispatcher.serve, task), request)

    @router.post(
        REQUEST_ROUTE, operation_id="read_request", summary="A workbook or a form as a JSON request"
    )
    async def read_request(request: Request) -> Response:
        action = read_query(request, ("action",)).get("action")
        task = RequestTask(request.headers.get("content-type", ""), action)
        return Handled(partial(dispatcher.serve, task), request)

    return router
