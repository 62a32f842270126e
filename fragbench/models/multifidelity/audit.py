"""Correcting the curve by the residuals of runs that were drawn with known chances.

Their weighted mean at each IM is unbiased for the curve's error, however wrong the regression is
(Zrnic and Candès, Active statistical inference). It is also noisy, so it is shrunk: a prior says
that the error is usually small, and sometimes large.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, softmax

from fragbench.arrays import FloatArray

# Of the error in the probit. A wrong law of the noise matters as far as the noise decides outcomes,
# so the first two are multiplied by that share, squared. The last is for misleading features.
_SIZES, _ODDS = np.array([0.25, 0.6, 1.0]), np.array([0.8, 0.18, 0.02])
_LENGTH = 3.0  # over which it varies, in knots
_TERMS, _STEPS = 6, 3


@dataclass(frozen=True, eq=False)
class Audited:
    """The runs that have an importance weight."""

    log_im: FloatArray
    weights: FloatArray
    failed: FloatArray
    chances: FloatArray  # as the regression predicts them
    probits: FloatArray  # of the curve at their IMs


def corrections(
    runs: Audited,
    knots: FloatArray,
    log_im: FloatArray,
    unexplained: float,
    count: int,
    rng: np.random.Generator,
) -> tuple[FloatArray, FloatArray]:
    """Return the posterior mean of the curve's error in the probit, and `count` draws about it."""
    own, share = _basis(knots, runs.log_im), max(unexplained**2, 0.1)
    sizes = _SIZES * [share, share, 1]
    laws = [_posterior(runs, own, size) for size in sizes]
    means, covariances, evidence = map(np.array, zip(*laws, strict=True))
    odds = softmax(evidence + np.log(_ODDS))
    chosen = np.searchsorted(np.cumsum(odds), rng.permutation(count) / count + 0.5 / count)
    noise = np.linalg.cholesky(covariances)[chosen] @ rng.standard_normal((count, _TERMS, 1))
    basis, mean = _basis(knots, log_im).T, odds @ means
    return mean @ basis, (means[chosen] + noise[..., 0] - mean) @ basis


def _posterior(
    runs: Audited, basis: FloatArray, size: float
) -> tuple[FloatArray, FloatArray, float]:
    """Return the error's mean, covariance and log evidence, by Gauss and Newton's method."""
    residuals, weighted = runs.failed - runs.chances, basis.T * runs.weights
    # Runs that were sure, and ended as predicted, must not pass for exact measurements.
    variances = np.maximum(residuals**2, runs.chances * (1 - runs.chances))
    variances += size * _density(runs.probits)
    noise = weighted * variances @ weighted.T
    noise += (1e-9 * noise.trace() + 1e-12) * np.eye(_TERMS)
    mean = np.zeros(_TERMS)
    for _ in range(_STEPS):
        moved = runs.probits + basis @ mean
        response = weighted * _density(moved) @ basis
        seen = weighted @ (residuals - ndtr(moved) + ndtr(runs.probits)) + response @ mean
        spread = noise + size**2 * response @ response.T
        gain = size**2 * np.linalg.solve(spread, response).T
        mean = gain @ seen
    covariance = size**2 * ((1 + 1e-9) * np.eye(_TERMS) - gain @ response)
    evidence = -(seen @ np.linalg.solve(spread, seen) + np.linalg.slogdet(spread)[1]) / 2
    return mean, covariance, float(evidence)


def _basis(knots: FloatArray, log_im: FloatArray) -> FloatArray:
    """Return the leading terms of a smooth process of unit variance, level beyond the knots."""
    place = np.arange(len(knots))
    eigenvalues, axes = np.linalg.eigh(np.exp(-(((place[:, None] - place) / _LENGTH) ** 2) / 2))
    terms = (axes * np.sign(axes[0]))[:, -_TERMS:] * np.sqrt(eigenvalues[-_TERMS:])
    return np.column_stack([np.interp(log_im, knots, each) for each in terms.T])


def _density(probit: FloatArray) -> FloatArray:
    return np.exp(-(probit**2) / 2) / np.sqrt(2 * np.pi)
