"""Carrying messages to a running service."""

import asyncio
import time
from collections.abc import Callable
from typing import Any

import httpx

from demoflux.client.errors import BusyError
from demoflux.client.exchange import Address, Exchange
from demoflux.client.messages import Message
from demoflux.client.progress import Show

RETRIES = 3
# The service has deadlines of its own, and a study may rightly take an hour.
_DEFAULTS: dict[str, Any] = {"timeout": httpx.Timeout(None, connect=10)}


class Http:
    """`options` go to httpx. `wait` spends the seconds before a retry."""

    def __init__(
        self, address: Address, options: dict[str, Any], wait: Callable[[float], None] = time.sleep
    ):
        self._address, self._wait = address, wait
        self._http = httpx.Client(**_DEFAULTS | options)

    def send(self, message: Message, show: Show | None) -> bytes:
        exchange = Exchange(self._address, message, show)
        while True:
            try:
                with exchange.explained(), self._http.stream(**exchange.request()) as reply:
                    exchange.begin(reply)
                    for chunk in reply.iter_bytes():
                        exchange.feed(chunk)
                    return exchange.end()
            except BusyError as busy:
                self._wait(exchange.pause_after(busy))

    def close(self) -> None:
        self._http.close()


class AsyncHttp:
    def __init__(self, address: Address, options: dict[str, Any]):
        self._address = address
        self._http = httpx.AsyncClient(**_DEFAULTS | options)

    async def send(self, message: Message, show: Show | None) -> bytes:
        exchange = Exchange(self._address, message, show)
        while True:
            try:
                with exchange.explained():
                    async with self._http.stream(**exchange.request()) as reply:
                        exchange.begin(reply)
                        async for chunk in reply.aiter_bytes():
                            exchange.feed(chunk)
                        return exchange.end()
            except BusyError as busy:
                await asyncio.sleep(exchange.pause_after(busy))

    async def close(self) -> None:
        await self._http.aclose()
