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

# Each storey has a flat workspace, in rows of a value a lane. They lie end to end, between an empty
# one for the ground and one for the sky. Fixed offsets show the compiler that rows cannot overlap,
# which it needs in order to vectorise. The state comes first, then the coefficients in the order
# that `coefficients` gives them, then the material's.
_INCREMENT, _DRIFT_INCREMENT, _DRIFT, _SHEAR, _LOAD, _PEAK, _SHAKE = range(0, 7 * LANES, LANES)
_MASS, _DRAG, _DASHPOT, _INVERSE_PIVOT, _CARRY, _MATERIAL = range(7 * LANES, 13 * LANES, LANES)
# What a storey hands to its neighbour goes into a row that has just been used up.
_HANDED_DOWN, _HANDED_UP = _SHEAR, _LOAD
_GROUND, _RISE = 0, LANES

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


def run(
    material: Material,
    acceleration: FloatArray,
    lengths: IntArray,
    quiet: IntArray,
    dt: float,
    substeps: int,
    table: FloatArray,
    trace: FloatArray | None = None,
) -> FloatArray:
    """Return results in SI, (motion, storey, result), from each motion's coefficients.

    Each motion is followed by its own number of `quiet` samples. `trace` takes each storey's drift
    and shear and its floor's absolute acceleration under a lone motion, as (step, storey, which).
    """
    storeys, size = table.shape[1], _MATERIAL + material.rows * LANES
    results = np.zeros((len(lengths), storeys, 4))
    for first in range(0, len(lengths), LANES):
        lanes = slice(first, first + LANES)
        ground, work = _aligned(2 * LANES), _aligned((storeys + 2) * size)
        count = len(lengths[lanes])
        rows = work.reshape(storeys + 2, -1, LANES)[1:-1, :, :count]
        rows[:, _MASS // LANES :][:, : table.shape[2]] = table[lanes].transpose(1, 2, 0)
        # The increment before time zero that makes the initial velocity zero.
        start = acceleration[0, lanes] * (dt * (1.0 / substeps)) ** 2 / 2
        rows[:, _INCREMENT // LANES] = rows[0, _DRIFT_INCREMENT // LANES] = start
        kernel_for(material)(
            np.ascontiguousarray(acceleration[:, lanes]),
            lengths[lanes],
            lengths[lanes] + quiet[lanes],
            dt,
            substeps,
            ground,
            work,
            results[lanes],
            np.empty((0, storeys, 3)) if trace is None else trace,
        )
    return results


def _aligned(size: int) -> FloatArray:
    """Start on a cache line: a vector that straddles two is slow to store and read back."""
    room = np.zeros(size + 8)
    return room[(-room.ctypes.data & 63) // 8 :][:size]


@cache
def kernel_for(material: Material) -> Callable[..., None]:
    """Return what steps one block of lanes, until the last has reached its sample of `end`."""
    force, rows, at_rest, leaves_branch, switch_branch, own_digest = material
    size, digest = _MATERIAL + rows * LANES, SOURCE_DIGEST + own_digest

    # No fastmath: a collapsing lane may overflow, and a result must not depend on its lane. It
    # makes no array, so it need not count references to each view, which is slow.
    @numba.njit(cache=True, nogil=True, error_model="numpy", _nrt=False)
    def shake_storeys(
        acceleration: FloatArray,
        length: IntArray,
        end: IntArray,
        dt: float,
        substeps: int,
        ground: FloatArray,
        work: FloatArray,
        result: FloatArray,
        trace: FloatArray,
    ) -> None:
        _ = digest
        count, storeys = result.shape[:2]
        share, per_step_squared = 1.0 / substeps, (substeps / dt) ** 2
        sample, next_end = 1, 1
        while next_end:
            if sample == next_end:
                next_end = _read_results(work, size, sample, length, end, result, at_rest)
                continue
            _read_ground(acceleration, sample, length, share, ground)
            for step in range((sample - 1) * substeps + 1, sample * substeps + 1):
                for storey in range(storeys, 0, -1):
                    _pass_load_down(work[storey * size :], size, ground, count)
                for storey in range(storeys):
                    below = work[storey * size :]
                    leaving = _pass_motion_up(
                        below, size, ground, count, per_step_squared, force, leaves_branch
                    )
                    _switch_branches(below, size, leaving, switch_branch)
                    if len(trace):
                        trace[step, storey, 0] = below[size + _DRIFT]
                        trace[step, storey, 1] = below[size + _SHEAR]
                        # A second difference is centred on the step before.
                        floor = below[size + _HANDED_UP] * per_step_squared + ground[_GROUND]
                        trace[step - 1, storey, 2] = floor
                for lane in range(count):
                    ground[_GROUND + lane] += ground[_RISE + lane]
            sample += 1

    return shake_storeys


@numba.njit(inline="always")
def _read_ground(
    acceleration: FloatArray, sample: int, length: IntArray, share: float, ground: FloatArray
) -> None:
    """Past its motion's end a lane's ground is still, however long the block is."""
    last = len(acceleration) - 1
    before, after = acceleration[min(sample - 1, last)], acceleration[min(sample, last)]
    for lane in range(len(length)):
        start, finish, samples = before[lane], after[lane], length[lane]
        start, finish = start if sample <= samples else 0.0, finish if sample < samples else 0.0
        ground[_GROUND + lane], ground[_RISE + lane] = start, share * (finish - start)


@numba.njit(inline="always")
def _pass_load_down(storey: FloatArray, size: int, ground: FloatArray, count: int) -> None:
    for lane in range(count):
        shear = storey[_SHEAR + lane] + storey[_DASHPOT + lane] * storey[_DRIFT_INCREMENT + lane]
        load = storey[size + _HANDED_DOWN + lane] - shear
        load -= storey[_MASS + lane] * ground[_GROUND + lane]
        load -= storey[_DRAG + lane] * storey[_INCREMENT + lane]
        storey[_LOAD + lane] = load
        storey[_HANDED_DOWN + lane] = shear + storey[_CARRY + lane] * load


@numba.njit(inline="always")
def _pass_motion_up(
    work: FloatArray,
    size: int,
    ground: FloatArray,
    count: int,
    per_step_squared: float,
    force: Any,
    leaves_branch: Any,
) -> int:
    """Move the floor of the second storey in `work`.

    Return a bit for each lane whose material leaves its branch.
    """
    leaving = 0
    for lane in range(count):
        at, below = size + lane, work[_HANDED_UP + lane]
        change = work[at + _INVERSE_PIVOT] * work[at + _LOAD] + work[at + _CARRY] * below
        increment = work[at + _DRIFT_INCREMENT] + (change - below)
        drift, peak, shaken = work[at + _DRIFT] + increment, work[at + _PEAK], work[at + _SHAKE]
        shake = abs(change * per_step_squared + ground[_GROUND + lane])
        work[at + _HANDED_UP] = change
        work[at + _INCREMENT] += change
        work[at + _DRIFT_INCREMENT], work[at + _DRIFT] = increment, drift
        work[at + _SHEAR] = force(work, at + _MATERIAL, drift, increment)
        leaving |= int(leaves_branch(work, at + _MATERIAL, drift, increment)) << lane
        # Written so that the NaN that follows an overflow leaves a peak alone.
        work[at + _PEAK] = abs(drift) if abs(drift) > peak else peak
        work[at + _SHAKE] = shake if shake > shaken else shaken
    return leaving


@numba.njit(inline="always")
def _switch_branches(work: FloatArray, size: int, leaving: int, switch_branch: Any) -> None:
    while leaving:
        lane = trailing_zeros(leaving) & (LANES - 1)
        leaving, at = leaving ^ (1 << lane), size + lane
        drift, increment = work[at + _DRIFT], work[at + _DRIFT_INCREMENT]
        work[at + _SHEAR] = switch_branch(work, at + _MATERIAL, drift, increment)


@numba.njit(inline="always")
def _read_results(
    work: FloatArray,
    size: int,
    now: int,
    length: IntArray,
    end: IntArray,
    result: FloatArray,
    at_rest: Any,
) -> int:
    """Read the lanes whose motion or free vibration ends now. Return when the next does, or 0."""
    soonest = 0
    for lane in range(len(length)):
        if now in (length[lane], end[lane]):
            for storey in range(result.shape[1]):
                at, own = (storey + 1) * size + lane, result[lane, storey]
                if now == length[lane]:
                    own[PEAK_DRIFT], own[PEAK_ACCELERATION] = work[at + _PEAK], work[at + _SHAKE]
                own[FURTHEST_DRIFT] = work[at + _PEAK]
                own[DRIFT_AT_REST] = abs(at_rest(work, at + _MATERIAL, work[at + _DRIFT]))
        if end[lane] > now:
            upcoming = length[lane] if length[lane] > now else end[lane]
            soonest = min(soonest, upcoming) if soonest else upcoming
    return soonest
