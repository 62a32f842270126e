"""A smooth curve through many outcomes, with no more shape assumed than they can refute."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.special import log_ndtr, ndtr, ndtri

from fragbench.arrays import FloatArray

_KNOT_COUNTS = (2, 3, 4, 5, 6, 8, 10, 13, 16, 20)
_BINS_PER_KNOT = 3
_PATIENCE = 3  # knot counts that are still tried after the best so far
_KNOT_PRICE = 4.0  # in deviance: twice Akaike's, since a needless knot is noise in the tail
_WINDOW = 5  # bins over which outcomes are pooled to place the knots
_LEAST_INFORMATION = 0.05
_MAX_STEPS, _TOLERANCE = 100, 1e-9
_RIDGE = 1e-4  # keeps the probits finite where outcomes are separated


@dataclass(frozen=True, eq=False)
class ProbitSpline:
    """Φ of a natural cubic spline in log IM. With two knots it is a lognormal curve."""

    knots: FloatArray
    values: FloatArray  # the probit at each knot
    covariance: FloatArray  # of the values, if the outcomes are independent

    @classmethod
    def fit(cls, log_im: FloatArray, failures: FloatArray, totals: FloatArray) -> Self:
        """Fit counts in narrow, rising bins by maximum likelihood. Failures may be fractions."""
        failures = np.clip(failures, 0, totals)
        spacing = _knot_spacing(log_im, failures, totals)
        fits: list[tuple[float, Self]] = []
        start = ndtri((failures + 0.05) / (totals + 0.1))
        for count in _KNOT_COUNTS:
            if fits and count * _BINS_PER_KNOT > len(spacing[0]):
                break
            knots = np.interp(np.linspace(0, 1, count), *spacing)
            basis = natural_basis(knots, log_im)
            values, covariance, deviance = _maximise(basis, failures, totals, start)
            fits.append((deviance + _KNOT_PRICE * count, cls(knots, values, covariance)))
            best = int(np.argmin([score for score, _ in fits]))
            if len(fits) - best > _PATIENCE:
                break
            start = basis @ values
        return fits[best][1]

    def refit(self, log_im: FloatArray, failures: FloatArray, totals: FloatArray) -> Self:
        """Fit other counts on the same knots."""
        basis, failures = natural_basis(self.knots, log_im), np.clip(failures, 0, totals)
        return type(self)(self.knots, *_maximise(basis, failures, totals, basis @ self.values)[:2])

    def probit(self, log_im: FloatArray) -> FloatArray:
        return natural_basis(self.knots, log_im) @ self.values

    def probit_variance(self, log_im: FloatArray) -> FloatArray:
        basis = natural_basis(self.knots, log_im)
        return np.sum(basis @ self.covariance * basis, axis=-1)

    def errors(self, log_im: FloatArray, count: int, rng: np.random.Generator) -> FloatArray:
        """Draw errors of the probit, a whole curve to a row."""
        centre = np.zeros(len(self.knots))
        drawn = rng.multivariate_normal(centre, self.covariance, count, check_valid="ignore")
        return drawn @ natural_basis(self.knots, log_im).T

    def probability(self, im: FloatArray) -> FloatArray:
        return ndtr(self.probit(np.log(im)))


def natural_basis(knots: FloatArray, points: FloatArray) -> FloatArray:
    """Return the weight of each knot's value at each point. Beyond the knots it is linear."""
    spline = CubicSpline(knots, np.eye(len(knots)), bc_type="natural")
    inside = np.clip(points, knots[0], knots[-1])
    return spline(inside) + (points - inside)[..., None] * spline(inside, 1)


def _log_density(probit: FloatArray) -> FloatArray:
    """Return the log of the standard normal density."""
    return -(probit**2 + np.log(2 * np.pi)) / 2


def _knot_spacing(
    log_im: FloatArray, failures: FloatArray, totals: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Map 0 to 1 onto the bins where outcomes are mixed, more slowly where they tell more."""
    window = np.ones(min(_WINDOW, len(totals)))
    failing, trials = (np.convolve(each, window, "same") for each in (failures, totals))
    information = failing * (1 - failing / trials)
    mixed = information > _LEAST_INFORMATION
    if mixed.sum() < 2:
        return np.array([0.0, 1.0]), np.array([log_im[0], max(log_im[-1], log_im[0] + 1e-6)])
    steps = np.cumsum(np.cbrt(information[mixed]))
    return (steps - steps[0]) / (steps[-1] - steps[0]), log_im[mixed]


def _maximise(
    basis: FloatArray, failures: FloatArray, totals: FloatArray, start: FloatArray
) -> tuple[FloatArray, FloatArray, float]:
    """Return the values, their covariance and the deviance, by Newton's method from `start`."""
    survivals, ridge = totals - failures, _RIDGE * np.eye(basis.shape[1])

    def expand(values: FloatArray) -> tuple[float, FloatArray, FloatArray]:
        probit = basis @ values
        up, down = log_ndtr(probit), log_ndtr(-probit)
        log_density = _log_density(probit)
        failing, surviving = np.exp(log_density - up), np.exp(log_density - down)
        curvature = failures * failing * (failing + probit)
        curvature += survivals * surviving * (surviving - probit)
        deviance = -2 * (failures @ up + survivals @ down) + _RIDGE * values @ values
        slope = (failures * failing - survivals * surviving) @ basis - _RIDGE * values
        return float(deviance), slope, basis.T * np.maximum(curvature, 0) @ basis + ridge

    weighted = basis.T * (totals * np.exp(-(np.clip(start, -5, 5) ** 2)))
    values = np.linalg.solve(weighted @ basis + ridge, weighted @ start)
    deviance, slope, curvature = expand(values)
    for _ in range(_MAX_STEPS):
        step = np.linalg.solve(curvature, slope)
        if step @ slope < _TOLERANCE:
            break
        while not (trial := expand(values + step))[0] <= deviance and step @ slope > _TOLERANCE:
            step /= 2
        values, (deviance, slope, curvature) = values + step, trial
    return values, np.linalg.inv(curvature), deviance
