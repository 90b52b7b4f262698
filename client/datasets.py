"""A whole result as an xarray Dataset."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from demoflux.client.arrays import Array, optional

if TYPE_CHECKING:
    import xarray as xr

_NOT_DATA = ("warnings", "request")
Variables = dict[str, "xr.DataArray"]


def to_dataset(result: Mapping[str, Any]) -> "xr.Dataset":
    """Where fields differ in the labels of a dimension, it has them all, and the gaps are NaN."""
    variables = _variables({name: result[name] for name in result if name != "results"}, "")
    if scenarios := result.get("results"):
        parts = [_variables(scenario, "") for scenario in scenarios.values()]
        variables |= _stack(parts, "scenario", list(scenarios))
    arrays = optional("xarray").align(*variables.values(), join="outer")
    notes = [f"{warning['code']}: {warning['message']}" for warning in result["warnings"]]
    dataset: xr.Dataset = optional("xarray").Dataset(
        dict(zip(variables, arrays, strict=True)), attrs={"warnings": "\n".join(notes)}
    )
    return dataset


def _variables(value: object, name: str) -> Variables:
    if isinstance(value, Array):
        return {name: value.to_xarray()}
    if isinstance(value, list):
        return _columns(value, name, f"{name}_index")
    if not isinstance(value, Mapping):
        return {name: optional("xarray").DataArray(np.nan if value is None else value)}
    variables: Variables = {}
    for key, item in value.items():
        # The keys of a plain dict are the caller's own names.
        if key not in _NOT_DATA or (name and isinstance(value, dict)):
            variables |= _variables(item, f"{name}.{key}" if name else key)
    return variables


def _columns(items: Sequence[Any], name: str, dim: str) -> Variables:
    """A list along `dim`. A list of records gives a variable for each of their fields."""
    positions = range(len(items))
    if not items:
        return {}
    if isinstance(items[0], Array):
        return _stack([_variables(item, name) for item in items], dim, positions)
    if not isinstance(items[0], Mapping):
        cells = [np.nan if item is None else item for item in items]
        return {name: optional("xarray").DataArray(cells, {dim: positions}, [dim])}
    variables: Variables = {}
    for key in items[0]:
        variables |= _columns([item[key] for item in items], f"{name}.{key}", dim)
    return variables


def _stack(parts: Sequence[Variables], dim: str, labels: Sequence[object]) -> Variables:
    """A part that lacks a variable, or has null for an array, gives NaN."""
    xarray, stacked = optional("xarray"), {}
    for name in dict.fromkeys(name for part in parts for name in part):
        arrays = (part.get(name, xarray.DataArray(np.nan)) for part in parts)
        alike = xarray.broadcast(*xarray.align(*arrays, join="outer"))
        stacked[name] = xarray.concat(alike, dim, join="exact").assign_coords({dim: list(labels)})
    return stacked
