"""The responses of a stack of storeys: their names, and the one pass that gives them all."""

from collections.abc import Callable
from typing import Annotated, Literal

import numpy as np
from pydantic import BeforeValidator

from fragbench.arrays import FloatArray, IntArray
from fragbench.motions.block import Motions
from fragbench.structures import storey_kernel
from fragbench.structures.materials import Material

FRAME_LABELS = {
    "drift": "Peak storey drift ratio (no unit)",
    "floor_acceleration": "Peak floor acceleration (m/s²)",
    "residual_drift": "Residual storey drift ratio (no unit)",
}
OSCILLATOR_LABELS = {
    "displacement": "Peak displacement (m)",
    "floor_acceleration": "Peak absolute acceleration (m/s²)",
    "residual_drift": "Residual displacement (m)",
}
FrameResponse = Literal["drift", "floor_acceleration", "residual_drift"]
# An oscillator's drift is its displacement. With both names, one sweep can hold frames too.
OscillatorResponse = Annotated[
    Literal["displacement", "floor_acceleration", "residual_drift"],
    BeforeValidator(lambda name: "displacement" if name == "drift" else name),
]

# The free vibration lasts this many of the longest period. By then yielding has stopped, and what
# still oscillates is taken out by unloading each storey.
FREE_PERIODS = 10


def quiet_samples(period: FloatArray, dt: float) -> IntArray:
    """Return the samples of free vibration, for first periods in s."""
    return np.ceil(FREE_PERIODS * period / dt - 1e-9).astype(np.int64)


def shake(
    material: Material,
    motions: Motions,
    substeps: IntArray,
    quiet: IntArray,
    table: Callable[[IntArray, float], FloatArray],
) -> FloatArray:
    """Return the kernel's results. `table` gives the coefficients of some lanes at a step in s.

    Each lane keeps the step that it would take alone, whatever else is in the block.
    """
    parts, order = [], np.argsort(substeps, kind="stable")
    for count in np.unique(substeps).tolist():
        lanes = np.flatnonzero(substeps == count)
        ground = (
            motions.acceleration if len(lanes) == len(motions) else motions.acceleration[:, lanes]
        )
        shaking = ground, motions.lengths[lanes], quiet[lanes], motions.dt
        parts.append(storey_kernel.run(material, *shaking, count, table(lanes, motions.dt / count)))
    return np.concatenate(parts)[np.argsort(order)]
