"""The ask-and-tell loop's memory: one run of a design, and what it has been told."""

import math
from collections.abc import Mapping, Sequence
from itertools import chain

import numpy as np
from numpy.typing import ArrayLike

from fragbench.arrays import FloatArray
from fragbench.core.checks import check_draws
from fragbench.core.design import AimsAtSeveral, Design, Draws, RemembersDraws, Reweights
from fragbench.core.limit_state import LimitState
from fragbench.core.observations import Observations
from fragbench.core.pool import Pool
from fragbench.core.traits import Trait, Traits
from fragbench.errors import InputError
from fragbench.keys.users_code import is_built_in

# One for each draw, or by response where limit states concern several.
Demands = ArrayLike | Mapping[str, ArrayLike]


class Study:
    """Ask for candidates, simulate them by any means, tell the demands, and fit `observed`.

    The benchmark and a campaign both run this loop (Algorithm 1 of Gauchy, Feau and Garnier's
    IS-AL paper, for any design).

    Parameters
    ----------
    design
        Chooses the candidates.
    pool
        The candidates.
    threshold
        Failure is a demand above it, in the demand's unit.
    rng
        The design's random stream.

    Examples
    --------
    >>> from fragbench import MaximumLikelihood, Random
    >>> rng = np.random.default_rng(0)
    >>> pool = Pool(rng.lognormal(0.0, 0.8, 1000))
    >>> study = Study(Random(), pool, 1.0, rng)
    >>> draws = study.ask(400)
    >>> study.tell(draws, pool.im[draws.ids] / 1.5 * rng.lognormal(0.0, 0.3, 400))
    >>> study
    Study(Random(), 400 results, threshold 1)
    >>> abs(MaximumLikelihood().fit(study.observed, rng).median - 1.5) < 0.1
    True
    """

    def __init__(
        self,
        design: Design,
        pool: Pool,
        threshold: float | Sequence[LimitState],
        rng: np.random.Generator,
    ) -> None:
        states = threshold if isinstance(threshold, Sequence) else [LimitState("", threshold)]
        self._design, self._pool, self._first = design, pool, states[0]
        if isinstance(design, AimsAtSeveral):
            self._sampler, self._aims = design.start_for(pool, states, rng), states
        else:
            self._sampler, self._aims = design.start(pool, self._first.threshold, rng), ()
        self._ids: list[int] = []
        self._responses: dict[str, list[float]] = {each.response: [] for each in states}
        self._weights: list[float] = []

    def __len__(self) -> int:
        return len(self._ids)

    def __repr__(self) -> str:
        return f"Study({self._design!r}, {len(self)} results, threshold {self._first.threshold:g})"

    def ask(self, count: int = 1) -> Draws:
        """Return the design's next `count` candidates. Earlier ones need not have been told."""
        draws = self._sampler.ask(count)
        if not is_built_in(self._sampler):
            check_draws(draws, count, len(self._pool), type(self._sampler).__name__)
        return draws

    def ask_again(self, recorded: Draws) -> None:
        """Go through an earlier ask, whose draws stand even if the design would now pick others.

        That happens once a result is corrected, or on a machine that rounds differently.
        """
        drawn = self._sampler.ask(len(recorded.ids))
        if not np.array_equal(drawn.ids, recorded.ids) and isinstance(
            self._sampler, RemembersDraws
        ):
            self._sampler.exchange(drawn, recorded)

    def tell(self, draws: Draws, demand: Demands) -> None:
        """Give a demand for each of the draws, in the threshold's unit. A collapse is `inf`."""
        told = self._by_response(draws, demand)
        if _holds_nan(told):
            raise InputError("Tell one demand for each draw, and no NaN.")
        self._record(draws, told)

    def tell_known(self, draws: Draws, demand: Demands) -> None:
        """Tell the runs that have a result. NaN is neither a failure nor a survival."""
        told = self._by_response(draws, demand)
        if not _holds_nan(told):
            self._record(draws, told)
        elif (known := ~np.isnan([*told.values()]).any(axis=0)).any():
            weights = None if draws.weights is None else draws.weights[known]
            self._record(Draws(draws.ids[known], weights), {k: v[known] for k, v in told.items()})

    @property
    def observed(self) -> Observations:
        """All that has been told, for an estimator to fit."""
        ids = np.array(self._ids, dtype=np.int64)
        responses = {name: np.array(values) for name, values in self._responses.items()}
        weights = current = np.array(self._weights) if len(self._weights) == len(ids) else None
        if weights is not None and isinstance(self._sampler, Reweights):
            current = self._sampler.current_weights(ids)
        independent = Trait.INDEPENDENT in Traits.of(self._design).gives
        threshold, demand = self._first.threshold, responses[self._first.response]
        aims = max(len(self._aims), 1)
        return Observations(
            self._pool, threshold, ids, demand, weights, current, independent, responses, aims
        )

    def _by_response(self, draws: Draws, demand: Demands) -> dict[str, FloatArray]:
        given = demand if isinstance(demand, Mapping) else {self._first.response: demand}
        if given.keys() != self._responses.keys():
            raise InputError(f"Tell these responses, and no others: {', '.join(self._responses)}.")
        told = {name: np.array(values, float, ndmin=1) for name, values in given.items()}
        if any(values.shape != draws.ids.shape for values in told.values()):
            raise InputError("Tell one demand for each draw, and no NaN.")
        return told

    def _record(self, draws: Draws, told: dict[str, FloatArray]) -> None:
        aimed = [told[each.response] for each in self._aims]
        self._sampler.tell(draws, np.column_stack(aimed) if aimed else told[self._first.response])
        self._ids += draws.ids.tolist()
        for name, values in told.items():
            self._responses[name] += values.tolist()
        if draws.weights is not None:
            self._weights += draws.weights.tolist()


def _holds_nan(told: dict[str, FloatArray]) -> bool:
    """On a single run, NumPy's test would cost as much as some designs' whole step."""
    return any(map(math.isnan, chain.from_iterable(map(np.ndarray.tolist, told.values()))))
