"""Where a pool's motions come from. A source gives any motion again from its index."""

import hashlib
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Protocol, runtime_checkable

import numpy as np

from fragbench.arrays import FloatArray, IntArray
from fragbench.files import write_atomically
from fragbench.keys.fingerprints import added_setting
from fragbench.motions.block import LANES, Motions
from fragbench.motions.calibration import DEFAULT_CALIBRATION, FIXED_CORNER_CALIBRATION, Calibration
from fragbench.motions.folders import Folder, read_files
from fragbench.motions.generator import MotionParameters, simulate_pooled
from fragbench.motions.pairs import account_of_pairs, in_pairs
from fragbench.motions.record_set import RecordSet
from fragbench.motions.records import Record
from fragbench.motions.selection import account, ground_motions
from fragbench.settings import Positive, component
from fragbench.streams import stream

# Parameters are drawn for this many consecutive motions at once. Changing it changes every motion.
_PAGE = 512
_FIXED_CORNER = "fixed_corner"  # the name by which a user asks for that shipped calibration


@runtime_checkable
class MotionSource(Protocol):
    """Gives the same motion for an index and a seed, whenever it is asked."""

    @property
    def size(self) -> int | None:
        """How many motions there are, or None if they never run out."""

    @property
    def digest(self) -> str:
        """A hash of everything that decides the motions, the seed aside."""

    def batches(self, ids: IntArray, seed: int) -> list[IntArray]:
        """Split positions in `ids` into groups that `load` can take at once."""

    def load(self, ids: IntArray, seed: int) -> Motions: ...


@runtime_checkable
class ScalesRecords(Protocol):
    """A source whose motions are multiples of fewer records."""

    def scalings(self, ids: IntArray, seed: int) -> tuple[IntArray, FloatArray]:
        """Return each motion's record, and the factor on it."""


@component
class Generated:
    """Synthetic motions, each with its own parameters drawn from a calibration."""

    # A table from `fragbench calibrate`, "fixed_corner", or None for the shipped one.
    calibration: str | None = None

    size = None

    @property
    def _table(self) -> Path:
        if self.calibration == _FIXED_CORNER:
            return FIXED_CORNER_CALIBRATION
        return Path(self.calibration or DEFAULT_CALIBRATION).expanduser()

    @cached_property
    def _calibration(self) -> Calibration:
        return Calibration.load(self._table)

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self._calibration.fits.tobytes()).hexdigest()

    def save_calibration(self, path: Path) -> None:
        """Write a table from which `Generated` gives these motions."""
        write_atomically(path, self._table.read_bytes())

    def batches(self, ids: IntArray, seed: int) -> list[IntArray]:
        # Lanes wait for the longest motion beside them, so put like lengths together.
        lengths = [self.parameters(index, seed).length for index in ids]
        return _in_lanes(np.argsort(lengths, kind="stable"))

    def parameters(self, index: int, seed: int) -> MotionParameters:
        page, row = divmod(int(index), _PAGE)
        return _parameter_page(self._calibration, seed, page)[row]

    def load(self, ids: IntArray, seed: int) -> Motions:
        parameters = [self.parameters(index, seed) for index in ids]
        return simulate_pooled(parameters, seed, ids)


@component
class Rescaled(Generated):
    """Generated motions whose calibrated amplitudes are all multiplied by `factor`.

    They stand in for the papers' motions, so without a `calibration` their corner is fixed.
    """

    factor: Positive = 1.0

    @cached_property
    def _calibration(self) -> Calibration:
        own = Generated(self.calibration or _FIXED_CORNER)._calibration
        is_amplitude = np.array(MotionParameters._fields[: own.fits.shape[1]]) == "amplitude"
        return Calibration(own.names, own.fits * np.where(is_amplitude, self.factor, 1))

    def save_calibration(self, path: Path) -> None:
        self._calibration.save(path, f"The amplitudes are the fitted ones times {self.factor:g}.")


@component
class Recorded:
    """The records of a folder or a zip, unscaled. `dt` and `units` serve where none is stated."""

    path: str
    dt: Positive | None = None
    units: str | None = None
    pairs: bool = added_setting(False)  # whether a motion is both horizontal components

    @cached_property
    def _folder(self) -> Folder:
        return read_files(Path(self.path).expanduser(), self.dt, self.units)

    @cached_property
    def records(self) -> list[Record]:
        return ground_motions(self._folder)

    @cached_property
    def record_set(self) -> RecordSet:
        return RecordSet(in_pairs(self.records) if self.pairs else [(r,) for r in self.records])

    @property
    def account(self) -> str:
        """What was read, used and skipped, for a command to print."""
        paired = f"\n  {account_of_pairs(self.records)}" if self.pairs else ""
        return account(self._folder, self.records) + paired

    @property
    def size(self) -> int:
        return self.record_set.size

    @property
    def digest(self) -> str:
        return self.record_set.digest

    def batches(self, ids: IntArray, seed: int) -> list[IntArray]:
        return self.record_set.batches(ids, seed)

    def load(self, ids: IntArray, seed: int) -> Motions:
        return self.record_set.load(ids, seed)


# Each thread works on two pages at a time.
@lru_cache(maxsize=128)
def _parameter_page(calibration: Calibration, seed: int, page: int) -> list[MotionParameters]:
    return calibration.draw(_PAGE, stream(seed, "motion parameters", page))


def _in_lanes(positions: IntArray) -> list[IntArray]:
    return [positions[first : first + LANES] for first in range(0, len(positions), LANES)]
