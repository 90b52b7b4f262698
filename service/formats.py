"""The formats of an answer: which one the caller wants, and the answer in it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, cast

from demoflux.schemas.limits import Limits
from demoflux.schemas.problems import ProblemError, quote, suggest
from demoflux.service.intake import XLSX_TYPE, Intake
from demoflux.service.json_codec import NDJSON_TYPE, decode, encode

Kind = Literal["json", "csv", "xlsx", "jsonstat"]

# In the order of preference, where Accept weighs several alike.
MEDIA_TYPES: dict[Kind, str] = {
    "json": "application/json",
    "csv": "text/csv",
    "xlsx": XLSX_TYPE,
    "jsonstat": "application/json-stat+json",
}
JSON_HEADERS = {"Content-Type": MEDIA_TYPES["json"]}
WARNINGS_HEADER = "Demoflux-Warnings"


@dataclass(frozen=True)
class Format:
    """`table` names the one table that is wanted. `progress` asks for a study's stream."""

    kind: Kind = "json"
    table: str | None = None
    progress: bool = False


@dataclass(frozen=True)
class Rendered:
    content: bytes
    headers: dict[str, str]


_PLAIN, _PLAIN_ACCEPTS = Format(), ("", "*/*", MEDIA_TYPES["json"])


def choose_format(options: Mapping[str, str], accept: str) -> Format:
    """The option `format` wins over Accept. JSON is the answer to an Accept that names no other."""
    if not options and accept in _PLAIN_ACCEPTS:
        return _PLAIN
    weights = accept_weights(accept)
    kind = cast(Kind, options.get("format"))
    if "format" not in options:
        kind = max(MEDIA_TYPES, key=lambda name: weights.get(MEDIA_TYPES[name], 0))
    elif kind not in MEDIA_TYPES:
        raise ProblemError.at("", f"Unknown format {quote(kind)}. {suggest(kind, MEDIA_TYPES)}")
    if kind == "json" and "table" in options:
        message = "The option table needs format=csv, xlsx or jsonstat. For JSON, use outputs."
        raise ProblemError.at("", message)
    progress = 0 < weights.get(NDJSON_TYPE, 0) >= weights.get(MEDIA_TYPES["json"], 0)
    return Format(kind, options.get("table"), progress and kind == "json")


def accept_weights(header: str) -> dict[str, float]:
    weights = {}
    for entry in header.lower().replace(" ", "").split(","):
        name, *options = entry.split(";")
        weight = next((option[2:] for option in options if option.startswith("q=")), "1")
        is_number = weight.isascii() and weight.replace(".", "", 1).isdecimal()
        weights[name] = float(weight) if is_number else 1.0
    return weights


def render(
    response: dict[str, Any], wanted: Format, action: str, intake: Intake, limits: Limits
) -> Rendered:
    """The answer to `intake`, with the notes on its tables among the warnings."""
    response = with_notes(response, intake)
    if wanted.kind == "json":
        return Rendered(encode(response), JSON_HEADERS)
    from demoflux.service.tables.writing.export import export

    request = cast(dict[str, Any], decode(intake.body, limits))
    content = export(
        response, wanted.kind, action=action, request=request, table=wanted.table, limits=limits
    )
    headers = file_headers(action.replace("/", "-"), wanted.kind)
    # A CSV file has no room for warnings.
    if codes := dict.fromkeys(warning["code"] for warning in response["warnings"]):
        headers[WARNINGS_HEADER] = ", ".join(codes)
    return Rendered(content, headers)


def with_notes(response: dict[str, Any], intake: Intake) -> dict[str, Any]:
    if not intake.warnings:
        return response
    return response | {"warnings": [*intake.warnings, *response["warnings"]]}


def file_headers(stem: str, kind: Kind) -> dict[str, str]:
    """`stem` is a name of ours, never a caller's text."""
    suffix = "jsonstat.json" if kind == "jsonstat" else kind
    return {
        "Content-Type": MEDIA_TYPES[kind] + ("; charset=utf-8" if kind == "csv" else ""),
        "Content-Disposition": f'attachment; filename="{stem}.{suffix}"',
        "Vary": "Accept",
    }
