"""The action `redistribution/analysis`."""

from functools import cache

from demoflux.engine.arrays import Floats
from demoflux.engine.redistribution import Model, kinematic
from demoflux.engine.redistribution.chain import Chain
from demoflux.engine.redistribution.projection import with_implied_flows
from demoflux.schemas.family import Results
from demoflux.schemas.problems import quote
from demoflux.schemas.redistribution.model import RedistributionJob, build_model, warn_of_absorbing
from demoflux.schemas.responses import complex_numbers


def run(job: RedistributionJob) -> Results:
    job.request.check_years()
    model = build_model(job)
    if model.gravity:
        model = with_implied_flows(model, job.budget)
        job.warn(
            "flows_implied",
            "No flows were given, so these results describe those of cida's first period.",
        )
    chain = cache(lambda: Chain(model.transition))
    return {
        "escape_frequency": lambda: model.escape_frequency,
        "capture_cross_section": lambda: job.explain_nulls(
            model.capture_cross_section, "capture_cross_section is null, since nobody moves."
        ),
        "kinematic_equilibrium": lambda: _kinematic_equilibrium(job, model),
        "markov_equilibrium": lambda: _markov_equilibrium(job, model, chain()),
        "eigenvalues": lambda: complex_numbers(chain().eigenvalues),
        "half_life_years": lambda: _half_life_years(job, chain()),
        "field_strength": lambda: job.explain_nulls(
            model.field_strength, "field_strength is null to and from an empty region."
        ),
    }


def _kinematic_equilibrium(job: RedistributionJob, model: Model) -> Floats:
    warn_of_absorbing(job, model, job.request.regions)
    return kinematic.equilibrium(model)


def _markov_equilibrium(job: RedistributionJob, model: Model, chain: Chain) -> Floats:
    names = job.request.regions
    if len(chain.closed) > 1:
        first, second = (quote(names[regions[0]]) for regions in chain.closed[:2])
        job.warn(
            "reducible_chain",
            f"The regions hold {len(chain.closed)} groups that nobody leaves, such as those of "
            f"{first} and {second}. markov_equilibrium is the one that this start leads to.",
        )
    if chain.periodic:
        job.warn(
            "periodic_chain",
            f"People go round in a cycle through {quote(names[chain.periodic[0][0]])}, and need "
            "never settle. markov_equilibrium is the mean over the cycle.",
        )
    return chain.equilibrium(model.population)


def _half_life_years(job: RedistributionJob, chain: Chain) -> float | None:
    if (periods := chain.half_life) is not None:
        return periods * job.request.period_years
    if len(job.request.regions) == 1:
        reason = "one region has no second eigenvalue"
    elif len(chain.closed) > 1:
        reason = "|λ₂| is 1: there are several groups of regions that nobody leaves"
    elif chain.periodic:
        reason = "|λ₂| is 1: people go round in a cycle"
    else:
        reason = "|λ₂| is 1 to the precision of the arithmetic"
    job.say_why_null("half_life_years", reason)
    return None
