"""A problem: a pool, a threshold, a way to simulate and, if affordable, the truth."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from fragbench.arrays import BoolArray, FloatArray, IntArray
from fragbench.core.pool import Pool
from fragbench.problems.kernel_ridge import KernelRidge
from fragbench.problems.reference import ClusteredCurve, TrueCurve


@dataclass(frozen=True, eq=False)
class OpenProblem:
    """A pool whose answers are unknown until paid for. A run with no result gives NaN."""

    pool: Pool
    threshold: float
    simulate: Callable[[IntArray], FloatArray]
    im_label: str
    demand_label: str


@dataclass(frozen=True, eq=False)
class Problem:
    """A pool with its answers. A design is handed `pool` and `threshold`, never this."""

    pool: Pool
    threshold: float
    demand: FloatArray
    test: Pool
    test_demand: FloatArray
    reference: ClusteredCurve | TrueCurve
    im_label: str
    demand_label: str
    records_per_replicate: int | None = None  # None if all replicates share the pool

    def simulate(self, ids: IntArray) -> FloatArray:
        return self.demand[ids]

    @property
    def record_count(self) -> int:
        return len(self._records[1])

    @property
    def has_test_set(self) -> bool:
        """A test on other scalings of the simulated records would flatter every method."""
        return self.test is not self.pool or self.record_count == len(self.pool)

    def drawn(self, rng: np.random.Generator) -> Self:
        """Return one replicate's problem, whose pool is a sample of this one's records.

        Records are drawn with replacement, each with all its scalings. They are then independent,
        and this pool is their population. One that is drawn twice counts as two.
        """
        members, starts, counts = self._records
        chosen = rng.integers(len(starts), size=self.records_per_replicate)
        parent = np.repeat(np.arange(len(chosen)), counts[chosen])
        within = np.arange(len(parent)) - (np.cumsum(counts[chosen]) - counts[chosen])[parent]
        ids = members[starts[chosen][parent] + within]
        pool = self.pool.subset(ids)
        pool = pool if pool.parent is None else replace(pool, parent=parent)
        own = replace(self, pool=pool, demand=self.demand[ids], records_per_replicate=None)
        if self.test is not self.pool:
            return own
        if not len(left_out := np.setdiff1d(members, ids)):
            return replace(own, test=pool, test_demand=own.demand)
        return replace(own, test=self.pool.subset(left_out), test_demand=self.demand[left_out])

    @cached_property
    def _records(self) -> tuple[IntArray, IntArray, IntArray]:
        """The candidates in order of record, where each record starts there, and its count."""
        parent = np.arange(len(self.pool)) if self.pool.parent is None else self.pool.parent
        members = np.argsort(parent, kind="stable")
        _, starts, counts = np.unique(parent[members], return_index=True, return_counts=True)
        return members, starts, counts

    @property
    def test_im(self) -> FloatArray:
        return self.test.im

    @property
    def test_failed(self) -> BoolArray:
        return self.test_demand > self.threshold

    def conditional_reference(self, im: FloatArray, points: FloatArray) -> FloatArray:
        """Return the reference at IMs whose surrogate inputs, parameters included, are `points`."""
        mean = self.reference.probability(im)
        return np.clip(mean + self._parameter_effect(points), 0, 1) if self.pool.seen else mean

    @cached_property
    def _parameter_effect(self) -> KernelRidge:
        # Fitted about the mean curve, to which it then falls back where candidates are few.
        residual = (self.demand > self.threshold) - self.reference.probability(self.pool.im)
        return KernelRidge.fit(self.pool, residual)
