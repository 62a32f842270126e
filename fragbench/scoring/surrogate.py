"""Scoring a surrogate: its predictions (Gauchy's thesis, 5.6.2), and SUR's bias and variance."""

from functools import cached_property

import numpy as np
from scipy.special import ndtri

from fragbench.arrays import FloatArray
from fragbench.core.curve import Curve
from fragbench.core.im_range import ImRange, integration_points
from fragbench.core.observations import log_margin
from fragbench.models.gp.curve import SurrogateCurve, mixture
from fragbench.problems.problem import OpenProblem, Problem
from fragbench.scoring.scorer import LEVEL

_TEST_SIZE = 1000  # as in the thesis
QUANTILE_LEVELS = (0.1, 0.9)


def predictivity(observed: FloatArray, predicted: FloatArray) -> float:
    """Return Q² (5.92), or NaN where the observed values do not vary."""
    spread = observed.var() if len(observed) else 0.0
    return float(1 - np.mean((observed - predicted) ** 2) / spread) if spread > 1e-20 else np.nan


def interval_coverage(
    observed: FloatArray, mean: FloatArray, variance: FloatArray, levels: FloatArray
) -> FloatArray:
    """Return the share of values within each level's prediction interval: the α–α plot."""
    errors = np.abs(observed - mean) / np.sqrt(variance)
    return np.mean(errors[:, None] <= ndtri((1 + levels) / 2), axis=0)


def quantile_bands(curve: SurrogateCurve, im: FloatArray) -> list[FloatArray]:
    """Return the pair of quantile curves over the parameters, and then the bi-level pair."""
    plain = [(level, None) for level in QUANTILE_LEVELS]
    both = [(level, level) for level in QUANTILE_LEVELS]
    return np.split(curve.quantile_curves(im, [*plain, *both]), 2)


class SurrogateScorer:
    def __init__(self, problem: Problem | OpenProblem, im_range: ImRange | None = None) -> None:
        self._problem = problem
        self._im, self._points = integration_points(problem.pool, im_range)

    def score(self, curve: Curve) -> dict[str, float]:
        if isinstance(curve, SurrogateCurve):
            fitted, variance = curve.conditional(self._points)
            scores = {"sur_variance": float(variance.mean())} | self._validate(curve)
        elif self._problem.pool.seen:  # the reference depends on parameters that the curve ignores
            return {}
        else:
            fitted, scores = curve.probability(self._im), {}
        if self._reference is None:
            return scores
        return scores | {"sur_bias": float(np.mean((fitted - self._reference) ** 2))}

    def details(self, curve: Curve, im: FloatArray) -> dict[str, FloatArray]:
        """Return what the figure of a surrogate shows, with curves at these IMs."""
        if not isinstance(curve, SurrogateCurve):
            return {}
        details = {"left_out": np.array(_left_out(curve))}
        points, values = self._test_set
        if len(values):
            details["tested"] = np.array([values, *curve.log_demand(points)])
        plain, details["bi_level"] = quantile_bands(curve, im)
        if curve.pool.seen:
            details["quantiles"] = plain
        return details

    def _validate(self, curve: SurrogateCurve) -> dict[str, float]:
        scores = {"q2_loo": predictivity(*_left_out(curve)[:2])}
        points, values = self._test_set
        if len(values):
            mean, variance = curve.log_demand(points)
            inside = interval_coverage(values, mean, variance, np.array([LEVEL]))
            scores |= {
                "q2_test": predictivity(values, mean),
                "prediction_coverage": float(inside[0]),
            }
        return scores

    @cached_property
    def _reference(self) -> FloatArray | None:
        if isinstance(self._problem, OpenProblem):
            return None
        return self._problem.conditional_reference(self._im, self._points)

    @cached_property
    def _test_set(self) -> tuple[FloatArray, FloatArray]:
        problem = self._problem
        if isinstance(problem, OpenProblem) or not problem.has_test_set:
            return np.empty(0), np.empty(0)
        values = log_margin(problem.test_demand, problem.threshold)
        usable = np.flatnonzero(np.isfinite(values))
        ids = usable[:: max(len(usable) // _TEST_SIZE, 1)][:_TEST_SIZE]
        return problem.pool.inputs.of(problem.test, ids), values[ids]


def _left_out(curve: SurrogateCurve) -> tuple[FloatArray, FloatArray, FloatArray]:
    return curve.posteriors[0].values, *mixture([each.leave_one_out() for each in curve.posteriors])
