"""Floor acceleration and residual drift, of every structure that gives them."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import signal

from fragbench.motions.block import Motions
from fragbench.motions.sources import Generated
from fragbench.problems.columns import Demand, Sample, cached_columns, tabulate
from fragbench.problems.recipe import Recipe
from fragbench.settings import component
from fragbench.structures import storey_kernel
from fragbench.structures.degrading import DegradingFrame, DegradingOscillator
from fragbench.structures.floor import FloorFilter, OnFloor
from fragbench.structures.oscillator import Oscillator, SpringMass
from fragbench.structures.shear_building import ShearBuilding
from fragbench.structures.uncertain import Distribution, Uncertain

STRUCTURES = [Oscillator(), SpringMass(), ShearBuilding(), DegradingOscillator(), DegradingFrame()]
each_structure = pytest.mark.parametrize("structure", STRUCTURES, ids=lambda s: type(s).__name__)


@pytest.fixture(scope="module")
def motions():
    """Strong ones of different lengths, each cut off while it still shakes."""
    drawn = Generated().load(np.arange(8), 0)
    cuts = [drawn.signal(lane)[: drawn.lengths[lane] // 2] for lane in range(8)]
    return Motions.stack([4 * each / abs(each).max() for each in cuts], drawn.dt)


def table(structure, motions, parameters=None):
    return np.array([*structure.responses(motions, parameters).values()])


@each_structure
def test_no_response_depends_on_the_block_or_on_the_pick(structure, motions):
    together = table(structure, motions)
    assert (np.isfinite(together[2]) & (together[2] > 0)).any()
    alone = np.hstack([table(structure, motions.alone(lane)) for lane in range(8)])
    assert np.array_equal(together, alone)
    for name, row in zip(structure.responses(motions), together, strict=True):
        assert np.array_equal(replace(structure, response=name).demand(motions), row)


@each_structure
def test_each_lane_takes_its_own_parameters(structure, motions):
    name = "frequency" if hasattr(structure, "frequency") else "stiffness"
    values = getattr(structure, name) * np.linspace(0.7, 4, 8)[[3, 7, 0, 5, 1, 6, 2, 4]]
    alone = [table(replace(structure, **{name: values[at]}), motions.alone(at)) for at in range(8)]
    assert table(structure, motions, {name: values}) == pytest.approx(np.hstack(alone))


@each_structure
def test_the_residual_is_where_a_long_free_vibration_ends(structure, motions):
    peak, _, residual = table(structure, motions)
    lane = np.argmax(np.where(np.isfinite(residual), residual, 0))
    waited = Motions.stack([np.append(motions.signal(lane), np.zeros(4000))], motions.dt)
    left = replace(structure, response="residual_drift").history(waited).response[-1]
    assert residual[lane] == pytest.approx(abs(left), abs=1e-3 * peak[lane])


@each_structure
def test_a_history_peaks_at_the_floor_acceleration(structure, motions):
    shaken, weak = replace(structure, response="floor_acceleration"), motions.alone(0)
    weak = replace(weak, acceleration=weak.acceleration / 2)
    assert abs(shaken.history(weak).response).max() == pytest.approx(shaken.demand(weak)[0], 1e-3)
    assert "(m/s²)" in shaken.demand_label


@each_structure
def test_a_residual_has_no_twin_and_is_zero_short_of_yield(structure, motions):
    residual = replace(structure, response="residual_drift")
    assert residual.linear_twin() is None
    assert not residual.demand(replace(motions, acceleration=motions.acceleration / 50)).any()


def test_an_undamped_swing_is_no_part_of_the_residual():
    # A kick leaves the energy v² / 2. What the spring cannot store, it slips by.
    spring = Oscillator(1, 0, yield_displacement=0.01, hardening=0, response="residual_drift")
    kick = Motions.stack([np.array([0, 100.0, 0])], 0.002)
    slip = (0.2**2 / (2 * math.pi) ** 2 - 0.01**2) / (2 * 0.01)
    assert spring.demand(kick)[0] == pytest.approx(slip, rel=2e-3)


@pytest.mark.parametrize("kind", [ShearBuilding, DegradingFrame])
def test_the_twins_floor_acceleration_against_a_state_space_solution(kind, motions):
    building = kind(2, 1.0, 400.0, p_delta=False, response="floor_acceleration").linear_twin()
    stiffness = 400 * np.array([[2.0, -1], [-1, 1]])
    low, high = np.sqrt(np.linalg.eigvalsh(stiffness))
    damping = 0.1 / (low + high) * (low * high * np.eye(2) + stiffness)
    absolute = -np.hstack([stiffness, damping])
    system = np.vstack([np.eye(2, 4, 2), absolute]), [[0], [0], [-1], [-1]], absolute, [[0], [0]]
    ground = motions.signal(0)
    time = np.arange(4 * len(ground) - 3) * motions.dt / 4
    floors = signal.lsim(system, np.interp(time, time[::4], ground), time)[1]
    assert building.demand(motions)[0] == pytest.approx(abs(floors).max(), rel=3e-3)


@each_structure
def test_one_cached_pass_serves_all_three(structure, tmp_path, monkeypatch):
    sample, columns = Sample(Generated(), np.arange(24), 0), []
    for name in ("floor_acceleration", "drift", "residual_drift"):
        carried = OnFloor(replace(structure, response=name), FloorFilter(2.0))
        columns.append(Demand(Uncertain(carried, {"damping": Distribution(variation=0.1)})))
    expected = tabulate(sample, columns)
    cached_columns(sample, columns[:1], tmp_path)
    monkeypatch.setattr(Generated, "load", pytest.fail)
    assert np.array_equal(cached_columns(sample, columns, tmp_path), expected)
    assert len(np.unique(expected, axis=0)) == 3


def test_the_oscillators_displacement_needs_only_the_fast_kernel(tmp_path, monkeypatch):
    monkeypatch.setattr(storey_kernel, "run", pytest.fail)
    recipe = Recipe(OnFloor(Oscillator(response="drift")), size=24, test_size=1)
    assert recipe.build(tmp_path).demand.all()


@component
class Doubled(Oscillator):
    gain: float = 1.0

    def demand(self, motions):
        return self.gain * super().demand(motions)


def test_a_subclass_keeps_its_own_demand_and_the_places_of_its_settings(motions):
    doubled = OnFloor(Doubled(5.0, 0.02, 0.005, 0.2, 2.0))
    assert np.array_equal(doubled.demand(motions), 2 * OnFloor(Oscillator()).demand(motions))
