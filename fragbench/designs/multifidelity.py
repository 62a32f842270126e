"""Runs near the failure boundary that cheap linear responses predict (docs/multifidelity.md)."""

from collections.abc import Sequence

import numpy as np

from fragbench.arrays import FloatArray, IntArray
from fragbench.core.design import Draws, check_enough_left
from fragbench.core.limit_state import LimitState
from fragbench.core.observations import log_margin
from fragbench.core.pool import Pool
from fragbench.core.traits import Trait
from fragbench.models.multifidelity.belief import Belief, Forecast
from fragbench.models.multifidelity.predictors import Predictors
from fragbench.models.multifidelity.regression import Regression
from fragbench.settings import component

_CANDIDATES, _FINALISTS = 256, 8
# At 1, runs would follow the pool's own IMs. At 0, they would be even in log IM.
_CROWDING = 0.8
# Finalists are drawn by this power of the density of a zero margin. It falls with the runs: first
# find the boundary, then see how the chance of failure fades on either side of it.
_SHARPNESS, _SHARP_RUNS = 2.5, 60
_REFIT_GROWTH, _DRAWS = 1.15, 30
# The share of audit runs tends to the first number, and is half of it after the second.
_AUDIT_SHARE, _AUDIT_RUNS = 0.25, 100
_LEAST_RISE = 0.01  # as a share of the pool's range of log IM


@component
class BoundaryDesign:
    """Draws a few motions whose outcome is uncertain, and simulates the one that tells most.

    No candidate is simulated twice. A growing share of the runs is drawn at random, to audit the
    regression, and only those have a weight above zero. It selects on the pool's features,
    whatever their names, so fit with an estimator that sees them, such as
    `MultifidelityRegression`. It is fragbench's own (docs/multifidelity.md), and has no setting.

    Examples
    --------
    >>> from fragbench import Study
    >>> rng = np.random.default_rng(0)
    >>> im = rng.lognormal(0, 0.6, 1000)
    >>> pool = Pool(im, features={"pgv": im * rng.lognormal(0, 0.3, 1000)})
    >>> study = Study(BoundaryDesign(), pool, threshold=2.0, rng=rng)
    >>> for _ in range(4):
    ...     draws = study.ask(5)
    ...     study.tell(draws, pool.im[draws.ids] * rng.lognormal(0, 0.2, 5))
    >>> bool(1.4 < np.median(study.observed.im[-5:]) < 2.8)  # near the median capacity
    True
    """

    selects_on = frozenset({Trait.FEATURES, Trait.PARAMETERS})

    def start(self, pool: Pool, threshold: float, rng: np.random.Generator) -> "BoundarySampler":
        return self.start_for(pool, [LimitState("", threshold)], rng)

    def start_for(
        self, pool: Pool, limit_states: Sequence[LimitState], rng: np.random.Generator
    ) -> "BoundarySampler":
        """Serve several limit states, each run going to the one that is least well known."""
        return BoundarySampler(pool, limit_states, rng)


class BoundarySampler:
    """One run of `BoundaryDesign`. It refits each limit state's regression as the results grow."""

    def __init__(self, pool: Pool, states: Sequence[LimitState], rng: np.random.Generator) -> None:
        self._predictors, self._states, self._rng = Predictors.of(pool), states, rng
        self._members, counts = pool.bins.members, pool.bins.counts
        density = np.repeat(counts ** (_CROWDING - 1), counts)
        self._cumulative, self._ratio = np.cumsum(density) / density.sum(), np.empty(len(pool))
        self._ratio[self._members] = density.mean() / density  # the pool's density over that one
        self._taken = np.zeros(len(pool), bool)
        self._runs_of_record = np.zeros(self._predictors.record.max() + 1)
        self._pending: list[int] = []
        self._ids, self._demand = np.empty(0, np.int64), np.empty((0, len(states)))
        self._fitted = 0  # results in the regressions
        self._regressions: list[Regression] = []
        self._beliefs: list[Belief] = []

    def ask(self, count: int = 1) -> Draws:
        check_enough_left(count, len(self._taken) - np.count_nonzero(self._taken))
        if count and len(self._ids) > _REFIT_GROWTH * self._fitted:
            margins = self._margins()
            self._regressions = [
                Regression.fit(
                    self._predictors, self._ids, each, self._rng, _DRAWS, 1, len(margins)
                )
                for each in margins
            ]
            self._fitted, self._beliefs = len(self._ids), []
        if not self._beliefs:
            since = np.append(self._ids[self._fitted :], self._pending).astype(np.int64)
            self._beliefs = [Belief(each, since) for each in self._regressions]
        ids, weights = np.empty(count, np.int64), np.zeros(count)
        for turn in range(count):
            ids[turn], weights[turn] = self._choose()
            self._take(ids[turn : turn + 1])
            self._pending.append(int(ids[turn]))
        return Draws(ids, weights)

    def tell(self, draws: Draws, demand: FloatArray) -> None:
        if len(unasked := draws.ids[~self._taken[draws.ids]]):
            self._take(unasked)
            self._beliefs = []
        told = draws.ids.tolist()
        self._pending = [each for each in self._pending if each not in told]
        self._ids = np.append(self._ids, draws.ids)
        self._demand = np.vstack([self._demand, np.reshape(demand, (len(told), len(self._states)))])

    def _margins(self) -> list[FloatArray]:
        return [
            log_margin(demand, state.finite_threshold(demand))
            for state, demand in zip(self._states, self._demand.T, strict=True)
        ]

    def exchange(self, drawn: Draws, recorded: Draws) -> None:
        self._take(drawn.ids, taken=False)
        self._take(recorded.ids)
        self._pending[-len(drawn.ids) :], self._beliefs = recorded.ids.tolist(), []

    def _take(self, ids: IntArray, taken: bool = True) -> None:
        self._taken[ids] = taken
        np.add.at(self._runs_of_record, self._predictors.record[ids], 1 if taken else -1)

    def _choose(self) -> tuple[int, float]:
        """Return a candidate and its importance weight."""
        ids, ratio = self._candidates()
        asked = len(self._ids) + len(self._pending)
        if not self._beliefs:
            return self._first(ids, asked), 0.0
        forecasts = [belief.predict(ids) for belief in self._beliefs]
        aim = self._least_known(forecasts, ratio) if len(forecasts) > 1 else 0
        _, margin, variance = forecasts[aim]
        share = _AUDIT_SHARE * asked / (asked + _AUDIT_RUNS)
        if self._rng.random() < share:
            # Sure candidates keep a fair chance: they are where a wrong model would hide.
            odds = (1 + margin**2 / variance) ** -0.5
            chosen = int(self._rng.choice(len(ids), p=odds / odds.sum()))
            weight = ratio[chosen] * odds.mean() / odds[chosen] / share
        else:
            chosen, weight = self._most_telling(ids, self._beliefs[aim], forecasts[aim]), 0.0
        for index, (belief, own) in enumerate(zip(self._beliefs, forecasts, strict=True)):
            # A run tells little of a boundary that is far from it.
            near = np.exp(-(own.margin[chosen] ** 2) / own.variance[chosen] / 8)
            belief.expect(own.rows[chosen] * (1 if index == aim else near))
        return int(ids[chosen]), weight

    def _least_known(self, forecasts: Sequence[Forecast], ratio: FloatArray) -> int:
        """Compare the errors of the areas under the curves, over the lengths on which they rise.

        That ratio follows the band's width. It vanishes for a state beyond the pool's reach, which
        would otherwise draw every run to itself.
        """
        evenly = ratio ** (-_CROWDING / (1 - _CROWDING))
        doubts = []
        for belief, (rows, margin, variance) in zip(self._beliefs, forecasts, strict=True):
            rising = evenly / evenly.sum() * np.exp(-(margin**2) / variance / 2)
            gradient = rising / np.sqrt(variance) @ rows / (rising.sum() + _LEAST_RISE)
            doubts.append(gradient @ belief.covariance @ gradient)
        return int(np.argmax(doubts))

    def _first(self, ids: IntArray, asked: int) -> int:
        """With no result yet, spread the runs about the first guess of the boundary."""
        level = self._predictors.values[ids, 1] / (self._predictors.level_spread + 1e-9)
        wanted = self._predictors.first_guess + 0.5 * asked**0.5 * (-1) ** (asked + 1)
        return int(ids[np.argmin(np.abs(level - wanted))])

    def _most_telling(self, ids: IntArray, belief: Belief, forecast: Forecast) -> int:
        rows, margin, variance = forecast
        log_density = -(margin**2 / variance + np.log(variance)) / 2  # that of a zero margin
        runs = len(self._ids) / len(self._states)
        log_odds = max(_SHARPNESS / (1 + runs / _SHARP_RUNS), 0.7) * log_density
        # A record that has been run has less to tell at another scale.
        log_odds -= 3 * np.log1p(self._runs_of_record[self._predictors.record[ids]])
        # The largest after Gumbel's noise are a draw in proportion, without replacement.
        finalists = np.argsort(log_odds + self._rng.gumbel(size=len(ids)))[-_FINALISTS:]
        density = np.exp(log_density - log_density.max())
        density /= density.sum()
        # The curve's level and slope depend on the mean margin along the boundary, and its trend.
        trend = self._predictors.log_im[ids] - density @ self._predictors.log_im[ids]
        trend /= np.sqrt(density @ trend**2) + 1e-9
        aims = np.array([density, density * trend]) @ rows
        covariances = aims @ belief.covariance @ rows[finalists].T
        gains = np.sum(covariances**2, axis=0) / variance[finalists]
        # Under the narrow window of several limit states, a run that misses tells only its outcome.
        return int(finalists[np.argmax(gains * density[finalists] ** (1 - 1 / len(self._states)))])

    def _candidates(self) -> tuple[IntArray, FloatArray]:
        """Return unused candidates, and the pool's density at each over theirs."""
        strata = (np.arange(_CANDIDATES) + self._rng.random(_CANDIDATES)) / _CANDIDATES
        places = np.minimum(np.searchsorted(self._cumulative, strata), len(self._members) - 1)
        ids = self._members[places]
        if len(free := ids[~self._taken[ids]]):
            return free, self._ratio[free]
        free = np.flatnonzero(~self._taken)
        return free, np.ones(len(free))
