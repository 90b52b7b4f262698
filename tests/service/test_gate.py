"""The queue and the bound on held bytes, with no server."""

import asyncio

import pytest

from demoflux.schemas.problems import ProblemError
from demoflux.service.dispatch.gate import Gate
from demoflux.service.dispatch.holdings import Holding, Holdings

LIGHT, HEAVY = 1e7, 4e9


class Callers:
    def __init__(self, gate):
        self.gate, self.started, self.tasks = gate, {}, {}

    async def arrive(self, name, work):
        async def hold():
            async with self.gate.turn(work) as is_express:
                self.started[name] = is_express
                await asyncio.Event().wait()

        self.tasks[name] = asyncio.ensure_future(hold())
        await asyncio.sleep(0.002)

    async def leave(self, *names):
        for name in names:
            self.tasks[name].cancel()
        await asyncio.sleep(0.002)


def test_a_light_request_passes_heavy_ones_and_does_not_starve_them():
    async def story():
        callers = Callers(Gate(1, 1e10))
        for name, work in (("a", HEAVY), ("light", LIGHT), ("next light", LIGHT), ("b", HEAVY)):
            await callers.arrive(name, work)
        assert callers.started == {"a": False, "light": True}
        await callers.leave("a")
        assert list(callers.started) == ["a", "light", "b"]
        await callers.leave("light")
        assert callers.started["next light"]

    asyncio.run(story())


def test_the_queue_is_bounded_by_work_and_empties_as_callers_leave():
    async def story():
        callers = Callers(gate := Gate(1, 1e10))
        for name in range(5):
            await callers.arrive(name, HEAVY)
        # One runs. The third to wait passes 1e10, so the fifth is refused.
        refusal = callers.tasks[4].exception()
        assert (gate.running, gate.waiting, refusal.status, refusal.retry_after) == (1, 3, 503, 6)
        for name in range(10, 30):
            await callers.arrive(name, LIGHT)
        assert (gate.running, gate.waiting) == (2, 22)
        await callers.leave(*callers.tasks)
        assert (gate.running, gate.waiting) == (0, 0)

    asyncio.run(story())


def test_bytes_are_refused_only_while_others_hold_the_room():
    holdings = Holdings(1_000_000)
    with Holding(holdings) as first, Holding(holdings) as second:
        first.take(1_500_000)
        second.take(1_000)
        with pytest.raises(ProblemError, match="MAX_HELD_BYTES"):
            second.take(100_000)
        second.check_room_to_answer(is_light=True)
        with pytest.raises(ProblemError, match="MAX_HELD_BYTES"):
            second.check_room_to_answer(is_light=False)
    assert holdings.total == 0
