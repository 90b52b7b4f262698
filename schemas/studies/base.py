"""The base of a study: resolved once, and run with changes."""

import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from demoflux.engine.budget import Budget
from demoflux.schemas.arrays.forms import ArrayInput, array_fields
from demoflux.schemas.family import Action, Family
from demoflux.schemas.job import Job
from demoflux.schemas.limits import BYTES_PER_OUTPUT, Cost, Limits
from demoflux.schemas.pipeline import execute, prepare, wanted_outputs
from demoflux.schemas.problems import Fault, ProblemError, pointer, quote, suggest
from demoflux.schemas.responses import outputs_of
from demoflux.schemas.studies.drafts import Draft, Path, applied
from demoflux.schemas.studies.knobs import (
    ArrayKnob,
    Edit,
    Knob,
    PlainKnob,
    check_spans,
    find_knob,
    locate,
)
from demoflux.schemas.studies.measures import Gauge
from demoflux.schemas.studies.parameters import Change, Measure, Parameter
from demoflux.schemas.studies.pointers import Place, is_number, value_at, with_value
from demoflux.schemas.validation import validate

# Validating and labelling one run, in operations.
_RUN_OVERHEAD = 300_000


@contextmanager
def placed_at(at: str) -> Iterator[None]:
    """Move the faults of a run into the study's request."""
    try:
        yield
    except ProblemError as problem:

        def moved(fault: Fault) -> Fault:
            if at == "/base":
                return Fault(at + fault.path, fault.message)
            return Fault(at, f"This makes the request fail at /base{fault.path}: {fault.message}")

        raise ProblemError(map(moved, problem.faults), problem.status) from None


class Base:
    def __init__(self, family: Family, action: str, body: Mapping[str, Any], limits: Limits):
        actions = {entry.name: entry for entry in family.actions}
        if action not in actions:
            message = f"{family.name} has no action {quote(action)}. {suggest(action, actions)}"
            raise ProblemError.at("/action", message)
        self.action: Action[Any] = actions[action]
        self.body, self.limits = dict(body), limits
        with placed_at("/base"):
            self.request = validate(self.action.request, self.body)
            self._wanted = wanted_outputs(self.action, self.request)
            # With its arrays as objects, a body is validated again at no cost.
            self._places: dict[Place, ArrayInput] = {
                locate(self.request, body, path, "")[0]: given
                for path, _, given in array_fields(self.request)
            }
            bare = self._edited(()) | {"outputs": ["warnings"]}
            self.job: Job[Any] = prepare(self.action, bare, limits)

    def knob(self, parameter: Parameter, at: str) -> Knob:
        knob = find_knob(self.job, self.body, parameter, at)
        check_spans(knob, self.request, self.action.name, f"{at}/select/year")
        return knob

    def edit(self, change: Change, at: str) -> Edit:
        """A change that sets a whole field may give it any value, and may add the field."""
        if change.by == "set" and not change.select:
            place, node = locate(self.request, self.body, change.path, f"{at}/path")
            if isinstance(node, bool | str | None) or not is_number(change.amount):
                return Edit(PlainKnob(place, None), "set", change.amount)
        if not abs(change.amount) <= sys.float_info.max:
            raise ProblemError.at(f"{at}/{change.by}", "Expected a finite number.")
        # Its years are checked with the whole scenario, which may also change the horizon.
        return Edit(find_knob(self.job, self.body, change, at), change.by, change.amount)

    def gauge(self, measure: Measure, at: str) -> Gauge:
        gauge, offered = Gauge(measure, at), outputs_of(self.action.response)
        unavailable = self.job.request.unavailable_outputs()
        for part in gauge.parts:
            if (name := part.keys[0]) in unavailable:
                raise ProblemError.at(f"{part.at}/path", f"{quote(name)} {unavailable[name]}")
            if name not in offered:
                message = f"The {self.action.name} has no {quote(name)}. {suggest(name, offered)}"
                raise ProblemError.at(f"{part.at}/path", message)
        return gauge

    def gauges(self, measures: Mapping[str, Measure]) -> list[Gauge]:
        """Those of a study's `measures`, in their order."""
        return [self.gauge(one, pointer("measures", name)) for name, one in measures.items()]

    def cost(self, gauges: Sequence[Gauge] = ()) -> Cost:
        """That of one run."""
        cost = self.action.cost(self.request, _outputs(gauges) or self._wanted)
        return replace(cost, work=cost.work + _RUN_OVERHEAD)

    def afford(
        self, runs: float, gauges: Sequence[Gauge], kept_values: float, path: str, speed: float = 1
    ) -> None:
        """Refuse a study that is too large. Its runs are `speed` times as fast as single ones."""
        limits, cost = self.limits, self.cost(gauges)
        with placed_at("/base"):
            cost.check(limits)
        limits.require("max_study_runs", runs, path, "This study needs {} runs")
        what, advice = "This study needs about {} operations", "Use fewer runs or a smaller base."
        limits.require("max_study_work", runs * cost.work / speed, path, what, advice)
        what, advice = "Its results need about {} bytes", "Use fewer runs, or keep less of each."
        limits.require("max_memory_bytes", BYTES_PER_OUTPUT * kept_values, path, what, advice)

    def prepare(
        self, edits: Sequence[Edit], gauges: Sequence[Gauge] = (), at: str = "/base"
    ) -> Job[Any]:
        """With `gauges`, only the outputs that they read are wanted."""
        with placed_at(at):
            body = self._edited(edits) | ({"outputs": sorted(_outputs(gauges))} if gauges else {})
            job = prepare(self.action, body, self.limits, self.job.arrays)
        for edit in edits:
            check_spans(edit.knob, job.request, self.action.name, at)
        return job

    def run(
        self, edits: Sequence[Edit], gauges: Sequence[Gauge] = (), at: str = "/base"
    ) -> dict[str, object]:
        job = self.prepare(edits, gauges, at)
        with placed_at(at):
            return execute(self.action, job)

    def can_batch(self, knobs: Sequence[Knob], gauges: Sequence[Gauge]) -> bool:
        takes_batch = self.action.batches is not None and self.action.batches(self.request)
        whole_fields = all(len(part.keys) == 1 for gauge in gauges for part in gauge.parts)
        return takes_batch and whole_fields and all(isinstance(k, ArrayKnob) for k in knobs)

    def run_batch(
        self, edits: Sequence[Edit], gauges: Sequence[Gauge], runs: int
    ) -> dict[str, object]:
        """Each edit has an amount per run. If any run is invalid, all fail, without the cause."""
        arrays, drafts = self.job.arrays, self._drafts(edits)
        if not all(draft.is_unremarkable for draft in drafts.values()):
            raise ProblemError.at("/base", "A changed value is out of range, or doubtful.")
        changed = {self._places[place]: draft for place, draft in drafts.items()}
        request = self.job.request
        if years := _years_read(gauges):
            request = request.model_copy(update={"report_years": years})
        job = Job(
            request,
            _outputs(gauges),
            {key: (changed.get(key) or Draft.of(arrays[key])).as_batch(runs) for key in arrays},
            dict(self.job.axes),
            Budget(self.limits.max_work),
            list(self.job.warnings),
            runs,
        )
        return execute(self.action, job)

    def request_with(self, edits: Sequence[Edit]) -> dict[str, Any]:
        """The base as plain JSON, with the edits in."""
        body = self._with_plain_edits(edits)
        for place, draft in self._drafts(edits).items():
            array = draft.as_input()
            data = array["data"].tolist()
            body = with_value(body, place, array | {"data": data} if array["dims"] else data)
        return body

    def _edited(self, edits: Sequence[Edit]) -> dict[str, Any]:
        body, drafts = self._with_plain_edits(edits), self._drafts(edits)
        for place, given in self._places.items():
            if value_at(body, place) is value_at(self.body, place):
                body = with_value(
                    body, place, drafts[place].as_input() if place in drafts else given
                )
            elif place in drafts:
                message = (
                    "One change rewrites this array as JSON, so no other can change its cells."
                )
                raise ProblemError.at(pointer(*place), message)
        return body

    def _with_plain_edits(self, edits: Sequence[Edit]) -> dict[str, Any]:
        body = self.body
        for edit in edits:
            if isinstance(knob := edit.knob, PlainKnob):
                try:
                    body = with_value(body, knob.place, _plain_value(body, knob, edit))
                except (AttributeError, LookupError, TypeError, ValueError):
                    message = "An earlier change has replaced what this one points to."
                    raise ProblemError.at(pointer(*knob.place), message) from None
        return body

    def _drafts(self, edits: Sequence[Edit]) -> dict[Place, Draft]:
        drafts: dict[Place, Draft] = {}
        for edit in edits:
            if isinstance(knob := edit.knob, ArrayKnob):
                dated = self.job.is_dated(knob.given)
                draft = drafts.get(knob.place) or Draft.of(knob.array, dated=dated)
                amount = edit.amount
                if not isinstance(amount, Path):
                    amount = np.array(amount, dtype=np.float64, ndmin=1)
                drafts[knob.place] = draft.changed(knob, edit.by, amount, self.limits)
        return drafts


def _plain_value(body: Mapping[str, Any], knob: PlainKnob, edit: Edit) -> object:
    if knob.value is None:
        return edit.amount
    current, amount = value_at(body, knob.place), float(np.asarray(edit.amount).item())
    current = knob.value if current is None else current
    if knob.positions is None:
        return applied(current, edit.by, amount)
    values = np.array(current, dtype=np.float64)
    with np.errstate(over="ignore", invalid="ignore"):
        values[knob.positions] = applied(values[knob.positions], edit.by, amount)
    return values.tolist()


def _outputs(gauges: Sequence[Gauge]) -> frozenset[str]:
    return frozenset(part.keys[0] for gauge in gauges for part in gauge.parts)


def _years_read(gauges: Sequence[Gauge]) -> list[float] | None:
    """The only years that the gauges read, if each names its own."""
    years: set[float] = set()
    for part in (part for gauge in gauges for part in gauge.parts):
        choice: Any = part.measure.select.get("year", {})
        if isinstance(choice, dict):
            return None
        years.update(choice if isinstance(choice, list) else [choice])
    return sorted(years)
