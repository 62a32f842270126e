"""Time stepping for a stack of storeys of any material, by central differences."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numba
import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from fragbench.arrays import FloatArray, IntArray
from fragbench.motions.block import LANES
from fragbench.structures.materials import SOURCE_DIGEST, Material

# Each storey has a flat workspace and all share one more, in rows of a value a lane. Fixed offsets
# show the compiler that rows cannot overlap, which it needs in order to vectorise. The state comes
# first, then the coefficients in the order that `coefficients` gives them, then the material's.
_INCREMENT, _DRIFT_INCREMENT, _DRIFT, _SHEAR, _LOAD, _PEAK, _SHAKE = range(0, 7 * LANES, LANES)
_MASS, _DRAG, _DASHPOT, _INVERSE_PIVOT, _CARRY, _MATERIAL = range(7 * LANES, 13 * LANES, LANES)
_GROUND, _RISE, _FROM_ABOVE, _FROM_BELOW, _SHARED_SIZE = range(0, 5 * LANES, LANES)

# A storey's results: two peaks over the motion, then two drifts that take in the free vibration.
PEAK_DRIFT, PEAK_ACCELERATION, FURTHEST_DRIFT, DRIFT_AT_REST = range(4)


def coefficients(
    mass: FloatArray,
    drag: FloatArray,
    dashpot: FloatArray,
    springs: tuple[FloatArray, ...],
    step: float,
) -> FloatArray:
    """Return a row a storey, lowest first. Each argument has the storeys along its last axis.

    `drag` damps a floor against the ground, and `dashpot` against the floor below. `springs` has
    the material's constants.
    """
    # A centred velocity couples the floors through mass / step² + damping / (2 step). That matrix
    # is tridiagonal and constant, so eliminate it once, from the roof down.
    link = dashpot / (2 * step)
    pivot = mass / step**2 + drag / (2 * step) + link
    for storey in range(mass.shape[-1] - 1, 0, -1):
        pivot.T[storey - 1] += link.T[storey] - link.T[storey] ** 2 / pivot.T[storey]
    return np.stack([mass, drag / step, dashpot / step, 1 / pivot, link / pivot, *springs], -1)


@cache
def kernel_for(material: Material) -> Callable[..., FloatArray]:
    """Return what gives results in SI, (motion, storey, result), from each motion's coefficients.

    Each motion is followed by its own number of `quiet` samples. Unless `trace` is empty, it takes
    each storey's drift and shear and its floor's absolute acceleration under a lone motion, as
    (step, storey, one of the three).
    """
    force, rows, at_rest, leaves_branch, switch_branch, own_digest = material
    size, digest = _MATERIAL + rows * LANES, SOURCE_DIGEST + own_digest

    # No fastmath: a collapsing lane may overflow, and a result must not depend on its lane.
    @numba.njit(cache=True, nogil=True, error_model="numpy")
    def shake_storeys(
        acceleration: FloatArray,
        lengths: IntArray,
        quiet: IntArray,
        dt: float,
        substeps: int,
        table: FloatArray,
        trace: FloatArray,
    ) -> FloatArray:
        _ = digest
        storeys, share, per_step_squared = table.shape[1], 1.0 / substeps, (substeps / dt) ** 2
        results = np.zeros((len(lengths), storeys, 4))
        for first in range(0, len(lengths), LANES):
            length, result = lengths[first : first + LANES], results[first : first + LANES]
            end, count = length + quiet[first : first + LANES], min(len(length), LANES)
            work, shared = np.zeros((storeys, size)), np.zeros(_SHARED_SIZE)
            for lane in range(count):
                # The increment before time zero that makes the initial velocity zero.
                work[0, _DRIFT_INCREMENT + lane] = (
                    acceleration[0, first + lane] * (dt * share) ** 2 / 2
                )
                for storey in range(storeys):
                    work[storey, _INCREMENT + lane] = work[0, _DRIFT_INCREMENT + lane]
                    for row in range(table.shape[2]):
                        work[storey, _MASS + row * LANES + lane] = table[first + lane, storey, row]
            next_end = length.min()
            for sample in range(1, end.max()):
                _read_ground(acceleration, first, sample, length, share, shared)
                for step in range((sample - 1) * substeps + 1, sample * substeps + 1):
                    for storey in range(storeys - 1, -1, -1):
                        _pass_load_down(work[storey], shared, count)
                    for storey in range(storeys):
                        own = work[storey]
                        leaving = _pass_motion_up(
                            own, shared, count, per_step_squared, force, leaves_branch
                        )
                        _switch_branches(own, leaving, switch_branch)
                        if len(trace):
                            trace[step, storey, 0] = own[_DRIFT]
                            trace[step, storey, 1] = own[_SHEAR]
                            # A second difference is centred on the step before.
                            floor = shared[_FROM_BELOW] * per_step_squared + shared[_GROUND]
                            trace[step - 1, storey, 2] = floor
                    for lane in range(count):
                        shared[_GROUND + lane] += shared[_RISE + lane]
                        shared[_FROM_ABOVE + lane] = shared[_FROM_BELOW + lane] = 0.0
                if sample + 1 == next_end:
                    next_end = _read_results(work, next_end, length, end, result, at_rest)
        return results

    return shake_storeys


@numba.njit(inline="always")
def _read_ground(
    acceleration: FloatArray,
    first: int,
    sample: int,
    length: IntArray,
    share: float,
    shared: FloatArray,
) -> None:
    """Past its motion's end a lane's ground is still, however long the block is."""
    last = len(acceleration) - 1
    before = acceleration[min(sample - 1, last), first:]
    after = acceleration[min(sample, last), first:]
    for lane in range(len(length)):
        start = before[lane] * (sample <= length[lane])
        shared[_GROUND + lane] = start
        shared[_RISE + lane] = share * (after[lane] * (sample < length[lane]) - start)


@numba.njit(inline="always")
def _pass_load_down(storey: FloatArray, shared: FloatArray, count: int) -> None:
    for lane in range(count):
        shear = storey[_SHEAR + lane] + storey[_DASHPOT + lane] * storey[_DRIFT_INCREMENT + lane]
        load = shared[_FROM_ABOVE + lane] - shear - storey[_MASS + lane] * shared[_GROUND + lane]
        load -= storey[_DRAG + lane] * storey[_INCREMENT + lane]
        storey[_LOAD + lane] = load
        shared[_FROM_ABOVE + lane] = shear + storey[_CARRY + lane] * load


@numba.njit(inline="always")
def _pass_motion_up(
    storey: FloatArray,
    shared: FloatArray,
    count: int,
    per_step_squared: float,
    force: Any,
    leaves_branch: Any,
) -> int:
    """Change the increments of the floor's displacement and of the drift.

    Return a bit for each lane whose material leaves its branch.
    """
    leaving = 0
    for lane in range(count):
        below = shared[_FROM_BELOW + lane]
        change = (
            storey[_INVERSE_PIVOT + lane] * storey[_LOAD + lane] + storey[_CARRY + lane] * below
        )
        increment = storey[_DRIFT_INCREMENT + lane] + (change - below)
        drift, peak = storey[_DRIFT + lane] + increment, storey[_PEAK + lane]
        shake = abs(change * per_step_squared + shared[_GROUND + lane])
        shared[_FROM_BELOW + lane] = change
        storey[_INCREMENT + lane] += change
        storey[_DRIFT_INCREMENT + lane], storey[_DRIFT + lane] = increment, drift
        storey[_SHEAR + lane] = force(storey, _MATERIAL + lane, drift, increment)
        leaving |= int(leaves_branch(storey, _MATERIAL + lane, drift, increment)) << lane
        # Written so that the NaN that follows an overflow leaves the peak alone.
        storey[_PEAK + lane] = abs(drift) if abs(drift) > peak else peak
        storey[_SHAKE + lane] = shake if shake > storey[_SHAKE + lane] else storey[_SHAKE + lane]
    return leaving


@numba.njit(inline="always")
def _switch_branches(storey: FloatArray, leaving: int, switch_branch: Any) -> None:
    while leaving:
        lane = trailing_zeros(leaving) & (LANES - 1)
        leaving ^= 1 << lane
        drift, increment = storey[_DRIFT + lane], storey[_DRIFT_INCREMENT + lane]
        storey[_SHEAR + lane] = switch_branch(storey, _MATERIAL + lane, drift, increment)


@numba.njit(inline="always")
def _read_results(
    work: FloatArray, now: int, length: IntArray, end: IntArray, result: FloatArray, at_rest: Any
) -> int:
    """Read the lanes whose motion or free vibration ends now. Return when the next one does."""
    soonest = end.max()
    for lane in range(len(length)):
        if length[lane] == now:
            for storey in range(len(work)):
                result[lane, storey, PEAK_DRIFT] = work[storey, _PEAK + lane]
                result[lane, storey, PEAK_ACCELERATION] = work[storey, _SHAKE + lane]
        if end[lane] == now:
            for storey in range(len(work)):
                rest = at_rest(work[storey], _MATERIAL + lane, work[storey, _DRIFT + lane])
                result[lane, storey, DRIFT_AT_REST] = abs(rest)
                result[lane, storey, FURTHEST_DRIFT] = work[storey, _PEAK + lane]
        if end[lane] > now:
            soonest = min(soonest, length[lane] if length[lane] > now else end[lane])
    return soonest
