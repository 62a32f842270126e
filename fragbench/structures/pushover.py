"""The pushover curve of a stack of storeys, as that of its first-mode equivalent oscillator."""

from typing import NamedTuple

import numpy as np

from fragbench.arrays import FloatArray
from fragbench.structures.imk import Springs


class Pushover(NamedTuple):
    """The corners of the curve, with P-Δ, from rest to a collapse or to zero strength.

    The displacement falls back where the other storeys recover more than the weakest one gives.
    """

    displacement: FloatArray  # m
    acceleration: FloatArray  # m/s²: the base shear over the first mode's effective mass


def push(law: Springs, mass: FloatArray, shape: FloatArray) -> Pushover:
    """Push by forces in proportion to mass times `shape`, until the weakest storey fails."""
    pattern = mass * shape
    share = np.cumsum(pattern[::-1])[::-1] * pattern.sum() / (pattern @ shape)  # shear for 1 m/s²
    drifts, loads = zip(*(_backbone(law, at, share[at]) for at in range(len(mass))), strict=True)
    weakest = int(np.argmin([each.max() for each in loads]))
    top = int(loads[weakest].argmax())
    corners = np.concatenate([each[: each.argmax() + 1] for each in loads])
    rising, falling = np.unique(corners[corners <= loads[weakest][top]]), loads[weakest][top + 1 :]
    up = np.array(
        [
            np.interp(rising, load[: load.argmax() + 1], drift[: load.argmax() + 1])
            for drift, load in zip(drifts, loads, strict=True)
        ]
    )
    # Past the peak the weakest storey goes on, and the others unload.
    down = up[:, -1:] + np.outer(share / (law.stiffness - law.p_delta), falling - rising[-1])
    down[weakest] = drifts[weakest][top + 1 :]
    floors = np.cumsum(np.hstack([up, down]), axis=0)
    return Pushover(pattern @ floors / pattern.sum(), np.append(rising, falling))


def _backbone(law: Springs, storey: int, share: float) -> tuple[FloatArray, FloatArray]:
    """Return a storey's corners: its drift in m, and its shear with P-Δ over `share`."""
    own = Springs(*(each[storey] for each in law))
    yielding, highest = own.strength / own.stiffness, own.capping_strength * own.strength
    cap, residual = yielding + own.plastic, own.residual_strength * own.strength
    corners = np.array([0, yielding, cap, cap + own.post_capping * (1 - residual / highest)])
    drift = np.append(corners[corners < own.ultimate], own.ultimate)
    shear = np.interp(drift, corners, np.array([0, own.strength, highest, residual]))
    shear -= own.p_delta * drift
    if len(spent := np.flatnonzero(shear[1:] <= 0)):
        last = spent[0] + 1
        drift[last] = np.interp(0, shear[[last, last - 1]], drift[[last, last - 1]])
        drift, shear = drift[: last + 1], np.append(shear[:last], 0)
    return drift, shear / share
