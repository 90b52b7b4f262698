"""What an HTTP request brings: its query and its body."""

from collections.abc import Sequence

from anyio import to_thread
from fastapi import Request
from starlette.types import Receive

from demoflux.schemas.limits import Limits
from demoflux.schemas.problems import Fault, ProblemError, quote, refuse, suggest
from demoflux.service.compression import inflate, inflated_size
from demoflux.service.dispatch.holdings import Holding
from demoflux.service.formats import Format, choose_format
from demoflux.service.json_codec import check_body_size


def read_query(request: Request, known: Sequence[str]) -> dict[str, str]:
    """An unknown or repeated option would otherwise be ignored in silence."""
    if not request.scope["query_string"]:
        return {}
    query = request.query_params
    refuse(
        Fault(
            "",
            f"Unknown query parameter {quote(name)}. "
            + (suggest(name, known) if known else "This route takes none."),
        )
        for name in query
        if name not in known
    )
    refuse(
        Fault("", f"The query parameter {name} is given twice.")
        for name in query
        if len(query.getlist(name)) > 1
    )
    return dict(query)


def refuse_query(request: Request) -> None:
    read_query(request, ())


def accept_of(request: Request) -> str:
    return ",".join(request.headers.getlist("accept"))


def read_format(request: Request) -> Format:
    return choose_format(read_query(request, ("format", "table")), accept_of(request))


def declared_size(request: Request, limits: Limits) -> int:
    """The length of the body as its header gives it, or 0."""
    declared = request.headers.get("content-length", "")
    check_body_size(size := int(declared[:20]) if declared.isdecimal() else 0, limits)
    return size


async def read_body(request: Request, limits: Limits, holding: Holding) -> bytes:
    """Inflated if it is gzip. Its bytes are counted as they come, whatever was declared."""
    is_gzip = _is_gzip(request.headers.get("content-encoding", "identity"))
    holding.check(declared_size(request, limits))
    chunks, size = [], 0
    async for chunk in request.stream():
        size += len(chunk)
        check_body_size(size, limits)
        holding.take(len(chunk))
        chunks.append(chunk)
    body = b"".join(chunks)
    if not is_gzip:
        return body
    chunks.clear()
    holding.take(await to_thread.run_sync(inflated_size, body, limits))
    return await to_thread.run_sync(inflate, body)


async def disconnection(receive: Receive) -> None:
    while (await receive())["type"] != "http.disconnect":
        pass


def _is_gzip(header: str) -> bool:
    if (encoding := header.strip().lower()) not in ("identity", "gzip", "x-gzip"):
        message = f"Cannot read Content-Encoding {quote(header)}. Send gzip, or no encoding."
        raise ProblemError.at("", message, 415)
    return encoding != "identity"
