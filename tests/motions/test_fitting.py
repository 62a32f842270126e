from pathlib import Path

import numpy as np
import pytest

from fragbench.errors import InputError
from fragbench.motions.calibration import DEFAULT_CALIBRATION, FIXED_CORNER_CALIBRATION, Calibration
from fragbench.motions.fitting import cumulative_crossings, fit_record
from fragbench.motions.generator import TIME_STEP, MotionParameters, simulate
from fragbench.motions.records import Record


def energy_times(parameters):
    time = TIME_STEP * np.arange(parameters.sample_count)
    energy = np.cumsum(parameters.envelope(time) ** 2)
    return np.interp([0.05, 0.5, 0.95], energy / energy[-1], time)


@pytest.mark.parametrize(("corner", "is_fixed", "count"), [(0.2, True, 24), (0.8, False, 10)])
def test_the_fit_recovers_known_parameters(corner, is_fixed, count):
    truth = MotionParameters(1.0, 3.0, 8.0, 4.0, 1.0, 9.0, 4.0, 0.3, corner)
    # Rise, plateau and decay trade off against each other: the times of their energy do not.
    found, delay = [], 2.0
    for seed in range(count):
        signal = np.pad(simulate(truth, np.random.default_rng(seed)), (round(delay / TIME_STEP), 0))
        fit = fit_record(Record(Path("made up"), signal, TIME_STEP), is_fixed)
        times = energy_times(fit.parameters) + fit.onset - delay
        found.append([fit.parameters.amplitude, *fit.parameters[5:], *times])
    expected = np.array([truth.amplitude, *truth[5:], *energy_times(truth)])
    error = np.std(found, axis=0, ddof=1) / np.sqrt(len(found))
    np.testing.assert_array_less(np.abs(np.mean(found, axis=0) - expected), 4 * error + 1e-12)
    np.testing.assert_array_less(error, 0.06 * np.sqrt(24 / count) * expected)


@pytest.mark.parametrize("table", [DEFAULT_CALIBRATION, FIXED_CORNER_CALIBRATION], ids=["2", "1"])
def test_the_shipped_calibration_is_what_the_fit_gives(records, table):
    shipped = Calibration.load(table)
    assert list(shipped.names) == list(records)
    for name, row in list(zip(shipped.names, shipped.fits, strict=True))[::40]:
        fit = fit_record(records[name], fixed_corner=table == FIXED_CORNER_CALIBRATION)
        np.testing.assert_allclose(fit.parameters[: len(row)], row, rtol=0.01)


def test_simulations_keep_the_energy_of_a_record_that_the_high_pass_halves():
    truth, rng = MotionParameters(1, 1, 3, 1, 1, 4, 4, 0.5, 1.2), np.random.default_rng(0)
    signal = simulate(truth, rng)
    fit = fit_record(Record(Path("made up"), signal, TIME_STEP)).parameters
    ratios = [np.sum(simulate(fit, rng) ** 2) / np.sum(signal**2) for _ in range(200)]
    assert np.mean(ratios) == pytest.approx(1, abs=4 * np.std(ratios) / np.sqrt(len(ratios)))


def test_rounding_does_not_move_the_fit():
    signal = simulate(MotionParameters(1, 1, 0.5, 2, 0.7, 6, 3, 0.4), np.random.default_rng(0))
    first, second = (
        fit_record(Record(Path("made up"), scale * signal, TIME_STEP)) for scale in (1, 1 + 1e-13)
    )
    np.testing.assert_allclose(first.parameters, second.parameters, rtol=1e-3)


def test_a_sine_crosses_twice_a_cycle():
    assert cumulative_crossings(np.cos(np.linspace(0, 20 * np.pi, 999)))[-1] == 20


@pytest.mark.parametrize("signal", [2 + np.sin(np.arange(1000)), np.array([1.0, -1.0])])
def test_a_record_that_hardly_crosses_zero_is_refused(signal):
    with pytest.raises(InputError, match="odd: its strong phase crosses zero"):
        fit_record(Record(Path("odd"), signal, 0.005))


def test_calibrate_warns_of_long_periods_that_no_corner_gives(fragbench):
    # Narrow shaking near 10 Hz has next to no long periods, and the swell hardly moves a crossing.
    parameters = MotionParameters(1, 1, 8, 1, 1, 10, 10, 0.05)
    signal = simulate(parameters, np.random.default_rng(0))
    time = TIME_STEP * np.arange(len(signal))
    swell = parameters.envelope(time) * sum(0.1 * np.sin(2 * np.pi * time / t) for t in (2, 4, 8))
    Path("mine").mkdir()
    np.savetxt("mine/swell.txt", signal + swell)
    ran = fragbench("calibrate", "mine", "--dt", "0.01", "--units", "m/s2")
    assert ran.code == 0 and "limit of 0.05 Hz for 1 of" in " ".join(ran.err.split())
