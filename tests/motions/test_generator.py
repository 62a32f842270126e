import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal
from scipy.integrate import cumulative_trapezoid

from fragbench.motions.filtering import filter_noise
from fragbench.motions.generator import (
    TIME_STEP,
    MotionParameters,
    high_pass,
    simulate,
    simulate_block,
)
from fragbench.motions.sources import Generated

PARAMETERS = MotionParameters(1.5, 2.0, 3.0, 4.0, 0.8, 8.0, 3.0, 0.3)


def thesis_envelope(time):
    decay = np.exp(-(4.0**-0.8) * np.abs(time - 5) ** 0.8)
    return 1.5 * np.select([time < 0, time < 2, time < 5], [0, time**2 / 4, 1], decay)


def scipy_high_pass(shaking, size, corner=0.2):
    omega = 2 * np.pi * corner
    analogue = [1, 0, 0], [1, 2 * omega, omega**2]
    padded = np.pad(shaking, (0, size - len(shaking)))
    return signal.lfilter(*signal.bilinear(*analogue, fs=1 / TIME_STEP), padded)


def test_the_envelope_is_equation_2_19_at_times_in_any_order():
    time = np.random.default_rng(0).uniform(-1, 30, 200)
    np.testing.assert_allclose(PARAMETERS.envelope(time), thesis_envelope(time), rtol=1e-12)


def test_shaking_lasts_until_five_per_cent_or_two_minutes():
    before, last = thesis_envelope(TIME_STEP * (PARAMETERS.sample_count - np.array([2, 1])))
    assert last <= 0.05 * 1.5 < before
    assert PARAMETERS._replace(decay_time=70.0).sample_count == 12_001


@given(st.floats(0.02, 5))
def test_the_high_pass_is_the_critically_damped_oscillator(corner):
    shaking = np.append(0, np.random.default_rng(0).standard_normal(500))
    ours = high_pass(shaking, corner)
    np.testing.assert_allclose(ours, scipy_high_pass(shaking, len(ours), corner), atol=1e-9)


def test_each_motion_of_a_block_has_its_own_corner():
    corners, rng = [0.05, 2.0, 0.5], np.random.default_rng
    own = [PARAMETERS._replace(corner_frequency=corner) for corner in corners]
    block = simulate_block(own, [rng(0) for _ in own])
    assert block.lengths.tolist() == [each.length for each in own]
    for lane, each in enumerate(own):
        np.testing.assert_array_equal(block.signal(lane), simulate(each, rng(0)))


def test_a_motion_is_noise_filtered_then_modulated_then_high_passed():
    motion = simulate(PARAMETERS, np.random.default_rng(1))
    noise = np.random.default_rng(1).standard_normal(PARAMETERS.sample_count)
    shaking = filter_noise(noise, TIME_STEP, 16 * np.pi, 6 * np.pi, 0.3)
    shaking *= thesis_envelope(TIME_STEP * np.arange(len(noise)))
    np.testing.assert_allclose(motion, scipy_high_pass(shaking, len(motion)), atol=1e-10)


def test_motions_end_at_rest():
    motions = Generated().load(np.arange(128), seed=0)
    for lane in range(len(motions)):
        velocity = cumulative_trapezoid(motions.signal(lane), dx=motions.dt, initial=0)
        displacement = cumulative_trapezoid(velocity, dx=motions.dt)
        assert abs(velocity[-1]) < 0.005 * np.abs(velocity).max()
        assert abs(displacement[-1]) < 0.01 * np.abs(displacement).max()


@pytest.mark.parametrize(
    "change",
    [
        {"damping": 1.0},
        {"damping": 0.0},
        {"end_frequency": -1.0},
        {"amplitude": np.nan},
        {"rise_time": 0.0},
        {"decay_shape": 0.0},
        {"corner_frequency": 0.0},
    ],
)
def test_impossible_parameters_are_refused(change):
    with pytest.raises(ValueError, match="must be"):
        simulate(PARAMETERS._replace(**change), np.random.default_rng(0))
