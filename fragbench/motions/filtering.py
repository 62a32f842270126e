"""White noise through a filter whose frequency varies, in time proportional to its length.

Each noise impulse rings at its own frequency, so the plain sum costs length² sines. But neighbours
ring almost alike: over a narrow range of frequency, an impulse's ringing is a polynomial in its
frequency, to any accuracy. So each stretch of noise drives just a few oscillators of fixed
frequency, the interpolation nodes, which advance by one multiplication a sample.

Each rounding is spelled out, since a motion must stay the same bit for bit.
"""

import math

import numpy as np

from fragbench.arrays import FloatArray, IntArray
from fragbench.numerics.compiling import inner, kernel
from fragbench.numerics.vectors import fma, load, total, zeros

# Chebyshev interpolation errs by about 2 r^K / √(2πK) of an impulse's size, with K nodes and
# r = (range of ω in a stretch) / (4 ζ ω): 4e-6 with these values.
_NODE_COUNT = 6
_MAX_RATIO = 0.15
_NODES = np.cos(np.pi * (np.arange(_NODE_COUNT) + 0.5) / _NODE_COUNT)
# Each node's Lagrange polynomial, (power, node), from the highest power down.
_LAGRANGE = np.linalg.inv(np.vander(_NODES)).ravel()
# A ringing is dropped once it has fallen to exp(-13) ≈ 2e-6 of its start.
_DECAYS_KEPT = 13.0


def filter_noise(
    noise: FloatArray, dt: float, omega_start: float, omega_end: float, damping: float
) -> FloatArray:
    """Return Σ h(t − τ; ω(τ)) w(τ) / √Σ h², which has unit variance (Gauchy's thesis, 2.18, 2.20).

    ω runs linearly from `omega_start` at the first sample to `omega_end` at the last, in rad/s.
    """
    rows, omegas = np.array([noise], float), np.array([[omega_start, omega_end]], float)
    filter_rows(rows, np.array([len(noise)]), dt, omegas, np.array([damping], float))
    return rows[0]


@kernel
def filter_rows(
    noise: FloatArray, counts: IntArray, dt: float, omegas: FloatArray, damping: FloatArray
) -> None:
    """Apply `filter_noise` in place to the first `counts` samples of each row."""
    signal, variance = np.empty(noise.shape[1]), np.empty(noise.shape[1])
    turns = np.empty(2 * _NODE_COUNT)
    for row in range(len(noise)):
        size, zeta, own = counts[row], damping[row], noise[row]
        slope = (omegas[row, 1] - omegas[row, 0]) / (size - 1)
        decay, swing = zeta * dt, math.sqrt(fma(-zeta, zeta, 1)) * dt
        # The range of ω that a stretch may cover, as a share of its first ω, rising or falling.
        reach = 4 * zeta * _MAX_RATIO / (1 + 4 * zeta * _MAX_RATIO)
        for sample in range(size):
            signal[sample] = variance[sample] = 0.0
        start = 0
        while start < size:
            omega = fma(start, slope, omegas[row, 0])
            stop = min(size, start + 1 + int(min(reach * omega / abs(slope), size)))
            span = slope * (stop - start - 1)
            for node in range(_NODE_COUNT):
                at_node = omega + span * (1 + _NODES[node]) / 2
                turns[node] = math.exp(-decay * at_node) * math.cos(swing * at_node)
                turns[_NODE_COUNT + node] = math.exp(-decay * at_node) * math.sin(swing * at_node)
            end = min(size, stop + int(_DECAYS_KEPT / (decay * min(omega, omega + span))))
            _add_stretch(
                own[start:stop], omega, slope, turns, signal[start:end], variance[start:end]
            )
            start = stop
        signal[0], variance[0] = 0.0, 1.0  # h(0) = 0: nothing has rung yet
        for sample in range(size):
            own[sample] = signal[sample] / math.sqrt(variance[sample])


@inner
def _add_stretch(
    noise: FloatArray,
    omega: float,
    slope: float,
    turns: FloatArray,
    signal: FloatArray,
    variance: FloatArray,
) -> None:
    """Add the ringing of some impulses to `signal`, and its expected square to `variance`.

    The first impulse rings at `omega`, and each later one `slope` higher. `turns` is the nodes'
    exp(pole ω dt), real and then imaginary, and h ∝ ω Im exp(pole ω lag). Twice its square is
    ω² |exp(…)|², a steady decay, less ω² Re exp(2 …), a beat. Each node keeps all three sums.
    """
    real, imaginary = load(turns, 0, _NODE_COUNT), load(turns, _NODE_COUNT, _NODE_COUNT)
    beat_real, beat_imaginary = real * real - imaginary * imaginary, 2 * real * imaginary
    fading, spacing = real * real + imaginary * imaginary, 2 / max(len(noise) - 1, 1)
    ringing = ringing_across = beat = beat_across = steady = zeros(_NODE_COUNT)
    for sample in range(len(signal)):
        ringing, ringing_across = (
            fma(ringing, real, -1 * ringing_across * imaginary),
            fma(ringing_across, real, ringing * imaginary),
        )
        turned = fma(beat, beat_real, -1 * beat_across * beat_imaginary)
        # The two differ in rounding alone, which stored campaigns rest on.
        if sample % 4:
            beat_across = fma(beat_across, beat_real, beat * beat_imaginary)
        else:
            beat_across = fma(beat, beat_imaginary, beat_across * beat_real)
        beat, steady = turned, steady * fading
        signal[sample] += total(ringing_across)
        variance[sample] += total(steady - beat)
        if sample < len(noise):
            own, place = fma(sample, slope, omega), fma(sample, spacing, -1)
            share = load(_LAGRANGE, 0, _NODE_COUNT)
            for power in range(1, _NODE_COUNT):
                share = fma(share, place, load(_LAGRANGE, power * _NODE_COUNT, _NODE_COUNT))
            ringing = fma(share, own * noise[sample], ringing)
            beat += share * (own * own / 2)
            steady += share * (own * own / 2)
