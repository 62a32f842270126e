"""The fragility curve of a regression: its chances of failure, averaged over the pool."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import isotonic_regression
from scipy.special import betainc, ndtr, ndtri, stdtr

from fragbench.arrays import FloatArray
from fragbench.core.curve import Status
from fragbench.core.observations import Observations
from fragbench.models.multifidelity.audit import Audited, corrections
from fragbench.models.multifidelity.averaging import Average, Chances
from fragbench.models.multifidelity.chain import DEGREES
from fragbench.models.multifidelity.regression import Regression
from fragbench.models.parametric.lognormal import finite_log
from fragbench.models.printing import ShortRepr

_NODES_PER_KNOT, _EVEN_NODES = 8, 32
_BEYOND = np.array([0.1, 0.3, 1.0, 3.0, 10.0, 30.0])  # further nodes on either side, in log IM
_SURE_FALL = 4.0  # deviations by which the curve must fall for the fall to be kept
_WILD = 0.1  # the share of the draws on either side that count only as far as the next
_SURVEYED = 2000  # candidates on which the features are judged


@dataclass(frozen=True, eq=False, repr=False)
class PooledCurve(ShortRepr):
    """Probits at nodes of log IM, joined by lines: a row for each posterior draw."""

    log_im: FloatArray
    central: FloatArray  # the curve's own
    drawn: FloatArray
    pool_errors: FloatArray  # the part of the draws' scatter that further runs would leave
    explained: float  # the share of the outcomes' variance at one IM that the features decide
    status: Status

    @classmethod
    def of(
        cls,
        regression: Regression,
        observed: Observations,
        status: Status,
        rng: np.random.Generator,
    ) -> Self:
        pool = observed.pool
        chances = Chances.of(regression, pool)
        average = Average.of(chances, pool, regression.basis.predictors.record, rng)
        nodes = _nodes(average.knots, *pool.log_range)
        probits, pool_errors = average.probits(nodes)
        central = _probit_of_mean(probits)
        explained = _explained(regression, observed, nodes, central)
        audited = _audited(observed, chances, nodes, central)
        shift, errors = corrections(audited, average.knots, nodes, 1 - explained, len(probits), rng)
        central, drawn = central + shift, probits + shift + errors + pool_errors
        if not _surely_falls(central, drawn):
            weights = 1 / (drawn.var(axis=0) + 1e-6)
            central = isotonic_regression(central, weights=weights).x
            for row in np.flatnonzero((np.diff(drawn) < 0).any(axis=1)):
                drawn[row] = isotonic_regression(drawn[row], weights=weights).x
        return cls(nodes, central, drawn, pool_errors, explained, status)

    @property
    def diagnostics(self) -> dict[str, float]:
        return {"features_explain": self.explained}

    def probability(self, im: ArrayLike) -> FloatArray:
        return ndtr(np.interp(finite_log(im), self.log_im, self.central))

    def band(self, im: ArrayLike, level: float = 0.9) -> tuple[FloatArray, FloatArray]:
        """Return the draws' quantiles, widened if need be to hold the curve itself."""
        count = len(self.drawn)
        # Harrell and Davis's weights over the ranks, since any one rank is ragged along the IM.
        rank, edges = (count + 1) * (1 - level) / 2, np.linspace(0, 1, count + 1)
        weights = np.diff(betainc(rank, count + 1 - rank, edges))
        low, high = weights @ self._sorted, weights[::-1] @ self._sorted
        lower, upper = (
            ndtr(np.interp(finite_log(im), self.log_im, each))
            for each in (np.minimum(low, self.central), np.maximum(high, self.central))
        )
        return lower, upper

    def samples(self, im: ArrayLike, count: int, rng: np.random.Generator) -> FloatArray:
        """Return whole curves, one to a row, with all the uncertainty of the band."""
        curves = ndtr(_at(self.drawn, self.log_im, finite_log(im).ravel()))
        return curves[np.resize(rng.permutation(len(curves)), count)]

    def settled(self) -> Self:
        """Return the curve with only the uncertainty that further runs would leave."""
        return replace(self, drawn=self.central + self.pool_errors)

    def between(self, below: Self | None, above: Self | None) -> Self:
        """Return the curve held between two others. Its draws move with it."""
        nodes = np.unique(np.concatenate([e.log_im for e in (self, below, above) if e]))
        own, low, high = (
            np.interp(nodes, each.log_im, each.central) if each else None
            for each in (self, below, above)
        )
        assert own is not None
        central = np.clip(own, low, high)
        drawn, errors = (_at(each, self.log_im, nodes) for each in (self.drawn, self.pool_errors))
        return replace(
            self, log_im=nodes, central=central, drawn=drawn + central - own, pool_errors=errors
        )

    @cached_property
    def _sorted(self) -> FloatArray:
        return np.sort(self.drawn, axis=0)


def _nodes(knots: FloatArray, low: float, high: float) -> FloatArray:
    places = np.linspace(0, len(knots) - 1, _NODES_PER_KNOT * len(knots))
    inner = np.interp(places, np.arange(len(knots)), knots), np.linspace(low, high, _EVEN_NODES)
    return np.unique(np.concatenate([low - _BEYOND, *inner, high + _BEYOND]))


def _at(rows: FloatArray, nodes: FloatArray, points: FloatArray) -> FloatArray:
    """Interpolate every row linearly, and keep its end values beyond the nodes."""
    place = np.interp(points, nodes, np.arange(len(nodes)))
    below = np.minimum(place.astype(np.int64), len(nodes) - 2)
    return rows[:, below] + (place - below) * (rows[:, below + 1] - rows[:, below])


def _probit_of_mean(probits: FloatArray) -> FloatArray:
    """Winsorise first: one wild draw would set the far tail, and with it the annual rate."""
    probits = np.clip(probits, *np.quantile(probits, [_WILD, 1 - _WILD], axis=0))
    return np.clip(ndtri(ndtr(probits).mean(axis=0)), -8, 8)


def _audited(
    observed: Observations, chances: Chances, nodes: FloatArray, central: FloatArray
) -> Audited:
    weights = np.zeros(len(observed)) if observed.weights is None else observed.weights
    if not observed.independent:  # early draws have the wildest weights, and count for least
        weights = weights * np.arange(1, len(observed) + 1)
    ids, first, place = np.unique(observed.ids, return_index=True, return_inverse=True)
    totals = np.bincount(place, weights).astype(float)
    used = np.flatnonzero(totals)
    log_im, failed = observed.log_im[first[used]], 1.0 * observed.failed[first[used]]
    predicted = np.clip(chances.means[ids[used]], 0, 1)
    return Audited(log_im, totals[used], failed, predicted, np.interp(log_im, nodes, central))


def _explained(
    regression: Regression, observed: Observations, nodes: FloatArray, central: FloatArray
) -> float:
    """Compare the variance of the chances among neighbours in IM with that of their outcomes."""
    members = observed.pool.bins.members
    curve = ndtr(np.interp(observed.pool.log_im[members], nodes, central))
    ids = members[(curve > 0.02) & (curve < 0.98)]
    if len(ids := ids[:: max(len(ids) // _SURVEYED, 1)]) < 2:
        return 0.0
    margin = regression.basis.rows(ids) @ regression.sweeps.coefficients.mean(axis=0)
    chances = stdtr(DEGREES, margin / np.median(regression.total_noise))
    between = np.mean(np.diff(chances) ** 2) / 2
    return float(between / (between + np.mean(chances * (1 - chances)) + 1e-12))


def _surely_falls(central: FloatArray, drawn: FloatArray) -> bool:
    """Test each node against the highest before it."""
    highest = np.maximum.accumulate(central)
    peak = np.maximum.accumulate(np.where(central == highest, np.arange(len(central)), 0))
    falls = drawn[:, peak] - drawn
    visible = ndtr(highest) - ndtr(central) > 0.02
    return bool(np.any(visible & (falls.mean(axis=0) > _SURE_FALL * falls.std(axis=0))))
