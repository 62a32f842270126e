"""Real records, each at many scale factors."""

import hashlib
from functools import cached_property, partial
from typing import Annotated

import numba
import numpy as np
from pydantic import Field

from fragbench.arrays import FloatArray, IntArray
from fragbench.motions.block import Motions
from fragbench.motions.record_set import RecordSet
from fragbench.motions.sources import Recorded
from fragbench.settings import Number, Positive, component
from fragbench.streams import stream

Factor = Annotated[Number, Field(ge=1e-3, le=1e3)]

# 2⁶⁴ over the golden ratio. Any run of its multiples, modulo 2⁶⁴, is evenly spread, and whole
# numbers keep that true for ids at which a float would have no digits left for the fraction.
_GOLDEN_STEP = np.uint64(0x9E3779B97F4A7C15)


@component
class Scaled:
    """The records of a folder or a zip, each equally likely, times a log-uniform factor.

    Consecutive candidates go round the records, and spread each one's factors evenly.

    Parameters
    ----------
    path
        A folder or a zip of records (docs/records.md).
    dt, units
        The time step in s and the unit, for files that state none.
    scale
        The lowest and the highest factor on a record's accelerations.
    pairs
        Whether a motion is both horizontal components of a recording, which share the factor.

    Examples
    --------
    >>> from pathlib import Path
    >>> Path("records").mkdir()
    >>> _ = Path("records/a.txt").write_text("0\\n0.1\\n-0.2\\n0\\n")
    >>> source = Scaled("records", dt=0.01, units="g", scale=(1, 4))
    >>> source.record_names
    ['a.txt']
    >>> parent, factor = source.scalings(np.arange(100), seed=0)
    >>> print(f"{factor.min():.0f} {np.median(factor):.0f} {factor.max():.0f}")
    1 2 4
    """

    path: str
    dt: Positive | None = None
    units: str | None = None
    scale: tuple[Factor, Factor] = (0.25, 8.0)
    pairs: bool = False

    size = None

    def __post_init__(self) -> None:
        if self.scale[0] >= self.scale[1]:
            raise ValueError(
                "scale should be [LOW,HIGH], with LOW below HIGH. For no scaling, take "
                "motions=records"
            )

    @cached_property
    def _recorded(self) -> Recorded:
        return Recorded(self.path, self.dt, self.units, self.pairs)

    @property
    def unscaled(self) -> RecordSet:
        """The records as they were read. A candidate's parent is an index into them."""
        return self._recorded.record_set

    @property
    def record_count(self) -> int:
        """How many independent motions there are: a pair counts once."""
        return self.unscaled.size

    @property
    def record_names(self) -> list[str]:
        return self.unscaled.names

    @property
    def account(self) -> str:
        """What was read, used and skipped, for a command to print."""
        low, high = self.scale
        return f"{self._recorded.account}\n  Each is scaled by {low:g} to {high:g}."

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(f"{self.unscaled.digest} {self.scale!r}".encode()).hexdigest()

    def scalings(self, ids: IntArray, seed: int) -> tuple[IntArray, FloatArray]:
        """Return each motion's record, and the factor on it."""
        rng = stream(seed, "scalings")
        order = rng.permutation(self.record_count)
        shifts = rng.integers(2**64, size=self.record_count, dtype=np.uint64)
        turn, place = np.divmod(np.asarray(ids, np.int64), self.record_count)
        share = (shifts[place] + turn.astype(np.uint64) * _GOLDEN_STEP) / 2.0**64
        low, high = self.scale
        return order[place], low * (high / low) ** share

    def batches(self, ids: IntArray, seed: int) -> list[IntArray]:
        return self.unscaled.batches(self.scalings(ids, seed)[0], seed)

    def load(self, ids: IntArray, seed: int) -> Motions:
        parent, factors = self.scalings(ids, seed)
        distinct, lanes = np.unique(parent, return_inverse=True)
        return self.unscaled.load(distinct, seed).by_component(partial(_scale, lanes, factors))


def _scale(lanes: IntArray, factors: FloatArray, records: Motions) -> Motions:
    peaks = None if records.peaks is None else records.peaks[lanes] * factors[:, None]
    acceleration = _multiples(records.acceleration, lanes, factors)
    return Motions(acceleration, records.lengths[lanes], records.dt, peaks)


@numba.njit(cache=True, nogil=True)
def _multiples(records: FloatArray, lanes: IntArray, factors: FloatArray) -> FloatArray:
    """Return `records[:, lanes] * factors`, in one pass and in the kernels' layout."""
    block = np.empty((len(records), len(lanes)))
    for sample in range(len(records)):
        for lane in range(len(lanes)):
            block[sample, lane] = records[sample, lanes[lane]] * factors[lane]
    return block
