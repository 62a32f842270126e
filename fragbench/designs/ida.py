"""Incremental dynamic analysis by hunt and fill, after Vamvatsikos and Cornell."""

import math
from typing import Annotated

import numpy as np
from pydantic import Field

from fragbench.arrays import FloatArray, IntArray
from fragbench.core.design import Draws, check_enough_left
from fragbench.core.pool import Pool
from fragbench.core.traits import Trait
from fragbench.designs.ladders import Ladders
from fragbench.settings import Number, component

_UNKNOWN, _SURVIVED, _FAILED = 0, 1, 2
# In log IM. The usual dispersion counts as two records beside those that are traced.
_FIRST_STEP, _USUAL_DISPERSION = math.log(2), 0.4
_GROWTH = 1.5  # of a hunt's step
_PULL = 1e-3  # among equal gaps, the one nearest the usual capacity is filled first
_TIER = 1e3  # exceeds any gap


@component
class HuntAndFill:
    """Traces one record after another to its capacity, after Vamvatsikos and Cornell.

    A hunt starts just under the median capacity of the earlier records, and takes growing steps
    until a survival and a failure bracket the capacity. Bisection then narrows the bracket. Once
    every record is traced, further runs narrow the widest brackets, and then fill the gaps beneath
    them, where an earlier crossing may hide. A batch traces several records side by side.

    Parameters
    ----------
    tolerance
        A record is traced once its first failure's IM is within this share of the survival below.
        The default is coarse: on a small budget, more records are worth more than narrow brackets.

    Examples
    --------
    >>> from fragbench import Study
    >>> scale = np.geomspace(0.25, 8, 200)
    >>> pool = Pool(scale, parent=np.zeros(200), scale=scale)  # one record, which fails above 3
    >>> study = Study(HuntAndFill(), pool, 3.0, np.random.default_rng(0))
    >>> for _ in range(9):
    ...     draws = study.ask()
    ...     study.tell(draws, scale[draws.ids])
    >>> f"{study.observed.im[study.observed.failed].min():.1f}"
    '3.0'
    """

    tolerance: Annotated[Number, Field(ge=0, le=10)] = 0.5

    needs = frozenset({Trait.SCALINGS})
    # Runs crowd round each record's own capacity, so half fail at any IM. A fit that does not know
    # their records would find a curve that is far too flat.
    selects_on = frozenset({Trait.SCALINGS})

    def start(self, pool: Pool, threshold: float, rng: np.random.Generator) -> "HuntSampler":
        return HuntSampler(Ladders(pool, rng), threshold, math.log1p(self.tolerance))


class HuntSampler:
    """One run of the design. All IMs are logarithms."""

    def __init__(self, ladders: Ladders, threshold: float, tolerance: float) -> None:
        self._ladders, self._threshold, self._tolerance = ladders, threshold, tolerance
        self._log_im = ladders.log_im
        self._outcome = np.full(len(self._log_im), _UNKNOWN, np.int8)  # by id
        self._untraced = list(range(len(ladders)))
        self._awaited: set[int] = set()  # records with a run that is not yet told
        self._capacities: dict[int, float] = {}  # rough, by record
        self._fills: dict[int, tuple[float, int]] = {}  # each record's best (priority, id)
        self._centre, self._step = float(np.median(self._log_im)), _FIRST_STEP

    def ask(self, count: int = 1) -> Draws:
        check_enough_left(count, np.count_nonzero(self._ladders.free))
        ids = np.empty(count, np.int64)
        for index in range(count):
            ids[index] = self._choose()
            self._mark(ids[index : index + 1], free=False)
        return Draws(ids)

    def tell(self, draws: Draws, demand: FloatArray) -> None:
        self._outcome[draws.ids] = np.where(demand > self._threshold, _FAILED, _SURVIVED)
        self._mark(draws.ids, free=False)
        for record in self._ladders.record[draws.ids].tolist():
            inside, low, high = self._bracket(record)
            if math.isfinite(high - low):
                self._capacities[record] = (low + high) / 2
            elif not len(inside):  # beyond the record's range, which shows only one side
                beyond = max(low, self._centre) if high == math.inf else min(high, self._centre)
                self._capacities[record] = beyond

    def exchange(self, drawn: Draws, recorded: Draws) -> None:
        self._mark(drawn.ids, free=True)
        self._mark(recorded.ids, free=False)

    def _mark(self, ids: IntArray, free: bool) -> None:
        self._ladders.free[ids] = free
        for record in self._ladders.record[ids].tolist():
            rungs = self._ladders.rungs(record)
            out = ~self._ladders.free[rungs] & (self._outcome[rungs] == _UNKNOWN)
            (self._awaited.add if out.any() else self._awaited.discard)(record)
            self._fills.pop(record, None)

    def _choose(self) -> int:
        while True:
            record = next((each for each in self._untraced if each not in self._awaited), None)
            if record is None:
                break
            if (chosen := self._trace(record)) is not None:
                return chosen
            self._untraced.remove(record)
        for record in set(range(len(self._ladders))) - self._fills.keys():
            self._fills[record] = self._fill(record)
        return max(self._fills.values())[1]

    def _bracket(self, record: int) -> tuple[IntArray, float, float]:
        """Return the rungs between the first failure and the survival below, and those two IMs."""
        rungs = self._ladders.rungs(record)
        outcome = self._outcome[rungs]
        top = min(np.flatnonzero(outcome == _FAILED), default=len(rungs))
        bottom = max(np.flatnonzero(outcome[:top] == _SURVIVED), default=-1)
        low = self._log_im[rungs[bottom]] if bottom >= 0 else -math.inf
        high = self._log_im[rungs[top]] if top < len(rungs) else math.inf
        return rungs[bottom + 1 : top], float(low), float(high)

    def _trace(self, record: int) -> int | None:
        """Return the record's next run, or None once it is traced."""
        inside, low, high = self._bracket(record)
        if high - low <= self._tolerance:
            return None
        if math.isfinite(high - low):
            return self._ladders.nearest(inside, (low + high) / 2)
        if not (runs := np.count_nonzero(self._outcome[self._ladders.rungs(record)])):
            self._learn()
            return self._ladders.nearest(inside, self._centre - self._step / 2)
        step = self._step * _GROWTH ** min(int(runs) - 1, 10)
        return self._ladders.nearest(inside, low + step if high == math.inf else high - step)

    def _learn(self) -> None:
        """Take a hunt's start and step from the capacities so far."""
        if known := len(self._capacities):
            capacities = np.fromiter(self._capacities.values(), float)
            variance = (known * capacities.var() + 2 * _USUAL_DISPERSION**2) / (known + 1)
            self._centre, self._step = float(np.median(capacities)), math.sqrt(variance)

    def _fill(self, record: int) -> tuple[float, int]:
        """Return the priority and id of the rung that lies farthest from the record's runs."""
        rungs = self._ladders.rungs(record)
        free = self._ladders.free[rungs]
        if not free.any():
            return -math.inf, -1
        _, low, high = self._bracket(record)
        levels = self._log_im[rungs[free]]
        gap = np.abs(levels[:, None] - self._log_im[rungs[~free]]).min(axis=1, initial=self._step)
        tier = np.where(levels >= high, 0, np.where(levels <= low, 1, 2))
        # The farther beneath the bracket, the less likely a hidden crossing.
        priority = _TIER * tier + gap / (1 + np.maximum(low - levels, 0) / self._step) ** 2
        priority -= _PULL * np.abs(levels - self._centre)
        return float(priority.max()), int(rungs[free][priority.argmax()])
