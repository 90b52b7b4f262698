"""What goes into the page and comes out of it: files, and calls to copy."""

import csv
import json
import os
import subprocess
import sys

import openpyxl
import pytest

from tests.conftest import COMMAND
from tests.workbench.driving import (
    button,
    change_json,
    download,
    expect,
    open_example,
    open_file,
    request_shown,
    settle,
)


def example(http, name):
    return http.get(f"/v1/examples/{name}").json()


def test_the_result_downloads_as_a_workbook_and_as_a_chosen_table(page, http, tmp_path):
    open_example(page, "four-regions-markov")
    download(page, "Download xlsx").save_as(tmp_path / "result.xlsx")
    assert {"population", "share"} <= set(
        openpyxl.load_workbook(tmp_path / "result.xlsx").sheetnames
    )
    button(page, "Download CSV…").click()
    page.get_by_role("dialog").get_by_role("combobox").select_option("share")
    rows = list(
        csv.DictReader(download(page, "Download").path().read_text("utf-8-sig").splitlines())
    )
    assert sum(float(row["value"]) for row in rows) == pytest.approx(51)


@pytest.mark.parametrize("name", ["britain-stable", "coast-growth-target", "birg-jobs-ensemble"])
def test_every_table_on_offer_exists(page, http, name):
    open_example(page, name)
    button(page, "Download CSV…").click()
    options = page.get_by_role("dialog").locator("option")
    tables = options.evaluate_all("options => options.map((option) => option.value)")
    assert "figures" in tables
    route, request = (example(http, name)[key] for key in ("route", "request"))
    for table in tables:
        answer = http.post(route, json=request, params={"format": "csv", "table": table})
        assert answer.status_code == 200, table


def test_a_saved_request_runs_on_the_command_line_and_reopens(page, tmp_path):
    open_example(page, "four-regions-equilibrium")
    request = change_json(page, start_year=1990, years=10)
    saved = download(page, "Save request")
    saved.save_as(path := tmp_path / saved.suggested_filename)
    printed = subprocess.check_output([COMMAND, "run", "redistribution/analysis", path])
    assert "markov_equilibrium" in json.loads(printed)
    open_file(page, path.name, path.read_bytes())
    expect(page.get_by_role("radio", name="Analysis")).to_be_checked()
    assert request_shown(page) == request


def test_a_file_of_any_name_finds_its_action_by_its_fields(page, http):
    names = ["four-regions-merged", "birg-stationary", "urban-share-target", "counts-to-rates"]
    page.wait_for_selector(".start")
    for number, name in enumerate(names):
        found = example(http, name)
        with page.expect_request(f"**{found['route']}"):
            open_file(page, f"{number}.json", json.dumps(found["request"]).encode())
    bad = {"name": "list.json", "mimeType": "", "buffer": b'{"milk": 2}'}
    page.locator("#request-file").set_input_files(bad)
    expect(page.get_by_text("does not look like a request")).to_be_visible()


def test_a_workbook_is_chosen_or_dropped(page, http):
    def workbook(name):
        return http.get(f"/v1/examples/{name}", params={"format": "xlsx"}).content

    open_file(page, "chosen.xlsx", workbook("four-regions-markov"))
    regions = example(http, "four-regions-markov")["request"]["regions"]
    assert request_shown(page)["regions"] == regions
    dropped = page.evaluate_handle(
        """bytes => {
            const transfer = new DataTransfer();
            transfer.items.add(new File([new Uint8Array(bytes)], "dropped.xlsx"));
            return transfer;
        }""",
        list(workbook("birg-stationary")),
    )
    page.dispatch_event("h1", "drop", {"dataTransfer": dropped})
    expect(page.get_by_role("heading", level=1)).to_have_text("dropped.xlsx")
    settle(page)
    expect(page.get_by_role("radio", name="Analysis")).to_be_checked()


def test_the_copied_calls_run_whatever_the_labels_hold(page):
    regions = ['O\'Neil "$HOME" `id` \\', "Zürich\nJSON\ntrue"]
    open_example(page, "urbanisation-keyfitz")
    change_json(page, regions=regions, report_years=None)
    show = "\nimport json; print(json.dumps(result['share'].coords['region']))"
    printed = {}
    for language, shell, end in (("curl", "bash", ""), ("Python", sys.executable, show)):
        button(page, f"Copy as {language}").click()
        code = page.get_by_label("Code", exact=True).input_value() + end
        environment = os.environ | {"NO_PROXY": "127.0.0.1", "no_proxy": "127.0.0.1"}
        printed[language] = json.loads(
            subprocess.check_output([shell, "-c", code], env=environment)
        )
        button(page, "Close").click()
    assert printed["curl"]["share"]["coords"]["region"] == regions
    assert printed["Python"] == regions
