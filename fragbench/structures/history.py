"""A structure's response to one motion, step by step."""

from dataclasses import dataclass
from typing import Protocol, runtime_checkable

from fragbench.arrays import FloatArray
from fragbench.errors import InputError
from fragbench.motions.block import Motions


@dataclass(frozen=True, eq=False)
class History:
    """One value a time step, in SI. `force` against `deformation` is the hysteresis loop."""

    time: FloatArray  # s
    response: FloatArray  # the signed quantity whose peak is the demand
    deformation: FloatArray
    force: FloatArray
    deformation_label: str
    force_label: str
    response_label: str | None = None  # where the response is not the deformation


@runtime_checkable
class HasHistory(Protocol):
    """A structure that can give its response step by step, for a figure."""

    def history(self, motions: Motions) -> History:
        """Return the response to the first of the motions."""


def history_of(structure: object, motions: Motions) -> History:
    if not isinstance(structure, HasHistory):
        raise InputError(f"{type(structure).__name__} gives no response history. Leave out --plot.")
    return structure.history(motions)
