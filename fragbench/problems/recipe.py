"""A recipe: all that decides a problem, and how to build it."""

import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

import numpy as np

from fragbench.arrays import FloatArray, IntArray
from fragbench.core.pool import Pool
from fragbench.errors import InputError, InputWarning
from fragbench.keys.fingerprints import fingerprint
from fragbench.motions.measures import PGA, IntensityMeasure
from fragbench.motions.sources import Generated, MotionSource, ScalesRecords
from fragbench.problems.columns import Demand, Progress, Quantity, Sample, cached_columns, tabulate
from fragbench.problems.features import features_for
from fragbench.problems.problem import OpenProblem, Problem
from fragbench.problems.pushover_features import Backbone
from fragbench.problems.reference import ClusteredCurve, SmoothedCurve, TrueCurve
from fragbench.problems.thresholds import Ductility, Threshold, rule_for
from fragbench.streams import stream
from fragbench.structures.external import interrupt_solvers
from fragbench.structures.interface import KnownCase, Structure
from fragbench.structures.parts import solver_of, tuned
from fragbench.structures.table import Table
from fragbench.structures.uncertain import Uncertain

# Test and reference motions start here, so that they stay the same whatever the pool's size.
_FIRST_TEST_ID, _FIRST_REFERENCE_ID = 2**40, 2**41
_COSTLY_BATCH = 32  # simulations between two reports of progress


def takes_motions(structure: object) -> bool:
    """Tell a structure that is shaken from a table or a known case, which bring their own IMs."""
    return not isinstance(structure, Table | KnownCase)


@dataclass(frozen=True)
class Recipe:
    """A known case or a table uses neither `motions` nor `im`.

    Records, a table or a costly solver give at most `size` candidates, which are also the test set.
    Scaled records have no test set but those that a replicate's own pool left out.
    """

    structure: Structure | KnownCase | Table
    motions: MotionSource = Generated()  # noqa: RUF009 (immutable)
    im: IntensityMeasure = PGA()  # noqa: RUF009
    threshold: Threshold = Ductility()  # noqa: RUF009
    size: int = 100_000
    test_size: int = 10_000
    seed: int = 0
    clusters: int | None = None  # for a K-means reference curve in place of the spline
    reference_size: int | None = None  # other motions, for a reference that is not the pool's own
    features: bool = False  # whether the pool holds them. They change no other number
    per_replicate: int | Literal["all"] | None = None  # records in a replicate's own pool
    twin: bool = True  # whether the pool holds the linear twin's response, if there is one
    pushover: Backbone | None = None  # for further features

    @property
    def pool_size(self) -> int:
        return min(self.size, self._available or self.size)

    @property
    def key(self) -> str:
        """Changes with the settings, the content of the input files and the numerics."""
        if takes_motions(self.structure):
            key = fingerprint(self.sample.key, self.measure, self.structure, self.threshold)
        else:
            key = fingerprint(self.structure, self.threshold, self.size, self.test_size, self.seed)
        if self._has_independent_reference:
            key = fingerprint(key, "reference", self.reference_size)
        if self.per_replicate is not None:
            key = fingerprint(key, "own pools", self.per_replicate)
        if takes_motions(self.structure) and self._twin is None and self._shaken.linear_twin():
            key = fingerprint(key, "no twin")
        if self.pushover is not None:
            key = fingerprint(key, self.pushover)
        return key if self.clusters is None else fingerprint(key, self.clusters)

    @property
    def is_open(self) -> bool:
        """Tell whether the solver costs too much to simulate the whole pool."""
        solver = solver_of(self.structure)
        return solver is not None and not solver.reference

    @property
    def sample(self) -> Sample:
        """The motions: the pool's, then the test set's."""
        ids = self._ids()
        if self._has_new_motions:
            ids = np.append(ids, _FIRST_TEST_ID + np.arange(self.test_size))
        return Sample(self.motions, ids, self.seed)

    @property
    def outline(self) -> Pool:
        """A pool of one made-up candidate, with the kinds of column that the real one will have."""
        one = np.ones(1)
        if isinstance(self.structure, Table):
            return self.structure.simulations.pool.subset(slice(1))
        if isinstance(self.structure, KnownCase):
            return Pool(one)
        twin = None if self._twin is None else one
        seen = self.structure.seen if isinstance(self.structure, Uncertain) else ()
        pool = Pool(one, twin, seen=seen, features=dict.fromkeys(self._features, one))
        return replace(pool, parent=np.zeros(1, int), scale=one) if self._is_scaled else pool

    def check(self) -> None:
        """Refuse now what could only be refused after the simulations."""
        if self.reference_size is not None and not self._has_new_motions:
            raise InputError(
                "pool.reference_size: an independent reference needs generated motions and a "
                "built-in structure. Set it to null."
            )
        if self.per_replicate is not None and self.is_open:
            raise InputError(
                "pool.per_replicate: own pools are drawn from one that is simulated whole. "
                "Set it to null, or pay for that with structure.reference=true."
            )
        if self.is_open or not self._rule.needs_demands:
            self._threshold_without_demands()

    def build(
        self,
        cache: Path | None = None,
        progress: Progress | None = None,
        alongside: Sequence["Recipe"] = (),
    ) -> Problem:
        """Simulate the whole pool. Recipes `alongside` that share its motions share the pass."""
        problem = self._build(cache, progress, alongside)
        if self.per_replicate is None:
            return problem
        records = problem.record_count if self.per_replicate == "all" else self.per_replicate
        return replace(problem, records_per_replicate=records)

    def _build(
        self, cache: Path | None, progress: Progress | None, alongside: Sequence["Recipe"]
    ) -> Problem:
        if isinstance(self.structure, Table):
            return self._build_tabulated(self.structure)
        if isinstance(self.structure, KnownCase):
            return self._build_known(self.structure)
        labels = self.measure.label, self.structure.demand_label
        everything, columns = self._candidates(cache, progress, alongside)
        if self._is_costly:
            return self._finite(everything, self._pay_for_all(progress), *labels)
        demand, own, tested = columns[1], slice(self.pool_size), slice(self.pool_size, None)
        problem = self._finite(everything.subset(own), demand[own], *labels)
        if len(demand) == self.pool_size:
            return problem
        if self._has_independent_reference:
            sample = Sample(
                self.motions, _FIRST_REFERENCE_ID + np.arange(self.reference_size or 0), self.seed
            )
            im, other = self._columns(sample, lambda r: r._scored, cache, progress, alongside)
            reference = SmoothedCurve.fit(im, other > problem.threshold, self.clusters)
            problem = replace(problem, reference=reference)
        return replace(problem, test=everything.subset(tested), test_demand=demand[tested])

    def build_open(
        self, cache: Path | None = None, progress: Progress | None = None
    ) -> OpenProblem:
        """Measure the pool, and leave each simulation until it is asked for."""
        pool, threshold = (
            self._candidates(cache, progress, ())[0],
            self._threshold_without_demands(),
        )
        labels = self.measure.label, self.structure.demand_label
        return OpenProblem(pool, threshold, self._simulate, *labels)

    def _candidates(
        self, cache: Path | None, progress: Progress | None, alongside: Sequence["Recipe"]
    ) -> tuple[Pool, list[FloatArray]]:
        sample = self.sample
        columns = self._columns(sample, lambda r: r._quantities, cache, progress, alongside)
        count = len(columns) - len(self._features)
        twin = None if self._twin is None else columns[count - 1]
        features = dict(zip(self._features, columns[count:], strict=True))
        pool = Pool(columns[0], twin, features=features)
        if isinstance(self.motions, ScalesRecords):
            parent, scale = self.motions.scalings(sample.ids, self.seed)
            pool = replace(pool, parent=parent, scale=scale)
        if isinstance(self.structure, Uncertain):
            parameters = self.structure.draw(sample.ids, self.seed)
            pool = replace(pool, parameters=parameters, seen=self.structure.seen)
        return pool, columns

    def _columns(
        self,
        sample: Sample,
        wanted: Callable[["Recipe"], list[Quantity]],
        cache: Path | None,
        progress: Progress | None,
        alongside: Sequence["Recipe"],
    ) -> list[FloatArray]:
        if cache is None:
            return list(tabulate(sample, wanted(self), progress))
        extra = [
            each for other in alongside if self._shares_motions(other) for each in wanted(other)
        ]
        return cached_columns(sample, wanted(self), cache, progress, extra)

    def _simulate(self, positions: IntArray) -> FloatArray:
        ids, demand = self._ids()[positions], np.empty(len(positions))
        batches = self.motions.batches(ids, self.seed)

        def solve(batch: IntArray) -> None:
            motions = self.motions.load(ids[batch], self.seed)
            demand[batch] = Demand(self._shaken)(motions, ids[batch], self.seed)

        # Records with different time steps are apart, but should still run at once.
        with ThreadPoolExecutor(len(batches)) as threads:
            try:
                list(threads.map(solve, batches))
            except KeyboardInterrupt:
                interrupt_solvers()
                raise
        return demand

    def _pay_for_all(self, progress: Progress | None) -> FloatArray:
        demand = np.empty(self.pool_size)
        for first in range(0, len(demand), _COSTLY_BATCH):
            positions = np.arange(first, min(first + _COSTLY_BATCH, len(demand)))
            demand[positions] = self._simulate(positions)
            if progress:
                progress(first + len(positions), len(demand))
        return demand

    def _finite(self, pool: Pool, demand: FloatArray, im_label: str, demand_label: str) -> Problem:
        """Return the problem whose pool is also its test set."""
        if (unknown := np.isnan(demand)).any():
            message = (
                f"{unknown.sum()} of {len(demand)} candidates have no demand and are left out."
            )
            if unknown.sum() > len(demand) - 2:
                raise InputError(f"{message} Mend the structure.")
            warnings.warn(message, InputWarning, stacklevel=1)
            pool, demand = pool.subset(np.flatnonzero(~unknown)), demand[~unknown]
        threshold = self._resolve_threshold(demand)
        kind = SmoothedCurve if self.clusters is None else ClusteredCurve
        reference = kind.fit(pool.im, demand > threshold, self.clusters, pool.parent)
        return Problem(pool, threshold, demand, pool, demand, reference, im_label, demand_label)

    def _build_tabulated(self, table: Table) -> Problem:
        rows, ids = table.simulations, self._ids()
        return self._finite(
            rows.pool.subset(ids), rows.demand[ids], table.im_label, table.demand_label
        )

    def _build_known(self, case: KnownCase) -> Problem:
        im, demand = case.sample(self.size, stream(self.seed, "pool"))
        test_im, test_demand = case.sample(self.test_size, stream(self.seed, "test set"))
        threshold = self._resolve_threshold(demand)
        truth, labels = TrueCurve(case, threshold), (case.im_label, case.demand_label)
        return Problem(Pool(im), threshold, demand, Pool(test_im), test_demand, truth, *labels)

    @property
    def _rule(self) -> Threshold:
        return rule_for(self.threshold, self.structure)

    def _threshold_without_demands(self) -> float:
        if self._rule.needs_demands:
            raise InputError(
                "threshold: a quantile needs every demand of the pool. "
                "Use threshold=fixed, or pay for them all with structure.reference=true."
            )
        return self._rule.resolve(np.empty(0), self.structure.yield_demand)

    def _resolve_threshold(self, demand: FloatArray) -> float:
        threshold = self._rule.resolve(demand, self.structure.yield_demand)
        if np.isinf(threshold):
            raise InputError(
                f"threshold: {np.isinf(demand).mean():.1%} of the pool collapses, so that quantile "
                "is infinite. Lower threshold.level, or use threshold=fixed."
            )
        if not (demand.min() <= threshold < demand.max() and threshold > 0):
            raise InputError(
                f"threshold: at {threshold:.4g}, {'none' if threshold >= demand.max() else 'all'} "
                f"of the pool's {len(demand)} candidates fail, so there is no curve to find. "
                f"Choose one between {demand.min():.4g} and {demand.max():.4g}, "
                "or threshold=quantile."
            )
        return threshold

    def _shares_motions(self, other: "Recipe") -> bool:
        if not takes_motions(other.structure) or other._is_costly != self._is_costly:
            return False
        free = "structure", "im", "threshold", "features", "per_replicate", "twin", "pushover"
        return self == replace(other, **{name: getattr(self, name) for name in free})

    def _ids(self) -> IntArray:
        if self._available is None:
            return np.arange(self.size)
        return np.sort(stream(self.seed, "pool").permutation(self._available)[: self.size])

    @property
    def _available(self) -> int | None:
        if isinstance(self.structure, Table):
            return len(self.structure.simulations.im)
        return self.motions.size if takes_motions(self.structure) else None

    @property
    def _is_costly(self) -> bool:
        return solver_of(self.structure) is not None

    @property
    def _is_scaled(self) -> bool:
        return takes_motions(self.structure) and isinstance(self.motions, ScalesRecords)

    @property
    def _has_new_motions(self) -> bool:
        """Tell whether motions that owe nothing to the pool's can be had, and simulated."""
        return self._available is None and not (self._is_costly or self._is_scaled)

    @property
    def _twin(self) -> Structure | None:
        return self._shaken.linear_twin() if self.twin else None

    @property
    def _has_independent_reference(self) -> bool:
        return self.reference_size is not None and takes_motions(self.structure)

    @property
    def _scored(self) -> list[Quantity]:
        return [self.measure, Demand(self._shaken)]

    @property
    def _shaken(self) -> Structure:
        assert not isinstance(self.structure, Table | KnownCase)
        return self.structure

    @property
    def measure(self) -> IntensityMeasure:
        return tuned(self.im, self._shaken)

    @property
    def _quantities(self) -> list[Quantity]:
        """The IM, the demand if it is affordable, the linear twin's if any, and the features."""
        structure, twin = self._shaken, self._twin
        own = [] if self._is_costly else [Demand(structure)]
        linear = [] if twin is None else [Demand(twin)]
        return [self.measure, *own, *linear, *self._features.values()]

    @property
    def _features(self) -> dict[str, Quantity]:
        if not self.features:
            return {}
        return dict(features_for(self._shaken, self.measure, self.twin, self.pushover))
