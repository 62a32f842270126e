"""What a campaign's report shows beyond its curves."""

import hashlib
import math
import shlex
import warnings
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from fragbench.arrays import IntArray
from fragbench.assessment.background import (
    Background,
    Demands,
    Input,
    Listing,
    Outcomes,
    Scaling,
    Spectra,
)
from fragbench.campaign import state as stored
from fragbench.campaign.limit_states import meaning
from fragbench.campaign.memo import memo
from fragbench.campaign.motions import factor_of, load_record, motion_of, record_of, source_of
from fragbench.campaign.narrowing import narrowing_of
from fragbench.campaign.state import Choice, Plan, Run, State
from fragbench.campaign.status import Review
from fragbench.core.pool import Pool
from fragbench.errors import InputError, InputWarning
from fragbench.motions.spectrum import response_spectrum

_PERIODS, _DAMPING = np.geomspace(0.05, 5, 41), 0.05  # s
_MOST_GENERATED = 100  # motions that are made again for their spectra
_MOST_ROWS = 1000


def background_of(
    folder: Path, state: State, pool: Pool, now: Review, width: float, config_dir: Path | None
) -> Background:
    plan, observed = state.plan, now.observed
    first = np.sort(np.unique(observed.ids, return_index=True)[1])  # each simulation once
    ids, im = observed.ids[first], observed.im[first]
    outcomes, demands = {}, []
    for limit, named in zip(now.states, now.curves, strict=True):
        failed = observed.at(limit).failed[first]
        outcomes[named.title] = Outcomes(im[failed], im[~failed])
    for column in plan.columns if len(ids) else ():
        thresholds = {each.name: each.threshold for each in now.states if each.response == column}
        demands.append(Demands(column, im, observed.responses[column][first], thresholds))
    return Background(
        title=folder.resolve().name,
        lead=_lead(state, pool, ids),
        advice=now.advice.text,
        im_label=plan.im_label,
        warnings=now.warnings,
        outcomes=outcomes,
        demands=demands,
        scaling=Scaling(im, pool.scale[ids]) if pool.scale is not None and len(ids) else None,
        spectra=partial(_spectra, folder, plan, pool, ids.tolist()),
        narrowing=partial(narrowing_of, folder, plan, now, width, config_dir),
        methods=[f"design={plan.design.option}", f"estimator={plan.estimator.option}"],
        runs=_listing(state, pool),
        settings=_settings(plan, now, width),
        inputs=partial(_inputs, folder, state),
        commands=[
            shlex.join(["fragbench", "campaign", step, str(folder), *words])
            for step, *words in plan.commands
        ],
        repeating="The campaign's folder holds the motions and the results, so its status gives "
        "these numbers again with no new run. The structural model is not in it.",
    )


def _lead(state: State, pool: Pool, ids: IntArray) -> str:
    plan = state.plan
    if plan.sources is None:
        motions = f"of {len(pool):,} generated motions"
    else:
        used = len({record_of(pool, each) for each in ids})
        motions = f"on {used:,} of {len(plan.sources):,} {'pairs of ' * plan.pairs}records"
        motions += ", scaled" if plan.scale else ", unscaled"
    out = f" Still out: {len(state.pending):,}." if state.pending else ""
    return (
        f"From {len(ids):,} run{'s' * (len(ids) != 1)} {motions}. The IM is {plan.im_label}.{out}"
    )


def _spectra(folder: Path, plan: Plan, pool: Pool, candidates: Sequence[int]) -> Spectra | None:
    if not candidates:
        return None
    remark = "The spectra are those of the motions as they were run."
    if plan.sources is None and len(candidates) > _MOST_GENERATED:
        candidates = candidates[:_MOST_GENERATED]
        remark = f"The spectra are those of the first {_MOST_GENERATED} runs."
    if plan.pairs:
        remark += " Each is the geometric mean of a pair."

    def unscaled(candidate: int) -> list[float]:
        if plan.sources is None:
            motions = motion_of(folder, plan, pool, candidate)
        else:
            motions = load_record(folder, plan, record_of(pool, candidate))
        own = [response_spectrum(each, _PERIODS, _DAMPING)[:, 0] for each in motions.components]
        return list(np.prod(own, axis=0) ** (1 / len(own)))

    given = _kept_motions(folder, plan).digest, plan.seed, _PERIODS.tolist()
    try:
        with memo(folder, "spectra") as recall:
            rows = [recall(partial(unscaled, e), record_of(pool, e), *given) for e in candidates]
    except InputError as fault:  # the curves do not need the motions
        warnings.warn(f"{fault} The report shows no spectra.", InputWarning, stacklevel=2)
        return None
    factors = np.array([[factor_of(pool, each)] for each in candidates])
    period = plan.im.settings.get("period") or plan.period
    return Spectra(_PERIODS, factors * np.array(rows), period, remark)


def _listing(state: State, pool: Pool) -> Listing | None:
    if not state.runs:
        return None
    plan, columns, rows = state.plan, state.columns, []
    heads = ["Run", *["Record"] * bool(plan.sources), *["Factor"] * bool(plan.scale)]
    for number, run in enumerate(state.runs[:_MOST_ROWS], 1):
        row = [str(number), source_of(plan, pool, run.candidate)]
        row = [*row, f"{factor_of(pool, run.candidate):.4g}"][: len(heads)]
        row += [f"{own[run.candidate]:.4g}" for own in (pool.im, *pool.parameters.values())]
        rows.append(row + [_result(run, column, plan) for column in columns])
        rows[-1][0] += "*" * bool(run.corrected_from)
    remark = "In the order in which they were asked for."
    if len(state.runs) > _MOST_ROWS:
        remark += f" These are the first {_MOST_ROWS:,}, and {stored.STATE_FILE} has them all."
    if any(run.corrected_from for run in state.runs):
        remark += " * The result was corrected."
    return Listing([*heads, plan.im_label, *pool.parameters, *columns], rows, remark)


def _result(run: Run, column: str, plan: Plan) -> str:
    if isinstance(run.result, str):
        return run.result
    if math.isnan(demand := run.demand(column)):
        return "still out" if column in plan.columns else ""
    return f"{demand:.5g}"


def _settings(plan: Plan, now: Review, width: float) -> Mapping[str, str]:
    settings: dict[str, Any] = {
        "Limit states": "; ".join(f"{each.name}: {meaning(each)}" for each in now.states),
        "IM": _spelt(plan.im),
        "First period": plan.period and f"{plan.period:.4g} s",
        "Scale factors allowed": plan.scale and "{:g} to {:g}".format(*plan.scale),
        "Candidates": f"{plan.pool_size:,}",
        "Design": _spelt(plan.design),
        "Estimator": _spelt(plan.estimator),
        "Seed": str(plan.seed),
        "Band's width wanted": f"{width:g}",
    }
    return {name: text for name, text in settings.items() if text}


def _spelt(choice: Choice) -> str:
    own = (f"{key}={value}" for key, value in choice.settings.items() if value is not None)
    return ", ".join([choice.option, *own])


def _inputs(folder: Path, state: State) -> list[Input]:
    with stored.opened(folder) as current:
        log = Input.of(folder / stored.STATE_FILE, stored.STATE_FILE)
    if current != state:
        log = log._replace(digest="changed since this status")
    pool = Input.of(folder / stored.POOL_FILE, stored.POOL_FILE)
    return [log, pool, _kept_motions(folder, state.plan)]


def _kept_motions(folder: Path, plan: Plan) -> Input:
    if plan.sources is None:
        return Input.of(folder / stored.CALIBRATION_FILE, stored.CALIBRATION_FILE)
    paths = sorted(filter(Path.is_file, (folder / stored.RECORDS_FOLDER).glob("*.txt")))

    def digest() -> str:
        whole = hashlib.sha256()
        for path in paths:
            whole.update(path.read_bytes())
        return whole.hexdigest()

    stamps = [(each.name, each.stat().st_size, each.stat().st_ctime_ns) for each in paths]
    with memo(folder, "records") as recall:
        return Input(f"{stored.RECORDS_FOLDER}/*.txt, joined by name", recall(digest, stamps))
