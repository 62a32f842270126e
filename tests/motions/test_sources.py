import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fragbench.motions.block import LANES
from fragbench.motions.calibration import Calibration
from fragbench.motions.measures import PGA, PGD, PGV, PSA
from fragbench.motions.sources import Generated, Recorded

SOURCE = Generated()


@given(st.lists(st.integers(0, 2**41), min_size=2, max_size=4), st.integers(0, 2**32))
def test_a_motion_depends_on_its_seed_and_index_alone(ids, seed):
    together = SOURCE.load(np.array(ids), seed)
    alone = SOURCE.load(np.array(ids[-1:]), seed)
    np.testing.assert_array_equal(together.signal(len(ids) - 1), alone.signal(0))
    assert not together.acceleration[together.lengths[-1] :, -1].any()


def test_seeds_and_indices_change_the_parameters_and_the_noise(tmp_path):
    keys = [(0, 0), (1, 0), (512, 0), (0, 1)]
    assert len({SOURCE.parameters(*key) for key in keys}) == len(keys)
    Calibration(["one"], np.array([SOURCE.parameters(0, 0)])).save(tmp_path / "c.csv")
    fixed = Generated(str(tmp_path / "c.csv"))
    assert len({PGA()(fixed.load(np.array([i]), seed))[0] for i, seed in keys}) == len(keys)
    assert fixed.digest != SOURCE.digest


def test_batches_hold_each_position_once():
    batches = SOURCE.batches(np.arange(1000, 1150), seed=0)
    assert sorted(np.concatenate(batches)) == list(range(150))
    assert max(map(len, batches)) == LANES


def test_the_pool_is_as_strong_as_the_records(records):
    periods = 0.05, 0.1, 0.2, 0.3, 0.5, 0.75, 1, 1.5, 2, 3, 4
    measures = [PGD(), PGA(), PGV(), *(PSA(period, 0.05) for period in periods)]
    blocks = (SOURCE.load(ids, 0) for ids in SOURCE.batches(np.arange(4096), 0))
    pool, real = (
        np.quantile(np.hstack([[im(m) for im in measures] for m in motions]), [0.5, 0.9], axis=1)
        for motions in (blocks, (record.motions for record in records.values()))
    )
    np.testing.assert_allclose(pool[0], real[0], rtol=0.25)
    # The upper tail of PGD is too heavy, as the manual says.
    np.testing.assert_allclose(pool[1, 1:], real[1, 1:], rtol=0.25)


def test_the_fixed_corner_calibration_gives_the_motions_of_the_first_release():
    """The numbers are that release's. Paid runs are found by their motions, to the last bit."""
    source = Generated("fixed_corner")
    assert source.digest.startswith("ce05c5f514") and source.digest != SOURCE.digest
    motions = source.load(np.array([0, 700, 2**40]), 3)
    assert motions.lengths.tolist() == [2514, 1910, 3781]
    # The last bits depend on the processor.
    np.testing.assert_allclose(
        motions.acceleration[300],
        [-0.0829603509316336, 0.2521371135745666, 0.7034209078355909],
        rtol=1e-11,
    )


@pytest.fixture
def folder(tmp_path):
    for name, dt, peak in [("a", 0.01, 1), ("b", 0.02, 2), ("c", 0.01, 3)]:
        (tmp_path / name).write_text(f"0 0\n{dt} {peak}\n")
    return tmp_path


def test_records_are_batched_by_time_step_and_left_unscaled(folder):
    source = Recorded(str(folder), units="m/s2")
    blocks = [source.load(ids, 0) for ids in source.batches(np.arange(source.size), 0)]
    assert [(block.dt, PGA()(block).tolist()) for block in blocks] == [(0.01, [1, 3]), (0.02, [2])]
    with pytest.raises(ValueError, match="share a time step"):
        source.load(np.arange(3), 0)


def test_the_digest_follows_content_not_names(folder):
    def digest():
        return Recorded(str(folder), units="m/s2").digest

    first = digest()
    (folder / "c").rename(folder / "d")
    assert digest() == first
    (folder / "d").write_text("0 0\n0.02 3\n")
    assert digest() != first
