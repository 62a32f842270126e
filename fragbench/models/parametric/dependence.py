"""The design effects of the two kinds of fit: a curve through outcomes, a line through demands."""

import math
from dataclasses import dataclass
from typing import Self, TypeVar

import numpy as np

from fragbench.arrays import BoolArray, FloatArray, IntArray
from fragbench.core.observations import Observations
from fragbench.models.parametric.links import PROBIT, Link
from fragbench.models.parametric.lognormal import LognormalCurve
from fragbench.numerics.design_effect import SharedRecords

_STEP = 1e-4  # of a central difference
_LEAST_CHANCE = 1e-12
_Curve = TypeVar("_Curve", bound=LognormalCurve)


def outcome_scores(
    log_im: FloatArray, failed: BoolArray, scores: FloatArray, link: Link = PROBIT
) -> FloatArray:
    """Return each row's gradient of the log-likelihood, in the height and slope of `scores`."""
    chance = link.probability(scores + np.array([[-_STEP], [_STEP]]))
    below, above = np.log(np.maximum(np.where(failed, chance, 1 - chance), _LEAST_CHANCE))
    return np.array([np.ones(len(log_im)), log_im - log_im.mean()]) * (above - below) / (2 * _STEP)


def allow_for_records(curve: _Curve, observed: Observations) -> _Curve:
    """Widen a curve that was fitted to these outcomes as if they were independent."""
    records = SharedRecords.among(observed.pool.parent, observed.ids)
    if records is None or curve.covariance is None:
        return curve
    scores = (observed.log_im - math.log(curve.median)) / curve.beta
    gradients = outcome_scores(observed.log_im, observed.failed, scores, curve.link)
    return curve.widened(records.effect(gradients))


@dataclass(frozen=True)
class LineEffects:
    """Those of a regression on log IM. They differ: stripes that reuse records fix a slope well."""

    height: float  # at `centre`
    slope: float
    scatter: float
    count: int
    centre: float  # the mean log IM
    squares: float  # of log IM about it

    @classmethod
    def of(
        cls, parent: IntArray | None, ids: IntArray, log_im: FloatArray, values: FloatArray
    ) -> Self | None:
        """Return None unless rows share a record. `values` are finite margins or residuals."""
        records = SharedRecords.among(parent, ids)
        if records is None or np.ptp(log_im) == 0:
            return None
        offset = log_im - log_im.mean()
        squares = float(offset @ offset)
        residual = values - values.mean() - offset * (offset @ values) / squares
        height, slope, scatter = (
            records.effect(each[None]) for each in (residual, offset * residual, residual**2)
        )
        return cls(height, slope, scatter, len(ids), float(log_im.mean()), squares)

    def variances(self, log_im: FloatArray, probit: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return the variance of a curve's probit from independent rows, and what sharing adds."""
        lever, tail = (log_im - self.centre) ** 2 / self.squares, probit**2 / (2 * self.count)
        added = (self.height - 1) / self.count + (self.slope - 1) * lever
        return 1 / self.count + lever + tail, added + (self.scatter - 1) * tail
