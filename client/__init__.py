"""Typed calls to a demoflux service, or to the same models in this process.

The types of requests are in `demoflux.client.requests`, those of results in `.responses`.
"""

from demoflux.client.arrays import Array
from demoflux.client.clients import AsyncClient, Client
from demoflux.client.errors import (
    BusyError,
    DemofluxError,
    Fault,
    InvalidError,
    UnauthorisedError,
    UnreachableError,
)
from demoflux.client.inputs import Cells
from demoflux.client.results import AnyResult, Record, Result, ResultWarning

__all__ = [
    "AnyResult",
    "Array",
    "AsyncClient",
    "BusyError",
    "Cells",
    "Client",
    "DemofluxError",
    "Fault",
    "InvalidError",
    "Record",
    "Result",
    "ResultWarning",
    "UnauthorisedError",
    "UnreachableError",
]
