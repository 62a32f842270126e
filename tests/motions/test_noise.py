import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fragbench.motions.generator import simulate
from fragbench.motions.noise import white_noise
from fragbench.motions.sources import Generated
from fragbench.streams import stream


@given(st.integers(0, 2**200), st.lists(st.integers(0, 2**63 - 1), min_size=1, max_size=5))
def test_any_seed_and_index_give_numpys_own_numbers(seed, ids):
    counts = 10 + np.arange(len(ids))
    noise = white_noise(seed, np.array(ids), counts)
    for row, index, count in zip(noise, ids, counts, strict=True):
        assert np.array_equal(row[:count], stream(seed, "noise", index).standard_normal(count))


def test_the_rare_wedges_and_tails_are_numpys_too():
    ids = np.array([0, 2**32 - 1, 2**32, 2**40])
    expected = np.array([stream(7, "noise", index).standard_normal(250_000) for index in ids])
    assert (expected > 3.7).sum() > 50 and (expected < -3.7).sum() > 50
    assert np.array_equal(white_noise(7, ids, np.full(4, 250_000)), expected)


@pytest.mark.parametrize("calibration", [None, "fixed_corner"])
def test_a_pools_motion_is_the_one_of_its_own_stream(calibration):
    source = Generated(calibration)
    block = source.load(np.arange(21), seed=3)
    for index in range(21):
        alone = simulate(source.parameters(index, 3), stream(3, "noise", index))
        assert np.array_equal(block.signal(index), alone)
        assert not block.acceleration[len(alone) :, index].any()
