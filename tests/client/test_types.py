"""The generated layer is up to date, and a type checker gets something out of it."""

import ast
import json
import re
import subprocess
import sys

import pytest

from demoflux.client import generate
from tests.support import ROOT

SCRIPT = """
from typing import assert_type

import numpy as np

from demoflux.client import Array, AsyncClient, Client
from demoflux.client.requests import RenewalProjectionRequest, Schedule

client = Client.local()
rates: Schedule = {"ages": np.array([15, 45]), "values": [0.03]}
base: RenewalProjectionRequest = {
    "fertility": rates, "mortality": 0.01, "initial": {"births": 1}, "years": np.int64(9)
}
result = client.renewal.projection(**base)
assert_type(result.births, Array)
assert_type(client.renewal.analysis(**client.example("a").request).complex_roots, list[complex])
study = client.renewal.ensemble(
    base=base,
    uncertain=[{"path": "/a", "distribution": {"name": "normal", "mean": 1, "sd": 1}}],
    measures={"a": {"path": "/births", "select": {"year": {"from": 1}}}},
    progress=True,
)
assert_type(study.measures["a"].quantiles, Array)
client.run("a/b", base).anything
result.birth  # wrong
client.renewal.projection(**base, yeers=1)  # wrong
client.renewal.projection(fertility=rates, mortality=0, initial={"births": 1})  # wrong
client.renewal.analysis(fertility=rates, mortality="low", initial={"births": 1})  # wrong
client.renewal.analysis(fertility=rates, mortality=0, initial={"birth": 1})  # wrong
client.redistribution.analysis(regions=["a"], population=1, model="markow")  # wrong
client.redistribution.analysis(regions="ab", population=1)  # wrong
client.read_table(b"", shet="a")  # wrong


async def later(client: AsyncClient) -> None:
    assert_type((await client.renewal.projection(**base)).births, Array)
    await client.renewal.projection(years=1)  # wrong
"""


def test_the_generated_modules_are_fresh():
    document = json.loads((ROOT / "openapi.json").read_bytes())
    for name, text in generate.sources(document).items():
        kept = (ROOT / "client" / name).read_text(encoding="utf-8")
        is_fresh = ast.dump(ast.parse(kept)) == ast.dump(ast.parse(text))
        assert is_fresh, f"{name} is stale. Run: python client/generate.py"


@pytest.mark.locked_versions
def test_mypy_refuses_the_wrong_lines_and_no_others(tmp_path):
    pytest.importorskip("mypy")
    (tmp_path / "script.py").write_text(SCRIPT)
    # The script uses none of these, and reading them would take most of the time.
    unused = ["pandas", "xarray", "httpx", "demoflux.client.local_service"]
    skipped = ",".join(f"{name}.*" for name in unused)
    (tmp_path / "mypy.ini").write_text(
        f"[mypy]\nstrict = True\nexplicit_package_bases = True\nmypy_path = {ROOT / '.typing'}\n"
        f"follow_imports = silent\ncache_dir = {ROOT / '.mypy_cache/client'}\n"
        f"[mypy-{skipped}]\nfollow_imports = skip\nfollow_imports_for_stubs = True\n"
    )
    command = [sys.executable, "-m", "mypy", "script.py"]
    report = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    wrong = {n for n, line in enumerate(SCRIPT.splitlines(), start=1) if line.endswith("# wrong")}
    assert set(map(int, re.findall(r"script.py:(\d+): error", report))) == wrong, report
