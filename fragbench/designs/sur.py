"""Stepwise uncertainty reduction (Gauchy, Feau and Garnier's SUR paper; Gauchy's thesis, 7.3)."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from fragbench.arrays import FloatArray, IntArray
from fragbench.core.design import Draws, check_enough_left
from fragbench.core.im_range import ImRange, integration_points
from fragbench.core.observations import log_margin
from fragbench.core.pool import Pool
from fragbench.core.traits import Trait
from fragbench.models.gp.process import Posterior
from fragbench.models.gp.training import SurrogateSettings, training_data
from fragbench.models.gp.uncertainty import expected_gains, printed_gains
from fragbench.settings import Count, Integer, component

_STRATA = 10
_REFIT_EVERY = 10  # results
_CANDIDATES_ALONG_IM, _CANDIDATES_WITH_PARAMETERS = 200, 1000
_CRITERIA = {"closed_form": expected_gains, "printed": printed_gains}


@component
class StepwiseUncertaintyReduction(SurrogateSettings):
    """Simulates the candidate that is expected to lower the curve's posterior variance most.

    It starts with draws spread over the deciles of the IM, and draws its candidates likewise at
    each step. No candidate is simulated twice. The draws carry no importance weights.
    The source is Gauchy, Feau and Garnier's SUR paper, and Gauchy's thesis, 7.3.

    Parameters
    ----------
    trend
        ``"zero"`` or ``"linear"``: the process's mean of log(demand / threshold).
    noise
        ``"constant"``, or ``"ramp"`` for a deviation that is linear in the IM above a floor.
    hyperparameters
        ``"likelihood"`` maximises the likelihood, and ``"map"`` the posterior under the jointly
        robust prior. They are fitted again after every 10 results.
    noise_prior
        Whether to add the prior 1 / σε² on the noise (thesis, 8.6.1). It needs a prior to add to,
        so not ``"likelihood"``.
    criterion
        ``"closed_form"``, or ``"printed"`` for the papers' Algorithm 5.
    initial_size
        The number of results before the first fit: at least 3.
    candidates
        How many are scored at each step. By default 200, or 1,000 with uncertain parameters.
    integration_points
        Of the variance's integral. By default 200, or 5,000 with uncertain parameters.
    im_range
        Of that integral, in the pool's unit. By default, from the pool's median to its 99.9%
        quantile.

    Examples
    --------
    >>> from fragbench import Study
    >>> rng = np.random.default_rng(0)
    >>> pool = Pool(rng.lognormal(0, 0.6, 1000))
    >>> study = Study(StepwiseUncertaintyReduction(), pool, threshold=2.0, rng=rng)
    >>> for _ in range(4):
    ...     draws = study.ask(5)
    ...     study.tell(draws, pool.im[draws.ids] * rng.lognormal(0, 0.2, 5))
    >>> bool(1.4 < np.median(study.observed.im[-5:]) < 2.8)  # near the median capacity
    True
    """

    hyperparameters: Literal["likelihood", "map"] = "map"
    criterion: Literal["closed_form", "printed"] = "closed_form"
    initial_size: Annotated[Integer, Field(ge=3)] = 10
    candidates: Count | None = None
    integration_points: Count | None = None
    im_range: ImRange | None = None

    selects_on = frozenset({Trait.PARAMETERS})

    def memory(self, count: int) -> int:
        points = (self.candidates or 1000) + (self.integration_points or 5000)
        return 8 * (6 * count**2 + (3 * count + 128) * points)

    def start(self, pool: Pool, threshold: float, rng: np.random.Generator) -> "SurSampler":
        return SurSampler(self, pool, threshold, rng)


class SurSampler:
    """One run of SUR. Between fits of the hyperparameters, results only update the posterior."""

    def __init__(
        self,
        design: StepwiseUncertaintyReduction,
        pool: Pool,
        threshold: float,
        rng: np.random.Generator,
    ) -> None:
        self._design, self._pool, self._threshold, self._rng = design, pool, threshold, rng
        self._strata = np.array_split(pool.bins.members, min(_STRATA, len(pool)))
        self._start_order = rng.permutation(len(self._strata))
        self._taken = np.zeros(len(pool), bool)
        self._all_inputs = pool.inputs.of(pool, np.arange(len(pool)))
        self._pending: list[int] = []
        self._ids: list[int] = []
        self._demand: list[float] = []
        self._posterior: Posterior | None = None
        self._coordinates: FloatArray | None = None
        self._fitted_on = 0

    def ask(self, count: int = 1) -> Draws:
        check_enough_left(count, len(self._pool) - len(self._ids) - len(self._pending))
        believed = self._current() if len(self._ids) >= self._design.initial_size else None
        believed_count, ids = 0, np.empty(count, np.int64)
        for turn in range(count):
            if believed is None:
                ids[turn] = self._stratified_start()
            else:
                # A run still out is taken to return its mean, so that the next goes elsewhere.
                for point in self._inputs(self._pending[believed_count:]):
                    believed = believed.with_observation(point)
                believed_count = len(self._pending)
                ids[turn] = self._best_candidate(believed)
            self._taken[ids[turn]] = True
            self._pending.append(int(ids[turn]))
        return Draws(ids)

    def tell(self, draws: Draws, demand: FloatArray) -> None:
        told = draws.ids.tolist()
        self._taken[draws.ids] = True
        self._pending = [each for each in self._pending if each not in told]
        self._ids += told
        self._demand += demand.tolist()
        values = log_margin(demand, self._threshold)
        if len(self._ids) >= self._fitted_on + _REFIT_EVERY or np.isinf(values).any():
            self._posterior = None
        if self._posterior is not None:
            for point, value in zip(self._inputs(told), values, strict=True):
                self._posterior = self._posterior.with_observation(point, value)

    def exchange(self, drawn: Draws, recorded: Draws) -> None:
        self._taken[drawn.ids], self._taken[recorded.ids] = False, True
        self._pending[-len(drawn.ids) :] = recorded.ids.tolist()

    def _current(self) -> Posterior:
        if self._posterior is None:
            ids, demand = np.array(self._ids), np.array(self._demand)
            data = training_data(self._pool, self._threshold, ids, demand)
            evidence = self._design.evidence(data, self._pool)
            self._coordinates, self._fitted_on = evidence.maximise(self._coordinates), len(ids)
            self._posterior = evidence.process(self._coordinates).condition(
                data.points, data.values
            )
        return self._posterior

    def _stratified_start(self) -> int:
        turn = (len(self._ids) + len(self._pending)) % len(self._strata)
        stratum = self._strata[self._start_order[turn]]
        free = stratum[~self._taken[stratum]]
        return int(self._rng.choice(free if len(free) else np.flatnonzero(~self._taken)))

    def _best_candidate(self, posterior: Posterior) -> int:
        design, ids = self._design, self._candidates()
        _, points = integration_points(self._pool, design.im_range, design.integration_points)
        gains = _CRITERIA[design.criterion](posterior, self._inputs(ids), points)
        return int(ids[gains.argmax()])

    def _candidates(self) -> IntArray:
        pool = self._pool
        usual = _CANDIDATES_WITH_PARAMETERS if pool.seen else _CANDIDATES_ALONG_IM
        count = self._design.candidates or usual
        if count < len(pool):
            # One in each of `count` equal slices of the ranks, hence as many in each decile.
            ranks = (np.arange(count) + self._rng.random(count)) * (len(pool) / count)
            ids = pool.bins.members[np.minimum(ranks.astype(np.int64), len(pool) - 1)]
            if not self._taken[ids].all():
                # Shuffled, so that a tie does not always go to the weakest motion.
                return self._rng.permutation(ids[~self._taken[ids]])
        return self._rng.permutation(np.flatnonzero(~self._taken))[:count]

    def _inputs(self, ids: IntArray | list[int]) -> FloatArray:
        return self._all_inputs.take(np.asarray(ids, dtype=np.int64), axis=0)
