"""The error of the annual failure rate, under a hazard that suits any pool."""

import math

import numpy as np

from fragbench.arrays import FloatArray
from fragbench.core.curve import Curve, HasSamples
from fragbench.core.pool import Pool
from fragbench.risk.hazard import Hazard

# The benchmark's hazard falls by e² over each standard deviation of the pool's log IM.
_FALL = 2.0
_INTERVAL_POINTS, _SAMPLES = 128, 200


def pool_hazard(pool: Pool) -> Hazard | None:
    """Return the hazard of `risk_error`, or None for a pool of one IM.

    It is a power law from the pool's geometric mean to its highest IM. Its exponent follows the
    pool's spread, so a change of unit or a power of the IM leaves every rate as it was.
    """
    centre, spread = float(pool.log_im.mean()), float(pool.log_im.std())
    if not pool.log_range[1] - centre > 1e-9:
        return None
    return Hazard.power_law(math.exp(centre), math.exp(pool.log_range[1]), 0.01, _FALL / spread)


class RiskError:
    """|λ / λ_reference − 1| for curves given on one grid of IMs: NaN if there is no reference."""

    def __init__(self, pool: Pool, im: FloatArray, reference: FloatArray) -> None:
        hazard = pool_hazard(pool)
        self._masses = np.zeros(len(im)) if hazard is None else hazard.masses(im)
        self._reference = float(reference @ self._masses) or math.nan
        # Whole curves are drawn on fewer IMs, and the reference's rate is taken on the same.
        coarse = slice(None, None, max(len(im) // _INTERVAL_POINTS, 1))
        masses = np.zeros(len(im[coarse])) if hazard is None else hazard.masses(im[coarse])
        self._coarse = im[coarse][masses > 0], masses[masses > 0]
        self._coarse_reference = float(reference[coarse] @ masses)

    def __call__(self, fitted: FloatArray) -> float:
        return abs(float(fitted @ self._masses) / self._reference - 1)

    def coverage(self, curve: Curve, level: float) -> float:
        """Return 1 if the rate's interval holds the reference's. A fit with no band scores 0."""
        if not self._coarse_reference:
            return math.nan
        im, masses = self._coarse
        lower, upper = curve.band(im, level)
        if (upper - lower).min() >= 1:
            return 0.0
        limits = lower @ masses, upper @ masses
        if isinstance(curve, HasSamples) and callable(curve.samples):
            rates = curve.samples(im, _SAMPLES, np.random.default_rng(0)) @ masses
            limits = tuple(np.quantile(rates, [(1 - level) / 2, (1 + level) / 2]))
        return float(limits[0] <= self._coarse_reference <= limits[1])
