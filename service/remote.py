"""Asking a running service, for `demoflux run --url`."""

import sys
import time
from contextlib import closing

from demoflux.client.errors import DemofluxError, UnreachableError
from demoflux.client.exchange import Address
from demoflux.client.messages import Message
from demoflux.client.over_http import RETRIES, Http
from demoflux.schemas.problems import Fault, ProblemError
from demoflux.service.progress_bar import Show


def ask(url: str, action: str, body: bytes, show: Show | None, api_key: str | None = None) -> bytes:
    try:
        address = Address(url, api_key, RETRIES)
    except ValueError as error:
        source = "DEMOFLUX_API_KEY" if api_key is None else "--api-key"
        raise ProblemError.at(source, str(error)) from None
    try:
        with closing(Http(address, {}, _wait)) as http:
            return http.send(Message(action, body), show)
    except DemofluxError as error:
        if error.status == 401:
            message = f"{error} Set DEMOFLUX_API_KEY or give --api-key."
            raise ProblemError.at("--url", message) from None
        if isinstance(error, UnreachableError):
            raise ProblemError.at("--url", str(error)) from None
        raise ProblemError(Fault(*entry) for entry in error.errors) from None


def _wait(seconds: float) -> None:
    print(f"The service is busy. Trying again in {seconds:.0f} s.", file=sys.stderr)
    time.sleep(seconds)
