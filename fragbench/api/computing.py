"""Running a sweep's jobs, here or through a launcher, with their progress on the screen."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from fragbench.api.display import Bar, bars
from fragbench.config.composition import Grid
from fragbench.runner.execution import Job, Worker, fill_cache
from fragbench.runner.store import ProblemView

_POLL_SECONDS = 1.0


def compute(
    grid: Grid,
    jobs: Sequence[Job],
    meanwhile: Callable[[], None] = lambda: None,
    draws_figures: bool = True,
) -> None:
    """`meanwhile` is work to get ahead with, if this process would otherwise only wait."""
    if not jobs:
        return
    total = sum(map(_left, jobs))
    tasks = ("Simulations", None), ("Replicates", total), ("Analysis", None)
    with bars(*tasks) as (pool, replicates, analysis):
        if grid.launcher == "basic":
            recipes = [job.cell.recipe for job in jobs]
            worker = Worker(recipes, pool.update, replicates.advance, analysis.update)
            for job in jobs:
                worker.run(job)
            return
        from fragbench.runner.launching import launch, runs_jobs_here

        if grid.launcher == "joblib":  # a cluster's login node is no place for this
            fill_cache(jobs, pool.update)
        # A job in this process would import, and swap the filters of warnings, under that thread.
        with _watching(jobs, replicates, total, None if runs_jobs_here(grid) else meanwhile):
            launch(grid, jobs, "fragbench.api.publishing:prepare_files" if draws_figures else None)


@contextmanager
def _watching(
    jobs: Sequence[Job], bar: Bar, total: int, meanwhile: Callable[[], None] | None
) -> Iterator[None]:
    """Follow the workers, which report through their folders alone."""
    ended = threading.Event()

    def show_progress() -> None:
        waiting = list(jobs)
        while not ended.wait(_POLL_SECONDS):
            waiting = [job for job in waiting if _left(job)]
            bar.update(total - sum(map(_left, waiting)))

    def get_ahead() -> None:
        # Not before a job runs: until then the launcher loads modules, and two threads that
        # import at once can find each other's half loaded.
        while meanwhile and not ended.wait(_POLL_SECONDS / 5):
            if any(job.folder.read(ProblemView) for job in jobs[:10]):
                meanwhile()
                return

    threads = [threading.Thread(target=each) for each in (show_progress, get_ahead)]
    try:
        for thread in threads:
            thread.start()
        yield
    finally:
        ended.set()
        # Also after Ctrl-C: Python can crash if it leaves while a thread loads a library.
        for thread in filter(threading.Thread.is_alive, threads):
            thread.join()


def _left(job: Job) -> int:
    return sum(map(len, job.folder.missing(job.replicates, verify=False)))
