"""A limit state: what counts as failure."""

import sys
from dataclasses import dataclass

import numpy as np

from fragbench.arrays import FloatArray

ONLY_RESPONSE = "demand"  # the name of a response that has no others beside it
COLLAPSE = sys.float_info.max  # the threshold that only an infinite demand exceeds
_ABOVE_STANDING = 1.2


@dataclass(frozen=True)
class LimitState:
    """It is reached where a response exceeds the threshold, which is in that response's unit."""

    name: str
    threshold: float
    response: str = ONLY_RESPONSE

    def finite_threshold(self, demand: FloatArray) -> float:
        """Return a threshold that judges these runs alike, and that demands can be held against.

        For a collapse it lies just above the largest demand that stood.
        """
        if self.threshold < COLLAPSE:
            return self.threshold
        return _ABOVE_STANDING * float(demand[np.isfinite(demand)].max(initial=0)) or 1.0
