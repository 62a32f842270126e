"""Features: responses of oscillators that are nearly free, and that predict a nonlinear demand."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from fragbench.arrays import FloatArray
from fragbench.errors import InputError
from fragbench.motions.block import Motions
from fragbench.motions.measures import PGA, PGV, PSA, IntensityMeasure, Spectral
from fragbench.problems.pushover_features import Backbone, pushover_features
from fragbench.structures.floor import FloorFilter
from fragbench.structures.parts import floor_of, picked_response, solver_of

Feature = Callable[[Motions], FloatArray]

# The feature that takes the place of a linear twin.
ELASTIC = "elastic"
# A yielding structure acts as a softer and more damped one: shares of its frequency, and dampings.
_SOFTENED = ((1, 0.05), (1, 0.2), (0.85, 0.1), (0.7, 0.2), (0.55, 0.2), (0.4, 0.4), (0.25, 0.4))
_HIGHER_MODE_DAMPING = 0.05
# A uniform shear beam's periods over its first, in place of those that a solver does not state.
_SHEAR_BEAM = (1, 1 / 3, 1 / 5)
# For a structure that states no period.
_ANY_PERIODS, _ANY_DAMPING = (0.07, 0.12, 0.2, 0.3, 0.45, 0.7, 1.1, 1.8, 3.0), 0.1


@dataclass(frozen=True)
class OfFloor:
    """A measure of the floor's motion, where a structure stands on one."""

    measure: Feature
    floor: FloorFilter

    def __call__(self, motions: Motions) -> FloatArray:
        return self.measure(self.floor(motions))


def features_for(
    structure: Any, im: IntensityMeasure, twin: bool = True, pushover: Backbone | None = None
) -> dict[str, Feature]:
    """Choose them from the periods of the modes that matter to the response, and the damping."""
    measures: dict[str, Feature] = {"pga": PGA(), "pgv": PGV()}
    if periods := _periods(structure, im):
        oscillators = [(periods[0] / share, damping) for share, damping in _SOFTENED]
        oscillators += [(period, _HIGHER_MODE_DAMPING) for period in periods[1:]]
        if not twin or structure.linear_twin() is None:
            measures[ELASTIC] = PSA(periods[0], structure.damping)
    else:
        oscillators = [(period, _ANY_DAMPING) for period in _ANY_PERIODS]
    for period, damping in oscillators:
        measures[f"psa_{period:.4g}s_{damping:g}"] = PSA(period, damping)
    if pushover is not None:
        if not periods:
            raise InputError("pool.pushover needs the first period. Give structure.frequency.")
        # What a solver's demand stands for is unknown.
        residual = picked_response(structure) == "residual_drift" or bool(solver_of(structure))
        measures |= pushover_features(pushover, periods[0], structure.damping, residual)
    floor = floor_of(structure)
    return {
        name: each if floor is None else OfFloor(each, floor) for name, each in measures.items()
    }


def _periods(structure: Any, im: IntensityMeasure) -> list[float]:
    """A spectral IM may lend its period."""
    modes = 3 if picked_response(structure) == "floor_acceleration" else 2
    periods = [1 / frequency for frequency in structure.frequencies[:modes]]
    if not periods and isinstance(im, Spectral) and im.period:
        periods = [im.period]
    if len(periods) == 1 and solver_of(structure) and structure.linear_twin() is None:
        return [periods[0] * share for share in _SHEAR_BEAM]
    return periods
