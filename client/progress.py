"""Showing how far a study has come."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypeAlias

from demoflux.service.progress_bar import Show as Show
from demoflux.service.progress_bar import progress_bar

# True for a bar on standard error, or a function of the runs done and their total.
Progress: TypeAlias = bool | Show


@contextmanager
def showing(progress: Progress) -> Iterator[Show | None]:
    if callable(progress) or not progress:
        yield progress if callable(progress) else None
    elif sys.stderr.isatty():
        with progress_bar() as show:
            yield show
    else:
        yield from _plain_bar()


def _plain_bar() -> Iterator[Show]:
    """For a notebook or a log, where the width is unknown and nothing can be wiped."""
    shown = None

    def show(done: int, total: int) -> None:
        nonlocal shown
        if (marks := 20 * done // total if total else 20) != shown:
            shown = marks
            print(f"\r[{'#' * marks:.<20}] {done:,}/{total:,}", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        if shown is not None:
            print(file=sys.stderr)
