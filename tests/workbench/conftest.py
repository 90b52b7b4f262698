"""Real Chromium on the real service. A console error or an outside request fails the test."""

import os
import re
import shutil
from contextlib import contextmanager

import pytest

_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
# The browser's own line for a refusal by the API. A missing file of the page is still a fault.
_REFUSAL = re.compile(r"Failed to load resource: .* status of (4\d\d|503)")


def _missing(what):
    if os.environ.get("DEMOFLUX_TEST_BROWSER") == "required":
        pytest.fail(f"{what} is not installed, and DEMOFLUX_TEST_BROWSER=required.")
    pytest.skip(f"{what} is not installed.")


# Not for the session: Playwright keeps an event loop running, which would break asyncio.run.
@pytest.fixture(scope="package")
def browser():
    try:
        from playwright.sync_api import expect, sync_playwright
    except ImportError:
        _missing("playwright")
    path = shutil.which("chromium") or shutil.which("chromium-browser") or _missing("chromium")
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=path, args=_FLAGS)
        yield chromium
        chromium.close()


@contextmanager
def watched_page(browser, url):
    """A blank page with storage of its own, for which `page.goto("./")` opens the workbench."""
    context = browser.new_context(base_url=f"{url}/", viewport={"width": 1366, "height": 900})
    page, faults = context.new_page(), []

    def on_console(message):
        is_refusal = _REFUSAL.match(message.text) and "/v1/" in message.location["url"]
        if message.type == "error" and not is_refusal:
            faults.append(f"{message.text} at {message.location['url']}")

    def on_request(request):
        if not request.url.startswith((url, "blob:", "data:")):
            faults.append(f"A request went to {request.url}")

    page.on("console", on_console)
    page.on("pageerror", lambda error: faults.append(error.stack or error.message))
    page.on("request", on_request)
    try:
        yield page
    finally:
        context.close()
    assert not faults


@pytest.fixture
def page(browser, service_url):
    """The workbench's start view, at 1366 px."""
    with watched_page(browser, service_url) as page:
        page.goto("./")
        yield page
