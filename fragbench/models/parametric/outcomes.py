"""Failures and survivals, single or counted, and the fits to them and to their resamples."""

from collections.abc import Iterator
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from fragbench.arrays import BoolArray, FloatArray
from fragbench.core.curve import Status, diagnose
from fragbench.core.observations import checked_counts
from fragbench.models.parametric import likelihood
from fragbench.models.parametric.descent import Point
from fragbench.models.parametric.links import PROBIT, Link
from fragbench.models.parametric.lognormal import Domain

_BLOCK_ENTRIES = 2**20  # of the resamples held at once


class Outcomes(NamedTuple):
    """Rows of an IM, an outcome and a count."""

    log_im: FloatArray
    failed: BoolArray
    counts: FloatArray  # how many times each row was seen: never zero

    @classmethod
    def single(cls, log_im: FloatArray, failed: BoolArray) -> Self:
        return cls(log_im, failed, np.ones(len(failed)))

    @classmethod
    def grouped(cls, im: ArrayLike, failures: ArrayLike, totals: ArrayLike) -> Self:
        levels, failing, surviving = checked_counts(im, failures, totals)
        counts = np.append(failing, surviving).astype(float)
        log_im, failed = np.tile(np.log(levels), 2), np.repeat([True, False], len(levels))
        return cls(log_im[counts > 0], failed[counts > 0], counts[counts > 0])

    @property
    def status(self) -> Status:
        status = diagnose(self.log_im, self.failed)
        if status not in (Status.OK, Status.FALLING) or self.counts.max() == 1:
            return status
        failing, surviving = (
            np.average(self.log_im, weights=self.counts * outcome)
            for outcome in (self.failed, ~self.failed)
        )
        return Status.OK if failing > surviving else Status.FALLING

    def maximise(self, domain: Domain, link: Link = PROBIT) -> Point:
        """Return the (log median, log β) of highest likelihood."""
        return likelihood.maximise(
            (self.log_im, self.failed, self.counts), link.code, tuple(domain)
        )

    def refit(self, counts: FloatArray, domain: Domain, link: Link, start: Point) -> FloatArray:
        """Return a (log median, log β) for each row of other counts."""
        return likelihood.refit(self.log_im, self.failed, counts, link.code, tuple(domain), start)

    def resample(self, count: int, rng: np.random.Generator) -> Iterator[FloatArray]:
        """Yield blocks of counts, each row from drawing the observations with replacement."""
        size, total = len(self.counts), int(self.counts.sum())
        for rows in blocks(count, size):
            if total > size:
                yield rng.multinomial(total, self.counts / total, rows).astype(float)
            else:
                picks = rng.integers(size, size=(rows, size)) + size * np.arange(rows)[:, None]
                yield np.bincount(picks.ravel(), minlength=picks.size).reshape(rows, size) * 1.0

    def refit_failures(
        self, failures: FloatArray, domain: Domain, link: Link, start: Point
    ) -> FloatArray:
        """Return a (log median, log β) for each row of other numbers of failures at these IMs."""
        counts = np.concatenate([failures, self.counts - failures], axis=1)
        log_im, failed = np.tile(self.log_im, 2), np.repeat([True, False], len(self.log_im))
        return likelihood.refit(log_im, failed, counts, link.code, tuple(domain), start)


def blocks(count: int, width: int) -> list[int]:
    """Split `count` rows of this width into blocks that fit in memory, and return their sizes."""
    most = max(_BLOCK_ENTRIES // width, 1)
    return [min(most, count - first) for first in range(0, count, most)]
