"""The records of CSV, TSV and their like."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice

from demoflux.schemas.limits import Limits
from demoflux.service.tables.files.refusals import too_large, unreadable
from demoflux.service.tables.types import Cell

# Commas also stand in titles and numbers, so they need more evidence than the others.
_WEIGHTS = {"\t": 1.0, ";": 1.0, "|": 0.9, ",": 0.6}
_SAMPLE_CHARACTERS = 1_000_000
_SAMPLE_RECORDS = 500
_SAMPLE_COLUMNS = 40
_BYTES_PER_CELL = 80
_BYTES_PER_ROW = 200

_DECLARATION = re.compile(r'"?sep=([^\r\n"\w])"?[,;\t ]*(?=[\r\n]|\Z)', re.IGNORECASE)
_NUMBER = re.compile(r"[-+−(]?[.,]?\d[\d\s.,'\u2019]{0,30}(e[-+]?\d+)?[ %*)a-z]{0,4}", re.I)
_CUT_ELSEWHERE = re.compile(r'.[,;|]$|[,;|\t]"|"[,;|\t]')
_GAP = re.compile(r"[ \t]{2,}")
_EXCEL_TEXT = re.compile(r'="(.*)"', re.DOTALL)
# Writers of CSV, this one included, mark text so that a spreadsheet takes it for no formula.
_APOSTROPHE_GUARD = re.compile("'[-=+@]")


def read_records(text: str, limits: Limits) -> tuple[list[list[Cell]], str]:
    """One list of trimmed cells for each record, without blanks at its end; and the separator."""
    text = text.rstrip("\x1a\0\r\n")
    if declared := _DECLARATION.match(text):
        # Its line stays as a blank row, so that rows are numbered as lines are.
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _find_separator(text[:_SAMPLE_CHARACTERS])
        if _is_aligned(text[:_SAMPLE_CHARACTERS], separator):
            _check_size(text, "  ", limits)
            text, separator = _with_tabs(text), "\t"
    _check_size(text, separator, limits)
    padding = "\xa0\u202f" + "\t" * (separator != "\t")
    if '"' in text and any(space in text for space in padding):
        # The csv module skips only plain spaces before a quote.
        text = re.sub(f'(?<![^{re.escape(separator)}\r\n])[ {padding}]++(?=")', "", text)
    has_guards = _APOSTROPHE_GUARD.search(text) is not None
    rows = []
    for record in _checked_records(text, separator):
        if has_guards:
            record = [cell[1:] if _APOSTROPHE_GUARD.match(cell) else cell for cell in record]
        row: list[Cell] = [cell.strip() or None for cell in record]
        while row and row[-1] is None:
            row.pop()
        rows.append(row)
    return rows, separator


def _lines(text: str) -> Iterable[str]:
    """StringIO would take four bytes a character, and splitlines cuts at more than CR and LF."""
    return io.TextIOWrapper(io.BytesIO(text.encode()), encoding="utf-8", newline="")


def _find_separator(sample: str) -> str:
    present = [mark for mark in _WEIGHTS if mark in sample] or [","]
    return max(present, key=lambda mark: _evidence(sample, mark))


def _is_aligned(sample: str, separator: str) -> bool:
    """Whether the columns are set apart by runs of spaces, and by no separator."""
    if "  " not in sample or _evidence(sample, separator)[0]:
        return False
    lines = islice(_lines(sample), _SAMPLE_RECORDS)
    return sum(_is_data(_GAP.split(line.strip())) for line in lines) > 1


def _with_tabs(text: str) -> str:
    """Spaces do not show which cell is empty, so every row of numbers has to be whole."""
    rows, width = [], None
    for number, line in enumerate(_lines(text), 1):
        cells = _GAP.split(line.strip())
        if width is None and _is_data(cells):
            width = len(cells)
        elif width and len(cells) != width and _is_data(cells):
            raise unreadable(
                f"The columns are set apart by spaces, and line {number} has {len(cells)} where "
                f"the lines above have {width}. Mark empty cells with a dot, or save it as CSV."
            )
        rows.append("\t".join(cells))
    return "\n".join(rows)


def _evidence(sample: str, separator: str) -> tuple[float, float]:
    """Rows of data count, twice if as long as the row above. Any split row breaks a tie."""
    score = split = above = 0
    reader = csv.reader(_lines(sample), delimiter=separator, skipinitialspace=True)
    with suppress(csv.Error):
        for record in islice(filter(None, reader), _SAMPLE_RECORDS):
            score += _is_data(record) * (1 + (len(record) == above))
            split += len(record) > 1
            above = len(record)
    return score * _WEIGHTS[separator], split * _WEIGHTS[separator]


def _is_data(record: list[str]) -> bool:
    cells = list(islice(filter(None, map(str.strip, record)), _SAMPLE_COLUMNS))
    return (
        len(cells) > 1
        and any(map(_NUMBER.fullmatch, cells))
        and not any(map(_CUT_ELSEWHERE.search, cells))
    )


def _check_size(text: str, separator: str, limits: Limits) -> None:
    lines = 1 + text.count("\n") + text.count("\r") - text.count("\r\n")
    cells = lines + text.count(separator)
    if cells > limits.max_table_cells:
        what = f"The file has about {cells:,} cells"
        raise too_large(what, limits.max_table_cells, "max_table_cells")
    memory = 3 * len(text) + _BYTES_PER_CELL * cells + _BYTES_PER_ROW * lines
    if memory > limits.max_memory_bytes:
        what = f"Reading the file needs about {memory:,} bytes of memory"
        raise too_large(what, limits.max_memory_bytes, "max_memory_bytes")


def _checked_records(text: str, separator: str) -> Iterator[list[str]]:
    """The csv module's strict mode refuses harmless things, and its lax mode swallows rows."""
    lines = list(_lines(text))
    # The added line is a record of its own unless a quote is still open.
    reader = csv.reader(chain(lines, ["\n"]), delimiter=separator, skipinitialspace=True)
    has_quotes, start = '"' in text, 0
    try:
        for record in reader:
            if start == len(lines):
                return
            end = reader.line_num
            if has_quotes and (end > start + 1 or '"' in "".join(record)):
                if end > len(lines) or _swallows_data(lines[start:end], record, separator):
                    raise unreadable(
                        f"A quote in line {start + 1} is never closed, or only by a quote of "
                        "another cell. Close it or remove it."
                    )
                record = [_without_excel_guard(cell) for cell in record]
            start = end
            yield record
    except csv.Error:
        raise unreadable(
            f"A cell in line {start + 1} runs on for more than {csv.field_size_limit():,} "
            "characters: a quote is never closed, or the file is not a table."
        ) from None


def _swallows_data(lines: list[str], record: list[str], separator: str) -> bool:
    """Whether the lines of one record are really cells or rows that a stray quote has joined."""
    if len(lines) == 1 and not any('"' in cell and separator in cell for cell in record):
        return False
    parts = [line.replace('"', "").split(separator) for line in lines]
    mark = re.escape(separator)
    cell = f'(?> *"(?:[^"]++|"")*+"[^\\S{mark}]*|(?! *")[^{mark}]*)'
    if not re.fullmatch(f"{cell}(?:{mark}{cell})*+", "".join(lines)):
        return any(map(_is_data, parts))
    # Two stray quotes, such as ditto marks, make a well-formed cell of the rows between them.
    ends = (parts[0], parts[-1])
    whole_rows = all(len(part) == len(record) for part in ends)
    return len(lines) > 1 and whole_rows and _is_data(parts[-1] + parts[0])


def _without_excel_guard(cell: str) -> str:
    """Portals write ="01001" so that Excel keeps the zero."""
    guarded = _EXCEL_TEXT.fullmatch(cell.strip())
    return guarded[1] if guarded else cell
