"""The example frame against a plain stiffness matrix, and its two ways of ending early."""

from importlib import import_module

import numpy as np
import pytest
from scipy import linalg, signal

from fragbench.motions.sources import Generated

DT = 0.01


@pytest.fixture
def frame(opensees, monkeypatch):
    module = import_module("fragbench.examples.opensees_frame")
    monkeypatch.setattr(module, "FREE_VIBRATION", 0.0)
    return module


@pytest.fixture(scope="module")
def ground():
    return Generated().load(np.array([12]), 0).signal(0)[:400]


def modes(frame):
    """Slope-deflection: whole members that do not stretch, and P / h off each storey."""
    storeys, lines = len(frame.HEIGHTS), len(frame.BAYS) + 1
    unit = np.eye(storeys * (1 + lines))
    sway = np.vstack([0 * unit[0], unit[:storeys]])
    turn = np.vstack([0 * unit[:lines], unit[storeys:]]).reshape(storeys + 1, lines, -1)
    stiffness = np.zeros_like(unit)
    for storey, height in enumerate(frame.HEIGHTS):
        chord = (sway[storey + 1] - sway[storey]) / height
        stiffness -= 9.81 * sum(frame.MASSES[storey:]) * height * np.outer(chord, chord)
        column, beam = frame.COLUMNS[storey].inertia, frame.BEAMS[storey].inertia
        members = [(turn[storey : storey + 2, i] - chord, column / height) for i in range(lines)]
        members += [(turn[storey + 1, i : i + 2], beam / bay) for i, bay in enumerate(frame.BAYS)]
        for ends, ratio in members:
            stiffness += frame.YOUNG * ratio * ends.T @ np.array([[4, 2], [2, 4]]) @ ends
    condensed = linalg.inv(linalg.inv(stiffness)[:storeys, :storeys])
    squares, shapes = linalg.eigh(condensed, np.diag(frame.MASSES))
    return np.sqrt(squares), shapes


def test_its_periods_are_those_of_slope_deflection_and_the_script_has_the_first(frame):
    frame.build()
    assert frame.periods() == pytest.approx(2 * np.pi / modes(frame)[0], rel=0.003)
    stated = import_module("fragbench.examples.run_study").PERIOD
    assert stated == round(frame.periods()[0], 2)


def test_a_weak_motion_gives_the_sum_of_the_modes(frame, ground):
    weak, (omega, shapes) = 0.1 * ground, modes(frame)
    damping = frame.DAMPING * (omega[0] * omega[2] / omega + omega) / (omega[0] + omega[2])
    sway = absolute = 0
    for w, z, shape in zip(omega, damping, shapes.T, strict=True):
        system = [[0, 1], [-(w**2), -2 * z * w]], [[0], [-1]], [[-(w**2), -2 * z * w]], [[0]]
        _, acceleration, state = signal.lsim(system, weak, DT * np.arange(len(weak)))
        share = shape * (shape @ frame.MASSES)
        sway, absolute = (
            sway + np.outer(state[:, 0], share),
            absolute + np.outer(acceleration, share),
        )
    drift = np.diff(sway, prepend=0) / frame.HEIGHTS
    expected = {"drift": np.abs(drift).max(), "floor_acceleration": np.abs(absolute).max()}
    assert frame.responses(weak, DT) == pytest.approx(expected, rel=0.003)


def test_a_yielding_run_does_not_depend_on_the_time_step(frame, ground, monkeypatch):
    coarse = frame.responses(4 * ground, DT)
    monkeypatch.setattr(frame, "LONGEST_STEP", frame.LONGEST_STEP / 2)
    assert coarse["drift"] > 0.03
    assert coarse == pytest.approx(frame.responses(4 * ground, DT), rel=0.02)


def test_it_collapses_within_the_scripts_range_of_factors(frame):
    whole = Generated().load(np.array([12]), 0).signal(0)  # the first of the stand-ins
    highest = import_module("fragbench.examples.run_study").SCALE[1]
    assert frame.responses(highest * whole, DT) == "collapse"


def test_the_fallback_keeps_time_and_a_run_that_never_converges_is_no_collapse(
    frame, ground, monkeypatch
):
    short, analyze = 0.1 * ground[:150], frame.ops.analyze
    expected = frame.responses(short, DT)

    def only_fine_pieces(pieces, *step):
        if step and 1.0 < frame.ops.getTime() < 1.1 and pieces < 16:
            analyze(pieces // 2, *step)
            return -3
        return analyze(pieces, *step)

    monkeypatch.setattr(frame.ops, "analyze", only_fine_pieces)
    assert frame.responses(short, DT) == pytest.approx(expected, rel=0.01)
    assert frame.ops.getTime() == pytest.approx(1.5)
    monkeypatch.setattr(frame.ops, "analyze", lambda n, *step: -3 if step else analyze(n))
    assert frame.responses(short, DT) == "error"
