"""The request editor by itself on a page, worked as a user would."""

import json
import re

import pytest
import xlsxwriter

from tests.workbench.conftest import watched_page

_PAGE = """<!doctype html><html lang="en"><meta charset="utf-8"><title>Editor</title>
<meta name="viewport" content="width=device-width"><link rel="icon" href="data:,">
<link rel="stylesheet" href="static/css/base.css">
<link rel="stylesheet" href="static/css/forms.css"><main class="card"></main>"""
_START = """async () => {
  const { createEditor } = await import("./static/js/forms/editor.js");
  const { api } = await import("./static/js/api.js");
  const openapi = await api.get("openapi.json");
  window.api = api;
  window.edit = (action, value) => {
    window.changes = 0;
    const onChange = () => window.changes++;
    const options = { openapi, action, value, api, onChange };
    window.editor = createEditor(document.querySelector("main"), options);
    window.run = () => api.post(`v1/${action}`, editor.getValue()).then(
      () => [], (problem) => (editor.showErrors(problem.errors), problem.errors));
  };
}"""
_PASTE = """(text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  const event = new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true });
  document.activeElement.dispatchEvent(event);
}"""
_DROP = """(target, text) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text], "dropped.csv"));
  target.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""
MOVES = "redistribution/projection"
FLOWS = [[0, 1, 2], [3, 0, 4], [5, 6, 0]]
THREE = {"regions": ["A", "B", "C"], "population": [100, 200, 300], "flows": FLOWS, "years": 2}


class Editor:
    def __init__(self, page):
        self.page = page

    def open(self, action, request):
        self.page.evaluate(
            "([a, text]) => edit(a, JSON.parse(text))", [action, json.dumps(request)]
        )

    def example(self, name):
        example = self.page.evaluate("(name) => api.get(`v1/examples/${name}`)", name)
        self.open(example["route"].removeprefix("/v1/"), example["request"])
        return example["request"]

    @property
    def value(self):
        return json.loads(self.page.evaluate("() => JSON.stringify(editor.getValue())"))

    @property
    def focus(self):
        return self.page.locator(":focus")

    def field(self, path):
        return self.page.locator(f'[data-path="/{path}"]')

    def cell(self, path, row, column=0):
        return self.field(path).locator(f'[data-row="{row}"][data-column="{column}"]')

    def go(self, path, row, column=0):
        self.cell(path, row, column).click(force=True)

    def type(self, path, row, column, text):
        self.go(path, row, column)
        self.focus.fill(text)

    def paste(self, path, row, column, text):
        self.go(path, row, column)
        self.page.evaluate(_PASTE, text)

    def press(self, path, name):
        self.field(path).get_by_role("button", name=name, exact=True).last.click()

    def add(self, name):
        self.page.locator(".f-more > summary", has_text="More inputs").last.click()
        self.press("", f"Add {name}")

    def upload(self, path, text):
        file = {"name": "table.csv", "mimeType": "text/csv", "buffer": text.encode()}
        self.field(path).locator("[type=file]").set_input_files(file)

    def wait_for(self, path, text):
        self.field(path).get_by_text(text).first.wait_for()

    def run(self):
        return self.page.evaluate("() => run()")

    def message(self):
        """What describes the input in focus, which must be marked as invalid."""
        assert self.focus.get_attribute("aria-invalid") == "true"
        first = self.focus.get_attribute("aria-describedby").split()[0]
        return self.page.locator(f"#{first}").inner_text()


@pytest.fixture(scope="module")
def form(browser, service_url):
    with watched_page(browser, service_url) as page:
        page.route("**/editor", lambda route: route.fulfill(body=_PAGE, content_type="text/html"))
        page.goto("editor")
        page.evaluate(_START)
        yield Editor(page)


def test_every_plain_example_comes_back_untouched(form):
    outcomes = form.page.evaluate("""async () => {
      const listed = await api.get("v1/examples");
      const outcomes = [];
      for (const { name, route } of listed.examples ?? listed) {
        if (/scenarios|target|sensitivity|ensemble/.test(route)) continue;
        const { request } = await api.get(`v1/examples/${name}`);
        const given = JSON.stringify(request);
        edit(route.replace("/v1/", ""), request);
        const isSame = JSON.stringify(editor.getValue()) === given && !changes;
        const faults = document.querySelectorAll(".f-json, .f-warning, [aria-invalid], .f-empty");
        const unnamed = [...document.querySelectorAll("input:not([hidden]), select")]
          .filter((input) => !input.labels.length && !input.ariaLabel);
        outcomes.push([name, isSame && !faults.length && !unnamed.length]);
      }
      return outcomes;
    }""")
    assert len(outcomes) > 40
    assert [name for name, is_right in outcomes if not is_right] == []


def test_what_no_control_can_show_is_kept(form):
    odd = {**THREE, "flows": [[1], 2], "years": [3], "cost": None, "constructor": {"a": 1}}
    form.open(MOVES, odd)
    assert form.value == odd
    assert form.field("flows").locator("textarea").input_value() == "[[1],2]"
    form.press("constructor", "Remove constructor")
    assert "constructor" not in form.value


def test_optional_fields_are_added_and_removed(form):
    form.open(MOVES, THREE)
    assert form.field("conserve_total").count() == 0
    form.add("conserve total")
    form.focus.check()
    form.field("years").locator("input").fill("2,5")
    form.press("flows", "Remove flows")
    kept = {"regions": THREE["regions"], "population": THREE["population"]}
    assert form.value == {**kept, "years": 2.5, "conserve_total": True}
    form.press("", "Undo")
    assert form.value["flows"] == FLOWS


def test_a_field_that_applies_to_one_model_starts_at_its_default(form):
    form.open(MOVES, THREE)
    form.add("max duration")
    assert form.value["max_duration"] == 20
    assert "Default: 20." in form.field("max_duration").inner_text()


def test_lists_of_numbers_and_choices(form):
    form.open(MOVES, {**THREE, "report_years": [1], "outputs": ["share"]})
    form.page.get_by_label("Report years", exact=True).fill("0, 5, ..., 20")
    form.field("outputs").get_by_label("Population").check()
    assert form.value["report_years"] == [0, 5, 10, 15, 20]
    assert form.value["outputs"] == ["population", "share"]


def test_unions_keep_what_was_typed(form):
    request = form.example("renewal-assimilation")
    regime = form.page.get_by_label("Kind of immigration 1")
    regime.select_option("Pulse")
    form.field("immigration/0/at").locator("input").fill("7")
    assert form.value["immigration"] == [{**request["immigration"][0], "regime": "pulse", "at": 7}]
    regime.select_option("Constant")
    mortality = form.page.get_by_label("Kind of mortality")
    mortality.select_option("By age")
    mortality.select_option("One number")
    assert form.value == request
    form.press("immigration", "Add an entry to immigration")
    assert form.run()[0]["path"].startswith("/immigration/1/immigrants/ages/0")
    assert form.focus.get_attribute("aria-label") == "Immigrants, age in row 1"
    form.press("immigration", "Remove immigration 2")
    assert form.value == request


def test_schedules_take_typing_pastes_and_files(form):
    form.example("renewal-assimilation")
    path = "immigration/0/immigrants"
    form.type(path, 1, 1, "130")
    assert form.value["immigration"][0]["immigrants"]["values"] == [40, 130, 40]
    form.paste(path, 0, 0, "Age\tWomen\r\n0-19\t1,5\r\n20-39\t2\r\n")
    assert form.value["immigration"][0]["immigrants"] == {"ages": [0, 20, 40], "values": [1.5, 2]}
    form.paste(path, 0, 1, "1\n2\n3\n")
    form.wait_for(path, "Nothing was pasted")
    form.upload(path, "age,value\n0,5\n10,6\n20,7\n")
    form.wait_for(path, "end at age 30")
    assert form.value["immigration"][0]["immigrants"]["values"] == [5, 6, 7]
    assert form.run() == []


def test_dimensions_are_chosen(form):
    form.open(MOVES, {**THREE, "model": "cida", "attractiveness": 1, "start_year": 2020})
    field = form.field("attractiveness")
    field.get_by_label("Region", exact=True).check()
    field.get_by_label("Year", exact=True).check()
    form.type("attractiveness", 1, 1, "2")
    field.get_by_label("Years given").fill("2020, 2022, 2030")
    form.focus.press("Enter")
    field.get_by_label("Between them").select_option(index=1)
    assert form.value["attractiveness"] == {
        "dims": ["year", "region"],
        "coords": {"year": [2020, 2022, 2030], "region": ["A", "B", "C"]},
        "data": [[1, 1, 1], [1, 2, 1], [1, 2, 1]],
        "between": "linear",
    }
    field.get_by_label("Year", exact=True).uncheck()
    assert form.value["attractiveness"]["data"] == [1, 2, 1]
    assert "between" not in form.value["attractiveness"]


def test_keys_move_in_a_grid_and_tab_leaves_it(form):
    form.open(MOVES, THREE)
    form.wait_for("flows", "Rows: origin (from). Columns: destination (to).")
    assert form.cell("flows", 1, 1).get_attribute("aria-disabled") == "true"
    form.go("flows", 0, 0)
    for key in ["9", "ArrowRight", "7", "Enter", "Enter", "8", "ArrowLeft", "9", "Escape"]:
        form.page.keyboard.press(key)
    assert form.value["flows"] == [[0, 7, 2], [3, 0, 4], [5, 8, 0]]
    assert form.focus.get_attribute("aria-label") == "Flows, origin C, destination A"
    form.page.keyboard.press("Tab")
    assert form.page.locator(".f-grid:focus-within").count() == 0


@pytest.mark.parametrize(
    ("cell", "text", "flows"),
    [
        ((1, 0), "1.234,5\t0\r\n7,5\t1 000\r\n", [[0, 1, 2], [1234.5, 0, 4], [7.5, 1000, 0]]),
        ((0, 1), "1,234\t1,234,567\n", [[0, 1234, 1234567], [3, 0, 4], [5, 6, 0]]),
        ((2, 2), "from\tC\ta\r\nB\t7\t8\r\nA\t9\t-\r\n", [[0, 1, 9], [8, 0, 7], [5, 6, 0]]),
        ((0, 0), "C\t7\t8\t\n", [[0, 1, 2], [3, 0, 4], [7, 8, 0]]),
        ((1, 0), "C\tA\n7\t8\n", [[0, 1, 2], [8, 0, 7], [5, 6, 0]]),
        ((0, 1), "7\tn/a\n", [[0, 7, "n/a"], [3, 0, 4], [5, 6, 0]]),
    ],
)
def test_a_block_is_pasted(form, cell, text, flows):
    form.open(MOVES, THREE)
    form.paste("flows", *cell, text)
    assert form.value["flows"] == flows


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1\t2\t3\n", "3 columns, but there is room for 2"),
        ("1\n2\n3\n4\n", "4 rows, but there is room for 3"),
        ("\tA\tZ\nB\t1\t2\n", "no column “Z”"),
        ("1,5\t2.5\n", "mixes decimal points and decimal commas"),
        ("1\t2\n3\n", "Row 2 has 1 cell"),
    ],
)
def test_a_block_that_does_not_fit_is_refused(form, text, message):
    form.open(MOVES, THREE)
    form.paste("flows", 0, 1, text)
    assert message in form.field("flows").inner_text()
    assert form.value == THREE


def test_an_ambiguous_number_is_asked_about(form):
    form.open(MOVES, THREE)
    form.paste("population", 0, 0, "Region\tPeople\nC\t1,234\nA\t12\n")
    assert form.value == THREE
    form.press("population", "Read it as 1234")
    assert form.value["population"] == [12, 200, 1234]
    form.type("population", 1, 0, "5,678")
    assert form.value["population"] == [12, "5,678", 1234]
    form.wait_for("population", "could be 5678 or 5.678")


def test_regions_keep_grids_and_references_in_step(form):
    cost = {"records": [{"origin": "A", "destination": "C", "value": 9}], "fill": 1}
    people = {"dims": ["region"], "coords": {"region": ["C", "B", "A"]}, "data": [3, 2, 1]}
    merge = {"AB": ["A", "B"], "Only": ["B"]}
    form.open(
        "redistribution/aggregation", {**THREE, "population": people, "cost": cost, "merge": merge}
    )
    name = "C<script>alert(1)</script>"
    form.go("regions", 0)
    form.page.keyboard.type(name[:3])  # For a moment it is a second "C".
    form.focus.fill(name)
    form.go("regions", 1)
    form.press("regions", "Remove the selected region")
    form.press("regions", "Add a region")
    value = form.value
    assert value["regions"] == [name, "C", "Region 3"]
    assert value["flows"] == [[0, 2, None], [5, 0, None], [None, None, None]]
    assert value["population"]["coords"] == {"region": value["regions"]}
    assert value["population"]["data"] == [1, 3, None]
    assert value["cost"]["records"] == [{"origin": name, "destination": "C", "value": 9}]
    assert value["merge"] == {"AB": [name]}
    assert form.field("flows").get_by_role("rowheader").first.text_content() == name
    assert form.page.locator("script").count() == 0
    form.field("merge").get_by_label("Name").fill("Both")
    form.field("merge").get_by_label("C", exact=True).check()
    assert form.value["merge"] == {"Both": [name, "C"]}


def test_pasted_names_reorder_and_add(form):
    form.open(MOVES, THREE)
    form.paste("regions", 0, 0, "C\r\nBee\r\nA\r\nD\r\n")
    assert form.value["population"] == [300, 200, 100, None]
    form.press("flows", "Fill with 0")
    assert form.value["flows"] == [[0, 6, 5, 0], [4, 0, 3, 0], [2, 1, 0, 0], [0, 0, 0, 0]]


def test_ages_sexes_and_groups_keep_their_numbers(form):
    people = [[[1, 2, 3], [4, 5, 6]]]
    request = {"regions": ["A"], "ages": [0, 5, 10], "years": 5, "population": people}
    form.open("cohort-component/projection", {**request, "sexes": ["female", "male"]})
    form.field("ages").locator("input").fill("0, 10, 20, 30")
    form.field("sexes").get_by_label("Male", exact=True).uncheck()
    assert form.value["population"] == [[[1, 3, None, None]]]
    form.add("groups")
    form.page.keyboard.type("own")
    form.press("groups", "Add a group")
    assert form.value["groups"] == ["own", "Group 2"]
    assert form.value["population"] == [[[[1, 3, None, None]], [[None] * 4]]]
    form.press("groups", "Remove groups")
    assert form.value["population"] == [[[1, 3, None, None]]]


@pytest.mark.parametrize(
    "rate",
    [
        [[[0, 0.1], [0.1, 0]], [[0, 0.1], [-1, 0]]],
        {
            "dims": ["destination", "birthplace", "origin"],
            "coords": {"birthplace": ["S", "N"]},
            "data": [[[0, -1], [0, 0.1]], [[0.1, 0], [0.1, 0]]],
        },
        {
            "records": [{"birthplace": "S", "origin": "S", "destination": "N", "value": -1}],
            "fill": 0.1,
        },
    ],
)
def test_an_error_is_shown_at_its_cell(form, rate):
    request = {"regions": ["N", "S"], "population": 9, "birth_rate": 0, "death_rate": 0, "years": 1}
    form.open("return-migration/projection", {**request, "migration_rate": rate})
    assert len(form.run()) == 1
    assert "-1 is negative" in form.message()
    labels = set(form.focus.get_attribute("aria-label").split(", ")[1:])
    assert labels == {"birthplace S", "origin S", "destination N"}
    form.focus.fill("0.2")
    assert form.page.locator("[aria-invalid], .error").count() == 0
    assert form.run() == []


def test_text_is_sent_as_typed_and_folded_fields_open(form):
    form.open(MOVES, THREE)
    form.type("flows", 2, 1, "many")
    assert form.cell("flows", 2, 1).get_attribute("aria-invalid") == "true"
    assert form.run()[0]["path"] == "/flows/2/1"
    assert "many" in form.message()
    errors = [{"path": "/deterrence/parameter", "message": "Needed."}, {"path": "", "message": "?"}]
    assert form.page.evaluate("(errors) => editor.showErrors(errors)", errors) == errors[1:]
    assert form.message() == "Needed."
    form.page.evaluate("() => editor.clearErrors()")
    assert form.page.locator(".error").count() == 0
    assert form.value == {**THREE, "flows": [[0, 1, 2], [3, 0, 4], [5, "many", 0]]}


def test_a_file_is_read_again_with_options(form):
    form.open(MOVES, THREE)
    form.upload("flows", ",A,B,C\nA,0,10,20\nB,30,0,40\nC,50,60,0\n")
    form.wait_for("flows", "table.csv was not read")
    assert "dims" in form.field("flows").locator(".error").first.inner_text()
    form.field("flows").get_by_label("Dimensions").fill("destination,origin")
    form.press("flows", "Read again")
    form.wait_for("flows", "Read table.csv")
    assert form.cell("flows", 0, 1).inner_text() == "30"
    assert form.run() == []


def test_a_dropped_file_offers_its_regions(form):
    form.open(MOVES, THREE)
    text = "region,people\nB,17\nZ,29\nA,5\nTotal,51\n"
    form.field("population").locator(".f-label").evaluate(_DROP, text)
    form.wait_for("population", "adds “Z”, and lacks “C”")
    assert "Total" in form.field("population").locator(".f-file li").all_inner_texts()[0]
    form.press("population", "Use the table\u2019s regions")
    assert form.value["regions"] == ["B", "Z", "A"]
    assert form.value["population"]["data"] == [17, 29, 5]
    assert form.value["flows"] == [[0, None, 3], [None] * 3, [1, None, 0]]
    assert form.cell("regions", 1).inner_text() == "Z"


def test_378_regions_draw_only_what_is_in_view(form):
    names = [f"District {number}" for number in range(378)]
    form.open(MOVES, {"regions": names, "population": [1e6] * 378, "flows": 1, "years": 1})
    for dim in ("Origin", "Destination"):
        form.field("flows").get_by_label(dim, exact=True).check()
    rows = ("\t".join(str((i + 2 * j) % 9) for j in range(378)) for i in range(378))
    form.paste("flows", 0, 0, "\r\n".join(rows))
    for key in ["Control+End", "ArrowUp", "-", "5"]:
        form.page.keyboard.press(key)
    assert form.field("flows").get_by_role("gridcell").count() < 400
    grid = form.field("flows").locator(".f-grid").bounding_box()
    corner = form.field("flows").get_by_role("columnheader").first.bounding_box()
    assert (corner["x"], corner["y"]) == pytest.approx((grid["x"], grid["y"]), abs=2)
    assert form.value["flows"]["data"][300][200] == 700 % 9
    form.page.keyboard.press("Control+Home")
    assert form.run()[0]["path"] == "/flows/data/376/377"
    assert re.search("negative.*District 376", form.message())
    assert form.cell("flows", 376, 377).is_visible()


def test_a_block_is_not_run_together_in_a_box_for_one_number(form):
    form.open(MOVES, {**THREE, "population": 5})
    form.field("population").get_by_role("textbox").focus()
    form.page.evaluate(_PASTE, "100\r\n200\r\n")
    form.wait_for("population", "first tick what it varies by")
    assert form.value["population"] == 5


def test_abridged_ages_outlast_a_change_of_ages(form):
    rates = form.example("germany-2050")["death_rate"]
    form.field("ages").locator("input").fill("0, 5, ..., 90")
    form.focus.press("Enter")
    assert form.value["death_rate"]["coords"]["age"] == [0, 1, *range(5, 95, 5)]
    assert form.value["death_rate"]["data"][2][1] == rates["data"][2][1][:-2]
    assert form.run() == []


def test_a_workbook_is_read_by_sheet(form, tmp_path):
    book = xlsxwriter.Workbook(tmp_path / "people.xlsx")
    for name, factor in (("Old", 1), ("New", 2)):
        sheet = book.add_worksheet(name)
        sheet.write_column("A1", ["region", "A", "B", "C"])
        sheet.write_column("B1", ["people", 7 * factor, 11 * factor, 13 * factor])
    book.close()
    form.open(MOVES, THREE)
    form.field("population").locator("[type=file]").set_input_files(tmp_path / "people.xlsx")
    form.wait_for("population", "was not read")
    form.field("population").get_by_label("Sheet").fill("New")
    form.field("population").get_by_label("Multiply by").fill("1000")
    form.press("population", "Read again")
    form.wait_for("population", "Read people.xlsx")
    assert form.value["population"]["data"] == [14000, 22000, 26000]


def test_nested_lists_may_have_abridged_ages(form):
    request = {"regions": ["A"], "ages": [0, 5], "sexes": ["female"], "population": 1, "years": 5}
    form.open("cohort-component/projection", {**request, "death_rate": [[[0.1, 0.2, 0.3]]]})
    ages = form.field("death_rate").get_by_role("rowheader")
    assert ages.all_inner_texts() == ["0", "1", "5"]
