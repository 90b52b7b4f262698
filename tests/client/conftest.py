import pytest

from demoflux.client import Client


@pytest.fixture(autouse=True)
def no_key(monkeypatch):
    monkeypatch.delenv("DEMOFLUX_API_KEY", raising=False)


@pytest.fixture(scope="session")
def remote(service_url):
    with Client(service_url, "", trust_env=False) as client:
        yield client


@pytest.fixture(scope="session")
def local():
    with Client.local() as client:
        yield client


@pytest.fixture(params=["remote", "local"])
def client(request):
    return request.getfixturevalue(request.param)
