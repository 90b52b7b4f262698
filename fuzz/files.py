"""Cases that start from files: tables, forms and request workbooks."""

import csv
import io
import itertools
import json
import re
import zipfile
from dataclasses import replace
from functools import cache
from unittest import mock

import numpy as np

from demoflux.schemas.pipeline import prepare
from demoflux.schemas.registry import ACTIONS, find_action
from demoflux.schemas.studies.plan import plan_study
from demoflux.service.intake import XLSX_TYPE, take_in
from demoflux.service.json_codec import decode, encode
from demoflux.service.tables.files.load import load_sheets
from demoflux.service.tables.layout.read import read_table
from demoflux.service.tables.options import read_options
from demoflux.service.tables.workbook.read import read_request
from demoflux.service.tables.workbook.write import request_workbook
from fuzz.choices import NUMBERS, mutated, mutated_bytes, mutated_grid
from fuzz.requests import LIMITS, ORDINARY, REQUESTS, arrays_of

_LABELS = {
    "year": ["2019", "2020", "2021"],
    "age": ["0-4", "5-9", "10+", "Total"],
    "sex": ["Men", "Women", "Both sexes"],
    "region": ["01 North", "02 South", "03 East"],
    "origin": ["North", "South"],
    "destination": ["North", "South"],
}
_WORKBOOK_WORDS = ["(null)", "(empty)", "(empty list)", "form", "in request order", "labelled"]
_WORKBOOK_WORDS += ["records", "nested lists", "sheet: population", "sheet: regions", "sheet:"]


def _grid(choices, labels):
    """A tidy or wide table over `labels`, perhaps in sections or under a title."""
    dims = list(labels)
    choices.shuffle(dims)
    cut = choices.below(len(dims) + 1)
    down, across = (
        list(itertools.product(*map(labels.get, part))) for part in (dims[:cut], dims[cut:])
    )
    header = [list(row) for row in zip(*across, strict=True)] or [["value"]]
    rows = [[None] * cut + row for row in header[:-1]] + [dims[:cut] + header[-1]]
    size = choices.pick([1, 1, 0.001, 1111, 1e306])
    least = choices.pick([0, 0, -100])
    rows += [[*key, *(size * choices.randrange(least, 100) for _ in across)] for key in down]
    if cut > 1 and choices.one_in(4):
        blank = [None] * (len(rows[0]) - 2)
        sections = itertools.groupby(rows[len(header) :], lambda row: row[0])
        body = [
            line for name, own in sections for line in ([name, *blank], *(row[1:] for row in own))
        ]
        rows = [row[1:] for row in rows[: len(header)]] + body
    return rows


def _as_text(choices, rows):
    text = io.StringIO()
    csv.writer(text, delimiter=choices.pick(",;\t|")).writerows(rows)
    return text.getvalue().encode(choices.pick(["utf-8"] * 6 + ["utf-16", "cp1252"]), "replace")


def _as_jsonstat(choices, labels):
    sizes = [len(own) for own in labels.values()]
    values = list(range(int(np.prod(sizes))))
    dataset = {
        "version": "2.0",
        "class": "dataset",
        "id": list(labels),
        "size": sizes,
        "role": {"time": ["year"]},
        "dimension": {
            dim: {
                "label": dim,
                "category": {
                    "index": choices.pick([own, {label: i for i, label in enumerate(own)}]),
                    "label": {label: label for label in own},
                    "unit": {own[0]: {"label": "thousands"}},
                },
            }
            for dim, own in labels.items()
        },
        "value": choices.pick([values, {str(i): i for i in values}]),
        "status": choices.pick(["p", {"0": "e"}, ["a"]]),
    }
    old = {"id": dataset["id"], "size": sizes, **dataset["dimension"]}
    bundle = {"a": {"dimension": old, "value": values}}
    collection = {"class": "collection", "link": {"item": [dataset]}}
    return json.dumps(mutated(choices, choices.pick([dataset, bundle, collection]))).encode()


def _options(choices, labels):
    dim = choices.pick([*labels, "row", "measure"])
    label = str(choices.pick(labels.get(dim, ["1"])))
    known = {
        "dims": ",".join(choices.pick([*labels, *_LABELS]) for _ in choices.times(5)),
        "select": f"{dim}:{label}",
        "drop": label,
        "value": label,
        "totals": "keep",
        "decimal": choices.pick(".,"),
        "range": choices.pick(["A1:B3", "B:C", "2:3", "A2:Z", "B2:B2", "A999999999:ZZZ"]),
        "encoding": choices.pick(
            ["utf-7", "idna", "hex", "punycode", "unicode_escape", "undefined"]
        ),
        "sheet": "1",
        "scale": choices.pick(["1000", "1e15", "5e-324"]),
        "fill": "0",
    }
    name = choices.pick(known)
    return name, choices.text() if choices.one_in(4) else known[name]


def _table(choices, labels, odd=True):
    if odd and choices.one_in(6):
        return _as_jsonstat(choices, {dim: list(map(str, own)) for dim, own in labels.items()})
    rows = _grid(choices, labels)
    data = _as_text(choices, mutated_grid(choices, rows, choices.text, 6) if odd else rows)
    return mutated_bytes(choices, data) if odd and choices.one_in(8) else data


def make_tables(choices):
    dims = {choices.pick(_LABELS): None for _ in choices.times(5)}
    labels = {dim: _LABELS[dim][: 1 + choices.below(4)] for dim in dims}
    return _table(choices, labels), [_options(choices, labels) for _ in choices.times(4)][1:]


def check_tables(data, pairs):
    options = read_options(pairs)
    table = read_table(data, options, LIMITS)
    array = table.array
    encode([array.dims, array.coords, array.data.ravel(), table.notes])
    assert len(set(array.dims)) == len(array.dims), "a dimension is repeated"
    assert all(len(set(own)) == len(own) for own in array.coords.values()), "a label is repeated"
    assert array.data.size == np.prod([len(own) for own in array.coords.values()]) > 0
    assert not np.isinf(array.data).any(), "a value is infinite"
    if np.isnan(array.data).any():
        assert options.fill is None, "a value is missing in spite of fill"
        # A list of flows needs no diagonal, and JSON-stat says null itself.
        is_expected = "origin" in array.dims or data.startswith(b"{")
        assert table.notes or is_expected, "a value is missing without a note"
    table.locate([length - 1 for length in array.data.shape][: len(array.dims)])


def make_forms(choices):
    position = choices.below(len(ORDINARY))
    action, request = ORDINARY[position]
    fields = arrays_of(position) or [("/fertility", ("age",), {"age": [15, 20, 25]})]
    path, _, own = choices.pick(fields)
    labels = {
        dim: list(names)[:25] for dim, names in list(own.items())[:3] if not choices.one_in(5)
    }
    name = path[1:]
    left_out = {name, choices.pick(request) if choices.one_in(3) else None}
    request = {key: value for key, value in request.items() if key not in left_out}
    if choices.one_in(5):
        action, request = f"{action.partition('/')[0]}/scenarios", {"base": request}
    request = mutated(choices, request) if choices.one_in(4) else request
    parts = [("request", json.dumps(request).encode(), False)]
    parts.append((name, _table(choices, labels, choices.one_in(2)), True))
    for _ in choices.times(4)[1:]:
        if choices.one_in(2):
            option, text = _options(choices, labels)
            option = choices.pick(["between", "shape"]) if choices.one_in(6) else option
            parts.append((f"{name}.{option}", text.encode(), False))
        else:
            known = [name, "action", "scenarios", "regions", "ages", "outputs"]
            first = choices.pick(known if choices.one_in(2) else [name, *map(str, request)])
            rest = [choices.pick(["0", "1", choices.text()]) for _ in choices.times(4)[1:]]
            content = choices.pick([choices.text(), json.dumps(choices.value())])
            parts.append(("/".join([first, *rest]), content.encode(), choices.one_in(5)))
    body = b"".join(
        f'--edge\r\nContent-Disposition: form-data; name="{key}"'.encode()
        + b'; filename="f"' * is_file
        + b"\r\n\r\n%b\r\n" % content
        for key, content, is_file in parts
    )
    body += b"--edge--\r\n"
    content_type = "multipart/form-data; boundary=edge"
    if choices.one_in(20):
        content_type = mutated_bytes(choices, content_type.encode()).decode("latin-1")
    if choices.one_in(10):
        body = mutated_bytes(choices, body[:70]) + body[70:]
    return action, content_type, mutated_bytes(choices, body) if choices.one_in(20) else body


def check_intake(action, content_type, body):
    """As far as the model, so that faults are traced back to their cells."""
    intake = take_in(action, content_type, body, LIMITS)
    encode(intake.warnings)
    with intake.explained():
        request, found = decode(intake.body, LIMITS), find_action(action)
        if action in ACTIONS:
            prepare(found, request, LIMITS)
        else:
            plan_study(found.family, found.study, request, LIMITS)


# A workbook takes a process to load, so these are loaded once and changed as cells.
_WORKBOOKS = REQUESTS[::3]


@cache
def _workbook(position):
    return request_workbook(*_WORKBOOKS[position], "A title")


@cache
def _sheets(position):
    return load_sheets(_workbook(position), LIMITS)


def make_workbooks(choices):
    position = choices.below(len(_WORKBOOKS))
    sheets = list(_sheets(position))
    names = [row[0] for row in sheets[0].rows if isinstance(row[0], str)]

    def cell():
        match choices.below(6):
            case 0:
                return float(choices.pick(NUMBERS))
            case 1:
                return choices.pick([*_WORKBOOK_WORDS, True, f"sheet: {choices.pick(sheets).name}"])
            case 2:
                return f"{choices.pick(names)}/{choices.pick(['0', choices.text()])}"
        return choices.text()

    for _ in choices.times(3):
        which = 0 if choices.one_in(2) else choices.below(len(sheets))
        rows = sheets[which].rows if which else [row[:2] for row in sheets[0].rows]
        sheets[which] = replace(sheets[which], rows=mutated_grid(choices, rows, cell, 2))
    return _WORKBOOKS[position][0], sheets


def check_workbooks(action, sheets):
    with mock.patch("demoflux.service.tables.workbook.read.load_sheets", return_value=sheets):
        # The writer of JSON would turn a number that is not finite into a field left out.
        json.dumps(read_request(b"", action, LIMITS)[0], allow_nan=False)
        check_intake(action, XLSX_TYPE, b"")


def make_archives(choices):
    """A workbook with damaged bytes, or with a changed attribute in its XML."""
    position = choices.below(len(_WORKBOOKS))
    data, changed = _workbook(position), io.BytesIO()
    if choices.one_in(4):
        return _WORKBOOKS[position][0], XLSX_TYPE, mutated_bytes(choices, data)
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(changed, "w") as new:
        chosen = choices.pick(name for name in old.namelist() if name.startswith("xl/"))
        for name in old.namelist():
            part = old.read(name)
            if name == chosen:
                found = choices.pick(re.finditer(rb'(?<==")[^"]*|(?<=<v>)[^<]*', part))
                text = choices.pick([choices.text(), "XFD1048576", "A1:XFD1048576", "A0", "e"])
                part = part[: found.start()] + text.encode() + part[found.end() :]
            new.writestr(name, part)
    return _WORKBOOKS[position][0], XLSX_TYPE, changed.getvalue()
