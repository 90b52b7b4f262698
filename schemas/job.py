"""One validated request on its way through the engine."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike

from demoflux.engine.arrays import Floats, Indices, Mask, cell_of_max
from demoflux.engine.budget import Budget
from demoflux.engine.timeline import Timeline
from demoflux.schemas.arrays.forms import ArrayInput, Axes
from demoflux.schemas.arrays.labelled import Labelled, label, number_labels
from demoflux.schemas.arrays.resolve import Resolved
from demoflux.schemas.problems import Fault, name_cell
from demoflux.schemas.requests import ActionRequest, TimedRequest

Request_co = TypeVar("Request_co", bound=ActionRequest, covariant=True)


@dataclass
class Job(Generic[Request_co]):
    """A request with its arrays resolved. An action adds warnings, and the axes of its results.

    With a `batch` of runs, every array has that axis first, after any years, and so has every
    result. It is labelled `draw`.
    """

    request: Request_co
    wanted: frozenset[str]
    arrays: Mapping[ArrayInput, Resolved]
    axes: dict[str, Sequence[str] | Sequence[float]]
    budget: Budget
    warnings: list[dict[str, str]] = field(default_factory=list)
    batch: int | None = None

    def array(self, given: ArrayInput) -> Floats:
        """The full, read-only values of a field that does not vary by year."""
        return self.arrays[given].timeline.last

    @overload
    def timeline(self, given: ArrayInput) -> Timeline: ...
    @overload
    def timeline(self, given: ArrayInput | None) -> Timeline | None: ...
    def timeline(self, given: ArrayInput | None) -> Timeline | None:
        return None if given is None else self.arrays[given].timeline

    def is_dated(self, given: ArrayInput) -> bool:
        """Whether a field was given by year, even if only for one."""
        return "year" in given.dims_given(self.arrays[given].spec)

    def report_years(self: "Job[TimedRequest]", step: float | None = None) -> Indices:
        """Label the year axis, and give its years as whole steps since the start."""
        step = step or self.request.step_years
        steps = self.request.reported_steps(step)
        self.axes["year"] = number_labels(self.request.start_year + steps * float(step))
        return steps

    def report_times(self: "Job[TimedRequest]") -> Floats:
        """The same in years since the start, for the families that run in continuous time."""
        return self.report_years().astype(np.float64) * self.request.step_years

    def label(self, data: ArrayLike, dims: Sequence[str], axes: Axes | None = None) -> Labelled:
        """`axes` are labels that this array has in place of the job's."""
        axes = {**self.axes, **(axes or {})}
        if self.batch is None:
            return label(data, dims, axes)
        place = int(dims[0] == "year")
        dims = (*dims[:place], "draw", *dims[place:])
        return label(data, dims, {**axes, "draw": range(self.batch)})

    def name_cell(self, dims: Sequence[str], index: Sequence[int] | Indices) -> str:
        return name_cell(dims, [self.axes[d][int(i)] for d, i in zip(dims, index, strict=True)])

    def name_first(self, dims: Sequence[str], marked: Mask) -> str:
        return self.name_cell(dims, cell_of_max(marked))

    @property
    def suspects(self) -> list[Fault]:
        """The arrays that look like rates per thousand, to go with an error that they may cause."""
        return [
            Fault(array.path, f"It is {array.suspect}, which looks like a rate per thousand.")
            for array in self.arrays.values()
            if array.suspect
        ]

    def warn(self, code: str, message: str) -> None:
        if (warning := {"code": code, "message": message}) not in self.warnings:
            self.warnings.append(warning)

    def say_why_null(self, name: str, reason: str) -> None:
        self.warn("undefined_value", f"{name} is null, since {reason}.")

    def explain_nulls(self, values: Floats, message: str) -> Floats:
        """`values`, with `message` as a warning if any does not exist."""
        if np.isnan(values).any():
            self.warn("undefined_value", message)
        return values

    def warn_of_large_rate(self, finding: str) -> None:
        advice = "Rates are per person per year: if it is per thousand, divide it by 1,000."
        self.warn("rate_looks_per_thousand", f"{finding}. {advice}")
