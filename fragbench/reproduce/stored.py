"""What items read from a finished cell."""

from functools import lru_cache

import numpy as np

from fragbench.arrays import FloatArray
from fragbench.errors import InputError
from fragbench.runner.results import Result


def score(result: Result, name: str) -> FloatArray:
    """Return a score as (replicate, checkpoint), NaN where a fit gave none."""
    shape = result.cell.replicates, len(result.cell.checkpoints)
    return _scores(result).get(name, np.full(shape, np.nan)).copy()


# An item may ask for a hundred scores of each of its cells, and opening the files is the cost.
@lru_cache(maxsize=128)
def _scores(result: Result) -> dict[str, FloatArray]:
    return result.scores()


def score_at(result: Result, name: str, size: int | None = None) -> FloatArray:
    """Return each replicate's score at a sample size, or at the budget."""
    return score(result, name)[:, result.cell.checkpoints.index(size or result.budget)]


def fitted_curves(result: Result) -> FloatArray:
    """Return each replicate's curve at the budget, on the problem's grid."""
    return result.arrays("curve")["curve"][:, 0]


def detail(result: Result, name: str) -> np.ndarray:
    """Return what an analysis kept of the first replicate."""
    if (values := result.folder.details().get(name)) is None:
        raise InputError(f"{result.folder.path} lacks '{name}'. Delete it, and run it again.")
    return values
