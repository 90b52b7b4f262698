"""JSON-stat: a dataset of version 2.0, a collection that embeds some, or a bundle of version 1."""

import math
import re
from collections import Counter
from collections.abc import Iterable
from itertools import islice
from typing import Any

import numpy as np
import orjson

from demoflux.engine.arrays import Floats
from demoflux.schemas.arrays.labelled import Labelled
from demoflux.schemas.limits import Limits
from demoflux.schemas.problems import quote, suggest
from demoflux.service.tables.files.refusals import invalid, no_table, too_large, unreadable
from demoflux.service.tables.types import Table

_MOST_DIMENSIONS = 32
_MOST_LISTED = 10
_BYTES_PER_ITEM = 120
_BYTES_PER_CELL = 50
_NUMBER = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?", re.ASCII)

Json = dict[str, Any]


def read_jsonstat(text: str, sheet: str | None, limits: Limits) -> Table:
    dataset = _choose(_parse(text, limits), sheet)
    described = _object(dataset["dimension"], "'dimension'")
    # Version 1 keeps these two among the dimensions.
    ids: Any = dataset.get("id", described.get("id"))
    shape = _shape(ids, dataset.get("size", described.get("size")), limits)
    dims = [name.strip().lower() for name in ids]
    if len(set(dims)) < len(dims) or not all(dims):
        raise invalid("The JSON-stat 'id' has a name that is blank or repeated.")
    notes: list[str] = []
    coords, units = {}, []
    for dim, name, size in zip(dims, ids, shape, strict=True):
        where = f"dimension {quote(name)}"
        category = _object(_object(described.get(name), where).get("category"), f"{where} category")
        coords[dim] = _labels(category, size, where, notes)
        units += _units(category)
    values = _values(dataset["value"], math.prod(shape), notes)
    if units:
        notes.append(f"The file states the unit: {_listed(units)}. Values are as in the file.")
    notes += _status_notes(dataset.get("status"), values.size)
    return Table(Labelled(dims, coords, values.reshape(shape)), notes)


def _parse(text: str, limits: Limits) -> object:
    memory = 3 * len(text) + _BYTES_PER_ITEM * sum(map(text.count, ",:[{"))
    _check_memory(memory, limits)
    try:
        return orjson.loads(text)
    except orjson.JSONDecodeError as error:
        raise unreadable(
            f"The file starts as JSON, but is cut short or broken at line {error.lineno}, "
            f"column {error.colno}: {error.msg}."
        ) from None


def _check_memory(memory: int, limits: Limits) -> None:
    if memory > limits.max_memory_bytes:
        what = f"Reading the file needs about {memory:,} bytes of memory"
        raise too_large(what, limits.max_memory_bytes, "max_memory_bytes")


def _is_dataset(item: object) -> bool:
    return isinstance(item, dict) and "dimension" in item and "value" in item


def _choose(document: Any, sheet: str | None) -> Json:
    if _is_dataset(document):
        if sheet is not None:
            raise invalid("sheet=... does not apply to a single JSON-stat dataset. Leave it out.")
        return dict(document)
    named: list[tuple[str, Any]] = []
    match document:
        case {"class": "collection", "link": {"item": list(items)}}:
            named = [(str(item.get("label")), item) for item in items if isinstance(item, dict)]
        case dict():
            named = list(document.items())
    named = [(name, item) for name, item in named if _is_dataset(item)]
    names = [name for name, _ in named]
    if not names:
        raise no_table("JSON, but holds no JSON-stat dataset with 'dimension' and 'value'")
    if sheet is None:
        if len(names) > 1:
            raise invalid(
                f"The file holds {len(names)} datasets. Choose one with sheet=...: "
                f"{_listed(map(quote, names))}."
            )
        return dict(named[0][1])
    for keys in (names, [str(place + 1) for place in range(len(names))]):
        if sheet in keys:
            return dict(named[keys.index(sheet)][1])
    raise invalid(f"The file has no dataset {quote(sheet)} for sheet=... {suggest(sheet, names)}")


def _object(item: object, where: str) -> Json:
    if not isinstance(item, dict):
        raise invalid(f"The JSON-stat {where} is missing or is not an object.")
    return item


def _shape(ids: object, sizes: object, limits: Limits) -> list[int]:
    if not isinstance(ids, list) or not all(isinstance(name, str) for name in ids):
        raise invalid("The JSON-stat 'id' must be a list of the dimensions' names.")
    if len(ids) > _MOST_DIMENSIONS:
        raise invalid(f"The dataset has {len(ids):,} dimensions; the most is {_MOST_DIMENSIONS}.")
    if not (
        isinstance(sizes, list)
        and len(sizes) == len(ids)
        and all(type(size) in (int, float) and size >= 1 and size % 1 == 0 for size in sizes)
    ):
        raise invalid("The JSON-stat 'size' must have a whole number above 0 for each 'id'.")
    shape = [int(size) for size in sizes]
    if (cells := math.prod(shape)) > limits.max_table_cells:
        amount = f"{cells:,}" if cells < 10**18 else "more than 1e18"
        raise too_large(
            f"The dataset spans {amount} cells", limits.max_table_cells, "max_table_cells"
        )
    _check_memory(_BYTES_PER_CELL * cells, limits)
    return shape


def _labels(category: Json, size: int, where: str, notes: list[str]) -> list[str]:
    names = _object(category.get("label") or {}, f"label of {where}")
    codes = category.get("index", list(names))
    if isinstance(codes, dict):
        places = list(codes.values())
        if any(type(place) is not int for place in places) or sorted(places) != list(
            range(len(places))
        ):
            raise invalid(f"The index of {where} must use each place from 0 once.")
        codes = sorted(codes, key=codes.__getitem__)
    if not isinstance(codes, list) or any(type(code) not in (str, int) for code in codes):
        raise invalid(f"The index of {where} must be a list of codes or an object of places.")
    if len(codes) != size:
        raise invalid(f"The {where} has {len(codes):,} categories, but its size is {size:,}.")
    codes = [str(code) for code in codes]
    labels = [_text(names.get(code)) or code.strip() for code in codes]
    if len(set(labels)) < size:
        labels = [code.strip() for code in codes]
        notes.append(f"Labels of {where} repeat, so its codes are used.")
    if len(set(labels)) < size or not all(labels):
        raise invalid(f"The index of {where} has a code that is blank or repeated.")
    return labels


def _text(item: object) -> str:
    return str(item).strip() if isinstance(item, str | int | float) else ""


def _units(category: Json) -> list[str]:
    units: Json = category["unit"] if isinstance(category.get("unit"), dict) else {}
    found = []
    for code, unit in units.items():
        if isinstance(unit, dict):
            name = next(filter(None, (_text(unit.get(k)) for k in ("label", "base", "symbol"))), "")
            if power := _text(unit.get("multiplier") or None):
                name = f"{name} (multiplier {power})".strip()
            if name:
                found.append(quote(name) + (f" for {quote(code)}" if len(units) > 1 else ""))
    return found


def _values(given: object, count: int, notes: list[str]) -> Floats:
    if isinstance(given, list):
        if len(given) != count:
            raise invalid(f"The dataset has {len(given):,} values, but its sizes make {count:,}.")
        return _numbers(given, notes)
    sparse = _object(given, "'value'")
    for key in sparse:
        if not re.fullmatch(r"0|[1-9][0-9]{0,17}", key) or int(key) >= count:
            raise invalid(f"The key {quote(key)} of 'value' is not a place from 0 to {count - 1}.")
    values = np.full(count, np.nan)
    values[list(map(int, sparse))] = _numbers(list(sparse.values()), notes)
    return values


def _numbers(items: list[Any], notes: list[str]) -> Floats:
    if not set(map(type, items)) <= {int, float, type(None)}:
        markers: Counter[str] = Counter()
        items = [_number(item, markers) for item in items]
        if markers:
            notes.append(f"Text among the values is read as missing: {_counted(markers)}.")
    return np.array(items, dtype=np.float64)


def _number(item: object, markers: Counter[str]) -> object:
    if item is None or type(item) in (int, float):
        return item
    if isinstance(item, str):
        if _NUMBER.fullmatch(item.strip()) and math.isfinite(number := float(item.strip())):
            return number
        if not re.search(r"\d", item):
            markers[item] += 1
            return None
    raise invalid(f"The JSON-stat 'value' holds {quote(item)}, which is not a number.")


def _status_notes(status: object, count: int) -> list[str]:
    given = list(status.values()) if isinstance(status, dict) else status
    flags = given if isinstance(given, list) else [given]
    tally = Counter(flag for flag in flags if flag and isinstance(flag, str))
    if len(flags) == 1 and not isinstance(status, dict):
        tally = Counter(dict.fromkeys(tally, count))
    return [f"Cells have a status, which changes no value: {_counted(tally)}."] if tally else []


def _counted(tally: Counter[str]) -> str:
    return _listed(f"{quote(text)} ({count:,})" for text, count in tally.most_common())


def _listed(texts: Iterable[str]) -> str:
    first = list(islice(texts, _MOST_LISTED + 1))
    return ", ".join(first[:_MOST_LISTED] + ["..."] * (len(first) > _MOST_LISTED))
