"""By how much rows that share a record raise an estimate's variance: Kish's design effect.

It is the cluster-robust sandwich over the one that takes each row alone, and never less than 1.
docs/estimators.md gives the small-sample correction and the measured coverage.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy.sparse import csr_array
from scipy.special import stdtrit

from fragbench.arrays import FloatArray, IntArray

_FEWEST_RECORDS = 3  # a line passes through any two, and leaves no scatter between them to see
_QUANTILE = 0.95  # at which a normal law is matched to Student's: that of a 90% band
_NEGLIGIBLE = 1e-12  # of the largest variance of the scores


@dataclass(frozen=True, eq=False)
class SharedRecords:
    """The record of each row, where some rows have the same one.

    Scores are (parameter, row): each row's term in the equations that an estimate solves.
    """

    index: IntArray  # from 0, with no gap
    sizes: IntArray  # each record's number of rows

    @classmethod
    def among(cls, parent: IntArray | None, ids: IntArray) -> Self | None:
        """Return None if these candidates of a pool have no record in common, or none is named."""
        if parent is None:
            return None
        _, index, sizes = np.unique(parent[ids], return_inverse=True, return_counts=True)
        return cls(index, sizes) if len(sizes) < len(ids) else None

    def effect(self, scores: FloatArray) -> float:
        """Return the largest design effect of any combination of the parameters."""
        return float(self._directions(scores)[0].max(initial=self._least))

    def excess(self, scores: FloatArray) -> FloatArray:
        """Return what sharing adds to the covariance of the scores' sum."""
        effects, directions = self._directions(scores)
        return directions * (np.maximum(effects, self._least) - 1) @ directions.T

    def counts(self, bins: IntArray) -> csr_array:
        """Return each record's number of rows in each bin, as (bin, record)."""
        return csr_array((np.ones(len(bins)), (bins, self.index)))

    @cached_property
    def student(self) -> float:
        """The factor on a variance that gives a normal interval the width of Student's."""
        rows = len(self.index)
        records = rows**2 / float(self.sizes @ self.sizes)  # fewer, if their sizes are uneven
        few, many = stdtrit([max(records - 1, 1), rows - 1], _QUANTILE)
        return float(few / many) ** 2

    @property
    def _least(self) -> float:
        """With too few records to measure it, the rows tell less than a single one."""
        return 1.0 if len(self.sizes) >= _FEWEST_RECORDS else len(self.index) * self.student

    def _directions(self, scores: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return design effects, and their directions: columns of a root of the variance."""
        rows = len(self.index)
        centred = scores - scores.mean(axis=1, keepdims=True)
        units = np.maximum(np.abs(centred).max(axis=1, keepdims=True), 1e-300)
        axes, lengths, white = np.linalg.svd(centred / units, full_matrices=False)
        kept = lengths**2 > _NEGLIGIBLE * lengths[0] ** 2
        sums = np.array([np.bincount(self.index, each) for each in white])[kept]
        # A fit absorbs part of each record's error: Bell and McCaffrey's correction, for a mean.
        sums *= np.sqrt((rows - 1) / np.maximum(rows - self.sizes, 1))
        effects, turn = np.linalg.eigh(sums @ sums.T)
        return effects * self.student, (units * axes * lengths)[:, kept] @ turn
