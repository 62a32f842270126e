from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.random import default_rng
from scipy.integrate import quad
from scipy.special import ndtr, ndtri

from fragbench.core.curve import Status
from fragbench.core.observations import Observations
from fragbench.core.pool import Pool
from fragbench.estimators.mle import MaximumLikelihood
from fragbench.models.parametric.lognormal import LognormalCurve
from fragbench.problems.recipe import Recipe
from fragbench.risk.hazard import Hazard
from fragbench.risk.risk import assess, hclpf
from fragbench.risk.safety_factors import Capacity
from fragbench.scoring.risk_error import RiskError
from fragbench.scoring.scorer import Scorer
from fragbench.structures.synthetic import Synthetic

HAZARD = Hazard.power_law(0.01, 100, rate=1e-4 * 0.01**-2.5, exponent=2.5)
UNKNOWN = LognormalCurve(2.0, 0.4, Status.SEPARATED, None)


def annual_rate(curve, hazard):
    # The rate needs no samples, which would take nearly all of the time.
    plain = SimpleNamespace(probability=curve.probability, band=curve.band)
    return assess(plain, hazard, default_rng(0)).rate


def closed_form(median, beta, exponent=2.5):
    """The rate under H = 1e-4 IM^−exponent."""
    return 1e-4 * median**-exponent * np.exp((exponent * beta) ** 2 / 2)


@given(st.floats(0.1, 10), st.floats(0.03, 1), st.floats(1, 5))
def test_the_rate_matches_the_closed_form(median, beta, exponent):
    hazard = Hazard.power_law(1e-6, 1e4, 1e-4 * 1e-6**-exponent, exponent)
    rate = annual_rate(Capacity(median, beta), hazard)
    assert rate == pytest.approx(closed_form(median, beta, exponent), rel=1e-4, abs=0)


def test_a_real_hazard_matches_the_integral_by_parts(data):
    im, rate = np.loadtxt(data / "fragility/hazard_sa_annual_rate.txt", unpack=True)

    def integrand(x):
        density = np.exp(-((x / 0.4) ** 2) / 2) / 0.4 / np.sqrt(2 * np.pi)
        return density * np.exp(np.interp(x, np.log(im), np.log(rate)))

    expected = quad(integrand, *np.log(im[[0, -1]]), points=np.log(im[1:-1]))[0]
    assert annual_rate(Capacity(1, 0.4), Hazard(im, rate)) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("has_samples", [True, False])
def test_an_uncertain_median_gives_a_lognormal_rate(has_samples):
    curve = capacity = Capacity(2, 0.3, 0.25)
    if not has_samples:
        curve = SimpleNamespace(probability=capacity.probability, band=capacity.band)
    risk = assess(curve, HAZARD, default_rng(0), level=0.8)
    limits = closed_form(2 * np.exp(0.25 * ndtri([0.9, 0.1])), 0.3)
    assert (risk.lower, risk.upper) == pytest.approx(limits, rel=2e-3)
    assert risk.rate == pytest.approx(closed_form(2, capacity.composite_beta), rel=1e-4)
    assert risk.mean == pytest.approx(risk.rate, rel=0.01)


def test_the_interval_of_a_fit_covers_at_its_level():
    runs, hits, hazard = 100, 0, Hazard.power_law(0.3, 10, 1e-4 * 0.3**-2.5, 2.5)
    im, truth = np.geomspace(0.7, 4, 6), annual_rate(Capacity(2, 0.4), hazard)
    for seed in range(runs):
        rng = default_rng(seed)
        failures = rng.binomial(60, ndtr(np.log(im / 2) / 0.4))
        curve = MaximumLikelihood(uncertainty="profile").fit_counts(im, failures, 60, rng)
        risk = assess(curve, hazard, rng)
        hits += risk.lower <= truth <= risk.upper
    assert hits / runs == pytest.approx(0.9, abs=3 * np.sqrt(0.09 / runs))


def test_a_fit_with_no_band_allows_any_rate():
    risk = assess(UNKNOWN, HAZARD, default_rng(0))
    assert (risk.lower, risk.upper) == pytest.approx((0, HAZARD.rate[0]))


def test_a_short_table_shows_in_the_shares_outside_it():
    curve = Capacity(2, 0.4)
    wide = assess(curve, HAZARD, default_rng(0))
    assert max(wide.below_table, wide.above_table) < 1e-9
    short = assess(curve, Hazard.power_law(0.01, 2, HAZARD.rate[0], 2.5), default_rng(0))
    assert short.rate < wide.rate < short.rate * (1 + short.above_table)
    assert assess(curve, Hazard([2, 50], [1e-4, 1e-8]), default_rng(0)).below_table > 0.5


def test_hclpf_of_a_band_matches_the_closed_form_or_is_absent():
    capacity = Capacity(2, 0.3, 0.25)
    assert hclpf(capacity, 0.01, 10) == pytest.approx(2 * np.exp(-1.644854 * 0.55), rel=1e-6)
    assert hclpf(capacity, 0.01, 10, 0.1, 0.8) == pytest.approx(capacity.hclpf(0.1, 0.8))
    assert hclpf(capacity, 1, 10) is hclpf(capacity, 0.01, 0.1) is hclpf(UNKNOWN, 0.01, 10) is None


def test_risk_error_follows_the_stated_hazard():
    problem = Recipe(Synthetic(), size=5000).build()
    observed = Observations.of_whole(problem.pool, problem.threshold, problem.demand)
    exponent, scorer = 2 / problem.pool.log_im.std(), Scorer(problem)
    for median, beta in (0.3, 0.4), (0.4, 0.3), (0.25, 0.3):
        scores = scorer.score(LognormalCurve(median, beta, Status.OK, None), observed, None)
        ratio = closed_form(median, beta, exponent) / closed_form(0.3, 0.4, exponent)
        # The closed form also counts the motions below the pool's geometric mean.
        assert scores["risk_error"] == pytest.approx(abs(ratio - 1), abs=1e-3)


def test_risk_error_depends_on_neither_the_unit_nor_a_power_of_the_im():
    im = np.geomspace(0.1, 10, 200)
    fitted, reference = ndtr(np.log(im / 2) / 0.5), ndtr(np.log(im / 3) / 0.4)
    plain, other = (RiskError(Pool(each), each, reference)(fitted) for each in (im, 981 * im**2))
    assert other == pytest.approx(plain) and plain > 0.1
    assert np.isnan(RiskError(Pool(np.full(3, 0.7)), im, reference)(fitted))
