"""Cases that start from the examples' JSON: array forms, pointers and odd labels."""

import copy
import io
import itertools
import json
import math
import zipfile
from functools import cache
from xml.etree import ElementTree

import numpy as np

from demoflux.schemas.arrays.forms import array_fields
from demoflux.schemas.limits import Limits
from demoflux.schemas.pipeline import prepare
from demoflux.schemas.registry import ACTIONS, EXAMPLES, FAMILY_STUDIES, find_action
from demoflux.service.compute import compute
from demoflux.service.json_codec import decode
from demoflux.service.tables.writing.export import export
from fuzz.choices import NUMBERS, mutated, slots

LIMITS = Limits(
    max_years=300,
    max_work=3e8,
    max_study_work=5e8,
    max_study_runs=100,
    max_memory_bytes=300_000_000,
    max_table_cells=100_000,
)
REQUESTS = [
    (f"{family.name}/{example.action}", json.loads(json.dumps(example.request)))
    for family, example in EXAMPLES.values()
]
ORDINARY = [case for case in REQUESTS if case[0] in ACTIONS]
STUDIES = [case for case in REQUESTS if case[0] in FAMILY_STUDIES]


def run(action, request):
    return json.loads(compute(find_action(action), json.dumps(request).encode(), LIMITS))


@cache
def arrays_of(position):
    """The path, dimensions and labels of each array field of an ordinary example."""
    action, request = ORDINARY[position]
    job = prepare(ACTIONS[action], request, LIMITS)
    return [
        (path, spec.allowed_dims, job.arrays[given].labels)
        for path, spec, given in array_fields(job.request)
    ]


def array_form(choices, allowed, labels):
    dims = [dim for dim in allowed if (dim in labels or dim == "year") and choices.one_in(2)][:3]
    choices.shuffle(dims)
    coords = {dim: list(labels.get(dim, [0, 2020, 2030]))[:: choices.pick([1, -1])] for dim in dims}
    number = choices.pick([0.01, 0.01, 1, choices.pick(NUMBERS)])
    if choices.one_in(2):
        cells = itertools.islice(itertools.product(*coords.values()), 40)
        rows = [dict(zip(dims, cell, strict=True), value=number) for cell in cells]
        form = {"records": rows} | ({"fill": 0} if choices.one_in(2) else {})
    else:
        data = np.full([len(coords[dim]) for dim in dims], float(number)).tolist()
        form = {"dims": dims, "coords": coords, "data": data}
    return form | ({"between": "linear"} if choices.one_in(5) else {})


def _with_array(choices, odd):
    position = choices.pick(i for i in range(len(ORDINARY)) if arrays_of(i))
    action, request = copy.deepcopy(ORDINARY[position])
    path, allowed, labels = choices.pick(arrays_of(position))
    form, node = array_form(choices, allowed, labels), request
    *way, last = path[1:].split("/")
    for key in way:
        node = node[int(key) if isinstance(node, list) else key]
    node[last] = mutated(choices, form) if odd else form
    return action, request


def make_arrays(choices):
    return _with_array(choices, odd=not choices.one_in(8))


def check_arrays(action, request):
    job = prepare(ACTIONS[action], decode(json.dumps(request).encode(), LIMITS), LIMITS)
    for array in job.arrays.values():
        assert np.isfinite(array.timeline.values).all(), f"{array.path} is not finite"


def make_requests(choices):
    action, request = _with_array(choices, False) if choices.one_in(4) else choices.pick(REQUESTS)
    return action, mutated(choices, request, 2)


@cache
def _base_response(position):
    action, request = STUDIES[position]
    return run(f"{action.partition('/')[0]}/{request['action']}", request["base"])


def _pointer_into(choices, node):
    path = ""
    while isinstance(node, dict | list) and node and not (path and choices.one_in(2)):
        key = choices.pick(node) if isinstance(node, dict) else choices.below(len(node))
        path, node = f"{path}/{key}", node[key]
    return path + (f"/{choices.text()}" if choices.one_in(8) else "")


def _selection(choices, response):
    arrays = [one for one in response.values() if isinstance(one, dict) and "coords" in one]
    dim, labels = choices.pick(choices.pick(arrays)["coords"].items())
    one, other = choices.pick(labels), choices.pick(labels)
    ways = [one, [one, other], {"from": one}, {"from": one, "to": other}, {}, choices.value()]
    return {"age" if choices.one_in(8) else dim: choices.pick(ways)}


def make_pointers(choices):
    position = choices.below(len(STUDIES))
    (action, request), response = copy.deepcopy(STUDIES[position]), _base_response(position)
    base = request.pop("base")
    request |= {"draws": 3} if "draws" in request else {}
    for _ in choices.times(3):
        field = choices.pick(name for name in request if isinstance(request[name], dict | list))
        entry = choices.pick(node for node, key in slots(request[field]) if key == "path")
        is_measure = field.startswith("measure")
        match choices.below(4):
            case 0 | 1:
                entry["path"] = _pointer_into(choices, response if is_measure else base)
                entry.pop("select", None)
            case 2:
                entry["select"] = _selection(choices, response)
            case _ if is_measure:
                entry["keep"] = list(_selection(choices, response))
                if choices.one_in(2):
                    entry["per"] = {"path": _pointer_into(choices, response)}
            case _ if field == "scenarios":
                entry.pop("scale", None)
                entry[choices.pick(["set", "add", "scale"])] = choices.value()
            case _:
                entry["by"] = choices.pick(["set", "add", "scale"])
    return action, (mutated(choices, request) if choices.one_in(3) else request) | {"base": base}


def _renamed(node, names):
    if isinstance(node, dict):
        return {names.get(key, key): _renamed(value, names) for key, value in node.items()}
    if isinstance(node, list):
        return [_renamed(item, names) for item in node]
    return names.get(node, node) if isinstance(node, str) else node


def _names_in(request):
    base = request.get("base", request)
    lists = [base.get(field, ()) for field in ("regions", "groups", "merge")]
    lists += [request.get(field, ()) for field in ("scenarios", "measures", "parameters")]
    return [name for names in lists for name in names]


def make_exports(choices):
    action, request = choices.pick(case for case in REQUESTS if _names_in(case[1]))
    request = _renamed(
        request, {name: choices.text() for name in _names_in(request) if choices.one_in(2)}
    )
    if "years" in request:
        request["years"] = request.get("step", 5)
    for field in ("measures",) if "measures" in request and choices.one_in(2) else ():
        for measure in request[field].values():
            measure["keep"] = [choices.pick(["year", "region"])]
    kind = choices.pick(["csv", "xlsx", "jsonstat"])
    return action, request, kind, choices.below(20) if kind == "csv" or choices.one_in(2) else None


def check_exports(action, request, kind, table):
    from demoflux.service.tables.writing.gather import gather

    response = run(action, request)
    if table is not None:
        tables = gather(response, action, request).tables
        table = tables[table % len(tables)].name
    content = export(response, kind, action=action, request=request, table=table, limits=LIMITS)
    if kind == "xlsx":
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            for name in archive.namelist():
                ElementTree.fromstring(archive.read(name))
    elif kind == "jsonstat":
        document = json.loads(content)
        for dataset in document["link"]["item"] if "size" not in document else [document]:
            assert len(set(dataset["id"])) == len(dataset["size"]), "two dimensions share an id"
            assert len(dataset["value"]) == math.prod(dataset["size"]), (
                "values do not fill the cube"
            )
    else:
        content.decode()
