"""Reference curves: the truth that estimates are scored against."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.special import ndtr, ndtri

from fragbench.arrays import BoolArray, FloatArray, IntArray
from fragbench.core.pool import Bins
from fragbench.numerics.smoothing import ProbitSpline
from fragbench.structures.interface import KnownCase

_MAX_CLUSTERS = 50  # as in Gauchy's thesis, 2.4
_FINE_BINS = 2000
_MAX_ITERATIONS = 10_000
_RESAMPLES = 100
_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(9)
_WEIGHTS = _WEIGHTS / _WEIGHTS.sum()


@dataclass(frozen=True)
class TrueCurve:
    """The exact curve of a known case."""

    case: KnownCase
    threshold: float

    def probability(self, im: FloatArray) -> FloatArray:
        return self.case.fragility(im, self.threshold)


@dataclass(frozen=True, eq=False)
class ClusteredCurve:
    """The share of failures in each K-means cluster of log IM (Gauchy's thesis, 2.3.2)."""

    centres: FloatArray  # IM
    shares: FloatArray
    counts: IntArray  # of independent outcomes

    @classmethod
    def fit(
        cls,
        im: FloatArray,
        failed: BoolArray,
        clusters: int | None = None,
        parent: IntArray | None = None,
    ) -> Self:
        """By default there are ∛n clusters, which balances their noise against their width."""
        order = np.argsort(im, kind="stable")
        log_im = np.log(im[order])
        starts = cluster_starts(
            log_im, clusters or min(math.ceil(len(im) ** (1 / 3)), _MAX_CLUSTERS)
        )
        counts = np.diff(starts, append=len(im))
        centres = np.exp(np.add.reduceat(log_im, starts) / counts)
        shares = np.add.reduceat(failed[order].astype(float), starts) / counts
        if parent is not None:
            counts = np.array([_record_count(own) for own in np.split(parent[order], starts[1:])])
        return cls(centres, shares, counts)

    def probability(self, im: FloatArray) -> FloatArray:
        """Interpolate linearly in log IM, and keep the end values beyond the end centres."""
        return np.interp(np.log(im), np.log(self.centres), self.shares)

    def intervals(self, level: float) -> tuple[FloatArray, FloatArray]:
        """Return Wilson's interval at each centre."""
        return wilson_interval(self.shares, 1.0 * self.counts, level)


@dataclass(frozen=True, eq=False)
class SmoothedCurve(ClusteredCurve):
    """For a large sample: clusters would blur a steep curve, and leave its sparse tail noisy."""

    spline: ProbitSpline

    @classmethod
    def fit(
        cls,
        im: FloatArray,
        failed: BoolArray,
        clusters: int | None = None,
        parent: IntArray | None = None,
    ) -> Self:
        """`parent` numbers the record of each outcome, where some are scalings of one."""
        shown = ClusteredCurve.fit(im, failed, clusters, parent)
        bins = Bins.of(np.log(im), _FINE_BINS)
        failures = np.add.reduceat(failed[bins.members].astype(float), bins.starts)
        spline = ProbitSpline.fit(bins.log_im, failures, 1.0 * bins.counts)
        if parent is not None and len(np.unique(parent)) < len(parent):
            spline = _by_record(spline, bins, failed[bins.members], parent[bins.members])
        return cls(shown.centres, shown.shares, shown.counts, spline)

    def probability(self, im: FloatArray) -> FloatArray:
        return self.spline.probability(im)

    def variance(self, im: FloatArray) -> FloatArray:
        """Return its own sampling variance, by Gauss and Hermite's rule over the probit's error."""
        log_im = np.log(im)
        errors = np.outer(_NODES, np.sqrt(self.spline.probit_variance(log_im)))
        return _WEIGHTS @ (ndtr(self.spline.probit(log_im) + errors) - self.probability(im)) ** 2


def _by_record(
    spline: ProbitSpline, bins: Bins, failed: BoolArray, parent: IntArray
) -> ProbitSpline:
    """Refit outcomes that share records: no more knots, and no less error, than those support."""
    residual = failed - np.repeat(ndtr(spline.probit(bins.log_im)), bins.counts)
    # Kish's design effect: the variance of the outcomes' sum, over that of independent ones.
    effect = np.sum(np.bincount(parent, residual) ** 2) / (residual @ residual + 1e-12)
    effect = max(float(effect), 1.0)
    failures = np.add.reduceat(failed.astype(float), bins.starts)
    spline = ProbitSpline.fit(bins.log_im, failures / effect, bins.counts / effect)
    rng, records = np.random.default_rng(0), np.unique(parent, return_inverse=True)[1]
    count, values = records.max() + 1, []
    for _ in range(_RESAMPLES):
        weight = np.bincount(rng.integers(count, size=count), minlength=count)[records] / effect
        sums = (np.add.reduceat(each, bins.starts) for each in (weight * failed, weight))
        values.append(spline.refit(bins.log_im, *sums).values)
    return replace(spline, covariance=np.cov(values, rowvar=False))


def _record_count(parent: IntArray) -> int:
    """Return how many equally scaled records these are worth, if a record's outcomes agree."""
    return round(len(parent) ** 2 / np.sum(np.bincount(parent) ** 2))


def wilson_interval(
    share: FloatArray, size: FloatArray, level: float
) -> tuple[FloatArray, FloatArray]:
    """Return the limits of a probability, from its share of `size` trials. No trial gives 0 to 1.

    They tend to the thesis's Gaussian ones (2.22), but keep a width where a share is 0 or 1.
    """
    square = ndtri((1 + level) / 2) ** 2
    middle = size * share + square / 2
    spread = np.sqrt(square * (size * share * (1 - share) + square / 4))
    lower, upper = np.clip([middle - spread, middle + spread] / (size + square), 0, 1)
    return lower, upper


def cluster_starts(ordered: FloatArray, clusters: int) -> IntArray:
    """Run Lloyd's K-means on sorted values, and return where each non-empty cluster begins.

    In one dimension clusters are intervals, so an iteration costs one search for each.
    """
    running = np.concatenate([[0.0], np.cumsum(ordered)])
    starts = np.unique(
        np.searchsorted(ordered, np.linspace(ordered[0], ordered[-1], clusters + 1)[:-1])
    )
    for _ in range(_MAX_ITERATIONS):
        stops = np.append(starts[1:], len(ordered))
        centres = (running[stops] - running[starts]) / (stops - starts)
        cuts = np.searchsorted(ordered, (centres[:-1] + centres[1:]) / 2)
        moved = np.unique(np.append(0, cuts[cuts < len(ordered)]))
        if np.array_equal(moved, starts):
            break
        starts = moved
    return starts
