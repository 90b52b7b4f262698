"""The largest requests that the default limits accept, each run under a cap on memory.

All of them take several minutes. For some families alone:

    python -m benchmarks.limits renewal demoeconomic
"""

import json
import os
import re
import resource
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from benchmarks.estimates import bodies
from benchmarks.estimates.measure import as_parsed, estimate, largest_accepted
from demoflux.schemas.limits import Limits
from demoflux.schemas.problems import ProblemError
from demoflux.schemas.registry import ACTIONS
from demoflux.service.compute import compute
from demoflux.service.json_codec import encode
from demoflux.service.operation.threads import THREAD_COUNTS

# On the address space, so it counts the libraries, and memory that is reserved and never used.
CAP_BYTES = 2 * 1024**3
AT_ONCE_SECONDS = 1.0
_ONE_THREAD = dict.fromkeys(THREAD_COUNTS, "1")


@dataclass(frozen=True)
class Way:
    """One way to grow a request: `body_of` takes a count of `what`."""

    action: str
    what: str
    body_of: Callable[[int], bodies.Body]


def _in_points(build: Callable[..., bodies.Body], **fields: object) -> Callable[[int], bodies.Body]:
    step = 2**-14
    return lambda points: build(years=points * step, step=step, **fields)


WAYS = (
    Way("return-migration/projection", "regions", partial(bodies.return_migration, shared=True)),
    Way(
        "return-migration/projection",
        "regions with quotas",
        partial(bodies.return_migration, years=5, control="new"),
    ),
    Way(
        "return-migration/analysis",
        "regions",
        partial(bodies.return_migration, outputs=["stable_distribution"]),
    ),
    Way("renewal/projection", "points", _in_points(bodies.renewal, outputs=["births"])),
    Way("multiregional/life-table", "regions", bodies.multiregional),
    Way("multiregional/analysis", "regions", bodies.multiregional),
    Way("multiregional/projection", "years", lambda years: bodies.multiregional(30, years=years)),
    Way("redistribution/projection", "regions", partial(bodies.redistribution, outputs=["flows"])),
    Way("redistribution/comparison", "years", lambda years: bodies.redistribution(500, years)),
    Way("demoeconomic/projection", "points", _in_points(bodies.demoeconomic)),
    Way(
        "demoeconomic/projection",
        "points of one series",
        _in_points(bodies.demoeconomic, outputs=["population"]),
    ),
    Way("regional-growth/projection", "points", _in_points(bodies.regional_growth)),
    Way("regional-growth/projection", "regions", partial(bodies.regional_growth, model="birg")),
    Way("cohort-component/projection", "regions", bodies.cohort_component),
    Way(
        "cohort-component/projection",
        "regions with 11 ages",
        partial(bodies.cohort_component, ages=11, years=10_000, outputs=["population"]),
    ),
    Way("cohort-component/rates", "regions", partial(bodies.cohort_counts, flows="moves")),
)


def _status(name: str) -> int:
    """Bytes, from Linux's account of this process."""
    kilobytes = re.findall(rf"{name}:\s+(\d+)", Path("/proc/self/status").read_text())
    return 1024 * int(kilobytes[0])


def _answer_under_the_cap(action: str) -> None:
    """The child: from the JSON on standard input to the JSON of the answer."""
    resource.setrlimit(resource.RLIMIT_AS, (CAP_BYTES, CAP_BYTES))
    idle, body = _status("VmRSS"), sys.stdin.buffer.read()
    started = time.process_time()
    response = compute(ACTIONS[action], body, Limits())
    seconds = time.process_time() - started
    print(json.dumps([seconds, _status("VmHWM") - idle, _status("VmPeak"), len(response)]))


def _report_largest(way: Way, size: int) -> None:
    body = way.body_of(size)
    expected = estimate(way.action, as_parsed(body))
    child = subprocess.run(
        [sys.executable, "-m", "benchmarks.limits", "--child", way.action],
        input=encode(body),
        capture_output=True,
        cwd=Path(__file__).parent.parent,
        env=os.environ | _ONE_THREAD,
        check=False,
    )
    if child.returncode:
        cause = child.stderr.decode().strip().rpartition("\n")[2]
        print(f"    goal to finish under the cap: MISSED, with status {child.returncode}. {cause}")
        return
    seconds, resident, reserved, written = json.loads(child.stdout)
    print(
        f"    {seconds:.1f} s (estimated {expected.seconds:.1f}), {resident / 1e6:,.0f} MB over "
        f"idle (estimated {expected.peak_bytes / 1e6:,.0f}), {written / 1e6:,.0f} MB of JSON\n"
        f"    address space / cap = {reserved / CAP_BYTES:.2f}; goal to finish under the cap: met"
    )


def _report_next(way: Way, size: int) -> None:
    body, started = encode(way.body_of(size)), time.process_time()
    try:
        compute(ACTIONS[way.action], body, Limits())
    except ProblemError as problem:
        seconds = time.process_time() - started
        setting = re.findall(r"DEMOFLUX_\w+", problem.faults[0].message)[0]
        verdict = "met" if seconds < AT_ONCE_SECONDS else "MISSED"
        print(
            f"    {size:,} is refused by {setting} in {seconds * 1e3:,.1f} ms; "
            f"goal under {AT_ONCE_SECONDS:g} s: {verdict}"
        )
    else:
        print(f"    goal that {size:,} is refused: MISSED")


def run(*families: str) -> None:
    for way in WAYS:
        if not families or way.action.partition("/")[0] in families:
            size = largest_accepted(way.action, way.body_of, Limits())
            print(f"  {way.action}, {size:,} {way.what}", flush=True)
            _report_largest(way, size)
            _report_next(way, size + 1)


if __name__ == "__main__":
    known = dict.fromkeys(way.action.partition("/")[0] for way in WAYS)
    if sys.argv[1:2] == ["--child"]:
        _answer_under_the_cap(sys.argv[2])
    elif unknown := set(sys.argv[1:]) - set(known):
        sys.exit(f"No family {', '.join(unknown)}. Known: {', '.join(known)}.")
    else:
        run(*sys.argv[1:])
