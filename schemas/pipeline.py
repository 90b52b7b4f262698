"""The way of every request: validate, estimate, resolve, run, label."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from demoflux.engine.budget import Budget, OverAllowanceError
from demoflux.engine.errors import EngineError, NumericOverflowError, PrecisionError, WorkLimitError
from demoflux.schemas.arrays.forms import ArrayInput, array_fields
from demoflux.schemas.arrays.labelled import Labelled
from demoflux.schemas.arrays.resolve import Resolved, labels_of, resolve
from demoflux.schemas.family import Action, Request
from demoflux.schemas.job import Job
from demoflux.schemas.limits import Limits
from demoflux.schemas.problems import Fault, ProblemError, quote, refuse, suggest
from demoflux.schemas.responses import outputs_of
from demoflux.schemas.validation import validate

# A cell is held as given, and again while it is put in order.
_BYTES_PER_INPUT_CELL = 16
_BYTES_PER_LISTED_NUMBER = 32
_WORK_PER_INPUT_CELL = 10


def answer(
    action: Action[Any], body: object, limits: Limits, *, allowance: float = math.inf
) -> dict[str, object]:
    """The response to a parsed JSON `body`, with its arrays as `Labelled`; or a ProblemError.

    More work than `allowance`, as estimated or as counted, raises OverAllowanceError.
    """
    return execute(action, prepare(action, body, limits, allowance=allowance))


def prepare(
    action: Action[Request],
    body: object,
    limits: Limits,
    resolved: Mapping[ArrayInput, Resolved] | None = None,
    *,
    allowance: float = math.inf,
) -> Job[Request]:
    """`resolved` holds the arrays of an earlier job, which `body` may contain as they are."""
    request = validate(action.request, body)
    request.check_size(limits)
    wanted = wanted_outputs(action, request)
    axes = dict(request.axes())
    fields = [
        (path, spec.within(axes), given, {**axes, **request.axes_of(path)})
        for path, spec, given in array_fields(request)
    ]
    input_cells = sum(given.cell_count(spec, own) for _, spec, given, own in fields)
    cost = action.cost(request, wanted)
    # A ragged list could claim any count, and is refused for its shape.
    listed = min(sum([given.listed_count for _, _, given, _ in fields]), 10 * input_cells)
    cost.check(limits, _BYTES_PER_INPUT_CELL * input_cells + _BYTES_PER_LISTED_NUMBER * listed)
    if (work := cost.work + _WORK_PER_INPUT_CELL * input_cells) > allowance:
        raise OverAllowanceError(work)

    arrays: dict[ArrayInput, Resolved] = {}
    faults: list[Fault] = []
    for path, spec, given, own_axes in fields:
        earlier = resolved.get(given) if resolved else None
        if earlier and earlier.labels == labels_of(spec, own_axes):
            arrays[given] = earlier
            continue
        try:
            arrays[given] = resolve(given, spec, own_axes, path)
        except ProblemError as problem:
            faults += problem.faults
    refuse(faults)

    job = Job(request, wanted, arrays, axes, Budget(limits.max_work, allowance=allowance))
    for array in arrays.values():
        if array.suspect:
            job.warn_of_large_rate(f"{array.path} is {array.suspect}")
    return job


def execute(action: Action[Request], job: Job[Request]) -> dict[str, object]:
    response: dict[str, object] = {}
    try:
        # Overflow is looked for in the results, where it can be given a name.
        with np.errstate(all="ignore"):
            results = action.run(job)
            for name, output in outputs_of(action.response).items():
                if name in job.wanted:
                    value = result() if callable(result := results[name]) else result
                    if isinstance(value, np.ndarray):
                        value = job.label(value, output.dims)
                    if _has_infinity(value):
                        raise NumericOverflowError(f"The result {name} overflows.")
                    response[name] = value
    except np.linalg.LinAlgError:
        raise _as_problem(PrecisionError(), action, job) from None
    except EngineError as error:
        raise _as_problem(error, action, job) from None
    return {**response, "warnings": job.warnings}


def wanted_outputs(action: Action[Request], request: Request) -> frozenset[str]:
    offered, unavailable = outputs_of(action.response), request.unavailable_outputs()
    if request.outputs is None:
        usual = (name for name, output in offered.items() if not output.on_request)
        return frozenset(usual).difference(unavailable)

    def faults(names: list[str]) -> Iterator[Fault]:
        for position, name in enumerate(names):
            if name in unavailable:
                yield Fault(f"/outputs/{position}", f"{quote(name)} {unavailable[name]}")
            elif name not in offered and name != "warnings":
                message = (
                    f"{quote(name)} is no field of the {action.name}. {suggest(name, offered)}"
                )
                yield Fault(f"/outputs/{position}", message)

    refuse(faults(request.outputs))
    return frozenset(request.outputs) - {"warnings"}


def _has_infinity(value: object) -> bool:
    match value:
        case float():
            return math.isinf(value)
        case Labelled():
            return bool(np.count_nonzero(np.isinf(value.data)))
        case dict():
            return any(map(_has_infinity, value.values()))
        case list():
            return any(map(_has_infinity, value))
    return False


def _as_problem(error: EngineError, action: Action[Request], job: Job[Request]) -> ProblemError:
    """The error, and the warnings about the input that may explain it."""
    path, sentences = "", [str(error)]
    if isinstance(error, WorkLimitError):
        cost = action.cost(job.request, job.wanted)
        path = cost.path
        sentences += ["The limit is DEMOFLUX_MAX_WORK.", cost.advice]
    elif isinstance(error, NumericOverflowError) and action.name == "projection":
        path = "/years"
        sentences.append("Shorten the horizon or lower the rates.")
    return ProblemError([Fault(path, " ".join(sentences)), *job.suspects])
