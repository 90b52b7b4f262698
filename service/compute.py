"""From the bytes of a request to the bytes of its answer, for the routes and the command line."""

import json
import math
from typing import Any

from demoflux.schemas.family import Action
from demoflux.schemas.limits import Limits
from demoflux.schemas.pipeline import answer
from demoflux.schemas.problems import ProblemError, quote
from demoflux.schemas.registry import FamilyStudy, find_action, find_example
from demoflux.schemas.responses import outputs_of
from demoflux.schemas.studies.plan import plan_study, run_here
from demoflux.schemas.tables import ReadOptions
from demoflux.service.formats import Format
from demoflux.service.intake import FORM_TYPE, action_of, take_in
from demoflux.service.json_codec import decode, encode


def compute(action: Action[Any] | FamilyStudy, body: bytes, limits: Limits) -> bytes:
    """All in the calling thread, even a long study."""
    if isinstance(action, FamilyStudy):
        plan = plan_study(action.family, action.study, decode(body, limits), limits)
        return encode(run_here(plan))
    return encode(answer(action, decode(body, limits), limits))


def respond(
    action: Action[Any], body: bytes, wanted: Format, limits: Limits, allowance: float = math.inf
) -> dict[str, object]:
    """A table that is asked for by name is computed, even if it is on request, and no other."""
    request = decode(body, limits)
    if wanted.table in outputs_of(action.response) and isinstance(request, dict):
        request.setdefault("outputs", [wanted.table])
    return answer(action, request, limits, allowance=allowance)


def compute_table(
    content: bytes, options: ReadOptions, limits: Limits, content_type: str = ""
) -> bytes:
    """The file is `content` itself or, in a form, its one part."""
    from demoflux.service.tables.layout.read import read_table
    from demoflux.service.tables.parts import split_parts

    if content_type.lower().startswith(FORM_TYPE):
        if len(parts := split_parts(content_type, content)) != 1:
            raise ProblemError.at("", "Send one file, and its options in the query.")
        content = parts[0].content
    table = read_table(content, options, limits)
    array, data = table.array, table.array.data
    values = data if array.dims else float(data.reshape(()))
    labelled = {"dims": array.dims, "coords": array.coords, "data": values}
    return encode({"table": labelled, "notes": table.notes})


def request_as_json(action: str | None, content_type: str, body: bytes, limits: Limits) -> bytes:
    """A workbook or a form as the JSON that it means. Nothing is validated or computed."""
    action = (action_of(body, limits) if action is None else action).removeprefix("/v1/")
    try:
        find_action(action)
    except ProblemError as problem:
        raise ProblemError(problem.faults) from None
    intake = take_in(action, content_type, body, limits)
    if not isinstance(request := decode(intake.body, limits), dict):
        raise ProblemError.at("", f"Expected an object, not {quote(request)}.")
    answer = {"route": f"/v1/{action}", "request": request, "warnings": intake.warnings}
    try:
        return json.dumps(answer, allow_nan=False, separators=(",", ":")).encode()
    except (ValueError, RecursionError):
        raise ProblemError.at("", "The request has NaN or infinity, or nests too deep.") from None


def example_workbook(name: str) -> bytes:
    from demoflux.service.tables.workbook.write import request_workbook

    family, example = find_example(name)
    return request_workbook(f"{family.name}/{example.action}", dict(example.request), example.title)
