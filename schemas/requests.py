"""What all requests have in common: the choice of outputs, and time."""

from typing import Annotated

import numpy as np
from pydantic import Field

from demoflux.engine.arrays import Indices
from demoflux.engine.timeline import SAME_YEAR
from demoflux.schemas.arrays.forms import ArraySpec, Axes
from demoflux.schemas.fields import CALENDAR, FAIL_FAST, RATE, UNIQUE, YEARS, Doc, Schema, Year
from demoflux.schemas.limits import Limits
from demoflux.schemas.problems import Fault, ProblemError, quote, refuse

# Per year. It lets a rate given per thousand through, to be warned of.
LARGEST_RATE = 1000

HORIZON = Doc("The horizon. Results run from start_year to start_year + years.", YEARS)
Horizon = Annotated[float, Field(ge=0), HORIZON]


def rate_spec(text: str, dims: tuple[str, ...], *, by_year: bool = False) -> ArraySpec:
    """A crude rate. One given per thousand is accepted, up to 1,000, with a warning."""
    return ArraySpec(text, RATE, dims, by_year, maximum=LARGEST_RATE, per_thousand_above=1)


class ActionRequest(Schema):
    outputs: Annotated[
        Annotated[list[str], Field(min_length=1), FAIL_FAST] | None,
        Doc("The response fields to compute. Default: all but those marked as on request."),
    ] = None

    def axes(self) -> Axes:
        """The labels of each dimension of the request's arrays, but for year."""
        return {}

    def axes_of(self, path: str) -> Axes:
        """Labels that the array at `path` has in place of the request's."""
        return {}

    def unavailable_outputs(self) -> dict[str, str]:
        """The response fields that this request cannot give, each with the reason."""
        return {}

    def check_size(self, limits: Limits) -> None:
        """Refuse a request whose plain counts are past the limits."""
        count = len(self.axes().get("region", ()))
        limits.require("max_regions", count, "/regions", "There are {} regions")


class TimedRequest(ActionRequest):
    """A projection's subclass makes `years` required; an analysis takes it and needs none."""

    start_year: Annotated[Year, Doc("The year of the starting population.", CALENDAR)] = 0
    years: Annotated[
        Annotated[float, Field(ge=0)] | None,
        Doc("The horizon of a projection. Accepted here so that one body serves both.", YEARS),
    ] = None
    report_years: Annotated[
        Annotated[list[Year], Field(min_length=1), FAIL_FAST, UNIQUE] | None,
        Doc("The only years that a projection reports. Default: every one.", CALENDAR),
    ] = None

    def check_size(self, limits: Limits) -> None:
        super().check_size(limits)
        limits.require("max_years", self.years or 0, "/years", "The horizon is {} years")

    @property
    def step_years(self) -> float:
        """The time between a projection's years. The horizon is a multiple of it."""
        return float(vars(self).get("step", 1.0))

    def reported_count(self, step: float | None = None) -> float:
        """How many years are reported. Here and below, `step` is `step_years` by default."""
        step = step or self.step_years
        return len(self.report_years) if self.report_years else (self.years or 0) / step + 1

    def check_years(self) -> None:
        """For an analysis: refuse what a projection would, without listing the years."""
        if self.years is not None:
            self._last_step(self.step_years)
            if self.report_years is not None:
                self.reported_steps()

    def _last_step(self, step: float) -> int:
        years = self.years or 0.0
        last = round(years / step)
        if abs(last * step - years) > SAME_YEAR:
            whole = "a whole number" if step == 1 else f"a multiple of the step, {quote(step)}"
            raise ProblemError.at("/years", f"The horizon must be {whole}, not {quote(years)}.")
        return last

    def reported_steps(self, step: float | None = None) -> Indices:
        """The reported years, rising, as whole numbers of steps since the start."""
        step = step or self.step_years
        years, last = self.years or 0.0, self._last_step(step)
        if self.report_years is None:
            return np.arange(last + 1)
        elapsed = [year - self.start_year for year in self.report_years]
        steps = [round(min(max(time / step, 0), last)) for time in elapsed]
        refuse(
            Fault(
                f"/report_years/{position}",
                f"{quote(self.report_years[position])} is not among the years, which run from "
                f"{quote(self.start_year)} to {quote(self.start_year + years)} "
                f"in steps of {quote(step)}.",
            )
            for position, count in enumerate(steps)
            if abs(count * step - elapsed[position]) > SAME_YEAR
        )
        return np.array(sorted(set(steps)), dtype=np.intp)
