"""gzip, in both directions."""

import zlib
from collections.abc import Iterator

from anyio import to_thread
from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from demoflux.schemas.limits import Limits
from demoflux.schemas.problems import ProblemError
from demoflux.service.formats import accept_weights

_GZIP = 31
_FED_BYTES, _INFLATED_BYTES = 2**16, 2**20
_MOST_MEMBERS = 10_000
# Higher levels take several times as long on digits, and save a tenth more.
_LEVEL = 1
_LEAST_BYTES, _ON_THE_LOOP_BYTES, _MOST_ON_LOOPBACK = 1_000, 2**15, 4_000_000
_TEXTS = ("application/json", "application/problem+json", "application/javascript", "text/")


def inflated_size(body: bytes, limits: Limits) -> int:
    """Found without keeping the bytes, so that a bomb costs no memory."""
    size = 0
    for piece in _inflate(body):
        if (size := size + len(piece)) > limits.max_body_bytes:
            message = (
                f"The body inflates to over {limits.max_body_bytes:,} bytes "
                "(DEMOFLUX_MAX_BODY_BYTES)."
            )
            raise ProblemError.at("", message, 413)
    return size


def inflate(body: bytes) -> bytes:
    return b"".join(_inflate(body))


def _inflate(body: bytes) -> Iterator[bytes]:
    """A gzip file may hold several members, one after another."""
    inflater, members = zlib.decompressobj(_GZIP), 1
    try:
        for start in range(0, len(body), _FED_BYTES):
            left = body[start : start + _FED_BYTES]
            while left:
                if inflater.eof:
                    inflater, members = zlib.decompressobj(_GZIP), members + 1
                if members > _MOST_MEMBERS:
                    message = f"The gzip body has over {_MOST_MEMBERS:,} members."
                    raise ProblemError.at("", message, 413)
                yield inflater.decompress(left, _INFLATED_BYTES)
                left = inflater.unused_data if inflater.eof else inflater.unconsumed_tail
    except zlib.error:
        raise ProblemError.at(
            "", "The body is marked as gzip, but is not valid gzip.", 400
        ) from None
    if not inflater.eof:
        raise ProblemError.at("", "The gzip body is cut short.", 400)


class CompressAnswers:
    """Compresses text of a known length. A stream of progress has none, and is left alone."""

    def __init__(self, app: ASGIApp):
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        offers = [text for name, text in scope.get("headers", ()) if name == b"accept-encoding"]
        if offers and scope.get("method") != "HEAD":
            send = _Compressor(send, b",".join(offers).decode("latin-1"), scope).send
        await self._app(scope, receive, send)


class _Compressor:
    def __init__(self, send: Send, offers: str, scope: Scope):
        self._send, self._offers, self._scope = send, offers, scope
        self._deflater: zlib._Compress | None = None

    async def send(self, message: Message) -> None:
        if message["type"] == "http.response.start":
            self._begin(message)
        elif message["type"] == "http.response.body" and self._deflater:
            piece, compress = message.get("body", b""), self._deflater.compress
            is_small = len(piece) <= _ON_THE_LOOP_BYTES
            piece = compress(piece) if is_small else await to_thread.run_sync(compress, piece)
            end = b"" if message.get("more_body") else self._deflater.flush()
            message = {**message, "body": piece + end}
        await self._send(message)

    def _begin(self, message: Message) -> None:
        headers = MutableHeaders(scope=message)
        size = int(headers.get("content-length", 0))
        is_text = headers.get("content-type", "").startswith(_TEXTS)
        if size < _LEAST_BYTES or not is_text or message["status"] == 206:
            return
        headers.add_vary_header("Accept-Encoding")
        if self._is_wanted(size):
            self._deflater = zlib.compressobj(_LEVEL, wbits=_GZIP)
            headers["Content-Encoding"] = "gzip"
            del headers["content-length"]

    def _is_wanted(self, size: int) -> bool:
        """On one machine, sending a large answer is far quicker than compressing it.

        Libraries offer several encodings unasked. A caller that names gzip alone means it.
        """
        weights = accept_weights(self._offers)
        if not weights.get("gzip", weights.get("*", 0)):
            return False
        host = (self._scope.get("client") or ("",))[0]
        is_near = host == "::1" or host.startswith("127.")
        insists = weights.keys() == {"gzip"} or weights.get("identity") == 0
        return insists or not is_near or size <= _MOST_ON_LOOPBACK
