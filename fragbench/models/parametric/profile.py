"""Uncertainty from the likelihood itself: its curvature, or its contours."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from fragbench.arrays import FloatArray
from fragbench.models.parametric import likelihood
from fragbench.models.parametric.links import Link
from fragbench.models.parametric.lognormal import (
    BETA_RANGE,
    Intervals,
    LognormalCurve,
    bounded_exp,
    finite_log,
    is_regular,
)
from fragbench.models.parametric.outcomes import Outcomes

_RAYS = 256
_SLOPES = 1 / BETA_RANGE[1], 1 / BETA_RANGE[0]


def inverse_information(
    outcomes: Outcomes, link: Link, median: float, beta: float
) -> FloatArray | None:
    """Return the covariance of (median, beta) that the curvature gives, or None if singular."""
    line = math.log(median), 0.0, 1 / beta
    *_, first, cross, second = likelihood.expand(tuple(outcomes), link.code, line)
    information = np.array([[first, cross], [cross, second]])
    if not is_regular(information):
        return None
    scales = np.array([median * beta, beta**2])
    return np.linalg.inv(information) * np.outer(scales, scales)


@dataclass(frozen=True, eq=False, repr=False)
class ProfileCurve(LognormalCurve):
    """Its limits are the extremes over the curves that a likelihood-ratio test accepts.

    Those curves form a convex set in (height, slope), so one traced contour serves every IM.
    """

    outcomes: Outcomes

    def band(self, im: ArrayLike, level: float = 0.9) -> tuple[FloatArray, FloatArray]:
        heights, slopes = self._contour(level).T
        scores = heights + np.multiply.outer(finite_log(im) - math.log(self.median), slopes)
        return self.link.probability(scores.min(axis=-1)), self.link.probability(scores.max(-1))

    def intervals(self, level: float = 0.9) -> Intervals:
        medians, betas = self._parameters(self._contour(level)).T.tolist()
        return Intervals((min(medians), max(medians)), (min(betas), max(betas)))

    def region_level(self, median: float, beta: float) -> float:
        """Return the lowest level whose likelihood-ratio region holds the point."""
        own, other = (
            likelihood.expand(tuple(self.outcomes), self.link.code, line)[0]
            for line in (self._line, (math.log(median), 0.0, 1 / beta))
        )
        return -math.expm1(min(own - other, 0))  # χ² with 2 degrees

    def parameter_samples(self, count: int, rng: np.random.Generator) -> FloatArray:
        """Move each Gaussian draw along its ray until its deviance is its squared length."""
        normal = rng.standard_normal((count, 2))
        radii = np.hypot(*normal.T)
        return self._parameters(self._line_search(normal / radii[:, None], radii))

    def widened(self, effect: float) -> Self:
        """Temper the likelihood: each row counts as 1 / `effect` of one (Rao and Scott)."""
        outcomes = self.outcomes._replace(counts=self.outcomes.counts / effect)
        return replace(super().widened(effect), outcomes=outcomes)

    @property
    def _line(self) -> likelihood.Line:
        return math.log(self.median), 0.0, 1 / self.beta

    @cached_property
    def _spread(self) -> FloatArray:
        """Map a unit circle to the Gaussian limit's contour in (height, slope)."""
        assert self.covariance is not None
        scales = np.array([[self.median * self.beta], [self.beta**2]])
        return np.linalg.cholesky(self.covariance) / scales

    def _contour(self, level: float) -> FloatArray:
        angles = 2 * math.pi * np.arange(_RAYS) / _RAYS
        circle = np.column_stack([np.cos(angles), np.sin(angles)])
        return self._line_search(circle, np.full(_RAYS, ndtri((1 + level) / 2)))

    def _line_search(self, directions: FloatArray, radii: FloatArray) -> FloatArray:
        rows, steps = tuple(self.outcomes), directions @ self._spread.T
        return likelihood.line_search(rows, self.link.code, self._line, steps, radii, _SLOPES)

    def _parameters(self, lines: FloatArray) -> FloatArray:
        heights, slopes = lines.T
        return np.column_stack([self.median * bounded_exp(-heights / slopes), 1 / slopes])
