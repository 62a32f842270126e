"""The generator against sgsim, whose model is related but not the same.

sgsim filters in the frequency domain, and normalises after its high-pass filter. So no motion of
one is a motion of the other. Ours are checked one by one against the direct convolution, and
against sgsim's in the mean, where both are given the same envelope and filters.
"""

import math
from functools import partial
from typing import Any

import numba
import numpy as np

from benchmarks.speed.case import Case, Gap, HotLoop, Peer, relative_gap
from benchmarks.timing import best_of_each
from fragbench.arrays import FloatArray
from fragbench.motions import filtering, generator
from fragbench.motions.block import Motions
from fragbench.motions.calibration import DEFAULT_CALIBRATION, Calibration
from fragbench.motions.generator import TIME_STEP, MotionParameters, high_pass
from fragbench.motions.measures import Energy
from fragbench.motions.sources import Generated
from fragbench.motions.spectrum import response_spectrum
from fragbench.streams import stream

_IDS = np.arange(512)
_BATCHES = 64, 128, 256  # sgsim shares its filters within a batch, until that outgrows the cache
_PERIODS = np.geomspace(0.1, 1, 6)  # s
# Six nodes of 31 each, and the high-pass. Tails, random numbers and the envelope are left out.
_FLOPS_A_SAMPLE = 6 * 31 + 8


def case() -> Case:
    source, calibration = Generated(), Calibration.load(DEFAULT_CALIBRATION)

    def ours() -> None:
        # The source remembers the parameters that it drew, but a real pool pays for them.
        calibration.draw(len(_IDS), stream(0, "motion parameters"))
        for ids in source.batches(_IDS, seed=0):
            source.load(ids, seed=0)

    samples = sum(source.parameters(index, 0).sample_count for index in _IDS)
    loops = [
        HotLoop("Generator: a sample of the filter", filtering._add_stretch, 9),
        HotLoop("Generator: the high-pass", generator._high_pass_rows, 6),
    ]
    return Case(
        ours, lambda: [_sgsim(samples // len(_IDS))], lambda: _FLOPS_A_SAMPLE * samples, loops
    )


def _sgsim(samples: int) -> Peer:
    """Give it one set of parameters for all motions, and only our mean length of shaking."""
    from sgsim import StochasticModel

    # The decay lasts three times its time constant, so this is as long as `samples`.
    fifth = (samples - 1) * TIME_STEP / 5
    shared = MotionParameters(1.0, fifth, fifth, fifth, 1.0, 6.0, 3.0, 0.3)
    time, ones = TIME_STEP * np.arange(samples), np.ones(samples)
    upper = (
        np.linspace(shared.start_frequency, shared.end_frequency, samples),
        shared.damping * ones,
    )
    lower = shared.corner_frequency * ones, ones
    model: Any = StochasticModel(samples, TIME_STEP, shared.envelope(time), *upper, *lower)

    def run(batch: int) -> FloatArray:
        return np.vstack([model.simulate(batch, seed=first).ac for first in _IDS[::batch]])

    model.simulate(1)  # finds its variances, once for all
    seconds = best_of_each([partial(model.simulate, batch) for batch in _BATCHES], rounds=1)
    batch = _BATCHES[np.argmin(np.divide(seconds, _BATCHES))]
    both = (
        generator.simulate_block([shared] * len(_IDS), [stream(0, "noise", i) for i in _IDS]),
        Motions.stack(list(run(batch)), TIME_STEP),
    )
    energies = [Energy()(each).mean() for each in both]
    spectra = [response_spectrum(each, _PERIODS, 0.05).mean(axis=1) for each in both]
    gaps = [
        Gap("or rather the direct convolution, in deviations", _direct_gap(), 1e-4),
        Gap("mean energy, relative", relative_gap(*energies), 0.08),
        Gap("mean PSA from 0.1 to 1 s, relative", relative_gap(*spectra), 0.08),
    ]
    return Peer("sgsim", partial(run, batch), gaps)


def _direct_gap() -> float:
    source, ids = Generated(), _IDS[:16]
    block = source.load(ids, seed=0)
    direct = [_simulate_directly(source.parameters(i, 0), stream(0, "noise", i)) for i in ids]
    return max(np.abs(block.signal(i) - each).max() / each.std() for i, each in enumerate(direct))


@numba.njit(fastmath=True)
def _convolve(
    noise: FloatArray, dt: float, omega_start: float, omega_end: float, damping: float
) -> FloatArray:
    """Sum equations 2.18 and 2.20 of Gauchy's thesis term by term."""
    omega, root = np.linspace(omega_start, omega_end, len(noise)), math.sqrt(1 - damping**2)
    signal = np.zeros(len(noise))
    for sample in range(1, len(noise)):
        total = variance = 0.0
        for impulse in range(sample):
            phase = omega[impulse] * dt * (sample - impulse)
            response = omega[impulse] / root * math.exp(-damping * phase) * math.sin(root * phase)
            total += response * noise[impulse]
            variance += response * response
        signal[sample] = total / math.sqrt(variance)
    return signal


def _simulate_directly(parameters: MotionParameters, rng: np.random.Generator) -> FloatArray:
    count = parameters.sample_count
    start, end = 2 * math.pi * parameters.start_frequency, 2 * math.pi * parameters.end_frequency
    stationary = _convolve(rng.standard_normal(count), TIME_STEP, start, end, parameters.damping)
    shaking = stationary * parameters.envelope(TIME_STEP * np.arange(count))
    return high_pass(shaking, parameters.corner_frequency)
