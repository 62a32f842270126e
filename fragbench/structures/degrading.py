"""An oscillator and a frame that lose strength and stiffness, and collapse."""

import math
from dataclasses import fields
from functools import cached_property
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from fragbench.arrays import FloatArray
from fragbench.errors import InputError
from fragbench.settings import Count, DampingRatio, Number, Positive, component
from fragbench.structures import storey_kernel
from fragbench.structures.imk import IMK, Springs
from fragbench.structures.materials import BILINEAR, Material
from fragbench.structures.pushover import Pushover, push
from fragbench.structures.responses import OSCILLATOR_LABELS, FrameResponse, OscillatorResponse
from fragbench.structures.storeys import ByStorey, Drift, Frame, Share, Storeys
from fragbench.structures.time_steps import substep_count

_Hysteresis = Literal["peak_oriented", "pinched"]
_Capping = Annotated[Number, Field(ge=1)]
_Capacity = Annotated[Number, Field(ge=0)]
_Kappa = Annotated[Number, Field(gt=0, le=1)]
_LAMBDAS = "lambda_s", "lambda_c", "lambda_a", "lambda_k"
_RATIOS = "capping_strength", "residual_strength", "exponent", "kappa_f", "kappa_d"


class _Degrading(Storeys):
    """Storeys of the IMK law. Their settings give deformations over `_gauge`."""

    hysteresis: Any
    _measure: str  # what the names of those settings end in

    @property
    def material(self) -> Material:
        return BILINEAR if self.elastic else IMK

    @property
    def can_collapse(self) -> bool:
        return not self.elastic

    @cached_property
    def _law(self) -> Springs:
        raise NotImplementedError

    @cached_property
    def _springs(self) -> tuple[FloatArray, ...]:
        law = self._law
        if self.elastic:
            return law.stiffness - law.p_delta, 0 * law.stiffness, law.ultimate
        return law.constants()

    @cached_property
    def _collapse_drift(self) -> FloatArray:
        return self._law.ultimate + (np.inf if self.elastic else 0)

    def _law_with(self, stiffness: FloatArray, p_delta: FloatArray) -> Springs:
        def length(stem: str) -> FloatArray:
            return self._gauge * getattr(self, f"{stem}_{self._measure}")

        ones = np.ones_like(stiffness)
        return Springs(
            stiffness,
            stiffness * length("yield"),
            **{stem: length(stem) for stem in ("plastic", "post_capping", "ultimate")},
            **{name: self._gauge * getattr(self, name) for name in _LAMBDAS},
            **{name: ones * getattr(self, name) for name in _RATIOS},
            pinched=ones * (self.hysteresis == "pinched"),
            p_delta=p_delta,
        )

    def _check_backbone(self) -> None:
        law, name = self._law, self._measure
        yielding = law.strength / law.stiffness
        if (law.ultimate <= yielding).any():
            raise InputError(f"ultimate_{name} is not beyond yield_{name}. Raise it.")
        if ((law.capping_strength - 1) * yielding >= law.plastic).any():
            raise InputError(
                "the branch up to the capping point is as stiff as the elastic one, or stiffer. "
                f"Raise plastic_{name}, or lower capping_strength, a ratio to the yield strength."
            )
        if self.hysteresis != "pinched":
            for field in fields(self):  # type: ignore[arg-type]
                if field.name.startswith("kappa") and getattr(self, field.name) != field.default:
                    raise InputError(f"{field.name} shapes pinched loops. Set hysteresis=pinched.")


@component
class DegradingOscillator(_Degrading):
    """A unit mass on OpenSees's IMKPeakOriented or IMKPinching, with constant damping and P-Δ.

    It collapses at `ultimate_displacement`, or once the spring has no strength left. Every
    response is then infinite.

    Parameters
    ----------
    frequency
        Of small vibrations without P-Δ, in Hz.
    damping
        The ratio to critical damping at that frequency.
    yield_displacement
        Fy / Ke, in m.
    plastic_displacement
        Up, in m: from yield to the capping point.
    post_capping_displacement
        Upc, in m: from the capping point to where the softening branch would reach zero.
    ultimate_displacement
        Uu, in m.
    capping_strength, residual_strength
        Fmax / Fy and Fres / Fy.
    lambda_s, lambda_c, lambda_a, lambda_k
        The energy that can be dissipated, over Fy, in m. They govern the loss of strength, of
        post-capping strength, of reloading stiffness and of unloading stiffness. 0 is no loss.
    exponent
        c, of all four.
    hysteresis
        `peak_oriented` or `pinched`.
    kappa_f, kappa_d
        They place the pinching point, in force and in displacement.
    stability
        θ: the share of the elastic stiffness that P-Δ takes away.
    response
        `displacement` (m), `floor_acceleration` (m/s²) or `residual_drift` (m).
    elastic
        Keeps it linear, as its twin is.

    Examples
    --------
    >>> from fragbench.motions.block import Motions
    >>> pushes = Motions.stack([np.full(300, 0.5), np.full(300, 5.0)], dt=0.01)
    >>> DegradingOscillator().demand(pushes).round(3).tolist()
    [0.012, inf]
    """

    frequency: Annotated[Number, Field(ge=0.01, le=200)] = 1.4
    damping: DampingRatio = 0.05
    yield_displacement: Positive = 0.02
    plastic_displacement: Positive = 0.03
    post_capping_displacement: Positive = 0.08
    ultimate_displacement: Positive = 0.15
    capping_strength: _Capping = 1.1
    residual_strength: Share = 0.2
    lambda_s: _Capacity = 1.0
    lambda_c: _Capacity = 1.0
    lambda_a: _Capacity = 1.0
    lambda_k: _Capacity = 2.0
    exponent: Positive = 1.0
    hysteresis: _Hysteresis = "peak_oriented"
    kappa_f: _Kappa = 0.5
    kappa_d: _Kappa = 0.5
    stability: Annotated[Number, Field(ge=0, lt=1)] = 0.03
    response: OscillatorResponse = "displacement"
    elastic: bool = False

    _labels, _measure, _gauge = OSCILLATOR_LABELS, "displacement", np.ones(1)

    def __post_init__(self) -> None:
        self._check_backbone()

    @property
    def frequencies(self) -> tuple[float, ...]:
        return (self.frequency * math.sqrt(1 - self.stability),)

    @property
    def yield_demand(self) -> float | None:
        return self.yield_displacement if self.response == "displacement" else None

    @property
    def collapse_demand(self) -> float | None:
        return None if self.response == "floor_acceleration" else self.ultimate_displacement

    def pushover(self) -> Pushover:
        """Return the backbone with P-Δ, as displacements in m and forces over the mass in m/s²."""
        return push(self._law, np.ones(1), np.ones(1))

    @cached_property
    def _law(self) -> Springs:
        stiffness = np.array([(2 * math.pi * self.frequency) ** 2])
        return self._law_with(stiffness, self.stability * stiffness)

    def _loop_labels(self, storey: int) -> tuple[str, str]:
        return "Displacement (m)", "Force over mass (m/s²)"

    def _substeps(self, dt: float) -> int:
        return substep_count(dt, 2 * math.pi * self.frequency)

    def _coefficients(self, step: float) -> FloatArray:
        drag = np.array([4 * math.pi * self.frequency * self.damping])
        return storey_kernel.coefficients(np.ones(1), drag, np.zeros(1), self._springs, step)


@component
class DegradingFrame(_Degrading, Frame):
    """Rigid floors on storeys of OpenSees's IMKPeakOriented or IMKPinching, with P-Δ.

    It collapses once a storey reaches `ultimate_drift`, or has no strength left. Every response is
    then infinite. A storey's property is one number, or a list from the ground up.

    Parameters
    ----------
    storeys
        How many there are.
    mass
        Of the floor that the storey carries, in kg.
    stiffness
        Ke, in N/m.
    height
        In m.
    yield_drift, plastic_drift, post_capping_drift, ultimate_drift
        Fy / Ke, Up, Upc and Uu, over the height.
    capping_strength, residual_strength
        Fmax / Fy and Fres / Fy.
    lambda_s, lambda_c, lambda_a, lambda_k
        As in `DegradingOscillator`, but over the height.
    exponent, hysteresis, kappa_f, kappa_d
        As in `DegradingOscillator`, and the same in every storey.
    damping
        Rayleigh, on the initial stiffness, in the first two modes without P-Δ.
    p_delta
        Takes the weight above, over the height, from each storey's stiffness.
    response
        `drift` or `residual_drift` (ratios), or `floor_acceleration` (m/s²): the largest of any
        storey.
    elastic
        Keeps it linear, as its twin is.

    Examples
    --------
    >>> frame = DegradingFrame(hysteresis="pinched", height=[4.0, 3.2, 3.2, 3.2, 3.2])
    >>> round(1 / frame.frequencies[0], 2)
    0.7
    """

    storeys: Annotated[Count, Field(le=200)] = 5
    mass: ByStorey[Positive] = 2e5
    stiffness: ByStorey[Positive] = 2e8
    height: ByStorey[Positive] = 3.2
    yield_drift: ByStorey[Drift] = 0.004
    plastic_drift: ByStorey[Drift] = 0.006
    post_capping_drift: ByStorey[Drift] = 0.015
    ultimate_drift: ByStorey[Drift] = 0.04
    capping_strength: ByStorey[_Capping] = 1.05
    residual_strength: ByStorey[Share] = 0.1
    lambda_s: ByStorey[_Capacity] = 0.15
    lambda_c: ByStorey[_Capacity] = 0.15
    lambda_a: ByStorey[_Capacity] = 0.15
    lambda_k: ByStorey[_Capacity] = 0.3
    exponent: Positive = 1.0
    hysteresis: _Hysteresis = "peak_oriented"
    kappa_f: _Kappa = 0.5
    kappa_d: _Kappa = 0.5
    damping: DampingRatio = 0.05
    p_delta: bool = True
    response: FrameResponse = "drift"
    elastic: bool = False

    _measure = "drift"
    _by_storey = (
        *("mass", "stiffness", "height", "capping_strength", "residual_strength", *_LAMBDAS),
        *("yield_drift", "plastic_drift", "post_capping_drift", "ultimate_drift"),
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check_backbone()

    @property
    def collapse_demand(self) -> float | None:
        return None if self.response == "floor_acceleration" else float(np.max(self.ultimate_drift))

    def pushover(self) -> Pushover:
        """Return the first-mode pushover curve, as that of the equivalent oscillator."""
        mass, root = self._each(self.mass), self._root(self._each(self.stiffness) - self._softening)
        return push(self._law, mass, np.abs(np.linalg.svd(root)[2][-1]) / np.sqrt(mass))

    @cached_property
    def _law(self) -> Springs:
        return self._law_with(self._each(self.stiffness), self._softening)
