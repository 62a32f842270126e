"""A stand-in for the SUR paper's structure: an oscillator whose demand is an elbow's rotation."""

from dataclasses import KW_ONLY
from typing import Literal

from fragbench.arrays import FloatArray
from fragbench.keys.fingerprints import added_setting
from fragbench.motions.block import Motions
from fragbench.settings import Positive, component
from fragbench.structures.history import History
from fragbench.structures.interface import Parameters
from fragbench.structures.oscillator import Oscillator


@component
class RockingOscillator(Oscillator):
    """The bilinear oscillator at the end of a lever. The demand is the lever's peak rotation (rad).

    Parameters
    ----------
    lever
        In m: the displacement for each radian. The other settings are those of `Oscillator`.

    Examples
    --------
    >>> RockingOscillator(yield_displacement=0.01, lever=2.0).yield_demand
    0.005
    """

    lever: Positive = 1.0
    _: KW_ONLY
    response: Literal["displacement"] = added_setting("displacement")  # it has no other

    demand_label = "Peak rotation (rad)"

    @property
    def yield_demand(self) -> float:
        return self.yield_displacement / self.lever

    def demand(self, motions: Motions, parameters: Parameters | None = None) -> FloatArray:
        return super().demand(motions, parameters) / (parameters or {}).get("lever", self.lever)

    def history(self, motions: Motions) -> History:
        moved = super().history(motions)
        rotation, labels = moved.response / self.lever, ("Rotation (rad)", moved.force_label)
        return History(moved.time, rotation, rotation, moved.force, *labels)
