"""What an HTTP request brings: its query and its body."""

from collections.abc import Sequence

from fastapi import Request

from demoflux.schemas.limits import Limits
from demoflux.schemas.problems import Fault, ProblemError, quote, refuse, suggest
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


async def read_body(request: Request, limits: Limits) -> bytes:
    _check_encoding(request.headers.get("content-encoding", "identity"))
    declared = request.headers.get("content-length", "")
    if declared.isdecimal():
        check_body_size(int(declared[:20]), limits)
    chunks, size = [], 0
    async for chunk in request.stream():
        size += len(chunk)
        check_body_size(size, limits)
        chunks.append(chunk)
    return b"".join(chunks)


def _check_encoding(header: str) -> None:
    if header.strip().lower() != "identity":
        message = f"Cannot read Content-Encoding {quote(header)}. Send the body uncompressed."
        raise ProblemError.at("", message, 415)
