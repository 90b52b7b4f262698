"""What the service expects of a request, and what the request takes."""

import time
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass

from pydantic import Field

from demoflux.engine.budget import OverAllowanceError
from demoflux.schemas.limits import Limits
from demoflux.schemas.pipeline import answer, prepare
from demoflux.schemas.problems import ProblemError
from demoflux.schemas.registry import ACTIONS
from demoflux.service.json_codec import decode, encode

_FAR_PAST_ANY_LIMIT = 10**9


@dataclass(frozen=True)
class Estimate:
    seconds: float
    peak_bytes: float


class _NotingLimits(Limits):
    needed: dict[str, float] = Field(default_factory=dict)

    def require(self, name: str, needed: float, path: str, what: str, advice: str = "") -> None:
        self.needed[name] = needed
        super().require(name, needed, path, what, advice)


def as_parsed(body: object) -> object:
    """`body` as it arrives, with lists in place of NumPy's arrays."""
    return decode(encode(body), Limits())


def estimate(action: str, parsed: object, limits: Limits | None = None) -> Estimate:
    """No array is built. A request past the `limits` raises its ProblemError."""
    noting = _NotingLimits(**(limits or Limits()).model_dump())
    try:
        prepare(ACTIONS[action], parsed, noting, allowance=0)
    except OverAllowanceError as stop:
        return Estimate(stop.work / 1e9, noting.needed["max_memory_bytes"])
    raise AssertionError(f"{action} is estimated at no work at all.")


def largest_accepted(action: str, body_of: Callable[[int], object], limits: Limits) -> int:
    """A size from 2 on that the `limits` accept, and whose successor they refuse."""

    def is_accepted(size: int) -> bool:
        try:
            estimate(action, decode(encode(body_of(size)), limits), limits)
        except ProblemError as problem:
            if "DEMOFLUX_MAX_" not in problem.faults[0].message:
                raise
            return False
        return True

    accepted, refused = 2, 4
    while refused < _FAR_PAST_ANY_LIMIT and is_accepted(refused):
        accepted, refused = refused, 2 * refused
    while refused - accepted > 1:
        middle = (accepted + refused) // 2
        accepted, refused = (middle, refused) if is_accepted(middle) else (accepted, middle)
    return accepted


def answered(action: str, parsed: object) -> bytes:
    return encode(answer(ACTIONS[action], parsed, Limits()))


def least_seconds(work: Callable[[], object], enough: float = 0.1) -> float:
    """The least processor time of up to five turns, which end after `enough` seconds."""
    turns: list[float] = []
    while len(turns) < 5 and sum(turns) < enough:
        started = time.process_time()
        work()
        turns.append(time.process_time() - started)
    return min(turns)


def traced_peak(work: Callable[[], object]) -> int:
    """Bytes, of Python, NumPy and the JSON writer. LAPACK's and SuperLU's own are not seen."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
