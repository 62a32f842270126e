"""Φ from a table, for the loops that take it of millions of probits."""

import math
from functools import cache

import numba
import numpy as np
from scipy.special import ndtr

from fragbench.arrays import FloatArray

_LOWEST, _HIGHEST, _NODES_A_UNIT = -16, 9, 512  # beyond these Φ is taken for 0 and for 1


def ndtr_in_place(probits: FloatArray) -> FloatArray:
    """Overwrite a C-contiguous array with its Φ, within 1e-13, and return it."""
    if not probits.flags.c_contiguous:
        raise ValueError("the probits should be C-contiguous")
    _look_up(probits.reshape(-1), _cubics())
    return probits


@cache
def _cubics() -> FloatArray:
    """Return a row for each node: the coefficients of Taylor's series, in steps between nodes."""
    nodes = np.arange(_LOWEST * _NODES_A_UNIT, _HIGHEST * _NODES_A_UNIT + 1) / _NODES_A_UNIT
    density = np.exp(-(nodes**2) / 2) / math.sqrt(2 * math.pi)
    series = ndtr(nodes), density, -density * nodes / 2, density * (nodes**2 - 1) / 6
    cubics = np.column_stack(series) / _NODES_A_UNIT ** np.arange(4)
    cubics[0] = 0
    return cubics.ravel()


@numba.njit(cache=True, nogil=True)
def _look_up(values: FloatArray, cubics: FloatArray) -> None:
    for index in range(len(values)):
        if not math.isnan(values[index]):
            position = (min(max(values[index], _LOWEST), _HIGHEST) - _LOWEST) * _NODES_A_UNIT
            node = np.uint32(position + 0.5)  # unsigned, which spares a test for negative indices
            gap, first = position - node, 4 * node
            rest = cubics[first + 1] + gap * (cubics[first + 2] + gap * cubics[first + 3])
            values[index] = cubics[first] + gap * rest
