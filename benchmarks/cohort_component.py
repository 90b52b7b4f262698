"""Cohort-component with two sexes and 101 ages: speed, memory and the analysis."""

import multiprocessing
import os
import resource
import sys
import time
import tracemalloc
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from unittest import mock

import numpy as np
import orjson

from benchmarks.timing import best_times, call, report_ratio, report_time
from demoflux.engine.arrays import Floats
from demoflux.engine.cohort.model import Model
from demoflux.engine.cohort.projection import project
from demoflux.engine.timeline import Timeline
from demoflux.schemas.limits import Limits
from demoflux.service.json_codec import decode

AGES, YEARS, BOYS_PER_GIRL = np.arange(101), 100, 1.05
PROJECTION, ANALYSIS = "cohort-component/projection", "cohort-component/analysis"
MANY_REGIONS, MANY_REGIONS_YEARS = 3000, 50
Inputs = dict[str, Floats]


def random_inputs(count: int) -> Inputs:
    rng, shape = np.random.default_rng(0), (count, 2, len(AGES))
    pattern = np.exp(-(((AGES - 30) / 8) ** 2)) * (AGES >= 15) * (AGES < 50)
    deaths = (5e-4 + 3e-5 * np.exp(0.095 * AGES)) * rng.uniform(0.8, 1.2, (count, 2, 1))
    inputs = {
        "population": rng.uniform(500, 1500, shape),
        "survival": np.exp(-deaths),
        "fertility": np.outer(rng.uniform(1.3, 2.2, count), pattern / pattern.sum()),
        "net_migration": rng.uniform(0, 5, shape),
    }
    if count > 1:
        leaving = 0.01 + 0.05 * np.exp(-(((AGES - 24) / 7) ** 2))
        shares = rng.uniform(0, 1, (count, count)) ** 4 * (1 - np.eye(count))
        inputs["out_migration_probability"] = leaving * rng.uniform(0.5, 1.5, (count, 2, 1))
        inputs["destination_share"] = shares / shares.sum(axis=1, keepdims=True)
    return inputs


def as_body(inputs: Inputs) -> dict[str, Any]:
    regions = [f"r{i}" for i in range(len(inputs["population"]))]
    arrays = {name: array.tolist() for name, array in inputs.items()}
    return arrays | {"regions": regions, "ages": AGES.tolist(), "years": YEARS}


def plain_step(people: Floats, inputs: Inputs, half: Floats | float) -> Floats:
    """The step as one would write it by hand, factored migration included."""

    def moved(cells: Floats, ages: slice) -> Floats:
        if "destination_share" not in inputs:
            return cells
        goers = cells * inputs["out_migration_probability"][..., ages]
        return cells - goers + np.tensordot(inputs["destination_share"], goers, axes=(0, 0))

    start, older = people + half, np.zeros_like(people)
    older[..., 1:] = start[..., :-1]
    older[..., -1] += start[..., -1]
    end = moved(older * inputs["survival"], slice(None)) + half
    births = (inputs["fertility"] * (start[:, 0] + end[:, 0]) / 2).sum(axis=1)
    newborn = np.outer(births, [1, BOYS_PER_GIRL]) / (1 + BOYS_PER_GIRL)
    end[..., :1] += moved(newborn[..., np.newaxis] * inputs["survival"][..., :1], slice(1))
    return end


def plain_loop(inputs: Inputs) -> Floats:
    states, half = [inputs["population"]], inputs["net_migration"] / 2
    for _ in range(YEARS):
        states.append(plain_step(states[-1], inputs, half))
    return np.array(states)


def engine(inputs: Inputs) -> Floats:
    def line(name: str, group_axis: int = 1) -> Any:
        given = inputs.get(name)
        return None if given is None else Timeline.constant(np.expand_dims(given, group_axis))

    model = Model(
        population=inputs["population"][:, np.newaxis],
        width=1.0,
        fertility=line("fertility"),
        sex_ratio_at_birth=Timeline.constant(np.full(1, BOYS_PER_GIRL)),
        survival=line("survival"),
        external=(line("net_migration"),),
        out_migration_probability=line("out_migration_probability"),
        destination_share=line("destination_share", 2),
    )
    return project(model, YEARS, np.arange(YEARS + 1)).series["population"][:, :, 0]


def peak_bytes(work: Callable[[], object]) -> int:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def report_memory(what: str, size: float, other: float, at_most: float) -> None:
    verdict = "met" if size / other <= at_most else "MISSED"
    sizes = f"{size / 1e6:,.1f} MB / {other / 1e6:,.1f} MB = {size / other:.2f}"
    print(f"  {what}: {sizes}; goal at most {at_most:g}: {verdict}")


def projection_speed(count: int) -> None:
    inputs = random_inputs(count)
    np.testing.assert_allclose(engine(inputs), plain_loop(inputs), rtol=1e-10)
    ours, plain = best_times(partial(engine, inputs), partial(plain_loop, inputs))
    report_ratio(f"engine / plain NumPy loop, regions: {count}", ours, plain)


def projection_memory(count: int) -> None:
    body = as_body(random_inputs(count))
    short, long = (
        peak_bytes(partial(call, PROJECTION, body | {"years": years, "outputs": ["total"]}))
        for years in (YEARS // 4, 2 * YEARS)
    )
    report_memory(f"totals of {count} regions, peak for 200 years / for 25", long, short, 1.2)
    all_moves = 8 * count**2 * len(AGES)
    report_memory("that peak / one origin × destination × age array", long, all_moves, 0.25)
    analysis = peak_bytes(partial(call, ANALYSIS, body))
    report_memory("peak of the analysis / that array", analysis, all_moves, 0.5)


def in_new_process(work: Callable[..., Any], *arguments: object) -> Any:
    """With one BLAS thread, as in a worker, and a peak of memory that is its own."""
    with (
        mock.patch.dict(os.environ, OPENBLAS_NUM_THREADS="1"),
        ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as pool,
    ):
        return pool.submit(work, *arguments).result()


def measure_many_regions(path: Path) -> tuple[float, float, float, float]:
    """Seconds of parsing, of the request and of the bare products; and the peak in bytes."""
    text, started = path.read_bytes(), time.perf_counter()
    body: Any = decode(text, Limits())
    parsing = time.perf_counter() - started
    totals = call(PROJECTION, body)["total"].data
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    peak *= 1 if sys.platform == "darwin" else 1024

    inputs = {name: np.array(body[name]) for name in random_inputs(2)}
    people, shares = inputs["population"], inputs["destination_share"]
    shares /= shares.sum(axis=1, keepdims=True)
    following = plain_step(people, inputs, inputs["net_migration"] / 2)
    np.testing.assert_allclose(totals[1], following.sum(axis=(1, 2)), rtol=1e-10)
    goers, newborn = people.reshape(len(people), -1), people[..., 0].copy()

    def products() -> None:
        """The two of each step, the quicker way round."""
        for _ in range(MANY_REGIONS_YEARS):
            np.matmul(goers.T, shares)
            np.matmul(newborn.T, shares)

    request, bare = best_times(partial(call, PROJECTION, body), products, rounds=2)
    return parsing, request, bare, peak


def many_regions() -> None:
    inputs = random_inputs(MANY_REGIONS)
    # To all their digits, nine million shares would be past the limit on a body.
    inputs["destination_share"] = inputs["destination_share"].round(8)
    body = inputs | {"regions": [f"r{i}" for i in range(MANY_REGIONS)], "ages": AGES}
    body |= {"years": MANY_REGIONS_YEARS, "outputs": ["total"]}
    with TemporaryDirectory() as folder:
        path = Path(folder, "request.json")
        size = path.write_bytes(orjson.dumps(body, option=orjson.OPT_SERIALIZE_NUMPY))
        parsing, request, bare, peak = in_new_process(measure_many_regions, path)
    what = f"totals of {MANY_REGIONS:,} regions over {MANY_REGIONS_YEARS} years"
    report_ratio(f"{what} / the bare matrix products", request, bare, at_most=1.5)
    report_ratio(f"the same with parsing its {size / 1e6:.0f} MB of JSON", parsing + request, bare)
    report_memory("peak of that process, parsing included / 1 GB", peak, 1e9, 1)


def analysis_speed(count: int) -> None:
    """The dense side gets the women's matrix ready-made, and finds right vectors only."""
    inputs = random_inputs(count)
    units = np.eye(count * len(AGES)).reshape(-1, count, 1, len(AGES))
    steps = [plain_step(np.repeat(unit, 2, axis=1), inputs, 0.0)[:, 0].ravel() for unit in units]
    matrix, request = np.transpose(steps), partial(call, ANALYSIS, as_body(inputs))
    second, first = np.sort(np.abs(np.linalg.eigvals(matrix)))[-2:]
    result = request()
    np.testing.assert_allclose(result["growth_ratio"], first, rtol=1e-12)
    np.testing.assert_allclose(result["damping_ratio"], first / second, rtol=1e-9)
    dense, ours = best_times(partial(np.linalg.eig, matrix), request, rounds=2)
    what = f"dense eigen-decomposition / whole analysis, {count} regions"
    report_ratio(what, dense, ours, at_least=5)


def run() -> None:
    projection_speed(1)
    projection_speed(300)
    projection_memory(300)
    many_regions()
    analysis_speed(20)
    for count in (1, 300):
        request = partial(call, ANALYSIS, as_body(random_inputs(count)))
        report_time(f"whole analysis, regions: {count}", *best_times(request, rounds=1))
    outputs = ["growth_ratio", "stable_distribution", "reproductive_value", "momentum"]
    request = partial(call, ANALYSIS, as_body(random_inputs(1000)) | {"outputs": outputs})
    report_time("without damping_ratio, regions: 1000", *best_times(request, rounds=1))
