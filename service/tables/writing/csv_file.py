"""One table as CSV that Excel and pandas both open."""

import codecs
import io
from collections.abc import Iterator, Sequence
from itertools import islice, product

from demoflux.schemas.arrays.labelled import Labelled
from demoflux.schemas.limits import Limits
from demoflux.service.tables.writing.contents import Array, Listing, Table, Value

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
# Excel splits at semicolons in much of Europe, where the rest of a bare label would start a cell.
_NEEDS_QUOTES = frozenset(',;"\t\r\n')
_LONGEST_NUMBER = len("-2.2250738585072014e-308\r\n")
_ROWS_AT_ONCE = 4096


def write_csv(table: Table, limits: Limits) -> bytes:
    if isinstance(table, Array):
        header = [*table.array.dims, "value"]
        labels = [[_cell(x) + b"," for x in table.array.coords[dim]] for dim in table.array.dims]
        row_bytes = sum(sum(map(len, some)) / max(len(some), 1) for some in labels)
        size = table.array.data.size * (row_bytes + _LONGEST_NUMBER)
        lines = _array_lines(table.array, labels)
    else:
        if isinstance(table, Listing):
            header, rows = [column.name for column in table.columns], table.rows
        else:
            header = ["name", "unit", "value"]
            rows = [[one.name, one.unit, one.value] for one in table.figures]
        size = sum(len(_line(row)) for row in rows)
        lines = map(_line, rows)
    # The buffer may be copied as it grows.
    advice = "Use shorter labels, report_years or format=json."
    limits.require("max_memory_bytes", 2 * size, "", "This CSV file needs about {} bytes", advice)
    buffer = io.BytesIO()
    buffer.write(codecs.BOM_UTF8 + _line(header))
    buffer.writelines(lines)
    return buffer.getvalue()


def _array_lines(array: Labelled, labels: list[list[bytes]]) -> Iterator[bytes]:
    starts, values = map(b"".join, product(*labels)), array.data.reshape(-1)
    for first in range(0, values.size, _ROWS_AT_ONCE):
        some = values[first : first + _ROWS_AT_ONCE].tolist()
        yield b"".join(
            b"%b%r\r\n" % (start, value) if value == value else start + b"\r\n"
            for start, value in zip(islice(starts, len(some)), some, strict=True)
        )


def _line(values: Sequence[Value]) -> bytes:
    # Readers skip a line with nothing on it.
    return (b",".join(map(_cell, values)) or b'""') + b"\r\n"


def _cell(value: Value) -> bytes:
    if value is None:
        return b""
    if not isinstance(value, str):
        return str(value).upper().encode() if isinstance(value, bool) else str(value).encode()
    text = "'" + value if value.startswith(_FORMULA_STARTS) else value
    if not _NEEDS_QUOTES.isdisjoint(text):
        text = '"' + text.replace('"', '""') + '"'
    return text.encode()
