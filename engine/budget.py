"""A bound on work whose amount shows only while it runs."""

import math
from dataclasses import dataclass

from demoflux.engine.errors import WorkLimitError

# One NumPy or SciPy call on a tiny array, in operations.
CALL = 2_000


class OverAllowanceError(Exception):
    """The work is within the limit, but more than its caller has room for here."""

    def __init__(self, work: float):
        super().__init__(work)
        self.work = work


@dataclass
class Budget:
    """Counts operations. One operation is about a nanosecond of one core.

    Passing `allowance` only interrupts the work, so no result can depend on it.
    """

    limit: float = math.inf
    spent: float = 0.0
    allowance: float = math.inf

    @property
    def left(self) -> float:
        return self.limit - self.spent

    def spend(self, operations: float) -> None:
        """Book work, before doing it wherever its size is known."""
        self.spent += operations
        if self.spent > self.limit:
            raise WorkLimitError(
                f"These values need more than the limit of {self.limit:.3g} operations."
            )
        if self.spent > self.allowance:
            raise OverAllowanceError(self.spent)
