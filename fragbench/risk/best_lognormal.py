"""The lognormal that is nearest to a curve of any shape."""

import math

import numpy as np
from scipy.special import ndtr

from fragbench.arrays import FloatArray

BETA_BOUNDS = 0.005, 20.0
_BEYOND = 20.0  # how far outside the grid a log median may go
_MOST_STEPS, _TOLERANCE = 100, 1e-6


def best_lognormal(im: FloatArray, chances: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return a median and a β for each row of chances, by least squares in probability.

    Each IM counts alike, so a geometric grid gives the least squares over log IM. A row that does
    not rise through 50% gets an extrapolated median, and may get a β at one of `BETA_BOUNDS`.
    """
    log_im, rows = np.log(im), np.atleast_2d(chances)
    lowest = log_im[0] - _BEYOND, math.log(BETA_BOUNDS[0])
    highest = log_im[-1] + _BEYOND, math.log(BETA_BOUNDS[1])
    # Start from two areas that give the parameters of a whole lognormal exactly.
    widths = np.gradient(log_im)
    spread = np.maximum(math.sqrt(math.pi) * (rows * (1 - rows)) @ widths, widths.max())
    best = np.column_stack([log_im[-1] - rows @ widths, np.log(spread)])
    cost, slope, curvature = _expand(log_im, rows, best)
    damping, moving = np.full(len(rows), 1e-3), np.arange(len(rows))
    for _ in range(_MOST_STEPS):  # Levenberg and Marquardt's method, on all rows at once
        damped = curvature[moving] * (1 + damping[moving, None, None] * np.eye(2))
        step = np.linalg.solve(damped + 1e-12 * np.eye(2), slope[moving, :, None])[..., 0]
        trial = np.clip(best[moving] + np.clip(step, -1, 1), lowest, highest)
        moved = np.abs(trial - best[moving]).max(axis=1)
        found = _expand(log_im, rows[moving], trial)
        better = found[0] < cost[moving]
        # A row that never rises would push its median outwards for ever, and gain nothing.
        going = (moved > _TOLERANCE) & (found[0] > _TOLERANCE**2)
        for kept, new in zip((best, cost, slope, curvature), (trial, *found), strict=True):
            kept[moving[better]] = new[better]
        damping[moving] = np.maximum(damping[moving] * np.where(better, 0.2, 10), 1e-6)
        if not len(moving := moving[going]):
            break
    return np.exp(best[:, 0]), np.exp(best[:, 1])


def _expand(
    log_im: FloatArray, rows: FloatArray, points: FloatArray
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Return the sum of squares and its normal equations, in log median and log β."""
    beta = np.exp(points[:, 1:])
    score = (log_im - points[:, :1]) / beta
    gaps = rows - ndtr(score)
    density = np.exp(-np.minimum(score**2, 200) / 2) / math.sqrt(2 * math.pi)
    jacobian = -np.stack([density / beta, density * score], axis=1)
    slope = np.einsum("rpi,ri->rp", jacobian, gaps)
    return np.sum(gaps**2, axis=1), slope, jacobian @ jacobian.swapaxes(1, 2)
