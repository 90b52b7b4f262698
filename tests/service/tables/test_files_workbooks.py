"""Workbooks: their cells, the choice of a sheet, and files that would exhaust the service."""

import datetime
import io
import struct
import subprocess
import zipfile

import openpyxl
import pytest
import xlsxwriter

from demoflux.schemas.limits import Limits
from demoflux.service.tables.files.load import load_sheets
from tests.service.tables.test_files_text import read, refusal
from tests.support import shared_file

TABLE = [["region", "n"], ["a", 1], ["b", 2]]
NOTES = [["Notes"], [1, "Estimates"], [2, "Rounded"], ["Released", "01.02.2020"]]
SHEET = "xl/worksheets/sheet1.xml"


def xlsx(edit=None, **sheets):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"default_date_format": "dd/mm/yyyy"}) as book:
        for name, rows in (sheets or {"Data": TABLE}).items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        if edit:
            edit(book, sheet)
    return buffer.getvalue()


def zipped(parts):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def patched(data, part, old, new):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    assert old in parts[part]
    return zipped(parts | {part: parts[part].replace(old, new)})


def ods(*rows, manifest=""):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "calcext")
    )
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="Data">{"".join(rows)}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": f"<manifest:manifest>{manifest}</manifest:manifest>",
            "content.xml": content,
        }
    )


def ods_row(*cells, times=1):
    return (
        f'<table:table-row table:number-rows-repeated="{times}">{"".join(cells)}</table:table-row>'
    )


def ods_cell(attributes="", shown=None, times=1):
    text = f"<text:p>{shown}</text:p>" if shown else ""
    repeat = f'table:number-columns-repeated="{times}"'
    return f"<table:table-cell {repeat} {attributes}>{text}</table:table-cell>"


def compound(name, stream):
    """A compound file of one stream, in sectors of 512 bytes: table, directory, content."""
    stream, end = stream.ljust(4096, b"\0"), 0xFFFFFFFE
    header = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack(
        "<16x5H10x9I", 62, 3, 0xFFFE, 9, 6, 1, 1, 0, 4096, end, 0, end, 0, 0
    )
    table = struct.pack("<10I", 0xFFFFFFFD, end, *range(3, 10), end)
    directory = b"".join(
        struct.pack(
            "<64sH2B3i", text.encode("utf-16-le"), 2 * len(text) + 2, kind, 1, -1, -1, child
        )
        + struct.pack("<36xIQ", start, size)
        for text, kind, child, start, size in (("Root Entry", 5, 1, end, 0), (name, 2, -1, 2, 4096))
    )
    padded = header.ljust(512, b"\xff"), table.ljust(512, b"\xff"), directory.ljust(512, b"\0")
    return b"".join(padded) + stream


def record(kind, layout="", *values):
    return struct.pack(f"<2H{layout}", kind, struct.calcsize(f"<{layout}"), *values)


def xls(*cells, extra=b""):
    """One sheet. Style 0 is general and style 1 has the format 00000."""
    head = record(0x809, "2H12x", 0x600, 5) + extra + record(0x41E, "2HB5s", 164, 5, 0, b"00000")
    head += record(0xE0, "2H16x", 0, 0) + record(0xE0, "2H16x", 0, 164)
    head += record(0x85, "I4B4s", len(head) + 20, 0, 0, 4, 0, b"Data") + record(0x0A)
    return compound("Workbook", head + record(0x809, "2H12x", 0x600, 16) + b"".join(cells) + b"\n")


def xls_number(row, column, value, style=0):
    return record(0x203, "3Hd", row, column, style, value)


def test_the_cells_of_xlsx():
    def edit(book, sheet):
        sheet.merge_range("B3:C3", " both ")
        sheet.merge_range("D3:E3", 2020)
        sheet.write("B4", 1001, book.add_format({"num_format": "00000"}))
        sheet.write_formula("C4", "=NA()", None, "#N/A")
        sheet.write_formula("D4", "=1+1", None, 2)
        sheet.write_formula("E4", "=1-1", None, 0)

    data = xlsx(edit, Data=[[], [None, datetime.date(2020, 12, 31), True, " ", 0.1]])
    sheet, notes = read(data)
    assert notes == []
    assert [row[1:] for row in sheet.rows[1:]] == [
        ["2020-12-31", "TRUE", None, 0.1],
        ["both", "both", 2020.0, None],
        ["01001", "#N/A", 2.0, 0.0],
    ]
    (raw,) = load_sheets(data, Limits())
    assert raw.rows[1][2] is True
    assert raw.rows[2][1:3] == [" both ", None]


def test_the_cells_of_xls():
    error = record(0x205, "3H2B", 0, 2, 0, 7, 1)
    sheet, _ = read(xls(xls_number(0, 0, 1001, style=1), xls_number(0, 1, 2.5), error))
    assert sheet.rows == [["01001", 2.5, "#DIV/0!"]]


def test_the_cells_of_ods_with_a_million_empty_rows():
    data = ods(
        ods_row(ods_cell('office:value-type="string" table:number-columns-spanned="2"', "both")),
        ods_row(
            ods_cell('office:value-type="float" office:value="1001"', "01001"),
            ods_cell('office:value-type="float" office:value="0.5"', "0.50"),
            ods_cell(
                'office:value-type="string" office:string-value="" calcext:value-type="error"',
                "#N/A",
            ),
            ods_cell(times=16381),
            times=2,
        ),
        ods_row(ods_cell(times=16384), times=1048573),
    )
    assert read(data)[0].rows == [["both", "both", None], *[["01001", 0.5, "#N/A"]] * 2]


def test_a_formula_without_a_result_is_not_blank_or_zero():
    rows = [*TABLE, ["c", "=B2+B3"]]
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(buffer)
    for data in (buffer.getvalue(), xlsx(Data=rows)):
        assert "cell B4 has no stored result" in refusal(data)
    assert read(buffer.getvalue(), range="A1:B3")[0].rows == TABLE
    assert "cell A1 has no" in refusal(ods(ods_row(ods_cell('table:formula="of:=1+1"'))))


def test_the_only_sheet_with_a_table_is_taken():
    sheet, notes = read(xlsx(lambda _, last: last.hide(), Notes=NOTES, Data=TABLE, Old=TABLE))
    assert sheet.name == "Data"
    assert "'Notes', 'Old' (hidden)" in notes[0]


def test_sheet_settles_a_choice():
    data = xlsx(**{"North": TABLE, "South": TABLE, "1": TABLE})
    assert "sheet=...: 'North', 'South', '1'" in refusal(data)
    assert [read(data, sheet=key)[0].name for key in ("north", "2", "1")] == ["North", "South", "1"]
    assert "Did you mean 'South'" in refusal(data, sheet="Soth")
    assert "does not apply" in refusal(data, encoding="utf-8")


def lying_zip():
    data = bytearray(patched(xlsx(), SHEET, "<sheetData>", "<sheetData>" + " " * 3_000_000))
    entry = data.rindex(SHEET.encode()) - 46
    data[entry + 24 : entry + 28] = struct.pack("<I", 500)
    return bytes(data)


def locked_zip():
    data = bytearray(xlsx())
    data[data.index(b"PK\x01\x02") + 8] |= 1
    return bytes(data)


def far_cell():
    return xlsx(lambda _, sheet: sheet.write("XFD1048576", 1))


def whole_sheet_merged():
    merge = '<mergeCells><mergeCell ref="A1:XFD1048576"/></mergeCells>'
    return patched(xlsx(), SHEET, "</sheetData>", "</sheetData>" + merge)


ONE = 'office:value-type="float" office:value="1"'
BAD_FILES = {
    "400 The workbook is damaged": [
        lambda: xlsx()[:-300],
        lambda: xls(xls_number(0, 0, 1))[:2000],
        lambda: xls()[:20],
        lambda: patched(xlsx(), SHEET, "</worksheet>", ""),
        lambda: patched(xlsx(), SHEET, "<v>2</v>", "<v>999</v>"),
        lying_zip,
    ],
    "400 The file is encrypted": [
        lambda: compound("EncryptedPackage", b""),
        lambda: xls(extra=record(0x2F, "H4x", 0)),
        lambda: ods(manifest="<manifest:encryption-data/>"),
        locked_zip,
    ],
    "415 This file is": [lambda: zipped({"a.csv": "a,1"}), lambda: compound("WordDocument", b"")],
    "413 The file inflates": [lambda: zipped({SHEET: " " * 3_000_000})],
    "413 Sheet 'Data' spans": [
        far_cell,
        whole_sheet_merged,
        lambda: xls(xls_number(0, 0, 1), xls_number(65535, 255, 1)),
        lambda: ods(ods_row(ods_cell(ONE, "1", times=16384), times=1048576)),
    ],
    "413 The sheets together": [lambda: xlsx(**{name: [[]] * 999 + [[1] * 60] for name in "ab"})],
    "413 Reading sheet 'Data' takes too much memory": [
        lambda: patched(far_cell(), SHEET, "A1:XFD1048576", "A1:B3"),
        lambda: xlsx(Data=[["x" * 32_000] * 100] * 100),
    ],
}


@pytest.mark.parametrize(
    ("start", "make"), [(start, make) for start, makers in BAD_FILES.items() for make in makers]
)
def test_a_bad_workbook_is_refused(start, make):
    limits = Limits(max_body_bytes=2_000_000, max_table_cells=100_000)
    assert refusal(make(), limits).startswith(start)


def test_a_false_count_of_strings_harms_nothing():
    data = patched(xlsx(), "xl/sharedStrings.xml", 'uniqueCount="4"', 'uniqueCount="4000000000"')
    # Some versions of calamine reserve room for the count, and others do not.
    try:
        outcome = read(data)[0].rows
    except Exception as error:
        outcome = error.status
    assert outcome in (TABLE, 413)


def test_a_reader_that_takes_too_long_is_a_refusal(monkeypatch):
    run = subprocess.run
    monkeypatch.setattr(subprocess, "run", lambda *a, **k: run(*a, **k | {"timeout": 0.001}))
    assert refusal(xlsx()).startswith("413 The workbook was not read within")


def test_workbooks_of_statistics_offices():
    census, _ = read(
        shared_file("data/raw/us_census_state_to_state_2019.xls").read_bytes(), range="S68:S68"
    )
    assert (census.rows, census.cell_name(0, 0)) == ([[82235]], "sheet 'Table', cell S68")
    korea, _ = read(shared_file("data/raw/kosis_migrants_by_province.xlsx").read_bytes())
    assert (korea.name, float(korea.rows[3][2])) == ("Data", 11568)
