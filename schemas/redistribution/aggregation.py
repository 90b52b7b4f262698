"""The action `redistribution/aggregation`."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from demoflux.engine.arrays import Floats, Indices
from demoflux.engine.redistribution.aggregation import merge_model, merge_sums
from demoflux.schemas.family import Results
from demoflux.schemas.job import Job
from demoflux.schemas.problems import Fault, pointer, quote, refuse, suggest
from demoflux.schemas.redistribution.model import build_model, run_model
from demoflux.schemas.redistribution.requests import RedistributionAggregationRequest


def run(job: Job[RedistributionAggregationRequest]) -> Results:
    request = job.request
    names, group_of = _groups(request.regions, request.merge)
    steps, model = job.report_years(), build_model(job)
    job.axes["region"] = names

    @cache
    def projected_then_merged() -> Floats:
        projection = run_model(job, model, request.model, steps, request.regions)
        return merge_sums(projection.population, group_of)

    @cache
    def merged_then_projected() -> Floats:
        return run_model(job, merge_model(model, group_of), request.model, steps, names).population

    return {
        "projected_then_merged": projected_then_merged,
        "merged_then_projected": merged_then_projected,
        "difference": lambda: merged_then_projected() - projected_then_merged(),
    }


def _groups(regions: list[str], merge: dict[str, list[str]]) -> tuple[list[str], Indices]:
    """The new regions' names, and each old region's place among them."""
    refuse(_faults(regions, merge))
    new_name = {member: name for name, members in merge.items() for member in members}
    names = [*merge, *(region for region in regions if region not in new_name)]
    place = {name: position for position, name in enumerate(names)}
    return names, np.array([place[new_name.get(region, region)] for region in regions])


def _faults(regions: list[str], merge: dict[str, list[str]]) -> Iterator[Fault]:
    if not merge:
        yield Fault("/merge", "Name at least one new region, with the regions that it replaces.")
    known = set(regions)
    merged_into: dict[str, str] = {}
    for name, members in merge.items():
        for position, member in enumerate(members):
            path = pointer("merge", name, position)
            if member not in known:
                yield Fault(path, f"Unknown region {quote(member)}. {suggest(member, regions)}")
            elif member in merged_into:
                first = quote(merged_into[member])
                yield Fault(path, f"{quote(member)} is named twice: it is already in {first}.")
            merged_into.setdefault(member, name)
    for name in merge:
        if name in known and name not in merged_into:
            message = f"{quote(name)} is already the name of a region that is not merged."
            yield Fault(pointer("merge", name), message)
