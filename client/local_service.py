"""The service's own answers, without HTTP. Importing this loads the models."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from demoflux.client.errors import Fault, refusal
from demoflux.client.messages import Message
from demoflux.schemas import catalogue
from demoflux.schemas.problems import ProblemError
from demoflux.schemas.registry import FamilyStudy, find_action
from demoflux.service.compute import compute_table, respond
from demoflux.service.formats import choose_format, render
from demoflux.service.intake import Intake
from demoflux.service.json_codec import check_body_size, encode
from demoflux.service.settings import Settings
from demoflux.service.studies.runner import Runner, StudyRun
from demoflux.service.tables.options import read_options

# Worker processes would import the caller's script again, so they have to be asked for.
_DEFAULTS: dict[str, Any] = {"workers": 1, "study_workers": 0, "dask_scheduler": None}


@dataclass(frozen=True)
class Study:
    """`finish` does the work of `run`, and gives the body of the answer."""

    run: StudyRun
    finish: Callable[[], bytes]


class LocalService:
    def __init__(self, settings: dict[str, Any]):
        self._settings = Settings(**_DEFAULTS | settings)
        with _translated():
            self._runner = Runner(self._settings)

    def start(self, message: Message) -> bytes | Study:
        with _translated():
            if message.body is None:
                return _describe(message.route)
            check_body_size(len(message.body), self._settings)
            if message.route == "tables/read":
                return compute_table(message.body, read_options(message.query), self._settings)
            return self._start_action(message, message.body)

    def close(self) -> None:
        self._runner.close()

    def _start_action(self, message: Message, body: bytes) -> bytes | Study:
        action, wanted = find_action(message.route), choose_format(dict(message.query), "")

        def written(response: dict[str, object]) -> bytes:
            return render(response, wanted, message.route, Intake(body), self._settings).content

        if not isinstance(action, FamilyStudy):
            return written(respond(action, body, wanted, self._settings))
        run = self._runner.admit(action, body)

        def finish() -> bytes:
            with _translated():
                return written(run.result())

        return Study(run, finish)


def _describe(route: str) -> bytes:
    if route in ("families", "examples"):
        entries = catalogue.list_families() if route == "families" else catalogue.list_examples()
        return encode([entry.model_dump() for entry in entries])
    return encode(catalogue.example_with_request(route.removeprefix("examples/")).model_dump())


@contextmanager
def _translated() -> Iterator[None]:
    try:
        yield
    except ProblemError as problem:
        faults = (Fault(fault.path, fault.message) for fault in problem.faults)
        error = refusal(faults, problem.status)
        try:
            raise error from None
        finally:
            # Dask's tblib pickles even a hidden context, and pydantic's errors do not unpickle.
            error.__context__ = None
