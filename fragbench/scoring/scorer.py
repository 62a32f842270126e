"""Scoring one fitted curve against its problem."""

import copy
from typing import Any, Self

import numpy as np

from fragbench.arrays import FloatArray
from fragbench.core.curve import Curve, HasDiagnostics, Penalised, Status
from fragbench.core.observations import Observations
from fragbench.models.parametric.lognormal import Domain, LognormalCurve
from fragbench.models.parametric.squared_loss import choose_penalty
from fragbench.numerics.binning import node_masses
from fragbench.problems.problem import Problem
from fragbench.problems.reference import ClusteredCurve, SmoothedCurve
from fragbench.risk.crossings import crossing
from fragbench.scoring.risk_error import RiskError

LEVEL = 0.9  # of every region and band that is scored
TRANSITION = (0.05, 0.95)  # bands are scored where the reference lies between these
_GRID_SIZE = 1024
_BAND_POINTS = 40


class Scorer:
    """Holds what all of a problem's scores share.

    Means over the pool and the test set are taken on a fine grid in log IM, each candidate split
    between its two nodes. That is the mean of the loss's linear interpolation, at a cost that
    does not grow with the pool.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        log_test = np.log(problem.test_im)
        both = np.append(problem.pool.log_range, log_test)
        self._log_grid = np.linspace(both.min(), both.max() + 1e-9, _GRID_SIZE)
        self._grid = np.exp(self._log_grid)
        self._pool_mass = self._spread(problem.pool.log_im) / len(problem.pool)
        self._test = self._test_masses(problem)
        self._reference = problem.reference.probability(self._grid)
        self._risk_error = RiskError(problem.pool, self._grid, self._reference)
        self._band_im = self._transition()
        self._band_reference = problem.reference.probability(self._band_im)
        self._median = crossing(self._log_grid, self._reference, 0.5)
        self._constants = {}
        if isinstance(problem.reference, SmoothedCurve):
            variance = problem.reference.variance(self._grid)
            self._constants["reference_error"] = self._pool_mass @ variance

    def tested_on(self, own: Problem) -> Self:
        """Return the scorer of a replicate that has a pool, and perhaps a test set, of its own."""
        if own.test is self._problem.test:
            return self
        scorer = copy.copy(self)
        scorer._test = self._test_masses(own)
        return scorer

    @property
    def least_loss(self) -> float:
        """b = E[μ (1 − μ)], the loss of the reference curve itself."""
        return float(self._pool_mass @ (self._reference * (1 - self._reference)))

    def score(
        self, curve: Curve, observed: Observations, target: tuple[float, float] | None
    ) -> dict[str, float]:
        """Return the scores that apply. `target` is the point that regions should hold."""
        fitted, penalty = curve.probability(self._grid), _penalty(curve, observed)
        scores: dict[str, Any] = {
            "ise": self._pool_mass @ (fitted - self._reference) ** 2,
            "risk_error": self._risk_error(fitted),
        } | self._constants
        if self._test is not None:
            failures, survivals = self._test
            losses = failures @ (1 - fitted) ** 2 + survivals @ fitted**2
            scores["test_loss"] = (losses + penalty) / round(self._test.sum())
        if self._median is not None:
            scores["median_error"] = abs(self._log_median(fitted) - self._median)
        if self._problem.records_per_replicate is not None:
            scores |= self._interval_scores(curve)
        if len(self._band_im):
            lower, upper = curve.band(self._band_im, LEVEL)
            inside = (lower <= self._band_reference) & (self._band_reference <= upper)
            # A fit that offers no band must not score as one that always covers.
            scores["band_coverage"] = inside.mean() if (upper - lower).min() < 1 else 0.0
            scores["band_width"] = (upper - lower).mean()
        if isinstance(curve, LognormalCurve) and target is not None:
            scores["region_level"] = curve.region_level(*target)
        own = own_scores(curve, observed, penalty)
        return {name: float(value) for name, value in scores.items()} | own

    def _log_median(self, fitted: FloatArray) -> float:
        """A curve that never rises through a half has its median at the pool's nearer end."""
        if (found := crossing(self._log_grid, fitted, 0.5)) is not None:
            return found
        return float(self._log_grid[0 if fitted[0] >= 0.5 else -1])

    def _interval_scores(self, curve: Curve) -> dict[str, float]:
        """On a shared pool these would tell of that pool's luck more than of the method."""
        scores = {"risk_coverage": self._risk_error.coverage(curve, LEVEL)}
        if self._median is not None:
            (lower,), (upper,) = curve.band(np.exp([self._median]), LEVEL)
            scores["median_coverage"] = lower <= 0.5 <= upper and upper - lower < 1
        return scores

    def _test_masses(self, problem: Problem) -> FloatArray | None:
        """Return the test set's failures and survivals at each node."""
        if not problem.has_test_set:
            return None
        log_im, failed = problem.test.log_im, problem.test_failed
        return np.array([self._spread(log_im[failed]), self._spread(log_im[~failed])])

    def _spread(self, log_im: FloatArray) -> FloatArray:
        position = np.interp(log_im, self._log_grid, np.arange(_GRID_SIZE))
        return node_masses(position, _GRID_SIZE)

    def _transition(self) -> FloatArray:
        """Return IMs, evenly spread in log, where the reference is known and in transition."""
        inside = (self._reference >= TRANSITION[0]) & (self._reference <= TRANSITION[1])
        if isinstance(reference := self._problem.reference, ClusteredCurve):
            inside &= (self._grid >= reference.centres[0]) & (self._grid <= reference.centres[-1])
        im = self._grid[inside]
        return im[np.linspace(0, len(im) - 1, min(len(im), _BAND_POINTS)).round().astype(int)]


def own_scores(
    curve: Curve, observed: Observations, penalty: float | None = None
) -> dict[str, float]:
    """Return the scores that the fit and its data give alone."""
    scores: dict[str, Any] = {"degenerate": Status(curve.status).degenerate}
    scores |= curve.diagnostics if isinstance(curve, HasDiagnostics) else {}
    if observed.weights is not None and len(observed):
        losses = (observed.failed - curve.probability(observed.im)) ** 2
        penalty = _penalty(curve, observed) if penalty is None else penalty
        scores["train_loss"] = (observed.weights @ losses + penalty) / len(observed)
    if isinstance(curve, LognormalCurve):
        volume = np.inf if curve.covariance is None else np.linalg.det(curve.covariance)
        scores |= {"median": curve.median, "beta": curve.beta, "cev": volume}
    return {name: float(value) for name, value in scores.items()}


def _penalty(curve: Curve, observed: Observations) -> float:
    """Return β_reg / β. A fit with no β_reg borrows that of least squares (IS-AL, 5.2.1)."""
    if not isinstance(curve, LognormalCurve) or observed.weights is None:
        return 0.0
    if isinstance(curve, Penalised):
        return curve.penalty / curve.beta
    domain = Domain.around(observed.pool)
    return choose_penalty(domain, observed.log_im, observed.failed, observed.weights) / curve.beta
