"""A study as it travels to another process, and its tasks as they run there."""

import pickle
import threading
import traceback
import uuid
from collections.abc import Callable
from dataclasses import dataclass, field
from importlib.metadata import version
from typing import Any

from demoflux.schemas.limits import Limits
from demoflux.schemas.problems import ProblemError
from demoflux.schemas.registry import FAMILY_STUDIES
from demoflux.schemas.studies.plan import Plan, Tick, plan_study
from demoflux.service.json_codec import decode
from demoflux.service.operation.logs import WorkerError, describe

_VERSION = version("demoflux")
# Studies at the same time take turns on a worker. Each kept plan holds a resolved base.
_PLANS_KEPT = 4
_this_thread = threading.local()


class StoppedError(Exception):
    """Nobody waits for this study any more."""


@dataclass(frozen=True)
class Order:
    """All that a process needs to make a study's plan. `name` is family/study."""

    name: str
    body: bytes = field(repr=False)
    limits: Limits
    key: str = field(default_factory=lambda: uuid.uuid4().hex)
    version: str = field(default_factory=lambda: _VERSION)

    def plan(self) -> Plan:
        if self.version != _VERSION:
            message = (
                f"A worker has demoflux {_VERSION} and the service {self.version}. "
                "Install the same version on both."
            )
            raise ProblemError.at("", message, 503)
        found = FAMILY_STUDIES[self.name]
        return plan_study(found.family, found.study, decode(self.body, self.limits), self.limits)


def run_task(key: str, fetch: Callable[[], Order], index: int, tick: Tick) -> bytes:
    """A task's result or failure, for `unpack`. The order is fetched only if it is new here."""
    plans: dict[str, Plan] = vars(_this_thread).setdefault("plans", {})
    try:
        plans[key] = plans.pop(key) if key in plans else fetch().plan()
        if len(plans) > _PLANS_KEPT:
            del plans[next(iter(plans))]
        return pickle.dumps((plans[key].run(index, tick), None))
    except (ProblemError, StoppedError) as error:
        return pickle.dumps((None, error))
    except Exception as error:
        text = f"In a study's worker:\n{traceback.format_exc()}"
        return pickle.dumps((None, WorkerError(text, describe(error))))


def unpack(outcome: bytes) -> Any:
    result, error = pickle.loads(outcome)
    if error is not None:
        raise error
    return result


def forget_plans() -> None:
    vars(_this_thread).pop("plans", None)
