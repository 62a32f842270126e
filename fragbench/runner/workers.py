"""Starting joblib's workers, which Hydra's launcher then finds waiting."""

import contextlib
import os
import signal
import threading
import warnings
from collections.abc import Generator, Iterator
from pathlib import Path
from typing import Any

import joblib
from joblib.externals.loky import get_reusable_executor
from omegaconf import DictConfig, read_write

from fragbench.config.composition import Grid
from fragbench.runner.task import get_ready

# The answers to come from workers that started early.
_loading: list[Generator[object, None, None]] = []


@contextlib.contextmanager
def started_early(grid: Grid) -> Iterator[None]:
    """Let a new experiment's workers load their libraries while this process loads its own."""
    configs = [point.config for point in grid.points]
    # Nothing has been checked yet. A wrong setting is for the sweep to explain.
    with contextlib.suppress(Exception):
        stored = Path(configs[0]["outputs"], configs[0]["name"], "cells").expanduser()
        if not stored.exists():
            workers = _needed(grid.launcher_settings["n_jobs"], sum(c["split"] for c in configs))
            if workers > 1:
                _loading.append(_start(workers, [joblib.delayed(get_ready)(os.getpid())] * workers))
    try:
        yield
    finally:
        with warnings.catch_warnings(action="ignore"):  # joblib's, that their work was not used
            while _loading:
                _loading.pop().close()


def start_workers(settings: DictConfig, jobs: int) -> None:
    """Start those that the jobs need, and fit the launcher's settings to them."""
    while _loading:
        with contextlib.suppress(Exception):  # a job will meet the same fault, and report it
            list(_loading.pop())
    workers = _needed(settings.n_jobs, jobs)
    with read_write(settings):
        settings.n_jobs = workers
        # After quick jobs, one worker would get several slow ones.
        if settings.batch_size == "auto":
            settings.batch_size = "1"
    list(_start(workers, [joblib.delayed(os.getpid)()]))


@contextlib.contextmanager
def new_workers() -> Iterator[None]:
    """Share no worker with what runs before or after: each keeps its folder, modules and files."""
    get_reusable_executor(reuse=True).shutdown()
    try:
        yield
    finally:
        get_reusable_executor(reuse=True).shutdown()


def _needed(n_jobs: int, jobs: int) -> int:
    # Joblib starts every worker, needed or not. With only one it would use this very process.
    return min(joblib.effective_n_jobs(n_jobs), max(jobs, 2))


def _start(workers: int, calls: list[Any]) -> Generator[object, None, None]:
    parallel = joblib.Parallel(workers, prefer="processes", max_nbytes=None, return_as="generator")
    # Ctrl-C is for this process alone. A worker that is born ignoring it never prints a traceback.
    with _ignoring_interrupts():
        return parallel(calls)


@contextlib.contextmanager
def _ignoring_interrupts() -> Iterator[None]:
    usual = signal.getsignal(signal.SIGINT)
    # Only the main thread may set a handler, and one that was set from C could not be put back.
    if usual is None or threading.current_thread() is not threading.main_thread():
        yield
        return
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
