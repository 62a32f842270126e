"""Uncertainty from a set of refitted curves."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from fragbench.arrays import FloatArray, IntArray
from fragbench.models.parametric.lognormal import (
    Intervals,
    LognormalCurve,
    finite_log,
    is_regular,
    stretched,
)


@dataclass(frozen=True, eq=False, repr=False)
class BootstrapCurve(LognormalCurve):
    """A lognormal curve whose band and intervals are percentiles over other such curves."""

    resampled: FloatArray  # a row (median, beta) for each bootstrap sample

    def band(self, im: ArrayLike, level: float = 0.9) -> tuple[FloatArray, FloatArray]:
        """Return the percentiles of the resampled curves."""
        medians, betas = self.resampled.T
        scores = np.subtract.outer(finite_log(im), np.log(medians)) / betas
        lower, upper = percentiles(scores, level)
        return self.link.probability(lower), self.link.probability(upper)

    def intervals(self, level: float = 0.9) -> Intervals:
        lower, upper = percentiles(self.resampled.T, level)
        return Intervals(*zip(lower.tolist(), upper.tolist(), strict=True))

    def parameter_samples(self, count: int, rng: np.random.Generator) -> FloatArray:
        return self.resampled[self._pick(count, rng)]

    def widened(self, effect: float) -> Self:
        logs = stretched(np.log(self.resampled), np.log([self.median, self.beta]), effect)
        return replace(super().widened(effect), resampled=np.exp(logs))

    def _pick(self, count: int, rng: np.random.Generator) -> IntArray:
        # Each resample is used once before any is used again, which adds the least noise.
        return np.resize(rng.permutation(len(self.resampled)), count)


def percentiles(values: FloatArray, level: float) -> tuple[FloatArray, FloatArray]:
    """Return the order statistics along the last axis that hold a further value at this level."""
    ordered = np.sort(values, axis=-1)
    outside = max(round((ordered.shape[-1] + 1) * (1 - level) / 2) - 1, 0)
    return ordered[..., outside], ordered[..., -1 - outside]


def second_moments(resampled: FloatArray, median: float, beta: float) -> FloatArray | None:
    """Return the moments about the estimate (IS-AL paper, 44), or None if they are singular."""
    gaps = resampled - (median, beta)
    moments = gaps.T @ gaps / len(gaps)
    return moments if is_regular(moments) else None
