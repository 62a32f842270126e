"""The method as a whole, on demands whose fragility curve has a closed form."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.random import default_rng
from scipy.special import ndtr

from fragbench.core.curve import Status
from fragbench.core.pool import Pool
from fragbench.core.study import Study
from fragbench.designs.multifidelity import BoundaryDesign
from fragbench.designs.random import Random
from fragbench.estimators.mle import MaximumLikelihood
from fragbench.estimators.multifidelity import MultifidelityRegression
from fragbench.models.multifidelity.audit import Audited, corrections
from fragbench.scoring.unreferenced import own_band_width

SIZE, NOISE, THRESHOLD = 10_000, 0.12, np.e
AT = np.linspace(0.1, 1.9, 13)  # log IMs of the rise
REPLICATES = 16


def truth(log_im):
    """Motions are of two kinds, so the curve is far from lognormal."""
    spread = np.hypot(0.15, NOISE)
    return (ndtr((log_im + 0.5 - 1) / spread) + ndtr((log_im - 0.5 - 1) / spread)) / 2


def world(rng, informative=True):
    log_im, shape, noise, other = rng.standard_normal((4, SIZE))
    response = log_im + rng.choice([-0.5, 0.5], SIZE) + 0.15 * shape
    features = {"response": np.exp(response), "other": np.exp(log_im + 0.3 * other)}
    if not informative:
        features = {name: rng.permutation(column) for name, column in features.items()}
    return Pool(np.exp(log_im), features=features), np.exp(response + NOISE * noise)


def observe(design, pool, demand, count, rng, batch=4):
    study = Study(design, pool, THRESHOLD, rng)
    while len(study) < count:
        draws = study.ask(batch)
        study.tell(draws, demand[draws.ids])
    return study.observed


def scores(design, estimator, count, informative=True, collapse=np.inf):
    """Return the mean squared error and the band's coverage, over new pools."""
    rng, rows = default_rng(0), []
    for _ in range(REPLICATES):
        pool, demand = world(rng, informative)
        demand[demand > collapse] = np.inf
        curve = estimator.fit(observe(design, pool, demand, count, rng), rng)
        lower, upper = curve.band(np.exp(AT))
        error = np.mean((curve.probability(np.exp(AT)) - truth(AT)) ** 2)
        rows.append([error, np.mean((lower < truth(AT)) & (truth(AT) < upper))])
    return np.mean(rows, axis=0)


@pytest.fixture(scope="module")
def error_of_mle():
    return scores(Random(), MaximumLikelihood(), 120)[0]


@pytest.mark.parametrize("collapse", [np.inf, 1.1 * THRESHOLD])
def test_twenty_runs_beat_a_hundred_and_twenty_random_ones(error_of_mle, collapse):
    error, coverage = scores(BoundaryDesign(), MultifidelityRegression(), 20, collapse=collapse)
    assert error < error_of_mle / 2
    # A replicate's coverage has a deviation of about 0.2.
    assert coverage > 0.9 - 3 * 0.2 / np.sqrt(REPLICATES)


@pytest.mark.parametrize("design", [BoundaryDesign(), Random()], ids=["boundary", "random"])
def test_it_converges_on_a_curve_that_is_not_lognormal(design):
    error, coverage = scores(design, MultifidelityRegression(), 200)
    # The nearest lognormal curve errs by 4e-3.
    assert error < 8e-4 and coverage > 0.9 - 3 * 0.2 / np.sqrt(REPLICATES)


def test_features_that_are_noise_do_little_harm(error_of_mle):
    error, coverage = scores(BoundaryDesign(), MultifidelityRegression(), 120, informative=False)
    assert error < 2 * error_of_mle and coverage > 0.9 - 3 * 0.2 / np.sqrt(REPLICATES)


@pytest.fixture(scope="module")
def observed():
    rng = default_rng(0)
    return observe(BoundaryDesign(), *world(rng), 40, rng)


def fit(observed):
    return MultifidelityRegression().fit(observed, default_rng(1))


def test_its_samples_fill_its_band_and_average_to_its_curve(observed):
    curve, im = fit(observed), np.exp(AT)
    samples, (lower, upper) = curve.samples(im, 4000, default_rng(0)), curve.band(im)
    assert np.mean((lower < samples) & (samples < upper)) == pytest.approx(0.9, abs=0.03)
    assert samples.mean(axis=0) == pytest.approx(curve.probability(im), abs=0.02)


def hiding_world(rng):
    """The feature is the demand, but a third of the failures look harmless in it."""
    pool, demand = world(rng)
    feature = demand * rng.lognormal(0, 0.03, SIZE)
    hidden = (demand > THRESHOLD) & (rng.random(SIZE) < 1 / 3)
    feature[hidden] = THRESHOLD * rng.uniform(0.2, 0.6, hidden.sum())
    return Pool(pool.im, features={"cheap": feature}), demand


def test_it_converges_although_the_feature_hides_failures():
    rng, errors = default_rng(0), []
    for _ in range(4):
        curve = fit(observe(BoundaryDesign(), *hiding_world(rng), 500, rng, batch=20))
        errors.append(np.mean((curve.probability(np.exp(AT)) - truth(AT)) ** 2))
    # Trusting the feature would err by the mean of (truth / 3)², which is 0.035.
    assert np.mean(errors) < 0.0035


def test_weighted_residuals_find_an_error_of_the_curve():
    rng, knots = default_rng(0), np.linspace(-2, 2, 10)
    log_im = rng.uniform(-2, 2, 6000)
    failed = 1.0 * (rng.random(6000) < ndtr(log_im + 0.6))
    runs = Audited(log_im, np.ones(6000), failed, ndtr(log_im), log_im)
    shift, errors = corrections(runs, knots, np.array([-1.0, 0.0, 0.5]), 0.3, 400, rng)
    assert np.all(np.abs(shift - 0.6) < 3 * errors.std(axis=0)) and errors.std() < 0.1


@pytest.mark.parametrize(("informative", "limits"), [(True, (0.6, 0.95)), (False, (0, 0.1))])
def test_it_tells_whether_the_features_help(informative, limits):
    rng = default_rng(0)
    curve = fit(observe(BoundaryDesign(), *world(rng, informative), 60, rng))
    assert limits[0] <= curve.diagnostics["features_explain"] < limits[1]


@pytest.mark.parametrize(("size", "dip", "falls"), [(60, 0.0, False), (10_000, 1.5, True)])
def test_the_curve_rises_unless_the_data_insist(size, dip, falls):
    for rng in map(default_rng, range(1 if falls else 8)):
        log_im, shape = rng.standard_normal((2, size))
        response = np.exp(np.minimum(log_im, 0) - dip * np.maximum(log_im, 0) + 0.5 * shape + 1.3)
        pool = Pool(np.exp(log_im), features={"response": response})
        chance = fit(observe(BoundaryDesign(), pool, response, 40, rng)).probability(np.exp(AT))
        assert (np.diff(chance).min() < -1e-9) == falls


def test_scalings_of_a_few_records_leave_a_band_for_other_records():
    rng, covered, at = default_rng(0), [], np.array([0.6, 1.0, 1.4])
    for _ in range(REPLICATES):
        parent, log_im = np.arange(2000) % 20, rng.uniform(-1, 3, 2000)
        shape, own = rng.normal(0, 0.3, (2, 20))[:, parent]
        pool = Pool(np.exp(log_im), features={"x": np.exp(log_im + shape)}, parent=parent)
        curve = fit(observe(BoundaryDesign(), pool, np.exp(log_im + shape + own), 80, rng, 8))
        (lower, upper), chance = curve.band(np.exp(at)), ndtr((at - 1) / np.hypot(0.3, 0.3))
        covered.append((lower < chance) & (chance < upper))
    assert np.mean(covered) > 0.9 - 3 * 0.25 / np.sqrt(REPLICATES)


def test_a_repeated_run_counts_once(observed):
    twice = replace(observed, ids=np.tile(observed.ids, 2), demand=np.tile(observed.demand, 2))
    twice = replace(twice, weights=np.append(observed.weights, 0 * observed.weights))
    assert np.array_equal(fit(twice).band(np.exp(AT)), fit(observed).band(np.exp(AT)))
    assert fit(twice).status is Status.REPEATS


def test_a_smaller_pool_widens_the_band(observed):
    ids = np.append(observed.ids, np.setdiff1d(np.arange(200), observed.ids))
    few = replace(observed, pool=observed.pool.subset(ids), ids=np.arange(len(observed)))
    widths = [own_band_width(fit(each), observed.pool) for each in (few, observed)]
    assert widths[0] > 1.5 * widths[1]


def test_far_outside_the_pool_it_is_nought_and_one(observed):
    assert fit(observed).probability(np.array([1e-6, 1e6])) == pytest.approx([0, 1], abs=1e-3)


@pytest.mark.parametrize("seed", range(5))
def test_a_hundred_records_give_a_smooth_curve_and_not_their_own_outcomes(seed):
    rng = default_rng(seed)
    pool, demand = world(rng)
    ids = np.arange(100)  # about one to a bin
    curve = fit(observe(BoundaryDesign(), pool.subset(ids), demand[ids], 32, rng))
    chance = curve.probability(np.exp(np.linspace(-2, 2, 200)))
    assert (np.maximum.accumulate(chance) - chance).max() < 0.05 and chance[0] < 0.02
    # The features decide most outcomes, so the records count for little more than a hundred.
    assert curve.explained > 0.5


@pytest.mark.parametrize(("factor", "chance"), [(1e4, 1), (1e-4, 0)])
def test_runs_that_all_end_alike_give_a_flat_curve(factor, chance):
    rng = default_rng(0)
    pool, demand = world(rng)
    curve = fit(observe(BoundaryDesign(), pool, factor * demand, 24, rng))
    assert curve.probability(np.exp(AT)) == pytest.approx(chance, abs=0.01)


def test_the_features_names_change_nothing():
    rng = default_rng(0)
    im = rng.lognormal(0, 0.6, 1000)
    columns = im * rng.lognormal(0, 0.3, (2, 1000))
    demand, curves = columns[0] * rng.lognormal(0, 0.1, 1000), []
    for names in (("pga", "pgv"), ("Sa (T₁)", "im")):
        pool = Pool(im, features=dict(zip(names, columns, strict=True)))
        study = Study(BoundaryDesign(), pool, 1.0, default_rng(1))
        for _ in range(5):
            draws = study.ask(4)
            study.tell(draws, demand[draws.ids])
        curves.append(MultifidelityRegression().fit(study.observed, default_rng(2)))
    at = np.exp(np.hypot(0.3, 0.1) * np.array([-1.28, 0, 1.28]))
    assert np.array_equal(*(curve.probability(at) for curve in curves))
    assert curves[0].probability(at) == pytest.approx([0.1, 0.5, 0.9], abs=0.07)
