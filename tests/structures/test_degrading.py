"""The degrading structures, against OpenSeesPy run here."""

import importlib
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fragbench.motions.block import LANES, Motions
from fragbench.motions.reading import read_records
from fragbench.motions.sources import Generated
from fragbench.structures.degrading import DegradingFrame, DegradingOscillator
from fragbench.structures.imk import IMK

LAWS = {
    "default": {},
    "no loss": dict.fromkeys(["lambda_s", "lambda_c", "lambda_a", "lambda_k"], 0.0),
    "own rates": {"lambda_s": 1.5, "lambda_c": 0.9, "lambda_a": 2.0, "lambda_k": 0.8},
    "exponent": {"exponent": 2.0},
    "no residual": {"residual_strength": 0.0, "capping_strength": 1.0},
}
KINDS = [{}, {"hysteresis": "pinched"}, {"hysteresis": "pinched", "kappa_f": 0.2, "kappa_d": 0.8}]
TAPERED = DegradingFrame(
    storeys=3,
    mass=(2e5, 2e5, 1e5),
    stiffness=(1.5e8, 1e8, 5e7),
    height=(4.0, 3.2, 3.0),
    yield_drift=(0.003, 0.004, 0.003),
    plastic_drift=(0.01, 0.008, 0.02),
    lambda_s=(0.3, 0.2, 0.4),
    hysteresis="pinched",
)
force, leaves_branch, switch_branch = IMK.force, IMK.leaves_branch, IMK.switch_branch


@pytest.fixture(scope="module")
def peer(opensees):
    return importlib.import_module("benchmarks.opensees_degrading")


def follow(work, path):
    forces, before = np.empty(len(path)), 0.0
    for at, now in enumerate(path):
        forces[at] = force(work, 0, now, now - before)
        if leaves_branch(work, 0, now, now - before):
            forces[at] = switch_branch(work, 0, now, now - before)
        before = now
    return forces


def force_path(oscillator, path):
    work, constants = np.zeros((IMK.rows, LANES)), replace(oscillator, stability=0.0)._springs
    work[: len(constants)] = constants
    return follow(work.ravel(), path)


def through(turns, points=41):
    return np.interp(
        np.arange(len(turns) * points + 1) / points, range(len(turns) + 1), [0, *turns]
    )


CYCLIC = through(np.outer(np.repeat([0.011, 0.029, 0.047, 0.063, 0.087], 2), [1, -1]).ravel())


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("law", LAWS)
def test_force_paths_under_a_cyclic_protocol(peer, law, kind):
    oscillator = DegradingOscillator(**LAWS[law], **kind)
    theirs = peer.force_path(oscillator, CYCLIC)
    assert force_path(oscillator, CYCLIC) == pytest.approx(theirs, abs=1e-6)
    assert abs(theirs[-41:]).max() < 0.8 * theirs.max()  # the protocol reaches the softening


@pytest.mark.parametrize("kind", KINDS)
def test_force_paths_under_random_histories(peer, kind):
    rng, failures = np.random.default_rng(0), 0
    for law in [*LAWS.values()] * 8:
        oscillator = DegradingOscillator(**law, **kind)
        path = through(np.cumsum(rng.normal(0, 0.025, 25) * rng.random(25)), rng.integers(2, 20))
        theirs = peer.force_path(oscillator, path)
        assert force_path(oscillator, path) == pytest.approx(theirs, abs=1e-6)
        failures += theirs[-1] == 0
    assert 0 < failures < 20


@pytest.mark.parametrize("structure", [DegradingOscillator(), DegradingFrame(), TAPERED])
def test_responses_and_capacity_under_a_p695_record(peer, data, structure):
    (record,) = read_records(data / "sets/p695/p695_02a_RSN960.txt")
    ground, dt = record.acceleration, record.dt

    def ours(scale):
        found = structure.responses(Motions.stack([scale * ground], dt))
        return [each[0] for each in found.values()]

    capacity = peer.lowest_scale(lambda scale: math.isinf(ours(scale)[0]))
    assert peer.collapses(structure, 1.02 * capacity * ground, dt, 0.002)
    assert not peer.collapses(structure, 0.98 * capacity * ground, dt, 0.002)
    theirs = peer.responses(structure, 0.85 * capacity * ground, dt, 0.002, free_periods=25)
    assert theirs[0] > 2 * structure.yield_demand
    assert ours(0.85 * capacity)[:2] == pytest.approx(theirs[:2], rel=0.01)
    # A pinched spring wanders by a few percent of its yield long after the motion.
    slack = (0.05 if structure.hysteresis == "pinched" else 0.01) * structure.yield_demand
    assert ours(0.85 * capacity)[2] == pytest.approx(theirs[2], abs=slack)


def test_the_pushover_curve(peer):
    frame = DegradingFrame(capping_strength=1.3, lambda_k=0.0)  # two storeys yield
    ours, (displacement, acceleration) = frame.pushover(), peer.pushover(frame, 0.11, 220)
    assert len(ours.displacement) > 5
    # Ours ends at zero strength.
    assert np.interp(displacement, *ours) == pytest.approx(acceleration.clip(0), abs=0.002)


def test_the_oscillators_pushover_is_its_backbone_less_p_delta():
    curve = DegradingOscillator(1 / (2 * math.pi), stability=0.1, capping_strength=1.25).pushover()
    # The softening branch, 0.025 (1 - (u - 0.05) / 0.08), meets 0.1 u before the residual.
    assert curve.displacement == pytest.approx([0, 0.02, 0.05, 0.040625 / 0.4125])
    assert curve.acceleration == pytest.approx([0, 0.018, 0.02, 0])


def test_one_storey_is_the_oscillator():
    motions, omega = Generated().load(np.arange(16), 0), 2 * math.pi * 1.4
    motions, height = replace(motions, acceleration=2 * motions.acceleration), 4.0
    lengths = {"yield": 0.02, "plastic": 0.03, "post_capping": 0.08, "ultimate": 0.15}
    scaled = {f"{name}_drift": value / height for name, value in lengths.items()}
    scaled |= {f"lambda_{mode}": (1 + (mode == "k")) / height for mode in "scak"}
    strengths = {"capping_strength": 1.1, "residual_strength": 0.2}
    frame = DegradingFrame(1, 1.0, omega**2, height, **scaled, **strengths)
    theirs = DegradingOscillator(stability=9.80665 / height / omega**2).demand(motions)
    assert 0 < np.isinf(theirs).sum() < 16
    assert height * frame.demand(motions) == pytest.approx(theirs)


@given(st.floats(0.1, 30), st.integers(0, 1000), st.sampled_from(KINDS))
def test_a_mirrored_motion_gives_the_same_and_a_collapse_is_in_every_response(scale, seed, kind):
    ground = scale * np.random.default_rng(seed).normal(size=300)
    frame = DegradingFrame(storeys=2, stiffness=4e7, **kind)
    found = np.array([*frame.responses(Motions.stack([ground, -ground], 0.02)).values()])
    assert np.array_equal(found[:, 0], found[:, 1])
    assert np.isinf(found).all() or (np.isfinite(found).all() and found[0, 0] <= 0.04)


def test_a_fall_after_the_motion_has_ended_is_a_collapse():
    kick = Motions.stack([np.full(6, 40.0)], 0.01)
    assert DegradingOscillator().linear_twin().demand(kick)[0] < 0.05
    assert np.isinf(DegradingOscillator().demand(kick)[0])
    history = DegradingOscillator().history(kick)
    assert history.time[-1] > 0.06 and abs(history.response[-1]) == pytest.approx(0.15, rel=0.05)


def test_spent_energy_is_a_collapse_whatever_the_displacement():
    resonance = Motions.stack([1.5 * np.sin(2 * math.pi * np.arange(3000) / 100)], 0.01)
    lasting = DegradingOscillator(
        **LAWS["no loss"], plastic_displacement=1, ultimate_displacement=9
    )
    assert np.isfinite(replace(lasting, stability=0).demand(resonance))
    assert np.isinf(replace(lasting, stability=0, lambda_c=0.3).demand(resonance))


@pytest.mark.parametrize(
    ("kind", "settings", "message"),
    [
        (DegradingOscillator, {"ultimate_displacement": 0.02}, "not beyond yield_displacement"),
        (DegradingOscillator, {"capping_strength": 3}, "Raise plastic_displacement"),
        (DegradingOscillator, {"kappa_f": 0.3}, "Set hysteresis=pinched"),
        (DegradingFrame, {"lambda_s": [1, 2]}, "lambda_s lists 2 values for 5 storeys"),
        (DegradingFrame, {"stiffness": 2e6}, "storey 1 buckles"),
        (DegradingFrame, {"response": "displacement"}, "'drift', 'floor_acceleration'"),
    ],
)
def test_bad_settings_are_refused(kind, settings, message):
    with pytest.raises(ValueError, match=message):
        kind(**settings)
