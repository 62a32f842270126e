"""The share of failures in K-means clusters of log IM (Gauchy's thesis, 2.3.2)."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fragbench.arrays import FloatArray, IntArray
from fragbench.core.curve import NoCurve, Status, diagnose
from fragbench.core.observations import Observations
from fragbench.models.parametric.lognormal import finite_log
from fragbench.models.printing import ShortRepr
from fragbench.numerics.design_effect import SharedRecords
from fragbench.problems.reference import ClusteredCurve, wilson_interval
from fragbench.settings import Count, component


@dataclass(frozen=True, eq=False, repr=False)
class KMeansCurve(ShortRepr):
    """The clusters' shares, joined by lines in log IM and flat beyond the ends."""

    clusters: ClusteredCurve
    status: Status
    sizes: FloatArray | None = None  # what each cluster is worth, if rows share a record

    def probability(self, im: ArrayLike) -> FloatArray:
        return np.interp(finite_log(im), np.log(self.clusters.centres), self.clusters.shares)

    def band(self, im: ArrayLike, level: float = 0.9) -> tuple[FloatArray, FloatArray]:
        """Join Wilson's intervals. Past an end centre, a rising curve is bounded on one side."""
        sizes = 1.0 * self.clusters.counts if self.sizes is None else self.sizes
        lower, upper = wilson_interval(self.clusters.shares, sizes, level)
        log_im, centres = finite_log(im), np.log(self.clusters.centres)
        return np.interp(log_im, centres, lower, left=0), np.interp(log_im, centres, upper, right=1)


@component
class KMeans:
    """Joins the shares of failures in K-means clusters of log IM (Gauchy's thesis, 2.3.2).

    The curve need not rise. Its band joins Wilson's intervals.

    Parameters
    ----------
    clusters
        Their number. By default 2 ∛n for n observations, rounded up.

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> im = rng.lognormal(0, 0.6, 200)
    >>> observed = Observations.of_table(im, im * rng.lognormal(0, 0.3, 200), threshold=1.0)
    >>> curve = KMeans().fit(observed, rng)
    >>> curve.probability([0.4, 2.5]).round(1)
    array([0., 1.])
    """

    clusters: Count | None = None

    def fit(self, observed: Observations, rng: np.random.Generator) -> KMeansCurve | NoCurve:
        if not len(observed):
            return NoCurve(Status.TOO_FEW)
        count = min(self.clusters or math.ceil(2 * math.cbrt(len(observed))), len(observed))
        clusters = ClusteredCurve.fit(observed.im, observed.failed, count)
        status = diagnose(observed.log_im, observed.failed)
        return KMeansCurve(clusters, status, _effective_sizes(observed, clusters.counts))


def _effective_sizes(observed: Observations, counts: IntArray) -> FloatArray | None:
    """At nearly one IM, a record's rows tell no more than one: Kish's size, for that weighting."""
    ids = observed.ids[np.argsort(observed.im, kind="stable")]
    if (records := SharedRecords.among(observed.pool.parent, ids)) is None:
        return None
    by_record = records.counts(np.repeat(np.arange(len(counts)), counts))
    return counts**2 / by_record.power(2).sum(axis=1)
