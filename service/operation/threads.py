"""BLAS threads. This module imports no NumPy, which reads these variables once, as it loads."""

import os

THREAD_COUNTS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)


def default_to_one_blas_thread() -> None:
    """The service shares the cores out among processes, whose threads would fight over them."""
    # The libraries fall back on OpenMP's count, so an operator may have set only that one.
    count = os.environ.get("OMP_NUM_THREADS") or "1"
    for name in THREAD_COUNTS:
        os.environ[name] = os.environ.get(name) or count
