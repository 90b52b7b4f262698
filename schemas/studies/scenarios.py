"""What if: named changes to a base request, side by side."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, Field

from demoflux.engine.caching import cached_property
from demoflux.schemas.arrays.labelled import DATA, Labelled, LabelledArray, label
from demoflux.schemas.fields import FAIL_FAST, Doc, Label, invalid
from demoflux.schemas.limits import BYTES_PER_OUTPUT, Cost
from demoflux.schemas.problems import Fault, ProblemError, pointer, quote
from demoflux.schemas.responses import ActionResponse
from demoflux.schemas.studies.base import Base
from demoflux.schemas.studies.knobs import PlainKnob
from demoflux.schemas.studies.parameters import Change, Measures
from demoflux.schemas.studies.plan import Study, StudyRequest, Task, Tick
from demoflux.schemas.studies.run_warnings import listed, passed_on

BASE = "base"


def _leaves_base_alone(scenarios: dict[str, list[Change]]) -> dict[str, list[Change]]:
    if BASE in scenarios:
        raise invalid(((BASE,), "The unchanged request is called 'base': choose another name."))
    return scenarios


class ScenariosRequest(StudyRequest):
    """Run the base request, and each scenario's changes to it."""

    scenarios: Annotated[
        dict[Label, Annotated[list[Change], FAIL_FAST]],
        Field(min_length=1),
        AfterValidator(_leaves_base_alone),
        Doc("By name, the changes to make to the base, in order. The base itself is run too."),
    ]
    measures: Annotated[
        Measures | None, Doc("By name, what to compare. Default: the whole responses.")
    ] = None


class ScenarioArray(LabelledArray):
    """A labelled array over the scenarios, then the dimensions that its measure keeps."""

    data: Annotated[list[Any], DATA]


class ScenariosResponse(ActionResponse):
    """Either results or measures. The base comes first."""

    results: Annotated[
        dict[str, dict[str, Any]], Doc("Without measures: the action's response, by scenario.")
    ] = Field(default_factory=dict)
    measures: Annotated[
        dict[str, ScenarioArray], Doc("With measures: each of them in every scenario.")
    ] = Field(default_factory=dict)


class _Scenarios:
    def __init__(self, base: Base, request: ScenariosRequest):
        self.base = base
        self.names = [BASE, *request.scenarios]
        self.read = base.gauges(request.measures or {})
        self.gauges = dict(zip(request.measures or {}, self.read, strict=True))
        base.afford(len(self.names), self.read, 0, "/scenarios")
        self.edits = {
            name: [
                base.edit(change, pointer("scenarios", name, position))
                for position, change in enumerate(request.scenarios.get(name, ()))
            ]
            for name in self.names
        }
        usual = base.cost(self.read)
        costs = [self._cost(name, usual) for name in self.names]
        self.tasks = [Task(1, max(cost.work, usual.work)) for cost in costs]
        what = "These scenarios need about {} operations"
        base.limits.require("max_study_work", sum(t.work for t in self.tasks), "/scenarios", what)
        if not self.gauges:
            self._afford_results(sum(cost.outputs for cost in costs))

    def _cost(self, name: str, usual: Cost) -> Cost:
        """Cells do not alter it, but other changes can: a longer horizon, say."""
        if not any(isinstance(edit.knob, PlainKnob) for edit in self.edits[name]):
            return usual
        job = self.base.prepare(self.edits[name], self.read, at=_place(name))
        return self.base.action.cost(job.request, job.wanted)

    def _afford_results(self, numbers: float) -> None:
        what, advice = "The results need about {} bytes", "Ask for measures that keep less."
        needed = BYTES_PER_OUTPUT * numbers
        self.base.limits.require("max_memory_bytes", needed, "/scenarios", what, advice)

    @cached_property
    def baseline(self) -> dict[str, Any]:
        return self._result(BASE)

    def check(self) -> None:
        for name in self.names:
            self.base.prepare(self.edits[name], self.read, at=_place(name))
        if self.gauges:
            kept = sum(array.data.size for array in self.baseline["measures"].values())
            self._afford_results(kept * len(self.names))

    def run(self, index: int, tick: Tick) -> dict[str, Any]:
        result = self._result(self.names[index]) if index else self.baseline
        tick(1)
        return result

    def _result(self, name: str) -> dict[str, Any]:
        response = self.base.run(self.edits[name], self.read, at=_place(name))
        if not self.gauges:
            return response
        try:
            values = {measure: gauge.read(response) for measure, gauge in self.gauges.items()}
        except ProblemError as problem:
            where = "" if name == BASE else f"In scenario {quote(name)}: "
            raise ProblemError(Fault(f.path, where + f.message) for f in problem.faults) from None
        return {"measures": values, "warnings": response["warnings"]}

    def finish(self, results: Sequence[Any]) -> dict[str, object]:
        by_name = dict(zip(self.names, results, strict=True))
        warnings = passed_on("Scenario", {name: run["warnings"] for name, run in by_name.items()})
        if not self.gauges:
            return {"results": by_name, "warnings": warnings}
        measures = {
            measure: _stacked({name: run["measures"][measure] for name, run in by_name.items()})
            for measure in self.gauges
        }
        return {"measures": measures, "warnings": [*warnings, *_nulls(measures, self.names)]}


def _place(name: str) -> str:
    return "/base" if name == BASE else pointer("scenarios", name)


def _stacked(arrays: Mapping[str, Labelled]) -> Labelled:
    """Cells are matched by label, since a scenario can change the horizon or the regions."""
    # A null in the place of a whole array has no dimensions.
    dims = max((array.dims for array in arrays.values()), key=len)
    rows = {row: array for row, array in enumerate(arrays.values()) if len(array.dims) == len(dims)}
    axes: dict[str, Any] = {"scenario": list(arrays)}
    for dim in dims:
        given = [list(array.coords[dim]) for array in rows.values()]
        labels: list[Any] = list(dict.fromkeys(one for own in given for one in own))
        numeric = not any(isinstance(one, str) for one in labels)
        axes[dim] = sorted(labels) if numeric and labels != given[0] else labels
    places = {dim: {one: place for place, one in enumerate(axes[dim])} for dim in dims}
    data = np.full([len(labels) for labels in axes.values()], np.nan)
    for row, array in rows.items():
        cells = ([places[dim][one] for one in array.coords[dim]] for dim in dims)
        data[np.ix_([row], *cells)] = array.data
    return label(data, list(axes), axes)


def _nulls(measures: Mapping[str, Labelled], names: Sequence[str]) -> Iterator[dict[str, str]]:
    for measure, array in measures.items():
        if gaps := [n for n, row in zip(names, array.data, strict=True) if np.isnan(row).any()]:
            yield {
                "code": "undefined_value",
                "message": f"Scenario {listed(gaps)}: the measure {quote(measure)} has a null. "
                "The result has no such number, or lacks a label of another scenario.",
            }


STUDY = Study(
    "scenarios",
    "Compare named changes to a request",
    ScenariosRequest,
    ScenariosResponse,
    _Scenarios,
)
