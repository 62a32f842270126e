"""Columns: one number for each motion of a pool, computed in one streamed pass and cached."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol, runtime_checkable

import numba
import numpy as np
from filelock import FileLock

from fragbench.arrays import FloatArray, IntArray
from fragbench.errors import InputError
from fragbench.files import atomic_writer
from fragbench.keys.fingerprints import POOL_VERSION, fingerprint
from fragbench.motions.block import Motions
from fragbench.motions.measures import scaling_power
from fragbench.motions.scaled import Scaled
from fragbench.motions.sources import MotionSource
from fragbench.problems.features import OfFloor
from fragbench.structures.floor import FloorFilter
from fragbench.structures.interface import Structure
from fragbench.structures.parts import for_each_response, innermost, picked_response, responses_of
from fragbench.structures.uncertain import Uncertain

# A dataclass, since its fields key the cache.
Quantity = Callable[[Motions], FloatArray]
# Told how many items are done, and out of how many.
Progress = Callable[[int, int], None]

_CHUNK = 1024  # motions that one thread takes at a time


@runtime_checkable
class TakesPairs(Protocol):
    """A structure that is shaken along two axes at once, by `motions.components`."""

    takes_pairs: bool


@dataclass(frozen=True)
class Demand:
    """A structure's response, as a column of the pool.

    Under a pair, a structure with one axis meets each component in turn, and the larger counts.
    """

    structure: Structure

    @property
    def identity(self) -> object:
        if isinstance(self.structure, Uncertain):  # what a surrogate sees changes no demand
            return "demand", self.structure.structure, self.structure.uncertain
        return "demand", self.structure

    @property
    def siblings(self) -> list["Demand"]:
        """Every response that the same pass gives, this one included."""
        return [Demand(each) for each in for_each_response(self.structure)]

    def __call__(self, motions: Motions, ids: IntArray | None = None, seed: int = 0) -> FloatArray:
        return self.pick(self.analyse(motions, ids, seed), motions)

    def analyse(
        self, motions: Motions, ids: IntArray | None, seed: int
    ) -> Mapping[str, FloatArray]:
        """An uncertain structure takes the parameters of the candidates `ids`."""
        own = innermost(self.structure)
        if motions.others and not (isinstance(own, TakesPairs) and own.takes_pairs):
            axes = [self.analyse(each, ids, seed) for each in motions.components]
            return {name: _largest([axis[name] for axis in axes]) for name in axes[0]}
        if isinstance(self.structure, Uncertain) and ids is not None:
            return self.structure.responses(motions, self.structure.draw(ids, seed))
        return responses_of(self.structure, motions)

    def pick(self, responses: Mapping[str, FloatArray], motions: Motions) -> FloatArray:
        # NumPy would spread a user's one number over the block, and a signed peak would pass.
        demand = np.asarray(responses[picked_response(self.structure)], float)
        if demand.shape != (len(motions),) or (demand < 0).any():
            fault = (
                "a negative demand" if demand.shape == (len(motions),) else f"shape {demand.shape}"
            )
            raise InputError(
                f"structure: {type(innermost(self.structure)).__name__}.demand gave {fault} for "
                f"{len(motions)} motions. Return the absolute peak of each motion."
            )
        return demand


@dataclass(frozen=True, eq=False)
class Sample:
    """Some motions of a source."""

    source: MotionSource
    ids: IntArray
    seed: int

    @property
    def key(self) -> str:
        return fingerprint(self.source.digest, self.ids, self.seed, version=POOL_VERSION)


def tabulate(
    sample: Sample, quantities: Sequence[Quantity], progress: Progress | None = None
) -> FloatArray:
    """Return a row for each quantity. Motions live only as long as their block."""
    source, ids, seed = sample.source, sample.ids, sample.seed
    if type(source) is not Scaled or not len(ids):  # a subclass may do more than scale
        return _stream(sample, quantities, progress)
    table = np.empty((len(quantities), len(ids)))
    powers = [_scaling_power(each) for each in quantities]
    if rows := [row for row, power in enumerate(powers) if power]:  # measured once a record
        parent, factor = source.scalings(ids, seed)
        records, places = np.unique(parent, return_inverse=True)
        unscaled = _stream(Sample(source.unscaled, records, seed), [quantities[r] for r in rows])
        for row, values in zip(rows, unscaled, strict=True):
            table[row] = values[places] * factor ** powers[row]
    if rows := [row for row, power in enumerate(powers) if not power]:
        # In this order a chunk holds few records, so its blocks are full and have little padding.
        order = np.concatenate(source.batches(ids, seed))
        ordered = Sample(source, ids[order], seed)
        table[np.ix_(np.array(rows), order)] = _stream(
            ordered, [quantities[r] for r in rows], progress
        )
    return table


def _scaling_power(quantity: Quantity) -> int:
    is_filtered = isinstance(quantity, OfFloor) and type(quantity.floor) is FloorFilter
    return scaling_power(quantity.measure if is_filtered else quantity)  # type: ignore[attr-defined]


def _stream(
    sample: Sample, quantities: Sequence[Quantity], progress: Progress | None = None
) -> FloatArray:
    table = np.empty((len(quantities), len(sample.ids)))
    passes = [
        fingerprint(family) if len(family := _of_one_pass(each)) > 1 else id(each)
        for each in quantities
    ]

    def fill(first: int) -> int:
        ids = sample.ids[first : first + _CHUNK]
        for batch in sample.source.batches(ids, sample.seed):
            motions = sample.source.load(ids[batch], sample.seed)
            analysed = {}
            for row, quantity, key in zip(table, quantities, passes, strict=True):
                if not isinstance(quantity, Demand):
                    row[first + batch] = quantity(motions)
                    continue
                if key not in analysed:
                    analysed[key] = quantity.analyse(motions, ids[batch], sample.seed)
                row[first + batch] = quantity.pick(analysed[key], motions)
        return first + len(ids)

    # The kernels release the GIL. numba's setting is the one that launchers know to lower.
    threads = ThreadPoolExecutor(numba.config.NUMBA_NUM_THREADS)
    try:
        for done in threads.map(fill, range(0, len(sample.ids), _CHUNK)):
            if progress:
                progress(done, len(sample.ids))
    finally:
        threads.shutdown(cancel_futures=True)
    return table


def cached_columns(
    sample: Sample,
    quantities: Sequence[Quantity],
    cache: Path,
    progress: Progress | None = None,
    alongside: Sequence[Quantity] = (),
) -> list[FloatArray]:
    """Return `tabulate`'s rows from the cache, after computing those that it lacks.

    If the motions have to be generated, the pass also caches the quantities `alongside`.
    """
    folder, size = cache / sample.key, len(sample.ids)
    folder.mkdir(parents=True, exist_ok=True)

    def path(quantity: Quantity) -> Path:
        return folder / f"{fingerprint(quantity, version=POOL_VERSION)}.npy"

    def lacking(wanted: Sequence[Quantity]) -> dict[Path, Quantity]:
        return {path(each): each for each in wanted if _load(path(each), size) is None}

    def fill(wanted: Sequence[Quantity]) -> None:
        missing = lacking([free for each in wanted for free in _of_one_pass(each)])
        rows = tabulate(sample, [*missing.values()], progress)
        for target, row in zip(missing, rows, strict=True):
            with atomic_writer(target) as file:
                np.save(file, row)

    # The system frees this lock if its holder dies.
    with FileLock(folder / "lock"):
        if own := lacking(quantities):
            others = lacking(alongside)
            try:
                fill([*own.values(), *others.values()])
            except Exception:
                if others.keys() <= own.keys():
                    raise
                fill([*own.values()])  # the fault may be another cell's, which will meet it itself
        return [np.load(path(quantity), allow_pickle=False) for quantity in quantities]


def _largest(responses: list[FloatArray]) -> FloatArray:
    """A collapse along one axis stands, even if the other gave no result."""
    values = np.array(responses, float)
    largest = np.where(np.isposinf(values).any(axis=0), np.inf, values.max(axis=0))
    return np.where((values < 0).any(axis=0), values.min(axis=0), largest)  # for `pick` to refuse


def _of_one_pass(quantity: Quantity) -> Sequence[Quantity]:
    return quantity.siblings if isinstance(quantity, Demand) else [quantity]


def _load(path: Path, size: int) -> FloatArray | None:
    try:
        column = np.load(path, allow_pickle=False)
    except (OSError, ValueError, EOFError):
        return None
    return column if column.shape == (size,) else None
