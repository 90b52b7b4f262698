"""Run the examples in the manual.

Every `sh`, `python` and `r` block runs. A `json` or `text` block right after one is its output: the
JSON may leave out keys, and its numbers must be right to the digits shown.
"""

import json
import os
import re
import shutil
import subprocess
import sys
from decimal import Decimal

import pytest

from demoflux.service.settings import Settings
from tests.conftest import COMMAND
from tests.support import ROOT, shared_file

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"```(sh|python|r)\n(.*?)```\n(?:\s*```(json|text)\n(.*?)```)?", re.DOTALL)
BLOCKS = [
    pytest.param(*found, id=f"{page.name}-{number}")
    for page in PAGES
    for number, found in enumerate(BLOCK.findall(page.read_text(encoding="utf-8")), start=1)
]
INTERPRETERS = {
    "sh": ["bash", "-e", "-c"],
    "python": [sys.executable, "-c"],
    "r": ["bash", "-c", 'printf %s "$0" > call.R && Rscript call.R'],
}


def has_httr2():
    check = ["Rscript", "-e", "library(httr2)"]
    return shutil.which("Rscript") and not subprocess.run(check, capture_output=True).returncode


def assert_shows(shown, actual):
    if isinstance(shown, dict):
        for key, value in shown.items():
            assert_shows(value, actual[key])
    elif isinstance(shown, list):
        for item, same in zip(shown, actual, strict=True):
            assert_shows(item, same)
    elif isinstance(shown, Decimal):
        assert actual == pytest.approx(float(shown), abs=0.5001 * 10.0 ** shown.as_tuple().exponent)
    else:
        assert actual == shown


@pytest.mark.parametrize(("language", "code", "kind", "shown"), BLOCKS)
def test_the_example_runs_and_prints_what_is_shown(
    service_url, tmp_path, language, code, kind, shown
):
    # The manual names this file by its source; it is not in the repository.
    if (census := "us_census_state_to_state_2019.xls") in code:
        shutil.copy(shared_file(f"data/raw/{census}"), tmp_path)
    if language == "r" and not has_httr2():
        pytest.skip("R with httr2 is not installed")
    path = f"{COMMAND.parent}{os.pathsep}{os.environ['PATH']}"
    outcome = subprocess.run(
        [*INTERPRETERS[language], code.replace("http://127.0.0.1:8000", service_url)],
        capture_output=True,
        text=True,
        cwd=tmp_path,
        env=os.environ | {"PATH": path, "NO_PROXY": "127.0.0.1", "no_proxy": "127.0.0.1"},
    )
    assert outcome.returncode == 0, outcome.stderr
    if kind == "json":
        expected = json.loads(shown, parse_float=Decimal, parse_int=Decimal)
        assert_shows(expected, json.loads(outcome.stdout))
    elif kind == "text":
        assert outcome.stdout.split() == shown.split()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_make_targets_exist(page):
    text = page.read_text(encoding="utf-8")
    for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", text):
        assert (page.parent / target).exists(), target
    targets = re.findall(r"^([\w-]+):", (ROOT / "Makefile").read_text(), re.MULTILINE)
    assert set(re.findall(r"(?:^|`)make ([a-z-]+)", text, re.MULTILINE)) <= set(targets)


def test_every_setting_is_listed_with_its_default():
    text = (ROOT / "docs/deployment.md").read_text(encoding="utf-8")
    for name, field in Settings.model_fields.items():
        (shown,) = re.findall(rf"^\| `DEMOFLUX_{name.upper()}` \| (\S+) ", text, re.MULTILINE)
        if field.default is None:
            assert shown == "unset"
        else:
            assert type(field.default)(shown.replace(",", "")) == field.default


def test_every_warning_code_is_explained():
    source = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "schemas").rglob("*.py"))
    manual = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    found = set(re.findall(r'warn\w*\([^"()]*"([a-z]+_[a-z_]+)",', source))
    assert "negative_population" in found
    assert {code for code in found if f"`{code}`" not in manual} == set()
