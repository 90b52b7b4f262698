"""API keys: the check, and its place in the OpenAPI document."""

from collections.abc import Iterable, Iterator
from hashlib import sha256
from hmac import compare_digest
from typing import Any

from starlette.responses import Response
from starlette.types import ASGIApp, Receive, Scope, Send

from demoflux.schemas.problems import ProblemError
from demoflux.service.errors import PROBLEM_TYPE
from demoflux.service.json_codec import encode
from demoflux.service.operation.paths import route_path

# Beginnings and not whole paths, since the router also takes a path with a line feed at its end.
_GUARDED = ("/v1/", "/metrics")
_CHALLENGE = 'Bearer realm="demoflux"'
_MISSING = "This service needs an API key. Send it as Authorization: Bearer KEY or X-API-Key: KEY."
_WRONG = "The API key is not one that this service accepts."
_WHEN = "Needed only if the service has DEMOFLUX_API_KEYS."
_SCHEMES = {
    "bearer": {"type": "http", "scheme": "bearer", "description": _WHEN},
    "apiKey": {"type": "apiKey", "in": "header", "name": "X-API-Key", "description": _WHEN},
}


class RequireKey:
    """Refuses a request on its headers alone, before any of its body is read."""

    def __init__(self, app: ASGIApp, keys: Iterable[str]):
        self._app = app
        # Digests are of one length, so the time taken does not tell the length of a key either.
        self._digests = [sha256(key.encode()).digest() for key in keys]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        answer = self._app
        if scope["type"] == "http" and route_path(scope).startswith(_GUARDED):
            offered = list(_offered_keys(scope))
            if not offered:
                answer = _refusal(_MISSING, _CHALLENGE)
            elif not any(map(self._accepts, offered)):
                answer = _refusal(_WRONG, f'{_CHALLENGE}, error="invalid_token"')
        await answer(scope, receive, send)

    def _accepts(self, key: bytes) -> bool:
        digest, found = sha256(key).digest(), False
        for known in self._digests:
            found |= compare_digest(digest, known)
        return found


def declare_keys(document: dict[str, Any]) -> None:
    """The schemes are optional, so that one document is true with keys and without."""
    document.setdefault("components", {})["securitySchemes"] = _SCHEMES
    refusal = {
        "description": "The service has API keys, and the request has none of them.",
        "headers": {"WWW-Authenticate": {"schema": {"type": "string"}}},
        "content": {PROBLEM_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}},
    }
    for path, operations in document["paths"].items():
        if path.startswith(_GUARDED):
            for operation in operations.values():
                operation["security"] = [*({name: []} for name in _SCHEMES), {}]
                responses = operation["responses"] | {"401": refusal}
                operation["responses"] = dict(sorted(responses.items()))


def _offered_keys(scope: Scope) -> Iterator[bytes]:
    # Of a repeated header one counts, so a request cannot try many keys at once.
    headers = dict(scope["headers"])
    scheme, _, token = headers.get(b"authorization", b"").partition(b" ")
    if scheme.lower() == b"bearer" and (key := token.strip()):
        yield key
    if key := headers.get(b"x-api-key", b"").strip():
        yield key


def _refusal(message: str, challenge: str) -> Response:
    body = encode(ProblemError.at("", message, 401).document())
    return Response(body, 401, {"WWW-Authenticate": challenge}, PROBLEM_TYPE)
