"""Importance sampling based active learning (Gauchy, Feau and Garnier, Algorithm 1)."""

import math
from functools import lru_cache
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from fragbench.arrays import FloatArray, IntArray
from fragbench.core.design import Draws
from fragbench.core.pool import Pool
from fragbench.core.traits import Trait
from fragbench.models.parametric.lognormal import Domain
from fragbench.models.parametric.squared_loss import PENALTY_SAMPLE, SquaredLoss, choose_penalty
from fragbench.numerics.compiling import kernel
from fragbench.settings import Count, Number, Positive, component


@component
class ImportanceSampling:
    """Draws where the latest curve's loss varies most, and refits after each result.

    This is IS-AL (Gauchy, Feau and Garnier, Algorithm 1). Its draws carry importance weights.

    Parameters
    ----------
    defensive
        ε, the share of draws that follow the pool's own density. No weight exceeds 1 / ε.
    initial
        The density of the first draws: the one that suits the linear twin's curve (``"linear"``),
        or the pool's own (``"passive"``). ``"auto"`` takes the twin if there is one.
    initial_size
        The number of results before the first fit.
    penalty
        β_reg of the loss (eq. 21). By default it is chosen by leave-one-out (section 3.2.3).

    Examples
    --------
    >>> from fragbench import Study
    >>> rng = np.random.default_rng(0)
    >>> pool = Pool(rng.lognormal(0, 0.6, 1000))
    >>> study = Study(ImportanceSampling(initial_size=10), pool, threshold=2.0, rng=rng)
    >>> for _ in range(4):
    ...     draws = study.ask(5)
    ...     study.tell(draws, pool.im[draws.ids] * rng.lognormal(0, 0.2, 5))
    >>> bool(study.observed.weights.max() <= 1000)
    True
    """

    defensive: Annotated[Positive, Field(le=1)] = 1e-3
    initial: Literal["auto", "linear", "passive"] = "auto"
    initial_size: Count = 20
    penalty: Annotated[Number, Field(ge=0)] | None = None

    gives = frozenset({Trait.WEIGHTS})
    may_use = frozenset({Trait.LINEAR_TWIN})

    @property
    def needs(self) -> frozenset[Trait]:
        return frozenset({Trait.LINEAR_TWIN} if self.initial == "linear" else ())

    def start(self, pool: Pool, threshold: float, rng: np.random.Generator) -> "ImportanceSampler":
        return ImportanceSampler(self, pool, threshold, rng)


class ImportanceSampler:
    """Its density q is constant on each narrow IM bin, so the weights p / q are exact."""

    def __init__(
        self, design: ImportanceSampling, pool: Pool, threshold: float, rng: np.random.Generator
    ) -> None:
        self._design, self._pool, self._threshold, self._rng = design, pool, threshold, rng
        self._domain = Domain.around(pool)
        self._loss = SquaredLoss(self._domain)
        self._penalty = design.penalty
        self._ratio = np.ones(len(pool.bins.share))  # q / p
        if design.initial == "linear" or (
            design.initial == "auto" and pool.linear_demand is not None
        ):
            self._aim_at(*_linear_curve(pool, threshold))

    def ask(self, count: int = 1) -> Draws:
        bins, uniform = self._pool.bins, self._rng.random((count, 2))
        ranks, weights = _draw(uniform, self._ratio, bins.share, bins.starts, bins.counts)
        return Draws(bins.members[ranks], weights)

    def tell(self, draws: Draws, demand: FloatArray) -> None:
        assert draws.weights is not None
        loss, penalty = self._loss, self._penalty
        loss.add(self._pool.log_im[draws.ids], demand > self._threshold, draws.weights)
        if len(loss.log_im) >= self._design.initial_size:
            if penalty is None:
                penalty = choose_penalty(self._domain, loss.log_im, loss.failed, loss.weights)
            if len(loss.log_im) >= PENALTY_SAMPLE:  # later results cannot change it
                self._penalty = penalty
            self._aim_at(*loss.minimise(penalty))

    def current_weights(self, ids: IntArray) -> FloatArray:
        """Return p / q under the latest q, which the covariance (28) needs."""
        bins = self._pool.bins
        lowest = self._pool.log_im[bins.members[bins.starts]]
        return 1 / self._ratio[lowest.searchsorted(self._pool.log_im[ids], side="right") - 1]

    def _aim_at(self, log_median: float, log_beta: float) -> None:
        bins = self._pool.bins
        probit = (bins.log_im - log_median) / math.exp(log_beta)
        self._ratio = sampling_ratio(probit, bins.share, self._design.defensive)


@kernel
def sampling_ratio(probit: FloatArray, share: FloatArray, defensive: float) -> FloatArray:
    """Return q / p for each IM bin (eq. 17 and 18)."""
    ratio, total = np.empty(len(probit)), 0.0
    for index in range(len(probit)):
        # The formula is symmetric in the two outcomes, and the rarer one keeps its precision.
        rare = math.erfc(abs(probit[index]) / math.sqrt(2)) / 2
        ratio[index] = math.sqrt(rare * (1 - rare) ** 4 + (1 - rare) * rare**4)
        total += ratio[index] * share[index]
    for index in range(len(probit)):
        # The defensive share caps every importance weight at 1 / defensive. A steep curve far from
        # every candidate prefers none of them.
        ratio[index] = defensive + (1 - defensive) * ratio[index] / total if total else 1.0
    return ratio


@kernel
def _draw(
    uniform: FloatArray, ratio: FloatArray, share: FloatArray, starts: IntArray, counts: IntArray
) -> tuple[IntArray, FloatArray]:
    """Pick a bin, then a member, with each pair of uniforms. Return ranks by IM, and weights."""
    ranks, weights, whole = np.empty(len(uniform), np.int64), np.empty(len(uniform)), 0.0
    for index in range(len(ratio)):
        whole += ratio[index] * share[index]
    for draw in range(len(uniform)):
        chosen, mass = 0, ratio[0] * share[0]
        while chosen < len(ratio) - 1 and mass <= uniform[draw, 0] * whole:
            chosen += 1
            mass += ratio[chosen] * share[chosen]
        ranks[draw] = starts[chosen] + np.int64(uniform[draw, 1] * counts[chosen])
        weights[draw] = 1 / ratio[chosen]
    return ranks, weights


@lru_cache(maxsize=1)
def _linear_curve(pool: Pool, threshold: float) -> tuple[float, float]:
    """Fit the linear twin's failures over the whole pool, bin by bin (section 3.2.2)."""
    if pool.linear_demand is None:
        raise ValueError("initial='linear' needs a pool with the response of a linear twin.")
    bins, loss = pool.bins, SquaredLoss(Domain.around(pool))
    failed = pool.linear_demand[bins.members] > threshold
    failures = np.add.reduceat(failed.astype(float), bins.starts)
    loss.add(bins.log_im, np.ones(len(failures), bool), failures)
    loss.add(bins.log_im, np.zeros(len(failures), bool), (bins.counts - failures).astype(float))
    return loss.minimise(penalty=0.0)
