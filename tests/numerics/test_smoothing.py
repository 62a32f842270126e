import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from numpy.random import default_rng
from scipy.special import ndtr

from fragbench.numerics.smoothing import ProbitSpline, natural_basis
from fragbench.problems.reference import SmoothedCurve

LOG_IM = np.linspace(-2, 2, 80)


def bent(log_im):
    return 0.7 * ndtr((log_im - 0.5) / 0.15) + 0.3 * ndtr((log_im - 1.5) / 0.6)


@pytest.mark.parametrize("truth", [ndtr, bent])
def test_on_its_knots_it_is_statsmodels_probit_regression(truth):
    totals = np.full(80, 400.0)
    failures = 1.0 * default_rng(0).binomial(400, truth(LOG_IM))
    spline = ProbitSpline.fit(LOG_IM, failures, totals)
    assert (len(spline.knots) == 2) == (truth is ndtr)
    family = sm.families.Binomial(sm.families.links.Probit())
    outcomes = np.column_stack([failures, totals - failures])
    theirs = sm.GLM(outcomes, natural_basis(spline.knots, LOG_IM), family).fit()
    assert spline.values == pytest.approx(theirs.params, abs=1e-3)
    # Theirs is the expected information, and ours the observed.
    assert np.sqrt(np.diag(spline.covariance)) == pytest.approx(theirs.bse, rel=0.15)


def test_a_million_outcomes_give_a_curve_that_is_not_lognormal():
    rng = default_rng(0)
    log_im = rng.standard_normal(1_000_000)
    curve = SmoothedCurve.fit(np.exp(log_im), rng.random(len(log_im)) < bent(log_im))
    gaps = curve.probability(np.exp(log_im[:5000])) - bent(log_im[:5000])
    # Sampling alone gives knots · E[p (1 - p)] / n, about 1.2e-6.
    assert np.mean(gaps**2) < 3 * 1.2e-6


@given(st.lists(st.tuples(st.floats(0, 1), st.integers(1, 10_000)), min_size=1, max_size=40))
def test_any_counts_give_a_finite_curve(rows):
    shares, totals = np.array(rows).T
    spline = ProbitSpline.fit(LOG_IM[: len(rows)], np.rint(shares * totals), totals)
    assert np.isfinite([spline.probit(LOG_IM), spline.probit_variance(LOG_IM)]).all()
