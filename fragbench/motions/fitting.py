"""Fitting the ground-motion model to one record."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.optimize import brentq, least_squares, minimize_scalar
from scipy.signal import resample_poly
from scipy.special import gammainc

from fragbench.arrays import FloatArray
from fragbench.errors import InputError
from fragbench.motions.block import LANES, Motions
from fragbench.motions.generator import (
    FIXED_CORNER,
    TIME_STEP,
    MotionParameters,
    high_pass_block,
    shake_block,
)
from fragbench.motions.records import Record
from fragbench.motions.spectrum import pseudo_acceleration
from fragbench.streams import stream

# The range searched for each parameter. The amplitude follows from the record's energy.
LOWEST = MotionParameters(0.0, 0.1, 0.05, 0.1, 0.5, 0.5, 0.5, 0.03, 0.05)
HIGHEST = MotionParameters(math.inf, 30.0, 40.0, 40.0, 3.0, 25.0, 25.0, 0.9, 2.0)

_SHAPE, _FREQUENCIES = slice(1, 5), slice(5, 7)
_STRONG_PHASE = (0.05, 0.95)  # shares of the record's energy
_FIRST_FILTER = (5.0, 5.0, 0.3)  # the frequencies and the damping from which their fit starts
_MIN_CROSSINGS = 4
_ENERGY_POINTS = 1000  # at most, at which cumulative energies are compared
_LONG_PERIODS = np.geomspace(1, 10, 10)  # s, at which the corner is fitted
_SPECTRUM_DAMPING = 0.05
_MIN_FOURIER_SIZE = 4096


@dataclass(frozen=True, eq=False)
class RecordFit:
    parameters: MotionParameters
    onset: float  # s, when the model's time starts in the record
    energy_error: float  # largest gap between the cumulative energies, as a share of the total


def fit_record(record: Record, fixed_corner: bool = False) -> RecordFit:
    """Fit the envelope to cumulative energy, frequencies to crossings, damping to bandwidth.

    The corner is fitted to the spectrum at long periods. With `fixed_corner` the fit is the
    thesis's, which neglects the energy and the crossings that its high-pass changes.
    """
    signal = _resampled(record)
    time = TIME_STEP * np.arange(len(signal))
    energy = cumulative_trapezoid(signal**2, dx=TIME_STEP, initial=0)
    start, end = np.interp(np.multiply(_STRONG_PHASE, energy[-1]), energy, time)
    strong = signal[(time >= start) & (time <= end)]
    if cumulative_crossings(strong).max(initial=0) < _MIN_CROSSINGS:
        raise InputError(
            f"{record.path}: its strong phase crosses zero fewer than {_MIN_CROSSINGS} times, too "
            "few to fit. Remove its offset, or leave it out."
        )
    parameters, onset, error = _fit_envelope(time, energy)
    shaking = (time >= onset) & (time <= onset + TIME_STEP * parameters.sample_count)
    crossings = cumulative_crossings(signal[shaking])
    # Damping has a small effect on the crossing rate of a sampled signal, hence a second round.
    for _ in range(2):
        parameters = _fit_frequencies(parameters, time[shaking] - onset, crossings)
        parameters = _fit_damping(parameters, signal)
    if fixed_corner:
        return RecordFit(parameters, onset, error)
    level, amplitude = _long_period_level(record.motions), parameters.amplitude
    # The corner and the filter each depend a little on the other.
    for _ in range(2):
        parameters = _fit_corner(parameters._replace(amplitude=amplitude), level)
        quickening = _quickening(parameters, time[shaking] - onset)
        parameters = _fit_frequencies(parameters, time[shaking] - onset, crossings, quickening)
        parameters = _fit_damping(parameters, signal)
    return RecordFit(_fit_corner(parameters._replace(amplitude=amplitude), level), onset, error)


def cumulative_crossings(signal: FloatArray) -> FloatArray:
    """Count the changes of sign, in either direction, up to each sample."""
    return np.cumsum(np.diff(signal > 0, prepend=signal[:1] > 0), dtype=float)


def _resampled(record: Record) -> FloatArray:
    ratio = Fraction(record.dt / TIME_STEP).limit_denominator(1000)
    return resample_poly(record.acceleration, ratio.numerator, ratio.denominator)


def _fit_envelope(time: FloatArray, energy: FloatArray) -> tuple[MotionParameters, float, float]:
    """Also return the onset and the energy error. A point is the onset, then the shape's logs."""
    share = energy / energy[-1]
    first, early, middle, late, last = np.interp([0.001, 0.05, 0.5, 0.95, 0.999], share, time)
    window = (time >= first - 1) & (time <= last + 1)
    stride = 1 + window.sum() // _ENERGY_POINTS
    time, share = time[window][::stride], share[window][::stride]

    def candidate(point: FloatArray) -> MotionParameters:
        return MotionParameters._make([1.0, *np.exp(point[1:]), *_FIRST_FILTER, FIXED_CORNER])

    def gaps(point: FloatArray) -> FloatArray:
        own_energy = _envelope_energy(candidate(point), np.append(time - point[0], np.inf))
        return own_energy[:-1] / own_energy[-1] - share

    lower = np.array([first - HIGHEST.rise_time, *np.log(LOWEST[_SHAPE])])
    upper = np.array([late, *np.log(HIGHEST[_SHAPE])])
    fits = []
    # The misfit has local minima: start from a short and a long rise, and plateau.
    for rise in (early - first + 0.2, 2 * (middle - first) + 0.2):
        for plateau in (0.2, middle - early + 0.2):
            guess = [early - 0.7 * rise, *np.log([rise, plateau, late - middle + 0.2, 1.0])]
            inside = np.clip(guess, lower + 1e-3, upper - 1e-3)
            fits.append(least_squares(gaps, inside, bounds=(lower, upper), ftol=1e-10))
    best = min(fits, key=lambda fit: fit.cost)
    shape = candidate(best.x)
    amplitude = math.sqrt(energy[-1] / _envelope_energy(shape, np.array([np.inf]))[0])
    return shape._replace(amplitude=amplitude), float(best.x[0]), float(np.abs(best.fun).max())


def _envelope_energy(parameters: MotionParameters, time: FloatArray) -> FloatArray:
    """Return the integral of the squared envelope up to each time.

    A sum over samples would jump with the duration, and stall the optimiser at a random place.
    """
    amplitude, rise, plateau, decay, shape = parameters[:5]
    time = np.clip(time, 0, parameters.duration)
    late = np.maximum(time - rise - plateau, 0) / decay
    whole_decay = decay * math.gamma(1 + 1 / shape) / 2 ** (1 / shape)
    return amplitude**2 * (
        rise / 5 * np.minimum(time / rise, 1) ** 5
        + np.clip(time - rise, 0, plateau)
        + whole_decay * gammainc(1 / shape, 2 * late**shape)
    )


def _poles(parameters: MotionParameters, time: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the filter's decay and its turn over one sample, at each time."""
    duration = TIME_STEP * (parameters.sample_count - 1)
    phase = 2 * math.pi * TIME_STEP * np.interp(time, (0, duration), parameters[_FREQUENCIES])
    return parameters.damping * phase, math.sqrt(1 - parameters.damping**2) * phase


def _fit_frequencies(
    parameters: MotionParameters,
    time: FloatArray,
    crossings: FloatArray,
    quickening: FloatArray | float = 1.0,
) -> MotionParameters:
    # The strong phase counts most, while the coda keeps the trend from running away.
    weight = np.sqrt(parameters.envelope(time) / parameters.amplitude)

    def candidate(point: FloatArray) -> MotionParameters:
        return parameters._replace(start_frequency=point[0], end_frequency=point[1])

    def gaps(point: FloatArray) -> FloatArray:
        decay, turn = _poles(candidate(point), time)
        # Two Gaussian samples of correlation ρ differ in sign with probability arccos(ρ) / π.
        expected = np.cumsum(quickening * np.arccos(np.cos(turn) / np.cosh(decay)) / math.pi)
        gap = expected - crossings
        return weight * (gap - np.average(gap, weights=weight**2))

    bounds = (LOWEST[_FREQUENCIES], HIGHEST[_FREQUENCIES])
    return candidate(least_squares(gaps, parameters[_FREQUENCIES], bounds=bounds).x)


def _fit_damping(parameters: MotionParameters, signal: FloatArray) -> MotionParameters:
    """Match Vanmarcke's bandwidth of the record's power spectrum."""
    size = max(len(signal), _MIN_FOURIER_SIZE)
    angle = _angles(size)
    observed = _bandwidth(np.abs(np.fft.rfft(signal, size)[1:]) ** 2, angle)
    instants, passed = _instants(parameters), _passed(parameters.corner_frequency, angle)

    def gap(damping: float) -> float:
        spectrum = _powers(parameters._replace(damping=damping), instants, angle).sum(axis=0)
        return abs(_bandwidth(passed * spectrum, angle) - observed)

    best = minimize_scalar(gap, bounds=(LOWEST.damping, HIGHEST.damping), method="bounded")
    return parameters._replace(damping=float(best.x))


def _fit_corner(parameters: MotionParameters, level: float) -> MotionParameters:
    """Match the record's `_long_period_level`, after Su, Dabaghi and Broccardo (2024).

    The amplitude, given as that of the record, is raised to make up for what the high-pass takes.
    """
    # Every trial filters the same noise, so that the gap is smooth and the fit repeatable.
    rngs = [stream(0, "corner fit", lane) for lane in range(LANES)]
    shaking, counts = shake_block([parameters] * LANES, rngs)
    angle = _angles(_MIN_FOURIER_SIZE)
    power = _powers(parameters, _instants(parameters), angle).mean(axis=0)

    def gain(corner: float) -> float:
        return 1 / math.sqrt(power @ _passed(corner, angle))

    @cache
    def gap(log_corner: float) -> float:
        corner = math.exp(log_corner)
        motions = high_pass_block(shaking, counts, [corner] * LANES)
        return _long_period_level(motions) + math.log(gain(corner)) - level

    low, high = math.log(LOWEST.corner_frequency), math.log(HIGHEST.corner_frequency)
    if gap(low) * gap(high) < 0:
        corner = math.exp(brentq(gap, low, high, xtol=1e-4))
    else:
        corner = math.exp(min(low, high, key=lambda limit: abs(gap(limit))))
    amplitude = parameters.amplitude * gain(corner)
    return parameters._replace(amplitude=amplitude, corner_frequency=corner)


def _long_period_level(motions: Motions) -> float:
    """Return the mean of log PSA over the long periods and the motions."""
    spectra = [pseudo_acceleration(motions, period, _SPECTRUM_DAMPING) for period in _LONG_PERIODS]
    return float(np.log(spectra).mean())


def _quickening(parameters: MotionParameters, time: FloatArray) -> FloatArray:
    """Return the factor by which the high-pass raises the rate of crossings, at each time."""
    instants, angle = _instants(parameters), _angles(_MIN_FOURIER_SIZE)
    power = _powers(parameters, instants, angle)
    before, after = (
        np.arccos(own @ np.cos(angle) / own.sum(axis=1))
        for own in (power, power * _passed(parameters.corner_frequency, angle))
    )
    return np.interp(time, instants, after / before)


def _angles(size: int) -> FloatArray:
    """Return the positive frequencies of a Fourier transform, in rad a sample."""
    return 2 * math.pi * np.fft.rfftfreq(size)[1:]


def _instants(parameters: MotionParameters) -> FloatArray:
    """Return times that share the energy equally. The model's spectrum is the mean over them."""
    time = TIME_STEP * np.arange(parameters.sample_count)
    energy = _envelope_energy(parameters, time)
    return np.interp((np.arange(16) + 0.5) / 16 * energy[-1], energy, time)


def _powers(parameters: MotionParameters, instants: FloatArray, angle: FloatArray) -> FloatArray:
    """Return the filter's power as (instant, angle), with a sum of 1 at each instant."""
    decay, turn = _poles(parameters, instants[:, None])
    radius, delay = np.exp(-decay), np.exp(-1j * angle)
    power = np.abs(1 - 2 * radius * np.cos(turn) * delay + (radius * delay) ** 2) ** -2.0
    return power / power.sum(axis=1, keepdims=True)


def _passed(corner: float, angle: FloatArray) -> FloatArray:
    """Return the share of the power that the high-pass lets through."""
    return (angle**2 / (angle**2 + (2 * math.pi * corner * TIME_STEP) ** 2)) ** 2


def _bandwidth(power: FloatArray, frequency: FloatArray) -> float:
    """Return √(1 − λ₁² / (λ₀ λ₂)) from the spectral moments: 0 for a sine, more for noise."""
    ratio = float((power @ frequency) ** 2 / (power.sum() * (power @ frequency**2)))
    return math.sqrt(max(0, 1 - ratio))
