import gzip
import json
import tracemalloc

import pytest

from demoflux.schemas.limits import Limits
from demoflux.schemas.problems import ProblemError
from demoflux.service.compression import inflate, inflated_size
from tests.service.test_http import post, problem
from tests.support import call, example

REQUEST = example("britain-regime-1")
TEXT = json.dumps(REQUEST).encode()
GZIP = {"Content-Encoding": "gzip"}


@pytest.mark.parametrize("members", [[TEXT], [TEXT[:9], b"", TEXT[9:] + b" " * 3_000_000]])
def test_a_gzip_body_gives_the_same_answer(http, members):
    body = b"".join(map(gzip.compress, members))
    assert post(http, body, **GZIP).json() == call("return-migration/projection", REQUEST)


@pytest.mark.parametrize("size", [0, 1, 2**20 - 1, 2**20, 2**20 + 1, 3 * 2**20])
def test_inflating_loses_no_byte_at_the_edge_of_a_piece(size):
    assert inflate(gzip.compress(b"a" * size)) == b"a" * size


@pytest.mark.parametrize(
    ("body", "words"),
    [(TEXT, "not valid"), (gzip.compress(TEXT)[:-5], "cut short"), (b"", "cut short")],
    ids=["plain", "cut", "empty"],
)
def test_broken_gzip_is_a_400(http, body, words):
    assert words in problem(post(http, body, **GZIP), 400)["detail"]


def test_a_bomb_is_refused_without_being_held():
    bomb = gzip.compress(bytes(10_000_000)) * 1000
    tracemalloc.start()
    with pytest.raises(ProblemError, match="inflates to over") as caught:
        inflated_size(bomb, Limits())
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert caught.value.status == 413
    assert peak < 10_000_000


@pytest.mark.parametrize(
    ("years", "offer", "encoding"),
    [
        (100, "gzip, deflate", "gzip"),
        (100, "identity", None),
        (100, "gzip;q=0, br", None),
        (25_000, "gzip, deflate", None),
        (25_000, "gzip", "gzip"),
    ],
)
def test_an_answer_is_compressed_where_that_pays(http, years, offer, encoding):
    request = REQUEST | {"years": years, "birth_rate": 0.0111, "death_rate": 0.011}
    reply = post(http, json.dumps(request), **{"Accept-Encoding": offer})
    assert reply.headers.get("content-encoding") == encoding
    assert "Accept-Encoding" in reply.headers["vary"]
    assert reply.json() == call("return-migration/projection", request)
