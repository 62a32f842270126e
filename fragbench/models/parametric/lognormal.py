"""The lognormal curve Φ(log(IM / median) / β), its domain and its uncertainty."""

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from fragbench.arrays import FloatArray
from fragbench.core.curve import Status
from fragbench.core.pool import Pool
from fragbench.models.parametric.links import PROBIT, Link
from fragbench.models.printing import ShortRepr

BETA_RANGE = (0.03, 3.0)
_MEDIAN_MARGIN = math.log(2)
_FARTHEST = 30.0  # in a logarithm: as good as infinite, and safe to square


class Domain(NamedTuple):
    """The compact set Θ, in log median and log β. Without it degenerate data have no best fit."""

    lowest_log_median: float
    highest_log_median: float
    lowest_log_beta: float
    highest_log_beta: float

    @classmethod
    def around(cls, pool: Pool) -> Self:
        """Let the median run from half the pool's lowest IM to twice its highest, in any unit."""
        low, high = pool.log_range
        return cls(low - _MEDIAN_MARGIN, high + _MEDIAN_MARGIN, *map(math.log, BETA_RANGE))

    def touches(self, log_median: float, log_beta: float) -> bool:
        return log_median in self[:2] or log_beta in self[2:]


class Intervals(NamedTuple):
    """Lower and upper limits of the median, in the IM's unit, and of β."""

    median: tuple[float, float]
    beta: tuple[float, float]


@dataclass(frozen=True, eq=False, repr=False)
class LognormalCurve(ShortRepr):
    """Under the logit link the capacity is log-logistic instead, and under cloglog Weibull."""

    median: float  # α, in the IM's unit
    beta: float
    status: Status
    covariance: FloatArray | None  # of (median, beta); None where the data give none
    link: Link = field(default=PROBIT, kw_only=True)

    def probability(self, im: ArrayLike) -> FloatArray:
        return self.link.probability(self._probit(im))

    def band(self, im: ArrayLike, level: float = 0.9) -> tuple[FloatArray, FloatArray]:
        """Carry the covariance to the probit by the delta method, and map that interval back."""
        probit = self._probit(im)
        if self.covariance is None:
            return np.zeros_like(probit), np.ones_like(probit)
        (median, cross), (_, beta) = self.covariance
        variance = median / self.median**2 + 2 * probit * cross / self.median + probit**2 * beta
        margin = ndtri((1 + level) / 2) * np.sqrt(np.maximum(variance, 0)) / self.beta
        return self.link.probability(probit - margin), self.link.probability(probit + margin)

    def intervals(self, level: float = 0.9) -> Intervals:
        """Return limits for the median and for β: 0 and infinity where the data give none."""
        if self.covariance is None:
            return Intervals((0.0, math.inf), (0.0, math.inf))
        point = np.array([self.median, self.beta])
        factor = bounded_exp(ndtri((1 + level) / 2) * np.sqrt(np.diag(self.covariance)) / point)
        return Intervals(*zip((point / factor).tolist(), (point * factor).tolist(), strict=True))

    def samples(self, im: ArrayLike, count: int, rng: np.random.Generator) -> FloatArray:
        """Return plausible curves, one a row. With no covariance they are 0 and 1 by turns."""
        if self.covariance is None:
            return np.outer(np.arange(count) % 2, np.ones(np.size(im)))
        medians, betas = self.parameter_samples(count, rng).T[:, :, None]
        return self.link.probability((finite_log(im) - np.log(medians)) / betas)

    def parameter_samples(self, count: int, rng: np.random.Generator) -> FloatArray:
        """Return rows (median, beta) whose logarithms are Gaussian, so that every curve rises."""
        if self.covariance is None:
            raise ValueError(f"A fit with no covariance ({self.status}) has no samples.")
        point = np.array([self.median, self.beta])
        gaps = rng.standard_normal((count, 2)) @ np.linalg.cholesky(self.covariance).T
        return point * bounded_exp(gaps / point)

    def region_level(self, median: float, beta: float) -> float:
        """Return the lowest level whose confidence ellipsoid holds the point: 1 if none does."""
        if self.covariance is None:
            return 1.0
        gap = np.array([median - self.median, beta - self.beta])
        return -math.expm1(-gap @ np.linalg.solve(self.covariance, gap) / 2)  # χ² with 2 degrees

    def widened(self, effect: float) -> Self:
        """Return the same estimate with `effect` times the variance."""
        return (
            self if self.covariance is None else replace(self, covariance=effect * self.covariance)
        )

    def _probit(self, im: ArrayLike) -> FloatArray:
        with np.errstate(divide="ignore"):
            return np.clip(np.log(np.asarray(im, dtype=float) / self.median) / self.beta, -1e6, 1e6)


def finite_log(im: ArrayLike) -> FloatArray:
    """Return log IM, with finite stand-ins at 0 and infinity."""
    return np.log(np.clip(np.asarray(im, dtype=float), np.finfo(float).tiny, np.finfo(float).max))


def bounded_exp(exponent: FloatArray) -> FloatArray:
    """Return a factor that stays finite and positive however weak the data."""
    return np.exp(np.clip(exponent, -100, 100))


def stretched(values: FloatArray, centre: FloatArray | float, effect: float) -> FloatArray:
    """Move draws of logarithms away from `centre`, so that their variance grows by `effect`."""
    return centre + np.clip(math.sqrt(effect) * (values - centre), -_FARTHEST, _FARTHEST)


def chain_rule(
    probit: FloatArray, slope: FloatArray, curvature: FloatArray, median: float, beta: float
) -> tuple[FloatArray, FloatArray]:
    """Turn a loss's derivatives in the probit into its gradients and Hessians in (median, beta).

    The last axis runs over the observations.
    """
    ones = np.ones_like(probit)
    first = np.array([-ones / median, -probit]) / beta
    cross = ones / (median * beta)
    second = np.array([[ones / median**2, cross], [cross, 2 * probit / beta]]) / beta
    return slope * first, curvature * first[:, None] * first + slope * second


def is_regular(matrix: FloatArray) -> bool:
    """Tell whether a symmetric 2 × 2 matrix is safely positive definite, whatever the units."""
    (first, cross), (_, second) = matrix.tolist()
    usable = 1e-100 < first < 1e100 and 1e-100 < second < 1e100
    return usable and cross * cross < (1 - 1e-10) * first * second
