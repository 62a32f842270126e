"""The ground-motion model of Rezaeian and Der Kiureghian, as in Gauchy's thesis, 2.3.1."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fragbench.arrays import FloatArray, IntArray
from fragbench.motions.block import Motions
from fragbench.motions.filtering import filter_rows
from fragbench.motions.noise import white_noise
from fragbench.numerics.compiling import kernel, lean_kernel
from fragbench.numerics.vectors import fma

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
        instants, places = np.unique(np.maximum(time, 0.0), return_inverse=True)
        level = np.ones((1, len(instants)))
        _modulate(level, np.array([len(instants)]), np.array([self], float), instants)
        return level[0, places].reshape(np.shape(time))


def simulate(parameters: MotionParameters, rng: np.random.Generator) -> FloatArray:
    """Return one accelerogram in m/s², sampled every TIME_STEP, that ends at rest."""
    return simulate_block([parameters], [rng]).signal(0)


def simulate_block(
    parameters: Sequence[MotionParameters], rngs: Sequence[np.random.Generator]
) -> Motions:
    """Return `simulate`'s motions side by side, in a few long calls that release the GIL."""
    corners = [each.corner_frequency for each in parameters]
    return high_pass_block(*shake_block(parameters, rngs), corners)


def simulate_pooled(parameters: Sequence[MotionParameters], seed: int, ids: IntArray) -> Motions:
    """Return `simulate_block` with the generators `stream(seed, "noise", index)`, but sooner."""
    table, counts = _tabulate(parameters)
    shaking = white_noise(seed, ids, counts)
    _shape(shaking, counts, table)
    return high_pass_block(shaking, counts, table[:, 8].tolist())


def shake_block(
    parameters: Sequence[MotionParameters], rngs: Sequence[np.random.Generator]
) -> tuple[FloatArray, IntArray]:
    """Return the motions before their high-pass as (motion, time), and each one's samples."""
    table, counts = _tabulate(parameters)
    shaking = np.zeros((len(table), counts.max()))
    for row, count, rng in zip(shaking, counts, rngs, strict=True):
        rng.standard_normal(out=row[:count])
    _shape(shaking, counts, table)
    return shaking, counts


def _tabulate(parameters: Sequence[MotionParameters]) -> tuple[FloatArray, IntArray]:
    """Return a row of parameters for each motion, and its samples of shaking."""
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
    return table, np.array([each.sample_count for each in parameters], dtype=np.int64)


def _shape(noise: FloatArray, counts: IntArray, table: FloatArray) -> None:
    """Turn the first `counts` samples of each row from white noise into shaking."""
    filter_rows(noise, counts, TIME_STEP, 2 * math.pi * table[:, 5:7], table[:, 7].copy())
    time = TIME_STEP * np.arange(counts.max())
    for first in range(0, len(table), _ROWS_IN_CACHE):
        rows = slice(first, first + _ROWS_IN_CACHE)
        _modulate(noise[rows], counts[rows], table[rows], time)


def _modulate(rows: FloatArray, counts: IntArray, table: FloatArray, time: FloatArray) -> None:
    """Multiply the first `counts` samples of each row by its envelope. `time` must rise."""
    # Logarithms and exponentials take most of the time, so they get the decays alone, end to end.
    # They are NumPy's, which round otherwise than a kernel's on some processors.
    starts = np.minimum(time.searchsorted(table[:, 1] + table[:, 2], "right"), counts)
    decay, shapes = np.empty((2, (counts - starts).sum()))
    _time_in_decay(decay, shapes, starts, counts, table, time)
    np.log(decay, out=decay)
    decay *= shapes
    np.exp(np.negative(np.exp(decay, out=decay), out=decay), out=decay)
    _scale(rows, decay, starts, counts, table, time)


@lean_kernel
def _time_in_decay(
    decay: FloatArray,
    shapes: FloatArray,
    starts: IntArray,
    counts: IntArray,
    table: FloatArray,
    time: FloatArray,
) -> None:
    for row in range(len(table)):
        plateau_end, rate, shape = table[row, 1] + table[row, 2], 1 / table[row, 3], table[row, 4]
        late = time[starts[row] : counts[row]]
        for sample in range(len(late)):
            decay[sample], shapes[sample] = (late[sample] - plateau_end) * rate, shape
        decay, shapes = decay[len(late) :], shapes[len(late) :]


@lean_kernel
def _scale(
    rows: FloatArray,
    decay: FloatArray,
    starts: IntArray,
    counts: IntArray,
    table: FloatArray,
    time: FloatArray,
) -> None:
    for row in range(len(table)):
        amplitude, rise_time = table[row, 0], table[row, 1]
        for sample in range(starts[row]):
            rise = time[sample] / rise_time if time[sample] < rise_time else 1.0
            rows[row, sample] *= amplitude * (rise * rise)
        late = rows[row, starts[row] : counts[row]]
        for sample in range(len(late)):
            late[sample] *= decay[sample] * amplitude
        decay = decay[len(late) :]


def high_pass(shaking: FloatArray, corner: float = FIXED_CORNER) -> FloatArray:
    """Return z'' of the critically damped z'' + 2 ω z' + ω² z = shaking, until z is at rest."""
    return high_pass_block(np.array([shaking], float), np.array([len(shaking)]), [corner]).signal(0)


def high_pass_block(shaking: FloatArray, counts: IntArray, corners: Sequence[float]) -> Motions:
    """Apply `high_pass` to the first `counts` samples of each row. Corners are in Hz."""
    lengths = counts + np.array([_settling_samples(corner) for corner in corners])
    gains = 1 / (1 + 2 * math.pi * np.array(corners) * TIME_STEP / 2)
    acceleration = np.empty((lengths.max(), len(lengths)))
    _high_pass_rows(shaking, counts, lengths, gains, acceleration)
    return Motions(acceleration, lengths, TIME_STEP)


def _settling_samples(corner: float) -> int:
    return round(max(_SETTLING_DECAYS / (2 * math.pi * corner), _MIN_SETTLING) / TIME_STEP)


@kernel
def _high_pass_rows(
    shaking: FloatArray,
    counts: IntArray,
    lengths: IntArray,
    gains: FloatArray,
    acceleration: FloatArray,
) -> None:
    """Filter each row, and lay the results out in `acceleration` as (time, motion).

    That is two first-order filters in a row. Each follows the trapezoidal rule, which is the one
    that later integrates the motion, so no drift is left.
    """
    lanes = len(shaking)
    load, once, twice = np.empty(lanes), np.empty(lanes), np.empty(lanes)
    for lane in range(lanes):
        acceleration[0, lane] = load[lane] = once[lane] = twice[lane] = shaking[lane, 0]
    for sample in range(1, len(acceleration)):
        row = acceleration[sample]
        for lane in range(lanes):
            row[lane] = shaking[lane, sample] if sample < counts[lane] else 0.0
        for lane in range(lanes):
            gain, retained = gains[lane], 2 * gains[lane] - 1
            next_once = fma(gain, row[lane] - load[lane], retained * once[lane])
            twice[lane] = fma(retained, twice[lane], gain * (next_once - once[lane]))
            load[lane], once[lane] = row[lane], next_once
            row[lane] = twice[lane] if sample < lengths[lane] else 0.0
