"""A Gaussian process with known hyperparameters, and its posterior (thesis, 5.20)."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from scipy.linalg import blas, lapack

from fragbench.arrays import FloatArray
from fragbench.models.gp.matern import covariance, scaled

# A linear trend's coefficients get this prior variance. On standardised inputs that is as good as
# universal kriging's flat prior, and it still works with fewer points than coefficients.
TREND_VARIANCE = 100.0
_SMALL_FACTOR = 96  # rows, up to which LAPACK inverts it fastest


@dataclass(frozen=True)
class Noise:
    """The deviation max(intercept + slope × a, floor) of thesis 5.91; the floor alone by default.

    Here a is the IM over its geometric mean, which is exp(`im_spread` × the first input).
    """

    floor: float
    intercept: float = 0.0
    slope: float = 0.0
    im_spread: float = 1.0

    def relative_im(self, points: FloatArray) -> FloatArray:
        return np.exp(np.minimum(self.im_spread * points[:, 0], 50))

    def deviation(self, points: FloatArray) -> FloatArray:
        if not self.slope:
            return np.full(len(points), max(self.intercept, self.floor), float)
        return np.maximum(self.intercept + self.slope * self.relative_im(points), self.floor)


@dataclass(frozen=True, eq=False)
class Process:
    """Points are (point, input), standardised, with the log IM first."""

    variance: float
    lengths: FloatArray
    noise: Noise
    linear_trend: bool = False

    def covariance(self, first: FloatArray, second: FloatArray) -> FloatArray:
        own, others = scaled(first, self.lengths), scaled(second, self.lengths)
        matrix = covariance(own, others, float(self.variance), False)
        if self.linear_trend:
            matrix += TREND_VARIANCE * (1 + first @ second.T)
        return matrix

    def grid_covariance(self, data: FloatArray, grid: FloatArray, count: int) -> FloatArray:
        """Return `covariance` where each IM of the grid has the same `count` rows of parameters."""
        own, along = scaled(data, self.lengths), scaled(grid[::count], self.lengths)
        by_im = covariance(own[:1], along[:1], float(self.variance), False)
        by_rest = covariance(own[1:], scaled(grid[:count], self.lengths)[1:], 1.0, False)
        matrix = (by_im[:, :, None] * by_rest[:, None]).reshape(len(data), -1)
        if self.linear_trend:
            matrix += TREND_VARIANCE * (1 + data @ grid.T)
        return matrix

    def prior_variance(self, points: FloatArray) -> FloatArray:
        if not self.linear_trend:
            return np.full(len(points), self.variance, float)
        return self.variance + TREND_VARIANCE * (1 + (points**2).sum(axis=1))

    def condition(self, points: FloatArray, values: FloatArray) -> "Posterior":
        matrix = self.covariance(points, points)
        matrix.flat[:: len(matrix) + 1] += self.noise.deviation(points) ** 2
        factor, jitter = cholesky(matrix)
        return Posterior(self, points, values, factor, regularised=jitter > 0)


class Prediction(NamedTuple):
    """A posterior's moments at some points, with the noise apart."""

    mean: FloatArray
    variance: FloatArray  # s², of the regression function
    noise_variance: FloatArray
    whitened: FloatArray  # L⁻¹ k(data, point), a row a point: what the data take off a covariance

    @property
    def total_variance(self) -> FloatArray:
        """Return v = s² + σε², the variance of a new observation."""
        return self.variance + self.noise_variance


@dataclass(frozen=True, eq=False)
class Posterior:
    """A Gaussian process, conditioned on observations."""

    process: Process
    points: FloatArray
    values: FloatArray
    factor: FloatArray  # L, the lower Cholesky factor of the observations' covariance
    regularised: bool = False  # the factorisation failed until the noise was raised
    _followed: list[tuple[FloatArray, Prediction]] = field(default_factory=list, init=False)

    @cached_property
    def inverse_factor(self) -> FloatArray:
        # Multiplying by it is twice as fast as solving with the factor.
        return invert_factor(self.factor.copy("F"))

    @cached_property
    def _whitened_values(self) -> FloatArray:
        return self.inverse_factor @ self.values

    def predict(self, points: FloatArray, cross: FloatArray | None = None) -> Prediction:
        """`cross` is the prior covariance (point, data), if the caller has a faster way to it."""
        prior = self.process.covariance(self.points, points).T if cross is None else cross
        whitened = blas.dtrmm(
            1.0, self.inverse_factor, prior, side=1, lower=1, trans_a=1, overwrite_b=cross is None
        )
        explained = np.einsum("ij,ij->i", whitened, whitened)
        variance = np.maximum(self.process.prior_variance(points) - explained, 0)
        noise = self.process.noise.deviation(points) ** 2
        return Prediction(whitened @ self._whitened_values, variance, noise, whitened)

    def predict_grid(self, grid: FloatArray, count: int) -> Prediction:
        """Like `predict`, where each IM has the same `count` rows of parameters."""
        return self.predict(grid, self.process.grid_covariance(self.points, grid, count).T)

    def follow(self, points: FloatArray) -> Prediction:
        """Like `predict`, for an array that is asked about after each new observation.

        `with_observation` then updates the prediction in n steps a point, where a new one takes n².
        """
        if not (self._followed and self._followed[0][0] is points):
            self._followed[:] = [(points, self.predict(points))]
        return self._followed[0][1]

    def with_observation(self, point: FloatArray, value: float | None = None) -> Self:
        """Add a row to the factor, in n² steps. With no value, the mean is taken as observed."""
        size, process, known = len(self.values), self.process, self._whitened_values
        places = np.concatenate([self.points, point[None], *(each for each, _ in self._followed)])
        prior = process.covariance(point[None], places)[0]
        row = self.inverse_factor.dot(prior[:size])
        noise, mean = process.noise.deviation(point[None])[0] ** 2, row.dot(known)
        pivot = math.sqrt(max(prior[size] - row.dot(row), 0) + noise)
        factor, inverse = np.zeros((2, size + 1, size + 1)).mT  # in the order that BLAS reads
        factor[:size, :size], factor[size, :size], factor[size, size] = self.factor, row, pivot
        inverse[:size, :size], inverse[size, size] = self.inverse_factor, 1 / pivot
        inverse[size, :size] = row.dot(self.inverse_factor) / -pivot
        values = np.concatenate([self.values, [mean if value is None else value]])
        surprise = (values[size] - mean) / pivot
        grown = type(self)(process, places[: size + 1], values, factor, self.regularised)
        vars(grown)["inverse_factor"] = inverse
        for points, before in self._followed:
            column = (prior[size + 1 :] - before.whitened.dot(row)) / pivot
            after = Prediction(
                before.mean + surprise * column,
                np.maximum(before.variance - column * column, 0),
                before.noise_variance,
                np.concatenate([before.whitened.T, column[None]]).T,
            )
            grown._followed.append((points, after))
        return grown

    def leave_one_out(self) -> tuple[FloatArray, FloatArray]:
        """Return each observation's mean and variance given the others (Dubrule's formulas)."""
        precision = (self.inverse_factor**2).sum(axis=0)
        solved = self.inverse_factor.T @ self._whitened_values
        return self.values - solved / precision, 1 / precision


def cholesky(matrix: FloatArray) -> tuple[FloatArray, float]:
    """Return the lower factor, and what had to be added to the diagonal to get one.

    Only the matrix's upper half is read: its transpose is in the order that LAPACK wants.
    """
    factor, failed = lapack.dpotrf(matrix.T, lower=True)
    jitter = 0.0
    while failed:
        jitter = 10 * jitter or 1e-12 * float(np.abs(matrix).max())
        if not 0 < jitter < math.inf:
            raise ValueError("A covariance matrix must be finite and not zero.")
        factor, failed = lapack.dpotrf(matrix.T + jitter * np.eye(len(matrix)), lower=True)
    return factor, jitter


def invert_factor(factor: FloatArray) -> FloatArray:
    """Invert a lower triangular matrix, which may be overwritten.

    Halving it leaves most of the work to products, which OpenBLAS does twice as fast.
    """
    if len(factor) <= _SMALL_FACTOR:
        return lapack.dtrtri(factor, lower=True, overwrite_c=True)[0]
    head, tail = slice(len(factor) // 2), slice(len(factor) // 2, None)
    factor[head, head] = first = invert_factor(factor[head, head].copy("F"))
    factor[tail, tail] = last = invert_factor(factor[tail, tail].copy("F"))
    corner = blas.dtrmm(-1.0, first, factor[tail, head], side=1, lower=1)
    factor[tail, head] = blas.dtrmm(1.0, last, corner, lower=1, overwrite_b=True)
    return factor
