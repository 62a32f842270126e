"""The files that a solver reads: a motion for each run, and a table to fill in."""

import csv
import io
from pathlib import Path
from typing import Any

from fragbench.campaign.motions import factor_of, motion_of, source_of
from fragbench.campaign.state import Plan, State
from fragbench.core.pool import Pool
from fragbench.files import as_spreadsheet_text, write_atomically
from fragbench.motions.writing import LAYOUTS

TABLE_FILE = "runs.csv"


def own_columns(plan: Plan, pool: Pool) -> list[str]:
    """Return the columns of runs.csv that are no demand."""
    second, factor = ["file2"] * plan.pairs, ["factor"] * (plan.scale is not None)
    return ["id", "file", *second, "dt_s", "npts", "im", "source", *factor, *pool.parameters]


def batch_folder(folder: Path, batch: int) -> Path:
    return folder / f"batch-{batch:03}"


def motion_paths(folder: Path, state: State, number: int) -> list[Path]:
    """Return a run's file for each component."""
    place = batch_folder(folder, state.runs[number - 1].batch)
    ends = ["_H1", "_H2"] if state.plan.pairs else [""]
    return [place / f"run-{number:04}{end}{LAYOUTS[state.plan.layout].suffix}" for end in ends]


def describe_run(folder: Path, state: State, pool: Pool, number: int) -> dict[str, Any]:
    """Return what a script needs to know of a run."""
    plan, candidate = state.plan, state.runs[number - 1].candidate
    files = zip(("file", "file2"), map(str, motion_paths(folder, state, number)), strict=False)
    run = {"id": number, **dict(files), "im": pool.im[candidate]}
    if plan.scale or plan.pairs:
        run["record"] = source_of(plan, pool, candidate)
    if plan.scale:
        run["factor"] = factor_of(pool, candidate)
    return run | {"parameters": {name: own[candidate] for name, own in pool.parameters.items()}}


def write_pending(folder: Path, state: State, pool: Pool) -> list[Path]:
    """Write the files that pending runs lack, and return their tables.

    A file that exists is left alone: a table may already hold results that were typed in.
    """
    plan, tables = state.plan, []
    for batch in sorted({state.runs[number - 1].batch for number in state.pending}):
        text = io.StringIO()
        rows = csv.writer(text, lineterminator="\n")
        rows.writerow([*own_columns(plan, pool), *plan.columns])
        for number, run in enumerate(state.runs, 1):
            if run.batch == batch:
                rows.writerow([*_write_run(folder, state, pool, number), *[""] * len(plan.columns)])
        tables.append(batch_folder(folder, batch) / TABLE_FILE)
        if not tables[-1].exists():
            write_atomically(tables[-1], text.getvalue())
    return tables


def _write_run(folder: Path, state: State, pool: Pool, number: int) -> list[object]:
    """Return its cells under `own_columns`."""
    plan, candidate = state.plan, state.runs[number - 1].candidate
    motions, paths = motion_of(folder, plan, pool, candidate), motion_paths(folder, state, number)
    signals = motions.signals(0)
    for path, signal in zip(paths, signals, strict=True):
        if not path.exists():
            write_atomically(path, LAYOUTS[plan.layout].write(signal, motions.dt))
    return [
        number,
        *(path.name for path in paths),
        motions.dt,
        len(signals[0]),
        f"{pool.im[candidate]:.6g}",
        as_spreadsheet_text(source_of(plan, pool, candidate)),
        *[f"{factor_of(pool, candidate):.6g}"] * (plan.scale is not None),
        *(float(values[candidate]) for values in pool.parameters.values()),
    ]
