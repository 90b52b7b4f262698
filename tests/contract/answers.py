"""Send a stored request, and compare the answer with the stored one."""

import base64
import csv
import io
import json

import openpyxl

from tests.contract.surfaces import RECORDS

ANSWERS = RECORDS / "answers"

# A number may move by RELATIVE of itself, plus FLOOR of the largest in its array or of 1.
RELATIVE = 1e-9
FLOOR = 1e-12
# Sensitivities are differences of nearby runs, which magnify rounding.
RELATIVE_OF_DERIVATIVES = 1e-6

# Text for people, which may be reworded. The record keeps only that it is there.
_PROSE = {"message", "detail", "title", "summary", "description", "source", "version", "label"}
_ANY_TEXT = "(any text)"
# Lists that may grow, and the field by which their objects are known.
_KEYS = ("code", "name")


def stored_cases():
    files = sorted(ANSWERS.glob("*.jsonl"))
    lines = (line for path in files for line in path.read_text(encoding="utf-8").splitlines())
    return [json.loads(line) for line in lines]


def exchange(client, request):
    """The status, media type and body of the answer, as JSON whatever its format."""
    options = {name: request[name] for name in ("json", "content", "headers") if name in request}
    if "base64" in request:
        options["content"] = base64.b64decode(request["base64"])
    if "files" in request:
        files = {name: (name, text.encode()) for name, text in request["files"].items()}
        options |= {"files": files, "data": request["fields"]}
    reply = client.request(request["method"], request["url"], **options)
    media_type = reply.headers["content-type"].partition(";")[0]
    return {"status": reply.status_code, "type": media_type, "body": _body(reply, media_type)}


def _body(reply, media_type):
    if media_type.endswith("ndjson"):
        return _without_prose(json.loads(reply.text.splitlines()[-1]))
    if media_type.endswith("json"):
        return _without_prose(reply.json())
    if media_type == "text/csv":
        header, *rows = csv.reader(io.StringIO(reply.content.decode("utf-8-sig")))
        return [header, *([*labels, float(value)] for *labels, value in rows)]
    if media_type.endswith(".sheet"):
        book = openpyxl.load_workbook(io.BytesIO(reply.content))
        # The sheets of tables lie between the summary and the request, and start in row 4.
        tables = book.sheetnames[1 : book.sheetnames.index("Request")]
        return {
            name: [list(row) for row in book[name].iter_rows(min_row=4, values_only=True)]
            if name in tables and name not in ("Warnings", "Chart data")
            else None
            for name in book.sheetnames
        }
    return _ANY_TEXT


def _without_prose(node, key=None):
    if key in ("notes", "note"):
        return _ANY_TEXT
    if isinstance(node, dict):
        return {name: _without_prose(value, name) for name, value in node.items()}
    if isinstance(node, list):
        return [_without_prose(item) for item in node]
    return _ANY_TEXT if key in _PROSE and isinstance(node, str) else node


def differences(stored, now, relative=RELATIVE, path="", scale=None):
    """What `now` lacks or has changed. What it adds is no difference."""
    if isinstance(stored, dict) and isinstance(now, dict):
        for name, value in stored.items():
            if name in now:
                yield from differences(value, now[name], relative, f"{path}/{name}")
            else:
                yield f"{path}/{name} is gone"
    elif isinstance(stored, list) and isinstance(now, list):
        if path.endswith("/outputs"):
            yield from (f"{path} has lost {name}" for name in stored if name not in now)
        elif path.endswith("/warnings") or _key_of(stored):
            key = _key_of(stored) or "code"
            old, new = ({item[key]: item for item in items} for items in (stored, now))
            yield from differences(old, new, relative, path)
        elif len(stored) != len(now):
            yield f"{path} had {len(stored)} items and has {len(now)}"
        else:
            scale = scale or _largest(stored)
            for position, (old, new) in enumerate(zip(stored, now, strict=True)):
                yield from differences(old, new, relative, f"{path}/{position}", scale)
    elif _is_number(stored) and _is_number(now):
        if not abs(now - stored) <= relative * abs(stored) + FLOOR * (scale or 1):
            yield f"{path} was {stored!r} and is {now!r}"
    elif type(stored) is not type(now) or stored != now:
        yield f"{path} was {stored!r:.80} and is {now!r:.80}"


def _key_of(items):
    is_objects = items and all(isinstance(item, dict) for item in items)
    return next((key for key in _KEYS if is_objects and all(key in one for one in items)), None)


def _largest(node):
    if isinstance(node, list):
        return max(map(_largest, node), default=1)
    return max(abs(node), 1) if _is_number(node) else 1


def _is_number(value):
    return type(value) in (int, float)
