"""JSON in and out."""

import codecs
import json
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, TypeGuard

import orjson
from pydantic_core import from_json

from demoflux.engine.arrays import Floats
from demoflux.schemas.arrays.labelled import Labelled
from demoflux.schemas.limits import Limits
from demoflux.schemas.problems import Fault, ProblemError, pointer, quote, refuse

NDJSON_TYPE = "application/x-ndjson"

# What a parsed value takes, by the mark that announces it: a number, a list, an object, a key.
_BYTES_PER_MARK = {b",": 56, b"[": 120, b"{": 220, b":": 40, b'"': 30}
_DEEPEST = 32
_SMALL_BODY_BYTES, _LARGE_BODY_BYTES = 10_000, 50_000_000
_CELLS_A_PIECE = 100_000


def encode(value: object, *, indent: bool = False) -> bytes:
    options = orjson.OPT_SERIALIZE_NUMPY | (orjson.OPT_INDENT_2 if indent else 0)
    return orjson.dumps(value, option=options)


def encode_pieces(response: dict[str, object]) -> Iterator[bytes]:
    """The bytes of `encode`, a large array in slices, so that its text is never held whole."""
    if not any(map(_is_large, response.values())):
        yield encode(response)
        return
    for position, (name, value) in enumerate(response.items()):
        yield (b"," if position else b"{") + encode(name) + b":"
        if _is_large(value):
            yield encode({"dims": value.dims, "coords": value.coords})[:-1] + b',"data":'
            yield from _slices(value.data)
            yield b"}"
        else:
            yield encode(value)
    yield b"}"


def _is_large(value: object) -> TypeGuard[Labelled]:
    return isinstance(value, Labelled) and value.data.size > _CELLS_A_PIECE


def _slices(data: Floats) -> Iterator[bytes]:
    rows = _CELLS_A_PIECE * len(data) // data.size
    for start in range(0, len(data), max(rows, 1)):
        yield b"," if start else b"["
        if rows > 1:
            yield encode(data[start : start + rows])[1:-1]
        elif rows:
            yield encode(data[start])
        else:
            yield from _slices(data[start])
    yield b"]"


def check_body_size(size: int, limits: Limits) -> None:
    if size > limits.max_body_bytes:
        message = f"The body is over {limits.max_body_bytes:,} bytes (DEMOFLUX_MAX_BODY_BYTES)."
        raise ProblemError.at("", message, 413)


def decode(body: bytes, limits: Limits) -> object:
    """Parse UTF-8, UTF-16 or UTF-32, with or without a byte-order mark."""
    check_body_size(len(body), limits)
    body = _as_utf8(body)
    if not body or body.isspace():
        raise ProblemError.at("", "The body is empty. Send a JSON object.", 400)
    _check_parsed_size(body, limits)
    try:
        document = _parse(body)
    except orjson.JSONDecodeError as error:
        return _decode_slowly(body, error)
    # A repeated key would be dropped in silence. Each key has a colon, so if none is left over
    # there was no repeat.
    colons = body.count(b":")
    is_flat = isinstance(document, dict) and len(document) == colons
    is_small = len(body) < _SMALL_BODY_BYTES and body.count(b"[") < _DEEPEST
    if not (is_flat and is_small) and _count_keys(document) != colons:
        del document
        return _decode_slowly(body, None)
    return document


def _parse(body: bytes) -> object:
    """orjson holds a second copy of the whole document while it parses; pydantic does not."""
    if len(body) > _LARGE_BODY_BYTES:
        with suppress(ValueError):
            return from_json(body, allow_inf_nan=False)
    return orjson.loads(body)


def _as_utf8(body: bytes) -> bytes:
    encoding = json.detect_encoding(body)
    if encoding.startswith("utf-8"):
        return body.removeprefix(codecs.BOM_UTF8)
    try:
        return body.decode(encoding).encode()
    except UnicodeError:
        raise ProblemError.at("", "The body is not JSON text. Send it as UTF-8.", 400) from None


def _check_parsed_size(body: bytes, limits: Limits) -> None:
    if len(body) * max(_BYTES_PER_MARK.values()) <= limits.max_memory_bytes:
        return
    needed = sum(body.count(mark) * size for mark, size in _BYTES_PER_MARK.items())
    if needed > limits.max_memory_bytes:
        raise ProblemError.at(
            "",
            f"Parsing this body needs about {needed:.3g} bytes; the limit is "
            f"{limits.max_memory_bytes:.3g} (DEMOFLUX_MAX_MEMORY_BYTES). Nested lists take less "
            "than records, and a dimension that does not vary can be left out.",
            413,
        )


def _count_keys(node: object, depth: int = 0) -> int:
    """The keys of all objects, but for those hidden among numbers, which is an error anyway."""
    if depth > _DEEPEST:
        raise _too_deep()
    if isinstance(node, dict):
        inner = (value for value in node.values() if isinstance(value, dict | list))
        return len(node) + sum(_count_keys(value, depth + 1) for value in inner)
    if isinstance(node, list) and node and isinstance(node[0], dict | list):
        return sum(_count_keys(item, depth + 1) for item in node)
    return 0


class _Repeating(dict[str, Any]):
    """An object in which `key` occurred more than once."""

    key: str


def _decode_slowly(body: bytes, fast_error: orjson.JSONDecodeError | None) -> object:
    """The standard parser shows repeated keys, and lets NaN through to be refused by its field."""
    if fast_error and "depth" in fast_error.msg:
        raise _too_deep()
    repeats = False

    def to_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        nonlocal repeats
        if len(plain := dict(pairs)) == len(pairs):
            return plain
        repeats, marked = True, _Repeating(plain)
        # Keys keep the place of their first use, so the first out of step is a repeat.
        in_step = zip(pairs, [*plain, None], strict=False)
        marked.key = next(key for (key, _), expected in in_step if key != expected)
        return marked

    try:
        document = json.loads(body.decode(), object_pairs_hook=to_object, parse_int=_to_number)
    except RecursionError:
        raise _too_deep() from None
    except UnicodeDecodeError as error:
        line = body.count(b"\n", 0, error.start) + 1
        message = f"The body is not UTF-8: see line {line}. Save it as UTF-8."
        raise ProblemError.at("", message, 400) from None
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at")
        message = (
            f"The body is not valid JSON. {cause} at line {error.lineno}, column {error.colno}."
        )
        raise ProblemError.at("", message, 400) from None
    if repeats:
        refuse(_repeated_keys(document, ()))
    if fast_error and ("surrogate" in fast_error.msg or "escape" in fast_error.msg):
        raise ProblemError.at("", f"The body is not valid JSON: {fast_error}.", 400)
    return document


def _to_number(digits: str) -> float:
    """As the fast parser does: exact within 64 bits, which a seed needs."""
    is_exact = len(digits) <= 20 and -(2**63) <= int(digits) < 2**64
    return int(digits) if is_exact else float(digits)


def _repeated_keys(node: object, place: tuple[object, ...]) -> Iterator[Fault]:
    if len(place) > _DEEPEST:
        raise _too_deep()
    if isinstance(node, _Repeating):
        yield Fault(pointer(*place, node.key), f"The key {quote(node.key)} is repeated.")
    if isinstance(node, dict | list):
        for key, value in node.items() if isinstance(node, dict) else enumerate(node):
            if isinstance(value, dict | list):
                yield from _repeated_keys(value, (*place, key))


def _too_deep() -> ProblemError:
    return ProblemError.at("", f"The JSON is nested more than {_DEEPEST} levels deep.", 400)
