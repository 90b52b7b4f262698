"""How much one request may ask for."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from pydantic import BaseModel, Field

from demoflux.schemas.problems import ProblemError

# A number in a response is held as a float, as text, and as text again while that buffer grows.
BYTES_PER_OUTPUT = 40
# The JSON writer: the longest number with its comma, the room that it reserves on starting a list
# for each item, and its record of each row of the array that it is writing.
_TEXT_PER_OUTPUT, _ROOM_PER_LABEL = 25.5, 150
_BYTES_PER_ROW, _BYTES_PER_LEVEL = 60, 22
_BYTES_PER_LABEL = 40
# The end of a huge buffer is reserved and never touched. This much of it is not counted, which
# leaves a process at the default limit within 2 GiB of address space.
_HUGE_BUFFER, _NEVER_TOUCHED = 1e9, 180_000_000
_WORK_PER_OUTPUT, _WORK_PER_ROW, _WORK_PER_LABEL = 40, 120, 150
_BYTES_PER_REQUEST = 80_000
# Smaller arrays come from a heap, which keeps about a third more than is in use.
_HEAP_BYTES = 200_000_000

Shape = tuple[float, ...]


class Limits(BaseModel):
    max_body_bytes: int = Field(default=200_000_000, gt=0)
    max_regions: int = Field(default=5_000, gt=0)
    max_years: int = Field(default=100_000, gt=0)
    max_work: float = Field(default=1e11, gt=0)
    max_memory_bytes: int = Field(default=1_600_000_000, gt=0)
    max_table_cells: int = Field(default=5_000_000, gt=0)
    max_study_work: float = Field(default=2e12, gt=0)
    max_study_runs: int = Field(default=1_000_000, gt=0)

    def require(self, name: str, needed: float, path: str, what: str, advice: str = "") -> None:
        """Refuse if `needed` is past the limit `name`. `what` has a {} for the amount."""
        if needed > (limit := getattr(self, name)):
            message = (
                f"{what.format(_amount(needed))}; the limit is {_amount(limit)} "
                f"(DEMOFLUX_{name.upper()}). {advice}"
            )
            raise ProblemError.at(path, message.strip())


@dataclass(frozen=True)
class Cost:
    """An estimate, made from sizes alone before any array is built.

    `work` is in operations of about a nanosecond, `memory` is the engine's bytes, and `outputs`
    counts the numbers in the response, whose arrays have `shapes`. `path` and `advice` say where
    and how to cut it.

    `searching` is the part of `work` that is only usual. A search may end much sooner, and spends
    from the budget as it goes, so that part is no ground for a refusal.
    """

    work: float
    memory: float
    outputs: float
    path: str
    advice: str
    shapes: Sequence[Shape] = ()
    searching: float = 0.0

    @classmethod
    def of(
        cls,
        *,
        work: float,
        memory: float,
        shapes: Sequence[Shape],
        path: str,
        advice: str,
        searching: float = 0.0,
    ) -> "Cost":
        """The engine's `work`, plus its `searching`, plus the writing of arrays of `shapes`."""
        outputs = rows = labels = 0.0
        for shape in shapes:
            outputs += math.prod(shape) + sum(shape)
            rows += _rows(shape)
            labels = max((labels, *shape))
        writing = _WORK_PER_OUTPUT * outputs + _WORK_PER_ROW * rows + _WORK_PER_LABEL * labels
        memory += _BYTES_PER_LABEL * labels
        return cls(work + searching + writing, memory, outputs, path, advice, shapes, searching)

    def peak_bytes(self, input_bytes: float = 0.0) -> float:
        """The most that is held at once, from resolving the arrays to the last byte of JSON."""
        computing = input_bytes + self.memory + BYTES_PER_OUTPUT * self.outputs
        peak = max(computing, self._writing_bytes)
        return max(peak, min(_BYTES_PER_REQUEST + 4 / 3 * peak, _HEAP_BYTES))

    @property
    def _writing_bytes(self) -> float:
        """By then the inputs and the engine's memory are free. The buffer grows by doubling."""
        records = labels = ahead = cells = 0.0
        for shape in self.shapes:
            records = max(records, _rows(shape) * (_BYTES_PER_ROW + _BYTES_PER_LEVEL * len(shape)))
            size, longest = math.prod(shape), max((1, *shape))
            cells, labels = cells + size, max(labels, longest)
            ahead = max(ahead, _ROOM_PER_LABEL * longest - _TEXT_PER_OUTPUT * (size + longest))
        text = _TEXT_PER_OUTPUT * self.outputs + ahead
        buffer = math.ldexp(1, min(math.frexp(text)[1], 1000))
        if buffer > _HUGE_BUFFER:
            buffer = max(text, buffer - _NEVER_TOUCHED)
        return 8 * cells + buffer + records + _BYTES_PER_LABEL * labels

    def check(self, limits: Limits, input_bytes: float = 0.0) -> None:
        memory, work = self.peak_bytes(input_bytes), self.work - self.searching
        for name, needed, what in (
            ("max_memory_bytes", memory, "This request needs about {} bytes of memory"),
            ("max_work", work, "This request needs about {} operations of work"),
        ):
            limits.require(name, needed, self.path, what, self.advice)


def _rows(shape: Shape) -> float:
    """The lists within lists."""
    rows, level = 0.0, 1.0
    for length in shape[:-1]:
        level *= length
        rows += level
    return rows


def _amount(number: float) -> str:
    return f"{number:,.0f}" if number < 1e7 else f"{number:.3g}"
