"""The two clients. They differ only in how they wait."""

import asyncio
from collections.abc import Mapping
from typing import Any, Self, TypeVar, Unpack

from demoflux.client import calls
from demoflux.client.actions import AsyncFamilies, Families
from demoflux.client.calls import Call, ExportFormat, File, FilePath
from demoflux.client.exchange import Address
from demoflux.client.in_process import AsyncInProcess, InProcess
from demoflux.client.messages import AsyncTransport, Transport
from demoflux.client.over_http import RETRIES, AsyncHttp, Http
from demoflux.client.progress import Progress, showing
from demoflux.client.requests import ReadOptions
from demoflux.client.responses import ExampleEntry, ExampleWithRequest, FamilyEntry, TableResponse
from demoflux.client.results import AnyResult

T = TypeVar("T")


class Client(Families):
    """Calls the service at `url`, which may end in a path prefix. Threads may share one.

    `api_key` defaults to DEMOFLUX_API_KEY. A 503 is tried again up to `retries` times. `options`
    go to `httpx.Client`: timeout, verify, proxy, headers and so on.
    """

    def __init__(
        self, url: str, api_key: str | None = None, *, retries: int = RETRIES, **options: Any
    ):
        self._transport: Transport = Http(Address(url, api_key, retries), options)

    @classmethod
    def local(cls, **settings: Any) -> Self:
        """Computes in this process. `settings` are the service's, as in max_work=1e12."""
        client = cls.__new__(cls)
        client._transport = InProcess(settings)
        return client

    def run(
        self, action: str, request: Mapping[str, Any], *, progress: Progress = False
    ) -> AnyResult:
        """Any action or study, named as family/action."""
        return self._send(calls.run(action, request, AnyResult, progress))

    def families(self) -> list[FamilyEntry]:
        """The families of models, with their actions."""
        return self._send(calls.families())

    def examples(self) -> list[ExampleEntry]:
        """The names and routes of requests that run as they stand."""
        return self._send(calls.examples())

    def example(self, name: str) -> ExampleWithRequest:
        """One of `examples`, with its request."""
        return self._send(calls.example(name))

    def read_table(self, file: File, **options: Unpack[ReadOptions]) -> TableResponse:
        """A CSV, TSV, xls, xlsx, ods or JSON-stat file as an array, with notes on its reading."""
        return self._send(calls.read_table(file, options))

    def export(
        self,
        action: str,
        request: Mapping[str, Any],
        to: FilePath | None = None,
        *,
        format: ExportFormat | None = None,
        table: str | None = None,
    ) -> bytes:
        """The result as a file, saved if `to` is given. `format` defaults to its ending or xlsx."""
        return self._send(calls.export(action, request, to, format, table))

    def close(self) -> None:
        self._transport.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _run(self, action: str, request: object, kind: type[T], progress: Progress = False) -> T:
        return self._send(calls.run(action, request, kind, progress))

    def _send(self, call: Call[T]) -> T:
        with showing(call.progress) as show:
            return call.read(self._transport.send(call.write(), show))


class AsyncClient(AsyncFamilies):
    """`Client` for asyncio. Cancelling a call stops its study."""

    def __init__(
        self, url: str, api_key: str | None = None, *, retries: int = RETRIES, **options: Any
    ):
        self._transport: AsyncTransport = AsyncHttp(Address(url, api_key, retries), options)

    @classmethod
    def local(cls, **settings: Any) -> Self:
        """Computes in threads of this process. `settings` are the service's."""
        client = cls.__new__(cls)
        client._transport = AsyncInProcess(settings)
        return client

    async def run(
        self, action: str, request: Mapping[str, Any], *, progress: Progress = False
    ) -> AnyResult:
        """Any action or study, named as family/action."""
        return await self._send(calls.run(action, request, AnyResult, progress))

    async def families(self) -> list[FamilyEntry]:
        """The families of models, with their actions."""
        return await self._send(calls.families())

    async def examples(self) -> list[ExampleEntry]:
        """The names and routes of requests that run as they stand."""
        return await self._send(calls.examples())

    async def example(self, name: str) -> ExampleWithRequest:
        """One of `examples`, with its request."""
        return await self._send(calls.example(name))

    async def read_table(self, file: File, **options: Unpack[ReadOptions]) -> TableResponse:
        """A CSV, TSV, xls, xlsx, ods or JSON-stat file as an array, with notes on its reading."""
        return await self._send(calls.read_table(file, options))

    async def export(
        self,
        action: str,
        request: Mapping[str, Any],
        to: FilePath | None = None,
        *,
        format: ExportFormat | None = None,
        table: str | None = None,
    ) -> bytes:
        """The result as a file, saved if `to` is given. `format` defaults to its ending or xlsx."""
        return await self._send(calls.export(action, request, to, format, table))

    async def aclose(self) -> None:
        await self._transport.close()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.aclose()

    async def _run(
        self, action: str, request: object, kind: type[T], progress: Progress = False
    ) -> T:
        return await self._send(calls.run(action, request, kind, progress))

    async def _send(self, call: Call[T]) -> T:
        message = await asyncio.to_thread(call.write)
        with showing(call.progress) as show:
            content = await self._transport.send(message, show)
        return await asyncio.to_thread(call.read, content)
