"""Reaching a structure through the parts that carry it, such as a floor."""

import copy
import dataclasses
from collections.abc import Mapping
from typing import Any, TypeGuard

import numpy as np

from fragbench.arrays import FloatArray
from fragbench.core.limit_state import ONLY_RESPONSE
from fragbench.errors import InputError
from fragbench.keys.users_code import is_built_in
from fragbench.motions.block import Motions
from fragbench.motions.measures import IntensityMeasure, Spectral
from fragbench.structures.interface import (
    Carrier,
    CostlySolver,
    HasParameters,
    Parameters,
    SeveralResponses,
    StandsOnFloor,
)


def innermost(structure: Any) -> Any:
    """Return the structure without its floor and its uncertain parameters."""
    return innermost(structure.structure) if isinstance(structure, Carrier) else structure


def floor_of(structure: Any) -> Any:
    """Return the floor that a structure stands on, or None."""
    if isinstance(structure, StandsOnFloor):
        return structure.floor
    return floor_of(structure.structure) if isinstance(structure, Carrier) else None


def solver_of(structure: Any) -> CostlySolver | None:
    """Return the costly solver within a structure, or None."""
    return own if isinstance(own := innermost(structure), CostlySolver) else None


def responses_of(
    structure: Any, motions: Motions, parameters: Parameters | None = None
) -> Mapping[str, FloatArray]:
    """Return, by name, every response that one pass gives."""
    if not is_built_in(structure):  # it may edit the block in place, which others share
        motions = copy.deepcopy(motions)
    arguments = (motions, parameters) if parameters else (motions,)
    if isinstance(structure, Carrier) or _has_several(structure):
        return structure.responses(*arguments)
    return {ONLY_RESPONSE: structure.demand(*arguments)}


def picked_response(structure: Any) -> str:
    """Name the response that is the demand."""
    own = innermost(structure)
    return own.response if _has_several(own) else ONLY_RESPONSE


def for_each_response(structure: Any) -> list[Any]:
    """Return the structure once for each response of its pass, with that one as its demand."""
    if not _has_several(own := innermost(structure)):
        return [structure]
    return [_with_fields(structure, {"response": name}) for name in own.response_names]


def settings_of(structure: Any) -> dict[str, Any]:
    """Return the values that can be varied: a dictionary of `parameters`, or else the fields."""
    if _has_parameters(own := innermost(structure)):
        return own.parameters
    return {field.name: getattr(own, field.name) for field in dataclasses.fields(own)}


def with_values(structure: Any, values: Mapping[str, float]) -> Any:
    """Return the structure with other values for some of `settings_of`."""
    if not values:
        return structure
    if _has_parameters(own := innermost(structure)):
        return _with_fields(structure, {"parameters": own.parameters | dict(values)})
    return _with_fields(structure, values)


def tuned(measure: IntensityMeasure, structure: Any) -> IntensityMeasure:
    """Give a spectral measure the structure's period and damping where it has none.

    On a floor the period is the floor's, since that is what passes the ground's shaking on.
    """
    floor = floor_of(structure)
    frequencies = structure.frequencies if floor is None else [floor.frequency]
    if np.ndim(frequencies) != 1:
        raise InputError(
            f"structure: {type(innermost(structure)).__name__}.frequencies must be a tuple, such "
            "as (2.0,). Make it a field or a property."
        )
    if not frequencies and isinstance(measure, Spectral) and measure.period is None:
        raise InputError(
            "im: this structure states no period. Give im.period or structure.frequency."
        )
    return measure.tuned_to(1 / frequencies[0] if frequencies else 1.0, structure.damping)


def _has_several(own: Any) -> TypeGuard[SeveralResponses]:
    """A subclass that rewrites `demand` alone must not be passed over for inherited `responses`."""
    for kind in type(own).__mro__:
        if "responses" in vars(kind):
            return isinstance(own, SeveralResponses)
        if "demand" in vars(kind):
            break
    return False


def _has_parameters(own: Any) -> bool:
    return isinstance(own, HasParameters) and isinstance(own.parameters, dict)


def _with_fields(structure: Any, fields: Mapping[str, Any]) -> Any:
    """Set fields of the innermost structure."""
    if innermost(structure) is not structure:
        fields = {"structure": _with_fields(structure.structure, fields)}
    return dataclasses.replace(structure, **fields)
