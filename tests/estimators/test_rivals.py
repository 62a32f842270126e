"""The estimators of the rival methods, against other libraries and known truth."""

import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.random import default_rng
from scipy import optimize, stats
from scipy.special import ndtr
from sklearn.linear_model import Ridge
from sklearn.svm import LinearSVC

from fragbench import Jeffreys, Observations, Pool, Status, method
from fragbench.estimators.ida import Capacities, first_crossings
from fragbench.estimators.reference_prior import ReferencePrior
from fragbench.models.linear import svm
from fragbench.models.linear.columns import descriptors, log_columns
from fragbench.models.linear.ridge import fit_ridge

# Given the IM, log demand is normal about log(IM / 2), with the deviation √(0.3² + 0.15²).
IM = 2 * np.exp(0.335 * np.array([-1.28, -0.5, 0, 0.5, 1.28]))
TRUTH = ndtr(np.log(IM / 2) / np.hypot(0.3, 0.15))


def linear_case(seed, count, change=lambda demand: demand, size=2000):
    rng = default_rng(seed)
    im = rng.lognormal(0.3, 0.6, size)
    useful = im * rng.lognormal(0, 0.3, size)
    features = {f"noise {k}": im * rng.lognormal(0, 0.3, size) for k in range(2)} | {"x": useful}
    demand = change(useful[:count] / 2 * rng.lognormal(0, 0.15, count))
    return Observations(
        Pool(im, features=features), 1.0, np.arange(count), demand, None, None, True
    )


def traced(*records):
    """Observe each record's (IM, demand) pairs, in a shuffled order."""
    parent, im, demand = np.array([(k, *run) for k, runs in enumerate(records) for run in runs]).T
    ids = default_rng(0).permutation(len(im))
    return Observations(Pool(im, parent=parent, scale=im), 1.0, ids, demand[ids], None, None, False)


RECORDS = (
    [(1, 0.5), (2, 2.0)],  # interpolated
    [(1, 0.4), (3, 5.0)],  # too wide for that
    [(1, 0.1), (2, 0.9), (2.5, np.inf), (3, 0.9), (4, np.inf)],  # it stands again at 3
    [(1, 0.0), (1.5, 3.0)],
    [(1, 0.2), (3, 0.8)],
    [(1.2, np.inf), (2, np.inf)],
)


def test_a_capacity_is_the_first_crossing_or_its_bounds():
    capacity, reached, above = first_crossings(traced(*RECORDS))
    assert capacity == pytest.approx([2**0.5, 3, 2.5, 1.5, 3, 1.2])
    assert reached.tolist() == [True, True, True, True, False, True]
    assert above[reached] == pytest.approx([2**0.5, 1, 2, 1, 0])


def test_the_capacities_are_fitted_as_scipy_fits_censored_data():
    brackets = np.log([(1, 3), (2, 2.5), (1, 1.5)])
    data = stats.CensoredData(
        np.log([2**0.5]), left=np.log([1.2]), right=np.log([3]), interval=brackets
    )
    curve = Capacities().fit(traced(*RECORDS), default_rng(0))
    assert (np.log(curve.median), curve.beta) == pytest.approx(stats.norm.fit(data), abs=1e-3)
    assert curve.status is Status.OK


def test_one_traced_record_gives_its_capacity_and_no_band():
    curve = Capacities().fit(traced(RECORDS[0]), default_rng(0))
    assert curve.median == pytest.approx(2**0.5) and curve.status is Status.TOO_FEW
    assert curve.band(1.0) == (0, 1)


def regression_rows(count, columns):
    rng = default_rng(count)
    rows = np.column_stack([np.ones(count), rng.standard_normal((count, columns))])
    return rows, rows[:, :3] @ [0.3, 1, -0.5] + 0.4 * rng.standard_normal(count)


@pytest.mark.parametrize(("count", "columns"), [(60, 4), (20, 25)])
def test_the_ridge_is_scikit_learns_and_its_evidence_is_the_exact_one(count, columns):
    rows, response = regression_rows(count, columns)
    # Given σ, the response's contrasts are normal. σ then integrates out in closed form.
    contrasts = np.linalg.svd(np.ones((count, 1)))[0][:, 1:].T
    gaps = []
    for penalty in (0.01, 0.3, 10):
        fit = fit_ridge(rows, response, np.zeros(count), penalty)
        theirs = Ridge(penalty).fit(rows[:, 1:], response)
        coefficients = fit.point[:-1] / fit.point[-1]
        assert coefficients == pytest.approx([theirs.intercept_, *theirs.coef_], abs=1e-4)
        seen, slopes = contrasts @ response, contrasts @ rows[:, 1:]
        covariance = np.eye(count - 1) + slopes @ slopes.T / penalty
        squares = seen @ np.linalg.solve(covariance, seen)
        exact = -(np.linalg.slogdet(covariance)[1] + (count - 1) * np.log(squares)) / 2
        gaps.append(fit.log_evidence - exact)
    assert np.ptp(gaps) < 0.02


def test_censored_rows_enter_as_in_tobins_likelihood():
    rows, latent = regression_rows(300, 2)
    response = np.clip(latent, -0.5, 1)
    censoring = np.sign(latent - response)

    def loss(point):
        law = stats.norm(rows @ point[:-1], np.exp(point[-1]))
        tails = np.where(censoring > 0, law.logsf(response), law.logcdf(response))
        return -np.where(censoring == 0, law.logpdf(response), tails).sum()

    point = fit_ridge(rows, response, censoring, 1e-6).point
    ours = [*point[:-1] / point[-1], -np.log(point[-1])]
    # Ours gives one degree of freedom of about 150 to the intercept.
    assert ours == pytest.approx(optimize.minimize(loss, np.zeros(4)).x, abs=0.01)


def test_outcomes_alone_give_statsmodels_probit():
    rows, latent = regression_rows(300, 2)
    fit = fit_ridge(rows, np.zeros(300), np.sign(latent), 1e-6)
    theirs = sm.Probit(1.0 * (latent > 0), rows).fit(disp=False)
    assert fit.point[:-1] == pytest.approx(theirs.params, rel=0.01)
    errors = np.sqrt(np.linalg.inv(fit.information).diagonal())
    assert errors[:-1] == pytest.approx(theirs.bse, rel=0.01)


@pytest.mark.parametrize("full_steps", [10, 0])
@settings(max_examples=10, deadline=None)
@given(count=st.integers(10, 200), cost=st.floats(0.01, 100))
def test_the_svm_is_scikit_learns(full_steps, count, cost):
    rows, latent = regression_rows(count, 5)
    failed = latent > np.median(latent)
    theirs = LinearSVC(C=cost, intercept_scaling=svm.INTERCEPT_SCALING, tol=1e-12, dual=False)
    theirs.fit(rows[:, 1:], failed)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(svm, "_FULL_STEPS", full_steps)
        ours = svm.fit_svm(rows, failed, cost)
    assert ours == pytest.approx([*theirs.intercept_, *theirs.coef_[0]], abs=1e-3)


def test_descriptors_are_the_im_the_twin_and_the_features_that_explain_most():
    rng = default_rng(0)
    im, twin, shared, lone = rng.lognormal(0, 0.5, (4, 900))
    features = {"im again": 3 * im, "lone": lone, "centre": shared}
    features |= {f"near {k}": shared * rng.lognormal(0, 0.2, 900) for k in range(4)}
    pool = Pool(im, twin, features=features)
    assert log_columns(pool).measures == 8
    chosen = descriptors(pool, 4).values[:, 1:].T
    assert np.array_equal(np.argsort(chosen[[0, 1, 3]]), np.argsort([im, twin, lone]))
    assert stats.spearmanr(chosen[2], shared).statistic > 0.9


def test_a_descriptor_gets_scipys_box_cox_power():
    im = default_rng(0).gamma(2.0, size=900)
    ours, theirs = descriptors(Pool(im), 1).values[:, 1], stats.zscore(stats.boxcox(im)[0])
    assert np.abs(ours - theirs).mean() < 0.03 < np.abs(stats.zscore(np.log(im)) - theirs).mean()


CHANGES = {
    "plain": lambda demand: demand,
    "zeros and collapses": lambda demand: np.select(
        [demand < 0.5, demand > 1.3], [0, np.inf], demand
    ),
    "only collapses fail": lambda demand: np.where(demand > 1, np.inf, demand**0.5 / 100),
    "outcomes alone": lambda demand: np.where(demand > 1, np.inf, 0),
}


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("name", ["regression", "svm"])
def test_many_runs_give_the_true_curve(name, change):
    curve = method(name)[1].fit(linear_case(0, 2000, CHANGES[change], 8000), default_rng(0))
    # 2,000 outcomes fix the curve's middle to about 0.015.
    assert curve.probability(IM) == pytest.approx(TRUTH, abs=0.045)


@pytest.mark.parametrize(("name", "count"), [("regression", 20), ("svm", 120)])
def test_the_band_covers_a_linear_truth(name, count):
    estimator, covered, widths = method(name)[1], [], []
    for seed in range(60):
        lower, upper = estimator.fit(linear_case(seed, count), default_rng(seed)).band(IM)
        covered.append((lower <= TRUTH) & (upper >= TRUTH))
        widths.append(upper - lower)
    # Three errors of a share of 60 are 0.12.
    assert np.mean(covered) > 0.78 and np.mean(widths) < 0.25


@pytest.mark.parametrize("name", ["regression", "svm"])
def test_scalings_of_few_records_widen_the_band(name):
    rng, parent = default_rng(0), np.arange(4000) % 20
    im = rng.lognormal(0.5, 0.6, 4000)
    pgv = im * rng.lognormal(0, 0.3, 20)[parent]
    demand = (pgv / 2 * rng.lognormal(0, 0.15, 20)[parent])[:400]
    widths = []
    for known in (None, parent):
        pool = Pool(im, features={"pgv": pgv}, parent=known)
        observed = Observations(pool, 1.0, np.arange(400), demand, None, None, True)
        widths.append(np.ptp(method(name)[1].fit(observed, rng).band(2.0)))
    # A share of 20 records has a 90% interval about 0.37 wide.
    assert widths[0] < 0.15 and 0.22 < widths[1] < 0.5


def test_the_reference_prior_reweighs_jeffreys_posterior_by_a_power_of_beta(simulate):
    observed = simulate(25, 1)
    plain = Jeffreys().fit(observed, default_rng(0))
    assert ReferencePrior(power=0).fit(observed, default_rng(0)).beta == plain.beta
    betas = plain.lines.beta
    expected = np.quantile(betas, 0.5, weights=betas**0.5, method="inverted_cdf")
    assert ReferencePrior().fit(observed, default_rng(0)).beta == pytest.approx(expected, rel=0.01)
    assert expected > 1.03 * plain.beta
