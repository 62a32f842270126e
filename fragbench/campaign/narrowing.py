"""How the bands narrowed: each curve fitted again to a campaign's first results."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from fragbench.assessment.background import Input, Narrowing
from fragbench.campaign.loop import estimator_of
from fragbench.campaign.memo import memo
from fragbench.campaign.state import POOL_FILE, Plan
from fragbench.campaign.status import Review
from fragbench.core.curve import Curve
from fragbench.core.observations import Observations
from fragbench.core.pool import Pool
from fragbench.scoring.unreferenced import own_band_width
from fragbench.streams import stream

_FIRST = 10  # results. The counts then double, so that each is fitted once in a campaign's life


def narrowing_of(
    folder: Path, plan: Plan, now: Review, wanted: float, config_dir: Path | None
) -> Narrowing | None:
    """Return None until some curve has been settled twice."""
    total, pool = len(now.observed), now.observed.pool
    counts = [_FIRST << step for step in range(total.bit_length()) if _FIRST << step < total]
    if not (counts and now.has_curve):
        return None
    estimator, pool_digest = estimator_of(plan, config_dir), Input.of(folder / POOL_FILE).digest

    def refit(first: Observations) -> float | None:
        return _width(estimator.fit(first, stream(plan.seed, "narrowing", len(first))), pool)

    widths = {}
    with memo(folder, "narrowing") as recall:
        for state, named in zip(now.states, now.curves, strict=True):
            own = {}
            for count in counts:
                first = _first(now.observed, count).at(state)
                rows = first.ids, first.demand, first.weights, first.current_weights
                told = repr([None if each is None else each.tolist() for each in rows])
                given = estimator, plan.seed, pool_digest, first.threshold, told
                own[count] = recall(partial(refit, first), *given)
            own[total] = _width(named.curve, pool)
            if settled := {count: width for count, width in own.items() if width is not None}:
                widths[named.title] = settled
    return Narrowing(widths, wanted) if any(len(own) > 1 for own in widths.values()) else None


def _width(curve: Curve, pool: Pool) -> float | None:
    return None if curve.status.degenerate else own_band_width(curve, pool)


def _first(observed: Observations, count: int) -> Observations:
    weights, current = (
        None if each is None else each[:count]
        for each in (observed.weights, observed.current_weights)
    )
    return replace(
        observed,
        ids=observed.ids[:count],
        demand=observed.demand[:count],
        weights=weights,
        current_weights=current,
        responses={name: own[:count] for name, own in observed.responses.items()},
    )
