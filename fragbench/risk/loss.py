"""From damage states and their loss ratios to a vulnerability curve."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fragbench.arrays import FloatArray
from fragbench.core.curve import Curve


class LossRatio(NamedTuple):
    """The cost of a damage state, as a share of the value."""

    mean: float
    cov: float = 0.0  # its coefficient of variation within the state


class DamageState(NamedTuple):
    name: str
    curve: Curve  # the chance of this state or a heavier one
    reach: tuple[float, float]  # the curve counts as 0 below it, and as level above it
    ratio: LossRatio


@dataclass(frozen=True)
class Vulnerability:
    """The loss ratio against the IM, from states that are listed from the lightest upwards."""

    states: Sequence[DamageState]

    @property
    def reach(self) -> tuple[float, float]:
        return min(e.reach[0] for e in self.states), max(e.reach[1] for e in self.states)

    @property
    def increments(self) -> FloatArray:
        """What each state costs more than the one below."""
        return np.diff([state.ratio.mean for state in self.states], prepend=0)

    def exceedances(self, im: FloatArray) -> FloatArray:
        """Return a row of chances for each state, as its own curve gives them."""
        return np.array(
            [e.curve.probability(np.clip(im, *e.reach)) * (im >= e.reach[0]) for e in self.states]
        )

    def mean(self, im: FloatArray) -> FloatArray:
        return self.increments @ uncrossed(self.exceedances(im))

    def deviation(self, im: FloatArray) -> FloatArray:
        """Return the scatter of one event's loss ratio: between the states, and within each."""
        squares = [state.ratio.mean**2 * (1 + state.ratio.cov**2) for state in self.states]
        reached = uncrossed(self.exceedances(im))
        variance = np.diff(squares, prepend=0) @ reached - (self.increments @ reached) ** 2
        return np.sqrt(np.maximum(variance, 0))

    def band(self, im: FloatArray, level: float) -> tuple[FloatArray, FloatArray]:
        """Return limits of the mean, as if the errors of all states moved together.

        Curves that come from the same runs err alike, by an amount that their fits do not give.
        """
        limits = [
            np.array(e.curve.band(np.clip(im, *e.reach), level)) * (im >= e.reach[0])
            for e in self.states
        ]
        lower, upper = np.tensordot(self.increments, uncrossed(np.array(limits)), axes=1)
        return lower, upper


def uncrossed(exceedances: FloatArray) -> FloatArray:
    """Raise each state's curve to those of the heavier ones, so that no chance is negative."""
    return np.maximum.accumulate(exceedances[::-1])[::-1]


class AnnualLoss(NamedTuple):
    """The average annual loss as a share of the value, with its interval."""

    ratio: float
    lower: float
    upper: float


@dataclass(frozen=True, eq=False)
class Loss:
    """A vulnerability curve, tabulated over its rise."""

    vulnerability: Vulnerability
    im: FloatArray
    mean: FloatArray
    deviation: FloatArray  # of one event's loss ratio
    lower: FloatArray  # the band of the mean
    upper: FloatArray
    annual: AnnualLoss | None = None  # None with no hazard
