"""Fragility curves from a surrogate of log(demand / threshold) (thesis, 5.5)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import PchipInterpolator
from scipy.special import ndtr, ndtri

from fragbench.arrays import FloatArray
from fragbench.core.curve import Status
from fragbench.core.pool import Pool
from fragbench.models.gp.matern import correlation, scaled
from fragbench.models.gp.process import TREND_VARIANCE, Posterior, Prediction
from fragbench.models.gp.uncertainty import probability_variance
from fragbench.models.parametric.dependence import LineEffects
from fragbench.models.parametric.lognormal import finite_log
from fragbench.models.printing import ShortRepr

_NODES = 64  # IMs at which a mean over the parameters is computed, to interpolate between
_LARGEST_PROBIT = 8.0


@dataclass(frozen=True, eq=False, repr=False)
class SurrogateCurve(ShortRepr):
    """The posterior mean of the fragility curve, averaged over the uncertain parameters (5.86)."""

    pool: Pool
    posteriors: Sequence[Posterior]  # one, or one for each draw of the hyperparameters
    status: Status
    diagnostics: dict[str, float] = field(default_factory=dict)
    effects: LineEffects | None = None  # of runs that share a record: they widen the band alone

    def probability(self, im: ArrayLike) -> FloatArray:
        return ndtr(self._probit_and_share(im)[0])

    def band(self, im: ArrayLike, level: float = 0.9) -> tuple[FloatArray, FloatArray]:
        """Return the quantiles of (5.78), which are exact for one process and no parameters.

        Otherwise they are those of a law of that form with the same mean and, to first order,
        the same variance.
        """
        if self.status in (Status.ONE_IM, Status.TOO_FEW, Status.CONSTANT_DEMAND):
            return np.zeros(np.shape(im)), np.ones(np.shape(im))
        probit, share = self._probit_and_share(im)
        margin, spread = ndtri((1 + level) / 2) * np.sqrt(share), np.sqrt(1 - share)
        if self.effects:
            added = self.effects.variances(finite_log(im), probit)[1]
            margin = ndtri((1 + level) / 2) * np.sqrt(share + (1 - share) * added)
        lower, upper = ndtr((probit - margin) / spread), ndtr((probit + margin) / spread)
        # Far in a tail the mean of so skewed a law lies outside its quantiles.
        return np.minimum(lower, ndtr(probit)), np.maximum(upper, ndtr(probit))

    def conditional(self, points: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return the posterior mean (5.77) and variance of Ψ(a, x) at standardised points."""
        predictions = [posterior.predict(points) for posterior in self.posteriors]
        means = np.array([ndtr(_probit(each)) for each in predictions])
        within = np.mean([probability_variance(each) for each in predictions], axis=0)
        return means.mean(axis=0), within + means.var(axis=0)

    def log_demand(self, points: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return the mean and variance of a new log(demand / threshold)."""
        predictions = [posterior.predict(points) for posterior in self.posteriors]
        return mixture([(each.mean, each.total_variance) for each in predictions])

    def quantile(
        self, im: ArrayLike, level: float, surrogate_level: float | None = None
    ) -> FloatArray:
        """Return the quantile curve over the parameters (5.88), or the bi-level one (5.90).

        The inner quantile (5.89) is in closed form, since Ψ rises with the Gaussian G.
        """
        return self.quantile_curves(im, [(level, surrogate_level)])[0]

    def quantile_curves(
        self, im: ArrayLike, levels: Sequence[tuple[float, float | None]]
    ) -> FloatArray:
        """Return `quantile` for each pair of its levels, from one prediction."""
        im, parameters = np.asarray(im, dtype=float).ravel(), self.pool.typical_parameters
        points, chances, probits = self.pool.inputs.grid(im, parameters), [], []
        for posterior in self.posteriors:
            each = posterior.predict_grid(points, len(parameters))
            chances.append(ndtr(_probit(each)))
            probits.append(
                (each.mean / each.noise_variance**0.5, each.variance / each.noise_variance)
            )
        (mean, variance), curves = mixture(probits), []
        for level, inner in levels:
            if inner is None:
                values = np.mean(chances, axis=0).reshape(len(im), -1)
            else:
                values = ndtr(mean + ndtri(inner) * np.sqrt(variance)).reshape(len(im), -1)
            curves.append(np.quantile(values, level, axis=1, method="inverted_cdf"))
        return np.array(curves)

    def _probit_and_share(self, im: ArrayLike) -> FloatArray:
        flat = np.asarray(im, dtype=float).ravel()
        if not self.pool.seen and len(self.posteriors) == 1:
            return self._average(flat).reshape(2, *np.shape(im))
        rows = self._interpolator(np.log(np.maximum(flat, np.finfo(float).tiny)))
        if (outside := np.isnan(rows[0])).any():
            rows[:, outside] = self._average(flat[outside])
        return rows.reshape(2, *np.shape(im))

    @cached_property
    def _interpolator(self) -> PchipInterpolator:
        low, high = self.pool.log_range
        nodes = np.linspace(low - 0.5, high + 0.5, _NODES)
        return PchipInterpolator(nodes, self._average(np.exp(nodes)), axis=1, extrapolate=False)

    def _average(self, im: FloatArray) -> FloatArray:
        """Return the mean curve's probit, and the share of its variance that is the surrogate's."""
        parameters = self.pool.typical_parameters
        points = self.pool.inputs.grid(im, parameters)
        if len(parameters) == len(self.posteriors) == 1:
            alone = self.posteriors[0].predict(points)
            return np.array(
                [_probit(alone), np.minimum(alone.variance / alone.total_variance, 1 - 1e-9)]
            )
        mean, variance = mixture(
            [_mean_curve(each, points, parameters) for each in self.posteriors]
        )
        probit = np.clip(ndtri(mean), -_LARGEST_PROBIT, _LARGEST_PROBIT)
        return np.array([probit, np.clip(variance / _density(probit) ** 2, 0, 0.99)])


def mixture(moments: Sequence[tuple[FloatArray, FloatArray]]) -> tuple[FloatArray, FloatArray]:
    """Return the mean and variance of an equal mixture of laws, given each one's."""
    means, variances = np.swapaxes(moments, 0, 1)
    return means.mean(axis=0), variances.mean(axis=0) + means.var(axis=0)


def _mean_curve(
    posterior: Posterior, points: FloatArray, parameters: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Return the mean over parameters at each IM of a grid, and its variance to first order."""
    process, shape = posterior.process, (-1, len(parameters))
    predicted = posterior.predict_grid(points, len(parameters))
    probit = _probit(predicted)
    slopes = (_density(probit) / np.sqrt(predicted.total_variance)).reshape(shape) / len(parameters)
    # Within one IM the kernel's IM factor is 1.
    own = scaled(parameters, process.lengths[1:])
    prior = process.variance * np.sum(slopes @ correlation(own, own) * slopes, axis=1)
    if process.linear_trend:
        basis = np.column_stack([np.ones(len(points)), points]).reshape(*slopes.shape, -1)
        prior += TREND_VARIANCE * np.sum(np.einsum("am,amk->ak", slopes, basis) ** 2, axis=1)
    whitened = np.einsum("kam,am->ak", predicted.whitened.T.reshape(-1, *slopes.shape), slopes)
    return ndtr(probit).reshape(shape).mean(axis=1), prior - np.sum(whitened**2, axis=1)


def _probit(predicted: Prediction) -> FloatArray:
    """Return Φ⁻¹ of the posterior mean probability of failure."""
    return predicted.mean / np.sqrt(predicted.total_variance)


def _density(probit: FloatArray) -> FloatArray:
    """Return the standard normal density."""
    return np.exp(-(probit**2) / 2) / math.sqrt(2 * math.pi)
