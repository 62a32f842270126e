"""A curve for each limit state from the same runs, in an order that never turns round."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fragbench.arrays import FloatArray
from fragbench.core.curve import Curve, HasSamples, Status
from fragbench.core.estimator import Estimator
from fragbench.core.limit_state import LimitState
from fragbench.core.observations import Observations
from fragbench.core.pool import Pool
from fragbench.models.multifidelity.curve import PooledCurve
from fragbench.scoring.unreferenced import own_band_width

# With these the results say nothing of a curve.
NO_CURVE = (Status.NO_FAILURE, Status.ONLY_FAILURES, Status.ONE_IM, Status.TOO_FEW, Status.FALLING)
# Lognormal curves with two dispersions always cross, far out. Below this they keep their form.
_NEGLIGIBLE = 1e-4


def fit_states(
    estimator: Estimator,
    observed: Observations,
    states: Sequence[LimitState],
    rng: np.random.Generator,
) -> list[Curve]:
    """Fit each limit state. Of two curves of one response, the less well known gives way."""
    curves = [estimator.fit(observed.at(state), rng) for state in states]
    for response in {state.response for state in states}:
        scale = [
            index
            for index in sorted(range(len(states)), key=lambda index: states[index].threshold)
            if states[index].response == response and curves[index].status not in NO_CURVE
        ]
        if len(scale) > 1:
            ordered = _ordered([curves[index] for index in scale], observed.pool)
            for index, curve in zip(scale, ordered, strict=True):
                curves[index] = curve
    return curves


def _ordered(curves: list[Curve], pool: Pool) -> list[Curve]:
    """`curves` go from the lightest state upwards."""
    settled: dict[int, Curve] = {}
    for place in sorted(range(len(curves)), key=lambda place: own_band_width(curves[place], pool)):
        heavier = min((each for each in settled if each > place), default=-1)
        lighter = max((each for each in settled if each < place), default=-1)
        settled[place] = _held(curves[place], settled.get(heavier), settled.get(lighter), pool)
    return [settled[place] for place in range(len(curves))]


def _held(curve: Curve, below: Curve | None, above: Curve | None, pool: Pool) -> Curve:
    if below is None and above is None:
        return curve
    if (
        isinstance(curve, PooledCurve)
        and isinstance(below, PooledCurve | None)
        and isinstance(above, PooledCurve | None)
    ):
        return curve.between(below, above)
    held = (_HeldWithSamples if isinstance(curve, HasSamples) else _Held)(curve, below, above)
    im = np.geomspace(pool.im.min(), pool.im.max(), 200)
    moved = np.abs(held.probability(im) - curve.probability(im)).max()
    return held if moved > _NEGLIGIBLE else curve


@dataclass(frozen=True)
class _Held:
    """A curve that follows its neighbour wherever it would cross it."""

    own: Curve
    below: Curve | None
    above: Curve | None

    @property
    def status(self) -> Status:
        return self.own.status

    def probability(self, im: ArrayLike) -> FloatArray:
        low = 0 if self.below is None else self.below.probability(im)
        high = 1 if self.above is None else self.above.probability(im)
        return np.clip(self.own.probability(im), low, high)

    def band(self, im: ArrayLike, level: float = 0.9) -> tuple[FloatArray, FloatArray]:
        (lower, upper), chance = self.own.band(im, level), self.probability(im)
        return np.minimum(lower, chance), np.maximum(upper, chance)


class _HeldWithSamples(_Held):
    def samples(self, im: FloatArray, count: int, rng: np.random.Generator) -> FloatArray:
        assert isinstance(self.own, HasSamples)
        shift = self.probability(im) - self.own.probability(im)
        return np.clip(self.own.samples(im, count, rng) + shift, 0, 1)
