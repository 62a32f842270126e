"""Running the items' experiments as one sweep, and then making the items side by side."""

import math
import os
import signal
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import joblib

from fragbench.api.computing import compute
from fragbench.config.composition import Grid, compose_grid
from fragbench.errors import InputError
from fragbench.reproduce import page
from fragbench.reproduce.catalogue import select
from fragbench.reproduce.items import Experiment, Item, Workbench
from fragbench.reproduce.verdicts import all_claims
from fragbench.runner.process import follow_parent, show_input_warnings_plainly
from fragbench.runner.results import Result, read_result
from fragbench.runner.store import Description
from fragbench.runner.sweep import Sweep

Results = Mapping[str, Sequence[Result]]  # the finished cells, by experiment

_QUICK = "-quick"  # ends the name of a quick run's folder
_ITEMS_A_WORKER = 3  # fewer are made before it would have started


def run_experiments(
    experiments: Sequence[Experiment], folder: Path, quick: bool, workers: int
) -> tuple[Results, list[str]]:
    """Return the finished cells, and a line for each that failed.

    In one sweep, pools that share motions share a pass, and no worker waits for another's last job.
    """
    results: dict[str, list[Result]] = {experiment.name: [] for experiment in experiments}
    faults: list[str] = []
    if not experiments:
        return results, faults
    # Small cells are done before workers would have started.
    grids = [_grid(each, folder, quick, 1 if quick else workers) for each in experiments]
    grid = replace(grids[0], points=[point for each in grids for point in each.points])
    sweep = Sweep(grid)
    compute(grid, sweep.start(), draws_figures=False)  # no item shows a cell's own figures
    for outcome in sweep.outcomes():
        if outcome.state == "failed":
            faults.append(f"{outcome.folder.path.name}: {outcome.reason}")
        elif outcome.state != "skipped" and (cell := outcome.folder.read(Description)):
            name = outcome.folder.experiment.name.removesuffix(_QUICK)
            results[name].append(read_result(outcome.folder, cell))
    return results, faults


def make_items(
    items: Sequence[Item], results: Results, folder: Path, quick: bool, workers: int
) -> Iterator[str | None]:
    """Write each item's files. Yield None as each is done, or a line that says why it failed."""
    workers = max(min(workers, len(items) // _ITEMS_A_WORKER), 1)
    parallel = joblib.Parallel(workers, batch_size=1, max_nbytes=None, return_as="generator")
    yield from parallel(
        # By id, since the items tell their experiments apart by identity, which a copy would lose.
        joblib.delayed(_make)(item.id, _needed(item, results), folder, quick, os.getpid())
        for item in items
    )


def _grid(experiment: Experiment, folder: Path, quick: bool, workers: int) -> Grid:
    arguments = [f"+experiment=_reproduce/{experiment.name}", *(experiment.quick if quick else ())]
    if workers > 1:
        arguments += ["hydra/launcher=joblib", f"hydra.launcher.n_jobs={workers}"]
    grid = compose_grid(arguments, multirun=True)
    # Each job pays for a warm-up, so cells are split only until each worker has two jobs.
    split = min(math.ceil(2 * workers / len(grid.points)), workers)
    for point in grid.points:  # set here, since Hydra's grammar cannot quote every path
        point.config.update(outputs=str(folder), name=experiment.name + _QUICK * quick, split=split)
    return grid


def _needed(item: Item, results: Results) -> Results:
    return {experiment.name: results[experiment.name] for experiment in item.experiments}


def _make(name: str, results: Results, folder: Path, quick: bool, parent: int) -> str | None:
    if parent != os.getpid():
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the command, which ends us
        follow_parent(parent)
    (item,) = select([name])
    page.forget(folder, item)
    try:
        with warnings.catch_warnings():
            show_input_warnings_plainly()
            exhibit = item.make(Workbench(item, folder, results))
    except InputError as error:  # a cell that it needs has failed
        return f"{item.id}: {error}"
    for claim in all_claims():  # the page would pass over a claim with no number
        if claim.item == item.id:
            claim.judge(exhibit.measured)
    page.keep(folder, item, exhibit, quick)
    return None
