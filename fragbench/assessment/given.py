"""Lognormal curves that a user states by their medians and dispersions."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fragbench.arrays import FloatArray
from fragbench.assessment.findings import NamedCurve
from fragbench.core.curve import Status
from fragbench.errors import InputError
from fragbench.models.parametric.lognormal import BETA_RANGE, Intervals, LognormalCurve

GIVEN = "given"  # stands where an estimator's name would
_MEDIANS = 1e-9, 1e9
_SCORE = 4.0  # a curve is shown this many β either side of its median


@dataclass(frozen=True, eq=False, repr=False)
class GivenCurve(LognormalCurve):
    """It is taken as exact."""

    def band(self, im: ArrayLike, level: float = 0.9) -> tuple[FloatArray, FloatArray]:
        return self.probability(im), self.probability(im)

    def intervals(self, level: float = 0.9) -> Intervals:
        return Intervals((self.median, self.median), (self.beta, self.beta))

    def samples(self, im: ArrayLike, count: int, rng: np.random.Generator) -> FloatArray:
        return np.tile(self.probability(im), (count, 1))


def given_curves(medians: Sequence[tuple[str, float]], betas: Sequence[float]) -> list[NamedCurve]:
    """Return the states of one scale. Each median comes with its state's name, or with ""."""
    if not medians:
        raise InputError("--median: there is none. Give one for each damage state.")
    if len(betas) not in (1, len(medians)):
        raise InputError(
            f"--beta: {len(betas)} were given, and {len(medians)} of --median. Give one β for each "
            "median, or one for all."
        )
    for beta in betas:
        if not BETA_RANGE[0] <= beta <= BETA_RANGE[1]:
            raise InputError(
                f"--beta {beta:g}: give the deviation of log capacity, from {BETA_RANGE[0]:g} to "
                f"{BETA_RANGE[1]:g}."
            )
    for _, median in medians:
        if not _MEDIANS[0] < median < _MEDIANS[1]:
            raise InputError(f"--median {median:g}: give a positive intensity, such as 0.8.")
    for (_, lighter), (_, heavier) in itertools.pairwise(medians):
        if heavier < lighter:
            raise InputError(
                f"--median {heavier:g}: it follows {lighter:g}. Give the lightest state first."
            )
    curves: dict[str, NamedCurve] = {}
    for number, ((name, median), beta) in enumerate(zip(medians, itertools.cycle(betas)), 1):
        name = name or (f"DS{number}" if len(medians) > 1 else "failure")
        if name in curves:
            raise InputError(f"--median: two states are named {name!r}. Rename one.")
        rise = median * math.exp(-_SCORE * beta), median * math.exp(_SCORE * beta)
        curve = GivenCurve(median, beta, Status.OK, None)
        curves[name] = NamedCurve(name, curve, GIVEN, im_range=rise)
    return list(curves.values())
