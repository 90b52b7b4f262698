"""Feed a parser odd input for a while. A seed gives the same cases in the same order.

A finding is any exception but a 4xx refusal, a number that was lost, or a slow answer. With
atheris installed, coverage guides the search.
"""

import argparse
import gc
import importlib.util
import os
import pickle
import signal
import sys
import tempfile
import time
import traceback
import types
import warnings
from collections import Counter
from pathlib import Path

from demoflux.schemas.problems import ProblemError
from fuzz.choices import Choices
from fuzz.targets import TARGETS

# Seconds of processor time. The inputs are small and the limits low.
_SLOW = 3.0


class TooSlow(BaseException):
    pass


def _interrupt(*_):
    raise TooSlow


class Session:
    def __init__(self, name, seconds, folder):
        self.name, self.target, self.folder = name, TARGETS[name], folder
        self.end = time.monotonic() + seconds
        self.outcomes, self.findings = Counter(), set()

    def attempt(self, choices):
        case = self.target.make(choices)
        saved = pickle.dumps(case)
        signal.setitimer(signal.ITIMER_PROF, _SLOW)
        try:
            self.target.check(*case)
            outcome = "accepted"
        except ProblemError as problem:
            outcome = "refused"
            if not (400 <= problem.status < 500 and problem.faults):
                outcome = self._found(problem, saved)
        except (Exception, TooSlow) as error:
            outcome = self._found(error, saved)
        finally:
            signal.setitimer(signal.ITIMER_PROF, 0)
        self.outcomes[outcome] += 1
        if time.monotonic() > self.end:
            print(f"{self.name}: {dict(self.outcomes)}, {len(self.findings)} findings", flush=True)
            # An ordinary exit would be taken for a crash by libFuzzer.
            os._exit(bool(self.findings))

    def _found(self, error, saved):
        frames = traceback.extract_tb(error.__traceback__)
        ours = [frame for frame in frames if "site-packages" not in frame.filename]
        places = [f"{Path(frame.filename).name}:{frame.lineno}" for frame in ours[-3:]]
        if (kind := (type(error), places[-1])) not in self.findings:
            self.findings.add(kind)
            self.folder.mkdir(parents=True, exist_ok=True)
            path = self.folder / f"{self.name}-{len(self.findings)}.pickle"
            path.write_bytes(saved)
            print(f"{error!r:.300} at {' > '.join(places)}\n  {path}", flush=True)
        return "failed"


def _guided(session, seed):
    import atheris

    for found in gc.get_objects():
        is_function = isinstance(found, types.FunctionType)
        if is_function and (found.__module__ or "").startswith(session.target.modules):
            atheris.instrument_func(found)
    flags = [f"-seed={seed}", "-max_len=512", "-len_control=0", "-verbosity=0"]
    atheris.Setup([sys.argv[0], *flags], lambda data: session.attempt(Choices(data)))
    atheris.Fuzz()


def main():
    parser = argparse.ArgumentParser(prog="python -m fuzz", description=__doc__)
    parser.add_argument("target", choices=TARGETS)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--unguided", action="store_true", help="do without atheris")
    parser.add_argument("--findings", type=Path, default=Path(tempfile.gettempdir(), "findings"))
    parser.add_argument("--replay", type=Path, metavar="FILE", help="run a finding of your own")
    options = parser.parse_args()
    warnings.simplefilter("error", RuntimeWarning)
    if options.replay:
        case = pickle.loads(options.replay.read_bytes())
        print(f"{case!r:.3000}")
        TARGETS[options.target].check(*case)
        return
    signal.signal(signal.SIGPROF, _interrupt)
    session = Session(options.target, options.seconds, options.findings)
    if not options.unguided and importlib.util.find_spec("atheris"):
        _guided(session, options.seed)
    choices = Choices(b"", options.seed)
    while True:
        session.attempt(choices)


if __name__ == "__main__":
    main()
