"""A pool of scaled records, seen record by record, which IDA and MSA share."""

import numpy as np

from fragbench.arrays import IntArray
from fragbench.core.pool import Pool
from fragbench.errors import InputError


class Ladders:
    """Each record's candidates by rising IM. The records are numbered in a random order."""

    def __init__(self, pool: Pool, rng: np.random.Generator) -> None:
        if pool.scale is None or pool.parent is None:
            raise InputError(
                "This design scales records, but the pool has no scale factors. "
                "Use motions=scaled, or give the Pool its parent and scale."
            )
        parents, inverse = np.unique(pool.parent, return_inverse=True)
        self.record: IntArray = rng.permutation(len(parents))[inverse]  # by id
        self.free = np.ones(len(pool), bool)  # by id
        self.log_im = pool.log_im
        self._members = np.lexsort((pool.log_im, self.record))
        self._starts = np.append(0, np.cumsum(np.bincount(self.record)))

    def __len__(self) -> int:
        return len(self._starts) - 1

    def rungs(self, record: int) -> IntArray:
        return self._members[self._starts[record] : self._starts[record + 1]]

    def nearest(self, ids: IntArray, log_im: float) -> int | None:
        """Return the unused one of these candidates that is nearest in log IM, if any."""
        ids = ids[self.free[ids]]
        return int(ids[np.abs(self.log_im[ids] - log_im).argmin()]) if len(ids) else None
