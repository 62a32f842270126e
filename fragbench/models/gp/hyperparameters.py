"""Choosing a process's hyperparameters: by likelihood, by MAP or by MCMC (thesis, 5.4.4, 5.4.5).

The coordinates are log σ², each log length, the log of the noise's floor and, for a ramp, its
intercept and slope.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from scipy.linalg import lapack

from fragbench.arrays import FloatArray
from fragbench.models.gp.ascent import ascend
from fragbench.models.gp.matern import contract_derivatives, covariance, scaled
from fragbench.models.gp.process import TREND_VARIANCE, Noise, Process, cholesky, invert_factor
from fragbench.numerics.mcmc import Chains, adaptive_metropolis
from fragbench.numerics.newton import Expansion

VARIANCE_RANGE, LENGTH_RANGE, NOISE_RANGE = (1e-4, 1e4), (0.05, 1e4), (1e-3, 10.0)
_RAMP_RANGE = (-10.0, 10.0)
_ROBUST_EXPONENT = 0.2  # a, as Gu, Palomo and Berger advise
_FEW_POINTS = 60  # up to here the likelihood often has several maxima, and a descent is cheap
_FINAL_GAIN, _FINAL_GAIN_AT_A_KINK = 1e-6, 1e-4  # in the log density
_CHAINS = 4

Prior = Literal["none", "robust", "robust_and_noise"]


@dataclass(frozen=True, eq=False)
class Evidence:
    """What some data, and a prior, say of the hyperparameters."""

    points: FloatArray
    values: FloatArray
    linear_trend: bool = False
    ramp: bool = False
    prior: Prior = "none"
    im_spread: float = 1.0

    @cached_property
    def bounds(self) -> FloatArray:
        logs = np.log([VARIANCE_RANGE, *[LENGTH_RANGE] * self.points.shape[1], NOISE_RANGE])
        return np.vstack([logs, _RAMP_RANGE, _RAMP_RANGE]) if self.ramp else logs

    def process(self, coordinates: FloatArray) -> Process:
        end = self.points.shape[1] + 2
        positive = np.exp(coordinates[:end])
        intercept, slope = coordinates[end:] if self.ramp else (0.0, 0.0)
        noise = Noise(float(positive[-1]), intercept, slope, self.im_spread)
        return Process(float(positive[0]), positive[1:-1], noise, self.linear_trend)

    def log_density(self, coordinates: FloatArray, slopes: bool = True) -> tuple[float, FloatArray]:
        """Return the log likelihood (5.46) plus the log prior and, if asked, its gradient."""
        return self._expand(coordinates, slopes)[:2]

    def _expand(self, coordinates: FloatArray, slopes: bool = True) -> Expansion:
        """The information is ½ (∂K a)ᵀ K⁻¹ (∂K a), which costs next to nothing beside the gradient
        (Gilmour, Thompson and Cullis, Average information REML)."""
        process, count = self.process(coordinates), len(self.values)
        points = scaled(self.points, process.lengths)
        deviation = process.noise.deviation(self.points)
        kernel = covariance(points, points, process.variance, True)
        matrix = kernel + self._trend if self.linear_trend else kernel
        diagonal = matrix.reshape(-1)[:: count + 1]
        diagonal += deviation * deviation
        factor = cholesky(matrix)[0]
        solved = lapack.dpotrs(factor, self.values, lower=True)[0]
        value = -(self.values.dot(solved) + count * math.log(2 * math.pi)) / 2
        prior, by_kernel, by_noise = self._log_prior(process, deviation)
        value += prior - np.log(factor.diagonal()).sum()
        if not slopes:
            return value, np.empty(0), np.empty(0)
        whitening, end = invert_factor(factor), len(by_kernel)
        inverse = lapack.dlauum(whitening, lower=True)[0].T
        diagonal[:] = process.variance  # the kernel's own again, where it took the noise
        gradient, products = np.zeros(len(coordinates)), np.zeros((len(coordinates), count))
        contract_derivatives(points, kernel, inverse, solved, gradient[:end], products)
        gradient[:end] += by_kernel
        changes = self._noise_derivatives(process.noise, deviation) * deviation
        gradient[end:] = changes.dot(solved * solved - inverse.diagonal() + by_noise)
        products[end:] = changes * (2 * solved)
        whitened = whitening.dot(products.T)
        information = whitened.T.dot(whitened) / 2
        # The prior falls exponentially with 1 / length, so there its curvature is its slope.
        lengths = np.arange(1, end)
        information[lengths, lengths] += np.abs(by_kernel[1:])
        return value, gradient, information

    def _noise_derivatives(self, noise: Noise, deviation: FloatArray) -> FloatArray:
        """Return those of each point's deviation, a row for each of the noise's coordinates."""
        if not self.ramp:
            return deviation[None]
        rising = deviation > noise.floor
        return np.array([~rising * noise.floor, rising, rising * noise.relative_im(self.points)])

    @cached_property
    def _trend(self) -> FloatArray:
        return TREND_VARIANCE * (1 + self.points @ self.points.T)

    @cached_property
    def _ranges(self) -> FloatArray:
        return np.ptp(self.points, axis=0)

    def _log_prior(
        self, process: Process, deviation: FloatArray
    ) -> tuple[float, FloatArray, float]:
        """Return the jointly robust prior (5.69, 5.70) and its derivatives, in the kernel's
        coordinates and in half of any one squared noise deviation."""
        count, dimension = self.points.shape
        if self.prior == "none":
            return 0.0, np.zeros(1 + dimension), 0.0
        spacing = count ** (-1 / dimension)
        rate = spacing * (_ROBUST_EXPONENT + dimension)
        # A few plain numbers cost less than arrays of them.
        roughness = [spacing * each for each in (self._ranges / process.lengths).tolist()]
        noise_variance = float(deviation.dot(deviation)) / count
        nugget = noise_variance / process.variance
        total = sum(roughness) + nugget
        value = _ROBUST_EXPONENT * math.log(total) - rate * total - math.log(process.variance)
        by_total = _ROBUST_EXPONENT / total - rate
        by_noise_variance = by_total / process.variance
        if self.prior == "robust_and_noise":  # π(σε) ∝ σε⁻², thesis 8.6.1
            value -= math.log(noise_variance)
            by_noise_variance -= 1 / noise_variance
        by_kernel = np.array([-by_total * nugget - 1, *(-by_total * each for each in roughness)])
        return value, by_kernel, by_noise_variance * 2 / count

    def maximise(self, previous: FloatArray | None = None) -> FloatArray:
        """Return the best coordinates found from the likeliest starts, and from `previous`."""
        starts = [*self._starts(), *([] if previous is None else [previous])]
        starts.sort(key=lambda start: -self.log_density(start, slopes=False)[0])
        # A ramp's kink makes local maxima at any size.
        tries = len(starts) if self.ramp else 2 if len(self.values) <= _FEW_POINTS else 1
        gain = _FINAL_GAIN_AT_A_KINK if self.ramp else _FINAL_GAIN
        fits = [ascend(self._expand, start, self.bounds, gain) for start in starts[:tries]]
        return max(fits, key=lambda fit: fit[0])[1]

    def sample(self, draws: int, rng: np.random.Generator) -> Chains:
        """Draw coordinates from the posterior, within the bounds."""
        (low, high), end = self.bounds.T, self.points.shape[1] + 1

        def density(point: FloatArray) -> float:
            if (point < low).any() or (point > high).any():
                return -math.inf
            # The prior is a density of σ², 1 / length and σε² / σ², and we move in their logs.
            noise = np.mean(self.process(point).noise.deviation(self.points) ** 2)
            jacobian = math.log(noise) - float(point[1:end].sum())
            return self.log_density(point, slopes=False)[0] + jacobian

        starts = np.clip(
            self.maximise() + 0.5 * rng.standard_normal((_CHAINS, len(low))), low, high
        )
        return adaptive_metropolis(lambda each: np.array([*map(density, each)]), starts, draws, rng)

    def _starts(self) -> list[FloatArray]:
        count, dimension = self.points.shape
        basis = np.column_stack([np.ones(count), self.points])
        residual = self.values - basis @ np.linalg.lstsq(basis, self.values)[0]
        scatter = max(math.sqrt(residual @ residual / max(count - dimension - 1, 1)), 0.01)
        signal = scatter**2 if self.linear_trend else self.values @ self.values / count + 0.01
        starts = []
        for gain, length, share, tilt in (
            (4, 6.0, 1.0, 0.1),
            (1, 2.0, 0.8, 0.5),
            (1, 0.7, 0.3, -0.1),
        ):
            lengths, noise = [length, *[3 * length] * (dimension - 1)], share * scatter
            start = np.log([gain * signal, *lengths, noise])
            if self.ramp:  # half the points on the ramp, so that every coordinate has a gradient
                start = np.append(start, [(1 - tilt) * noise, tilt * noise])
            starts.append(np.clip(start, *self.bounds.T))
        return starts
