"""What calamine leaves out of an xls workbook, from the records of [MS-XLS] in a compound file."""

import struct
from collections.abc import Iterator, Sequence

from demoflux.service.tables.files.grid import Marks, check_span, padded_digits
from demoflux.service.tables.files.refusals import damaged, encrypted, no_table

_FORMULA, _END, _FILEPASS, _SHEET, _MULRK, _STYLE = 0x06, 0x0A, 0x2F, 0x85, 0xBD, 0xE0
_LABELSST, _NUMBER, _LABEL, _BOOLERR, _RK, _FORMAT = 0xFD, 0x203, 0x204, 0x205, 0x27E, 0x41E
_BEGIN = 0x809
_CELLS = {_FORMULA, _MULRK, _LABELSST, _NUMBER, _LABEL, _BOOLERR, _RK}
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_LAST_SECTOR = 0xFFFFFFFA
_SMALL_STREAM, _SMALL_SECTOR = 4096, 64


def xls_marks(data: bytes, most_cells: int) -> list[Marks]:
    """The marks of each sheet, in the workbook's order."""
    stream = _workbook_stream(data)
    is_unicode = stream[4:6] == b"\0\x06"  # Excel 97 and later
    padding: dict[int, int] = {}
    formats: list[int] = []
    sheets: list[tuple[str, int]] = []
    for kind, body in _records(stream, 0):
        if kind == _FILEPASS:
            raise encrypted()
        if kind == _FORMAT:
            code = _text(body[4:]) if is_unicode else body[3:].decode("latin-1")
            padding[int.from_bytes(body[:2], "little")] = padded_digits(code)
        elif kind == _STYLE:
            formats.append(int.from_bytes(body[2:4], "little"))
        elif kind == _SHEET:
            name = _text(body[7:]) if is_unicode else body[7:].decode("latin-1")
            sheets.append((name, int.from_bytes(body[:4], "little")))
    if len({start for _, start in sheets}) < len(sheets):
        raise damaged("two sheets share their records")
    styles = {style: padding[code] for style, code in enumerate(formats) if padding.get(code)}
    return [_sheet_marks(name, _records(stream, at), styles, most_cells) for name, at in sheets]


def _text(flagged: bytes) -> str:
    return flagged[1:].decode("utf-16-le" if flagged[0] & 1 else "latin-1", "replace")


def _sheet_marks(
    name: str, records: Iterator[tuple[int, bytes]], padded_styles: dict[int, int], most_cells: int
) -> Marks:
    marks, height, width = Marks(), 0, 0
    for kind, body in records:
        if kind not in _CELLS:
            continue
        row, first, style = struct.unpack_from("<3H", body)
        styles = [style]
        if kind == _MULRK:
            styles = [style for (style,) in struct.iter_unpack("<H4x", body[4:-2])]
        elif kind == _BOOLERR and body[7]:
            marks.texts[row, first] = _ERRORS.get(body[6], "#N/A")
        elif kind == _FORMULA and body[12:14] == b"\xff\xff" and body[6] == 2:
            marks.texts[row, first] = _ERRORS.get(body[8], "#N/A")
        height, width = max(height, row + 1), max(width, first + len(styles))
        for column, style in enumerate(styles, first):
            if style in padded_styles:
                marks.digits[row, column] = padded_styles[style]
    check_span(name, height, width, most_cells)
    return marks


def _records(stream: bytes, position: int) -> Iterator[tuple[int, bytes]]:
    """The records up to the end of one sheet, without those of the charts in it."""
    depth = 0
    while position + 4 <= len(stream):
        kind, size = struct.unpack_from("<2H", stream, position)
        position += 4 + size
        depth += (kind == _BEGIN) - (kind == _END)
        if depth < 1:
            return
        if depth == 1:
            yield kind, stream[position - size : position]
    raise damaged("a sheet has no end")


def _workbook_stream(data: bytes) -> bytes:
    shift, directory, small_table, more = struct.unpack_from("<H16xI8xI4xI", data, 30)
    if shift not in (9, 12):
        raise damaged("an impossible size of sector")
    size = 1 << shift
    sectors = data[size:]
    listed = list(_numbers(data[76:512]))
    for _ in range(len(sectors) // size):
        if more > _LAST_SECTOR:
            break
        *further, more = _numbers(sectors[more * size : (more + 1) * size])
        listed += further
    table = _numbers(b"".join(sectors[n * size : (n + 1) * size] for n in dict.fromkeys(listed)))
    entries = [
        (name[: max(0, length - 2)].decode("utf-16-le", "replace").lower(), start, extent)
        for name, length, start, extent in struct.iter_unpack(
            "<64sH50xII4x", _chain(sectors, size, table, directory)
        )
    ]
    if any(name == "encryptedpackage" for name, _, _ in entries):
        raise encrypted()
    for name, start, extent in sorted(entries, reverse=True):
        if name in ("workbook", "book"):
            if extent >= _SMALL_STREAM:
                return _chain(sectors, size, table, start)[:extent]
            small_sectors = _chain(sectors, size, table, entries[0][1])
            links = _numbers(_chain(sectors, size, table, small_table))
            return _chain(small_sectors, _SMALL_SECTOR, links, start)[:extent]
    raise no_table("an office document but not a workbook")


def _numbers(content: bytes) -> tuple[int, ...]:
    return struct.unpack_from(f"<{len(content) // 4}I", content)


def _chain(sectors: bytes, size: int, table: Sequence[int], sector: int) -> bytes:
    parts: list[bytes] = []
    while sector <= _LAST_SECTOR:
        if sector >= len(table) or max(sector, len(parts)) * size >= len(sectors):
            raise damaged("sectors are missing")
        parts.append(sectors[sector * size : (sector + 1) * size])
        sector = table[sector]
    return b"".join(parts)
