"""How much: the change to one parameter at which a measure reaches a goal."""

import math
from collections.abc import Sequence
from typing import Annotated, Any

from pydantic import AfterValidator, Field

from demoflux.engine.goal_seek import MOST_TRIALS, Domain, Miss, Trial, seek
from demoflux.schemas.arrays.forms import LARGEST
from demoflux.schemas.fields import Doc
from demoflux.schemas.pipeline import execute
from demoflux.schemas.problems import ProblemError, quote
from demoflux.schemas.responses import ActionResponse
from demoflux.schemas.studies.base import Base, placed_at
from demoflux.schemas.studies.knobs import Edit
from demoflux.schemas.studies.measures import Gauge
from demoflux.schemas.studies.parameters import OF_MEASURE, Measure, Varied
from demoflux.schemas.studies.plan import Study, StudyRequest, Task, Tick

_USUAL_RUNS = 30
# How much more work than the first a run may take, and the operations that it always may.
_SLOWER = 10
_LEAST_ALLOWANCE = 5e8
_OF_AMOUNT = "a factor if by is scale, else that of the parameter"
_AMOUNTS = {"scale": "a factor of", "add": "an addition of", "set": "a value of"}


def _rising(bounds: list[float]) -> list[float]:
    if (low := bounds[0]) >= (high := bounds[1]):
        raise ValueError(f"Bounds are [low, high], but {quote(low)} is not below {quote(high)}.")
    return bounds


class TargetRequest(StudyRequest):
    """Solve for the change to one parameter that brings a measure to a value."""

    vary: Annotated[Varied, Doc("The parameter to solve for, and how it is changed.")]
    measure: Annotated[Measure, Doc("What must reach the goal: one number, so it keeps nothing.")]
    value: Annotated[float, Doc("The goal.", OF_MEASURE)]
    bounds: Annotated[
        Annotated[
            list[Annotated[float, Field(ge=-LARGEST, le=LARGEST)]],
            Field(min_length=2, max_length=2),
            AfterValidator(_rising),
        ]
        | None,
        Doc("The least and the most that the solution may be. Default: any valid.", _OF_AMOUNT),
    ] = None


class TargetResponse(ActionResponse):
    """The solution. Of several, it is the first that is met on the way out from the base."""

    solution: Annotated[float, Doc("The factor, the addition or the value.", _OF_AMOUNT)]
    achieved: Annotated[float, Doc("The measure at the solution.", OF_MEASURE)]
    request: Annotated[dict[str, Any], Doc("The base with the solution put in.")]
    result: Annotated[dict[str, Any], Doc("The action's response to that request.")]


class _Runs:
    """The runs of one search. One without a result gives NaN, and its cause is kept."""

    def __init__(self, base: Base, gauge: Gauge, tick: Tick, *, bounded: bool):
        self.base, self.gauge, self.tick, self.bounded = base, gauge, tick, bounded
        self.count, self.work = 0, 0.0
        self.first_work: float | None = None
        self.causes: dict[float, str] = {}

    def measure(self, edits: list[Edit]) -> float:
        what, advice = "The search has taken about {} operations", "Narrow it with bounds."
        self.base.limits.require("max_study_work", self.work, "/bounds", what, advice)
        try:
            value = float(self.gauge.read(self._response(edits)).data)
        except ProblemError as problem:
            value, self.causes[edits[0].amount] = math.nan, problem.faults[0].message
        self.count += 1
        # A long search stays short of its estimate until it ends.
        self.tick(int(self.count < _USUAL_RUNS))
        return value

    def _response(self, edits: list[Edit]) -> dict[str, object]:
        job = self.base.prepare(edits, [self.gauge], at="/vary")
        estimate, budget = self.base.action.cost(job.request, job.wanted).work, job.budget
        if self.first_work is not None and not self.bounded:
            # Absurd rates make solvers crawl, and a search without bounds does reach them.
            allowance = max(_SLOWER * max(self.first_work, estimate), _LEAST_ALLOWANCE)
            budget.limit = min(budget.limit, allowance)
        try:
            with placed_at("/vary"):
                response = execute(self.base.action, job)
        except ProblemError:
            if budget.left < 0 and budget.limit < self.base.limits.max_work:
                message = "Runs there are far slower than the base: give bounds to search them."
                raise ProblemError.at("/vary", message) from None
            raise
        finally:
            self.work += max(estimate, min(budget.spent, budget.limit))
        if self.first_work is None:
            self.first_work = budget.spent
        return response


class _Target:
    def __init__(self, base: Base, request: TargetRequest):
        if request.measure.keep:
            message = "A target is one number, so its measure cannot keep a dimension: use select."
            raise ProblemError.at("/measure/keep", message)
        self.base, self.request = base, request
        self.knob = base.knob(request.vary, "/vary")
        self.gauge = base.gauge(request.measure, "/measure")
        # A whole number is searched for as itself, since few factors would keep it whole.
        self.unit = 1.0
        self.by = request.vary.by
        if self.knob.whole and self.by == "scale" and self.knob.typical:
            self.unit, self.by = self.knob.typical, "set"
        # A horizon is searched for as a whole number of steps.
        self.grain = base.request.step_years if self.knob.place == ("years",) else 1.0
        self.unit /= self.grain
        self.domain = self._domain()
        base.afford(1, (), 0, "/base")
        base.afford(_USUAL_RUNS, [self.gauge], 0, "/base")
        self.tasks = [Task(_USUAL_RUNS, _USUAL_RUNS * base.cost([self.gauge]).work)]

    def _domain(self) -> Domain:
        low, high = self.knob.bounds(self.by)
        if bounds := self.request.bounds:
            least, most = sorted(bound * self.unit for bound in bounds)
            if least > high or most < low:
                valid = f"from {quote(low / self.unit)} to {quote(high / self.unit)}"
                raise ProblemError.at("/bounds", f"The parameter is valid only {valid}.")
            low, high = max(low, least), min(high, most)
        if self.knob.whole:
            low = math.ceil(low - 1e-9) if math.isfinite(low) else low
            high = math.floor(high + 1e-9) if math.isfinite(high) else high
            if low > high:
                raise ProblemError.at("/bounds", "The parameter is whole, but no value here is.")
        typical = self.knob.typical / self.grain
        start = {"scale": 1.0, "add": 0.0, "set": typical}[self.by]
        return Domain(start, 1 if self.by == "scale" else abs(typical), low, high, self.knob.whole)

    def check(self) -> None:
        self.gauge.read(self.base.run([], [self.gauge]))

    def run(self, index: int, tick: Tick) -> dict[str, object]:
        runs = _Runs(self.base, self.gauge, tick, bounded=self.request.bounds is not None)
        most = min(MOST_TRIALS, self.base.limits.max_study_runs)
        found = seek(lambda x: runs.measure(self._edits(x)), self.request.value, self.domain, most)
        if isinstance(found, Miss):
            raise self._unreached(found, runs.causes)
        edits = self._edits(found.at)
        result = self.base.run(edits, at="/vary")
        tick(max(_USUAL_RUNS - runs.count, 1))
        return {
            "solution": found.at / self.unit,
            "achieved": found.value,
            "request": self.base.request_with(edits),
            "result": result,
            "warnings": result["warnings"],
        }

    def finish(self, results: Sequence[Any]) -> dict[str, object]:
        return dict(results[0])

    def _edits(self, amount: float) -> list[Edit]:
        return [Edit(self.knob, self.by, amount * self.grain)]

    def _amount(self, amount: float) -> str:
        return f"{_AMOUNTS[self.request.vary.by]} {amount / self.unit:.9g}"

    def _trial(self, trial: Trial) -> str:
        return f"{quote(trial.value)} at {self._amount(trial.at)}"

    def _unreached(self, miss: Miss, causes: dict[float, str]) -> ProblemError:
        if not miss.trials:
            if not causes:
                return ProblemError.at("/measure", "The measure is null at every value tried.")
            amount, cause = next(iter(causes.items()))
            message = f"No value tried gives the measure. At {self._amount(amount)}: "
            return ProblemError.at("/vary", message + cause)
        lowest = min(miss.trials, key=lambda trial: trial.value)
        highest = max(miss.trials, key=lambda trial: trial.value)
        within = " within the bounds" if self.request.bounds else ""
        failed = "was not reached" if miss.exhausted else "cannot be reached"
        sentences = [f"The goal of {quote(self.request.value)} {failed}{within}."]
        if lowest.value == highest.value:
            sentences.append(f"The measure is {quote(lowest.value)} at every valid value tried.")
            if self.by == "scale" and self.knob.typical == 0:
                sentences.append("No factor changes a parameter that is 0: vary it by add or set.")
        else:
            sentences.append(
                f"The measure ranges from {self._trial(lowest)} to {self._trial(highest)}."
            )
        if miss.exhausted:
            sentences.append("The search used all its runs: narrow it with bounds.")
        if miss.breaks:
            left, right = miss.breaks[0]
            sentences.append(f"It jumps from {self._trial(left)} to {self._trial(right)}.")
        edge = miss.breaks[0][0] if miss.breaks else highest
        edge = lowest if self.request.value < lowest.value else edge
        if causes:
            amount = min(causes, key=lambda amount: abs(amount - edge.at))
            if not any(min(amount, edge.at) < t.at < max(amount, edge.at) for t in miss.trials):
                beyond = f"Beyond {self._amount(edge.at)} there is no result."
                sentences += [beyond, causes[amount]]
        return ProblemError.at("/value", " ".join(sentences))


STUDY = Study(
    "target", "Solve for the change that reaches a goal", TargetRequest, TargetResponse, _Target
)
