"""Active learning on a support vector machine, after Sainct, Feau, Martinez and Garnier."""

from typing import Annotated

import numpy as np
from pydantic import Field
from scipy.special import expit

from fragbench.arrays import FloatArray, IntArray
from fragbench.core.design import Draws, check_enough_left
from fragbench.core.pool import Pool
from fragbench.core.traits import Trait
from fragbench.models.linear.columns import Columns, descriptors
from fragbench.models.linear.svm import fit_svm
from fragbench.settings import Count, Positive, component

# The search for both outcomes moves in the log odds of a candidate's rank in strength.
_START, _STRIDE = (0.0, 4.0), 1.5


@component
class NearestMargin:
    """Runs the candidate whose SVM score is nearest zero, after Sainct, Feau, Martinez and Garnier.

    Until a failure and a survival are known, it starts in the stronger half of the pool and strides
    towards the missing outcome. A batch takes the candidates with the scores nearest zero.

    Parameters
    ----------
    descriptors
        How many measures of a motion it uses: the IM, the linear twin's demand, and then the
        features that best explain the others. The parameters that are seen come on top.
    cost
        The SVM's C, on standardised descriptors: the higher, the harder the margin.

    Examples
    --------
    >>> from fragbench import Study
    >>> rng = np.random.default_rng(0)
    >>> im = rng.lognormal(0, 0.6, 2000)
    >>> pgv = im * rng.lognormal(0, 0.3, 2000)
    >>> study = Study(NearestMargin(), Pool(im, features={"pgv": pgv}), 2.0, rng)
    >>> for _ in range(40):
    ...     draws = study.ask()
    ...     study.tell(draws, pgv[draws.ids])
    >>> pgv[study.ask(3).ids].round()
    array([2., 2., 2.])
    """

    descriptors: Count = 5
    cost: Annotated[Positive, Field(le=1e6)] = 0.5

    selects_on = frozenset({Trait.FEATURES, Trait.PARAMETERS})

    def start(self, pool: Pool, threshold: float, rng: np.random.Generator) -> "MarginSampler":
        return MarginSampler(descriptors(pool, self.descriptors), threshold, self.cost, rng)


class MarginSampler:
    """One run of the design."""

    def __init__(
        self, columns: Columns, threshold: float, cost: float, rng: np.random.Generator
    ) -> None:
        self._rows, self._threshold, self._cost, self._rng = columns.values, threshold, cost, rng
        self._by_strength = np.argsort(self._rows[:, 1 : 1 + columns.measures].sum(axis=1))
        self._taken = np.zeros(len(self._rows), bool)
        self._told, self._failed = np.empty(0, np.int64), np.empty(0, bool)
        self._weights: FloatArray | None = None

    def ask(self, count: int = 1) -> Draws:
        check_enough_left(count, len(self._taken) - np.count_nonzero(self._taken))
        if count and self._failed.any() and not self._failed.all():
            ids = self._nearest(count)
        else:
            ids = np.array([self._search() for _ in range(count)], np.int64)
        self._taken[ids] = True
        return Draws(ids)

    def tell(self, draws: Draws, demand: FloatArray) -> None:
        self._taken[draws.ids] = True
        self._told = np.append(self._told, draws.ids)
        self._failed = np.append(self._failed, demand > self._threshold)

    def exchange(self, drawn: Draws, recorded: Draws) -> None:
        self._taken[drawn.ids], self._taken[recorded.ids] = False, True

    def _nearest(self, count: int) -> IntArray:
        self._weights = fit_svm(self._rows[self._told], self._failed, self._cost, self._weights)
        distance = np.abs(self._rows @ self._weights)
        distance[self._taken] = np.inf
        if count == 1:
            return np.array([distance.argmin()])
        return np.argsort(distance, kind="stable")[:count]

    def _search(self) -> int:
        direction = -1 if self._failed.any() else 1
        odds = self._rng.uniform(*_START) + direction * _STRIDE * len(self._told)
        free = self._by_strength[~self._taken[self._by_strength]]
        chosen = int(free[round(expit(odds) * (len(free) - 1))])
        self._taken[chosen] = True
        return chosen
