"""Whether more runs are worth their cost: the stopping rule."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fragbench.core.curve import Curve, Status
from fragbench.core.limit_state import LimitState
from fragbench.core.observations import Observations
from fragbench.core.pool import Pool
from fragbench.models.multifidelity.curve import PooledCurve
from fragbench.risk.crossings import crossing
from fragbench.scoring.unreferenced import own_band_width

_FEWEST_RESULTS = 10  # times the root of the limit states: fewer leave a band too unsteady
_STEP = 10  # runs, for which the gain is quoted
_NEAR_FLOOR = 1.1  # a band this near the least that its pool allows is not worth more runs
_SMALL_GAIN = 0.05  # from one step, as a share of the width that is wanted
# A steep curve's band stays wide in probability, however well its IMs are known.
_CLOSE_MEDIAN = 0.25  # its relative error, likewise
_SEARCH = 30  # runs for each limit state, after which one that none has reached is out of reach


@dataclass(frozen=True)
class Advice:
    go_on: bool
    text: str
    band_width: float | None = None  # the 90% band's mean, where the curve rises
    runs_needed: int | None = None
    gain: float | None = None  # in that width, from the next ten runs
    least_width: float | None = None  # that these motions allow, where the method can tell
    limit_state: str | None = None  # the one that the advice is about, of several


def advise_all(
    curves: Sequence[Curve],
    observed: Observations,
    states: Sequence[LimitState],
    wanted_width: float,
    motions_left: int,
) -> Advice:
    """Go on while any limit state is worth it, and speak of the one that has most to gain."""
    if len(states) == 1:
        return advise(curves[0], observed.at(states[0]), wanted_width, motions_left)
    each = [
        replace(
            advise(curve, observed.at(state), wanted_width, motions_left, len(states)),
            limit_state=state.name,
        )
        for curve, state in zip(curves, states, strict=True)
    ]
    chosen = max(each, key=_urgency)
    return replace(chosen, text=f"{chosen.text} That is for {chosen.limit_state}, {_why(chosen)}.")


def _urgency(advice: Advice) -> tuple[bool, float]:
    size = advice.gain if advice.go_on else advice.band_width
    return advice.go_on, math.inf if size is None else size


def _why(advice: Advice) -> str:
    if advice.band_width is None:
        return "which is least well known"
    return "which has most to gain" if advice.go_on else "whose band is the widest"


def advise(
    curve: Curve, observed: Observations, wanted_width: float, motions_left: int, states: int = 1
) -> Advice:
    """Project by the law 1 / √n the part of the band's width that runs can remove."""
    count, pool = len(observed), observed.pool
    if curve.status.degenerate or count < _FEWEST_RESULTS * math.sqrt(states):
        return _unsettled(curve.status, observed, motions_left, states)
    width = own_band_width(curve, pool)
    floor = (
        min(own_band_width(curve.settled(), pool), width) if isinstance(curve, PooledCurve) else 0.0
    )
    removable, room = width**2 - floor**2, wanted_width**2 - floor**2
    step = min(_STEP, motions_left)
    gain = width - math.sqrt(floor**2 + removable * count / (count + step))
    needed = max(math.ceil(count * (removable / room - 1)), 0) if room > 0 else None
    now = f"the 90% band is {width:.3f} wide"
    ahead = f"{step} more runs should narrow it by {gain:.3f}"
    ahead += f", and about {needed} would bring it to {wanted_width:g}." if needed else "."
    if needed is None or width <= _NEAR_FLOOR * floor:
        ahead += f" {_limit(pool, floor)}"
    elif needed > motions_left:
        ahead += f" Only {motions_left} motions are left."

    go_on = False
    if width <= wanted_width:
        text = f"You can stop: {now}, within the {wanted_width:g} that you want."
    elif _median_error(curve, pool) <= (close := _CLOSE_MEDIAN * wanted_width):
        text = f"You can stop: the median is known within {100 * close:.2g}%, although {now}."
    elif not motions_left:
        text = f"Every motion is used, and {now}. Only more records can narrow it."
    elif width <= _NEAR_FLOOR * floor or (gain < _SMALL_GAIN * wanted_width and step == _STEP):
        text = f"You can stop, since more runs would gain little: {now}. {ahead}"
    else:
        go_on, text = True, f"Go on: {now}. {ahead}"
    return Advice(go_on, text, width, needed, gain, floor or None)


def _median_error(curve: Curve, pool: Pool) -> float:
    """Return half the log ratio of the IMs at which the band's edges pass 50%."""
    im = np.exp(np.linspace(*pool.log_range, 1000))
    high, low = (crossing(im, edge, 0.5) for edge in curve.band(im))
    return math.log(high / low) / 2 if high and low else math.inf


def _limit(pool: Pool, floor: float) -> str:
    count = len(pool) if pool.parent is None else len(np.unique(pool.parent))
    what = "motions" if pool.parent is None else "records"
    return f"The number of {what} limits it: with these {count:,} it stays above {floor:.2f}."


def _unsettled(status: Status, observed: Observations, motions_left: int, states: int) -> Advice:
    count, one_sided = len(observed), status in (Status.NO_FAILURE, Status.ONLY_FAILURES)
    cause = f" ({status})" if count and status.degenerate else ""
    # One state that these motions cannot reach must not keep the others' study going for ever.
    given_up = one_sided and states > 1 and count >= _SEARCH * states
    go_on = motions_left > 0 and not given_up
    remedy = "Go on" if go_on else "Every motion is used, so add records or change the threshold"
    if given_up:
        remedy = "You can stop, and try other motions or another threshold"
    text = f"{remedy}: {count} results do not yet settle a curve{cause}."
    if count >= _FEWEST_RESULTS and one_sided:
        text += " Check that the threshold is in the unit of your demands"
        text += "." if observed.pool.scale is None else ", and that --scale reaches far enough."
    return Advice(go_on, text)
