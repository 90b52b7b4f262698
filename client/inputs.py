"""The types that the fields of a request accept. None of them imports pandas or xarray."""

from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal, Protocol, TypeAlias

import numpy as np


class ArrayLike(Protocol):
    """A NumPy array, a pandas or xarray object, or an `Array` of a result."""

    def __array__(self) -> Any: ...


@dataclass(frozen=True)
class Cells:
    """A pandas or xarray object or an `Array`, with the options of an array field.

    `fill` is the value of cells that `table` does not list. It does not replace a NaN.
    """

    table: ArrayLike
    _: KW_ONLY
    fill: float | None = None
    between: Literal["step", "linear"] | None = None


Integer: TypeAlias = int | np.integer[Any]
Number: TypeAlias = float | np.floating[Any] | np.integer[Any]
Flag: TypeAlias = bool | np.bool_
# Not Sequence, which would let a string pass.
Items: TypeAlias = list[Any] | tuple[Any, ...] | range | ArrayLike
