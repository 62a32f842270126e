"""The median and the dispersion of a free-form curve: those of its best lognormal."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from fragbench.arrays import FloatArray
from fragbench.core.curve import Curve, HasSamples
from fragbench.risk.best_lognormal import BETA_BOUNDS, best_lognormal
from fragbench.risk.crossings import crossing
from fragbench.streams import stream

_POINTS, _SAMPLES = 250, 1000
_BETAS = 1.01 * BETA_BOUNDS[0], 0.99 * BETA_BOUNDS[1]  # beyond them a fit has run to its bound

Limits = tuple[float | None, float | None]  # None where the data set no limit


class Equivalent(NamedTuple):
    median: float | None
    median_limits: Limits
    beta: float | None = None
    beta_limits: Limits = (None, None)


def equivalent(curve: Curve, reach: tuple[float, float], level: float) -> Equivalent:
    """Fit the curve within its reach. One that does not rise through 50% there has no fit."""
    im = np.geomspace(*reach, 4 * _POINTS)
    lower, upper = curve.band(im, level)
    median_limits = crossing(im, upper, 0.5), crossing(im, lower, 0.5)
    if (even_odds := crossing(im, curve.probability(im), 0.5)) is None:
        return Equivalent(None, median_limits)
    grid = np.geomspace(*reach, _POINTS)
    median, beta = (float(each[0]) for each in best_lognormal(grid, curve.probability(grid)))
    if beta > _BETAS[1] or not reach[0] < median < reach[1]:  # it is nothing like a lognormal
        return Equivalent(even_odds, median_limits)
    if isinstance(curve, HasSamples) and callable(curve.samples):
        fits = best_lognormal(grid, curve.samples(grid, _SAMPLES, stream(0, "lognormal")))
        medians, betas = np.quantile(fits, [(1 - level) / 2, (1 + level) / 2], axis=1).T.tolist()
        median_limits, beta_limits = within(medians, reach), within(betas, _BETAS)
        if median_limits == (None, None):  # the draws that lie outside say nothing of the slope
            beta_limits = None, None
    else:
        beta_limits = _slopes_in_band(im, lower, upper)
    return Equivalent(median, _holding(median_limits, median), beta, _holding(beta_limits, beta))


def within(limits: Sequence[float], reach: tuple[float, float]) -> Limits:
    lower, upper = (each if reach[0] < each < reach[1] else None for each in limits)
    return lower, upper


def _slopes_in_band(im: FloatArray, lower: FloatArray, upper: FloatArray) -> Limits:
    """Return β of the steepest and the flattest rise from 16% to 84% that the band allows.

    A band does not say how the errors at two IMs are related, so this assumes the worst.
    """

    def beta(start: FloatArray, end: FloatArray) -> float | None:
        low, high = crossing(im, start, ndtr(-1.0)), crossing(im, end, ndtr(1.0))
        return math.log(high / low) / 2 if low and high and high > low else None

    return beta(lower, upper), beta(upper, lower)


def _holding(limits: Limits, value: float) -> Limits:
    lower, upper = limits
    return lower and min(lower, value), upper and max(upper, value)
