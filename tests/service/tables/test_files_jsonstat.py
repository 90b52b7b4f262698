"""JSON-stat files."""

import json

import numpy as np
import pytest

from tests.service.tables.test_files_text import read, refusal

DIMENSIONS = {
    "Geo": {"category": {"index": {"02": 1, "01": 0}, "label": {"01": "North"}}},
    "Time": {"category": {"index": ["2020", "2021", "2022"]}},
    "Measure": {"category": {"label": {"p": "People"}, "unit": {"p": {"label": "thousands"}}}},
}
LAYOUT = {"id": ["Geo", "Time", "Measure"], "size": [2, 3, 1]}
VALUES = [1, 2.5, None, 4, 5, 6]
DATASET = {"version": "2.0", "class": "dataset", **LAYOUT, "dimension": DIMENSIONS, "value": VALUES}
OLD_DATASET = {"dimension": DIMENSIONS | LAYOUT, "value": VALUES}


@pytest.mark.parametrize(
    "document",
    [
        DATASET,
        DATASET | {"value": {"5": 6, "0": 1, "1": 2.5, "3": 4, "4": 5}},
        DATASET | {"value": ["1", "2.5", "..", 4, 5, 6]},
        {"dataset": OLD_DATASET},
        {"class": "collection", "link": {"item": [DATASET, {"href": "elsewhere"}]}},
    ],
)
def test_every_form_gives_the_same_array(document):
    table = read(json.dumps(document))
    assert table.array.dims == ["geo", "time", "measure"]
    assert table.array.coords["geo"] == ["North", "02"]
    np.testing.assert_array_equal(table.array.data[..., 0], [[1, 2.5, np.nan], [4, 5, 6]])
    assert "thousands" in table.notes[-1]


@pytest.mark.parametrize(
    ("status", "tally"),
    [("e", "'e' (6)"), (["e"], "'e' (6)"), ({"2": ":"}, "':' (1)"), ([None, "p"] * 3, "'p' (3)")],
)
def test_status_is_passed_on(status, tally):
    assert tally in read(json.dumps(DATASET | {"status": status})).notes[-1]


def test_sheet_chooses_a_dataset_of_a_bundle():
    bundle = json.dumps({"a": OLD_DATASET, "b": OLD_DATASET | {"value": [7] * 6}})
    assert "sheet=...: 'a', 'b'" in refusal(bundle)
    assert (
        read(bundle, sheet="b").array.data.sum() == read(bundle, sheet="2").array.data.sum() == 42
    )
    assert "no dataset 'c'" in refusal(bundle, sheet="c")


def geo(**category):
    return {"dimension": DIMENSIONS | {"Geo": {"category": category}}}


def test_codes_stand_in_for_labels_that_repeat():
    table = read(json.dumps(DATASET | geo(label={"a": "Berlin", "b": "Berlin"})))
    assert table.array.coords["geo"] == ["a", "b"]
    assert "repeat" in table.notes[0]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"value": [1]}, "1 values, but its sizes make 6"),
        ({"value": {"6": 1}}, "key '6'"),
        ({"value": {"-1": 1}}, "key '-1'"),
        ({"value": [True] * 6}, "holds true"),
        ({"value": ["1,5"] * 6}, "holds '1,5'"),
        ({"value": 1}, "'value'"),
        ({"size": [2, 3]}, "'size'"),
        ({"size": [2, 0, 1]}, "'size'"),
        ({"size": [3, 2, 1]}, "2 categories"),
        ({"size": [10**9] * 3, "value": {}}, "413 The dataset spans"),
        ({"id": ["Geo", "geo", "Time"]}, "repeated"),
        ({"id": ["Geo", "Year", "Measure"]}, "'Year' is missing"),
        ({"id": "Geo"}, "'id'"),
        (geo(index={"a": 0, "b": 0}), "each place"),
        (geo(index=["a", "a"]), "repeated"),
        (geo(index=[[], []]), "list of codes"),
    ],
)
def test_a_faulty_dataset_is_refused(change, words):
    assert words in refusal(json.dumps(DATASET | change))


@pytest.mark.parametrize("option", [{"sheet": "1"}, {"range": "A1:B2"}, {"decimal": ","}])
def test_unused_options_are_refused(option):
    assert "does not apply" in refusal(json.dumps(DATASET), **option)
