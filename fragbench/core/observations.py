"""Observations: what the paid simulations have told."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from fragbench.arrays import BoolArray, FloatArray, IntArray
from fragbench.core.limit_state import ONLY_RESPONSE, LimitState
from fragbench.core.pool import Pool
from fragbench.errors import InputError, suggest


@dataclass(frozen=True, eq=False, repr=False)
class Observations:
    """Simulated candidates, in the order in which they were drawn: what an estimator fits.

    They come from `Study.observed`, `of_table` or `of_counts`.

    Examples
    --------
    >>> observed = Observations.of_table([0.2, 0.5, 0.9], [0.004, 0.03, 0.012], threshold=0.02)
    >>> observed
    Observations(3 results, 1 above the threshold 0.02)
    >>> observed.failed.tolist()
    [False, True, False]
    """

    pool: Pool
    threshold: float
    ids: IntArray
    demand: FloatArray
    weights: FloatArray | None  # p / q at the time of each draw
    current_weights: FloatArray | None  # p / q of the same candidates under the latest q
    independent: bool
    responses: Mapping[str, FloatArray] = field(default_factory=dict)  # by name, `demand` too
    limit_states: int = 1  # that the design aimed at

    @classmethod
    def of_whole(cls, pool: Pool, threshold: float, demand: FloatArray) -> Self:
        """Observe every candidate once."""
        ones = np.ones(len(pool))
        return cls(pool, threshold, np.arange(len(pool)), demand, ones, ones, independent=True)

    @classmethod
    def of_table(
        cls, im: ArrayLike, demand: ArrayLike, threshold: float, independent: bool = True
    ) -> Self:
        """Observe your own results, a row for each simulation.

        Parameters
        ----------
        im
            The intensity measure, positive and in any one unit.
        demand
            The peak response: `inf` for a collapse.
        threshold
            Failure is a demand above it, in the demand's unit.
        independent
            False if the rows were chosen by their IM, as stripes are.
        """
        levels, demands = _checked_im(im), np.asarray(demand, dtype=float)
        if demands.shape != levels.shape or np.isnan(demands).any():
            raise InputError("Give one demand for each IM, and no NaN. A collapse is inf.")
        if not 0 < threshold < np.inf:
            raise InputError(f"The threshold is {threshold}. It must be positive and finite.")
        weights = np.ones(len(levels)) if independent else None
        ids = np.arange(len(levels))
        return cls(Pool(levels), threshold, ids, demands, weights, weights, independent)

    @classmethod
    def of_counts(
        cls, im: ArrayLike, failures: ArrayLike, totals: ArrayLike = 1, independent: bool = True
    ) -> Self:
        """Observe outcomes alone. Each becomes a row, whose demand is infinite or zero.

        Parameters
        ----------
        im
            The intensity measure, positive and in any one unit.
        failures, totals
            The cases at each IM that failed, and that were tried. One total may serve all.
        independent
            False if the IMs were chosen, as stripes are.

        Examples
        --------
        >>> len(Observations.of_counts([0.4, 0.8], failures=[3, 12], totals=20))
        40
        """
        levels, failing, surviving = checked_counts(im, failures, totals)
        counts, demand = np.append(failing, surviving), np.repeat([np.inf, 0.0], len(levels))
        # In a fixed shuffle, since an estimator may tune itself on the first rows.
        order = np.random.default_rng(0).permutation(counts.sum())
        rows = np.repeat(np.arange(len(counts)), counts)[order]
        return cls.of_table(np.tile(levels, 2)[rows], demand[rows], 1.0, independent)

    def __len__(self) -> int:
        return len(self.ids)

    def __repr__(self) -> str:
        failures = f"{self.failed.sum():,} above the threshold {self.threshold:g}"
        return f"Observations({len(self):,} results, {failures})"

    def at(self, state: LimitState) -> Self:
        """Return the same simulations as another limit state judges them."""
        known = self.responses or {ONLY_RESPONSE: self.demand}
        if state.response not in known:
            hint = suggest(state.response, known)
            raise InputError(f"{state.name}: no response '{state.response}' was told. {hint}")
        demand = known[state.response]
        return replace(self, threshold=state.finite_threshold(demand), demand=demand)

    @property
    def parent(self) -> IntArray:
        """The record behind each row. Rows that share one are not independent."""
        return self.ids if self.pool.parent is None else self.pool.parent[self.ids]

    @cached_property
    def im(self) -> FloatArray:
        return self.pool.im[self.ids]

    @cached_property
    def log_im(self) -> FloatArray:
        return self.pool.log_im[self.ids]

    @cached_property
    def failed(self) -> BoolArray:
        return self.demand > self.threshold


def log_margin(demand: FloatArray, threshold: float) -> FloatArray:
    """Return log(demand / threshold): infinite for a collapse or a demand of zero."""
    with np.errstate(divide="ignore"):
        return np.log(np.maximum(demand, 0) / threshold)


def checked_counts(
    im: ArrayLike, failures: ArrayLike, totals: ArrayLike
) -> tuple[FloatArray, IntArray, IntArray]:
    """Return the IMs, and the failures and survivals at each. One total may serve every IM."""
    levels = _checked_im(im)
    failing, tried = np.asarray(failures, dtype=float), np.asarray(totals, dtype=float)
    if failing.shape != levels.shape or tried.shape not in ((), levels.shape):
        raise InputError("Give one number of failures for each IM, and one total for each or all.")
    tried = np.broadcast_to(tried, levels.shape)
    whole = (failing == np.rint(failing)) & (tried == np.rint(tried)) & (tried < 2**53)
    if len(wrong := np.flatnonzero(~(whole & (failing >= 0) & (failing <= tried)))):
        raise InputError(
            f"Row {wrong[0] + 1} has {failing[wrong[0]]:g} failures out of {tried[wrong[0]]:g}. "
            "Both must be whole numbers, with failures between 0 and the total."
        )
    if not tried.any():
        raise InputError("Every total is zero, so there is nothing to fit.")
    return levels, failing.astype(np.int64), (tried - failing).astype(np.int64)


def _checked_im(im: ArrayLike) -> FloatArray:
    levels = np.asarray(im, dtype=float)
    if levels.ndim != 1 or not len(levels):
        raise InputError("Give the IMs as one row of numbers.")
    if len(wrong := np.flatnonzero(~((levels > 0) & (levels < np.inf)))):
        raise InputError(
            f"Row {wrong[0] + 1} has the IM {levels[wrong[0]]:g}. It must be positive and finite."
        )
    return levels
