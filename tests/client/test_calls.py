"""Calls to the real service, and the same calls in this process."""

import asyncio
import io
import pickle
import subprocess
import sys
import threading
import time

import openpyxl
import pytest

from demoflux.client import AsyncClient, Client, InvalidError, responses
from demoflux.schemas.registry import ACTIONS, EXAMPLES, FAMILIES, FAMILY_STUDIES
from tests.client.samples import BY_ROUTE, PROJECTION, TWO
from tests.service.studies import ACTION, ENDLESS, eventually, study_example
from tests.support import example

STUDY = study_example(ACTION, draws=40)


@pytest.mark.parametrize("action", [*ACTIONS, *FAMILY_STUDIES])
def test_every_typed_call_gives_what_the_route_gives(local, http, action):
    request = example(BY_ROUTE[action])
    if action.endswith("/ensemble"):
        request["draws"] = 3
    family, name = action.replace("-", "_").split("/")
    result = getattr(getattr(local, family), name)(**request)
    assert result.to_dict() == http.post(f"/v1/{action}", json=request).json()
    assert result.keys() <= {"warnings", *type(result).__annotations__}
    assert result.to_xarray().data_vars or result.keys() == {"warnings", "request"}


def test_a_typed_call_and_run_agree(client):
    result = client.redistribution.projection(**TWO)
    assert type(result) is responses.RedistributionProjection
    assert result.population.values.tolist() == [[1000, 2000], [970, 2030]]
    assert result == client.run(PROJECTION, TWO) == client.run(f"/v1/{PROJECTION}", TWO)


@pytest.mark.parametrize(
    ("action", "body", "path"),
    [
        (PROJECTION, TWO | {"population": [-1, 5]}, "/population/0"),
        (PROJECTION, TWO | {"yeers": 1}, "/yeers"),
        (ACTION, STUDY | {"draws": 0}, "/draws"),
        ("renewal/target", study_example("renewal/target", value=-1, bounds=[0.5, 2]), "/value"),
    ],
)
def test_a_problem_is_the_same_exception_either_way(remote, local, action, body, path):
    seen = []
    for client, progress in ((remote, False), (remote, lambda *_: None), (local, False)):
        with pytest.raises(InvalidError) as caught:
            client.run(action, body, progress=progress)
        assert client is remote or caught.value.__context__ is None
        error = pickle.loads(pickle.dumps(caught.value))
        seen.append((error.status, error.errors, str(error)))
    assert seen[0] == seen[1] == seen[2]
    assert (error.status, error.errors[0].path) == (422, path)
    assert str(error).startswith(f"{path}: {error.errors[0].message}")


def test_an_unknown_name_is_a_404_with_a_suggestion(client):
    with pytest.raises(InvalidError, match=r"Did you mean .*renewal/projection") as caught:
        client.run("renewal/project", {})
    assert caught.value.status == 404
    with pytest.raises(InvalidError, match=r"no example 'britain-stable\?'"):
        client.example("britain-stable?")


def test_the_catalogue(client):
    assert [family.name for family in client.families()] == [family.name for family in FAMILIES]
    assert client.families()[0].actions[0].route == "/v1/return-migration/projection"
    assert [entry.name for entry in client.examples()] == list(EXAMPLES)
    assert client.example("germany-2050").request == example("germany-2050")


def test_a_table_is_read_and_sent_on(client, tmp_path):
    (file := tmp_path / "moves.csv").write_text("a,b,n\nN,S,5\nS,N,2\nN,X,1\nY,N,1\n")
    options = {"dims": ["origin", "destination"], "scale": 10, "drop": ["X", "Y"]}
    read = client.read_table(file, **options)
    assert read == client.read_table(file.read_bytes(), **options)
    assert read == client.read_table(io.BytesIO(file.read_bytes()), **options)
    assert client.run(PROJECTION, TWO | {"flows": read.table}) == client.run(PROJECTION, TWO)
    with pytest.raises(InvalidError, match="Did you mean 'sheet'"):
        client.read_table(file, shet="a")


def test_exports(client, tmp_path):
    client.export(PROJECTION, TWO, tmp_path / "out.csv", table="flows")
    assert "0,N,S,50.0" in (tmp_path / "out.csv").read_text().splitlines()
    book = openpyxl.load_workbook(io.BytesIO(client.export(PROJECTION, TWO)))
    assert {"population", "share"} <= set(book.sheetnames)
    assert client.export(ACTION, STUDY, format="xlsx").startswith(b"PK")
    for name, words in (("two.csv", "'population', 'share'"), ("out.pdf", "xlsx, csv")):
        with pytest.raises(InvalidError, match=words):
            client.export(PROJECTION, TWO, tmp_path / name)
        assert not (tmp_path / name).exists()


def test_progress_runs_from_none_to_all_in_the_callers_thread(client, capsys):
    seen = []
    result = client.demoeconomic.ensemble(
        **STUDY, progress=lambda *counts: seen.append((*counts, threading.get_ident()))
    )
    assert seen == sorted(seen)
    assert (seen[0], seen[-1]) == ((0, 40, threading.get_ident()), (40, 40, threading.get_ident()))
    assert result == client.run(ACTION, STUDY, progress=True)
    assert capsys.readouterr().err.endswith("\r[####################] 40/40\n")


def test_an_exception_in_the_callback_is_the_callers_own(client):
    with pytest.raises(ValueError, match="stop"):
        client.run(ACTION, STUDY, progress=lambda *_: float("stop"))


def test_local_takes_the_services_settings():
    with pytest.raises(InvalidError, match="DEMOFLUX_MAX_REGIONS"):
        Client.local(max_regions=1).run(PROJECTION, TWO)


@pytest.mark.parametrize("is_local", [False, True])
def test_async_calls_give_the_same(is_local, service_url, remote):
    seen = []

    async def calls():
        client = AsyncClient.local() if is_local else AsyncClient(service_url, trust_env=False)
        async with client:
            with pytest.raises(InvalidError, match="/years"):
                await client.run(PROJECTION, TWO | {"years": -1})
            return await asyncio.gather(
                client.redistribution.projection(**TWO),
                client.demoeconomic.ensemble(**STUDY, progress=lambda *now: seen.append(now)),
                client.families(),
                client.examples(),
                client.example("britain-stable"),
                client.read_table(b"region,n\nN,1\nS,2\n"),
                client.export(PROJECTION, TWO, format="csv", table="share"),
            )

    assert asyncio.run(calls()) == [
        remote.run(PROJECTION, TWO),
        remote.run(ACTION, STUDY),
        remote.families(),
        remote.examples(),
        remote.example("britain-stable"),
        remote.read_table(b"region,n\nN,1\nS,2\n"),
        remote.export(PROJECTION, TWO, format="csv", table="share"),
    ]
    assert (seen[0], seen[-1]) == ((0, 40), (40, 40))


def test_a_local_study_leaves_the_loop_free_and_stops_when_it_is_cancelled():
    before = set(threading.enumerate())

    async def start_and_cancel():
        client, under_way = AsyncClient.local(max_study_work=1e15), asyncio.Event()
        study = asyncio.create_task(
            client.run(ACTION, ENDLESS, progress=lambda done, _: done and under_way.set())
        )
        await asyncio.wait_for(under_way.wait(), 60)
        study.cancel()
        with pytest.raises(asyncio.CancelledError):
            await study
        return client

    client = asyncio.run(start_and_cancel())
    assert eventually(lambda: set(threading.enumerate()) <= before, 10)
    asyncio.run(client.aclose())


def test_a_local_action_leaves_the_loop_free(monkeypatch):
    from demoflux.client import local_service

    started, released, respond = threading.Event(), threading.Event(), local_service.respond

    def held(*arguments):
        started.set()
        assert released.wait(10)
        return respond(*arguments)

    async def call():
        task = asyncio.create_task(AsyncClient.local().run(PROJECTION, TWO))
        due = time.monotonic() + 10
        while not started.is_set() and time.monotonic() < due:
            await asyncio.sleep(0.01)
        released.set()
        return await task

    monkeypatch.setattr(local_service, "respond", held)
    assert float(asyncio.run(call()).population.sel(year=1, region="N")) == 970


def test_calling_a_server_loads_no_heavy_library(service_url):
    code = f"""
import sys
from demoflux.client import Client
client = Client({service_url!r}, trust_env=False)
client.redistribution.projection(**{TWO!r}).to_dict()
client.run({ACTION!r}, {STUDY!r}, progress=True)
print(sorted({{"scipy", "fastapi", "pydantic", "pandas", "xarray"}} & sys.modules.keys()))
"""
    printed = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True)
    assert printed.stdout.strip() == b"[]"
