"""Runs that move the posterior most, after Van Biesbroeck, Gauchy, Feau and Garnier."""

import math
from typing import Annotated

import numpy as np
from pydantic import Field
from scipy.special import ndtr

from fragbench.arrays import FloatArray, IntArray
from fragbench.core.design import Draws, check_enough_left
from fragbench.core.pool import Pool
from fragbench.models.bayes.constrained import constrained_prior
from fragbench.models.parametric.lognormal import Domain
from fragbench.settings import Number, component

_STEP, _BETA_NODES = 0.02, 24  # of the grid. The step is in log IM, and under the lowest β
_RANDOM_START = 2
_POINTS, _OPTIONS = 256, 40  # the curves that stand for the posterior, and the IMs compared
_FARTHEST_PROBIT = 3.0  # an IM that is farther from every likely curve is not worth comparing
_LEAST = 1e-100  # of a weight or a chance, so that no result can rule a curve out for good


@component
class GreatestDivergence:
    """Runs the IM whose outcome is expected to move the posterior of (α, β) most.

    It is after Van Biesbroeck, Gauchy, Feau and Garnier, and sees only IMs and outcomes. The
    f-divergence is the squared Hellinger distance. The first two runs are random. A run that is not
    yet told gets an outcome drawn from the posterior, which spreads a batch.

    Parameters
    ----------
    power
        The prior is Jeffreys' times β to this power, from 0 to under 2.

    Examples
    --------
    >>> from fragbench import Study
    >>> rng = np.random.default_rng(0)
    >>> pool = Pool(rng.lognormal(0, 0.8, 5000))
    >>> study = Study(GreatestDivergence(), pool, 3.0, rng)
    >>> for _ in range(60):
    ...     draws = study.ask()
    ...     study.tell(draws, pool.im[draws.ids] * rng.lognormal(0, 0.2, 1))
    >>> bool(0.3 < study.observed.failed.mean() < 0.7)  # against 0.09 of the pool
    True
    """

    power: Annotated[Number, Field(ge=0, lt=2)] = 0.5

    def start(self, pool: Pool, threshold: float, rng: np.random.Generator) -> "DivergenceSampler":
        return DivergenceSampler(pool, threshold, self.power, rng)


class DivergenceSampler:
    """Medians and IMs share one even grid in log IM, so that one table holds every likelihood."""

    def __init__(
        self, pool: Pool, threshold: float, power: float, rng: np.random.Generator
    ) -> None:
        self._threshold, self._rng = threshold, rng
        left, right, bottom, top = Domain.around(pool)
        self._size = math.ceil((right - left) / _STEP)
        log_beta = bottom + (top - bottom) * (np.arange(_BETA_NODES) + 0.5) / _BETA_NODES
        self._beta = np.exp(log_beta) / _STEP  # in nodes
        # By (β, the median's node − the IM's node + size).
        probits = np.arange(self._size, -self._size - 1, -1) / self._beta[:, None]
        self._chances = np.maximum(ndtr([-probits, probits]), _LEAST)  # of survival, of failure
        grid = np.meshgrid(left + _STEP * np.arange(self._size), log_beta)
        prior = constrained_prior(pool, power)(*grid)
        self._posterior = np.exp(prior - prior.max())
        self._node = np.rint((pool.log_im - left) / _STEP).astype(np.int64)  # by id
        self._left = np.bincount(self._node, minlength=self._size)  # unused candidates, by node
        self._free = np.ones(len(pool), bool)
        self._members = pool.bins.members  # by rising IM, and so by node
        self._starts = np.append(0, self._left.cumsum())
        self._guessed: dict[int, bool] = {}  # outcomes of the runs that are not yet told

    def ask(self, count: int = 1) -> Draws:
        check_enough_left(count, self._left.sum())
        weights = self._posterior
        for awaited, failed in self._guessed.items():
            weights = self._updated(weights, awaited, failed)
        ids = np.empty(count, np.int64)
        for index in range(count):
            if len(self._free) - self._left.sum() < _RANDOM_START:
                among = np.flatnonzero(self._free)
            else:
                node = self._best_node(weights)
                members = self._members[self._starts[node] : self._starts[node + 1]]
                among = np.sort(members[self._free[members]])
            ids[index] = chosen = int(among[int(len(among) * self._rng.random())])
            self._mark(chosen, free=False)
            failed = self._guess(weights, chosen)
            if index + 1 < count:
                weights = self._updated(weights, chosen, failed)
        return Draws(ids)

    def tell(self, draws: Draws, demand: FloatArray) -> None:
        for told, failed in zip(draws.ids.tolist(), demand > self._threshold, strict=True):
            self._mark(told, free=False)
            self._guessed.pop(told, None)
            self._posterior = self._updated(self._posterior, told, failed)

    def exchange(self, drawn: Draws, recorded: Draws) -> None:
        for dropped in drawn.ids.tolist():
            self._mark(dropped, free=True)
            self._guessed.pop(dropped, None)
        for kept in recorded.ids.tolist():
            self._mark(kept, free=False)
            self._guess(self._posterior, kept)

    def _mark(self, candidate: int, free: bool) -> None:
        self._left[self._node[candidate]] += int(free) - int(self._free[candidate])
        self._free[candidate] = free

    def _likelihood(self, candidate: int, failed: bool) -> FloatArray:
        first = self._size - self._node[candidate]
        return self._chances[int(failed), :, first : first + self._size]

    def _updated(self, weights: FloatArray, candidate: int, failed: bool) -> FloatArray:
        weights = weights * self._likelihood(candidate, failed)
        weights /= weights.max()
        return np.maximum(weights, _LEAST, out=weights)

    def _guess(self, weights: FloatArray, candidate: int) -> bool:
        chance = np.einsum("ij,ij", weights, self._likelihood(candidate, True)) / weights.sum()
        self._guessed[candidate] = failed = bool(self._rng.random() < chance)
        return failed

    def _best_node(self, weights: FloatArray) -> int:
        total = weights.cumsum()
        points = total.searchsorted((np.arange(_POINTS) + 0.5) * (total[-1] / _POINTS))
        row, median = np.divmod(points, self._size)
        options = self._options(median, self._beta[row])
        table = self._chances[1]
        chances = table.take(row * table.shape[1] + median + self._size - options[:, None])
        return int(options[expected_divergence(chances).argmax()])

    def _options(self, median: IntArray, beta: FloatArray) -> IntArray:
        """Return nodes that have unused candidates, evenly spread over where the curves rise."""
        nodes = np.flatnonzero(self._left)
        reach = _FARTHEST_PROBIT * beta.mean()
        first, last = nodes.searchsorted([median.min() - reach, median.max() + reach])
        nodes = nodes[max(first - 1, 0) : last + 1]
        return nodes[:: math.ceil(len(nodes) / _OPTIONS)]


def expected_divergence(chances: FloatArray) -> FloatArray:
    """Return the mean squared Hellinger distance from the posterior now to that after a run.

    `chances` of failure are by (run, equally likely curve). An outcome whose likelihood is L comes
    with the chance E[L], and leaves the affinity E[√L] / √E[L].
    """
    failing = chances.mean(axis=1)
    affinity = np.sqrt(failing) * np.sqrt(chances).mean(axis=1)
    return 1 - affinity - np.sqrt(1 - failing) * np.sqrt(1 - chances).mean(axis=1)
