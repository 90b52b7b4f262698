"""The zip archive of an xlsx or ods workbook."""

import io
import zipfile

from demoflux.service.tables.files.refusals import damaged, encrypted, no_table, too_large

_MOST_PARTS = 20_000
_TYPE_OF_ODS = b"application/vnd.oasis.opendocument.spreadsheet"
# These may be far larger than the sheets, and hold no cells.
_UNUSED = ("xl/pivotcache/", "xl/externallinks/", "xl/drawings/", "xl/charts/", "xl/calcchain")


def unpack(data: bytes, most_bytes: int) -> dict[str, bytes]:
    """The parts that can hold cells, none inflated beyond the size that it declares."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        entries = archive.infolist()
        if any(entry.flag_bits & 1 for entry in entries):
            raise encrypted()
        if len(entries) > _MOST_PARTS:
            raise no_table(f"a zip archive of {len(entries):,} files")
        size = sum(entry.file_size for entry in entries if _is_needed(entry.filename))
        if size > most_bytes:
            raise too_large(f"The file inflates to {size:,} bytes", most_bytes, "max_body_bytes")
        parts = {}
        for entry in entries:
            if _is_needed(entry.filename):
                if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise damaged("a method of compression that workbooks do not use")
                with archive.open(entry) as part:
                    # Without a size, read would inflate all before it compares with the header.
                    parts[entry.filename.replace("\\", "/")] = part.read(entry.file_size + 1)
    if is_ods(parts):
        if b"encryption-data" in parts.get("META-INF/manifest.xml", b""):
            raise encrypted()
    elif "xl/workbook.xml" not in map(str.lower, parts):
        raise no_table(_kind([entry.filename for entry in entries]))
    return parts


def is_ods(parts: dict[str, bytes]) -> bool:
    return parts.get("mimetype", b"").startswith(_TYPE_OF_ODS)


def repack(parts: dict[str, bytes]) -> bytes:
    """calamine gets an archive of the checked parts, since it does not heed declared sizes."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def _is_needed(name: str) -> bool:
    name = name.lower()
    return name == "mimetype" or (name.endswith((".xml", ".rels")) and not name.startswith(_UNUSED))


def _kind(names: list[str]) -> str:
    if "xl/workbook.bin" in names:
        return "a binary workbook (xlsb), which Excel can save as xlsx"
    if "mimetype" in names or "[Content_Types].xml" in names:
        return "an office document but not a workbook"
    return "a zip archive but not a workbook, and must be unpacked first"
