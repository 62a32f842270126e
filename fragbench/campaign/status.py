"""Where a campaign stands: its counts, its curve and what to beware of."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fragbench.assessment.checks import Evidence, of_outcomes
from fragbench.assessment.demands import unit_doubts
from fragbench.assessment.findings import NamedCurve
from fragbench.campaign.advice import Advice, advise_all
from fragbench.campaign.curves import NO_CURVE
from fragbench.campaign.limit_states import rising
from fragbench.campaign.loop import fit
from fragbench.campaign.scaling import doubt_of_median
from fragbench.campaign.state import Plan, State
from fragbench.core.curve import Curve, NoCurve, Status
from fragbench.core.limit_state import COLLAPSE, LimitState
from fragbench.core.observations import Observations
from fragbench.core.pool import Pool
from fragbench.models.multifidelity.curve import PooledCurve
from fragbench.models.parametric.lognormal import LognormalCurve
from fragbench.risk.crossings import crossing

_NOTABLE_REPEATS = 0.1
_JUDGED_RUNS, _USELESS = 20, 0.1


@dataclass(frozen=True)
class Review:
    counts: dict[str, int]  # failures are those of the first limit state
    advice: Advice
    warnings: list[str]
    observed: Observations
    states: list[LimitState]  # in rising order
    curves: list[NamedCurve]  # one for each: a `NoCurve` while the results say nothing of it
    reached: list[int]  # how many runs exceed each
    im_range: tuple[float, float]

    @property
    def has_curve(self) -> bool:
        return not all(isinstance(each.curve, NoCurve) for each in self.curves)


def review(state: State, pool: Pool, wanted_width: float, config_dir: Path | None = None) -> Review:
    plan, states = state.plan, rising(state.plan.limit_states)
    lost = sum(run.result == "no result" for run in state.runs)
    done = [run for run in state.runs if not run.is_out(plan.columns) and run.result != "no result"]
    reached = [sum(run.demand(each.response) > each.threshold for run in done) for each in states]
    counts = {"failed": reached[0], "survived": len(done) - reached[0]}
    counts |= {"with no result": lost, "still out": len(state.pending)}
    curves, observed = fit(state, pool, config_dir)
    left = len(pool) - len(state.runs) + len(state.pending)
    advice = advise_all(curves, observed, states, wanted_width, left)
    named = [_named(plan, *each, observed) for each in zip(states, curves, strict=True)]
    # A curve that is averaged over the pool holds beyond its runs.
    is_pooled = any(isinstance(curve, PooledCurve) for curve in curves)
    im = pool.im if is_pooled or not len(observed) else observed.im
    warnings = _warnings(named, observed, lost) + _unit_doubts(states, observed)
    span = float(im.min()), float(im.max())
    return Review(counts, advice, warnings, observed, states, named, reached, span)


def _named(plan: Plan, state: LimitState, curve: Curve, observed: Observations) -> NamedCurve:
    observed, doubt = observed.at(state), None
    if curve.status in NO_CURVE or not len(observed):
        curve = NoCurve(curve.status)
    elif plan.scale:
        im = np.geomspace(observed.pool.im.min(), observed.pool.im.max(), 200)
        median = crossing(im, curve.probability(im), 0.5)
        doubt = doubt_of_median(median, observed.pool) if median else None
    group = state.response if len(plan.columns) > 1 else ""
    evidence = _evidence(curve, observed)
    return NamedCurve(state.name, curve, plan.estimator.option, evidence, group=group, doubt=doubt)


def _warnings(named: list[NamedCurve], observed: Observations, lost: int) -> list[str]:
    warnings = []
    if lost:
        warnings.append(
            f"Runs with no result are left out ({lost}). If they are collapses, tell them so."
        )
    repeats = len(observed) - len(np.unique(observed.ids))
    merged = any(each.curve.status is Status.REPEATS for each in named)
    if repeats > _NOTABLE_REPEATS * len(observed) and not merged:
        warnings.append(
            f"{repeats} draws repeat a motion, so the band is too narrow for other motions."
        )
    for each in named if len(observed) >= _JUDGED_RUNS else ():
        if isinstance(each.curve, PooledCurve) and each.curve.explained < _USELESS:
            whose = f"{each.title}: the" if len(named) > 1 else "The"
            warnings.append(
                f"{whose} features explain {each.curve.explained:.0%} of the outcomes' scatter, so "
                "the curve rests on the IM alone. Either that says all that they know, or the "
                "period that you gave is wrong. In a new campaign, pool.pushover may help."
            )
    return warnings


def _unit_doubts(states: list[LimitState], observed: Observations) -> list[str]:
    return [
        note
        for state in states
        if state.threshold < COLLAPSE
        for note in unit_doubts(state.response, observed.at(state).demand, [state.threshold])
    ]


def _evidence(curve: Curve, observed: Observations) -> Evidence:
    """Count each simulation once, however often it was drawn."""
    first = np.unique(observed.ids, return_index=True)[1]
    if isinstance(curve, PooledCurve | NoCurve):
        # Its runs are picked for a doubtful outcome, so about half fail at any IM: no shares.
        return Evidence(np.empty(0), np.empty(0), len(first), int(observed.failed[first].sum()))
    im, places, totals = np.unique(observed.im[first], return_inverse=True, return_counts=True)
    failures = 1.0 * np.bincount(places, observed.failed[first])
    parameters = 2 if isinstance(curve, LognormalCurve) else None
    return of_outcomes(curve, im, failures, 1.0 * totals, parameters)
