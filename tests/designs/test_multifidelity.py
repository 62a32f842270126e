import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.random import default_rng

from fragbench.core.design import Draws
from fragbench.core.pool import Pool
from fragbench.core.study import Study
from fragbench.designs.multifidelity import BoundaryDesign
from fragbench.errors import InputError

LOG_IM, SHAPE, NOISE = default_rng(0).standard_normal((3, 20_000))
POOL = Pool(np.exp(LOG_IM), features={"response": np.exp(LOG_IM + 0.5 * SHAPE)})
DEMAND = np.exp(LOG_IM + 0.5 * SHAPE + 0.1 * NOISE)


def run(threshold, demand=DEMAND, batch=1, count=40, pool=POOL, seed=0):
    study = Study(BoundaryDesign(), pool, threshold, default_rng(seed))
    while len(study) < count:
        draws = study.ask(min(batch, count - len(study)))
        study.tell(draws, demand[draws.ids])
    return study


@pytest.mark.parametrize("batch", [1, 5])
@pytest.mark.parametrize("share", [0.02, 0.75, 0.99])
def test_with_no_twin_it_finds_the_boundary_and_spreads_along_it(share, batch):
    threshold = np.quantile(DEMAND, share)
    observed = run(threshold, batch=batch).observed
    ids = observed.ids[15:][observed.weights[15:] == 0]  # all but the audit
    # The noise alone would leave a gap of 0.14, and the IM alone one of 0.7.
    assert np.sqrt(np.mean(np.log(DEMAND[ids] / threshold) ** 2)) < 0.7 / 2
    assert LOG_IM[ids].std() > 0.35


def test_collapses_alone_lead_it_to_the_boundary():
    demand = np.where(DEMAND > 4, np.inf, DEMAND)
    failed = [run(4.0, demand, seed=seed).observed.failed[10:] for seed in range(5)]
    # A tenth of the pool fails. The share of 150 even outcomes has a deviation of 0.04.
    assert 0.25 < np.mean(failed) < 0.75


def test_a_batch_goes_to_both_sides_of_the_rise():
    study = run(4.0, count=12)
    place = LOG_IM[study.ask(8).ids] - 0.8 * np.log(4)
    assert place.min() < -0.2 and place.max() > 0.2


@given(st.integers(3, 40), st.integers(1, 7), st.sampled_from([1e-9, 1.0, 1e9]))
def test_it_uses_each_candidate_once_and_then_says_so(size, batch, threshold):
    study = run(threshold, batch=batch, count=size, pool=POOL.subset(slice(size)))
    assert sorted(study.observed.ids) == list(range(size))
    with pytest.raises(InputError, match="only 0 candidates"):
        study.ask()


def test_recorded_draws_take_the_place_of_its_own():
    study = Study(BoundaryDesign(), POOL.subset(slice(6)), 1.0, default_rng(0))
    study.ask_again(Draws(np.array([0, 1, 2])))
    assert sorted(study.ask(3).ids) == [3, 4, 5]


def test_the_audit_s_weights_are_unbiased_for_the_pool():
    """So they also weigh the runs that the regression is sure of, and would never choose."""
    study = run(4.0, count=200, batch=20)
    draws = study.ask(1500)
    for values in (np.ones(len(POOL)), LOG_IM < -0.5, DEMAND > 4):
        terms = draws.weights * values[draws.ids]
        # The targeted runs have used up some of the candidates at the boundary.
        assert abs(terms.mean() - values.mean()) < 4 * terms.std() / np.sqrt(1500) + 0.03
    assert 0.15 < np.mean(draws.weights > 0) < 0.27
