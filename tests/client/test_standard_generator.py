"""A client that openapi-python-client makes from the OpenAPI document calls the real service."""

import importlib
import io
import json
import re
import subprocess
import sys
from types import SimpleNamespace

import pytest

from demoflux.schemas.registry import ACTIONS
from demoflux.service.intake import XLSX_TYPE
from tests.client.samples import BY_ROUTE, TWO
from tests.support import call, example

pytest.importorskip("openapi_python_client")
attrs = pytest.importorskip("attrs")
pytestmark = pytest.mark.locked_versions


@pytest.fixture(scope="module")
def made(tmp_path_factory, http, service_url):
    folder = tmp_path_factory.mktemp("generated")
    (folder / "openapi.json").write_bytes(content := http.get("/openapi.json").content)
    (folder / "config.json").write_text('{"post_hooks": []}')
    flags = ["--path", "openapi.json", "--config", "config.json", "--meta", "none"]
    outcome = subprocess.run(
        [sys.executable, "-m", "openapi_python_client", "generate", *flags, "--output-path", "sdk"],
        cwd=folder,
        capture_output=True,
        text=True,
        check=True,
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(folder)
        sdk = importlib.import_module("sdk")
    with sdk.Client(service_url, httpx_args={"trust_env": False}) as client:
        yield SimpleNamespace(
            client=client,
            folder=folder / "sdk",
            log=outcome.stdout + outcome.stderr,
            paths=json.loads(content)["paths"],
            models=importlib.import_module("sdk.models"),
            types=importlib.import_module("sdk.types"),
        )


def operation(action):
    family, name = action.replace("-", "_").split("/")
    return importlib.import_module(f"sdk.api.{family}.{family}_{name}")


def test_no_route_or_model_is_skipped(made):
    wanted = {one["operationId"] for methods in made.paths.values() for one in methods.values()}
    assert {file.stem for file in made.folder.glob("api/*/[!_]*.py")} == wanted
    # It has no reader for this type, and sends a workbook as application/octet-stream instead.
    causes = re.findall(r"^(?:WARNING|ERROR|Unable).*\n\n(.*)", made.log, re.MULTILINE)
    assert set(causes) == {f"Unsupported content type {XLSX_TYPE}"}


def test_a_projection_and_an_error(made):
    projection = operation("redistribution/projection")
    body = made.models.RedistributionProjectionRequest(**TWO)
    assert projection.sync(client=made.client, body=body).population.data[1] == [970, 2030]
    body.population = made.models.LabelledInput(dims=["region"], data=[1, -1])
    problem = projection.sync(client=made.client, body=body)
    assert isinstance(problem, made.models.Problem)
    assert (problem.status, problem.errors[0].path) == (422, "/population/data/1")


def test_a_study(made):
    models = made.models
    measure = {"path": "/population", "select": {"year": 1, "region": "N"}}
    body = models.RedistributionTargetRequest(
        base=models.RedistributionProjectionRequest(**TWO),
        vary=models.Varied(path="/flows"),
        measure=models.Measure.from_dict(measure),
        value=940,
    )
    found = operation("redistribution/target").sync(client=made.client, body=body)
    assert found.solution == pytest.approx(2)


def test_a_workbook_and_a_form(made, http):
    def file(content):
        return made.types.File(io.BytesIO(content), "file")

    projection = operation("redistribution/projection")
    workbook = http.get("/v1/examples/four-regions-markov?format=xlsx").content
    expected = call("redistribution/projection", example("four-regions-markov"))
    assert projection.sync(client=made.client, body=file(workbook)).to_dict() == expected
    request = {name: value for name, value in TWO.items() if name != "population"}
    form = made.models.RedistributionProjectionFilesBody(request=json.dumps(request))
    form["population"] = file(b"region,people\nN,1000\nS,2000\n")
    assert projection.sync(client=made.client, body=form).population.data[1] == [970, 2030]


@pytest.mark.parametrize("action", ACTIONS)
def test_the_defaults_that_it_sends_unasked_are_accepted(made, action):
    """from_dict leaves defaults out, but the constructors, which people use, put them in."""

    def constructed(model):
        if isinstance(model, list):
            return [constructed(item) for item in model]
        if not attrs.has(type(model)) or hasattr(model, "additional_properties"):
            return model
        given = attrs.asdict(model, recurse=False, filter=lambda _, v: v is not made.types.UNSET)
        return type(model)(**{name: constructed(value) for name, value in given.items()})

    content = made.paths[f"/v1/{action}"]["post"]["requestBody"]["content"]
    kind = getattr(made.models, content["application/json"]["schema"]["$ref"].rpartition("/")[2])
    body = constructed(kind.from_dict(example(BY_ROUTE[action])))
    reply = operation(action).sync_detailed(client=made.client, body=body)
    assert reply.status_code == 200, reply.content
    assert reply.parsed.to_dict() == json.loads(reply.content)
