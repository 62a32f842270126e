"""From each candidate's chance of failure to a smooth curve in the IM, for every posterior draw."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import ndtr

from fragbench.arrays import FloatArray, IntArray
from fragbench.core.pool import Pool
from fragbench.models.multifidelity.regression import Regression
from fragbench.numerics.compiling import kernel

_BLOCK = 2**18  # scores that are held at once
_GROUPS, _KNOTS = 36, 10
# Prior deviations of the probit's level, of its slope about 1, and the choices for its bends.
_LEVEL, _SLOPE, _BENDS = 5.0, 3.0, np.geomspace(0.02, 1.0, 5)
_LEAST_EFFECT = 0.02
_MAX_STEPS, _TOLERANCE = 30, 0.02


@dataclass(frozen=True, eq=False)
class Chances:
    """The chances of failure: summed in the pool's bins for each draw, and averaged over draws."""

    sums: FloatArray  # (bin, draw)
    means: FloatArray  # for each candidate
    squares: FloatArray  # the mean of their squares

    @classmethod
    def of(cls, regression: Regression, pool: Pool) -> Self:
        bins, draws = pool.bins, len(regression.sweeps.noise)
        own_bin = np.repeat(np.arange(len(bins.counts)), bins.counts)
        sums, moments = np.zeros((len(bins.counts), draws)), np.empty((2, len(pool)))
        for first in range(0, len(pool), step := max(_BLOCK // draws, 1)):
            ids = bins.members[first : first + step]
            moments[:, ids] = _add_chances(regression.scores(ids), own_bin[first:], sums)
        return cls(sums, *moments)


@dataclass(frozen=True, eq=False)
class Average:
    """A penalised probit spline through each draw's sums. Straight, it is a lognormal curve."""

    knots: FloatArray  # in log IM, closest where the outcomes are mixed
    coefficients: FloatArray  # a row for each draw
    errors: FloatArray  # draws of the error that comes from the pool being a sample

    @classmethod
    def of(cls, chances: Chances, pool: Pool, record: IntArray, rng: np.random.Generator) -> Self:
        bins = pool.bins
        share = np.clip(chances.sums.mean(axis=1) / bins.counts, 0, 1)
        variance = np.convolve(bins.counts * share * (1 - share), np.ones(5))[2:-2]
        place = np.cumsum(np.cbrt(variance + 1e-4))
        place /= place[-1]
        knots = np.interp(np.linspace(0.01, 0.99, _KNOTS), place, bins.log_im)
        starts = np.unique(np.searchsorted(place, np.arange(_GROUPS) / _GROUPS))
        totals = np.add.reduceat(1.0 * bins.counts, starts)
        log_im = np.add.reduceat(bins.log_im * bins.counts, starts) / totals
        failures = np.clip(np.add.reduceat(chances.sums, starts).T, 0, totals)
        basis, usual = _basis(knots, log_im), failures.mean(axis=0, keepdims=True)

        (first,), _, _ = _fit(basis, usual, totals, _BENDS[2:3], np.zeros(_KNOTS + 2))
        effect = _design_effect(
            chances, np.interp(pool.log_im, log_im, ndtr(basis @ first)), record
        )
        fits, _, evidence = _fit(basis, usual / effect, totals / effect, _BENDS, first)
        best = np.argmax(evidence - np.log(_BENDS / _BENDS[2]) ** 2 / 2)
        bend = _BENDS[best : best + 1]
        fits, information, _ = _fit(basis, failures / effect, totals / effect, bend, fits[best])
        roots = np.linalg.cholesky(information).mT
        return cls(
            knots, fits, np.linalg.solve(roots, rng.standard_normal((*fits.shape, 1)))[..., 0]
        )

    def probits(self, log_im: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return each draw's probit and the pool's error in it, as (draw, IM)."""
        basis = _basis(self.knots, log_im).T
        return self.coefficients @ basis, self.errors @ basis


def _design_effect(chances: Chances, curve: FloatArray, record: IntArray) -> float:
    """Return the variance of the chances' sum over that of as many independent outcomes.

    Chances scatter less than outcomes do, and scalings of one record scatter together.
    """
    residuals = chances.means - curve
    uncertain = np.sum(chances.squares - chances.means**2)
    own = residuals @ residuals + 1e-12
    together = max(float(np.sum(np.bincount(record, residuals) ** 2) / own), 1.0)
    return max(float((own + uncertain) * together / (curve @ (1 - curve) + 1e-12)), _LEAST_EFFECT)


def _basis(knots: FloatArray, log_im: FloatArray) -> FloatArray:
    """Return a line, and a rounded change of slope at each knot, away from the middle."""
    width = (knots[-3] - knots[2]) / 3 + 1e-3
    at, own = (log_im - knots.mean()) / width, (knots - knots.mean()) / width
    gaps, past = np.gradient(own) + 1e-9, (at[:, None] - own) * np.sign(own)
    ramps = np.where(past > gaps / 2, past, np.maximum(past + gaps / 2, 0) ** 2 / (2 * gaps))
    return np.column_stack([np.ones(len(at)), at, ramps * np.sqrt(gaps)])


def _fit(
    basis: FloatArray,
    failures: FloatArray,
    totals: FloatArray,
    bends: FloatArray,
    start: FloatArray,
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Fit each row of `failures`, or each of `bends`, by Newton's method.

    Return the coefficients, their information and Laplace's approximation of the log evidence.
    """
    size, centre = basis.shape[1], np.eye(basis.shape[1])[1]
    penalty = np.repeat(bends[:, None] ** -2, size, axis=1)
    penalty[:, :2] = _LEVEL**-2, _SLOPE**-2
    fits, survivals = np.tile(start, (max(len(failures), len(bends)), 1)), totals - failures
    products = (basis[:, :, None] * basis[:, None]).reshape(len(basis), -1)
    information, evidence = np.empty((len(fits), size, size)), np.empty(len(fits))
    rows = np.arange(len(fits))
    for _ in range(_MAX_STEPS):
        failing, surviving, pull = (
            each[rows % len(each)] for each in (failures, survivals, penalty)
        )
        probit, offset = np.clip(fits[rows] @ basis.T, -30, 30), fits[rows] - centre
        tail, density = ndtr(-np.abs(probit)), np.exp(-(probit**2) / 2) / np.sqrt(2 * np.pi)
        up, down = np.where(probit < 0, tail, 1 - tail), np.where(probit < 0, 1 - tail, tail)
        rise, fall = density / up, density / down
        curvature = failing * rise * (rise + probit) + surviving * fall * (fall - probit)
        information[rows] = (curvature @ products).reshape(-1, size, size)
        information[rows] += pull[:, None] * np.eye(size)
        slope = (failing * rise - surviving * fall) @ basis - pull * offset
        step = np.linalg.solve(information[rows], slope[..., None])[..., 0]
        gain = np.sum(step * slope, axis=1)
        evidence[rows] = np.sum(failing * np.log(up) + surviving * np.log(down), axis=1)
        evidence[rows] += (gain + np.sum(np.log(pull) - pull * offset**2, axis=1)) / 2
        fits[rows] += step
        if not len(rows := rows[gain > _TOLERANCE]):
            break
    return fits, information, evidence - np.linalg.slogdet(information)[1] / 2


@kernel(fastmath=True)
def _add_chances(scores: FloatArray, own_bin: IntArray, sums: FloatArray) -> FloatArray:
    """Add each row's chances to its bin. Return their mean and their mean square.

    Student's distribution function has a closed form for 8 degrees, which vectorises.
    """
    single, moments = np.float32, np.empty((2, len(scores)))
    for row in range(len(scores)):
        own, into, total, squares = scores[row], sums[own_bin[row]], single(0), single(0)
        for draw in range(len(own)):
            rest = single(1) / (single(1) + own[draw] * own[draw] * single(1 / 8))
            series = single(1) + rest * (
                single(1 / 2) + rest * (single(3 / 8) + rest * single(5 / 16))
            )
            chance = single(0.5) + single(0.5) * own[draw] * np.sqrt(rest * single(1 / 8)) * series
            into[draw] += chance
            total, squares = total + chance, squares + chance * chance
        moments[0, row], moments[1, row] = total / len(own), squares / len(own)
    return moments
