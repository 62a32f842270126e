"""The tensorised Matérn 5/2 correlation: a product of one-dimensional ones (thesis, 5.38).

Points are laid out as (dimension, point) and scaled by √5 / length, so that loops run over points.
"""

import math

import numpy as np

from fragbench.arrays import FloatArray
from fragbench.numerics.compiling import inner, kernel

# Beyond this summed distance the correlation is below 1e-25 in up to 30 dimensions.
_FAR = 128.0
_SQUARINGS = 9

_kernel, _inner = kernel(fastmath=True), inner(fastmath=True, forceinline=True)


def scaled(points: FloatArray, lengths: FloatArray) -> FloatArray:
    """Lay out points, given as (point, dimension), for the kernels below."""
    return np.ascontiguousarray((points * (math.sqrt(5) / lengths)).T)


@_inner
def _decay(distance: float) -> float:
    """Return exp(−distance) within 1e-13 of itself. Unlike the library's, this one vectorises."""
    small = -(distance if distance < _FAR else _FAR) / 2**_SQUARINGS
    value = 1.0
    for order in range(11, 0, -1):
        value = 1 + value * small * (1 / order)
    for _ in range(_SQUARINGS):
        value *= value
    return value if distance < _FAR else 0.0


def correlation(first: FloatArray, second: FloatArray) -> FloatArray:
    """Return the matrix (first, second)."""
    return covariance(first, second, 1.0, False)


@_kernel
def covariance(first: FloatArray, second: FloatArray, variance: float, half: bool) -> FloatArray:
    """Return `variance` times the correlation. With `half`, only the upper half is right.

    The factors' exponentials merge into one.
    """
    size = second.shape[1]
    result, distance = np.empty((first.shape[1], size)), np.empty(size)
    for i in range(len(result)):
        for j in range(size):
            result[i, j], distance[j] = variance, 0.0
        start = _row_start(i, size) if half else 0
        row = result[i, start:]
        for axis in range(len(first)):
            own, others = first[axis, i], second[axis, start:]
            for j in range(len(row)):
                gap = abs(own - others[j])
                row[j] *= 1 + gap * (1 + gap * (1 / 3))
                distance[j] += gap
        for j in range(len(row)):
            row[j] *= _decay(distance[j])
    return result


@_inner
def _row_start(diagonal: int, size: int) -> int:
    """Start at the diagonal or a little before: whole vectors cost less than a scalar remainder."""
    start = size - (size - diagonal + 31) // 32 * 32
    return start if start > 0 else 0


@_kernel
def contract_derivatives(
    points: FloatArray,
    matrix: FloatArray,
    inverse: FloatArray,
    solved: FloatArray,
    traces: FloatArray,
    products: FloatArray,
) -> None:
    """Add ½ tr((a aᵀ − K⁻¹) ∂) to `traces` and ∂ a to `products`, for ∂ the matrix itself and its
    derivative in each log length.

    `matrix` is the points' Matérn covariance and `solved` is a. Only upper halves count.
    """
    size = len(solved)
    terms = np.empty(size)
    for i in range(size):
        start, own = _row_start(i, size), solved[i]
        later, precision, row = solved[start:], inverse[i, start:], matrix[i, start:]
        traces[0] += (own * own - inverse[i, i]) * matrix[i, i] / 2
        products[0, i] += matrix[i, i] * own
        for which in range(len(traces)):
            if which:
                position, others = points[which - 1, i], points[which - 1, start:]
                for j in range(len(row)):
                    gap = abs(position - others[j])
                    terms[j] = row[j] * gap * gap * (1 + gap) / (3 + gap * (3 + gap))
            else:
                for j in range(len(row)):
                    terms[j] = row[j]
            for j in range(i - start + 1):
                terms[j] = 0.0
            product, explained, into = 0.0, 0.0, products[which, start:]
            for j in range(len(row)):
                product += terms[j] * later[j]
                explained += terms[j] * precision[j]
                into[j] += terms[j] * own
            products[which, i] += product
            traces[which] += own * product - explained
