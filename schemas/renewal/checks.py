"""The refusals and warnings that span several fields of a request."""

from collections.abc import Iterator

import numpy as np
from scipy.interpolate import PPoly

from demoflux.engine.piecewise import evaluate, support
from demoflux.engine.renewal import Sources, Survival
from demoflux.engine.renewal.survival import LARGEST_EXPONENT
from demoflux.engine.timeline import SAME_YEAR
from demoflux.schemas.job import Job
from demoflux.schemas.problems import Fault, quote
from demoflux.schemas.renewal.requests import RenewalRequest
from demoflux.schemas.renewal.streams import ConstantStream, PulseStream
from demoflux.schemas.requests import LARGEST_RATE
from demoflux.schemas.schedules import NARROWEST_GROUP, Schedule

# From this age on a force of mortality above 1 is no sign of a slip.
_VERY_OLD = 90


def rate_faults(request: RenewalRequest) -> Iterator[Fault]:
    schedules = dict(request.fertility_schedules())
    if request.net_reproduction_rate is not None:
        del schedules["/fertility"]  # Only its shape counts.
    if isinstance(mortality := request.mortality, Schedule):
        schedules["/mortality"] = mortality
        if mortality.ages[0] != 0:
            message = f"Mortality must start at age 0, not {quote(mortality.ages[0])}."
            yield Fault("/mortality/ages/0", message)
    for path, schedule in schedules.items():
        for position, value in enumerate(schedule.values):
            if value > LARGEST_RATE:
                where = f"at age {quote(schedule.ages[position])}"
                message = f"{quote(value)} is too large {where}: the most is {LARGEST_RATE}."
                yield Fault(f"{path}/values/{position}", message)
    if not any(request.fertility.values):
        message = "Fertility is zero at every age, so the population has no growth rate."
        yield Fault("/fertility/values", message)


def timing_faults(request: RenewalRequest) -> Iterator[Fault]:
    for position, stream in enumerate(request.immigration):
        path = f"/immigration/{position}"
        name, start = "start", None
        if isinstance(stream, PulseStream):
            name, start = "at", stream.at
        elif isinstance(stream, ConstantStream):
            start = request.start_year if stream.start is None else stream.start
            if stream.end is not None and stream.end < start - SAME_YEAR:
                years = f"in {quote(stream.end)}, before it starts in {quote(start)}"
                yield Fault(f"{path}/end", f"The stream ends {years}.")
        if start is not None and start < request.start_year - SAME_YEAR:
            yield Fault(
                f"{path}/{name}",
                f"{quote(start)} is before start_year, {quote(request.start_year)}. Years are on "
                "that scale, and those who came earlier belong in initial.",
            )


def lifespan_faults(request: RenewalRequest, survival: Survival) -> Iterator[Fault]:
    last = survival.last_age
    if last == request.max_age:
        reason = f"nobody lives past max_age, {quote(last)}"
    else:
        reason = f"mortality is so high that nobody lives past {last:.4g}"
    first, _ = support(request.fertility.rates())
    if first > last - NARROWEST_GROUP / 2:
        path = "/max_age" if last == request.max_age else "/mortality"
        yield Fault(path, f"Fertility is zero below age {quote(first)}, and {reason}.")
    for path, schedule in request.persons_schedules():
        if (oldest := support(schedule.rates())[1]) > last + SAME_YEAR:
            yield Fault(f"{path}/ages", f"It has women up to age {quote(oldest)}, but {reason}.")


def collapse_faults(request: RenewalRequest, sources: Sources) -> Iterator[Fault]:
    """A decline so steep that the stable population cannot be held in floats."""
    rate = sources.lotka.growth_rate
    if -rate * sources.model.survival.last_age > LARGEST_EXPONENT:
        yield Fault(
            "/mortality" if request.net_reproduction_rate is None else "/net_reproduction_rate",
            f"The net reproduction rate is {sources.lotka.net_reproduction_rate:.3g} and the "
            f"intrinsic growth rate {rate:.3g} a year, too steep a decline to follow up to "
            "max_age. Check that mortality is per person and not per thousand, or lower max_age.",
        )


def warn_of_large_rates(job: Job[RenewalRequest]) -> None:
    request = job.request
    largest = {path: max(schedule.values) for path, schedule in request.fertility_schedules()}
    if request.net_reproduction_rate is not None:
        del largest["/fertility"]
    if isinstance(mortality := request.mortality, Schedule):
        by_age = zip(mortality.ages, mortality.values, strict=False)
        largest["/mortality"] = max(value for age, value in by_age if age < _VERY_OLD)
    else:
        largest["/mortality"] = mortality
    for path, value in largest.items():
        if value > 1:
            job.warn_of_large_rate(f"{path} reaches {quote(value)}")


def warn_of_negative_fertility(job: Job[RenewalRequest], native: PPoly) -> None:
    """Negative weights can take ξ outside [0, 1], and m + ξ (own − m) below zero."""
    for position, stream in enumerate(job.request.immigration):
        parts = np.array([(term.weight, term.rate) for term in stream.assimilation or ()])
        if stream.fertility is None or not parts.size or parts[:, 0].min() >= 0:
            continue
        times = np.geomspace(1e-5, 1e5, 1000)
        kept = np.exp(-np.outer(times, parts[:, 1])) @ parts[:, 0]
        own = stream.fertility.rates()
        bounds = np.union1d(own.x, native.x)
        ages = np.concatenate([bounds[:-1] + 1e-8, bounds[1:] - 1e-8])
        usual = evaluate(native, ages)
        mixed = usual + np.outer([kept.min(), kept.max()], evaluate(own, ages) - usual)
        if mixed.min() < -1e-9:
            job.warn(
                "negative_fertility",
                f"/immigration/{position}/assimilation takes the stream's fertility below zero "
                f"near age {ages[mixed.min(axis=0).argmin()]:.4g}. It is used as computed.",
            )
