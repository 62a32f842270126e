"""What is known of each candidate before its run, as columns that predict its margin."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np

from fragbench.arrays import FloatArray, IntArray
from fragbench.core.pool import Pool
from fragbench.models.linear.columns import PARAMETER_SPREAD, distinct_logs

SHAPE = slice(3, None)  # the columns after the offset, the level and the IM's excess over it


@dataclass(frozen=True, eq=False)
class Predictors:
    """A row for each candidate, centred on the pool and in natural logs.

    The *level* is the mean of the IM and the features. The *shape* is what each of them holds
    beyond its line on the level, and any uncertain parameters.
    """

    values: FloatArray
    log_im: FloatArray
    record: IntArray
    level_spread: float
    first_guess: float  # of the level at which half fail, in that spread

    @classmethod
    @lru_cache(maxsize=1)  # the design and each fit ask for the same pool's
    def of(cls, pool: Pool) -> Self:
        logs = distinct_logs(pool)[0]
        logs = logs - logs.mean(axis=1, keepdims=True)
        products = logs @ logs.T + 1e-12
        # A feature that does not grow with the IM tells nothing of the level.
        weights = np.maximum(products[0], 0) ** 2 / products.diagonal()
        weights /= weights.sum()
        level, slopes = weights @ logs, products @ weights / (weights @ products @ weights)
        columns = [np.ones(len(pool)), level, logs[0] - level, logs - np.outer(slopes, level)]
        if pool.seen:
            columns.append(PARAMETER_SPREAD * pool.inputs.of(pool, np.arange(len(pool)))[:, 1:].T)
        own = np.arange(len(pool))
        record = own if pool.parent is None else np.unique(pool.parent, return_inverse=True)[1]
        # Factors are chosen to straddle the capacity. Of other motions, a sixth may fail.
        guess = 1.0 if pool.scale is None else 0.0
        return cls(np.vstack(columns).T.copy(), pool.log_im, record, float(level.std()), guess)
