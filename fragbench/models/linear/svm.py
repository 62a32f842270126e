"""A linear support vector machine, and the logistic function that makes chances of its scores."""

from functools import partial

import numpy as np
from scipy.special import expit, log_expit

from fragbench.arrays import BoolArray, FloatArray
from fragbench.numerics.newton import Expansion, newton_maximise

INTERCEPT_SCALING = 10.0  # as in scikit-learn: the intercept's penalty is 1 over its square
_FULL_STEPS, _FINAL_GAIN = 10, 1e-9
_SLOPE_DEVIATION = 5.0  # of the logistic slope, which separated scores would send to infinity
_VAGUE = 1e-2  # the precision of the logistic intercept


def fit_svm(
    rows: FloatArray, failed: BoolArray, cost: float, start: FloatArray | None = None
) -> FloatArray:
    """Return the weights that minimise ½ |w|² + cost × Σ hinge². The first column is the intercept.

    That is scikit-learn's LinearSVC. Newton's method from the last weights takes a step or two.
    """
    penalty = np.eye(rows.shape[1])
    penalty[0, 0] = INTERCEPT_SCALING**-2
    signed = np.where(failed[:, None], rows, -rows)
    weights = np.zeros(len(penalty)) if start is None else start
    within = signed @ weights < 1
    for _ in range(_FULL_STEPS):
        support = signed[within]
        weights = np.linalg.solve(penalty / (2 * cost) + support.T @ support, support.sum(axis=0))
        assumed, within = within, signed @ weights < 1
        if (assumed == within).all():
            return weights
    # Full steps can cycle, which a line search cannot.
    return newton_maximise(partial(_hinge, signed, penalty, cost), weights, _FINAL_GAIN)[0]


def calibrate(
    rows: FloatArray, failed: BoolArray, weights: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Return the coefficients of the log odds that the scores give, and their information.

    An SVM has no likelihood, so the information is that of a logistic model in all the columns,
    under a prior that expects coefficients of the size found.
    """
    signs = 2.0 * failed - 1
    scores = np.column_stack([signs, signs * (rows @ weights)])
    expand = partial(_logistic, scores, np.diag([_VAGUE, _SLOPE_DEVIATION**-2]))
    (height, slope), _ = newton_maximise(expand, np.array([0.0, 1.0]), _FINAL_GAIN)
    coefficients = slope * weights
    coefficients[0] += height
    precisions = np.full(len(weights), 1 / max(np.mean(coefficients[1:] ** 2), 1.0))
    precisions[0] *= _VAGUE
    return coefficients, _logistic(signs[:, None] * rows, np.diag(precisions), coefficients)[2]


def _hinge(signed: FloatArray, penalty: FloatArray, cost: float, weights: FloatArray) -> Expansion:
    shortfall = 1 - signed @ weights
    support, shortfall, pull = signed[shortfall > 0], shortfall[shortfall > 0], penalty @ weights
    value = -pull @ weights / 2 - cost * shortfall @ shortfall
    information: FloatArray = penalty + 2 * cost * support.T @ support
    return float(value), 2 * cost * shortfall @ support - pull, information


def _logistic(signed: FloatArray, penalty: FloatArray, point: FloatArray) -> Expansion:
    odds, pull = signed @ point, penalty @ point
    wrong = expit(-odds)
    information = signed.T * (wrong * (1 - wrong)) @ signed + penalty
    return log_expit(odds).sum() - pull @ point / 2, wrong @ signed - pull, information
