"""The rules of a call over HTTP. It does no waiting, so sync and async calls share it."""

import os
import random
import re
import time
from collections.abc import Iterator
from contextlib import contextmanager
from email.utils import parsedate_to_datetime
from typing import Any
from urllib.parse import quote

import httpx
import orjson

from demoflux.client.errors import (
    BusyError,
    DemofluxError,
    Fault,
    ProxyBusyError,
    UnauthorisedError,
    UnreachableError,
    refusal,
)
from demoflux.client.messages import JSON_TYPE, Message
from demoflux.client.progress import Show

_NDJSON_TYPE = "application/x-ndjson"
_RESULT = b'{"result":'
_LONGEST_WAIT = 60.0
# The last line of a stream has no headers. Without the stream, the service would have said this.
_WAIT_AFTER_STREAM = 1.0
_MALFORMED = (ValueError, LookupError, TypeError)


class Address:
    """A service, with the key for it. `api_key` None takes DEMOFLUX_API_KEY."""

    def __init__(self, url: str, api_key: str | None, retries: int):
        self.url, self.retries = url.rstrip("/"), retries
        self.shown = re.sub(r"//[^/]*@", "//", url)
        key = (os.environ.get("DEMOFLUX_API_KEY", "") if api_key is None else api_key).strip()
        # The HTTP library's own complaint would quote the key.
        if not re.fullmatch(r"[!-~]*", key):
            raise ValueError(
                "A key is made of ASCII letters, digits and punctuation, without spaces."
            )
        # This header leaves Authorization free for a proxy's user and password in the address.
        self.headers = {"X-API-Key": key} if key else {}


class Exchange:
    """One call. Each attempt is `request`, `begin`, `feed` for each chunk, and `end`."""

    def __init__(self, address: Address, message: Message, show: Show | None):
        self._address, self._message, self._show = address, message, show
        self._retries = address.retries
        self._reply: httpx.Response | None = None
        self._is_stream = False
        self._unread = bytearray()
        self._result: bytes | None = None

    def request(self) -> dict[str, Any]:
        """The arguments of `stream` in httpx."""
        message, self._reply = self._message, None
        accept = f"{_NDJSON_TYPE}, {JSON_TYPE};q=0.9" if self._show else message.accept
        content = {} if message.body is None else {"Content-Type": message.content_type}
        return {
            "method": "POST" if content else "GET",
            "url": f"{self._address.url}/v1/{quote(message.route)}",
            "params": list(message.query) or None,
            "content": message.body,
            "headers": {"Accept": accept} | content | self._address.headers,
        }

    def begin(self, reply: httpx.Response) -> None:
        self._reply, self._unread = reply, bytearray()
        self._is_stream = reply.is_success and _has_type(reply, _NDJSON_TYPE)

    def feed(self, chunk: bytes) -> None:
        if not self._is_stream:
            self._unread += chunk
            return
        # As text, a stream would also split at a Unicode line separator inside a label.
        *ends, rest = chunk.split(b"\n")
        for end in ends:
            line, self._unread = self._unread + end, bytearray()
            self._take_line(line)
        self._unread += rest

    def end(self) -> bytes:
        reply = self._reply
        assert reply is not None
        if self._is_stream:
            if self._result is None:
                raise httpx.ReadError("it has no result.")
            return self._result
        if reply.is_success and _has_type(reply, self._message.accept):
            return bytes(self._unread)
        if reply.status_code == 401:
            cause = "does not accept the API key" if self._address.headers else "needs an API key"
            raise UnauthorisedError.at("", f"{self._address.shown} {cause}.", 401)
        try:
            error = _refusal(orjson.loads(self._unread), reply.status_code)
        except _MALFORMED:
            error = self._foreign()
        if isinstance(error, BusyError):
            error.retry_after = _retry_after(reply.headers.get("retry-after", ""))
        raise error

    def pause_after(self, busy: BusyError) -> float:
        """The seconds until the next attempt. If there is to be none, it raises `busy`."""
        if self._retries <= 0 or busy.retry_after is None or busy.retry_after > _LONGEST_WAIT:
            raise busy
        self._retries -= 1
        # Callers that were refused together should not all come back together.
        return busy.retry_after * random.uniform(1, 1.25)

    @contextmanager
    def explained(self) -> Iterator[None]:
        try:
            yield
        except (httpx.HTTPError, httpx.InvalidURL) as error:
            url, cause = self._address.shown, str(error) or type(error).__name__
            failure = f"The answer from {url} broke off" if self._reply else f"Cannot reach {url}"
            raise UnreachableError.at("", f"{failure}: {cause}") from error

    def _take_line(self, line: bytearray) -> None:
        if line.startswith(_RESULT):
            self._result = bytes(memoryview(line)[len(_RESULT) : -1])
            return
        try:
            if "problem" in (entry := orjson.loads(line)):
                error = _refusal(entry["problem"], entry["problem"]["status"])
                if isinstance(error, BusyError):
                    error.retry_after = _WAIT_AFTER_STREAM
                raise error
            done, total = entry["progress"]["done"], entry["progress"]["total"]
        except _MALFORMED:
            raise self._foreign() from None
        if self._show:
            self._show(done, total)

    def _foreign(self) -> DemofluxError:
        """An answer from a proxy, or from some other service."""
        assert self._reply is not None
        url, status = self._reply.url.copy_with(userinfo=b""), self._reply.status_code
        kind = ProxyBusyError if status == 503 else UnreachableError
        return kind.at("", f"{url} answered {status}, but not as demoflux does.", status)


def _has_type(reply: httpx.Response, media_type: str) -> bool:
    return str(reply.headers.get("content-type", "")).startswith(media_type)


def _refusal(problem: Any, status: int) -> DemofluxError:
    first, *others = (Fault(entry["path"], entry["message"]) for entry in problem["errors"])
    return refusal([first, *others], status)


def _retry_after(text: str) -> float | None:
    """The header gives seconds or a date."""
    try:
        if text.isdigit():
            return float(text)
        return max(parsedate_to_datetime(text).timestamp() - time.time(), 0.0)
    except (ValueError, OverflowError):
        return None
