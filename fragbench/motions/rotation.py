"""RotD50: the median, over all horizontal directions, of the peak along each."""

from collections.abc import Callable

import numba
import numpy as np

from fragbench.arrays import FloatArray
from fragbench.errors import InputError
from fragbench.motions.block import Motions

_ANGLES = np.radians(np.arange(180))


def rotd50(motions: Motions, series_of: Callable[[Motions], FloatArray]) -> FloatArray:
    """Return it for each pair. `series_of` gives a linear response to a block of one component."""
    if len(motions.others) != 1:
        raise InputError(
            "im.combine: RotD50 needs both horizontal components of each motion. Take "
            "motions=records or motions=scaled with motions.pairs=true, or leave im.combine out."
        )
    medians, cosines, sines = np.empty(len(motions)), np.cos(_ANGLES), np.sin(_ANGLES)
    for lane in range(len(motions)):  # one at a time, since a stiff response has many sub-steps
        first, second = (
            series_of(Motions.stack([signal], motions.dt)) for signal in motions.signals(lane)
        )
        medians[lane] = np.median(_peaks_by_direction(first, second, cosines, sines))
    return medians


@numba.njit(cache=True, nogil=True)
def _peaks_by_direction(
    first: FloatArray, second: FloatArray, cosines: FloatArray, sines: FloatArray
) -> FloatArray:
    peaks, least = np.zeros(len(cosines)), 0.0
    for sample in range(len(first)):
        x, y = first[sample], second[sample]
        if x * x + y * y > least * least:  # a point nearer the origin can raise no peak
            least = np.inf
            for angle in range(len(peaks)):
                peaks[angle] = max(peaks[angle], abs(x * cosines[angle] + y * sines[angle]))
                least = min(least, peaks[angle])
    return peaks
