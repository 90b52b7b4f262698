"""How much one request may ask for."""

from dataclasses import dataclass

from pydantic import BaseModel, Field

from demoflux.schemas.problems import ProblemError

# A number in a response is held as a float, as text, and as text again while that buffer grows.
BYTES_PER_OUTPUT = 40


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
    counts the numbers in the response. `path` and `advice` say where and how to cut it.
    """

    work: float
    memory: float
    outputs: float
    path: str
    advice: str

    def check(self, limits: Limits, input_bytes: float = 0.0) -> None:
        memory = self.memory + input_bytes + BYTES_PER_OUTPUT * self.outputs
        for name, needed, what in (
            ("max_memory_bytes", memory, "This request needs about {} bytes of memory"),
            ("max_work", self.work, "This request needs about {} operations of work"),
        ):
            limits.require(name, needed, self.path, what, self.advice)


def _amount(number: float) -> str:
    return f"{number:,.0f}" if number < 1e7 else f"{number:.3g}"
