"""The posterior of log(demand / threshold) = μ + ρ log IM + σ ε under the prior σ⁻³.

Equation numbers are those of Van Biesbroeck, Gauchy, Feau and Garnier, "Design of experiments
based on a low fidelity model for seismic fragility curves estimation".
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal, Self

import numpy as np
from scipy.special import gammaincinv, ndtri

from fragbench.arrays import FloatArray
from fragbench.core.curve import Status
from fragbench.models.bayes.curve import Lines
from fragbench.models.parametric.dependence import LineEffects
from fragbench.numerics.lattice import FINE, lattice

Form = Literal["joint", "printed"]

FEWEST_POINTS = 3
_LEAST_SCATTER = 1e-6  # σ: points on an exact line would make the posterior improper


def degeneracy(log_im: FloatArray, margin: FloatArray) -> Status | None:
    """Return why these data have no posterior, or None if they have one."""
    if len(log_im) > 1 and np.ptp(log_im) == 0:
        return Status.ONE_IM
    if len(log_im) < FEWEST_POINTS:
        return Status.TOO_FEW
    if np.all(margin == margin[0]):
        return Status.COLLAPSES if margin[0] == np.inf else Status.CONSTANT_DEMAND
    return None


def finite_margin(margin: FloatArray) -> FloatArray:
    """A Gaussian has no room for a collapse or a zero: each becomes the most extreme value seen."""
    finite = margin[np.isfinite(margin)]
    return np.clip(margin, finite.min(initial=-math.log(2)), finite.max(initial=math.log(2)))


@dataclass(frozen=True)
class LinearPosterior:
    """σ⁻² is Gamma(count / 2, squares / 2). Given σ, the line's level and slope are normal.

    They are independent at `centre`. That is the mean log IM, but (11) prints an IM of 1.
    """

    form: Form
    count: int
    squares: float  # the residuals' sum of squares
    slope: float  # ρ
    mean_log_im: float
    mean_margin: float
    design_size: float  # `count`, and any runs whose results are awaited
    design_squares: float  # the sum of squares of their log IMs about the mean

    @classmethod
    def fit(cls, log_im: FloatArray, margin: FloatArray, form: Form = "joint") -> Self:
        """`margin` is log(demand / threshold). The data must have no `degeneracy`."""
        margin = finite_margin(margin)
        count, mean_log_im, mean_margin = len(margin), float(log_im.mean()), float(margin.mean())
        across, up = log_im - mean_log_im, margin - mean_margin
        spread = float(across @ across)
        slope = float(across @ up) / spread
        squares = max(float(np.sum((up - slope * across) ** 2)), count * _LEAST_SCATTER**2)
        return cls(form, count, squares, slope, mean_log_im, mean_margin, count, spread)

    def with_pending(self, log_im: float) -> Self:
        """Take a run at this IM to return the fitted line's value, and to say nothing about σ."""
        size, gap = self.design_size + 1, log_im - self.mean_log_im
        return replace(
            self,
            mean_log_im=self.mean_log_im + gap / size,
            mean_margin=self.mean_margin + self.slope * gap / size,
            design_size=size,
            design_squares=self.design_squares + gap**2 * (1 - 1 / size),
        )

    def tempered(self, effects: LineEffects) -> Self:
        """Divide what the rows tell of level, slope and σ by each one's design effect."""
        count = max(int(self.count / effects.scatter), 1)
        return replace(
            self,
            count=count,
            squares=2 * gammaincinv(count / 2, 0.5) * self.scatter**2,  # σ keeps its median
            design_size=self.design_size / effects.height,
            design_squares=self.design_squares / effects.slope,
        )

    @property
    def exact(self) -> bool:
        return self.squares <= self.count * _LEAST_SCATTER**2

    @property
    def centre(self) -> float:
        return self.mean_log_im if self.form == "joint" else 0.0

    @property
    def scatter(self) -> float:
        """The posterior median of σ."""
        return math.sqrt(self.squares / (2 * gammaincinv(self.count / 2, 0.5)))

    def lines(self, size: int = FINE) -> Lines:
        """Return probits that follow (13): the fitted line over σ, plus a normal error."""
        precision = _chi_quantiles(self.count, size) / math.sqrt(self.squares)
        errors = self._deviations[:, None] * _normal_quantiles(size)
        return Lines(self.centre, *(np.outer(self._fitted, precision) + errors))

    def covariance(self) -> FloatArray:
        """Return that of the probit's height at `centre` and of its slope."""
        log_ratio = math.lgamma((self.count + 1) / 2) - math.lgamma(self.count / 2)
        variance = (self.count - 2 * math.exp(2 * log_ratio)) / self.squares  # of 1 / σ
        return np.diag(self._deviations**2) + variance * np.outer(self._fitted, self._fitted)

    def log_density(self, lines: Lines) -> FloatArray:
        """Return that of the probit's height and slope, with log σ removed by Laplace's method.

        The approximation shapes a credible region a little, and leaves its level exact.
        """
        height = lines.height + lines.slope * (self.centre - lines.centre)
        scaled = np.column_stack([height, lines.slope]) / self._deviations
        fitted = self._fitted / self._deviations
        curvature, projection = self.squares + fitted @ fitted, scaled @ fitted
        # The precision 1 / σ that is likeliest for each line solves a quadratic.
        root = np.sqrt(projection**2 + 4 * curvature * self.count)
        larger = root + np.abs(projection)
        precision = np.where(projection > 0, larger / (2 * curvature), 2 * self.count / larger)
        misfit = np.sum((scaled - np.outer(precision, fitted)) ** 2, axis=1)
        peak = self.count * np.log(precision) - (misfit + self.squares * precision**2) / 2
        return peak - np.log(precision * root) / 2

    @property
    def _fitted(self) -> FloatArray:
        level = self.mean_margin + self.slope * (self.centre - self.mean_log_im)
        return np.array([level, self.slope])

    @property
    def _deviations(self) -> FloatArray:
        """Of the level at `centre` and of the slope, in units of σ."""
        leverage = (self.centre - self.mean_log_im) ** 2 / self.design_squares
        return np.sqrt([1 / self.design_size + leverage, 1 / self.design_squares])


@lru_cache(maxsize=512)
def _chi_quantiles(degrees: int, size: int) -> FloatArray:
    """Return the χ law's quantiles at the lattice's third coordinate."""
    return np.sqrt(2 * gammaincinv(degrees / 2, lattice(size)[2]))


@lru_cache
def _normal_quantiles(size: int) -> FloatArray:
    return ndtri(lattice(size)[:2])
