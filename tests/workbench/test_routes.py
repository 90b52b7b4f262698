import subprocess
import sys

import pytest
from fastapi.testclient import TestClient

from demoflux.service.app import create_app
from demoflux.service.settings import Settings


@pytest.mark.parametrize(
    ("path", "media_type"),
    [
        ("/", "text/html"),
        ("/static/js/main.js", "text/javascript"),
        ("/static/plotly.min.js", "text/javascript"),
        ("/static/css/base.css", "text/css"),
        ("/static/favicon.svg", "image/svg+xml"),
    ],
)
def test_a_file_has_its_type_and_guards_and_is_revalidated(http, path, media_type):
    first = http.get(path)
    assert first.status_code == 200
    assert first.headers["content-type"].split(";")[0] == media_type
    assert first.headers["x-content-type-options"] == "nosniff"
    policy = first.headers["content-security-policy"].split("; ")
    assert {"default-src 'none'", "script-src 'self'", "frame-ancestors 'none'"} <= set(policy)
    again = http.get(path, headers={"If-None-Match": f'"other", {first.headers["etag"]}'})
    assert (again.status_code, again.content) == (304, b"")
    assert http.get(path, headers={"If-None-Match": '"other"'}).content == first.content


@pytest.mark.parametrize("name", ["missing.js", "js", "..%2Froutes.py", "%00"])
def test_nothing_else_is_served(http, name):
    assert http.get(f"/static/{name}").status_code == 404


def test_the_page_is_not_part_of_the_api(http):
    assert not {"", "/"} & http.get("/openapi.json").json()["paths"].keys()


def test_under_a_prefix_the_page_names_its_base_however_it_is_reached():
    client = TestClient(create_app(Settings(root_path="/tools/demo")), follow_redirects=False)
    for path in ("/tools/demo/", "/tools/demo", "/"):
        assert '<base href="/tools/demo/">' in client.get(path).text
    assert client.get("/tools/demo/static/js/main.js").status_code == 200


def test_plotly_is_not_imported():
    code = (
        "import sys; from demoflux.service.app import create_app; "
        "create_app(); sys.exit('plotly' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
