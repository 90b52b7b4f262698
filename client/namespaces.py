"""What the generated calls in `actions` stand on."""

from abc import ABC, abstractmethod
from typing import TypeVar

from demoflux.client.progress import Progress

T = TypeVar("T")


class Caller(ABC):
    @abstractmethod
    def _run(self, action: str, request: object, kind: type[T], progress: Progress = False) -> T:
        """The answer of `action`, as `kind`."""


class AsyncCaller(ABC):
    @abstractmethod
    async def _run(
        self, action: str, request: object, kind: type[T], progress: Progress = False
    ) -> T:
        """The answer of `action`, as `kind`."""


class Family:
    def __init__(self, client: Caller):
        self._run = client._run


class AsyncFamily:
    def __init__(self, client: AsyncCaller):
        self._run = client._run
