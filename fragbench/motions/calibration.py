"""A calibration: the model's parameters for a set of records, and the density they define."""

import csv
import io
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any, Self

import numpy as np
from scipy.special import expit, logit

from fragbench.arrays import FloatArray
from fragbench.errors import InputError
from fragbench.files import as_spreadsheet_text, write_atomically
from fragbench.motions.generator import MotionParameters
from fragbench.tables import read_table
from fragbench.text import read_lines

FORMAT_VERSION = 2
DEFAULT_CALIBRATION = Path(__file__).with_name("default_calibration.csv")
# The default of release 0.1.0, in format 1. Paid runs and the reproduction rest on it: never edit.
FIXED_CORNER_CALIBRATION = Path(__file__).with_name("fixed_corner_calibration.csv")

# Each column with the open interval in which the model is valid. These enclose the fit's own
# limits with room to spare, so that a fit on a limit does not map to infinity.
_COLUMNS = {
    "amplitude_m_s2": (1e-30, 1e30),
    "rise_time_s": (0.02, 60.0),
    "plateau_time_s": (0.01, 80.0),
    "decay_time_s": (0.02, 80.0),
    "decay_shape": (0.4, 4.0),
    "start_frequency_hz": (0.2, 40.0),
    "end_frequency_hz": (0.2, 40.0),
    "damping": (0.02, 0.99),
    "corner_frequency_hz": (0.02, 5.0),
}
# Format 1 has no corner. Its density keeps eight dimensions, so that its draws stay the same.
_COLUMN_COUNTS = {1: 8, 2: 9}
_LOG_LOW, _LOG_HIGH = np.log(list(_COLUMNS.values())).T


@dataclass(frozen=True, eq=False)
class Calibration:
    names: Sequence[str]
    fits: (
        FloatArray  # (record, parameter), in the order of MotionParameters; the corner is optional
    )

    def draw(self, count: int, rng: np.random.Generator) -> list[MotionParameters]:
        """Draw from a Gaussian kernel density over the fits.

        The density lives on the logit of each log parameter's place in its valid interval, so
        every draw is valid.
        """
        centres, spread = self._kernels
        points = rng.choice(centres, count) + rng.standard_normal((count, len(spread))) @ spread
        low, high = self._log_limits
        values = np.exp(low + expit(points) * (high - low))
        return [MotionParameters(*row) for row in values.tolist()]

    @property
    def _log_limits(self) -> tuple[FloatArray, FloatArray]:
        return _LOG_LOW[: self.fits.shape[1]], _LOG_HIGH[: self.fits.shape[1]]

    @cached_property
    def _kernels(self) -> tuple[FloatArray, FloatArray]:
        low, high = self._log_limits
        points = logit((np.log(self.fits) - low) / (high - low))
        count, dimension = points.shape
        bandwidth = count ** (-1 / (dimension + 4))  # Scott's rule
        # Kernels add to the variance, by 46% for 100 records. Shrinking towards the mean takes
        # that back, so that the pool's tails are no heavier than the records'.
        shrink = 1 / np.hypot(1, bandwidth)
        mean = points.mean(axis=0)
        variances, axes = np.linalg.eigh((points - mean).T @ (points - mean) / count)
        # The symmetric root is unique, so draws do not depend on the signs that LAPACK picks.
        root = axes * np.sqrt(np.maximum(variances, 0)) @ axes.T
        return mean + shrink * (points - mean), shrink * bandwidth * root

    def save(self, path: Path, credit: str = "") -> None:
        text, count = io.StringIO(), self.fits.shape[1]
        version = max(version for version, own in _COLUMN_COUNTS.items() if own == count)
        text.write(f"# fragbench calibration, format {version}\n")
        text.writelines(f"# {line}\n" for line in credit.splitlines())
        table = csv.writer(text, lineterminator="\n")
        table.writerow(["record", *list(_COLUMNS)[:count]])
        for name, fit in zip(self.names, self.fits, strict=True):
            table.writerow([as_spreadsheet_text(name), *(f"{value:.5g}" for value in fit)])
        write_atomically(path, text.getvalue())

    @classmethod
    def load(cls, path: Path = DEFAULT_CALIBRATION) -> Self:
        """Read a table. A campaign does so for each motion, so the same bytes are parsed once."""
        try:
            content = Path(path).read_bytes()
        except OSError:
            return cls._parse(path)  # which names the fault
        return _remembered(cls._parse, path, content)

    @classmethod
    def _parse(cls, path: Path) -> Self:
        columns = dict(list(_COLUMNS.items())[: _COLUMN_COUNTS[_version(path)]])
        rows = read_table(path, "record", *columns)
        if not rows:
            raise InputError(f"{path}: it has no row. Make it again with 'fragbench calibrate'.")
        if unread := (_COLUMNS.keys() - columns.keys()) & rows[0].cells.keys():
            raise InputError(
                f"{path}: its format has no column {min(unread)}. Remove the column, or state "
                f"'format {FORMAT_VERSION}' in the first line."
            )
        for row in rows:
            for column, (low, high) in columns.items():
                if not low < row.number(column) < high:
                    raise InputError(
                        f"{row.place}: {column} is {row.cells[column]}. "
                        f"It should lie strictly between {low:g} and {high:g}."
                    )
        fits = np.array([[row.number(column) for column in columns] for row in rows])
        fits.flags.writeable = False
        return cls([row.cells["record"] for row in rows], fits)


@lru_cache(maxsize=4)
def _remembered(parse: Callable[[Path], Any], path: Path, content: bytes) -> Any:
    return parse(path)


def _version(path: Path) -> int:
    head = "\n".join(read_lines(path)[:10])
    stated = re.search(r"fragbench calibration\W+format (\d{1,9})", head, re.IGNORECASE)
    if not stated or not int(stated[1]):
        raise InputError(
            f"{path}: it lacks the line '# fragbench calibration, format {FORMAT_VERSION}'. "
            "Make a calibration with 'fragbench calibrate'."
        )
    if int(stated[1]) > FORMAT_VERSION:
        raise InputError(f"{path}: format {stated[1]} is from a newer release. Upgrade fragbench.")
    return int(stated[1])
