"""A building of rigid floors on bilinear storeys."""

from dataclasses import KW_ONLY
from functools import cached_property
from typing import Annotated

import numpy as np
from pydantic import Field

from fragbench.arrays import FloatArray
from fragbench.keys.fingerprints import added_setting
from fragbench.settings import Count, DampingRatio, Positive, component
from fragbench.structures.materials import BILINEAR
from fragbench.structures.responses import FrameResponse
from fragbench.structures.storeys import ByStorey, Drift, Frame, Share


@component
class ShearBuilding(Frame):
    """Storeys with kinematic hardening. A property is one number, or a list from the ground up.

    The demand is the peak drift ratio of any storey, or another `response`. With `p_delta` it is
    infinite once a storey drifts so far that the weight above overcomes its strength: a collapse.
    """

    storeys: Annotated[Count, Field(le=200)] = 3
    mass: ByStorey[Positive] = 2e5  # kg, of the floor that the storey carries
    stiffness: ByStorey[Positive] = 2e8  # N/m
    height: ByStorey[Positive] = 3.2  # m
    yield_drift: ByStorey[Drift] = 0.003  # over the height
    hardening: ByStorey[Share] = 0.03  # post-yield over elastic stiffness
    damping: DampingRatio = 0.05  # Rayleigh, in the first two modes without P-Δ
    p_delta: bool = False
    # A switch of its own, so that the twin stays linear whatever the parameters.
    elastic: bool = False
    _: KW_ONLY  # a subclass's own settings keep their places
    response: FrameResponse = added_setting("drift")

    material = BILINEAR  # `_springs` gives its constants
    _by_storey = ("mass", "stiffness", "height", "yield_drift", "hardening")
    _late_collapse = False  # cached drifts know nothing of the free vibration

    @property
    def can_collapse(self) -> bool:
        return self.p_delta and not self.elastic

    @property
    def collapse_demand(self) -> float | None:
        furthest = float(np.max(self._collapse_drift / self._gauge))
        return None if self.response == "floor_acceleration" or np.isinf(furthest) else furthest

    @cached_property
    def _springs(self) -> tuple[FloatArray, FloatArray, FloatArray]:
        stiffness = self._each(self.stiffness)
        hardening = self._each(1.0 if self.elastic else self.hardening)
        yield_deformation = self._each(self.yield_drift) * self._each(self.height)
        return (
            hardening * stiffness - self._softening,
            (1 - hardening) * stiffness,
            yield_deformation,
        )

    @cached_property
    def _collapse_drift(self) -> FloatArray:
        """The drift in metres at which a falling backbone reaches zero shear."""
        linear, hysteretic, yield_deformation = self._springs
        return np.divide(
            hysteretic * yield_deformation, -linear, out=self._each(np.inf), where=linear < 0
        )
