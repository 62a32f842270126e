import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.random import default_rng
from scipy import stats
from statsmodels.genmod import families, generalized_linear_model

from fragbench.core.pool import Pool
from fragbench.models.multifidelity import averaging, regression
from fragbench.models.multifidelity.chain import DEGREES
from fragbench.models.multifidelity.predictors import SHAPE, Predictors

LOG_IM, OTHER, THIRD = default_rng(0).standard_normal((3, 40_000))
IM = np.exp(LOG_IM)


def test_a_column_that_repeats_another_in_any_unit_enters_once():
    other = IM * np.exp(0.3 * OTHER)
    pool = Pool(IM, other / 980, features={"pga": 9.81 * IM, "psa": other, "pgv": np.exp(THIRD)})
    assert Predictors.of(pool).values[:, SHAPE].shape[1] == 3


def test_a_feature_that_does_not_grow_with_the_im_is_no_part_of_the_level():
    values = Predictors.of(Pool(IM, features={"noise": np.exp(OTHER), "falls": 1 / IM**2})).values
    assert values[:, 1] == pytest.approx(LOG_IM - LOG_IM.mean(), abs=1e-3)


def test_only_the_parameters_that_are_seen_enter():
    pool = Pool(IM, parameters={"mass": np.exp(OTHER), "hidden": THIRD}, seen=("mass",))
    shape = Predictors.of(pool).values[:, SHAPE]
    assert shape.shape[1] == 2
    assert np.corrcoef(shape[:, 1], OTHER)[0, 1] == pytest.approx(1)


@given(st.lists(st.floats(-9, 9) | st.sampled_from([-np.inf, 0, np.inf]), min_size=1, max_size=30))
def test_censoring_says_nothing_false_and_keeps_every_outcome(margins):
    margin = np.array(margins)
    pieces, _, censoring = regression._censored(margin, np.array([1.0, 0.5]))
    told = pieces.sum(axis=1)
    assert told[censoring == 0] == pytest.approx(margin[censoring == 0])
    assert np.all(censoring[censoring != 0] * (margin - told)[censoring != 0] > 0)
    assert np.array_equal((told > 0) | (censoring > 0), margin > 0)


@given(st.lists(st.floats(-9, 9) | st.sampled_from([-np.inf, 0, np.inf]), min_size=1, max_size=30))
def test_closing_the_gap_below_a_collapse_keeps_every_outcome_and_the_order(margins):
    margin = np.sort(margins)
    closed = regression._without_gap(margin)
    assert np.array_equal(closed > 0, margin > 0) and np.all(closed[1:] >= closed[:-1] - 1e-12)


def test_the_gap_below_a_collapse_does_not_depend_on_a_far_threshold():
    standing = np.log([0.004, 0.008, 0.01, 0.011, 0.013, 0.015])
    near, far = (
        regression._without_gap(np.append(standing - np.log(c), np.inf)) for c in (0.03, 9)
    )
    assert near[:3] == pytest.approx(far[:3]) and far[2:6].min() == pytest.approx(-0.1)
    some_stand = np.append(standing - np.log(0.012), np.inf)
    assert np.array_equal(regression._without_gap(some_stand), some_stand)


def test_the_chances_are_students():
    scores, sums = np.linspace(-30, 30, 600, dtype=np.float32).reshape(-1, 2), np.zeros((300, 2))
    means = averaging._add_chances(scores, np.arange(300), sums)[0]
    assert sums == pytest.approx(stats.t(DEGREES).cdf(scores), abs=1e-6)
    assert means == pytest.approx(sums.mean(axis=1), abs=1e-6)


def test_a_spline_that_may_not_bend_is_statsmodels_probit():
    rng, log_im = default_rng(0), np.linspace(-2, 2, 30)
    totals, basis = np.full(30, 5000.0), averaging._basis(np.linspace(-2, 2, 10), log_im)
    failures = rng.binomial(5000, stats.norm.cdf(1.3 * log_im - 0.4))[None] * 1.0
    (ours,), (information,), _ = averaging._fit(
        basis, failures, totals, np.array([1e-7]), np.zeros(12)
    )
    counts = np.column_stack([failures[0], totals - failures[0]])
    family = families.Binomial(families.links.Probit())
    theirs = generalized_linear_model.GLM(counts, basis[:, :2], family).fit()
    assert ours[:2] == pytest.approx(theirs.params, abs=1e-3)
    assert np.linalg.inv(information)[:2, :2] == pytest.approx(theirs.cov_params(), rel=0.02)
