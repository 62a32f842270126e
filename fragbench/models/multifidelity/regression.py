"""A Gaussian process of the margin, linear plus smooth, that need only hold near failure."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from fragbench.arrays import FloatArray, IntArray
from fragbench.models.multifidelity.chain import Prior, Runs, Sweeps, sample
from fragbench.models.multifidelity.predictors import SHAPE, Predictors

# Over the cube root of the runs, the margin beyond which they are censored. As it closes, the fit
# rests ever more on outcomes, and less on the law of the noise.
_WINDOW = 2.5
_LEAST_UNCENSORED = 4  # or the first runs would not tell how far away the boundary is
_LAST_STANDING = 0.1  # the margin within which the highest demands before a collapse are put
_CENTRES = 16
_BUMPS = np.arange(-2.0, 3.0)  # along the IM, in deviations of the runs' own
_BURN_IN = 40
# The offset, the level's slope, and the weight of the IM against the level.
_MEANS, _SPREADS = np.array([0.0, 1.0, 0.15]), np.array([3.0, 0.35, 0.35])
_SCALES = np.array([0.17, 0.4, 0.35])  # of the shape's weights, and of the two smooth terms
_PRIOR = Prior(
    _MEANS,
    _SPREADS,
    np.zeros(0, np.int64),
    _SCALES,
    noise=0.17,
    record_scale=0.7,
    log_spread=0.65,
    warp_spread=0.3,
)


@dataclass(frozen=True, eq=False)
class Basis:
    """The predictors, a smooth term in all of them, and one in the IM alone, around the runs."""

    predictors: Predictors
    lengths: FloatArray  # by which each predictor is multiplied in the kernel
    centres: FloatArray
    whitening: FloatArray
    im_centre: float
    im_spread: float

    @classmethod
    def around(cls, predictors: Predictors, ids: IntArray) -> Self:
        """Use Nyström's approximation of a Gaussian kernel, whose length is the runs' distance."""
        lengths = np.zeros(predictors.values.shape[1])
        lengths[1], lengths[SHAPE] = 0.5, 1
        own = predictors.values[ids] * lengths
        distance = max(np.sqrt(2 * own.var(axis=0).sum()), 0.1)
        centres = own[np.linspace(0, len(ids) - 1, min(len(ids), _CENTRES), dtype=int)] / distance
        eigenvalues, axes = np.linalg.eigh(_gaussian(centres, centres.T))
        whitening = (axes / np.sqrt(np.maximum(eigenvalues, 1e-3))) @ axes.T
        low, middle, high = np.quantile(predictors.log_im[ids], [0.16, 0.5, 0.84])
        spread = max((high - low) / 2, 0.05)
        return cls(predictors, lengths / distance, centres, whitening, middle, spread)

    @cached_property
    def block_ends(self) -> IntArray:
        return np.cumsum([len(self.lengths), len(self.centres), len(_BUMPS)])

    def rows(self, ids: IntArray, kind: type = np.float64) -> FloatArray:
        """Return a row for each candidate. They are built as columns, for NumPy's long loops."""
        first, second, end = self.block_ends
        columns: FloatArray = np.empty((end, len(ids)), kind)
        columns[:first] = self.predictors.values.take(ids, axis=0).T
        points = columns[:first] * self.lengths.astype(kind)[:, None]
        smooth = _gaussian(self.centres.astype(kind), points)
        np.matmul(self.whitening.T.astype(kind), smooth, out=columns[first:second])
        score = (self.predictors.log_im.take(ids) - self.im_centre) / self.im_spread
        score = np.minimum(np.maximum(score, -2.5), 2.5).astype(kind)
        bumps = np.exp(-np.square(score - _BUMPS.astype(kind)[:, None]))
        np.divide(bumps, np.sqrt(np.einsum("ij,ij->j", bumps, bumps)), out=columns[second:])
        return columns.T


@dataclass(frozen=True, eq=False)
class Regression:
    """Draws from the posterior."""

    basis: Basis
    runs: Runs
    sweeps: Sweeps
    records: IntArray  # those that were run, in the order of their effects

    @classmethod
    def fit(
        cls,
        predictors: Predictors,
        ids: IntArray,
        margin: FloatArray,
        rng: np.random.Generator,
        draws: int,
        thin: int = 1,
        limit_states: int = 1,
    ) -> Self:
        """`margin` is log(demand / threshold): infinite for a collapse or a zero demand.

        Among several `limit_states`, many runs were aimed at a heavier one. Demands scatter more
        up there, so the window closes from above.
        """
        basis = Basis.around(predictors, ids)
        records, record = np.unique(predictors.record[ids], return_inverse=True)
        windows = _WINDOW / np.cbrt(len(margin)) / np.array([1, limit_states])
        runs = Runs(basis.rows(ids).copy("C"), *_censored(_without_gap(margin), windows), record)
        means = np.append(-predictors.first_guess * predictors.level_spread, _PRIOR.means[1:])
        prior = _PRIOR._replace(means=means, block_ends=basis.block_ends)
        return cls(basis, runs, sample(runs, prior, _BURN_IN * thin, draws, thin, rng), records)

    @property
    def total_noise(self) -> FloatArray:
        """The noise on a record that has not been run."""
        return np.hypot(self.sweeps.noise, self.sweeps.record_spread)

    def scores(self, ids: IntArray) -> FloatArray:
        """Return the predicted margin over its noise, as (candidate, draw) in single precision."""
        sweeps, single = self.sweeps, np.float32
        weights = (sweeps.coefficients.T / self.total_noise).astype(single)
        scores = self.basis.rows(ids, single) @ weights
        if sweeps.record_spread.any():
            record = self.basis.predictors.record[ids]
            place = np.minimum(np.searchsorted(self.records, record), len(self.records) - 1)
            known = np.flatnonzero(self.records[place] == record)
            effects = (sweeps.record_effects.T / sweeps.noise).astype(single)[place[known]]
            scores[known] = (
                scores[known] * (self.total_noise / sweeps.noise).astype(single) + effects
            )
        return scores


def _without_gap(margin: FloatArray) -> FloatArray:
    """Where every failure is a collapse, draw the highest demands that stood up to the threshold.

    A structure may collapse from well below it, and the gap says nothing of how near that was.
    """
    standing = np.sort(margin[np.isfinite(margin)])
    if not (len(standing) and standing[-1] <= 0 and margin.max() > 0):
        return margin
    top = min(standing[-_LEAST_UNCENSORED:][0], -_LAST_STANDING)
    return np.where(margin >= top, margin * _LAST_STANDING / -top, margin - top - _LAST_STANDING)


def _censored(margin: FloatArray, windows: FloatArray) -> tuple[FloatArray, IntArray, FloatArray]:
    """Censor far margins, so that a collapse, a zero demand and a far run are one case.

    The warp has two straight pieces on each side of zero, which meet at the side's median.
    """
    sizes = np.sort(np.abs(margin[np.isfinite(margin)]))
    windows = np.maximum(windows, sizes[:_LEAST_UNCENSORED].max(initial=0))
    pieces: list[FloatArray] = []
    piece, censoring = np.zeros(len(margin), np.int64), np.zeros(len(margin))
    for sign, side, window in ((-1, margin <= 0, windows[0]), (1, margin > 0, windows[1])):
        size = np.where(side, np.abs(margin), 0)
        # Nothing says that a collapse lies further out than the furthest finite margin.
        limit = min(window, size[np.isfinite(size)].max(initial=0))
        inside = np.sort(size[side & (size <= limit)])
        middle = inside[len(inside) // 2] if len(inside) else limit
        piece[side] = len(pieces) + (size[side] > middle)
        censoring[size > limit] = sign
        pieces += [sign * np.minimum(size, middle), sign * (np.clip(size, middle, limit) - middle)]
    return np.column_stack(pieces), piece, censoring


def _gaussian(centres: FloatArray, points: FloatArray) -> FloatArray:
    """Return the kernel between centres, which are rows, and points, which are columns."""
    exponents = centres @ points
    exponents -= np.einsum("ij,ij->j", points, points) / 2
    exponents -= np.einsum("ij,ij->i", centres, centres)[:, None] / 2
    return np.exp(exponents, out=exponents)
