"""A curve whose capacity is multiplied by a lognormal error of the structural model."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from fragbench.arrays import FloatArray
from fragbench.core.curve import Curve, Status
from fragbench.models.parametric.lognormal import finite_log
from fragbench.risk.crossings import crossing
from fragbench.risk.risk import whole_curves

_LOG_STEP = 0.01
_DEVIATIONS = 6  # at which the error's law is cut off
_DRAWS = 1000


@dataclass(frozen=True, eq=False, repr=False)
class ConvolvedCurve:
    """A curve convolved with a normal law in log IM: a lognormal's β² grows by its variance."""

    log_im: FloatArray
    central: FloatArray
    drawn: FloatArray  # a row for each plausible curve
    status: Status

    @classmethod
    def of(
        cls, curve: Curve, reach: tuple[float, float], dispersion: float, rng: np.random.Generator
    ) -> Self:
        """Take the curve for 0 below its reach and level above it, as rates and exports do."""
        from scipy.signal import fftconvolve  # slow to import

        low, high = np.log(reach)
        cells = np.arange(math.ceil((high - low) / _LOG_STEP) + 1)
        im = np.exp(np.minimum(low + _LOG_STEP * (cells + 0.5), high))
        rows = np.vstack([curve.probability(im), whole_curves(curve, im, _DRAWS, rng)])
        half = math.ceil(_DEVIATIONS * dispersion / _LOG_STEP)
        with np.errstate(over="ignore"):
            kernel = np.exp(-((np.arange(-half, half + 1) * _LOG_STEP / dispersion) ** 2) / 2)
        rises = fftconvolve(np.diff(rows, prepend=0), kernel[None] / kernel.sum(), axes=1)
        rows = np.clip(np.cumsum(rises, axis=1).round(14), 0, 1)
        log_im = low + _LOG_STEP * (np.arange(rows.shape[1]) - half + 0.5)
        return cls(log_im, rows[0], rows[1:], curve.status)

    @property
    def reach(self) -> tuple[float, float]:
        return math.exp(self.log_im[0]), math.exp(self.log_im[-1])

    def probability(self, im: ArrayLike) -> FloatArray:
        return self._at(self.central, im)

    def band(self, im: ArrayLike, level: float = 0.9) -> tuple[FloatArray, FloatArray]:
        """Return the draws' quantiles, widened if need be to hold the curve itself."""
        outside = int(len(self.drawn) * (1 - level) / 2 + 1e-9)
        lower = np.minimum(self._sorted[outside], self.central)
        upper = np.maximum(self._sorted[-1 - outside], self.central)
        return self._at(lower, im), self._at(upper, im)

    def samples(self, im: FloatArray, count: int, rng: np.random.Generator) -> FloatArray:
        rows = np.array([self._at(row, im) for row in self.drawn])
        return rows[np.resize(rng.permutation(len(rows)), count)]

    def _at(self, row: FloatArray, im: ArrayLike) -> FloatArray:
        return np.interp(finite_log(im), self.log_im, row)

    @cached_property
    def _sorted(self) -> FloatArray:
        return np.sort(self.drawn, axis=0)


def lowered_hclpf(
    curve: Curve, hclpf: float, reach: tuple[float, float], dispersion: float
) -> float | None:
    """Count the modelling error as uncertainty, as `Capacity.of_curve` does.

    Its margin adds in squares to that between the HCLPF and the curve's own 5% point.
    """
    im = np.geomspace(min(0.99 * hclpf, reach[1]), reach[1], 4000)
    if (own := crossing(im, curve.probability(im), 0.05)) is None:
        return None
    return own * math.exp(-math.hypot(math.log(own / hclpf), ndtri(0.95) * dispersion))
