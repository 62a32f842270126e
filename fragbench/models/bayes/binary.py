"""The posterior of (log α, log β) given failures and survivals (Gauchy's thesis, C.4.1)."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numba
import numpy as np
from scipy.special import log_ndtr

from fragbench.arrays import BoolArray, FloatArray
from fragbench.models.bayes.curve import Lines
from fragbench.models.parametric.lognormal import Domain

# Of log α and log β, which have one shape.
LogDensity = Callable[[FloatArray, FloatArray], FloatArray]

# Linear interpolation in this table is within 2e-6 of log Φ.
_LOWEST_PROBIT, _HIGHEST_PROBIT, _NODES_A_UNIT = -64, 8, 256
_LOG_NDTR = log_ndtr(np.arange(_LOWEST_PROBIT, _HIGHEST_PROBIT + 1, 1 / _NODES_A_UNIT))
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class BinaryPosterior:
    """The probit likelihood of the outcomes times a prior, within the domain."""

    log_im: FloatArray
    failed: BoolArray
    prior: LogDensity
    domain: Domain

    def __call__(self, log_median: FloatArray, log_beta: FloatArray) -> FloatArray:
        """Return the log density up to a constant: −∞ outside the domain."""
        points = np.array([log_median, log_beta], float)
        likelihood = _log_likelihood(
            self.log_im, self.failed, points.reshape(2, -1), tuple(self.domain), _LOG_NDTR
        )
        return likelihood.reshape(points.shape[1:]) + self.prior(points[0], points[1])

    def log_density(self, lines: Lines) -> FloatArray:
        return self(lines.log_median, np.log(lines.beta))


@numba.njit(cache=True, nogil=True)
def _log_likelihood(
    log_im: FloatArray,
    failed: BoolArray,
    points: FloatArray,
    bounds: tuple[float, ...],
    table: FloatArray,
) -> FloatArray:
    """Return it for each column (log α, log β), with log Φ read from `table`.

    A point out of `bounds` gets −∞, and is moved onto them, where a prior is sure to be defined.
    """
    left, right, bottom, top = bounds
    totals, signs = np.empty(points.shape[1]), 2.0 * failed - 1
    for node in range(len(totals)):
        log_median = np.fmin(np.fmax(points[0, node], left), right)
        log_beta = np.fmin(np.fmax(points[1, node], bottom), top)
        inside = abs(log_median - points[0, node]) + abs(log_beta - points[1, node]) < _ROUNDING
        points[0, node], points[1, node] = log_median, log_beta
        slope, total = math.exp(-log_beta), 0.0 if inside else -math.inf
        for index in range(len(log_im) if inside else 0):
            probit = signs[index] * slope * (log_im[index] - log_median)
            if probit < _LOWEST_PROBIT:  # the tail's leading term, joined to the table
                total += table[0] - (probit**2 - _LOWEST_PROBIT**2) / 2
            else:
                position = (min(probit, _HIGHEST_PROBIT) - _LOWEST_PROBIT) * _NODES_A_UNIT
                below = np.uint32(position)  # unsigned, which spares a test for negative indices
                total += table[below] + (position - below) * (table[below + 1] - table[below])
        totals[node] = total
    return totals
