"""A request from named parts: tables, options for reading them, and plain values."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
from pydantic import BaseModel

from demoflux.schemas.family import Action
from demoflux.schemas.limits import Limits
from demoflux.schemas.problems import Fault, ProblemError, quote
from demoflux.schemas.registry import FamilyStudy
from demoflux.service.json_codec import decode
from demoflux.service.tables.form_fields import FormField, find_field, put
from demoflux.service.tables.layout.read import read_table
from demoflux.service.tables.matching import LISTED_IN, Fitted, fit
from demoflux.service.tables.options import read_options
from demoflux.service.tables.parts import Part

_LONGEST_TEXT = 100_000


@dataclass(frozen=True)
class _Attachment:
    field: FormField
    fitted: Fitted
    fill: float | None
    # Its `between` or `shape`.
    extras: dict[str, str]


class Form:
    """Puts the parts into `request`, and remembers where each cell came from."""

    def __init__(
        self,
        action: Action[Any] | FamilyStudy,
        request: dict[str, Any],
        parts: Sequence[Part],
        limits: Limits,
    ):
        self._limits = limits
        model, base = _models(action, request, parts)
        options: dict[FormField, list[tuple[str, str]]] = {}
        tables: dict[FormField, bytes] = {}
        for part in parts:
            name, is_option, option = part.name.partition(".")
            field = find_field(name, model, base)
            if is_option:
                options.setdefault(field, []).append((option, _text(part)))
            elif not field.dims or _is_plain_value(part):
                put(request, field, _value(part, field, limits))
            elif tables.setdefault(field, part.content) is not part.content:
                raise ProblemError.at(field.path, "This field has two files. Send one.")
        for field in options.keys() - tables.keys():
            raise ProblemError.at(field.path, "This field has options for reading, but no file.")

        labelled = request if base is None else request.setdefault("base", {})
        if not isinstance(labelled, dict):
            raise ProblemError.at("/base", f"Expected an object, not {quote(labelled)}.")
        self._attachments = [
            self._read(field, content, options.get(field, []), labelled)
            for field, content in tables.items()
        ]
        self._list_labels(labelled, base or model)
        for attached in self._attachments:
            with _placed_at(attached.field):
                attached.fitted.adopt_labels(labelled)
                value = attached.fitted.labelled(labelled, attached.fill, limits)
                if attached.field.is_schedule:
                    value = _schedule(value, attached)
            put(request, attached.field, value | attached.extras)

    @property
    def warnings(self) -> list[dict[str, str]]:
        return [
            {"code": "table_note", "message": f"{attached.field.path}: {note}"}
            for attached in self._attachments
            for note in attached.fitted.notes
        ]

    def explain(self, fault: Fault) -> Fault:
        """The fault with the file's cell, and the option that may settle it."""
        for attached in self._attachments:
            if fault.path.startswith(prefix := f"{attached.field.path}/"):
                kind, *index = fault.path.removeprefix(prefix).split("/")
                message = fault.message
                if kind == "data" and (cell := attached.fitted.locate([*map(int, index)])):
                    message += f" See {cell}."
                if "not null" in message or message.endswith("is missing."):
                    message += " The option fill gives missing cells a value."
                elif kind == "coords" and len(index) == 2 and "repeated" not in message:
                    message += " The option drop leaves a label out."
                return Fault(fault.path, message)
        return fault

    def _read(
        self,
        field: FormField,
        content: bytes,
        pairs: list[tuple[str, str]],
        request: dict[str, Any],
    ) -> _Attachment:
        extra = "shape" if field.is_schedule else "between"
        with _placed_at(field):
            options = read_options(pair for pair in pairs if pair[0] != extra)
            table = read_table(content, options, self._limits, expected=field.dims)
            if sum(name == extra for name, _ in pairs) > 1:
                raise ProblemError.at("", f"The option {extra} is given twice.")
            extras = {name: text for name, text in pairs if name == extra}
            return _Attachment(field, fit(table, field.dims, request), options.fill, extras)

    def _list_labels(self, request: dict[str, Any], model: type[BaseModel]) -> None:
        """Regions, ages and groups that the request leaves out are those of its population."""
        in_order = sorted(self._attachments, key=lambda found: found.field.keys[-1] != "population")
        for attached in in_order:
            for dim, labels in attached.fitted.coords.items():
                name = LISTED_IN.get(dim)
                if name in model.model_fields and name not in request:
                    is_ranked = dim in ("age", "sex") and len(set(map(type, labels))) == 1
                    request[name] = sorted(labels) if is_ranked else list(labels)


def _models(
    action: Action[Any] | FamilyStudy, request: dict[str, Any], parts: Sequence[Part]
) -> tuple[type[BaseModel], type[BaseModel] | None]:
    """The request's model and, for a study, that of its base."""
    if not isinstance(action, FamilyStudy):
        return action.request, None
    named = [_text(part) for part in parts if part.name == "action"]
    name = named[0] if named else request.get("action", "projection")
    studied = next((own for own in action.family.actions if own.name == name), None)
    # An unknown action is refused with the rest of the request.
    return action.study.request, (studied or action.family.actions[0]).request


def _text(part: Part) -> str:
    try:
        if len(part.content) <= _LONGEST_TEXT:
            return part.content.decode().strip()
    except UnicodeDecodeError:
        pass
    message = f"The part {quote(part.name)} must be UTF-8 text of at most {_LONGEST_TEXT:,} bytes."
    raise ProblemError.at("", message)


def _is_plain_value(part: Part) -> bool:
    return not part.is_file and not {*b"\r\n"} & {*part.content[:_LONGEST_TEXT].strip()}


def _value(part: Part, field: FormField, limits: Limits) -> object:
    """JSON, or else the text as it stands."""
    try:
        return decode(part.content, limits)
    except ProblemError as problem:
        if part.is_file:
            message = f"This field takes a value or JSON, not a table. {problem.faults[0].message}"
            raise ProblemError.at(field.path, message) from None
        return _text(part)


def _schedule(labelled: dict[str, Any], attached: _Attachment) -> dict[str, Any]:
    ages = labelled["coords"].get("age", [])
    if len(ages) < 2 or any(isinstance(age, str) for age in ages):
        raise ProblemError.at("", "A schedule needs a table of two or more ages and their values.")
    if np.isnan(data := labelled["data"]).any():
        position = int(np.isnan(data).argmax())
        cell = attached.fitted.locate([position])
        raise ProblemError.at(
            "",
            f"The value for age {quote(ages[position])} is missing{f' ({cell})' if cell else ''}. "
            "The option fill gives missing cells a value.",
        )
    values, ages = data[np.argsort(ages)], sorted(ages)
    if attached.extras.get("shape", "step") == "step":
        ages.append(2 * ages[-1] - ages[-2])
        attached.fitted.notes.append(
            f"The last group is taken to end at age {quote(ages[-1])}, as wide as the one before."
        )
    return {"ages": ages, "values": values}


@contextmanager
def _placed_at(field: FormField) -> Iterator[None]:
    try:
        yield
    except ProblemError as problem:
        faults = (Fault(field.path, fault.message) for fault in problem.faults)
        raise ProblemError(faults, problem.status) from None
