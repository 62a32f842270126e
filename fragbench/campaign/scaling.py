"""Whether a range of scale factors can give a curve that holds for all the records."""

import numpy as np

from fragbench.arrays import FloatArray
from fragbench.core.pool import Pool

_FACTORS, _FEWEST_FACTORS, _LARGEST_POOL = 100, 4, 10_000
_LARGE_FACTOR = 20
_MOST_RECORDS = 0.8


def default_pool_size(records: int) -> int:
    """Give each record the same number of factors. More than a hundred would add little."""
    return records * max(min(_FACTORS, _LARGEST_POOL // records), _FEWEST_FACTORS)


def doubts_of_range(scale: tuple[float, float], pool: Pool) -> list[str]:
    low, high = scale
    flag, notes = f"--scale {low:g}:{high:g}", []
    if high <= 1:
        notes.append(f"{flag} makes no record stronger, and few fail a structure as they are.")
    if high > _LARGE_FACTOR:
        notes.append(
            f"{flag}: a record times {high:g} is unlike a real motion of that strength. "
            "These are factors, and neither per cent nor values of the IM."
        )
    lowest, highest = _reaches(pool)
    levels = highest[:, None]  # the share that reaches an IM is largest at one of these
    best = np.mean((lowest <= levels) & (levels <= highest), axis=1).max()
    if best < _MOST_RECORDS:
        notes.append(
            f"{flag}: no IM is reached by more than {best:.0%} of the records, so the weak ones "
            "decide the foot of a curve and the strong ones its top. Widen the range."
        )
    return notes


def doubt_of_median(median: float, pool: Pool) -> str | None:
    lowest, highest = _reaches(pool)
    weak, strong = np.mean(highest < median), np.mean(lowest > median)
    if 1 - weak - strong >= _MOST_RECORDS:
        return None
    return (
        f"only {1 - weak - strong:.0%} of the records can be scaled to the median, so the curve is "
        f"that of the {'stronger' if weak > strong else 'weaker'} ones. A campaign with a wider "
        "--scale would mend that"
    )


def _reaches(pool: Pool) -> tuple[FloatArray, FloatArray]:
    """Return each record's lowest and highest IM."""
    assert pool.parent is not None
    records = np.unique(pool.parent, return_inverse=True)[1]
    lowest, highest = np.full(records.max() + 1, np.inf), np.zeros(records.max() + 1)
    np.minimum.at(lowest, records, pool.im)
    np.maximum.at(highest, records, pool.im)
    return lowest, highest
