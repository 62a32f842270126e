"""The cloud model: a line through the log demands, and a logistic term for collapses.

A model is a row (height, slope, log median of collapse, log β of collapse). Height and slope give
the probit of exceeding the threshold without collapse, along log IM less a pivot. A cloud with
no collapse has only those two.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from fragbench.arrays import FloatArray
from fragbench.models.parametric.links import LOGIT
from fragbench.models.parametric.lognormal import finite_log, stretched
from fragbench.models.parametric.resampled import BootstrapCurve, percentiles

# Demands can lie on a line exactly, as a linear oscillator's do against its own PSA.
_LEAST_SCATTER = 1e-6
_LEAST_SLOPE = 1e-3
_LOG_SPAN = 20.0  # a crossing is sought this far from the pivot
_HALVINGS = 45


class Regression(NamedTuple):
    """log(demand / threshold) = height + slope × offset + scatter × ε, for each row of counts."""

    height: FloatArray
    slope: FloatArray
    scatter: FloatArray

    @classmethod
    def fit(cls, offset: FloatArray, margin: FloatArray, counts: FloatArray) -> Self:
        """Fit by least squares (Gauchy's thesis, 2.15). A resample of one IM gets no slope."""
        size = np.maximum(counts.sum(axis=-1, keepdims=True), 1)

        def mean(values: FloatArray) -> FloatArray:
            return np.sum(counts * values, axis=-1, keepdims=True) / size

        centre, level = mean(offset), mean(margin)
        across, along = offset - centre, margin - level
        spread = mean(across**2)
        slope = mean(across * along) / np.where(spread > 1e-20, spread, np.inf)
        variance = mean((along - slope * across) ** 2) * size / np.maximum(size - 2, 1)
        scatter = np.maximum(np.sqrt(variance), _LEAST_SCATTER)
        return cls((level - slope * centre)[..., 0], slope[..., 0], scatter[..., 0])

    @property
    def probits(self) -> FloatArray:
        return np.column_stack([self.height / self.scatter, self.slope / self.scatter])


@dataclass(frozen=True, eq=False, repr=False)
class CloudCurve(BootstrapCurve):
    """With collapses it is not lognormal: `median` and `beta` are then those of `equivalents`."""

    pivot: float
    regression: Regression
    model: FloatArray
    models: FloatArray  # one for each row of `resampled`

    def probability(self, im: ArrayLike) -> FloatArray:
        return failure_chance(self.model, self.pivot, finite_log(im))

    def band(self, im: ArrayLike, level: float = 0.9) -> tuple[FloatArray, FloatArray]:
        chances = failure_chance(self.models, self.pivot, finite_log(im)[..., None])
        return percentiles(chances, level)

    def samples(self, im: ArrayLike, count: int, rng: np.random.Generator) -> FloatArray:
        return failure_chance(self.models[self._pick(count, rng), None], self.pivot, finite_log(im))

    def widened(self, effect: float) -> Self:
        return replace(super().widened(effect), models=stretched(self.models, self.model, effect))


def failure_chance(models: FloatArray, pivot: float, log_im: FloatArray) -> FloatArray:
    """Return P(collapse) + P(no collapse) × P(demand > threshold | no collapse)."""
    exceeding = ndtr(models[..., 0] + models[..., 1] * (log_im - pivot))
    if models.shape[-1] == 2:
        return exceeding
    collapsing = LOGIT.probability((log_im - models[..., 2]) * np.exp(-models[..., 3]))
    return collapsing + (1 - collapsing) * exceeding


def equivalents(models: FloatArray, pivot: float) -> FloatArray:
    """Return each model's IM of even odds, and half the log ratio of its IMs at 84% and 16%."""
    if models.shape[-1] == 2:
        slopes = np.maximum(models[:, 1], _LEAST_SLOPE)
        offsets = np.clip(-models[:, 0] / slopes, -_LOG_SPAN, _LOG_SPAN)
        return np.column_stack([np.exp(pivot + offsets), 1 / slopes])
    levels, crossings = ndtr([[-1.0], [0.0], [1.0]]), np.full((3, len(models)), pivot)
    for halving in range(1, _HALVINGS):
        above = failure_chance(models, pivot, crossings) > levels
        crossings += np.where(above, -1, 1) * math.ldexp(_LOG_SPAN, -halving)
    low, middle, high = crossings
    return np.column_stack([np.exp(middle), np.maximum((high - low) / 2, _LEAST_SCATTER)])
