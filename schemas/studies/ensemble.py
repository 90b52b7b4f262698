"""The study `ensemble`: seeded draws, with the means and quantiles of some measures."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from demoflux.engine import sampling
from demoflux.engine.arrays import Floats
from demoflux.engine.caching import cached_property
from demoflux.schemas.arrays.labelled import Labelled, label
from demoflux.schemas.problems import ProblemError, quote
from demoflux.schemas.studies.base import Base
from demoflux.schemas.studies.drafts import Path
from demoflux.schemas.studies.ensemble_fields import EnsembleRequest, EnsembleResponse, Uncertain
from demoflux.schemas.studies.knobs import ArrayKnob, Edit, Knob
from demoflux.schemas.studies.plan import Study, Task, Tick

# About a third of a second: worth sending to a worker, and soon over if cancelled.
_TASK_WORK = 3e8
_BATCH_BYTES = 64e6
# The most that a batch gains over single runs, by sparing their many small calls.
_BATCH_SPEED = 32
_MOST_CAUSES = 5


@dataclass
class _Outcome:
    """Of some draws: their measures side by side [draw, value], failures by the place of their
    cause, an example of each cause, and the first warning of each code."""

    values: list[Floats] = field(default_factory=list)
    failures: Counter[str] = field(default_factory=Counter)
    causes: dict[str, str] = field(default_factory=dict)
    warnings: dict[str, str] = field(default_factory=dict)

    def fail(self, place: str, cause: str, count: int = 1) -> None:
        self.failures[place] += count
        self.causes.setdefault(place, cause)


class _Ensemble:
    def __init__(self, base: Base, request: EnsembleRequest):
        self.base, self.request = base, request
        self.knobs = [
            self._knob(entry, f"/uncertain/{i}") for i, entry in enumerate(request.uncertain)
        ]
        self.gauges = base.gauges(request.measures)
        self.batch = self._batch_size()
        self.speed = min(_BATCH_SPEED, max(1, self.batch / 8))
        base.afford(request.draws, self.gauges, 0, "/draws", self.speed)
        work = base.cost(self.gauges).work / self.speed
        self.per_task = self.batch * max(1, int(_TASK_WORK / work / self.batch))
        counts = (min(self.per_task, left) for left in range(request.draws, 0, -self.per_task))
        self.tasks = [Task(count, count * work) for count in counts]

    def _knob(self, entry: Uncertain, at: str) -> Knob:
        knob = self.base.knob(entry, at)
        if knob.whole:
            message = f"{quote(entry.path)} takes only whole numbers, so it cannot be drawn."
            raise ProblemError.at(f"{at}/path", message)
        if entry.autocorrelation is not None:
            if not (isinstance(knob, ArrayKnob) and knob.array.spec.by_year):
                message = f"{quote(entry.path)} cannot vary by year."
                raise ProblemError.at(f"{at}/autocorrelation", message)
            if self.base.action.name == "analysis" or not self._years:
                message = "A path through the years needs an action that runs through them."
                raise ProblemError.at(f"{at}/autocorrelation", message)
        return knob

    @property
    def _years(self) -> int:
        """The number of years in a path, or 0 if there is no horizon."""
        horizon = getattr(self.base.request, "years", None)
        has_start = getattr(self.base.request, "start_year", None) is not None
        return int(horizon) + 1 if horizon is not None and has_start else 0

    def _batch_size(self) -> int:
        if not self.base.can_batch(self.knobs, self.gauges):
            return 1
        cost = self.base.cost(self.gauges)
        drawn = sum(
            knob.array.timeline.last.size
            * (len(knob.array.timeline.years) + len(knob.turning_years))
            + knob.array.timeline.last.size * self._years * (entry.autocorrelation is not None)
            for entry, knob in zip(self.request.uncertain, self.knobs, strict=True)
            if isinstance(knob, ArrayKnob)
        )
        each = cost.memory + 8 * (cost.outputs + drawn)
        return int(np.clip(_BATCH_BYTES / each, 1, sampling.BLOCK))

    @cached_property
    def _baseline(self) -> list[Labelled]:
        """The measures of the base, which give every draw's shape and labels."""
        response = self.base.run((), self.gauges)
        return [gauge.read(response) for gauge in self.gauges]

    def check(self) -> None:
        for gauge, reading in zip(self.gauges, self._baseline, strict=True):
            if gauge.measure.keep and not reading.dims:
                message = "This is null in the base, so it has no dimensions to keep."
                raise ProblemError.at(f"{gauge.at}/path", message)
        size = sum(reading.data.size for reading in self._baseline)
        # A draw is held twice as a float, which takes less than a number in a response does.
        kept = size * (self.request.draws / 2 + len(self.request.quantiles))
        self.base.afford(self.request.draws, self.gauges, kept, "/draws", self.speed)

    def run(self, index: int, tick: Tick) -> _Outcome:
        first, outcome = index * self.per_task, _Outcome()
        end = first + self.tasks[index].runs
        span = self.batch * (sampling.BLOCK // self.batch)
        for start in range(first, end, span):
            draws = range(start, min(start + span, end))
            amounts = [self._amounts(stream, draws) for stream in range(len(self.knobs))]
            for row in range(0, len(draws), self.batch):
                self._run([drawn[row : row + self.batch] for drawn in amounts], outcome, tick)
        return outcome

    def _amounts(self, stream: int, draws: range) -> Floats:
        """[draw, year], with one year unless the entry is a path."""
        entry = self.request.uncertain[stream]
        years = 1 if entry.autocorrelation is None else self._years
        gaussian = sampling.gaussian_paths(
            self.request.seed, stream, draws, years, entry.autocorrelation or 0.0
        )
        return entry.distribution.from_gaussian(gaussian)

    def _run(self, amounts: list[Floats], outcome: _Outcome, tick: Tick) -> None:
        """A batch that fails is halved, until each failure has a run and a cause of its own."""
        count, base = len(amounts[0]), self.base
        edits = [
            Edit(
                knob,
                entry.by,
                drawn[:, 0]
                if entry.autocorrelation is None
                else Path(drawn, base.request.start_year),
            )
            for entry, knob, drawn in zip(self.request.uncertain, self.knobs, amounts, strict=True)
        ]
        try:
            response: dict[str, Any] = (
                base.run_batch(edits, self.gauges, count)
                if count > 1
                else base.run(edits, self.gauges)
            )
            outcome.values.append(self._measures(response, count))
            for warning in response["warnings"]:
                outcome.warnings.setdefault(warning["code"], warning["message"])
        except ProblemError as problem:
            if count > 1:
                for half in (slice(count // 2), slice(count // 2, None)):
                    self._run([drawn[half] for drawn in amounts], outcome, tick)
                return
            fault = problem.faults[0]
            outcome.fail("/".join(fault.path.split("/")[:3]), f"{fault.path}: {fault.message}")
        tick(count)

    def _measures(self, response: dict[str, Any], count: int) -> Floats:
        columns = []
        for gauge, usual in zip(self.gauges, self._baseline, strict=True):
            reading = gauge.read(response)
            if any(reading.coords.get(dim) != labels for dim, labels in usual.coords.items()):
                raise ProblemError.at(gauge.at, "It is null, or has other labels than in the base.")
            columns.append(reading.data.reshape(count, usual.data.size))
        return np.hstack(columns)

    def finish(self, results: Sequence[_Outcome]) -> dict[str, object]:
        whole = _Outcome()
        for part in results:
            whole.values += part.values
            whole.warnings = part.warnings | whole.warnings
            for place, count in part.failures.items():
                whole.fail(place, part.causes[place], count)
        ends = np.cumsum([reading.data.size for reading in self._baseline])
        values = np.vstack(whole.values) if whole.values else np.empty((0, ends[-1]))
        measures = self._without_nulls(np.split(values, ends[:-1], axis=1), whole)
        failed = whole.failures.total()
        causes = " ".join(
            f"{count} as in: {whole.causes[place]}"
            for place, count in whole.failures.most_common(_MOST_CAUSES)
        )
        if failed == self.request.draws:
            raise ProblemError.at("/uncertain", f"Every draw failed. {causes}")
        warnings = [
            {"code": code, "message": f"In at least one draw: {message}"}
            for code, message in sorted(whole.warnings.items())
        ]
        if failed:
            message = (
                f"{failed} of {self.request.draws} draws are left out, which may bias the rest."
            )
            warnings.insert(0, {"code": "failed_draws", "message": f"{message} {causes}"})
        summaries = {
            name: self._summary(name, drawn, usual, warnings)
            for name, drawn, usual in zip(
                self.request.measures, measures, self._baseline, strict=True
            )
        }
        counts = {"draws": self.request.draws, "failed_draws": failed}
        return {"measures": summaries, **counts, "warnings": warnings}

    def _without_nulls(self, measures: list[Floats], outcome: _Outcome) -> list[Floats]:
        """A draw fails where it has a null, unless all draws have that null and other numbers."""
        good = np.ones(len(measures[0]), dtype=np.bool_)
        for gauge, values in zip(self.gauges, measures, strict=True):
            null = np.isnan(values)
            always = null.all(axis=0)
            spoilt = good & (null & (always.all() | ~always)).any(axis=1)
            if spoilt.any():
                outcome.fail(gauge.at, f"{gauge.at}: The measure is null.", int(spoilt.sum()))
            good &= ~spoilt
        return measures if good.all() else [values[good] for values in measures]

    def _summary(
        self, name: str, values: Floats, usual: Labelled, warnings: list[dict[str, str]]
    ) -> dict[str, object]:
        levels = self.request.quantiles
        # Dividing first keeps the sum of huge draws finite.
        mean = np.array([(column / len(values)).sum() for column in values.T])
        if np.isnan(mean).any():
            message = f"The measure {quote(name)} has cells that are null in every draw."
            warnings.append({"code": "undefined_value", "message": message})
        quantiles = np.quantile(values, levels, axis=0, overwrite_input=True)
        return {
            "mean": label(mean, usual.dims, usual.coords) if usual.dims else float(mean[0]),
            "quantiles": label(
                quantiles, ("quantile", *usual.dims), {**usual.coords, "quantile": levels}
            ),
        }


STUDY = Study(
    "ensemble",
    "Means and quantiles over seeded draws of uncertain parameters",
    EnsembleRequest,
    EnsembleResponse,
    _Ensemble,
)
