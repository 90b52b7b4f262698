"""A request as JSON, whatever NumPy, pandas or xarray objects it holds."""

import json
import math
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
import orjson
from numpy.typing import NDArray

from demoflux.client.errors import invalid
from demoflux.client.frames import (
    array_form,
    form_with_options,
    is_instance,
    is_labelled,
    rows_of,
)
from demoflux.client.inputs import Cells
from demoflux.client.requests import LIST_FIELDS, MAPS_OF_LISTS

_DEEPEST = 64
_LARGEST_INT = 2**63


def encode_request(request: object) -> bytes:
    try:
        return orjson.dumps(_plain(request, ""), option=orjson.OPT_SERIALIZE_NUMPY)
    except orjson.JSONEncodeError as error:
        raise invalid("", f"The request cannot be written as JSON: {error}.") from None


def _plain(value: Any, path: str) -> object:
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, np.ndarray | np.generic):
        return _from_numpy(np.asanyarray(value), path)
    if isinstance(value, int):
        return value if abs(value) < _LARGEST_INT else orjson.Fragment(f"{value:d}")
    if isinstance(value, float | Real | Decimal):
        # orjson would write null, which means that a field was left out. The service reads NaN
        # and Infinity, and refuses them at their place.
        return float(value) if math.isfinite(value) else orjson.Fragment(json.dumps(float(value)))
    if path.count("/") > _DEEPEST:
        raise invalid("", "The request is nested too deeply, or holds itself.")
    if isinstance(value, Mapping):
        return {_key(key, path): _plain(item, _inside(path, key)) for key, item in value.items()}
    if isinstance(value, Sequence) and not isinstance(value, bytes | bytearray | memoryview):
        if _are_plain_numbers(value):
            return list(value)
        return [_plain(item, f"{path}/{place}") for place, item in enumerate(value)]
    return _plain(_unwrap(value, path), path)


def _unwrap(value: Any, path: str) -> object:
    if isinstance(value, Cells):
        return form_with_options(value, path)
    if is_labelled(value):
        *_, parent, field = f"/{path}".split("/")
        if field == "records":
            return rows_of(value, path)
        is_list = field in LIST_FIELDS or parent in MAPS_OF_LISTS
        return np.asarray(value) if is_list else array_form(value, path)
    if value is getattr(sys.modules.get("pandas"), "NA", None):
        return math.nan
    if is_instance(value, "pandas", "MultiIndex"):
        raise invalid(path, "Expected labels, not a MultiIndex. Pass its .unique('region'), say.")
    if hasattr(value, "__array__"):
        return np.asarray(value)
    raise _unfit(type(value).__name__, path)


def _from_numpy(array: NDArray[Any], path: str) -> object:
    kind = array.dtype.kind
    if kind not in "biufOSTU":
        raise _unfit(str(array.dtype), path)
    if isinstance(array, np.ma.MaskedArray):
        widened = array.astype(np.float64 if kind in "iuf" else object)
        return _from_numpy(np.ma.filled(widened, np.nan), path)
    if kind == "S":
        return _plain(np.char.decode(array, errors="replace").tolist(), path)
    if kind in "iuf":
        array = np.asarray(array, dtype=f"{kind}8", order="C")
        # A NaN among cells may go as null, which the service reads faster and takes for NaN.
        if array.ndim and array.size and not np.isinf(array).any():
            return array
    return _plain(array.tolist(), path)


def _are_plain_numbers(items: Sequence[Any]) -> bool:
    """Finite and within 64 bits, told without a Python call for each."""
    with suppress(OverflowError):
        return set(map(type, items)) <= {int, float} and sum(map(abs, items)) < _LARGEST_INT
    return False


def _key(key: object, path: str) -> str:
    if not isinstance(key, str):
        raise invalid(path, f"Keys are text, not {key!r}.")
    return str.__str__(key)


def _inside(path: str, key: object) -> str:
    return f"{path}/" + str(key).replace("~", "~0").replace("/", "~1")


def _unfit(kind: str, path: str) -> Exception:
    is_date = kind.lower().startswith(("date", "time", "period"))
    hint = " Give years and ages as numbers." if is_date or kind == "Interval" else ""
    return invalid(path, f"Expected numbers, text, lists or mappings, not {kind}.{hint}")
