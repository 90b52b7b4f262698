"""Text files: encodings, separators, quotes and ranges."""

import csv
import gzip
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from demoflux.schemas.limits import Limits
from demoflux.schemas.problems import ProblemError
from demoflux.schemas.tables import ReadOptions
from demoflux.service.tables.files.load import load
from tests.support import shared_file


def read(content, limits=None, **options):
    data = content.encode() if isinstance(content, str) else content
    return load(data, ReadOptions(**options), limits or Limits())


def refusal(content, limits=None, **options):
    with pytest.raises(ProblemError) as caught:
        read(content, limits, **options)
    return f"{caught.value.status} {caught.value}"


@pytest.mark.parametrize(
    ("encoding", "note"),
    [
        ("utf-8", None),
        ("utf-8-sig", None),
        ("utf-16", None),
        ("utf-32", None),
        ("utf-16-le", "UTF-16"),
        ("utf-16-be", "UTF-16"),
        ("cp1252", "Windows-1252"),
    ],
)
def test_the_usual_encodings_give_the_same_cells(encoding, note):
    data = "région;n\nKöln – Süd;1\n".encode(encoding)
    sheet, notes = read(data)
    assert sheet.rows == [["région", "n"], ["Köln – Süd", "1"]]
    assert [note in text for text in notes] == ([True] if note else [])
    assert read(data, encoding=encoding) == (sheet, [])


@pytest.mark.parametrize(
    ("encoding", "labels"),
    [
        ("cp949", "서울 부산 대구 인천"),
        ("cp932", "東京都 大阪府 北海道 さいたま市"),
        ("gb18030", "北京 上海 广东 地区"),
        ("cp1251", "Москва Тверь Казань"),
        ("cp1253", "Περιφέρεια Αττική Κρήτη"),
        ("cp1250", "Łódź Wrocław Śląskie"),
        ("cp1250", "Středočeský Plzeň Ústí"),
        ("cp1250", "Győr Békés Nógrád Veszprém Törökbálint"),
        ("cp1250", "Šibenik Čakovec Varaždin"),
        ("cp1252", "Tromsø Bærum Ålesund Kárášjohka"),
        ("cp1252", "Forlì Cefalù Città"),
        ("cp1252", "São Guimarães Camões Évora"),
        ("cp1252", "Põlva Võru Jõgeva Lääne Sõmeru"),
        ("cp1252", "Île-de-France Isère à Cœur"),
        ("cp1252", "¿Cuántos? España Nº"),
        ("cp1252", "Größe km³ Bevölkerung¹ ¹Stand"),
        ("cp1252", "Tórshavn Suðuroy Fuglafjørður Klaksvík"),
        ("cp1252", "… –– £m ×××"),
        ("cp1252", "Öl"),
        ("cp1252", "Åå"),
        ("cp1252", "Åmål"),
        ("cp1252", "Écija Ávila"),
    ],
)
def test_an_older_encoding_is_told_by_its_words(encoding, labels):
    text = "region;n\n" + "".join(f"{label};1\n" for label in labels.split())
    sheet, notes = read(text.encode(encoding))
    assert [row[0] for row in sheet.rows[1:]] == labels.split()
    assert "encoding=" in notes[0]


@pytest.mark.parametrize("name", ["zlib", "rot13", "hex", "punycode", "unicode_escape", "x", "a\0"])
def test_only_text_encodings_are_taken(name):
    assert "not a known text encoding" in refusal("a,1", encoding=name)


def test_a_wrong_or_broken_encoding_is_refused():
    assert refusal("a,1\nKöln,2".encode("cp1252"), encoding="utf-8").startswith("400 Line 2")
    assert refusal("ä,1\nö,2\nü,3\né".encode()[:-1]).startswith("400 Line 4")
    assert refusal("a,1\nb,2".encode("utf-16")[:-1]).startswith("400 Line 2")
    assert "contradicts" in refusal("a,1".encode("utf-16"), encoding="cp1252")
    assert "not in encoding=cp1252" in refusal("a,1".encode("utf-16-le"), encoding="cp1252")


@pytest.mark.parametrize(
    ("text", "separator", "last"),
    [
        ("a;1,5\nb;2,5", ";", ["b", "2,5"]),
        ("People, by area, 2020\nNote, 1\nx;n\na;1,5\nb;2,5", ";", ["b", "2,5"]),
        ("x\tn\na, b\t1,234,567", "\t", ["a, b", "1,234,567"]),
        ("Source; office\nx,n\na; b,1\nc; d,2", ",", ["c; d", "2"]),
        ('n,x\n1,"a;1;b"\n2,"c;2;d"', ",", ["2", "c;2;d"]),
        ("x,\tn\na,\t1\nb,\t2", ",", ["b", "2"]),
        ("x|n\na|1,5", "|", ["a", "1,5"]),
        ("unit,geo\\time\t2020\nNR,DE\t12 p", "\t", ["NR,DE", "12 p"]),
        ("sep=;\r\na,1;b,2", ";", ["a,1", "b,2"]),
        ('x , n\r "a, b" ,\xa0"1,5"\xa0\r\x1a', ",", ["a, b", "1,5"]),
        ('x,n\n="01001","=""007"""', ",", ["01001", "007"]),
        ("x,n\n'=1+1,'s-Gravenhage", ",", ["=1+1", "'s-Gravenhage"]),
        ('x;n\na;1\n"Note, one\n\nand ""two""";', ";", ['Note, one\n\nand "two"', None]),
        ('"Table "A", by age"\nx,n\n5" pipe,1', ",", ['5" pipe', "1"]),
        ('x,"People\n2020"\n"North\nEast",1', ",", ["North\nEast", "1"]),
        ("[2020] People\nx,n\na\u2028b,1", ",", ["a\u2028b", "1"]),
        ("<1,5\n1-4,6", ",", ["1-4", "6"]),
    ],
)
def test_separators_and_quotes(text, separator, last):
    sheet, notes = read(text)
    assert (sheet.separator, sheet.rows[-1], notes) == (separator, last, [])


@given(
    labels=st.lists(st.text('abü ,;|"\n', max_size=8).map("x{}y".format), min_size=2, max_size=6),
    numbers=st.lists(st.sampled_from(["1", "2,5", "1,234.5", "1 234", "-7"]), min_size=1),
    titles=st.lists(st.sampled_from(["People, 2020", "Area; age", "", 'The "A" list']), max_size=3),
    separator=st.sampled_from(",;\t|"),
    ending=st.sampled_from(["\n", "\r\n"]),
    quoting=st.sampled_from([csv.QUOTE_ALL, csv.QUOTE_MINIMAL]),
    encoding=st.sampled_from(["utf-8", "utf-16", "cp1252"]),
)
def test_what_is_written_is_read(labels, numbers, titles, separator, ending, quoting, encoding):
    table = [["region", *(f"c{n}" for n in range(len(numbers)))]]
    table += [[label, *numbers] for label in labels]
    buffer = io.StringIO()
    writer = csv.writer(buffer, delimiter=separator, lineterminator=ending, quoting=quoting)
    writer.writerows([[title] for title in titles] + table)
    assert read(buffer.getvalue().encode(encoding))[0].rows[len(titles) :] == table


@pytest.mark.parametrize(
    "rest",
    [
        '"a,1\nb,2\n',
        '"a,1',
        '"a,1\n"b",2\nc,3',
        '"a,1,"b",2',
        '",1\nb,2\n",3\n',
        '"a,1\n' + "b,2\n" * 50_000,
    ],
    ids=range(6),
)
def test_an_open_quote_swallows_no_rows(rest):
    message = refusal("x,n\nz,0\n" + rest)
    assert message.startswith("400")
    assert "line 3" in message


@pytest.mark.parametrize(
    ("area", "rows", "corner"),
    [
        ("b3:$C$4", [["1", "2"], ["3", None]], "B3"),
        ("C:Z", [[None], [None], ["2"], [None]], "C1"),
        ("4:99", [["b", "3"]], "A4"),
        ("B4:B", [["3"]], "B4"),
    ],
)
def test_a_range_keeps_its_addresses(area, rows, corner):
    sheet, _ = read("Title\n\na,1,2\nb,3", range=area)
    assert (sheet.rows, sheet.address(0, 0)) == (rows, corner)


@pytest.mark.parametrize("area", ["A1", ":", "B2:A1", "A0:B2", "A1:", "Q7:R9"])
def test_a_bad_or_empty_range_is_refused(area):
    assert "range=" in refusal("a,1", range=area)


@pytest.mark.parametrize(
    ("content", "status", "word"),
    [
        (b"", 400, "empty"),
        (b" \n,,\n", 422, "no cells"),
        (b"%PDF-1.7\n", 415, "PDF"),
        (b"\x89PNG\r\n", 415, "image"),
        (gzip.compress(b"a,1", mtime=0), 415, "unpacked"),
        ("\n<html><table>".encode("utf-16"), 415, "HTML"),
        (b'<?xml version="1.0"?><Workbook xmlns="urn:office:spreadsheet">', 415, "XML spread"),
        (bytes(range(256)), 415, "binary"),
        (b'[{"a": 1}]', 415, "JSON-stat dataset"),
        (b'{"a": [1,', 400, "cut short"),
    ],
)
def test_other_files_are_named(content, status, word):
    message = refusal(content)
    assert message.startswith(str(status))
    assert word in message


def test_sheet_does_not_apply_to_text():
    assert refusal("a,1", sheet="1").startswith("422 sheet=")


def test_sizes_are_bounded():
    assert "MAX_BODY_BYTES" in refusal("a,1\n" * 9, Limits(max_body_bytes=20))
    assert "MAX_TABLE_CELLS" in refusal("a,1\n" * 9, Limits(max_table_cells=17))
    assert "MAX_MEMORY_BYTES" in refusal("a,1\n" * 9, Limits(max_memory_bytes=100))
    ragged = "a,1\n" * 5000 + "1," * 5000
    assert refusal(ragged).startswith("413 Row 5001 has 5,000 cells")
    assert len(read(ragged, range="A1:B5000")[0].rows) == 5000


@given(st.lists(st.sampled_from([bytes([n]) for n in b'a1,;\t"\n\r =\xe4\xff\0{[<'])))
def test_any_bytes_give_a_rectangle_or_a_refusal(pieces):
    try:
        outcome = len({len(row) for row in read(b"".join(pieces))[0].rows})
    except ProblemError as error:
        outcome = error.status
    assert outcome in (1, 400, 415, 422)


def test_a_download_with_titles_decimal_commas_and_a_long_note():
    sheet, _ = read(shared_file("data/raw/destatis_12421-0002_projection.csv").read_bytes())
    assert (sheet.separator, sheet.rows[9][4]) == (";", "385,8")


def test_a_gap_among_columns_of_spaces_is_not_closed_up():
    message = refusal("age  male  female\n0    1     2\n1          4\n")
    assert message.startswith("400")
    assert "line 3 has 2" in message
