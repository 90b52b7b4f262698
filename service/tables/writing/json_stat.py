"""Tables as JSON-stat 2.0."""

import math
from collections.abc import Sequence
from typing import Any

from demoflux.service.json_codec import encode
from demoflux.service.tables.writing.contents import (
    Array,
    Contents,
    Field,
    Listing,
    Table,
    Value,
    is_empty,
)

_ROLES = {"time": {"year"}, "geo": {"region", "origin", "destination", "birthplace", "residence"}}


def write_json_stat(contents: Contents, chosen: Table | None) -> bytes:
    tables = [table for table in contents.tables if not is_empty(table)]
    arrays = [table for table in tables if isinstance(table, Array)]
    if chosen is not None:
        document = _dataset(chosen)
    elif len(arrays) == 1:
        document = _dataset(arrays[0])
        if others := [_dataset(table) for table in tables if table is not arrays[0]]:
            document["link"] = {"related": others}
    else:
        items = [_dataset(table) for table in tables]
        document = {"class": "collection", "label": contents.title, "link": {"item": items}}
    notes = {"note": contents.notes} if contents.notes else {}
    return encode({"version": "2.0", **document, "source": f"demoflux. {contents.title}", **notes})


def _dataset(table: Table) -> dict[str, Any]:
    values: Any
    if isinstance(table, Array):
        # The format keeps units in a dimension of their own. Adding one would change the array's
        # shape for whoever reads it back, so the unit is in the label and the extension.
        array = table.array
        categories = {dim: _category(array.coords[dim]) for dim in array.dims}
        roles = {role: [dim for dim in array.dims if dim in dims] for role, dims in _ROLES.items()}
        values = array.data.ravel()
    elif isinstance(table, Listing):
        values = [_value(value) for row in table.rows for value in row]
        items = _category(range(len(table.rows)))
        categories = {"item": items, "field": _metric(table.columns, values)}
        roles = {"metric": ["field"]}
    else:
        values = [_value(figure.value) for figure in table.figures]
        categories, roles = {"figure": _metric(table.figures, values)}, {"metric": ["figure"]}
    about = {"name": table.name, "description": table.text, "unit": table.unit}
    roles = {role: dims for role, dims in roles.items() if dims}
    return {
        "class": "dataset",
        "label": f"{table.name}: {table.unit}" if table.unit else table.name,
        "extension": {key: text for key, text in about.items() if text},
        "id": list(categories),
        "size": [len(category["index"]) for category in categories.values()],
        **({"role": roles} if roles else {}),
        "dimension": {dim: {"label": dim, "category": one} for dim, one in categories.items()},
        "value": values,
    }


def _category(labels: Sequence[Any]) -> dict[str, Any]:
    index = [str(label) for label in labels]
    return {"index": index, "label": {label: label for label in index}}


def _metric(fields: Sequence[Field], values: Sequence[Value]) -> dict[str, Any]:
    units = {
        field.name: {"decimals": _decimals(values[place :: len(fields)])}
        | ({"label": field.unit} if field.unit else {})
        for place, field in enumerate(fields)
    }
    return {
        **_category([field.name for field in fields]),
        "unit": units,
        "note": {field.name: [field.text] for field in fields if field.text},
    }


def _decimals(values: Sequence[Value]) -> int:
    """A unit must say how many to show: enough for six digits of the largest fraction."""
    sizes = [abs(value) for value in values if isinstance(value, float) and value % 1 > 0]
    return min(max(5 - math.floor(math.log10(max(sizes))), 0), 15) if sizes else 0


def _value(value: Value) -> Value:
    """The format has no booleans."""
    return str(value).lower() if isinstance(value, bool) else value
