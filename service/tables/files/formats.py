"""Telling a file's format from its content."""

import re

from demoflux.service.tables.files.refusals import no_table

COMPOUND = b"\xd0\xcf\x11\xe0"
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")

_OTHER_BYTES = {
    rb"\s*%PDF-": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|RIFF....WEBP|BM....\0{4}": "an image",
    rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd": (
        "a compressed archive, which must be unpacked first"
    ),
    rb"\x09[\0\x02\x04][\x04\x06]\0": "a sheet of Excel 4 or older",
    rb"\{\\rtf": "an RTF document",
}
_OTHER_TEXT = {
    r"(?=<).*?<(!doctype html|html|table|body|head|meta|div)[\s>]|MIME-Version:": (
        "a web page (HTML), whatever its name; a spreadsheet program can save it as xlsx"
    ),
    r"<\?xml|<\w+(:\w+)?\s+xmlns": "XML, whatever its name",
    r"(CHARSET|AXIS-VERSION)=\"": "a PC-Axis (px) file",
}


def is_workbook(data: bytes) -> bool:
    return data.startswith((*_ZIP, COMPOUND))


def is_json(text: str) -> bool:
    """A title such as "[Table 1]" or "[2020] Population" does not count."""
    start = r"""\s*(\{\s*["}]|\[\s*([\[{"]|(-?[\d.]+\s*)?\]\s*\Z|-?[\d.]+\s*,))"""
    return re.match(start, text) is not None


def refuse_other_bytes(data: bytes) -> None:
    for pattern, kind in _OTHER_BYTES.items():
        if re.match(pattern, data[:100], re.DOTALL):
            raise no_table(kind)


def refuse_other_text(text: str) -> None:
    start = text[:4000].lstrip()
    if start.startswith("<?xml") and "office:spreadsheet" in start:
        raise no_table("an XML spreadsheet, which a spreadsheet program can save as xlsx")
    for pattern, kind in _OTHER_TEXT.items():
        if re.match(pattern, start, re.DOTALL | re.IGNORECASE):
            raise no_table(kind)
    if len(re.findall(r"[\0-\x08\x0e-\x19]", start)) > len(start) / 100:
        raise no_table("binary data of an unknown kind")
