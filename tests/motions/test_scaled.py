from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from fragbench.motions.measures import CAV, PGA, PGD, PGV, PSA, Arias, AveragePSA, Energy
from fragbench.motions.scaled import Scaled
from fragbench.problems.columns import Demand, Sample, tabulate
from fragbench.problems.features import OfFloor
from fragbench.settings import component
from fragbench.structures.floor import FloorFilter
from fragbench.structures.oscillator import Oscillator


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """Three pairs, with two time steps and six lengths."""
    folder, rng = tmp_path_factory.mktemp("records"), np.random.default_rng(0)
    for number in range(6):
        time = np.arange(60 + 17 * number) * (0.01 if number < 4 else 0.02)
        table = np.column_stack([time, rng.normal(size=len(time))])
        np.savetxt(folder / f"{number // 2}_H{number % 2 + 1}.txt", table)
    return Scaled(str(folder), units="m/s2", scale=(0.5, 4))


def shares(factors):
    return np.log(factors / 0.5) / np.log(8)


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.sampled_from([0, 77, 2**40, 2**41, 2**62]), st.integers(30, 3000), st.integers(0, 99))
def test_any_run_of_candidates_is_balanced_and_leaves_no_wide_gap(source, first, count, seed):
    parent, factor = source.scalings(first + np.arange(count), seed)
    assert np.ptp(np.bincount(parent, minlength=6)) <= 1
    assert 0.5 <= factor.min() <= factor.max() <= 4
    for record in range(6):
        own = np.sort(shares(factor[parent == record]))
        assert np.diff(own, append=own[0] + 1).max() < 2 / len(own)


def test_over_seeds_a_candidate_is_any_record_at_a_log_uniform_factor(source):
    parent, factor = np.hstack([source.scalings(np.array([7]), seed) for seed in range(600)])
    assert stats.chisquare(np.bincount(parent.astype(int))).pvalue > 0.001
    assert stats.kstest(shares(factor), "uniform").pvalue > 0.001


def test_a_pair_is_its_two_files_times_one_factor(source):
    pairs, ids = replace(source, pairs=True), np.arange(9)
    parent, factor = pairs.scalings(ids, 1)
    assert (pairs.record_count, source.record_count, source.size) == (3, 6, None)
    for batch in pairs.batches(ids, 1):
        for axis, motions in enumerate(pairs.load(ids[batch], 1).components, 1):
            for lane, at in enumerate(batch):
                written = np.loadtxt(f"{source.path}/{parent[at]}_H{axis}.txt", usecols=1)
                assert np.array_equal(motions.signal(lane), written * factor[at])


@component
class Clipped(PGA):
    def of_component(self, motions):
        return np.minimum(super().of_component(motions), 3)


@pytest.mark.parametrize("pairs", [False, True])
def test_columns_are_those_of_each_motion_alone_in_any_order(source, pairs):
    source, ids = replace(source, pairs=pairs), np.arange(1100)
    quantities = [kind() for kind in (PGA, PGV, PGD, Energy, Arias, CAV, Clipped)]
    quantities += [AveragePSA(0.3, 0.05), OfFloor(PGA(), FloorFilter()), Demand(Oscillator())]
    quantities += [PSA(0.3, 0.05, combine="rotd50")] * pairs
    table, some = tabulate(Sample(source, ids, 2), quantities), ids[::-157]
    assert np.array_equal(tabulate(Sample(source, some, 2), quantities), table[:, some])
    for index in some:
        motions = source.load(np.array([index]), 2)
        assert table[:, index] == pytest.approx([each(motions)[0] for each in quantities], rel=1e-9)


def test_stated_peaks_are_scaled_too(source):
    own = replace(source)
    own.unscaled.members[:] = [
        (replace(each, peaks=(2.0, 3.0)),) for (each,) in own.unscaled.members
    ]
    ids = np.array([4])
    assert PGD()(own.load(ids, 0)) == 3 * own.scalings(ids, 0)[1]


def test_the_digest_follows_the_range_and_the_pairing(source):
    variants = source, replace(source, scale=(0.5, 5)), replace(source, pairs=True)
    assert len({each.digest for each in variants}) == 3


@pytest.mark.parametrize("scale", [(2, 1), (1, 1), (0, 1), (1,), 2, (1, 2, 3)])
def test_a_range_needs_two_rising_positive_factors(scale):
    with pytest.raises(ValueError, match="scale"):
        Scaled("records", scale=scale)
