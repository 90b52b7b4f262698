"""A response as a file."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Literal

from demoflux.schemas.limits import Limits
from demoflux.service.tables.writing.csv_file import write_csv
from demoflux.service.tables.writing.gather import gather
from demoflux.service.tables.writing.json_stat import write_json_stat
from demoflux.service.tables.writing.xlsx_file import write_xlsx


def export(
    response: Mapping[str, Any],
    kind: Literal["csv", "xlsx", "jsonstat"],
    *,
    action: str,
    request: dict[str, Any],
    table: str | None,
    limits: Limits,
) -> bytes:
    """The `response` of `action` (as family/action) to `request`, or only its `table`.

    Arrays in `response` may be `Labelled` or parsed JSON.
    """
    contents = gather(response, action, request)
    chosen = None if table is None else contents.find(table)
    if kind == "csv":
        return write_csv(chosen or contents.only(), limits)
    if kind == "jsonstat":
        return write_json_stat(contents, chosen)
    if chosen is not None:
        contents = replace(contents, tables=[] if chosen is contents.warnings else [chosen])
    return write_xlsx(contents, action, request, limits)
