"""The designs of the rival methods, against known truth and plain computations."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.random import default_rng
from scipy.special import ndtr, ndtri
from sklearn.svm import LinearSVC

from fragbench import InputError, Jeffreys, Pool, Study, method
from fragbench.core.traits import unmet_need
from fragbench.designs.ida import HuntAndFill
from fragbench.designs.reference_prior import expected_divergence
from fragbench.models.linear.columns import descriptors
from fragbench.models.linear.svm import INTERCEPT_SCALING
from fragbench.models.parametric.lognormal import Domain

MEDIAN, BETA = 2.0, 0.4


def scaled(records, rungs, seed=0):
    """Return a pool of scaled records, and their capacities."""
    rng = default_rng(seed)
    parent = np.tile(np.arange(records), rungs)
    scale = 0.25 * 32 ** ((np.arange(rungs).repeat(records) + rng.random(records)[parent]) / rungs)
    pool = Pool(rng.lognormal(0, 0.2, records)[parent] * scale, parent=parent, scale=scale)
    return pool, MEDIAN * rng.lognormal(0, BETA, records)


def collapses(pool, capacity):
    return np.where(pool.im > capacity[pool.parent], np.inf, 0.5)


def run(design, pool, demand, budget, batch=1, seed=0):
    study = Study(design, pool, 1.0, default_rng(seed))
    while len(study) < budget:
        draws = study.ask(min(batch, budget - len(study)))
        study.tell(draws, demand[draws.ids])
    return study


@pytest.mark.parametrize("batch", [1, 10, 60])
def test_ida_finds_the_median_and_dispersion_of_the_records_capacities(batch):
    pool, capacity = scaled(44, 200)
    design, estimator = method("ida")
    observed = run(design, pool, collapses(pool, capacity), 400, batch).observed
    curve = estimator.fit(observed, default_rng(0))
    assert curve.median == pytest.approx(np.exp(np.log(capacity).mean()), rel=0.005)
    assert curve.beta == pytest.approx(np.log(capacity).std(), rel=0.02)


@settings(max_examples=10, deadline=None)
@given(tolerance=st.floats(0.05, 1), seed=st.integers(0, 100))
def test_ida_brackets_a_record_to_its_tolerance_before_it_takes_the_next(tolerance, seed):
    pool, capacity = scaled(30, 200, seed)
    capacity = np.clip(capacity, 1, 4)  # within every record's range
    observed = run(HuntAndFill(tolerance), pool, collapses(pool, capacity), 40, seed=seed).observed
    *finished, _ = records = list(dict.fromkeys(observed.parent))
    assert np.count_nonzero(np.diff(observed.parent)) == len(records) - 1 >= 3
    for record in finished:
        own = observed.parent == record
        low, high = observed.im[own & ~observed.failed], observed.im[own & observed.failed]
        assert high.min() / low.max() <= (1 + tolerance) * (1 + 1e-12)


def test_a_hunt_starts_from_what_earlier_records_showed():
    pool, capacity = scaled(60, 100)
    observed = run(HuntAndFill(), pool, collapses(pool, 0.4 * capacity), 120).observed
    starts = observed.im[1:][np.diff(observed.parent) != 0]
    assert observed.im[0] > 0.9 and np.all((starts[10:] > 0.5) & (starts[10:] < 0.85))


def test_filling_finds_a_collapse_beneath_a_resurrection():
    pool, _ = scaled(1, 200)
    demand = np.where((pool.im > 5) | ((pool.im > 2.6) & (pool.im < 2.9)), np.inf, 0.5)
    design, estimator = method("ida")
    early, late = (
        estimator.fit(run(design, pool, demand, budget).observed, default_rng(0)).median
        for budget in (6, 40)
    )
    assert early > 4 and late == pytest.approx(2.6, rel=0.02)


@pytest.mark.parametrize("name", ["ida", "msa"])
def test_scaling_methods_refuse_a_pool_of_unscaled_motions(name):
    design, estimator = method(name)
    assert "motions=scaled" in unmet_need(design, estimator, Pool([1, 2]))
    assert unmet_need(design, estimator, scaled(3, 5)[0]) is None
    with pytest.raises(InputError, match="motions=scaled"):
        Study(design, Pool([1, 2]), 1.0, default_rng(0))


def test_a_fit_that_ignores_the_records_suits_msa_but_not_ida():
    pool, capacity = scaled(200, 40)
    (ida, _), (msa, _) = method("ida"), method("msa")
    by_ida, by_msa = (
        Jeffreys().fit(run(each, pool, collapses(pool, capacity), 400).observed, default_rng(0))
        for each in (ida, msa)
    )
    assert by_msa.beta == pytest.approx(BETA, rel=0.25) and by_ida.beta > 1.25 * BETA
    assert unmet_need(msa, Jeffreys(), pool) is None
    assert "does not see" in unmet_need(ida, Jeffreys(), pool)


@pytest.mark.parametrize("batch", [1, 12])
def test_msa_settles_on_stripes_at_its_probabilities_with_a_record_once_in_each(batch):
    pool, capacity = scaled(200, 200)
    design, _ = method("msa")
    count = len(design.probabilities)
    study = run(design, pool, collapses(pool, capacity), 240, batch)
    ids = study.ask(20 * count).ids.reshape(20, count)
    assert np.ptp(pool.log_im[ids], axis=0).max() < 0.04
    # A stripe may lag by 0.1 in log IM, and the fit behind it errs by about 0.06.
    aims = np.log(MEDIAN) + BETA * ndtri(design.probabilities)
    assert pool.log_im[ids].mean(axis=0) == pytest.approx(aims, abs=0.25)
    assert all(len(set(stripe)) == 20 for stripe in pool.parent[ids].T)


def test_the_svm_design_takes_the_candidates_that_scikit_learn_puts_nearest_the_boundary():
    rng = default_rng(0)
    im = rng.lognormal(0, 0.7, 2000)
    pgv = im * rng.lognormal(0, 0.4, 2000)
    pool, (design, _) = Pool(im, features={"pgv": pgv}), method("svm")
    study = run(design, pool, pgv / 3 * rng.lognormal(0, 0.15, 2000), 30)
    rows, observed = descriptors(pool, design.descriptors).values[:, 1:], study.observed
    theirs = LinearSVC(C=design.cost, intercept_scaling=INTERCEPT_SCALING, tol=1e-12, dual=False)
    distance = np.abs(theirs.fit(rows[observed.ids], observed.failed).decision_function(rows))
    distance[observed.ids] = np.inf
    assert study.ask(5).ids.tolist() == np.argsort(distance)[:5].tolist()


@pytest.mark.parametrize("share", [0.003, 0.1, 0.9])
def test_the_svm_design_soon_sees_both_outcomes(share):
    im = default_rng(0).lognormal(0, 0.7, 2000)
    observed = run(method("svm")[0], Pool(im), im / np.quantile(im, 1 - share), 6).observed
    assert 0 < observed.failed.sum() < 6


def test_the_expected_divergence_is_that_of_its_definition():
    chances = default_rng(0).random((4, 50))
    expected = np.zeros(4)
    for likelihood in (chances, 1 - chances):
        after = likelihood / likelihood.sum(axis=1, keepdims=True)
        squared_hellinger = ((np.sqrt(after) - np.sqrt(1 / 50)) ** 2).sum(axis=1) / 2
        expected += likelihood.mean(axis=1) * squared_hellinger
    assert expected_divergence(chances) == pytest.approx(expected)


@pytest.mark.parametrize("budget", [12, 60])
def test_the_reference_prior_design_nearly_maximises_the_divergence_on_a_fine_grid(budget):
    rng = default_rng(budget)
    pool = Pool(rng.lognormal(0, 0.8, 4000))
    design, estimator = method("reference_prior")
    study = run(design, pool, pool.im / MEDIAN * rng.lognormal(0, BETA, 4000), budget)
    left, right, bottom, top = Domain.around(pool)
    grid = np.meshgrid(np.linspace(left, right, 300), np.linspace(bottom, top, 60))
    log_median, log_beta = (each.ravel() for each in grid)

    def chances(log_im):
        return ndtr((log_im[:, None] - log_median) / np.exp(log_beta))

    seen, failed = chances(study.observed.log_im), study.observed.failed[:, None]
    weights = np.where(failed, seen, 1 - seen).prod(axis=0)
    weights *= np.exp(estimator.prior(pool)(log_median, log_beta))
    weights /= weights.sum()
    tried = chances(np.append(np.linspace(-1, 2.5, 50), pool.log_im[study.ask().ids]))
    gains = 1 - sum(
        np.sqrt(each @ weights) * (np.sqrt(each) @ weights) for each in (tried, 1 - tried)
    )
    assert gains[-1] > 0.9 * gains.max()
