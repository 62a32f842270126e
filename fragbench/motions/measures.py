"""Intensity measures: one number a motion, in SI units."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import KW_ONLY, replace
from typing import Annotated, ClassVar, Literal, Protocol, Self, runtime_checkable

import numpy as np
from pydantic import Field

from fragbench.arrays import FloatArray, IntArray
from fragbench.errors import InputError
from fragbench.keys.fingerprints import added_setting
from fragbench.motions.block import GRAVITY, Motions
from fragbench.motions.rotation import rotd50
from fragbench.motions.spectrum import pseudo_acceleration, pseudo_acceleration_history
from fragbench.numerics.compiling import lean_kernel
from fragbench.settings import Count, DampingRatio, Number, Positive, component

Period = Annotated[Number, Field(ge=1e-6, le=1e3)]

_PGV_TOLERANCE = 0.05  # by which the PGV from rest may miss a stated one, for RotD50


@runtime_checkable
class IntensityMeasure(Protocol):
    """Turns each motion into one positive number."""

    @property
    def label(self) -> str:
        """The name and the unit, for an axis."""

    def tuned_to(self, period: float, damping: float) -> Self:
        """Return the measure with a structure's period and damping where it was given none."""

    def __call__(self, motions: Motions) -> FloatArray: ...


@runtime_checkable
class Spectral(Protocol):
    """A measure that is taken at a period, in s: None until it is tuned to a structure."""

    period: float | None


def scaling_power(quantity: object) -> int:
    """Return the power of a scale factor that multiplies a measure, or 0 if that is unknown."""
    # A user's subclass may compute anything.
    is_ours = isinstance(quantity, _Measure) and type(quantity).__module__ == __name__
    return quantity.scaling_power if is_ours else 0  # type: ignore[attr-defined]


class _Measure(ABC):
    """It combines a motion's components by their geometric mean, unless it overrides the call."""

    scaling_power: ClassVar[int] = 1  # a motion times s has the measure times s to this power

    def __call__(self, motions: Motions) -> FloatArray:
        values = [self.of_component(each) for each in motions.components]
        return np.prod(values, axis=0) ** (1 / len(values))

    @abstractmethod
    def of_component(self, motions: Motions) -> FloatArray: ...


@component
class _Rotatable(_Measure):
    """A peak of a linear response, which a pair of components gives along any direction."""

    _: KW_ONLY
    combine: Literal["geometric_mean", "rotd50"] = added_setting("geometric_mean")

    def __call__(self, motions: Motions) -> FloatArray:
        return self._rotd50(motions) if self.combine == "rotd50" else super().__call__(motions)

    @abstractmethod
    def _rotd50(self, motions: Motions) -> FloatArray: ...

    @property
    def _prefix(self) -> str:
        return "RotD50 " if self.combine == "rotd50" else ""


class _GroundMeasure(_Measure):
    """A measure of the ground's own movement, the same for every structure."""

    def tuned_to(self, period: float, damping: float) -> Self:
        return self


@component
class PGA(_GroundMeasure, _Rotatable):
    """Peak ground acceleration."""

    @property
    def label(self) -> str:
        return f"{self._prefix}PGA (m/s²)"

    def _rotd50(self, motions: Motions) -> FloatArray:
        return rotd50(motions, lambda own: own.signal(0))

    def of_component(self, motions: Motions) -> FloatArray:
        peaks = np.zeros(len(motions))
        _raise_peaks(peaks, motions.acceleration)
        return peaks


@component
class PGV(_GroundMeasure, _Rotatable):
    """Peak ground velocity: a record's own, or integrated from rest with no correction."""

    @property
    def label(self) -> str:
        return f"{self._prefix}PGV (m/s)"

    def _rotd50(self, motions: Motions) -> FloatArray:
        medians = rotd50(motions, _velocity)
        for own in motions.components:
            from_rest = self.of_component(replace(own, peaks=None))
            if not np.allclose(from_rest, self.of_component(own), _PGV_TOLERANCE, 0):
                raise InputError(
                    "im.combine: a record states a PGV that its accelerations do not give from "
                    "rest, so its velocity cannot be rotated. Take the geometric mean."
                )
        return medians

    def of_component(self, motions: Motions) -> FloatArray:
        return _integrated_peak(motions, 0)


@component
class PGD(_GroundMeasure):
    """Peak ground displacement: a record's own, or integrated from rest with no correction."""

    label = "PGD (m)"

    def of_component(self, motions: Motions) -> FloatArray:
        return _integrated_peak(motions, 1)


@component
class Energy(_GroundMeasure):
    """∫ a² dt."""

    label = "Energy (m²/s³)"
    scaling_power = 2

    def of_component(self, motions: Motions) -> FloatArray:
        return _integrals(motions)[2]


@component
class Arias(_GroundMeasure):
    """Arias intensity, π / (2 g) ∫ a² dt."""

    label = "Arias intensity (m/s)"
    scaling_power = 2

    def of_component(self, motions: Motions) -> FloatArray:
        return math.pi / (2 * GRAVITY) * Energy()(motions)


@component
class CAV(_GroundMeasure):
    """Cumulative absolute velocity, ∫ |a| dt."""

    label = "CAV (m/s)"

    def of_component(self, motions: Motions) -> FloatArray:
        return _integrals(motions)[3]


@component
class _SpectralMeasure(_Rotatable):
    period: Period | None = None  # s
    damping: DampingRatio | None = None

    def tuned_to(self, period: float, damping: float) -> Self:
        return replace(
            self,
            period=period if self.period is None else self.period,
            damping=damping if self.damping is None else self.damping,
        )

    def _oscillator(self) -> tuple[float, float]:
        if self.period is None or self.damping is None:
            raise ValueError(f"{type(self).__name__} needs a period and a damping ratio.")
        return self.period, self.damping


@component
class PSA(_SpectralMeasure):
    """Pseudo-spectral acceleration ω² max|u|, which is not the peak absolute acceleration SA."""

    @property
    def label(self) -> str:
        period, damping = self._oscillator()
        return f"{self._prefix}PSA at {period:.3g} s, {100 * damping:.3g}% (m/s²)"

    def of_component(self, motions: Motions) -> FloatArray:
        return pseudo_acceleration(motions, *self._oscillator())

    def _rotd50(self, motions: Motions) -> FloatArray:
        return _rotated_psa(motions, *self._oscillator())


@component
class AveragePSA(_SpectralMeasure):
    """Geometric mean of PSA at `count` evenly spaced multiples of the period."""

    shortest: Positive = 0.2
    longest: Positive = 3.0
    count: Annotated[Count, Field(ge=2, le=1000)] = 10

    def __post_init__(self) -> None:
        if self.shortest >= self.longest:
            raise ValueError("shortest should be less than longest")

    @property
    def label(self) -> str:
        period, damping = self._oscillator()
        span = f"{self.shortest * period:.3g}–{self.longest * period:.3g} s"
        return f"Average {self._prefix}PSA over {span}, {100 * damping:.3g}% (m/s²)"

    def of_component(self, motions: Motions) -> FloatArray:
        return self._mean(pseudo_acceleration, motions)

    def _rotd50(self, motions: Motions) -> FloatArray:
        return self._mean(_rotated_psa, motions)

    def _mean(
        self, psa: Callable[[Motions, float, float], FloatArray], motions: Motions
    ) -> FloatArray:
        period, damping = self._oscillator()
        mean = np.ones(len(motions))
        for multiple in np.linspace(self.shortest, self.longest, self.count):
            mean *= psa(motions, multiple * period, damping) ** (1 / self.count)
        return mean


def _rotated_psa(motions: Motions, period: float, damping: float) -> FloatArray:
    return rotd50(motions, lambda own: pseudo_acceleration_history(own, period, damping)[:, 0])


def _velocity(motions: Motions) -> FloatArray:
    """Return that of a block of one, from rest, by the trapezoidal rule."""
    acceleration = motions.signal(0)
    return np.cumsum(acceleration[1:] + acceleration[:-1]) * (motions.dt / 2)


def _integrated_peak(motions: Motions, row: int) -> FloatArray:
    """Return PGV (row 0) or PGD (row 1)."""
    from_rest = _integrals(motions)[row]
    if motions.peaks is None:
        return from_rest
    return np.where(np.isnan(motions.peaks[:, row]), from_rest, motions.peaks[:, row])


@lean_kernel
def _raise_peaks(peaks: FloatArray, acceleration: FloatArray) -> None:
    """NumPy takes ten times as long to reduce such short rows."""
    for sample in range(len(acceleration)):
        for lane in range(len(peaks)):
            peaks[lane] = max(peaks[lane], abs(acceleration[sample, lane]))


def _integrals(motions: Motions) -> FloatArray:
    """Return the rows PGV, PGD, energy and CAV, by the trapezoidal rule."""
    rows = np.zeros((6, len(motions)))
    _integrate(rows, motions.acceleration, motions.lengths, motions.dt)
    return rows[:4]


@lean_kernel
def _integrate(rows: FloatArray, acceleration: FloatArray, lengths: IntArray, dt: float) -> None:
    velocity, displacement = rows[4], rows[5]
    for sample in range(1, len(acceleration)):
        for lane in range(len(lengths)):
            half_step = dt / 2 if sample < lengths[lane] else 0.0
            before, after = acceleration[sample - 1, lane], acceleration[sample, lane]
            gained = half_step * (before + after)
            displacement[lane] += half_step * (2 * velocity[lane] + gained)
            velocity[lane] += gained
            rows[0, lane] = max(rows[0, lane], abs(velocity[lane]))
            rows[1, lane] = max(rows[1, lane], abs(displacement[lane]))
            rows[2, lane] += half_step * (before * before + after * after)
            rows[3, lane] += half_step * (abs(before) + abs(after))
