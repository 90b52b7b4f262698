"""Split a multipart/form-data body."""

import logging
from dataclasses import dataclass

from python_multipart.exceptions import MultipartParseError
from python_multipart.multipart import MultipartParser, parse_options_header

from demoflux.schemas.problems import ProblemError

MOST_PARTS = 500
_LONGEST_HEADERS = 8_000

# It would log bytes of every broken body, which the caller is told of anyway.
logging.getLogger("python_multipart").setLevel(logging.ERROR)


@dataclass(frozen=True)
class Part:
    name: str
    content: bytes
    is_file: bool


class _Collector:
    def __init__(self) -> None:
        self.parts: list[Part] = []
        self.ended = False
        self._headers = bytearray()
        self._chunks: list[bytes] = []

    def header(self, data: bytes, start: int, end: int) -> None:
        self._headers += data[start:end]
        if len(self._headers) > _LONGEST_HEADERS:
            raise ProblemError.at("", f"A part's headers are over {_LONGEST_HEADERS:,} bytes.", 413)

    def end_header(self) -> None:
        self._headers += b"\n"

    def content(self, data: bytes, start: int, end: int) -> None:
        self._chunks.append(data[start:end])

    def end_part(self) -> None:
        if len(self.parts) == MOST_PARTS:
            raise ProblemError.at("", f"The body has more than {MOST_PARTS} parts.", 413)
        lines = bytes(self._headers).split(b"\n")
        key = b"content-disposition"
        disposition = next(
            (line[len(key) :] for line in lines if line.lower().startswith(key)), b""
        )
        options = parse_options_header(disposition)[1]
        if b"name" not in options:
            raise ProblemError.at("", f"Part {len(self.parts) + 1} of the body has no name.", 400)
        name = options[b"name"].decode(errors="replace")
        self.parts.append(Part(name, b"".join(self._chunks), b"filename" in options))
        self._headers, self._chunks = bytearray(), []

    def end(self) -> None:
        self.ended = True


def split_parts(content_type: str, body: bytes) -> list[Part]:
    collector = _Collector()
    try:
        if not (boundary := parse_options_header(content_type)[1].get(b"boundary")):
            raise ProblemError.at("", "The Content-Type has no boundary between the parts.", 400)
        parser = MultipartParser(
            boundary,
            {
                "on_header_field": collector.header,
                "on_header_value": collector.header,
                "on_header_end": collector.end_header,
                "on_part_data": collector.content,
                "on_part_end": collector.end_part,
                "on_end": collector.end,
            },
        )
        parser.write(body)
    except (MultipartParseError, ValueError):
        raise ProblemError.at("", "The body is not valid multipart/form-data.", 400) from None
    if not collector.ended:
        raise ProblemError.at("", "The body ends before its last boundary.", 400)
    return collector.parts
