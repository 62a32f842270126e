"""Jeffreys' prior for binary outcomes (Gauchy's thesis, C.4.2)."""

import math
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numba
import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.special import log_ndtr

from fragbench.arrays import FloatArray
from fragbench.core.pool import Pool
from fragbench.models.parametric.lognormal import Domain
from fragbench.numerics.binning import node_masses

_STEP = 0.02  # in log IM: below the lowest β, so that sums over nodes are exact integrals
_BETA_NODES = 64
_LARGEST_PROBIT = 8.0  # an outcome tells nothing farther from the median than this many β
_NARROWEST_KERNEL = 0.05  # in log IM: a pool with one IM would have a singular information
_LEAST_MASS = 1e-15  # keeps the log prior finite in a gap of the pool


@dataclass(frozen=True, eq=False)
class JeffreysTable:
    """The log density of (log α, log β), up to a constant, interpolated linearly."""

    domain: Domain
    values: FloatArray  # (log β, log α), from the domain's lowest corner

    def __call__(self, log_median: FloatArray, log_beta: FloatArray) -> FloatArray:
        points = np.array([log_median, log_beta], float)
        found = _interpolate(self.values, points.reshape(2, -1), tuple(self.domain))
        return found.reshape(points.shape[1:])


@numba.njit(cache=True, nogil=True)
def _interpolate(values: FloatArray, points: FloatArray, bounds: tuple[float, ...]) -> FloatArray:
    """Beyond the table, take its nearest edge. SciPy's routines take longer to start than this."""
    (left, _, bottom, top), (rows, columns) = bounds, values.shape
    found = np.empty(points.shape[1])
    for index in range(len(found)):
        across, up = (points[0, index] - left) / _STEP, (points[1, index] - bottom) / (top - bottom)
        across = np.fmin(np.fmax(across, 0.0), columns - 1.0)
        up = np.fmin(np.fmax(up, 0.0), 1.0) * (rows - 1)
        row, column = min(int(up), rows - 2), min(int(across), columns - 2)
        share = across - column
        lower = values[row, column] * (1 - share) + values[row, column + 1] * share
        upper = values[row + 1, column] * (1 - share) + values[row + 1, column + 1] * share
        found[index] = lower + (up - row) * (upper - lower)
    return found


_TABLES: WeakKeyDictionary[Pool, JeffreysTable] = WeakKeyDictionary()


def jeffreys_prior(pool: Pool) -> JeffreysTable:
    """Return the pool's table, which is built once and lives as long as the pool."""
    if pool not in _TABLES:
        _TABLES[pool] = _tabulate(pool)
    return _TABLES[pool]


def kernel_width(pool: Pool) -> float:
    """Return the deviation of the Gaussian kernel that smooths the pool's log IMs (C.3)."""
    return max(float(pool.log_im.std()) * len(pool) ** -0.2, _NARROWEST_KERNEL)


def _tabulate(pool: Pool) -> JeffreysTable:
    """With z the probit and w = φ² / (Φ (1 − Φ)), the information is E[w (1, z)ᵀ (1, z)].

    Its first row and column are then divided by β. Each entry is a convolution along log α.
    """
    domain, width = Domain.around(pool), kernel_width(pool)
    left, right, bottom, top = domain
    margin, count = math.ceil(6 * width / _STEP), math.ceil((right - left) / _STEP) + 1
    mass = node_masses((pool.log_im - left) / _STEP + margin, count + 2 * margin) / len(pool)
    mass = gaussian_filter1d(mass, width / _STEP, mode="constant", truncate=10) + _LEAST_MASS
    values = np.empty((_BETA_NODES, count))
    for row, beta in enumerate(np.exp(np.linspace(bottom, top, _BETA_NODES))):
        half_width = min(math.ceil(_LARGEST_PROBIT * beta / _STEP), len(mass))
        probit = np.arange(-half_width, half_width + 1) * _STEP / beta
        weight = np.exp(-(probit**2) - log_ndtr(probit) - log_ndtr(-probit))
        near = np.pad(mass, half_width)[margin : margin + count + 2 * half_width]
        total, first, second = (np.correlate(near, weight * probit**power) for power in range(3))
        values[row] = np.log(total * second - first**2) / 2 - math.log(beta)
    return JeffreysTable(domain, values)
