"""What each method of a client asks for and how it reads the answer, however the two travel."""

import csv
import io
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any, Generic, Literal, TypeAlias, TypeVar

import orjson

from demoflux.client.encoding import encode_request
from demoflux.client.errors import UnreachableError, invalid
from demoflux.client.messages import JSON_TYPE, Message
from demoflux.client.progress import Progress
from demoflux.client.responses import ExampleEntry, ExampleWithRequest, FamilyEntry, TableResponse
from demoflux.client.results import parse

T = TypeVar("T")
FilePath: TypeAlias = str | os.PathLike[str]
File: TypeAlias = FilePath | bytes | IO[bytes]
ExportFormat: TypeAlias = Literal["xlsx", "csv", "jsonstat"]

_EXPORT_TYPES = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv",
    "jsonstat": "application/json-stat+json",
}


@dataclass(frozen=True)
class Call(Generic[T]):
    """`write` and `read` may take long, so an async client runs them in a thread."""

    write: Callable[[], Message]
    read: Callable[[bytes], T]
    progress: Progress = False


def run(action: str, request: object, kind: type[T], progress: Progress) -> Call[T]:
    return Call(lambda: Message(_route(action), encode_request(request)), _reader(kind), progress)


def families() -> Call[list[FamilyEntry]]:
    return Call(lambda: Message("families"), _reader(list[FamilyEntry]))


def examples() -> Call[list[ExampleEntry]]:
    return Call(lambda: Message("examples"), _reader(list[ExampleEntry]))


def example(name: str) -> Call[ExampleWithRequest]:
    return Call(lambda: Message(f"examples/{name}"), _reader(ExampleWithRequest))


def read_table(file: File, options: Mapping[str, Any]) -> Call[TableResponse]:
    def write() -> Message:
        if isinstance(file, str | os.PathLike):
            content = Path(file).read_bytes()
        else:
            content = file if isinstance(file, bytes) else file.read()
        query = [(name, text) for name, value in options.items() for text in _texts(name, value)]
        return Message("tables/read", content, query, content_type="application/octet-stream")

    return Call(write, _reader(TableResponse))


def export(
    action: str, request: object, to: FilePath | None, format: str | None, table: str | None
) -> Call[bytes]:
    kind = format or ("xlsx" if to is None else Path(to).suffix.lower().removeprefix("."))
    if kind not in _EXPORT_TYPES:
        raise invalid("", f"The format or the file's ending is one of {', '.join(_EXPORT_TYPES)}.")
    query = [("format", kind)] + ([] if table is None else [("table", table)])

    def write() -> Message:
        return Message(
            _route(action), encode_request(request), query, JSON_TYPE, _EXPORT_TYPES[kind]
        )

    def save(content: bytes) -> bytes:
        if to is not None:
            Path(to).write_bytes(content)
        return content

    return Call(write, save)


def _route(action: str) -> str:
    """An example's route serves as well as family/action."""
    return action.removeprefix("/v1/")


def _reader(kind: type[T]) -> Callable[[bytes], T]:
    def read(content: bytes) -> T:
        try:
            answer: T = parse(orjson.loads(content), kind)
        except (ValueError, LookupError, TypeError) as error:
            raise UnreachableError.at("", f"The answer cannot be read: {error}", 200) from error
        return answer

    return read


def _texts(name: str, value: Any) -> Sequence[str]:
    """dims is one list with commas. Other lists repeat their option."""
    if value is None:
        return []
    if isinstance(value, str) or not hasattr(value, "__iter__"):
        return [str(value)]
    if name != "dims":
        return [str(item) for item in value]
    csv.writer(line := io.StringIO(), lineterminator="").writerow(value)
    return [line.getvalue()]
