"""Studies, built without JSON."""

import pytest

from tests.workbench.driving import button, change_json, choose, expect, open_example, run, tab

STUDIES = {
    "Scenarios": "What if?",
    "Target": "How much would it take?",
    "Sensitivity": "Which assumption matters most?",
    "Ensemble": "How sure is this?",
}


def study(page, name):
    choose(page, name)
    expect(page.locator(".study h2")).to_have_text(STUDIES[name])
    return page.locator(".study")


@pytest.mark.parametrize(
    "name",
    [
        "britain-regime-4",
        "germany-stationary",
        "california-births",
        "four-regions-distances",
        "birg-table-4",
        "urbanisation-birg",
        "city-suburbs-country",
    ],
)
def test_each_study_runs_as_it_is_first_set_up(page, name):
    open_example(page, name)
    for kind in STUDIES:
        form = study(page, kind)
        if kind == "Ensemble":
            form.get_by_label("Draws").fill("5")
        run(page)


def test_the_controls_make_the_request(page):
    open_example(page, "city-suburbs-country")
    form = study(page, "Scenarios")
    button(form, "Remove scenario 2").click()
    form.get_by_label("Name of the scenario").fill("a/b")
    change = form.get_by_role("group", name="change 1")
    change.get_by_role("combobox", name="Input").select_option("/total_fertility")
    change.get_by_role("combobox", name="How").select_option("add")
    change.get_by_label("Amount").fill("0.25")
    change.get_by_text("Applies to").click()
    change.get_by_label("Suburbs").check()
    change.get_by_role("group", name="Year").get_by_label("from").fill("2035")
    measure = form.get_by_role("group", name="measure 1")
    measure.get_by_role("combobox", name="Output").select_option("/components")
    measure.get_by_role("checkbox", name="births").check()
    measure.get_by_role("group", name="Region").get_by_label("Show each").check()
    sent = run(page)
    select = {"region": "Suburbs", "year": {"from": 2035}}
    assert sent["scenarios"] == {
        "a/b": [{"path": "/total_fertility", "add": 0.25, "select": select}]
    }
    assert list(sent["measures"].values()) == [
        {"path": "/components", "select": {"component": "births"}, "keep": ["year", "region"]}
    ]


def test_a_study_of_another_action_keeps_its_changes_and_measures_anew(page):
    open_example(page, "birg-jobs-scenarios")
    page.get_by_label("Amount").first.fill("0.5")
    before = run(page)
    page.get_by_label("A study of the").select_option("analysis")
    expect(page.get_by_role("combobox", name="Output")).not_to_have_value("/population")
    assert run(page)["scenarios"] == before["scenarios"]
    page.get_by_label("A study of the").select_option("projection")
    assert run(page) == before


def test_errors_go_to_the_study_and_to_its_base(page):
    open_example(page, "birg-jobs-ensemble")
    likeliest = page.get_by_label("Likeliest")
    likeliest.fill("about one")
    run(page, "failed")
    expect(likeliest).to_have_attribute("aria-invalid", "true")
    expect(likeliest).to_have_value("about one")
    likeliest.fill("1")
    years = tab(page, "Inputs").locator('[data-path="/years"] input')
    years.fill("-1")
    tab(page, "Study")
    run(page, "failed")
    button(page.locator(".problems"), "Years").click()
    expect(years).to_be_focused()


def test_a_study_of_a_shape_that_the_form_cannot_show_is_explained(page):
    open_example(page, "birg-jobs-ensemble")
    change_json(page, uncertain=5)
    expect(tab(page, "Study")).to_contain_text("cannot show")
    run(page, "failed")


def test_a_long_study_shows_progress_and_can_be_cancelled(page):
    open_example(page, "birg-jobs-ensemble")
    page.get_by_role("textbox", name="Draws").fill("20 000")
    button(page, "Run").click()
    expect(page.locator(".runner")).to_contain_text("of 20,000 runs")
    with page.expect_event("requestfailed"):
        button(page, "Cancel").click()
    expect(page.locator(".runner")).to_contain_text("Cancelled")
    expect(page.get_by_text("Out of date.")).to_be_visible()
    page.get_by_role("textbox", name="Draws").fill("10")
    assert run(page)["draws"] == 10
