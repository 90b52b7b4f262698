"""From bytes to text."""

import codecs
import re

from charset_normalizer import from_bytes

from demoflux.schemas.problems import quote
from demoflux.service.tables.files.refusals import invalid, unreadable

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",  # Before UTF-16, whose mark it starts with.
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
# Python counts these as text codecs. Some give lone surrogates or take quadratic time.
_NOT_FOR_FILES = {"idna", "punycode", "undefined", "unicode-escape", "raw-unicode-escape", "utf-7"}
# Where the detector rates two alike, the earlier is taken.
_SCRIPTS = {
    "cp949": "Korean",
    "cp932": "Japanese",
    "euc_jp": "Japanese",
    "gb18030": "Chinese",
    "big5": "Chinese",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "koi8_r": "Cyrillic",
    "cp1256": "Arabic",
    "cp1255": "Hebrew",
}
_SAMPLE_BYTES = 200_000
_WORD = re.compile(rb"[\x40-\x7b\x7d-\xff]+")


def decode(data: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """The text, and a note if its encoding had to be assumed."""
    stated = None if encoding is None else _codec(encoding)
    for mark, marked in _MARKS.items():
        if data.startswith(mark):
            if stated and not marked.startswith(stated):
                raise invalid(
                    f"The file starts with the mark of {marked.upper()}, which contradicts "
                    f"encoding={encoding}. Leave the option out."
                )
            return _strictly(data[len(mark) :], marked), []
    wide = _utf16_order(data)
    if stated:
        return _strictly(data, wide if wide and stated == "utf-16" else stated), []
    if wide:
        return _strictly(data, wide), [_assumed("The file has no byte order mark", "UTF-16")]
    try:
        return data.decode(), []
    except UnicodeDecodeError as error:
        if _is_mostly_utf8(data, error.start):
            raise _undecodable(data, "utf-8", error.start) from None
    codec, name = _legacy_encoding(data)
    # Five bytes mean nothing in Windows-1252; they should not stop a table from being read.
    return data.decode(codec, "replace"), [_assumed("The file is not UTF-8", name)]


def _assumed(reason: str, name: str) -> str:
    return f"{reason} and was read as {name}; if labels look wrong, give encoding=..."


def _codec(encoding: str) -> str:
    try:
        name = codecs.lookup(encoding.strip()).name
        if name not in _NOT_FOR_FILES:
            "a".encode(name)  # Fails for a codec such as zlib or rot13.
            return name.removesuffix("-sig")
    except (LookupError, ValueError):
        pass
    raise invalid(
        f"{quote(encoding)} is not a known text encoding. Give one such as encoding=utf-8, "
        "cp1252, cp1250, cp1251, cp932 or cp949."
    )


def _strictly(data: bytes, codec: str) -> str:
    try:
        return data.decode(codec)
    except UnicodeDecodeError as error:
        raise _undecodable(data, codec, error.start) from None


def _undecodable(data: bytes, codec: str, position: int) -> Exception:
    before = data[:position].decode(codec, "replace")
    line = 1 + max(before.count("\n"), before.count("\r"))
    return unreadable(
        f"Line {line} is not valid {codec.upper()}: the file is cut short or damaged, or is in "
        "another encoding, which encoding=... names."
    )


def _utf16_order(data: bytes) -> str | None:
    """Digits and separators have a zero in every second byte."""
    even, odd = data[0:4000:2], data[1:4000:2]
    for high, low, codec in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > max(len(high) / 5, 10 * low.count(0)):
            return codec
    return None


def _is_mostly_utf8(data: bytes, fault: int) -> bool:
    """Another encoding would garble all of such a file for the sake of a few bytes."""
    text = data[max(0, fault - _SAMPLE_BYTES) : fault + _SAMPLE_BYTES].decode(errors="replace")
    bad = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - bad >= 3 * bad


def _legacy_encoding(data: bytes) -> tuple[str, str]:
    first = re.search(rb"[\x80-\xff]", data)
    start = max(0, first.start() - 100) if first else 0
    found = _WORD.findall(data[start : start + _SAMPLE_BYTES])
    if start + _SAMPLE_BYTES < len(data):
        found = found[:-1]  # It may end within a character.
    words = [word for word in dict.fromkeys(found) if not word.isascii()]
    # Western words are mostly ASCII, and those of other scripts mostly not.
    non_latin = list(filter(_looks_non_latin, words))
    if 2 * len(non_latin) > len(words) and sum(map(len, non_latin)) >= 4:
        matches = from_bytes(b" ".join(words), cp_isolation=list(_SCRIPTS))
        order = list(_SCRIPTS)
        ranked = [(m.chaos, -m.coherence, order.index(m.encoding)) for m in matches]
        if ranked:
            codec = order[min(ranked)[2]]
            return codec, f"{codec} ({_SCRIPTS[codec]})"
    if _looks_central_european(b" ".join(words)):
        return "cp1250", "Windows-1250 (Central European)"
    return "cp1252", "Windows-1252"


def _looks_non_latin(word: bytes) -> bool:
    # Spaces, dashes, dots and daggers of Windows-1252 stand alone as markers in tables.
    if len(word) < 2 or not word.strip(b"\x85\x86\x87\x95\x96\x97\xa0\xb7"):
        return False
    # The second byte of a Japanese or Chinese character may be ASCII.
    pairs = re.fullmatch(rb"([\x81-\xfe].){2,}", word)
    return min(word) > 0x7F or bool(pairs and re.search(rb"[\x81-\x9f]|[\x80-\xff]{3}", word))


def _looks_central_european(words: bytes) -> bool:
    """Whether Windows-1252 gives spellings that no Western language has.

    General detectors tell these two encodings apart poorly on a few labels.
    """
    text = words.decode("cp1252", "replace")
    letters = set(text.lower())
    polish_or_slovak = re.search(r"[³¹¿¾¼£¯¥\ufffd][a-zó]|[a-z]Ÿ", re.sub(r"(^| )\S", " ", text))
    czech = (letters & set("øì") and letters & set("ýšž")) or letters >= set("øí")
    czech = czech and not letters & set("ðæåà")
    hungarian = letters & set("õû") and letters >= set("öá") and "ã" not in letters
    slovene_or_croatian = letters & set("èæ") and letters & set("šž") and not letters & set("éàøå")
    return bool(polish_or_slovak or czech or hungarian or slovene_or_croatian)
