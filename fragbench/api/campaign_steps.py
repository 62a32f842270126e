"""The steps of a campaign, which the command and the class `Campaign` both take."""

import dataclasses
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from fragbench.errors import InputError

if TYPE_CHECKING:  # each step loads only what it needs: a script may take them by the hundred
    from fragbench.api.appraisal import Curves
    from fragbench.campaign.setup import Setup
    from fragbench.campaign.state import Plan, State
    from fragbench.campaign.status import Review
    from fragbench.core.pool import Pool

FILES_STEM = "fragility"  # of the figure and the exports in a campaign's folder
REPORT_FILE = "report.html"


class Asked(NamedTuple):
    state: "State"
    runs: list[dict[str, Any]]  # each that is out
    new: range | None  # None if earlier runs are awaited, and nothing was drawn
    tables: list[Path]


class Taken(NamedTuple):
    state: "State"
    effects: Counter[str]  # what became of the results
    blank: int  # rows with no demand yet
    notes: list[str]


def start(folder: Path, setup: "Setup", say: Callable[[str], None]) -> tuple["Plan", "Pool"]:
    from fragbench.api.display import bars
    from fragbench.api.running import accounts
    from fragbench.campaign import starting

    with bars(("Measuring the motions", None)) as (bar,):
        plan, pool, point = starting.start(folder, setup, bar.update)
    for account in accounts([point.config]):
        say(account)
    return plan, pool


def ask(folder: Path, count: int | None, more: bool, config_dir: Path | None) -> Asked:
    from fragbench.campaign import batches, loop
    from fragbench.campaign.state import load_pool, opened, save

    if count is not None and count < 1:
        raise InputError(f"--count {count}: ask for one run or more.")
    with opened(folder) as state:
        pool, before, new = load_pool(folder, state.plan), len(state.runs), None
        # Asking twice is harmless, so an ask that was cut short can simply be given again.
        if more or not state.pending:
            loop.draw_batch(state, pool, count or state.plan.batch, config_dir)
            save(folder, state)
            new = range(before + 1, len(state.runs) + 1)
        tables = batches.write_pending(folder, state, pool)
    runs = [batches.describe_run(folder, state, pool, number) for number in state.pending]
    return Asked(state, runs, new, tables)


def tell(folder: Path, results: Sequence[str], correct: bool, warn: Callable[[str], None]) -> Taken:
    from fragbench.campaign.results import read_results
    from fragbench.campaign.state import load_pool, opened, save
    from fragbench.campaign.telling import apply

    with opened(folder) as state:
        told, blank = read_results(results, state, load_pool(folder, state.plan), warn)
        before, followed = state.columns, state.plan.columns
        effects = apply(state, told, correct)
        save(folder, state)
    notes = []
    if kept := [column for column in state.columns if column not in before]:
        notes.append(f"Also kept, for a limit state that you may add later: {', '.join(kept)}.")
    begun = [state.runs[number - 1].demands for number in state.pending]
    if lacking := [each for each in followed if any(own and each not in own for own in begun)]:
        notes.append(f"A run that lacks {' or '.join(lacking)} stays out until that is told too.")
    return Taken(state, effects, blank, notes)


def add(folder: Path, thresholds: Sequence[str], correct: bool) -> tuple["State", "State"]:
    """Return the state before and after."""
    from fragbench.campaign.adding import with_limit_states
    from fragbench.campaign.state import load_pool, opened, save

    with opened(folder) as before:
        after = with_limit_states(before, load_pool(folder, before.plan), thresholds, correct)
        save(folder, after)
    return before, after


def status(
    folder: Path, width: float, imt: str | None, unit: str | None, config_dir: Path | None
) -> tuple["Review", "Curves"]:
    """The curves are worth showing only if the review `has_curve`."""
    from fragbench.api.appraisal import Curves
    from fragbench.assessment.measures import Measure
    from fragbench.campaign.background import background_of
    from fragbench.campaign.state import load_pool, opened
    from fragbench.campaign.status import review

    if not 0 < width < 1:
        raise InputError(f"--width {width}: give a probability, such as 0.2.")
    with opened(folder) as state:
        pool = load_pool(folder, state.plan)
    now = review(state, pool, width, config_dir)
    measure = Measure.named(state.plan.im_label)
    # Unlike a column's name, the campaign's own unit cannot be a slip.
    if measure.unit and measure.stated(imt, unit).unit != measure.unit:
        raise InputError(
            f"--unit {unit}: this campaign's IM is in {measure.unit}. Leave the flag "
            "out: hazards and exports are converted."
        )
    own_files = [e for e in folder.rglob("*") if not e.name.startswith((FILES_STEM, REPORT_FILE))]
    background = partial(background_of, folder, state, pool, now, width, config_dir)
    given = now.curves, now.im_range, measure, now.warnings, _facts(now), own_files
    return now, Curves(*given, background=background)


def describe_runs(now: "Review") -> str:
    counts = [f"{count} {what}" for what, count in now.counts.items()]
    if len(now.states) == 1:
        return f"Runs: {', '.join(counts)}."
    done = now.counts["failed"] + now.counts["survived"]
    reached = (f"{e.name} by {count}" for e, count in zip(now.states, now.reached, strict=True))
    return f"Runs: {done} finished, {', '.join(counts[2:])}. Reached: {', '.join(reached)}."


def _facts(now: "Review") -> dict[str, Any]:
    from fragbench.core.limit_state import COLLAPSE

    states = [
        {
            "name": each.name,
            "demand": each.response,
            "threshold": "collapse" if each.threshold == COLLAPSE else each.threshold,
        }
        for each in now.states
    ]
    return {"runs": now.counts, "advice": dataclasses.asdict(now.advice), "limit_states": states}
