"""The linear oscillator, by the recursion that is exact for a piecewise-linear ground.

Its state (ω²u, ωv) advances a whole sample at a time. Anything in between is a weighted sum of
that state and the ground at both ends, so sub-steps do not wait for each other.
"""

import cmath
import math

import numpy as np
from numpy.typing import ArrayLike

from fragbench.arrays import FloatArray, IntArray
from fragbench.motions.block import LANES, Motions
from fragbench.numerics.compiling import clear, inner, kernel

# Sub-steps only serve to catch a peak between two samples. At 0.1 rad a step, at most 0.125% of it
# is missed.
_MAX_PHASE_STEP = 0.1
_MAX_STEP = 0.005  # s
# Far above the record's frequencies the response follows the ground, and peaks on a sample.
_MAX_SUBSTEPS = 64

_FAST = {"contract", "nnan", "nsz"}
_kernel, _inlined = kernel(fastmath=_FAST), inner(fastmath=_FAST, forceinline=True)

# Rows of the workspace. Fixed offsets show the compiler that they cannot overlap.
_POSITION, _VELOCITY, _PEAK, _BEFORE, _AFTER, _SIZE = range(0, 6 * LANES, LANES)


def pseudo_acceleration(motions: Motions, period: float, damping: float) -> FloatArray:
    """Return ω² max|u| of a linear oscillator over each motion's duration, in m/s²."""
    (phase,), (substeps,) = _steps(motions.dt, [period], damping)
    weights, peaks = _weights(phase, float(damping), substeps), np.empty(len(motions))
    for first in range(0, len(motions), LANES):
        lanes = slice(first, first + LANES)
        ground = np.ascontiguousarray(motions.acceleration[:, lanes])
        peaks[lanes] = _peaks(ground, motions.lengths[lanes], weights, np.zeros((2, LANES)))
    return peaks


def response_spectrum(motions: Motions, periods: ArrayLike, damping: float) -> FloatArray:
    """Return `pseudo_acceleration` as (period, motion), at full speed even for a lone motion."""
    phases, substeps = _steps(motions.dt, periods, damping)
    spectra = np.empty((len(phases), len(motions)))
    for lane, length in enumerate(motions.lengths):
        # Pieces of one motion take the place of motions side by side.
        span = math.ceil((length - 1) / LANES)
        starts = span * np.arange(LANES)
        pieces = motions.signal(lane).take(starts + np.arange(span + 1)[:, None], mode="clip")
        spectra[:, lane] = _spectrum(pieces, length - starts, phases, float(damping), substeps)
    return spectra


def absolute_acceleration(
    motions: Motions, period: float, damping: float, substeps: int
) -> Motions:
    """Return the motion of the oscillator's mass, with `substeps` samples to each of the ground."""
    (phase,), _ = _steps(motions.dt, [period], damping)
    weights = _weights(phase, float(damping), substeps)
    response = _accelerations(motions.acceleration, motions.lengths, weights, float(damping))
    return Motions(response, (motions.lengths - 1) * substeps + 1, motions.dt / substeps)


def pseudo_acceleration_history(motions: Motions, period: float, damping: float) -> FloatArray:
    """Return ω² u as (time, motion), at the sub-steps on which `pseudo_acceleration` peaks."""
    (phase,), (substeps,) = _steps(motions.dt, [period], damping)
    weights = _weights(phase, float(damping), substeps)
    # Without the damper's share, the absolute acceleration is -ω² u.
    return -_accelerations(motions.acceleration, motions.lengths, weights, 0.0)


def _steps(dt: float, periods: ArrayLike, damping: float) -> tuple[FloatArray, IntArray]:
    """Return the phase of one sample at each period, and the sub-steps that its peak needs."""
    seconds = np.array(periods, dtype=float, ndmin=1)
    if not ((seconds > 0) & (seconds < np.inf)).all() or not 0 <= damping < 1:
        raise ValueError("Periods must be finite and positive, and damping from 0 to below 1.")
    phases = 2 * math.pi * dt / seconds
    wanted = np.maximum(phases / _MAX_PHASE_STEP, dt / _MAX_STEP)
    return phases, np.minimum(np.ceil(wanted - 1e-9), _MAX_SUBSTEPS).astype(np.int64)


@_kernel
def _weights(phase: float, damping: float, substeps: int) -> FloatArray:
    """Map (ω²u, ωv, the ground before, the ground after) to (ω²u, ωv) after each sub-step."""
    root = math.sqrt(1 - damping * damping)
    weights = np.empty((substeps, 2, 4))
    for substep in range(substeps):
        share = (substep + 1) / substeps
        angle = share * phase
        # The response to a kick is Im exp(z) / root. A step and a ramp give its two integrals.
        z = complex(-damping * angle, root * angle)
        if angle < 1:  # where the closed forms would cancel
            twice = 0j
            for order in range(20, 1, -1):
                twice = (1 + z * twice) * (1 / order)
            once = 1 + z * twice
            ringing = 1 + z * once
        else:
            ringing = cmath.exp(z)
            once = (ringing - 1) / z
            twice = (once - 1) / z
        kick, step = ringing.imag / root, angle * once.imag / root
        ramp = angle * share * twice.imag / root
        u, v = weights[substep, 0], weights[substep, 1]
        u[0], u[1], u[2], u[3] = ringing.real + damping * kick, kick, ramp - step, -ramp
        v[0], v[1] = -kick, ringing.real - damping * kick
        v[2], v[3] = step / phase - kick, -step / phase
    return weights


@kernel(inline="always")
def _workspace() -> FloatArray:
    """Start on a cache line: a vector that straddles two is slow to store and read back."""
    room = np.empty(_SIZE + 8)
    clear(room)
    return room[(-np.int64(room.ctypes.data) & 63) // 8 :]


@_inlined
def _row(weights: FloatArray, substep: int, part: int) -> tuple[float, float, float, float]:
    row = weights[substep, part]
    return row[0], row[1], row[2], row[3]


@_inlined
def _weigh(row: tuple[float, ...], u: float, v: float, before: float, after: float) -> float:
    return row[2] * before + row[3] * after + row[1] * v + row[0] * u


@_kernel
def _peaks(
    ground: FloatArray, lengths: IntArray, weights: FloatArray, starts: FloatArray
) -> FloatArray:
    """Return the peaks of LANES motions at most, which begin in the states `starts`, (2, LANES)."""
    last, peaks = len(weights) - 1, np.empty(len(lengths))
    clear(peaks)
    to_position, to_velocity = _row(weights, last, 0), _row(weights, last, 1)
    to_first, work, next_end = _row(weights, 0, 0), _workspace(), 2
    for lane in range(len(lengths)):
        work[_POSITION + lane], work[_VELOCITY + lane] = starts[0, lane], starts[1, lane]
        work[_BEFORE + lane] = ground[0, lane]
    for sample in range(1, len(ground)):
        for lane in range(len(lengths)):
            work[_AFTER + lane] = ground[sample, lane]
        for substep in range(1, last):
            between = _row(weights, substep, 0)
            for lane in range(LANES):
                u, v = work[_POSITION + lane], work[_VELOCITY + lane]
                moved = _weigh(between, u, v, work[_BEFORE + lane], work[_AFTER + lane])
                work[_PEAK + lane] = max(work[_PEAK + lane], abs(moved))
        for lane in range(LANES):
            u, v = work[_POSITION + lane], work[_VELOCITY + lane]
            before, after = work[_BEFORE + lane], work[_AFTER + lane]
            work[_POSITION + lane] = moved = _weigh(to_position, u, v, before, after)
            work[_VELOCITY + lane] = _weigh(to_velocity, u, v, before, after)
            # Stores are the bottleneck, so the first sub-step shares this one's.
            early = _weigh(to_first, u, v, before, after)
            work[_PEAK + lane] = max(max(work[_PEAK + lane], abs(early)), abs(moved))
            work[_BEFORE + lane] = after
        if sample + 1 == next_end:
            # A motion's peak is read as it ends: free vibration does not count.
            next_end = len(ground)
            for lane in range(len(lengths)):
                if lengths[lane] > sample:
                    peaks[lane] = work[_PEAK + lane]
                if lengths[lane] > sample + 1:
                    next_end = min(next_end, lengths[lane])
    return peaks


@_kernel
def _spectrum(
    pieces: FloatArray, lengths: IntArray, phases: FloatArray, damping: float, substeps: IntArray
) -> FloatArray:
    """Return the peak at each phase, for a motion cut into LANES pieces that share their ends."""
    spectrum = np.empty(len(phases))
    for index in range(len(phases)):
        weights = _weights(phases[index], damping, substeps[index])
        starts = _piece_starts(pieces, weights[-1])
        spectrum[index] = _peaks(pieces, lengths, weights, starts).max()
    return spectrum


@_kernel
def _piece_starts(pieces: FloatArray, step: FloatArray) -> FloatArray:
    """Return the state in which each piece begins, given the weights of a whole sample.

    A piece ends in a weighted sum of its samples, plus what is left of the state that it began in.
    """
    ends = _workspace()
    uu, uv, vu, vv = 1.0, 0.0, 0.0, 1.0  # what the samples after this one leave of a state
    to_position = to_velocity = 0.0
    for sample in range(len(pieces) - 1, -1, -1):
        if sample:  # it also ends a step
            to_position += uu * step[0, 3] + uv * step[1, 3]
            to_velocity += vu * step[0, 3] + vv * step[1, 3]
        for lane in range(LANES):
            ground = pieces[sample, lane]
            ends[_POSITION + lane] += to_position * ground
            ends[_VELOCITY + lane] += to_velocity * ground
        if sample:
            to_position = uu * step[0, 2] + uv * step[1, 2]
            to_velocity = vu * step[0, 2] + vv * step[1, 2]
            uu, uv = uu * step[0, 0] + uv * step[1, 0], uu * step[0, 1] + uv * step[1, 1]
            vu, vv = vu * step[0, 0] + vv * step[1, 0], vu * step[0, 1] + vv * step[1, 1]
    starts, u, v = np.empty((2, LANES)), 0.0, 0.0
    for lane in range(LANES):
        starts[0, lane], starts[1, lane] = u, v
        u, v = ends[_POSITION + lane] + uu * u + uv * v, ends[_VELOCITY + lane] + vu * u + vv * v
    return starts


@_kernel
def _accelerations(
    ground: FloatArray, lengths: IntArray, weights: FloatArray, damping: float
) -> FloatArray:
    substeps = len(weights)
    response = np.zeros(((len(ground) - 1) * substeps + 1, len(lengths)))
    position, velocity = np.zeros(len(lengths)), np.zeros(len(lengths))
    for sample in range(1, len(ground)):
        before, after = ground[sample - 1], ground[sample]
        for substep in range(substeps):
            to_position, to_velocity = _row(weights, substep, 0), _row(weights, substep, 1)
            row = response[(sample - 1) * substeps + substep + 1]
            for lane in range(len(lengths)):
                u, v = position[lane], velocity[lane]
                spring = _weigh(to_position, u, v, before[lane], after[lane])
                rate = _weigh(to_velocity, u, v, before[lane], after[lane])
                row[lane] = -spring - 2 * damping * rate if sample < lengths[lane] else 0.0
                if substep == substeps - 1:
                    position[lane], velocity[lane] = spring, rate
    return response
