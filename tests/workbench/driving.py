"""What a user does on the page, for the tests of its frame."""

import json


def expect(locator):
    # Imported late, so that it is the fixtures that skip or fail without Playwright.
    from playwright.sync_api import expect

    return expect(locator)


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def tab(page, name):
    page.get_by_role("tab", name=name, exact=True).click()
    return page.get_by_role("tabpanel", name=name, exact=True)


def settle(page, state="done"):
    pane = page.locator(".result-pane:is([data-state=done], [data-state=failed])")
    assert pane.get_attribute("data-state", timeout=60_000) == state, pane.inner_text()[:500]


def open_example(page, name):
    page.evaluate(
        "name => { document.querySelector('.work')?.remove(); location.hash = `#/${name}` }", name
    )
    settle(page)


def run(page, state="done"):
    """Presses Run, and gives the request that was sent."""
    with page.expect_request(lambda request: request.method == "POST") as sent:
        button(page, "Run").click()
    settle(page, state)
    return sent.value.post_data_json


def choose(page, action):
    page.get_by_role("radio", name=action, exact=True).check()


def json_box(page):
    return tab(page, "JSON").get_by_role("textbox")


def request_shown(page):
    return json.loads(json_box(page).input_value())


def change_json(page, **changes):
    request = request_shown(page) | changes
    json_box(page).fill(json.dumps(request))
    return request


def download(page, name):
    with page.expect_download() as started:
        button(page, name).click()
    return started.value


def open_file(page, name, content):
    page.locator("#request-file").set_input_files({"name": name, "mimeType": "", "buffer": content})
    expect(page.get_by_role("heading", level=1)).to_have_text(name)
    settle(page)
