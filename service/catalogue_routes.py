"""The routes that describe the service."""

from functools import partial
from importlib.metadata import version
from typing import Annotated

from fastapi import APIRouter, Depends, Path, Request, Response

from demoflux.schemas import catalogue
from demoflux.schemas.problems import ProblemError
from demoflux.schemas.registry import EXAMPLES
from demoflux.service.dispatch.handlers import Handled
from demoflux.service.dispatch.tasks import ExampleTask
from demoflux.service.formats import choose_format
from demoflux.service.http_input import accept_of, read_query, refuse_query

VERSION = version("demoflux")

router = APIRouter(tags=["service"])
_NO_QUERY = [Depends(refuse_query)]


@router.get("/healthz", operation_id="health", summary="Whether the service is up")
async def health() -> catalogue.Health:
    return catalogue.Health(status="ok", version=VERSION)


@router.get(
    "/v1/families",
    operation_id="list_families",
    summary="The families of models and their actions",
    dependencies=_NO_QUERY,
)
async def list_families() -> list[catalogue.FamilyEntry]:
    return catalogue.list_families()


@router.get(
    "/v1/examples",
    operation_id="list_examples",
    summary="Requests that run as they stand",
    dependencies=_NO_QUERY,
)
async def list_examples() -> list[catalogue.ExampleEntry]:
    return catalogue.list_examples()


@router.get(
    "/v1/examples/{name}",
    operation_id="get_example",
    summary="One example: its request, or a workbook to fill in",
    response_model=catalogue.ExampleWithRequest,
)
async def example_as_asked(
    name: Annotated[
        str, Path(description="A name from /v1/examples.", examples=[next(iter(EXAMPLES))])
    ],
    request: Request,
) -> catalogue.ExampleWithRequest | Response:
    query = read_query(request, ("format",))
    if choose_format(query, accept_of(request)).kind == "xlsx":
        return Handled(partial(request.app.state.dispatcher.serve, ExampleTask(name)), request)
    if query.get("format", "json") != "json":
        raise ProblemError.at("", "An example comes as format=json or format=xlsx.")
    return await get_example(name)


async def get_example(name: str) -> catalogue.ExampleWithRequest:
    return catalogue.example_with_request(name)
