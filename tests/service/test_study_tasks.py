"""The loop that feeds tasks to any back end, and the command line's view of a study."""

import json
import os
import pickle
import re
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest

from demoflux.schemas.limits import Limits
from demoflux.schemas.problems import ProblemError
from demoflux.schemas.studies.plan import Task
from demoflux.service.cli import main
from demoflux.service.json_codec import decode
from demoflux.service.studies.backend import run_tasks
from demoflux.service.studies.orders import Order
from demoflux.service.studies.progress import Progress
from tests.conftest import COMMAND
from tests.service.studies import ACTION, SEVERAL_TASKS, inline, study_example


class Threads(ThreadPoolExecutor):
    """Three workers, on which early tasks are the slowest."""

    def __init__(self, refused=()):
        super().__init__(3)
        self.refused, self.futures, self.most_in_flight = refused, [], 0

    def workers(self):
        return 3

    def submit(self, index):
        self.futures.append(super().submit(self.outcome, index))
        in_flight = sum(not future.done() for future in self.futures)
        self.most_in_flight = max(self.most_in_flight, in_flight)
        return self.futures[-1]

    def outcome(self, index):
        time.sleep(0.1 if index < 2 else 0.001)
        problem = ProblemError.at(f"/{index}", "No.") if index in self.refused else None
        return pickle.dumps((index, problem))


def test_results_keep_their_order_and_few_tasks_are_in_flight():
    progress = Progress([Task(5, 1.0)] * 200)
    with Threads() as threads:
        assert run_tasks(threads, 200, progress, lambda: None) == list(range(200))
    assert threads.most_in_flight <= 6
    assert progress.done == progress.total == 1000


def test_the_earliest_refusal_wins_and_later_tasks_never_start():
    with Threads(refused={1, 2}) as threads, pytest.raises(ProblemError) as caught:
        run_tasks(threads, 5000, Progress([Task(1, 1.0)] * 5000), lambda: None)
    assert caught.value.faults[0].path == "/1"
    assert len(threads.futures) < 5000


def test_progress_neither_falls_on_a_restart_nor_ends_before_the_task():
    progress = Progress([Task(10, 1.0)])
    seen = []
    for runs in (4, 1, 25):
        progress.report(0, runs)
        seen.append(progress.done)
    assert seen == [4, 4, 9]


def test_a_worker_of_another_version_refuses():
    with pytest.raises(ProblemError, match="same version"):
        Order(ACTION, b"{}", Limits(), version="0.0.0").plan()


@pytest.mark.parametrize("name", ["plain", "a colon: the slow parser"])
def test_a_seed_of_64_bits_arrives_exactly(name):
    request = {"name": name, "seed": 2**64 - 1}
    assert decode(json.dumps(request).encode(), Limits()) == request


def on_a_terminal(arguments, request, tmp_path):
    """The command's exit status, its output, and what it showed on standard error."""
    (tmp_path / "in.json").write_text(json.dumps(request))
    screen, terminal = os.openpty()
    settings = {"DEMOFLUX_SHORT_STUDY_WORK": "0", "DEMOFLUX_STUDY_WORKERS": "1"}
    with (tmp_path / "out.json").open("wb") as output:
        process = subprocess.Popen(
            [COMMAND, "run", *arguments, tmp_path / "in.json"],
            stdout=output,
            stderr=terminal,
            env=os.environ | settings | {"NO_PROXY": "127.0.0.1"},
        )
    os.close(terminal)
    shown = b""
    # Linux ends a terminal with an error, once the command and its workers have all gone.
    with open(screen, "rb", buffering=0) as reader, suppress(OSError):
        while chunk := reader.read(4096):
            shown += chunk
    return process.wait(60), (tmp_path / "out.json").read_bytes(), shown.decode()


@pytest.mark.parametrize("remote", [False, True])
def test_run_shows_a_bar_on_a_terminal_and_wipes_it(remote, service_url, tmp_path):
    where = ["--url", service_url] if remote else []
    status, output, shown = on_a_terminal([*where, ACTION], SEVERAL_TASKS, tmp_path)
    assert (status, output) == (0, inline(ACTION, SEVERAL_TASKS) + b"\n")
    assert re.match(r"\r\[[#.]{24}\] +\d+% \d+/700", shown)
    assert shown.endswith("  \r")


def test_run_shows_the_problem_that_ends_a_stream(service_url, tmp_path):
    request = study_example("renewal/target", value=-1, bounds=[0.5, 2])
    with pytest.raises(ProblemError) as caught:
        inline("renewal/target", request)
    arguments = ["--url", service_url, "renewal/target"]
    status, output, shown = on_a_terminal(arguments, request, tmp_path)
    assert (status, output) == (1, b"")
    assert caught.value.faults[0].message in shown


def test_run_shows_no_bar_elsewhere(tmp_path, capsysbinary):
    (tmp_path / "in.json").write_text(json.dumps(request := study_example(ACTION)))
    assert main(["run", ACTION, str(tmp_path / "in.json")]) == 0
    assert capsysbinary.readouterr() == (inline(ACTION, request) + b"\n", b"")
