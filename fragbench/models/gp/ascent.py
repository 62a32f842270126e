"""Climbing a log density within bounds, from a start at which its curvature is roughly known.

SciPy's L-BFGS-B cannot be told that curvature. It takes twice the steps, and on a hundred points
its own overhead is as much as the density's cost.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy.linalg import lapack

from fragbench.arrays import BoolArray, FloatArray
from fragbench.numerics.newton import Expansion

_LONGEST_STEP = 3.0
_MAX_STEPS, _CUTS = 200, 8


def ascend(
    expand: Callable[[FloatArray], Expansion],
    start: FloatArray,
    bounds: FloatArray,
    final_gain: float,
) -> tuple[float, FloatArray]:
    """Return a local maximum's value and place, by the BFGS method with Levenberg's damping."""
    low, high = bounds.T
    point, (value, gradient, information) = start, expand(start)
    for _ in range(_MAX_STEPS):
        free = np.where(gradient < 0, point > low, point < high)
        step = _damped_step(information, gradient, free)
        if not (slope := gradient.dot(step)) > 2 * final_gain:
            break
        for _ in range(_CUTS):
            moved = np.minimum(np.maximum(point + step, low), high)
            reached, new_gradient, _ = expand(moved)
            if (rise := reached - value) > 0:
                break
            # Back to the top of the parabola through what is known, or else to a tenth.
            cut = max(0.1, slope / (2 * (slope - rise)))
            step, slope = cut * step, cut * slope
        else:
            break
        information = _updated(information, moved - point, gradient - new_gradient)
        point, value, gradient = moved, reached, new_gradient
        if rise < final_gain:  # at a kink the gradient never vanishes
            break
    return value, point


def _updated(information: FloatArray, step: FloatArray, fall: FloatArray) -> FloatArray:
    """Make the information agree with the gradient's fall over a step."""
    expected = information.dot(step)
    assumed, seen = expected.dot(step), fall.dot(step)
    if not (assumed > 0 and seen > 0):
        return information
    return information + fall[:, None] * (fall / seen) - expected[:, None] * (expected / assumed)


def _damped_step(information: FloatArray, gradient: FloatArray, free: BoolArray) -> FloatArray:
    """The damping bounds the step's length, and vanishes with the gradient."""
    slope, matrix = gradient * free, information * (free[:, None] & free)
    matrix.flat[:: len(slope) + 1] += math.sqrt(slope.dot(slope)) / _LONGEST_STEP + 1e-12
    return lapack.dgesv(matrix, slope)[2]
