"""A limit state: what counts as failure."""

import sys
from dataclasses import dataclass

ONLY_RESPONSE = "demand"  # the name of a response that has no others beside it
COLLAPSE = sys.float_info.max  # the threshold that only an infinite demand exceeds


@dataclass(frozen=True)
class LimitState:
    """It is reached where a response exceeds the threshold, which is in that response's unit."""

    name: str
    threshold: float
    response: str = ONLY_RESPONSE
