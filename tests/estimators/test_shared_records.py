"""Every estimator's uncertainty where rows are scalings of the same records."""

from dataclasses import replace

import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import ndtri
from scipy.stats import t
from sklearn.linear_model import LinearRegression

from fragbench.core.observations import Observations
from fragbench.core.pool import Pool
from fragbench.estimators.bayes_binary import GammaNormal, Jeffreys
from fragbench.estimators.bayes_linear import BayesLinear
from fragbench.estimators.cloud import Cloud
from fragbench.estimators.gp import GaussianProcess
from fragbench.estimators.kernel import KernelSmoother
from fragbench.estimators.kmeans import KMeans
from fragbench.estimators.least_squares import LeastSquares, two_run_test
from fragbench.estimators.mle import MaximumLikelihood
from fragbench.estimators.scikit_learn import ScikitLearn
from fragbench.models.parametric.dependence import LineEffects, outcome_scores
from fragbench.numerics.design_effect import SharedRecords

BETA = 0.4
TRUTH = np.array([0.2, 0.5, 0.8])
IM = np.exp(BETA * ndtri(TRUTH))
PARAMETRIC = {
    "mle": MaximumLikelihood(),
    "mle-profile": MaximumLikelihood(uncertainty="profile"),
    "mle-information": MaximumLikelihood(link="cloglog", uncertainty="information"),
    "least_squares": LeastSquares(),
    "jeffreys": Jeffreys(),
    "gamma_normal": GammaNormal(),
    "cloud": Cloud(),
    "cloud-simulated": Cloud(uncertainty="parametric_bootstrap"),
    "cloud-likelihood": Cloud(200, "likelihood"),
    "bayes_linear": BayesLinear(),
}
ESTIMATORS = PARAMETRIC | {
    "gp": GaussianProcess(),
    "gp-ramp": GaussianProcess(noise="ramp", hyperparameters="likelihood"),
    "kernel": KernelSmoother(),
    "kmeans": KMeans(),
    "classifier": ScikitLearn(refits=20),
    "regressor": ScikitLearn(LinearRegression(), refits=20),
}


def scaled(seed, records=12, each=12, collapse=np.inf):
    rng = np.random.default_rng(seed)
    parent = np.tile(np.arange(records), each)
    im = rng.lognormal(0, 0.5, len(parent))
    error = 0.96 * rng.normal(0, BETA, records)[parent] + 0.28 * rng.normal(0, BETA, len(parent))
    demand = im * np.exp(error)
    demand[demand > collapse] = np.inf
    return Observations.of_whole(Pool(im, parent=parent), 1.0, demand)


def labelled(observed, parent):
    return replace(observed, pool=replace(observed.pool, parent=parent))


def fit(estimator, observed):
    return estimator.fit(observed, np.random.default_rng(0))


def width(curve):
    return np.diff(curve.band(IM), axis=0)[0]


@pytest.mark.parametrize("name", ESTIMATORS)
def test_only_shared_records_change_a_band_and_none_changes_the_curve(name):
    estimator, observed = ESTIMATORS[name], scaled(0)
    alone, shared = fit(estimator, labelled(observed, None)), fit(estimator, observed)
    distinct = fit(estimator, labelled(observed, np.arange(len(observed))[::-1]))
    assert np.array_equal(distinct.band(IM), alone.band(IM))
    assert np.array_equal(shared.probability(IM), alone.probability(IM))
    assert shared.status is alone.status
    assert np.all(width(shared) > 1.1 * width(alone))
    assert shared.band(1.0)[0] == pytest.approx(shared.band(IM)[0][1])


@pytest.mark.parametrize("name", PARAMETRIC)
def test_intervals_regions_and_samples_widen_with_the_band(name):
    observed = scaled(0)
    alone, shared = (fit(PARAMETRIC[name], each) for each in (labelled(observed, None), observed))
    assert np.all(np.diff(shared.intervals()) > 1.1 * np.diff(alone.intervals()))
    point = 1.1 * alone.median, alone.beta
    assert shared.region_level(*point) < alone.region_level(*point)
    before, drawn = (each.samples(IM, 1000, np.random.default_rng(1)) for each in (alone, shared))
    assert np.all(drawn.std(axis=0) > 1.1 * before.std(axis=0))
    if name not in ("mle-information", "least_squares"):  # their band is only the delta method's
        limits = np.quantile(drawn, [0.05, 0.95], axis=0)
        assert limits == pytest.approx(np.array(shared.band(IM)), abs=0.06)


@pytest.mark.parametrize("name", ESTIMATORS)
@pytest.mark.parametrize("records", [1, 2])
def test_one_or_two_records_tell_next_to_nothing(name, records):
    curve = fit(ESTIMATORS[name], labelled(scaled(1, 60, 1), np.arange(60) % records))
    assert width(curve)[1] > 0.7


@pytest.mark.parametrize("name", ["mle", "cloud", "cloud-likelihood", "bayes_linear", "kmeans"])
def test_records_that_share_nothing_never_narrow_a_band(name):
    for seed in range(10):
        observed = scaled(seed, 80, 1)
        alone, shared = (
            fit(ESTIMATORS[name], labelled(observed, parent))
            for parent in (None, np.arange(80) % 8)
        )
        # The percentiles of a few hundred curves are not quite monotone in each curve's parts.
        assert np.all(width(shared) > 0.97 * width(alone))


@pytest.mark.parametrize(
    ("name", "collapse"),
    [("mle-profile", np.inf), ("least_squares", np.inf), ("cloud-likelihood", 2.0)],
)
def test_bands_cover_the_population_of_records(name, collapse):
    def coverage(observed):
        lower, upper = fit(ESTIMATORS[name], observed).band(IM)
        return np.mean((lower <= TRUTH) & (upper >= TRUTH))

    samples = [scaled(seed, 22, 10, collapse) for seed in range(150)]
    # Three Monte Carlo errors.
    assert np.mean([coverage(each) for each in samples]) == pytest.approx(0.9, abs=0.075)
    assert np.mean([coverage(labelled(each, None)) for each in samples[:50]]) < 0.75


def sandwiches(model, observed, **options):
    """Return statsmodels' covariance by row, and by record with Student's widening."""
    rows, records = len(observed), observed.parent.max() + 1
    by_record = {"groups": observed.parent, "use_correction": False}
    factor = (records / (records - 1) * (rows - 1) / rows) * (
        t.ppf(0.95, records - 1) / t.ppf(0.95, rows - 1)
    ) ** 2
    return (
        model.fit(cov_type="HC0", **options).cov_params(),
        factor * model.fit(cov_type="cluster", cov_kwds=by_record, **options).cov_params(),
    )


def test_a_line_has_the_design_effects_of_statsmodels():
    observed = scaled(2)
    margin, offset = np.log(observed.demand), observed.log_im - observed.log_im.mean()
    by_row, by_record = sandwiches(sm.OLS(margin, sm.add_constant(offset)), observed)
    effects = LineEffects.of(observed.parent, observed.ids, observed.log_im, margin)
    expected = np.maximum(np.diag(by_record) / np.diag(by_row), 1)
    assert [effects.height, effects.slope] == pytest.approx(expected)


def test_a_probit_fit_has_the_design_effect_of_statsmodels():
    observed = scaled(2)
    model = sm.Probit(1.0 * observed.failed, sm.add_constant(observed.log_im))
    by_row, by_record = sandwiches(model, observed, disp=False)
    estimator = MaximumLikelihood(uncertainty="information")
    ratio = (
        fit(estimator, observed).covariance / fit(estimator, labelled(observed, None)).covariance
    )
    largest = np.linalg.eigvals(np.linalg.solve(by_row, by_record)).max()
    assert ratio == pytest.approx(np.full((2, 2), largest), rel=1e-4)

    result = model.fit(disp=False)
    scores = outcome_scores(observed.log_im, observed.failed, result.fittedvalues)
    scores[1] += observed.log_im.mean() * scores[0]
    excess = SharedRecords.among(observed.parent, observed.ids).excess(scores)
    bread = result.cov_params()
    assert by_row + bread @ excess @ bread == pytest.approx(by_record, rel=1e-4)


def test_a_second_run_on_the_same_records_does_not_halve_their_error():
    curve = fit(LeastSquares(), observed := scaled(0))
    alone = fit(LeastSquares(), labelled(observed, None))
    pooled = two_run_test(curve, curve).pooled
    assert pooled.covariance == pytest.approx(curve.covariance - alone.covariance / 2)


@settings(max_examples=50, deadline=None, derandomize=True)
@given(st.lists(st.integers(0, 5), min_size=7, max_size=30), st.integers(0, 99), st.integers(-9, 9))
def test_an_effect_is_at_least_one_in_any_unit(parent, seed, power):
    records = SharedRecords.among(np.array(parent), np.arange(len(parent)))
    scores = np.random.default_rng(seed).standard_normal((2, len(parent)))
    assert 1 <= records.effect(scores) < np.inf
    assert records.effect(scores * [[1], [10.0**power]]) == pytest.approx(records.effect(scores))
    assert np.linalg.eigvalsh(records.excess(scores)).min() > -1e-9
    assert 1 <= records.effect(0 * scores) < np.inf
