"""Processes that talk back and forth are many times faster on one core of a virtual machine."""

import os
from contextlib import contextmanager


@contextmanager
def on_one_core():
    """For this thread, and what it starts meanwhile. Each test worker has a core of its own."""
    if not hasattr(os, "sched_setaffinity"):
        yield
        return
    cores = sorted(os.sched_getaffinity(0))
    worker = int(os.environ.get("PYTEST_XDIST_WORKER", "gw0")[2:])
    os.sched_setaffinity(0, {cores[worker % len(cores)]})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)
