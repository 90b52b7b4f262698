"""The files that commands read and write."""

import sys
from collections.abc import Sequence
from contextlib import nullcontext
from pathlib import Path

from demoflux.schemas.limits import Limits
from demoflux.schemas.problems import ProblemError, quote
from demoflux.service.formats import Kind
from demoflux.service.intake import Intake, from_parts, take_in
from demoflux.service.json_codec import check_body_size

_KIND_BY_ENDING: dict[str, Kind] = {
    ".csv": "csv",
    ".xlsx": "xlsx",
    ".jsonstat": "jsonstat",
    ".jsonstat.json": "jsonstat",
}


def read_file(file: str, limits: Limits) -> bytes:
    with nullcontext(sys.stdin.buffer) if file == "-" else open(file, "rb") as source:
        content = source.read(limits.max_body_bytes + 1)
    check_body_size(len(content), limits)
    return content


def read_intake(action: str, file: str | None, fields: Sequence[str], limits: Limits) -> Intake:
    """`fields` are NAME=VALUE or NAME=@FILE, and mean what the parts of a form do."""
    if file is not None and not fields:
        return take_in(action, "", read_file(file, limits), limits)
    from demoflux.service.tables.parts import Part

    parts = [] if file is None else [Part("request", read_file(file, limits), True)]
    for field in fields:
        name, has_value, value = field.partition("=")
        if not has_value:
            message = f"Expected NAME=VALUE or NAME=@FILE, not {quote(field)}."
            raise ProblemError.at("--field", message)
        if value.startswith("@"):
            parts.append(Part(name, read_file(value[1:], limits), True))
        else:
            parts.append(Part(name, value.encode(errors="surrogateescape"), False))
    return from_parts(action, parts, limits)


def kind_of_file(output: str | None) -> Kind:
    name = (output or "").lower()
    return next((kind for end, kind in _KIND_BY_ENDING.items() if name.endswith(end)), "json")


def write_output(content: bytes, output: str | None, *, is_text: bool = True) -> None:
    pieces = [content, b"\n"] if is_text else [content]
    if output in (None, "-"):
        sys.stdout.buffer.writelines(pieces)
        sys.stdout.buffer.flush()
    else:
        with Path(f"{output}").open("wb") as target:
            target.writelines(pieces)
