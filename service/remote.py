"""Asking a running service, for `demoflux run --url`."""

import os
import random
import sys
import time
from email.utils import parsedate_to_datetime
from typing import Any

import httpx
import orjson

from demoflux.schemas.problems import Fault, ProblemError
from demoflux.service.json_codec import NDJSON_TYPE
from demoflux.service.operation.settings import KEY_PATTERN, KEY_RULE
from demoflux.service.progress_bar import Show

_RESULT = b'{"result":'
_RETRIES = 3
_LONGEST_WAIT = 60.0


def ask(url: str, action: str, body: bytes, show: Show | None, api_key: str | None = None) -> bytes:
    accept = f"{NDJSON_TYPE}, application/json;q=0.9" if show else "application/json"
    headers = {"Content-Type": "application/json", "Accept": accept} | _key_header(api_key)
    retries = _RETRIES
    while True:
        failure = f"Cannot reach {url}"
        try:
            with httpx.stream(
                "POST",
                f"{url.rstrip('/')}/v1/{action}",
                content=body,
                headers=headers,
                timeout=httpx.Timeout(None, connect=10),
            ) as reply:
                failure = f"The answer from {url} broke off"
                if reply.status_code == 401:
                    raise _key_refused(url, was_sent="X-API-Key" in headers)
                if not retries or (seconds := _seconds_to_wait(reply)) is None:
                    return _read(reply, show)
        except (httpx.HTTPError, httpx.InvalidURL) as error:
            raise ProblemError.at("--url", f"{failure}: {error}") from None
        print(f"The service is busy. Trying again in {seconds:.0f} s.", file=sys.stderr)
        retries -= 1
        # Callers that were refused together should not all come back together.
        time.sleep(seconds * random.uniform(1, 1.25))


def _key_header(flag: str | None) -> dict[str, str]:
    key = (os.environ.get("DEMOFLUX_API_KEY", "") if flag is None else flag).strip()
    # The HTTP library's own complaint would quote the key.
    if key and not KEY_PATTERN.fullmatch(key):
        raise ProblemError.at("DEMOFLUX_API_KEY" if flag is None else "--api-key", f"{KEY_RULE}.")
    # This header leaves Authorization free for a proxy's user and password in the address.
    return {"X-API-Key": key} if key else {}


def _key_refused(url: str, was_sent: bool) -> ProblemError:
    cause = "does not accept the API key" if was_sent else "needs an API key"
    return ProblemError.at("--url", f"{url} {cause}. Set DEMOFLUX_API_KEY or give --api-key.")


def _seconds_to_wait(reply: httpx.Response) -> float | None:
    """What the Retry-After of a 503 says, in seconds or as a date, if that is soon enough."""
    if reply.status_code != 503:
        return None
    text = reply.headers.get("retry-after", "")
    try:
        if text.isdigit():
            seconds = float(text)
        else:
            seconds = parsedate_to_datetime(text).timestamp() - time.time()
    except (ValueError, OverflowError):
        return None
    return max(seconds, 0.0) if seconds <= _LONGEST_WAIT else None


def _read(reply: httpx.Response, show: Show | None) -> bytes:
    media_type = reply.headers.get("content-type", "")
    if reply.is_success and media_type.startswith("application/json"):
        return reply.read()
    try:
        if reply.is_success and media_type.startswith(NDJSON_TYPE) and show:
            return _follow(reply, show)
        raise _problem(orjson.loads(reply.read()))
    except (ValueError, LookupError, TypeError):
        message = f"{reply.url} answered {reply.status_code}, but not as demoflux does."
        raise ProblemError.at("--url", message) from None


def _follow(reply: httpx.Response, show: Show) -> bytes:
    # iter_lines would also split at a Unicode line separator inside a label.
    line = bytearray()
    for chunk in reply.iter_bytes():
        for piece in chunk.splitlines(keepends=True):
            line += piece
            if not line.endswith(b"\n"):
                continue
            if line.startswith(_RESULT):
                return bytes(line[len(_RESULT) : -len(b"}\n")])
            if "problem" in (entry := orjson.loads(line)):
                raise _problem(entry["problem"])
            show(entry["progress"]["done"], entry["progress"]["total"])
            line.clear()
    raise httpx.ReadError("it has no result.")


def _problem(document: Any) -> ProblemError:
    first, *others = (Fault(entry["path"], entry["message"]) for entry in document["errors"])
    return ProblemError([first, *others])
