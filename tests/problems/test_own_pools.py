"""Pools that each replicate draws, and references and test sets for scalings of one record."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import ndtr

from fragbench import Capacity, MaximumLikelihood, Observations, Pool, Random
from fragbench.problems.features import ELASTIC
from fragbench.problems.problem import Problem
from fragbench.problems.recipe import Recipe
from fragbench.problems.reference import SmoothedCurve
from fragbench.problems.thresholds import Quantile
from fragbench.runner.replicates import Trial
from fragbench.scoring.scorer import Scorer
from fragbench.structures.oscillator import Oscillator
from fragbench.structures.synthetic import Synthetic


def scaled(records, scalings, rng):
    """Each record has a lognormal capacity, with median 1 and dispersion 0.4."""
    parent = np.repeat(np.arange(records), scalings)
    im = np.exp(rng.uniform(-1.5, 1.5, len(parent)))
    pool, demand = Pool(im, parent=parent, scale=im), im / rng.lognormal(0, 0.4, records)[parent]
    reference = SmoothedCurve.fit(im, demand > 1, parent=parent)
    return Problem(pool, 1.0, demand, pool, demand, reference, "IM", "demand")


@pytest.mark.parametrize(("records", "scalings"), [(40, 100), (2000, 1)])
def test_the_reference_states_its_own_error(records, scalings):
    rng, im = np.random.default_rng(0), np.exp(np.linspace(-1.5, 1.5, 50))
    references = [scaled(records, scalings, rng).reference for _ in range(30)]
    errors = [np.mean((each.probability(im) - ndtr(np.log(im) / 0.4)) ** 2) for each in references]
    stated = np.mean([each.variance(im) for each in references])
    assert abs(np.mean(errors) - stated) < 3 * np.std(errors) / np.sqrt(len(errors))
    assert np.median([len(each.spline.knots) for each in references]) == 2
    assert max(each.counts.max() for each in references) <= records


@given(st.lists(st.integers(1, 5), min_size=2, max_size=8), st.integers(2, 12), st.integers(0, 99))
def test_records_are_drawn_whole_and_tested_on_the_others(counts, wanted, seed):
    rng = np.random.default_rng(seed)
    parent = rng.permutation(np.repeat(3 * np.arange(len(counts)), counts))
    pool = Pool(1.0 + np.arange(len(parent)), parent=parent)
    whole = Problem(pool, 1.0, 2 * pool.im, pool, 2 * pool.im, None, "", "", wanted)
    own = whole.drawn(rng)
    assert own.record_count == wanted
    assert np.array_equal(own.demand, 2 * own.pool.im)
    for record in range(wanted):
        im = own.pool.im[own.pool.parent == record]
        assert np.array_equal(im, pool.im[parent == parent[int(im[0]) - 1]])
    if own.test is not own.pool:
        assert sorted({*own.pool.im}.symmetric_difference(own.test_im)) == pool.im.tolist()


def test_scalings_are_tested_only_on_records_outside_the_pool():
    whole = scaled(30, 20, np.random.default_rng(0))
    scores = [
        next(Trial(problem, Random(), MaximumLikelihood(), [60]).replicates(0, 1)).scores[0]
        for problem in (whole, replace(whole, records_per_replicate=30))
    ]
    assert ["test_loss" in each for each in scores] == [False, True]


def test_own_pools_make_the_intervals_cover_as_they_say():
    problem = Recipe(Synthetic(), threshold=Quantile(0.7), size=50_000, per_replicate=300).build()
    trial = Trial(problem, Random(), MaximumLikelihood(), [150])
    replicates = list(trial.replicates(0, 120))
    for name in ("band_coverage", "median_coverage", "risk_coverage"):
        # A pool of 300 adds half to the variance of 150 draws from it, which `mle` cannot know.
        covered = np.mean([each.scores[0][name] for each in replicates])
        assert covered == pytest.approx(2 * ndtr(1.645 / 1.5**0.5) - 1, abs=3 * 0.035)
    assert next(trial.replicates(7, 8)).sampled_im.tolist() == replicates[7].sampled_im.tolist()
    assert len(np.unique([each.sampled_im for each in replicates])) > 10_000


def test_the_median_s_error_is_a_log_ratio():
    problem = scaled(300, 5, np.random.default_rng(1))
    grid = np.geomspace(0.5, 2, 5000)
    median = np.interp(0.5, problem.reference.probability(grid), grid)
    observed = replace(Observations.of_whole(problem.pool, 1.0, problem.demand), weights=None)
    scores = Scorer(problem).score(Capacity(1.2 * median, 0.3), observed, None)
    assert scores["median_error"] == pytest.approx(np.log(1.2), abs=1e-3)


def test_a_withheld_twin_gives_way_to_a_spectral_feature():
    recipe = Recipe(Oscillator(), threshold=Quantile(), size=64, test_size=8, features=True)
    withheld = replace(recipe, twin=False)
    pool = withheld.build().pool
    assert pool.linear_demand is None
    assert ELASTIC in pool.features
    assert len({recipe.key, withheld.key, replace(recipe, per_replicate=10).key}) == 3


def test_a_budget_beyond_the_own_pool_is_refused(fragbench):
    result = fragbench("run", "pool.per_replicate=50", "budget=60")
    assert result.code == 2
    assert "raise pool.per_replicate" in result.err
