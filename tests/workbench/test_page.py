"""The start view and the work view, as a user meets them."""

import json
import os

from tests.conftest import start_service
from tests.workbench.conftest import watched_page
from tests.workbench.driving import (
    button,
    change_json,
    choose,
    expect,
    json_box,
    open_example,
    request_shown,
    run,
    settle,
    tab,
)

CHART = ".result-body .js-plotly-plot svg"


def horizon(page):
    return tab(page, "Inputs").locator('[data-path="/years"] input')


def test_every_example_opens_from_the_page_and_is_drawn(page, http):
    for example in http.get("/v1/examples").json():
        link = page.locator(f'.family a[href="#/{example["name"]}"]')
        link.evaluate("link => { link.closest('details').open = true; link.click() }")
        settle(page)
        drawn = (
            CHART
            if example["route"].endswith("/projection")
            else ".result-body :is(svg, table, dl)"
        )
        assert page.locator(drawn).count(), example["name"]
        page.go_back()


def test_each_family_has_a_question_that_gives_a_chart_in_one_click(page, http):
    routes = {f"#/{one['name']}": one["route"] for one in http.get("/v1/examples").json()}
    page.wait_for_selector(".question")
    asked = {routes[link.get_attribute("href")] for link in page.locator(".question").all()}
    assert asked >= {f"/v1/{one['name']}/projection" for one in http.get("/v1/families").json()}
    page.get_by_role("link", name="How many will return?").click()
    expect(page.locator(CHART).first).to_be_visible()


def test_an_edit_marks_the_result_and_outlasts_tabs_actions_back_and_reload(page):
    open_example(page, "four-regions-policy")
    stale = page.get_by_text("Out of date.")
    expect(stale).to_be_hidden()
    horizon(page).fill("12")
    expect(stale).to_be_visible()
    edited = run(page)
    assert edited["years"] == 12
    expect(stale).to_be_hidden()

    # A comparison takes no `model`, which must come back afterwards.
    choose(page, "Comparison")
    assert request_shown(page) == {key: edited[key] for key in edited.keys() - {"model"}}
    page.go_back()
    expect(page.get_by_role("heading", name="Your drafts")).to_be_visible()
    page.go_forward()
    page.reload()
    choose(page, "Projection")
    assert request_shown(page) == edited

    button(page, "Reset to the example").click()
    expect(button(page, "Reset to the example")).to_be_hidden()
    expect(horizon(page)).to_have_value("50")
    button(page, "Undo").click()
    expect(horizon(page)).to_have_value("12")


def test_invalid_json_is_kept_and_explained(page):
    open_example(page, "birg-table-4")
    change_json(page, years=7)
    expect(horizon(page)).to_have_value("7")
    json_box(page).fill('{\n"years": 8,,}')
    expect(page.locator("#json-fault")).to_contain_text("line 2")
    tab(page, "Inputs")
    page.reload()
    expect(json_box(page)).to_have_value('{\n"years": 8,,}')
    button(page, "Go back to the last valid JSON").click()
    assert request_shown(page)["years"] == 7


def test_an_error_is_summarised_and_leads_to_its_field(page):
    open_example(page, "birg-table-4")
    change_json(page, years=-3)
    run(page, "failed")
    button(page.locator(".problems"), "Years").click()
    field = page.locator('[data-path="/years"] input')
    expect(field).to_be_focused()
    expect(field).to_have_attribute("aria-invalid", "true")
    expect(field).to_have_value("-3")
    field.fill("30")
    run(page)
    expect(page.locator(".problems")).to_be_hidden()


def test_each_error_in_a_grid_leads_to_its_own_cell(page):
    open_example(page, "four-regions-markov")
    regions = [f"Region {number}" for number in range(80)]
    request = {"regions": regions, "population": [1] * 79 + [-1], "flows": 0, "years": 1}
    json_box(page).fill(json.dumps(request))
    run(page, "failed")
    tab(page, "Inputs").locator('[data-path="/population"] .f-grid').evaluate(
        "g => g.scrollTop = 0"
    )
    page.locator('[data-path="/population"] [data-row="0"][data-column="0"]').click(force=True)
    button(page.locator(".problems"), "Population").click()
    expect(page.locator(":focus")).to_have_value("-1")


def test_a_label_that_looks_like_markup_stays_text(page):
    label = "<script>alert(1)</script><img src=x>"
    open_example(page, "urbanisation-keyfitz")
    change_json(page, regions=["Country", label])
    run(page)
    expect(page.locator(".result-body")).to_contain_text(label)
    choose(page, "Scenarios")
    expect(page.get_by_role("tab", name="Study")).to_be_visible()
    expect(tab(page, "Study")).to_contain_text(label)
    run(page)
    assert page.locator("main script, main img").count() == 0


def test_the_keyboard_alone_opens_edits_and_runs(page):
    def tab_to(selector):
        page.wait_for_selector(selector)
        for _ in range(80):
            page.keyboard.press("Tab")
            if page.evaluate("selector => document.activeElement.matches(selector)", selector):
                return
        raise AssertionError(f"Tab does not reach {selector}.")

    tab_to('.question[href="#/birg-table-4"]')
    page.keyboard.press("Enter")
    settle(page)
    tab_to("[name=action]")
    page.keyboard.press("ArrowRight")
    tab_to('[data-path="/years"] input')
    page.keyboard.type("20")
    with page.expect_request("**/demoeconomic/analysis") as sent:
        page.keyboard.press("Control+Enter")
    assert sent.value.post_data_json["years"] == 20
    settle(page)


def test_a_phone_needs_no_sideways_scroll_and_has_run_in_reach(page):
    def overflow():
        return page.evaluate("document.documentElement.scrollWidth - innerWidth")

    page.set_viewport_size({"width": 375, "height": 700})
    page.locator(".family summary").first.click()
    assert overflow() <= 0
    for name in ("city-suburbs-country", "town-size-ensemble", "coast-growth-scenarios"):
        open_example(page, name)
        assert overflow() <= 0, name
        expect(button(page, "Run")).to_be_in_viewport()


def test_a_busy_service_is_tried_again(page):
    busy = {"status": 503, "headers": {"Retry-After": "1"}, "body": json.dumps({"detail": "Busy."})}
    page.route("**/demoeconomic/projection", lambda route: route.fulfill(**busy), times=1)
    page.get_by_role("link", name="How many will new jobs bring?").click()
    expect(page.get_by_text("Trying again in 1 second.")).to_be_visible()
    settle(page)
    expect(page.get_by_text("Trying again")).to_be_hidden()


def test_a_key_is_asked_for_behind_a_prefix_and_never_shown(browser):
    key = "a-key-for-this-test-only"
    settings = {"DEMOFLUX_API_KEYS": key, "DEMOFLUX_ROOT_PATH": "/tools/demo"}
    process, url = start_service(env=os.environ | settings)
    try:
        with watched_page(browser, f"{url}/tools/demo") as page:
            page.goto(f"{url}/tools/demo")
            page.get_by_label("API key", exact=True).fill("wrong")
            page.keyboard.press("Enter")
            expect(page.get_by_text("did not accept")).to_be_visible()
            page.get_by_label("API key", exact=True).fill(key)
            page.keyboard.press("Enter")
            page.get_by_role("link", name="Where will people live?").click()
            page.reload()
            expect(page.locator(CHART).first).to_be_visible()
            for language in ("curl", "Python"):
                button(page, f"Copy as {language}").click()
                code = page.get_by_label("Code", exact=True).input_value()
                assert "$DEMOFLUX_API_KEY" in code
                assert f"{url}/tools/demo" in code
                assert key not in code
                button(page, "Close").click()
            assert page.evaluate("localStorage.length + document.cookie.length") == 0
    finally:
        process.terminate()
        process.wait(30)
