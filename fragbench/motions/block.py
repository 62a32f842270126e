"""Accelerograms side by side, in the layout that the kernels vectorise over."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from fragbench.arrays import FloatArray, IntArray

GRAVITY = 9.80665  # m/s²

# One time loop cannot be vectorised, but this many side by side fill the SIMD units and stay in L1.
LANES = 64


@dataclass(frozen=True, repr=False)
class Motions:
    """Ground accelerations that share a time step. They vary linearly between samples."""

    acceleration: FloatArray  # m/s², (time, motion), zero past each motion's end
    lengths: IntArray  # samples in each motion
    dt: float  # s
    # (motion, 2): PGV (m/s) and PGD (m) where a record states them, and NaN where it does not.
    peaks: FloatArray | None = None
    # The same motions along further axes. A structure with one axis reads the first alone.
    others: tuple["Motions", ...] = ()

    @classmethod
    def stack(
        cls,
        signals: Sequence[FloatArray],
        dt: float,
        peaks: Sequence[tuple[float, float] | None] = (),
    ) -> Self:
        """Lay signals in m/s² side by side, with each one's stated PGV and PGD, if any."""
        lengths = np.array([len(signal) for signal in signals], dtype=np.int64)
        if not len(signals) or lengths.min() < 2 or not 0 < dt < np.inf:
            raise ValueError("Motions need a positive time step and two samples or more each.")
        acceleration = np.zeros((lengths.max(), len(signals)))
        for lane, signal in enumerate(signals):
            acceleration[: len(signal), lane] = signal
        # The kernels' comparisons would pass over a NaN and return a plausible peak.
        if not np.isfinite(acceleration).all():
            raise ValueError("Motions must hold finite accelerations.")
        if not any(peaks):
            return cls(acceleration, lengths, float(dt))
        stated = np.array([each or (np.nan, np.nan) for each in peaks]).reshape(len(signals), 2)
        return cls(acceleration, lengths, float(dt), stated)

    def __len__(self) -> int:
        return len(self.lengths)

    def __repr__(self) -> str:
        return f"Motions({len(self)} of up to {len(self.acceleration):,} samples, dt {self.dt:g} s)"

    def signal(self, lane: int) -> FloatArray:
        """Return one motion in m/s², without the zeros past its end."""
        return self.acceleration[: self.lengths[lane], lane]

    def signals(self, lane: int) -> list[FloatArray]:
        """Return one motion along each axis. Zeros make a shorter component as long as the rest."""
        own = [each.signal(lane) for each in self.components]
        return [np.pad(each, (0, max(map(len, own)) - len(each))) for each in own]

    @property
    def components(self) -> tuple["Motions", ...]:
        return replace(self, others=()), *self.others

    def by_component(self, change: Callable[["Motions"], "Motions"]) -> "Motions":
        first, *others = map(change, self.components)
        return replace(first, others=tuple(others))

    def alone(self, lane: int) -> "Motions":
        return self.by_component(lambda own: Motions.stack([own.signal(lane)], own.dt))
