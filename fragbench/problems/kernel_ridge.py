"""The reference curve given the parameters: kernel ridge regression (Gauchy's thesis, 7.4)."""

import itertools
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.spatial.distance import cdist

from fragbench.arrays import FloatArray, IntArray
from fragbench.core.pool import Pool

_SAMPLE_SIZE = 10_000  # as in the thesis
_CENTRES = 300
_IM_WIDTHS, _PARAMETER_WIDTHS = (0.6, 1.2), (1.5, 3.0, 6.0)
_RIDGES = np.geomspace(1e-4, 1e2, 13)
_LARGEST_CONDITION = 1e9


@dataclass(frozen=True, eq=False)
class KernelRidge:
    """A Gaussian kernel on the surrogate's inputs, through Nyström's approximation."""

    widths: FloatArray
    centres: FloatArray
    weights: FloatArray

    @classmethod
    def fit(cls, pool: Pool, values: FloatArray) -> Self:
        """Choose the widths and the ridge by generalised cross-validation."""
        ids = even_in_im(pool, _SAMPLE_SIZE)
        points, values = pool.inputs.of(pool, ids), values[ids]
        centres = points[np.linspace(0, len(ids) - 1, min(len(ids), _CENTRES), dtype=int)]
        fits = []
        for im_width, width in itertools.product(_IM_WIDTHS, _PARAMETER_WIDTHS):
            widths = np.array([im_width, *[width] * len(pool.seen)])
            gains, axes = np.linalg.eigh(_kernel(centres, centres, widths))
            kept = gains > gains[-1] / _LARGEST_CONDITION  # on the others it is all but singular
            whitening = axes[:, kept] / np.sqrt(gains[kept])
            score, weights = _best_ridge(_kernel(points, centres, widths) @ whitening, values)
            fits.append((score, cls(widths, centres, whitening @ weights)))
        return min(fits, key=lambda fit: fit[0])[1]

    def __call__(self, points: FloatArray) -> FloatArray:
        return _kernel(points, self.centres, self.widths) @ self.weights


def _kernel(points: FloatArray, centres: FloatArray, widths: FloatArray) -> FloatArray:
    squares = cdist(points / widths, centres / widths, "sqeuclidean")
    squares *= -0.5
    return np.exp(squares, out=squares)


def _best_ridge(features: FloatArray, values: FloatArray) -> tuple[float, FloatArray]:
    """Return the least score of generalised cross-validation, and that ridge's weights."""
    eigenvalues, axes = np.linalg.eigh(features.T @ features)
    loads, shrinkage = values @ features @ axes, 1 / (eigenvalues + _RIDGES[:, None])
    residual = values @ values - (shrinkage * (2 - eigenvalues * shrinkage)) @ loads**2
    scores = residual / (len(values) - shrinkage @ eigenvalues) ** 2
    return float(scores.min()), axes @ (shrinkage[scores.argmin()] * loads)


def even_in_im(pool: Pool, count: int) -> IntArray:
    """Take as many from each IM bin as it allows: the rare strong motions are those that count."""
    bins = pool.bins
    rank_in_bin = np.arange(len(pool)) - np.repeat(bins.starts, bins.counts)
    return bins.members[np.sort(np.argsort(rank_in_bin, kind="stable")[:count])]
