"""A request in any of its media, as JSON. The table libraries load only when they are needed."""

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from demoflux.engine.arrays import Floats
from demoflux.schemas.limits import Limits
from demoflux.schemas.problems import Fault, ProblemError, quote
from demoflux.schemas.registry import find_action
from demoflux.service.json_codec import decode, encode

if TYPE_CHECKING:
    from demoflux.service.tables.parts import Part

XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
FORM_TYPE = "multipart/form-data"
# The first bytes of a zip archive (xlsx, ods) and of a compound file (xls).
_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


@dataclass(frozen=True)
class Intake:
    """`body` is JSON. `explain` adds to a fault its place in the files that were sent."""

    body: bytes = field(repr=False)
    warnings: Sequence[dict[str, str]] = ()
    explain: Callable[[Fault], Fault] | None = None

    @contextmanager
    def explained(self) -> Iterator[None]:
        try:
            yield
        except ProblemError as problem:
            if self.explain is None:
                raise
            raise ProblemError(map(self.explain, problem.faults), problem.status) from None


def is_json(content_type: str, body: bytes) -> bool:
    media_type = _media_type(content_type)
    is_declared = media_type in ("", "application/json") or media_type.endswith("+json")
    return is_declared and not body.startswith(_WORKBOOK_STARTS)


def take_in(action: str, content_type: str, body: bytes, limits: Limits) -> Intake:
    """`action` is family/action. A workbook is known by its content, whatever its media type."""
    if is_json(content_type, body):
        return Intake(body)
    media_type = _media_type(content_type)
    if media_type == FORM_TYPE:
        from demoflux.service.tables.parts import split_parts

        return from_parts(action, split_parts(content_type, body), limits)
    if media_type == XLSX_TYPE or body.startswith(_WORKBOOK_STARTS):
        request, explain = _from_workbook(action, body, limits)
        return Intake(encode(request), (), explain)
    message = (
        f"Cannot read {quote(media_type)}. Send Content-Type: application/json, a request "
        f"workbook, or tables as {FORM_TYPE}."
    )
    raise ProblemError.at("", message, 415)


def action_of(body: bytes, limits: Limits) -> str:
    """A workbook names its own."""
    from demoflux.service.tables.files.load import load_sheets
    from demoflux.service.tables.workbook.front import action_in

    if not body.startswith(_WORKBOOK_STARTS):
        raise ProblemError.at("", "Only a workbook names its action. Give action=family/action.")
    return action_in(load_sheets(body, limits))


def from_parts(action: str, parts: Sequence["Part"], limits: Limits) -> Intake:
    from demoflux.service.tables.form import Form

    whole = [part.content for part in parts if part.name == "request"]
    if len(whole) > 1:
        raise ProblemError.at("", "There are two parts named request. Send one.")
    request: object = {}
    in_workbook = None
    if whole and whole[0].startswith(_WORKBOOK_STARTS):
        request, in_workbook = _from_workbook(action, whole[0], limits)
    elif whole:
        request = decode(whole[0], limits)
    if not isinstance(request, dict):
        raise ProblemError.at("", f"Expected an object, not {quote(request)}.")
    others = [part for part in parts if part.name != "request"]
    form = Form(find_action(action), request, others, limits)

    def explain(fault: Fault) -> Fault:
        explained = form.explain(fault)
        return in_workbook(fault) if in_workbook and explained is fault else explained

    return Intake(_encode_as_given(request), form.warnings, explain)


def _from_workbook(
    action: str, content: bytes, limits: Limits
) -> tuple[dict[str, Any], Callable[[Fault], Fault]]:
    from demoflux.service.tables.workbook.read import read_request

    request, place_of = read_request(content, action, limits)

    def explain(fault: Fault) -> Fault:
        place = place_of(fault.path)
        return Fault(fault.path, f"{fault.message} See {place}.") if place else fault

    return request, explain


def _encode_as_given(request: dict[str, Any]) -> bytes:
    """The fast writer would turn a NaN into null, which means that a field was left out."""
    try:
        return json.dumps(request, default=_as_lists, separators=(",", ":")).encode()
    except RecursionError:
        raise ProblemError.at("", "The JSON is nested too deeply.", 400) from None


def _as_lists(array: Floats) -> object:
    return np.where(np.isnan(array), None, array).tolist()  # type: ignore[call-overload]


def _media_type(content_type: str) -> str:
    return content_type.partition(";")[0].strip().lower()
