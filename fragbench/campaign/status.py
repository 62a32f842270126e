"""Where a campaign stands: its counts, its curve and what to beware of."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fragbench.assessment.checks import Evidence, of_outcomes
from fragbench.assessment.findings import NamedCurve
from fragbench.campaign.advice import Advice, advise
from fragbench.campaign.loop import fit
from fragbench.campaign.state import State
from fragbench.core.curve import Curve, Status
from fragbench.core.observations import Observations
from fragbench.core.pool import Pool
from fragbench.models.multifidelity.curve import PooledCurve
from fragbench.models.parametric.lognormal import LognormalCurve

_NOTABLE_REPEATS = 0.1
_JUDGED_RUNS, _USELESS = 20, 0.1
_NO_CURVE = (Status.NO_FAILURE, Status.ONLY_FAILURES, Status.ONE_IM, Status.TOO_FEW, Status.FALLING)


@dataclass(frozen=True)
class Review:
    counts: dict[str, int]
    status: Status
    advice: Advice
    warnings: list[str]
    curve: NamedCurve | None = None  # None while the results say nothing of it
    im_range: tuple[float, float] = (0.0, 0.0)


def review(state: State, pool: Pool, wanted_width: float, config_dir: Path | None = None) -> Review:
    plan, demand = state.plan, np.array([run.demand for run in state.runs])
    lost = sum(run.result == "no result" for run in state.runs)
    counts = {
        "failed": int(np.sum(demand > plan.threshold)),
        "survived": int(np.sum(demand <= plan.threshold)),
    }
    counts |= {"with no result": lost, "still out": len(state.pending)}
    curve, observed = fit(state, pool, config_dir)
    advice = advise(curve, observed, wanted_width, len(pool) - len(state.runs) + len(state.pending))
    if curve.status in _NO_CURVE or not len(observed):
        return Review(counts, curve.status, advice, [])
    warnings = []
    if lost:
        warnings.append(
            f"Runs with no result are left out ({lost}). If they are collapses, tell them so."
        )
    repeats = len(observed) - len(np.unique(observed.ids))
    if repeats > _NOTABLE_REPEATS * len(observed) and curve.status is not Status.REPEATS:
        warnings.append(
            f"{repeats} draws repeat a motion, so the band is too narrow for other motions."
        )
    if (
        isinstance(curve, PooledCurve)
        and len(observed) >= _JUDGED_RUNS
        and curve.explained < _USELESS
    ):
        warnings.append(
            f"The features explain {curve.explained:.0%} of the outcomes' scatter, so the curve "
            "rests on the IM alone and needs many runs. Check the period that you gave. In a new "
            "campaign, pool.pushover may help."
        )
    # A curve that is averaged over the pool holds beyond its runs.
    im = pool.im if isinstance(curve, PooledCurve) else observed.im
    named = NamedCurve("failure", curve, plan.estimator.option, _evidence(curve, observed))
    return Review(counts, curve.status, advice, warnings, named, (float(im.min()), float(im.max())))


def _evidence(curve: Curve, observed: Observations) -> Evidence:
    """Count each simulation once, however often it was drawn."""
    first = np.unique(observed.ids, return_index=True)[1]
    if isinstance(curve, PooledCurve):
        # Its runs are picked for a doubtful outcome, so about half fail at any IM: no shares.
        return Evidence(np.empty(0), np.empty(0), len(first), int(observed.failed[first].sum()))
    im, places, totals = np.unique(observed.im[first], return_inverse=True, return_counts=True)
    failures = 1.0 * np.bincount(places, observed.failed[first])
    parameters = 2 if isinstance(curve, LognormalCurve) else None
    return of_outcomes(curve, im, failures, 1.0 * totals, parameters)
