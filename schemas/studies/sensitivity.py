"""Which assumption matters most: the elasticity of each measure to each parameter.

A parameter is multiplied by a factor s. The point elasticity is dM/ds ÷ M at s = 1, and the arc
elasticity is (M(1 + change) ÷ M(1) − 1) ÷ change: equation 27 of Birg (1982).
"""

from collections.abc import Iterator, Sequence
from contextlib import nullcontext, suppress
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, Field

from demoflux.engine.arrays import Floats
from demoflux.engine.caching import cached_property
from demoflux.engine.derivatives import RUNS_A_STEP, STEPS, derivative
from demoflux.schemas.arrays.labelled import Array1D, Array2D, label
from demoflux.schemas.fields import RATIO, Doc, Label
from demoflux.schemas.problems import ProblemError, pointer, quote
from demoflux.schemas.responses import ActionResponse
from demoflux.schemas.studies.base import Base
from demoflux.schemas.studies.knobs import Edit
from demoflux.schemas.studies.parameters import OF_MEASURE, Measures, Parameter
from demoflux.schemas.studies.plan import Study, StudyRequest, Task, Tick
from demoflux.schemas.studies.run_warnings import Warnings, passed_on

_LEAST_CHANGE = 1e-9


def _not_zero(change: float) -> float:
    if abs(change) < _LEAST_CHANGE:
        raise ValueError("The change is too near 0. Leave it out for the point elasticity.")
    return change


class SensitivityRequest(StudyRequest):
    """Scale each parameter in turn, and compare the response of each measure."""

    parameters: Annotated[
        dict[Label, Parameter], Field(min_length=1), Doc("By name, what to scale, one at a time.")
    ]
    measures: Annotated[Measures, Doc("By name, what to watch: one number each.")]
    change: Annotated[
        Annotated[float, Field(ge=-1, le=1e6), AfterValidator(_not_zero)] | None,
        Doc("For arc elasticities, the relative change: 0.5 is +50%. Default: point ones.", RATIO),
    ] = None


class SensitivityResponse(ActionResponse):
    """Elasticities: the per cent by which a measure moves for one per cent of a parameter."""

    baseline: Annotated[Array1D, Doc("The base's measures: (measure).", OF_MEASURE)]
    elasticity: Annotated[
        Array2D, Doc("Point, or with change arc, elasticities: (parameter, measure).", RATIO)
    ]
    changed: Annotated[
        Array2D | None,
        Doc("With change: the measures after it: (parameter, measure).", OF_MEASURE),
    ] = None


@dataclass(frozen=True)
class _Row:
    """By measure, the value after the change or else the slope dM/ds."""

    values: Floats
    warnings: Warnings


class _Sensitivity:
    def __init__(self, base: Base, request: SensitivityRequest):
        self.base, self.change = base, request.change
        self.names, self.measures = list(request.parameters), list(request.measures)
        for name, measure in request.measures.items():
            if measure.keep:
                message = "An elasticity is of one number, so it cannot keep a dimension."
                raise ProblemError.at(pointer("measures", name, "keep"), f"{message} Use select.")
        self.gauges = base.gauges(request.measures)
        runs, count = RUNS_A_STEP if self.change is None else 1, len(self.names)
        base.afford(1 + runs * count, self.gauges, 2 * count * len(self.gauges), "/parameters")
        self.knobs = [
            base.knob(parameter, pointer("parameters", name))
            for name, parameter in request.parameters.items()
        ]
        self.tasks = [Task(runs, runs * base.cost(self.gauges).work)] * count

    @cached_property
    def baseline(self) -> _Row:
        return self._measured([], "/base")

    def check(self) -> None:
        for index, knob in enumerate(self.knobs):
            if self.change is None and knob.whole:
                message = "A whole number has no point elasticity. Give a change."
                raise ProblemError.at(self._place(index), message)
            self._check_factors(index)
        _ = self.baseline

    def _check_factors(self, index: int) -> None:
        small = [1 + sign * step for step in (STEPS[0], STEPS[-1]) for sign in (1, -1)]
        refusals = []
        for factor in small if self.change is None else [1 + self.change]:
            try:
                self.base.prepare(self._edits(index, factor), self.gauges, at=self._place(index))
            except ProblemError as problem:
                refusals.append(problem)
            else:
                return
        raise refusals[0]

    def run(self, index: int, tick: Tick) -> _Row:
        if self.change is None:
            return self._slopes(index, tick)
        row = self._measured(self._edits(index, 1 + self.change), self._place(index))
        tick(1)
        return row

    def _slopes(self, index: int, tick: Tick) -> _Row:
        rows: list[_Row] = []
        refusals: list[ProblemError] = []

        def shifted(shift: float) -> Floats:
            tick(int(len(rows) + len(refusals) < RUNS_A_STEP))
            try:
                rows.append(self._measured(self._edits(index, 1 + shift), self._place(index)))
            except ProblemError as problem:
                refusals.append(problem)
                return np.full(len(self.gauges), np.nan)
            return rows[-1].values

        slopes, doubtful = derivative(shifted, self.baseline.values)
        if not rows:
            raise refusals[0]
        # Such small changes repeat the base's warnings, but for their figures.
        seen = {warning["code"] for warning in self.baseline.warnings}
        new = {w["code"]: w for row in rows[::-1] for w in row.warnings if w["code"] not in seen}
        rough = [
            {
                "code": "not_smooth",
                "message": f"The measure {quote(self.measures[column])} has a kink, a jump or "
                "noise at the base, so its elasticity depends on the step. Give a change.",
            }
            for column in np.flatnonzero(doubtful)
        ]
        return _Row(slopes, [*new.values(), *rough])

    def finish(self, results: Sequence[Any]) -> dict[str, object]:
        axes = {"parameter": self.names, "measure": self.measures}
        baseline, values = self.baseline.values, np.array([row.values for row in results])
        with np.errstate(all="ignore"):
            slopes = values if self.change is None else (values - baseline) / self.change
            elasticity = slopes / baseline + 0.0  # No negative zero.
        elasticity[~np.isfinite(elasticity)] = np.nan
        raised = {
            name: [warning for warning in row.warnings if warning not in self.baseline.warnings]
            + list(self._surprises(index, elasticity[index]))
            for index, (name, row) in enumerate(zip(self.names, results, strict=True))
        }
        return {
            "baseline": label(baseline, ["measure"], axes),
            "elasticity": label(elasticity, list(axes), axes),
            **({} if self.change is None else {"changed": label(values, list(axes), axes)}),
            "warnings": [
                *self.baseline.warnings,
                *self._empty_baselines(),
                *passed_on("Parameter", raised),
            ],
        }

    def _empty_baselines(self) -> Iterator[dict[str, str]]:
        for name, value in zip(self.measures, self.baseline.values, strict=True):
            if value == 0 or np.isnan(value):
                state = "0" if value == 0 else "null"
                message = f"The measure {quote(name)} is {state} in the base: it has no elasticity."
                yield {"code": "undefined_value", "message": message}

    def _surprises(self, index: int, elasticities: Floats) -> Iterator[dict[str, str]]:
        if self.knobs[index].typical == 0 and not np.nan_to_num(elasticities).any():
            yield {"code": "zero_parameter", "message": "It is 0, which no factor changes."}
        for column in np.flatnonzero(np.isnan(elasticities) & (np.abs(self.baseline.values) > 0)):
            name = quote(self.measures[column])
            message = f"The measure {name} is null after the change, or a label of it is gone."
            yield {"code": "undefined_value", "message": message}

    def _place(self, index: int) -> str:
        return pointer("parameters", self.names[index])

    def _edits(self, index: int, factor: float) -> list[Edit]:
        return [Edit(self.knobs[index], "scale", factor)]

    def _measured(self, edits: list[Edit], at: str) -> _Row:
        response: dict[str, Any] = self.base.run(edits, self.gauges, at=at)
        values = np.full(len(self.gauges), np.nan)
        for column, gauge in enumerate(self.gauges):
            # What the base has and a changed run lacks, such as an item of a list, is null.
            with suppress(ProblemError) if edits else nullcontext():
                values[column] = gauge.read(response).data
        return _Row(values, response["warnings"])


STUDY = Study(
    "sensitivity",
    "Find which parameters matter most, as elasticities",
    SensitivityRequest,
    SensitivityResponse,
    _Sensitivity,
)
