"""Functions of a probit from tables of Taylor's series, four values at a time.

That is several times as fast as the error function and its kin, and as exact: to 1e-13 relative,
for a function that falls no faster than the normal density. numba's cache misses an edit here.
"""

import numpy as np

from fragbench.arrays import FloatArray
from fragbench.numerics.compiling import inner
from fragbench.numerics.vectors import Vector, fma, look_up

WIDTH = 4
LIMIT = 9.0  # beyond it Φ is 0 or 1 to within 2e-19
TERMS = 8  # a table has a row for each node, and a column for each power from 0
_DENSITY = 64  # nodes for each unit
NODES = np.arange(-LIMIT * _DENSITY, LIMIT * _DENSITY + 1) / _DENSITY

_ROUNDER = 1.5 * 2**52  # a float of this size has no fraction


@inner(forceinline=True)
def evaluate(table: FloatArray, probit: Vector) -> tuple[Vector, Vector]:
    """Return the values and the slopes. No probit may be beyond ±LIMIT, nor NaN."""
    node = fma(probit, _DENSITY, _ROUNDER) - _ROUNDER
    gap, terms = fma(node, -1 / _DENSITY, probit), look_up(table, node + LIMIT * _DENSITY, TERMS)
    value, slope = fma(terms[-1], gap, terms[-2]), terms[-1]
    for power in range(TERMS - 3, -1, -1):
        value, slope = fma(value, gap, terms[power]), fma(slope, gap, value)
    return value, slope
