"""The ways from a model's probabilities to a curve that is tabulated along the IM."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import ndtr, ndtri

from fragbench.arrays import FloatArray
from fragbench.core.pool import Bins, Pool
from fragbench.models.linear.columns import log_columns
from fragbench.numerics.smoothing import ProbitSpline
from fragbench.problems.kernel_ridge import even_in_im

_NODES = 400  # across the pool's range
_BEYOND = np.geomspace(0.02, 10, 30)  # further nodes on either side, in log IM
_LARGEST_PROBIT = 8.0
_LEAST_EXPLAINED = 0.05
_AVERAGED = 10_000  # candidates, so that a refit's cost stops growing with the pool


@dataclass(frozen=True, eq=False)
class Tabulation:
    """A pool's inputs to a model, standardised, and the points at which a curve asks the model."""

    inputs: FloatArray  # a row for each candidate
    log_im: FloatArray  # the curve's nodes
    queries: FloatArray  # the nodes themselves, or with features the candidates of `bins`
    bins: Bins | None

    @classmethod
    def of(cls, pool: Pool, features: bool) -> Self:
        low, high = pool.log_range
        nodes = np.concatenate(
            [low - _BEYOND[::-1], np.linspace(low, high, _NODES), high + _BEYOND]
        )
        values = log_columns(pool).values[:, 1:] if features else pool.log_im[:, None]
        if values.shape[1] == 1:
            centre, spread = pool.log_im.mean(), pool.log_im.std()
            inputs, queries = ((each[:, None] - centre) / spread for each in (pool.log_im, nodes))
            return cls(inputs, nodes, queries, None)
        inputs = values / np.where(np.ptp(values, axis=0) > 1e-9, values.std(axis=0), 1)
        ids = even_in_im(pool, _AVERAGED)
        bins = Pool(pool.im[ids]).bins
        return cls(inputs, nodes, inputs[ids[bins.members]], bins)

    def probits(self, chances: FloatArray, rng: np.random.Generator) -> FloatArray:
        """Return a curve for each row of probabilities: the estimate's, then the resamples'."""
        if self.bins is None:
            return np.clip(ndtri(chances), -_LARGEST_PROBIT, _LARGEST_PROBIT)
        bins = self.bins
        average, explained = _pool_average(chances[0], bins)
        refits = [
            average.refit(bins.log_im, failures / explained, bins.counts / explained)
            for failures in np.add.reduceat(chances[1:], bins.starts, axis=1)
        ]
        probits = np.array([each.probit(self.log_im) for each in (average, *refits)])
        # The pool is a sample too, and no resample of the runs shows its error.
        probits[1:] += average.errors(self.log_im, len(refits), rng)
        return np.clip(probits, -_LARGEST_PROBIT, _LARGEST_PROBIT)


def _pool_average(chances: FloatArray, bins: Bins) -> tuple[ProbitSpline, float]:
    """Smooth the members' chances along the IM. Also return the share of variance they explain."""
    failures = np.add.reduceat(chances, bins.starts)
    # About a smooth curve, since a small pool has too few in a bin to show any scatter.
    smooth = ndtr(ProbitSpline.fit(bins.log_im, failures, 1.0 * bins.counts).probit(bins.log_im))
    scatter = float(np.sum((chances - np.repeat(smooth, bins.counts)) ** 2))
    explained = max(scatter / (scatter + float(chances @ (1 - chances)) + 1e-12), _LEAST_EXPLAINED)
    # Chances scatter less than outcomes, as if there were more of them.
    return ProbitSpline.fit(bins.log_im, failures / explained, bins.counts / explained), explained
