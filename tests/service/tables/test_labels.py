import pytest

from demoflux.service.tables.labels import as_age, as_year, is_total, kind_of_name, recognise


@pytest.mark.parametrize(
    ("age", "spellings"),
    [
        (0, ["0-4", "0 – 4 years", "under 1", "<1", "unter 1 Jahr", "Y_LT5", "Moins d'un an"]),
        (0, ["Under 5 years", "0 bis unter 5 Jahre", "00-04", "0～4歳", "[0,5)", "0.0"]),  # noqa: RUF001
        (1, ["1-Jährige", "1 year", "Y1", "age_1", "1세", "1-JÄHRIGE"]),
        (15, ["15 to 19", "De 15 à 19 ans", "Y15-19", "Y15T19", "Aged 15-19", "15_19"]),
        (85, ["85+", "85 Jahre und mehr", "85 and over", "≥85", "Y_GE85", "85 y más años"]),
        (85, ["85 ans ou plus", "85세 이상", "85세이상", "85-", "85 år och äldre"]),
    ],
)
def test_an_age_group_is_its_lower_bound(age, spellings):
    assert {label: as_age(label) for label in spellings} == dict.fromkeys(spellings, age)


@pytest.mark.parametrize("label", ["North", "01001", "2020", "11 Seoul", "unknown", "", "9-5"])
def test_other_labels_are_no_ages(label):
    assert as_age(label) is None


@pytest.mark.parametrize(
    "label",
    [
        *("2020", "2020.0", "31.12.2020", "2020-01-01", "7/1/2020", "1 January 2020", "mid-2020"),
        *("Y2020 2020", "2020 [YR2020]", "X2020", "2020-2025", "2020/21", "2020-01-01 00:00:00"),
    ],
)
def test_a_date_or_period_is_its_year(label):
    assert as_year(label) == 2020


@pytest.mark.parametrize("label", ["2020Q1", "2020-03", "12020", "1001", "District 2020"])
def test_other_labels_are_no_years(label):
    assert as_year(label) is None


@pytest.mark.parametrize(
    ("name", "labels", "expected"),
    [
        (None, ["männlich", "weiblich"], ("sex", ["male", "female"])),
        ("Sexo", ["H", "M"], ("sex", ["male", "female"])),
        ("sex", ["F", "M"], ("sex", ["female", "male"])),
        (None, ["W", "M"], None),
        ("age", ["0-4", "05-Sep", "Oct-14", "over 14"], ("age", [0, 5, 10, 15])),
        ("age", ["Y_LT1", "Y1", "Y_OPEN"], ("age", [0, 1, 2])),
        ("age", ["0-4", "0-14"], None),
        ("year", ["0", "0.5", "1"], ("year", [0, 0.5, 1])),
        ("date", ["2020-01-01", "2020-07-01"], None),
        ("region", ["2001", "2002"], None),
        ("zone", ["1", "2", "3"], None),
        ("zone", ["A1", "A2"], None),
        ("rooms", ["1-2", "3-4", "5+"], None),
        ("x", [str(age) for age in range(101)], ("age", list(range(101)))),
    ],
)
def test_a_dimension_is_recognised_as_a_whole(name, labels, expected):
    assert recognise(name, labels) == expected


def test_totals_are_told_from_places():
    totals = ["Total", "INSGESAMT", "All ages", "Both sexes", "Total, all ages", "_T", "합계"]
    places = ["Totnes", "Allier", "All others", "Sumy", "2020", "T", "total_fertility"]
    assert [label for label in totals + places if is_total(label)] == totals


@pytest.mark.parametrize(
    ("header", "kind"),
    [
        ("Age (years)", "age"),
        ("TIME_PERIOD", "year"),
        ("State of residence 1 year ago", "origin"),
        ("Current residence in", "destination"),
        ("Country of birth", "birthplace"),
        ("Year of birth", None),
        ("from\\to", None),
        ("Average", None),
    ],
)
def test_a_header_names_its_kind(header, kind):
    assert kind_of_name(header) == kind
