"""Features from a pushover curve: oscillators that yield as the structure does, in microseconds."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol, Self, runtime_checkable

import numpy as np

from fragbench.arrays import FloatArray
from fragbench.errors import InputError
from fragbench.motions.block import GRAVITY, Motions
from fragbench.structures.degrading import DegradingOscillator
from fragbench.structures.parts import innermost
from fragbench.structures.pushover import Pushover
from fragbench.tables import read_table

OWN = "own"
_COLUMNS = "displacement", "shear_over_weight"
_WEAKEST, _STRONGEST = 0.005, 5.0
# An oscillator is never quite the structure, so it comes in a weaker and a stronger form too.
_STRENGTHS = (0.7, 1.0, 1.4)
_SECANT_SHARE = 0.6  # of the peak force, where the elastic stiffness is read (ASCE 41)
_LEAST_RESIDUAL = 0.1  # of the yield displacement: added, since a feature must be positive


@runtime_checkable
class HasPushover(Protocol):
    """A structure that can state its own curve."""

    def pushover(self) -> Pushover: ...


@dataclass(frozen=True)
class Backbone:
    """Three straight lines. Displacements are in multiples of that at yield."""

    strength: float  # m/s², at yield
    capping_strength: float = 1.05  # the peak over that
    plastic: float = 10.0  # from yield to the peak
    post_capping: float = 100.0  # from there to where the last line would reach zero
    ultimate: float = 20.0

    @classmethod
    def through(cls, displacement: FloatArray, acceleration: FloatArray) -> Self:
        """Fit a curve that starts at rest, with the same area up to its peak."""
        top = int(acceleration.argmax())
        up, force = displacement[: top + 1], acceleration[: top + 1]
        secant = _SECANT_SHARE * force[-1]
        stiffness = secant / np.interp(secant, np.maximum.accumulate(force), up)
        # A curve that peaks at yield is given a short plateau.
        cap = max(up[-1], 1.1 * force[-1] / stiffness)
        area = np.trapezoid(force, up) + (cap - up[-1]) * force[-1]
        strength = (2 * area - force[-1] * cap) / (cap - force[-1] / stiffness)
        strength = float(np.clip(strength, secant, force[-1] / 1.001))
        yielding, reach = strength / stiffness, max(displacement.max(), 1.05 * cap)
        lost = max(1 - acceleration[-1] / force[-1], 0.01)
        lengths = cap - yielding, (reach - cap) / lost, reach
        return cls(strength, float(force[-1] / strength), *(float(x / yielding) for x in lengths))

    def oscillator(self, period: float, damping: float, share: float) -> DegradingOscillator:
        """Return the one with this share of the strength."""
        yielding = share * self.strength * (period / (2 * math.pi)) ** 2
        return DegradingOscillator(
            frequency=1 / period,
            damping=damping,
            yield_displacement=yielding,
            plastic_displacement=yielding * self.plastic,
            post_capping_displacement=yielding * self.post_capping,
            ultimate_displacement=yielding * self.ultimate,
            capping_strength=self.capping_strength,
            residual_strength=0.0,
            # A pushover says nothing of cyclic loss.
            lambda_s=0.0,
            lambda_c=0.0,
            lambda_a=0.0,
            lambda_k=0.0,
            stability=0.0,  # the curve includes P-Δ
        )


@dataclass(frozen=True)
class OscillatorResponse:
    """A response in multiples of the yield displacement. A collapse counts as the ultimate one."""

    oscillator: DegradingOscillator
    residual: bool

    def __call__(self, motions: Motions) -> FloatArray:
        own, name = self.oscillator, "residual_drift" if self.residual else "displacement"
        found = np.max([own.responses(each)[name] for each in motions.components], axis=0)
        capped = np.minimum(found, own.ultimate_displacement) / own.yield_displacement
        return capped + _LEAST_RESIDUAL * self.residual


def pushover_features(
    backbone: Backbone, period: float, damping: float, residual: bool
) -> dict[str, OscillatorResponse]:
    """Return the oscillators' peaks, and with `residual` what they keep of their displacement."""
    kinds = {"peak": False} | ({"residual": True} if residual else {})
    return {
        f"pushover_{kind}_{share:g}": OscillatorResponse(
            backbone.oscillator(period, damping, share), is_residual
        )
        for kind, is_residual in kinds.items()
        for share in _STRENGTHS
    }


def backbone_of(given: float | str, structure: Any) -> Backbone:
    """Read `pool.pushover`: a yield strength over the weight, a file, or the structure's own."""
    if not isinstance(given, str):
        return Backbone(GRAVITY * _plausible(given, "pool.pushover"))
    if given != OWN:
        return _read(Path(given).expanduser())
    if not isinstance(own := innermost(structure), HasPushover):
        raise InputError(
            "pool.pushover=own: only the degrading structures know their curve. Give a file, or "
            "the yield strength over the weight."
        )
    return Backbone.through(*own.pushover())


def _read(path: Path) -> Backbone:
    rows = read_table(path, *_COLUMNS)
    displacement, shear = np.array([[row.number(name) for row in rows] for name in _COLUMNS])
    if len(rows) < 2 or not shear.any():
        raise InputError(f"{path}: it holds no curve. Give a row for each step of the pushover.")
    # A push may go either way, and may start from the sway that gravity left.
    displacement = displacement - displacement[0] * (shear[0] == 0)
    displacement, shear = (
        np.append(0, own * np.sign(own[np.abs(own).argmax()])) for own in (displacement, shear)
    )
    top = int(shear.argmax())
    _plausible(shear[top], f"{path}: {_COLUMNS[1]}")
    if (np.diff(displacement[: top + 1]) < 0).any() or (displacement[shear > 0] <= 0).any():
        raise InputError(
            f"{path}: the displacement does not grow from 0 up to the peak. Give one push in one "
            "direction, in the order of its steps."
        )
    return Backbone.through(displacement, GRAVITY * np.maximum(shear, 0))


def _plausible(strength: float, place: str) -> float:
    if not _WEAKEST <= strength <= _STRONGEST:
        raise InputError(
            f"{place}: a strength of {strength:g} times the weight is not plausible. Divide the "
            "base shear by the structure's weight, in the same unit."
        )
    return float(strength)
