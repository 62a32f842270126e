"""A posterior over fragility curves, held as equally likely straight lines in probit space."""

import math
from dataclasses import dataclass, field, replace
from typing import Protocol, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from fragbench.arrays import FloatArray, IntArray
from fragbench.models.parametric.lognormal import Intervals, LognormalCurve, finite_log, stretched
from fragbench.numerics.normal import ndtr_in_place

_BLOCK = 8  # IMs whose probits are sorted at once: few enough to stay in the processor's cache


@dataclass(frozen=True, eq=False)
class Lines:
    """The curves Φ(height + slope (log IM − centre)). Unlike (α, β), they may be flat or fall."""

    centre: float
    height: FloatArray
    slope: FloatArray

    @classmethod
    def of_lognormals(cls, log_median: FloatArray, log_beta: FloatArray) -> Self:
        centre, slope = float(log_median.mean()), np.exp(-log_beta)
        return cls(centre, slope * (centre - log_median), slope)

    def __len__(self) -> int:
        return len(self.slope)

    def subset(self, ids: IntArray) -> "Lines":
        return Lines(self.centre, self.height[ids], self.slope[ids])

    def stretched(self, median: float, beta: float, effect: float) -> "Lines":
        """Move rising lines away from a curve, in log α and log β."""
        return Lines.of_lognormals(
            stretched(self.log_median, math.log(median), effect),
            stretched(np.log(self.beta), math.log(beta), effect),
        )

    def probits(self, log_im: FloatArray) -> FloatArray:
        """Return a row for each IM, and a column for each line."""
        probits = np.multiply.outer(log_im - self.centre, self.slope)
        probits += self.height
        return probits

    @property
    def beta(self) -> FloatArray:
        """A line that does not rise is taken as flat: β is infinite, and α is 0 or infinite."""
        return np.divide(1, self.slope, out=np.full(len(self), np.inf), where=self.slope > 0)

    @property
    def log_median(self) -> FloatArray:
        flat = np.copysign(np.inf, self.height)
        return self.centre - np.divide(self.height, self.slope, out=flat, where=self.slope > 0)


class Posterior(Protocol):
    """What a credible region needs of a curve's posterior."""

    def log_density(self, lines: Lines) -> FloatArray:
        """Return it up to a constant, in the coordinates in which regions are to be smallest."""


@dataclass(frozen=True, eq=False)
class _Stretched:
    """A posterior on (log α, log β) whose variance about a curve has grown by `effect`."""

    original: Posterior
    median: float
    beta: float
    effect: float

    def log_density(self, lines: Lines) -> FloatArray:
        return self.original.log_density(lines.stretched(self.median, self.beta, 1 / self.effect))


@dataclass(frozen=True, eq=False, repr=False)
class PosteriorCurve(LognormalCurve):
    """With no `posterior` the data told nothing: bands are [0, 1], and no region holds a point."""

    lines: Lines
    posterior: Posterior | None
    diagnostics: dict[str, float] = field(default_factory=dict)

    def samples(self, im: ArrayLike, count: int, rng: np.random.Generator) -> FloatArray:
        """Return `count` posterior curves, a row each."""
        drawn = self.lines.subset(rng.integers(len(self.lines), size=count))
        return ndtr(drawn.probits(finite_log(im).ravel())).T

    def quantiles(self, im: ArrayLike, shares: FloatArray) -> FloatArray:
        """Return pointwise quantiles of the failure probability, a row for each share."""
        log_im, ranks = finite_log(im).ravel(), self._ranks(shares)
        probits = np.empty((len(log_im), len(ranks)))
        for start in range(0, len(log_im), _BLOCK):
            block = slice(start, start + _BLOCK)
            ordered = self.lines.probits(log_im[block])
            ordered.sort()
            probits[block] = ordered.take(ranks, axis=1)
        return ndtr_in_place(probits).T.reshape(len(ranks), *np.shape(im))

    def band(self, im: ArrayLike, level: float = 0.9) -> tuple[FloatArray, FloatArray]:
        """Return the pointwise credible interval with equal tails."""
        if self.posterior is None:
            return np.zeros(np.shape(im)), np.ones(np.shape(im))
        log_im, (low, high) = finite_log(im).ravel(), self._ranks(_tails(level)).tolist()
        probits = np.empty((2, len(log_im)))
        for start in range(0, len(log_im), _BLOCK):
            block = slice(start, start + _BLOCK)
            ordered = self.lines.probits(log_im[block])
            # One rank at a time is vectorised, and takes half as long as a sort.
            ordered.partition(high)
            probits[1, block] = ordered[:, high]
            ordered[:, : high + 1].partition(low)
            probits[0, block] = ordered[:, low]
        lower, upper = ndtr(probits).reshape(2, *np.shape(im))
        return lower, upper

    def intervals(self, level: float = 0.9) -> Intervals:
        with np.errstate(over="ignore"):  # a nearly flat line crosses ½ beyond every float
            medians = np.exp(self.lines.log_median)
        return Intervals(self._interval(medians, level), self._interval(self.lines.beta, level))

    def region_level(self, median: float, beta: float) -> float:
        """Return the lowest level whose highest-density region holds the point."""
        if self.posterior is None:
            return 1.0
        point = Lines.of_lognormals(np.log([median]), np.log([beta]))
        return float(
            np.mean(self.posterior.log_density(self.lines) > self.posterior.log_density(point))
        )

    def widened(self, effect: float) -> Self:
        """Stretch a posterior of rising curves. Unlike tempering, that leaves its medians."""
        if self.posterior is None:
            return self
        about = self.median, self.beta, effect
        lines, posterior = self.lines.stretched(*about), _Stretched(self.posterior, *about)
        return replace(super().widened(effect), lines=lines, posterior=posterior)

    def _interval(self, values: FloatArray, level: float) -> tuple[float, float]:
        if self.posterior is None:
            return 0.0, math.inf
        lower, upper = np.sort(values)[self._ranks(_tails(level))].tolist()
        return lower, upper

    def _ranks(self, shares: FloatArray) -> IntArray:
        return np.clip(np.multiply(shares, len(self.lines)), 0, len(self.lines) - 1).astype(int)


def _tails(level: float) -> FloatArray:
    """Return the two quantile levels of a central interval."""
    return np.array([1 - level, 1 + level]) / 2
