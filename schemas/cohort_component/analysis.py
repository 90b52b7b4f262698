"""The action `cohort-component/analysis`."""

import math
from dataclasses import dataclass

import numpy as np

from demoflux.engine.arrays import Floats, cell_of_max
from demoflux.engine.caching import cached_property
from demoflux.engine.cohort.analysis import Leslie, LongRun
from demoflux.engine.cohort.analysis.damping import second_modulus
from demoflux.engine.cohort.analysis.stable import Stable
from demoflux.engine.cohort.rates import Assumptions
from demoflux.schemas.cohort_component.checks import CohortJob
from demoflux.schemas.cohort_component.combinations import CONSTRAINTS
from demoflux.schemas.cohort_component.costs import analysis_cost
from demoflux.schemas.cohort_component.model import build_model, name_engine_cell, targets_named
from demoflux.schemas.cohort_component.requests import CELLS, MOTHERS, CohortRequest
from demoflux.schemas.cohort_component.responses import CohortAnalysis
from demoflux.schemas.family import Action, Results
from demoflux.schemas.problems import ProblemError
from demoflux.schemas.responses import outputs_of

_CHAINED = (
    "one part of the population feeds another that grows exactly as fast, so that the whole "
    "outgrows any fixed ratio"
)


def run(job: CohortJob) -> Results:
    request = job.request
    request.check_years()
    model = build_model(job)
    with targets_named(job):
        rates = Assumptions(model, job.budget).at(math.inf)
    leslie = Leslie(rates, model.population.shape, job.budget)
    if len(overdrawn := leslie.overdrawn_mothers()):
        raise ProblemError.at(
            "/survival" if request.survival else "/death_rate",
            f"More women die or leave at {name_engine_cell(job, MOTHERS, overdrawn[0])} than "
            "there are, so there is no long run. Raise survival or lower the chances of leaving.",
        )
    if ignored := [name for name in CONSTRAINTS if getattr(request, name)]:
        job.warn(
            "constraints_ignored",
            f"The analysis is of the rates alone, and leaves out {' and '.join(ignored)}.",
        )
    fields = _Fields(job, LongRun(leslie, model.population))
    return {name: getattr(fields, name) for name in outputs_of(CohortAnalysis)}


@dataclass(frozen=True)
class _Fields:
    """A method for each field of the response, which explains any null."""

    job: CohortJob
    long_run: LongRun

    def growth_ratio(self) -> float:
        # Reading it says so if the open age group sets the ratio.
        return self._stable.renewal.growth if self._stable else self.long_run.growth_ratio

    def intrinsic_growth_rate(self) -> float | None:
        if growth := self.growth_ratio():
            return math.log(growth) / self.job.request.width
        self.job.say_why_null("intrinsic_growth_rate", "nobody is left after a few steps")
        return None

    def net_reproduction(self) -> float | None:
        if not math.isnan(daughters := self.long_run.net_reproduction):
            return daughters
        reason = "women in the open age group never die, and bear children"
        self.job.say_why_null("net_reproduction", reason)
        return None

    def damping_ratio(self) -> float | None:
        if (stable := self._stable) is None:
            return None
        if not (second := second_modulus(stable)):
            reason = "the population is exactly stable after a few steps"
            self.job.say_why_null("damping_ratio", reason)
            return None
        damping = stable.renewal.growth / second
        # A tie has its own warning, and a ratio of 1 that does not mean a cycle.
        if damping < (1 - 1e-9 if stable.is_tied or stable.is_chained else 1 + 1e-9):
            self.job.warn(
                "no_convergence",
                "damping_ratio is not above 1, so a projection may cycle or keep its starting mix, "
                "and need not approach the stable or stationary population, or the momentum.",
            )
        return damping

    def momentum(self) -> float | None:
        stable, people = self.long_run.at_replacement, float(self.long_run.population.sum())
        if stable and people and not stable.is_chained:
            before, after = (x.sum(axis=(1, 2, 3)) for x in (stable.population, stable.people))
            if len(emptied := np.flatnonzero((before > 0) & (after < 1e-12 * before / people))):
                self.job.warn(
                    "momentum_empties_region",
                    "momentum scales all fertility by one factor, under which "
                    f"{self.job.name_cell(CELLS[:1], emptied[:1])} empties, since few or no "
                    "people move there from the most fertile part. Analyse it alone for its own.",
                )
            return stable.equivalent / people
        if not people:
            reason = "the starting population is empty"
        elif stable:
            reason = f"at replacement {_CHAINED}"
        elif self.long_run.net_reproduction == 0:
            reason = "no daughters are born, so no multiple of fertility is replacement"
        else:
            reason = "some people in the open age group never die"
        self.job.say_why_null("momentum", reason)
        return None

    def stable_equivalent(self) -> float | None:
        stable = self._valued("stable_equivalent")
        return stable.equivalent if stable else None

    def stable_distribution(self) -> Floats | None:
        if (stable := self._stable) is None:
            return None
        if stable.is_tied:
            self.job.warn(
                "stable_not_unique",
                "Separate regions or groups grow equally fast. stable_distribution is the mix "
                "that this starting population leads to; another would lead to another.",
            )
        if not stable.is_chained and not stable.equivalent and stable.population.any():
            self.job.warn(
                "stable_not_reached",
                "No starting woman has descendants in the part that grows fastest, so without "
                "immigrants this population does not reach growth_ratio or stable_distribution.",
            )
        return self._checked("stable_distribution", stable.people)

    def reproductive_value(self) -> Floats | None:
        stable = self._valued("reproductive_value")
        return stable.values if stable else None

    def stationary_population(self) -> Floats | None:
        external = self.long_run.leslie.rates.external
        if external is None or not external.any():
            return None
        if (people := self.long_run.stationary) is None:
            reason = "the population does not shrink without migrants"
            self.job.say_why_null("stationary_population", reason)
            return None
        return self._checked("stationary_population", people)

    @cached_property
    def _stable(self) -> Stable | None:
        if self.long_run.stable is None:
            self.job.warn(
                "undefined_value",
                "Births fall off at least as fast as the open age group, so growth_ratio is that "
                "group's survival and no age structure renews itself: stable_distribution, "
                "reproductive_value, stable_equivalent and damping_ratio are null.",
            )
        return self.long_run.stable

    def _valued(self, name: str) -> Stable | None:
        if self._stable and self._stable.is_chained:
            self.job.say_why_null(name, _CHAINED)
            return None
        return self._stable

    def _checked(self, name: str, people: Floats) -> Floats:
        if people.min() < -1e-12 * np.abs(people).max():
            where = name_engine_cell(self.job, CELLS, cell_of_max(-people))
            message = f"{name} is negative at {where}: more people leave than there are."
            self.job.warn("negative_population", message)
        return people


ACTION = Action(
    "analysis",
    "Growth, stable structure, reproductive value, momentum and the stationary population",
    CohortRequest,
    CohortAnalysis,
    run,
    analysis_cost,
)


cost = analysis_cost  # a released name
