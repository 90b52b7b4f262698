"""What a client sends, and what carries it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Protocol

from demoflux.client.progress import Show

JSON_TYPE = "application/json"


@dataclass(frozen=True)
class Message:
    """`route` is what follows /v1/. Without a body, it is a GET."""

    route: str
    body: bytes | None = field(default=None, repr=False)
    query: Sequence[tuple[str, str]] = ()
    content_type: str = JSON_TYPE
    accept: str = JSON_TYPE


class Transport(Protocol):
    """`send` gives the body of the answer, or raises a DemofluxError."""

    def send(self, message: Message, show: Show | None) -> bytes: ...
    def close(self) -> None: ...


class AsyncTransport(Protocol):
    async def send(self, message: Message, show: Show | None) -> bytes: ...
    async def close(self) -> None: ...
