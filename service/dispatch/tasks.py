"""The kinds of work that a request can be. Each runs alike in any process."""

from collections.abc import Iterable
from dataclasses import dataclass

from demoflux.engine.budget import OverAllowanceError
from demoflux.schemas.arrays.labelled import Labelled
from demoflux.schemas.limits import Limits
from demoflux.schemas.registry import ACTIONS
from demoflux.schemas.tables import ReadOptions
from demoflux.service import compute
from demoflux.service.formats import JSON_HEADERS, Format, file_headers, render, with_notes
from demoflux.service.intake import is_json, take_in
from demoflux.service.json_codec import encode_pieces

# Operations to parse and check a byte of JSON, and of a table.
_WORK_PER_JSON_BYTE, _WORK_PER_TABLE_BYTE = 50, 500
# Operations to write a number. The estimate of a request covers JSON.
_WORK_PER_CELL = {"jsonstat": 100, "csv": 1_000, "xlsx": 10_000}
_WORK_PER_WORKBOOK = 1e8


@dataclass(frozen=True)
class Answer:
    """`pieces` together are the body."""

    headers: dict[str, str]
    pieces: Iterable[bytes]


def body_work(content_type: str, size: int) -> float:
    """What a body will cost at least, before anything is known of what it asks."""
    return size * (_WORK_PER_JSON_BYTE if is_json(content_type, b"") else _WORK_PER_TABLE_BYTE)


@dataclass(frozen=True)
class ActionTask:
    """`name` is family/action."""

    name: str
    content_type: str
    wanted: Format

    def least_work(self, size: int) -> float:
        return body_work(self.content_type, size)

    def is_plain(self, body: bytes) -> bool:
        """Whether it is JSON both ways, so that its estimate covers all of its work."""
        return self.wanted.kind == "json" and is_json(self.content_type, body)

    def perform(self, body: bytes, limits: Limits, allowance: float) -> Answer:
        intake, wanted = take_in(self.name, self.content_type, body, limits), self.wanted
        with intake.explained():
            response = compute.respond(ACTIONS[self.name], intake.body, wanted, limits, allowance)
        if wanted.kind == "json":
            return Answer(JSON_HEADERS, encode_pieces(with_notes(response, intake)))
        cells = sum(value.data.size for value in response.values() if isinstance(value, Labelled))
        if (work := cells * _WORK_PER_CELL[wanted.kind]) > allowance:
            raise OverAllowanceError(work)
        rendered = render(response, wanted, self.name, intake, limits)
        return Answer(rendered.headers, [rendered.content])


@dataclass(frozen=True)
class TableTask:
    content_type: str
    options: ReadOptions

    def least_work(self, size: int) -> float:
        return size * _WORK_PER_TABLE_BYTE

    def perform(self, body: bytes, limits: Limits, allowance: float) -> Answer:
        content = compute.compute_table(body, self.options, limits, self.content_type)
        return Answer(JSON_HEADERS, [content])


@dataclass(frozen=True)
class RequestTask:
    """A workbook or a form as JSON. A workbook needs no `action`."""

    content_type: str
    action: str | None

    def least_work(self, size: int) -> float:
        return body_work(self.content_type, size)

    def perform(self, body: bytes, limits: Limits, allowance: float) -> Answer:
        content = compute.request_as_json(self.action, self.content_type, body, limits)
        return Answer(JSON_HEADERS, [content])


@dataclass(frozen=True)
class ExampleTask:
    """An example's workbook."""

    name: str

    def least_work(self, size: int) -> float:
        return _WORK_PER_WORKBOOK

    def perform(self, body: bytes, limits: Limits, allowance: float) -> Answer:
        workbook = compute.example_workbook(self.name)
        return Answer(file_headers(self.name, "xlsx"), [workbook])


Task = ActionTask | TableTask | RequestTask | ExampleTask
