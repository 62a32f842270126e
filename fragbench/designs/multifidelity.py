"""Runs near the failure boundary that cheap linear responses predict (docs/multifidelity.md)."""

import numpy as np

from fragbench.arrays import FloatArray, IntArray
from fragbench.core.design import Draws, check_enough_left
from fragbench.core.observations import log_margin
from fragbench.core.pool import Pool
from fragbench.core.traits import Trait
from fragbench.models.multifidelity.belief import Belief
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
        return BoundarySampler(pool, threshold, rng)


class BoundarySampler:
    """One run of `BoundaryDesign`. It refits the regression as the results grow."""

    def __init__(self, pool: Pool, threshold: float, rng: np.random.Generator) -> None:
        self._predictors, self._threshold, self._rng = Predictors.of(pool), threshold, rng
        self._members, counts = pool.bins.members, pool.bins.counts
        density = np.repeat(counts ** (_CROWDING - 1), counts)
        self._cumulative, self._ratio = np.cumsum(density) / density.sum(), np.empty(len(pool))
        self._ratio[self._members] = density.mean() / density  # the pool's density over that one
        self._taken = np.zeros(len(pool), bool)
        self._runs_of_record = np.zeros(self._predictors.record.max() + 1)
        self._pending: list[int] = []
        self._ids, self._margin = np.empty(0, np.int64), np.empty(0)
        self._regression: Regression | None = None
        self._belief: Belief | None = None

    def ask(self, count: int = 1) -> Draws:
        check_enough_left(count, len(self._taken) - np.count_nonzero(self._taken))
        fitted = 0 if self._regression is None else len(self._regression.runs.rows)
        if count and len(self._ids) > _REFIT_GROWTH * fitted:
            fit = Regression.fit(self._predictors, self._ids, self._margin, self._rng, _DRAWS)
            self._regression, self._belief = fit, None
        if self._belief is None and self._regression is not None:
            since = np.append(self._ids[len(self._regression.runs.rows) :], self._pending)
            self._belief = Belief(self._regression, since.astype(np.int64))
        ids, weights = np.empty(count, np.int64), np.zeros(count)
        for turn in range(count):
            ids[turn], weights[turn] = self._choose()
            self._take(ids[turn : turn + 1])
            self._pending.append(int(ids[turn]))
        return Draws(ids, weights)

    def tell(self, draws: Draws, demand: FloatArray) -> None:
        if len(unasked := draws.ids[~self._taken[draws.ids]]):
            self._take(unasked)
            self._belief = None
        told = draws.ids.tolist()
        self._pending = [each for each in self._pending if each not in told]
        self._ids = np.append(self._ids, draws.ids)
        self._margin = np.append(self._margin, log_margin(demand, self._threshold))

    def exchange(self, drawn: Draws, recorded: Draws) -> None:
        self._take(drawn.ids, taken=False)
        self._take(recorded.ids)
        self._pending[-len(drawn.ids) :], self._belief = recorded.ids.tolist(), None

    def _take(self, ids: IntArray, taken: bool = True) -> None:
        self._taken[ids] = taken
        np.add.at(self._runs_of_record, self._predictors.record[ids], 1 if taken else -1)

    def _choose(self) -> tuple[int, float]:
        """Return a candidate and its importance weight."""
        ids, ratio = self._candidates()
        asked = len(self._ids) + len(self._pending)
        if self._belief is None:
            return self._first(ids, asked), 0.0
        rows, margin, variance = self._belief.predict(ids)
        share = _AUDIT_SHARE * asked / (asked + _AUDIT_RUNS)
        if self._rng.random() < share:
            # Sure candidates keep a fair chance: they are where a wrong model would hide.
            odds = (1 + margin**2 / variance) ** -0.5
            chosen = int(self._rng.choice(len(ids), p=odds / odds.sum()))
            weight = ratio[chosen] * odds.mean() / odds[chosen] / share
        else:
            chosen, weight = self._most_telling(ids, rows, margin, variance), 0.0
        self._belief.expect(rows[chosen])
        return int(ids[chosen]), weight

    def _first(self, ids: IntArray, asked: int) -> int:
        """With no result yet, spread the runs about the level that a sixth of the pool exceeds."""
        level = self._predictors.values[ids, 1] / (self._predictors.level_spread + 1e-9)
        wanted = 1 + 0.5 * asked**0.5 * (-1) ** (asked + 1)
        return int(ids[np.argmin(np.abs(level - wanted))])

    def _most_telling(
        self, ids: IntArray, rows: FloatArray, margin: FloatArray, variance: FloatArray
    ) -> int:
        assert self._belief is not None
        log_density = -(margin**2 / variance + np.log(variance)) / 2  # that of a zero margin
        log_odds = max(_SHARPNESS / (1 + len(self._ids) / _SHARP_RUNS), 0.7) * log_density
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
        covariances = aims @ self._belief.covariance @ rows[finalists].T
        return int(finalists[np.argmax(np.sum(covariances**2, axis=0) / variance[finalists])])

    def _candidates(self) -> tuple[IntArray, FloatArray]:
        """Return unused candidates, and the pool's density at each over theirs."""
        strata = (np.arange(_CANDIDATES) + self._rng.random(_CANDIDATES)) / _CANDIDATES
        places = np.minimum(np.searchsorted(self._cumulative, strata), len(self._members) - 1)
        ids = self._members[places]
        if len(free := ids[~self._taken[ids]]):
            return free, self._ratio[free]
        free = np.flatnonzero(~self._taken)
        return free, np.ones(len(free))
