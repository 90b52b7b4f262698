"""Array types, and small operations that every family needs."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from demoflux.engine.errors import PrecisionError

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

_Number = TypeVar("_Number", np.float64, np.complex128)
_WHOLE, _FIRST = slice(None), slice(0, 1)


def compact(array: NDArray[np.generic]) -> tuple[slice, ...]:
    """The index that cuts each broadcast axis of `array` down to length 1.

    Inputs arrive as broadcast views, so work on `array[compact(array)]` costs only as much as
    the data that was given.
    """
    return tuple([_WHOLE if stride else _FIRST for stride in array.strides])


def broadcast(values: Floats, shape: tuple[int, ...]) -> Floats:
    """`np.broadcast_to`, which takes as long as several small sums, only where it is needed."""
    return values if values.shape == shape else np.broadcast_to(values, shape)


def ratio(numerator: ArrayLike, denominator: ArrayLike, *, undefined: float = np.nan) -> Floats:
    """The quotient, with `undefined` where the denominator is 0."""
    quotient = np.full(np.broadcast(numerator, denominator).shape, undefined, dtype=np.float64)
    np.divide(numerator, denominator, out=quotient, where=np.not_equal(denominator, 0))
    return quotient


def drop_rounding(net: Floats, gross: Floats, precision: float = 1e-13) -> Floats:
    """`net`, with 0 where it is mere rounding left from terms whose sizes sum to `gross`."""
    return np.where(np.abs(net) <= precision * gross, 0.0, net)


def falling_order(values: Complexes) -> Indices:
    """The order by falling real part, then falling imaginary part."""
    return np.lexsort((-values.imag, -values.real))


def cell_of_max(values: NDArray[Any]) -> tuple[int, ...]:
    """The index of the largest value. Of a mask, that is the first marked cell."""
    return tuple(map(int, np.unravel_index(values.argmax(), values.shape)))


def require_finite(values: NDArray[_Number]) -> NDArray[_Number]:
    """`values`, unless one is infinite or NaN: the arithmetic has then broken down."""
    if not np.isfinite(values).all():
        raise PrecisionError
    return values
