"""A campaign's loop, replayed from its log so that it draws as an unbroken run would."""

from pathlib import Path

import numpy as np

from fragbench.campaign.curves import fit_states
from fragbench.campaign.limit_states import rising
from fragbench.campaign.state import Batch, Plan, Run, State
from fragbench.config.options import build_option
from fragbench.core.curve import Curve
from fragbench.core.design import AimsAtSeveral, Draws
from fragbench.core.estimator import Estimator
from fragbench.core.observations import Observations
from fragbench.core.pool import Pool
from fragbench.core.study import Study
from fragbench.errors import InputError
from fragbench.streams import stream


def draw_batch(state: State, pool: Pool, count: int, config_dir: Path | None = None) -> None:
    """Add the design's next draws to the state."""
    if len(state.runs) == len(pool):
        raise InputError(f"All {len(pool)} motions have been asked for. See 'campaign status'.")
    draws = _replay(state, pool, config_dir).ask(min(count, len(pool) - len(state.runs)))
    numbers = {run.candidate: number for number, run in enumerate(state.runs, 1)}
    for candidate in draws.ids.tolist():
        if candidate not in numbers:
            state.runs.append(Run(candidate, len(state.batches) + 1))
            numbers[candidate] = len(state.runs)
    weights = None if draws.weights is None else draws.weights.tolist()
    state.batches.append(Batch([numbers[each] for each in draws.ids.tolist()], weights))


def fit(
    state: State, pool: Pool, config_dir: Path | None = None
) -> tuple[list[Curve], Observations]:
    """Return a curve for each limit state, in rising order."""
    observed, plan, out = _replay(state, pool, config_dir).observed, state.plan, set(state.pending)
    paid = sum(number not in out for batch in state.batches for number in batch.runs)
    rng, states = stream(plan.seed, "estimator", 0, paid), rising(plan.limit_states)
    return fit_states(estimator_of(plan, config_dir), observed, states, rng), observed


def estimator_of(plan: Plan, config_dir: Path | None = None) -> Estimator:
    choice = plan.estimator
    estimator: Estimator = build_option("estimator", choice.option, choice.settings, config_dir)
    return estimator


def _replay(state: State, pool: Pool, config_dir: Path | None) -> Study:
    """Each batch is asked for again with what was known then, in the order of the draws.

    So the order in which results came in between two batches does not matter.
    """
    plan = state.plan
    design = build_option("design", plan.design.option, plan.design.settings, config_dir)
    # Any other design aims at the first that was given, whatever is added later.
    states = rising(plan.limit_states) if isinstance(design, AimsAtSeveral) else plan.limit_states
    study = Study(design, pool, states, stream(plan.seed, "design", 0))
    for number in range(1, len(state.batches) + 2):
        for earlier, batch in enumerate(state.batches[: number - 1], 1):
            runs = [state.runs[each - 1] for each in batch.runs]
            now = np.array([max(run.known_from or 0, earlier + 1) == number for run in runs])
            if now.any():
                demands = {
                    column: np.where(now, [run.demand(column) for run in runs], np.nan)
                    for column in plan.columns
                }
                study.tell_known(_draws(state, batch), demands)
        if number <= len(state.batches):
            study.ask_again(_draws(state, state.batches[number - 1]))
    return study


def _draws(state: State, batch: Batch) -> Draws:
    ids = np.array([state.runs[number - 1].candidate for number in batch.runs], dtype=np.int64)
    return Draws(ids, None if batch.weights is None else np.array(batch.weights))
