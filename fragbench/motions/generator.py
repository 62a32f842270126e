"""The ground-motion model of Rezaeian and Der Kiureghian, as in Gauchy's thesis, 2.3.1."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numba
import numpy as np

from fragbench.arrays import FloatArray, IntArray
from fragbench.motions.block import Motions
from fragbench.motions.filtering import filter_rows

TIME_STEP = 0.01  # s
FIXED_CORNER = 0.2  # Hz: the high-pass of the thesis, and of calibrations of format 1

# The shaking ends where its envelope has fallen to 5%, or after two minutes.
_FINAL_LEVEL = 0.05
_MAX_DURATION = 120.0  # s
# A quiet time follows, in which the high-pass filter brings the ground to rest.
_SETTLING_DECAYS = 8
_MIN_SETTLING = 2.0  # s, in which a slow structure reaches its last peak
_ROWS_IN_CACHE = 16


class MotionParameters(NamedTuple):
    """The thesis's eight parameters, with its symbols, and the corner that it leaves fixed."""

    amplitude: float  # α₁, m/s², before the high-pass
    rise_time: float  # T₁, s
    plateau_time: float  # T₂ − T₁, s
    decay_time: float  # α₂ ** (−1 / α₃), s
    decay_shape: float  # α₃
    start_frequency: float  # ω₀ / 2π, Hz
    end_frequency: float  # ωₙ / 2π, Hz
    damping: float  # ζ_f
    corner_frequency: float = FIXED_CORNER  # of the high-pass, Hz

    @property
    def duration(self) -> float:
        """The thesis's T, in s."""
        decay = self.decay_time * (-math.log(_FINAL_LEVEL)) ** (1 / self.decay_shape)
        return min(self.rise_time + self.plateau_time + decay, _MAX_DURATION)

    @property
    def sample_count(self) -> int:
        """The samples of shaking, from time 0 to the duration."""
        return 1 + math.ceil(self.duration / TIME_STEP)

    @property
    def length(self) -> int:
        """The samples of the whole motion, until the ground is at rest."""
        return self.sample_count + _settling_samples(self.corner_frequency)

    def envelope(self, time: FloatArray) -> FloatArray:
        """Return the standard deviation of the acceleration at each time (equation 2.19)."""
        return _envelopes(np.array([self]), np.ravel(time)).reshape(np.shape(time))


def simulate(parameters: MotionParameters, rng: np.random.Generator) -> FloatArray:
    """Return one accelerogram in m/s², sampled every TIME_STEP, that ends at rest."""
    return simulate_block([parameters], [rng]).signal(0)


def simulate_block(
    parameters: Sequence[MotionParameters], rngs: Sequence[np.random.Generator]
) -> Motions:
    """Return `simulate`'s motions side by side, in a few long calls that release the GIL."""
    corners = [each.corner_frequency for each in parameters]
    return high_pass_block(*shake_block(parameters, rngs), corners)


def shake_block(
    parameters: Sequence[MotionParameters], rngs: Sequence[np.random.Generator]
) -> tuple[FloatArray, IntArray]:
    """Return the motions before their high-pass as (motion, time), and each one's samples."""
    table = np.array(parameters, dtype=float)
    plateau_time, damping = table[:, 2], table[:, 7]
    # The kernels check no bounds, and their peaks would pass over a NaN.
    if not (
        np.isfinite(table).all()
        and np.delete(table, 2, axis=1).min() > 0
        and plateau_time.min() >= 0
        and damping.max() < 1
    ):
        raise ValueError("Motion parameters must be finite and positive, with damping below 1.")
    counts = np.array([each.sample_count for each in parameters], dtype=np.int64)
    shaking = np.zeros((len(table), counts.max()))
    for row, count, rng in zip(shaking, counts, rngs, strict=True):
        rng.standard_normal(out=row[:count])
    filter_rows(shaking, counts, TIME_STEP, 2 * math.pi * table[:, 5:7], damping.copy())
    time = TIME_STEP * np.arange(counts.max())
    for first in range(0, len(table), _ROWS_IN_CACHE):
        rows = slice(first, first + _ROWS_IN_CACHE)
        shaking[rows, : counts[rows].max()] *= _envelopes(table[rows], time[: counts[rows].max()])
    return shaking, counts


def _envelopes(table: FloatArray, time: FloatArray) -> FloatArray:
    """Return (motion, time) for rows of parameters."""
    amplitude, rise_time, plateau_time, decay_time, decay_shape = table.T[:5, :, None]
    # In place, since a block's temporaries would cost more than its arithmetic.
    level = time - (rise_time + plateau_time)
    level *= 1 / decay_time
    # The floor keeps the logarithm finite. NumPy vectorises log and exp, but not a power.
    np.log(np.maximum(level, 1e-100, out=level), out=level)
    level *= decay_shape
    np.exp(np.negative(np.exp(level, out=level), out=level), out=level)
    level *= amplitude
    early = 1 + np.flatnonzero(time < rise_time.max()).max(initial=-1)
    rise = np.maximum(time[:early], 0) / rise_time
    level[:, :early] *= np.square(np.minimum(rise, 1, out=rise), out=rise)
    return level


def high_pass(shaking: FloatArray, corner: float = FIXED_CORNER) -> FloatArray:
    """Return z'' of the critically damped z'' + 2 ω z' + ω² z = shaking, until z is at rest."""
    return high_pass_block(np.array([shaking], float), np.array([len(shaking)]), [corner]).signal(0)


def high_pass_block(shaking: FloatArray, counts: IntArray, corners: Sequence[float]) -> Motions:
    """Apply `high_pass` to each row, which is zero past its count. Corners are in Hz."""
    lengths = counts + np.array([_settling_samples(corner) for corner in corners])
    gains = 1 / (1 + 2 * math.pi * np.array(corners) * TIME_STEP / 2)
    return Motions(_high_pass_rows(shaking, lengths, gains), lengths, TIME_STEP)


def _settling_samples(corner: float) -> int:
    return round(max(_SETTLING_DECAYS / (2 * math.pi * corner), _MIN_SETTLING) / TIME_STEP)


@numba.njit(cache=True, nogil=True, fastmath={"contract"})
def _high_pass_rows(shaking: FloatArray, lengths: IntArray, gains: FloatArray) -> FloatArray:
    """Filter each row, and lay the results out as (time, motion).

    That is two first-order filters in a row. Each follows the trapezoidal rule, which is the one
    that later integrates the motion, so no drift is left.
    """
    retentions, (lanes, samples) = 2 * gains - 1, shaking.shape
    acceleration = np.empty((lengths.max(), lanes))
    load, once, twice = np.empty(lanes), np.empty(lanes), np.empty(lanes)
    for lane in range(lanes):
        acceleration[0, lane] = load[lane] = once[lane] = twice[lane] = shaking[lane, 0]
    for sample in range(1, len(acceleration)):
        row = acceleration[sample]
        for lane in range(lanes):
            row[lane] = shaking[lane, sample] if sample < samples else 0.0
        for lane in range(lanes):
            gain, retained = gains[lane], retentions[lane]
            next_once = gain * (row[lane] - load[lane]) + retained * once[lane]
            twice[lane] = gain * (next_once - once[lane]) + retained * twice[lane]
            load[lane], once[lane] = row[lane], next_once
            row[lane] = twice[lane] if sample < lengths[lane] else 0.0
    return acceleration
