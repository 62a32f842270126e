"""Running a sweep's jobs, here or through a launcher, with their progress on the screen."""

import itertools
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress

from fragbench.api.display import Bar, bars
from fragbench.config.composition import Grid
from fragbench.runner.execution import Job, Worker, fill_cache
from fragbench.runner.store import CellFolder, ProblemView

_POLL_SECONDS = 1.0
_FEW_CELLS = 8  # this process draws them sooner than each worker would load matplotlib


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
        folders = list(dict.fromkeys(job.folder for job in jobs))
        ours = folders if draws_figures and len(folders) <= _FEW_CELLS else []
        after_job = "fragbench.api.publishing:prepare_files" if draws_figures and not ours else None
        # A job in this process would import, and swap the filters of warnings, under that thread.
        with _watching(jobs, replicates, total, None if runs_jobs_here(grid) else meanwhile, ours):
            launch(grid, jobs, after_job)


@contextmanager
def _watching(
    jobs: Sequence[Job],
    bar: Bar,
    total: int,
    meanwhile: Callable[[], None] | None,
    to_draw: Sequence[CellFolder],
) -> Iterator[None]:
    """Follow the workers, which report through their folders alone."""
    ended = threading.Event()

    def show_progress() -> None:
        waiting = list(jobs)
        while not ended.wait(_POLL_SECONDS):
            left = list(map(_left, waiting))
            waiting = list(itertools.compress(waiting, left))
            bar.update(total - sum(left))

    def get_ahead() -> None:
        # Not before a job runs: until then the launcher loads modules, and two threads that
        # import at once can find each other's half loaded.
        while meanwhile and not ended.wait(_POLL_SECONDS / 5):
            if any(job.folder.read(ProblemView) for job in jobs[:10]):
                meanwhile()
                draw_finished()
                return

    def draw_finished() -> None:
        waiting = list(to_draw)
        while waiting and not ended.wait(_POLL_SECONDS / 5):
            from fragbench.api.publishing import prepare_files

            busy = {job.folder for job in jobs if job.folder in waiting and _left(job)}
            if folder := next((each for each in waiting if each not in busy), None):
                waiting.remove(folder)
                with suppress(Exception):  # publishing will meet the same fault, and report it
                    prepare_files(folder)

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
