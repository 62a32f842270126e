"""A curve that is tabulated along the IM."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from fragbench.arrays import FloatArray
from fragbench.core.curve import Status
from fragbench.models.parametric.lognormal import finite_log
from fragbench.models.parametric.resampled import percentiles
from fragbench.models.printing import ShortRepr


@dataclass(frozen=True, eq=False, repr=False)
class TabulatedCurve(ShortRepr):
    """Probits at nodes of log IM, joined by lines. It keeps no fitted model."""

    log_im: FloatArray
    probits: FloatArray
    resampled: FloatArray  # a row of probits for each bootstrap sample; no row means no band
    status: Status

    def probability(self, im: ArrayLike) -> FloatArray:
        return self._interpolate(self.probits, im)

    def band(self, im: ArrayLike, level: float = 0.9) -> tuple[FloatArray, FloatArray]:
        """Return the percentiles of the resampled curves, widened to hold the curve itself."""
        if not len(self.resampled):
            return np.zeros(np.shape(im)), np.ones(np.shape(im))
        lower, upper = percentiles(self.resampled.T, level)
        limits = np.minimum(lower, self.probits), np.maximum(upper, self.probits)
        return self._interpolate(limits[0], im), self._interpolate(limits[1], im)

    def samples(self, im: ArrayLike, count: int, rng: np.random.Generator) -> FloatArray:
        """Return resampled curves, one a row. With no band they are 0 and 1 by turns."""
        if not len(self.resampled):
            return np.outer(np.arange(count) % 2, np.ones(np.size(im)))
        rows = self.resampled[np.resize(rng.permutation(len(self.resampled)), count)]
        return np.array([self._interpolate(row, np.ravel(im)) for row in rows])

    def _interpolate(self, probits: FloatArray, im: ArrayLike) -> FloatArray:
        return ndtr(np.interp(finite_log(im), self.log_im, probits))
