import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.optimize import approx_fprime, minimize
from sklearn.gaussian_process import GaussianProcessRegressor, kernels

from fragbench.models.gp.hyperparameters import Evidence
from fragbench.models.gp.process import Noise, Process, cholesky

RAMP = Noise(0.15, 0.05, 0.12, im_spread=0.8)


def sample(count, dimension, seed=0):
    rng = np.random.default_rng(seed)
    points = rng.standard_normal((count, dimension))
    return points, points[:, 0] + np.sin(points[:, -1]) + 0.3 * rng.standard_normal(count)


def sklearn_kernel(variance, lengths):
    """The product of one-dimensional kernels: each factor is blind to the other inputs."""
    kernel = kernels.ConstantKernel(variance)
    for axis, length in enumerate(lengths):
        kernel *= kernels.Matern(np.where(np.arange(len(lengths)) == axis, length, 1e12), nu=2.5)
    return kernel


@pytest.mark.parametrize("dimension", [1, 4])
@pytest.mark.parametrize("noise", [Noise(0.3), RAMP])
def test_predictions_and_likelihood_match_scikit_learn(dimension, noise):
    points, values = sample(80, dimension)
    lengths, new = np.linspace(0.7, 3, dimension), 2 * sample(50, dimension, 1)[0]
    deviation = np.maximum(
        noise.intercept + noise.slope * np.exp(noise.im_spread * points[:, 0]), noise.floor
    )
    peer = GaussianProcessRegressor(
        sklearn_kernel(1.7, lengths), alpha=deviation**2, optimizer=None
    )
    mean, spread = peer.fit(points, values).predict(new, return_std=True)
    ours = Process(1.7, lengths, noise).condition(points, values).predict(new)
    np.testing.assert_allclose(
        [ours.mean, np.sqrt(ours.variance)], [mean, spread], atol=1e-8, rtol=0
    )
    coordinates = np.append(np.log([1.7, *lengths, noise.floor]), [noise.intercept, noise.slope])
    likelihood = Evidence(points, values, ramp=True, im_spread=noise.im_spread).log_density(
        coordinates
    )[0]
    assert likelihood == pytest.approx(peer.log_marginal_likelihood_value_, abs=1e-8)


@pytest.mark.parametrize(
    ("trend", "ramp", "prior"),
    list(itertools.product([False, True], [False, True], ["none", "robust", "robust_and_noise"])),
)
def test_gradients_match_finite_differences(trend, ramp, prior):
    evidence = Evidence(*sample(40, 3), trend, ramp, prior, 0.8)
    at = np.append(np.log([1.3, 0.8, 2, 4, 0.25]), [0.1, 0.15] if ramp else [])
    sides = [
        approx_fprime(at, lambda x: evidence.log_density(x, False)[0], h) for h in (1e-6, -1e-6)
    ]
    np.testing.assert_allclose(
        evidence.log_density(at)[1], np.mean(sides, axis=0), rtol=1e-4, atol=1e-4
    )


def test_the_prior_is_the_jointly_robust_one():
    points, values = sample(27, 3)
    variance, lengths, noise = 1.3, np.array([0.8, 2, 4]), 0.25
    at = np.log([variance, *lengths, noise])
    none, robust, both = (
        Evidence(points, values, prior=p).log_density(at)[0]
        for p in ("none", "robust", "robust_and_noise")
    )
    total = np.sum(np.ptp(points, axis=0) / 3 / lengths) + noise**2 / variance
    assert robust - none == pytest.approx(
        math.log(total**0.2 * math.exp(-3.2 / 3 * total) / variance)
    )
    assert both - robust == pytest.approx(-2 * math.log(noise))


def test_a_linear_trend_is_universal_kriging():
    (points, values), new = sample(60, 2), 3 * sample(20, 2, 1)[0]
    kernel, lengths = sklearn_kernel(0.4, [1, 2]), np.array([1.0, 2])
    basis, new_basis = (np.column_stack([np.ones(len(each)), each]) for each in (points, new))
    system = np.block([[kernel(points) + 0.09 * np.eye(60), basis], [basis.T, np.zeros((3, 3))]])
    right = np.vstack([kernel(points, new), new_basis.T])
    weights = np.linalg.solve(system, right)
    ours = (
        Process(0.4, lengths, Noise(0.3), linear_trend=True).condition(points, values).predict(new)
    )
    np.testing.assert_allclose(ours.mean, values @ weights[:60], atol=5e-3)
    np.testing.assert_allclose(ours.variance, 0.4 - np.sum(weights * right, axis=0), rtol=2e-3)


@given(st.integers(0, 1000), st.integers(1, 8), st.booleans())
def test_rank_one_updates_equal_conditioning_afresh(seed, first, trend):
    (points, values), new = sample(12, 2, seed), sample(5, 2, seed + 1)[0]
    points[-1] = points[0]
    process = Process(2.0, np.array([1.0, 3.0]), RAMP, trend)
    grown = process.condition(points[:first], values[:first])
    grown.follow(new)
    for point, value in zip(points[first:], values[first:], strict=True):
        grown = grown.with_observation(point, value)
    afresh = process.condition(points, values).predict(new)
    for found in grown.predict(new), grown.follow(new):
        for part, expected in zip(found, afresh, strict=True):
            np.testing.assert_allclose(part, expected, atol=1e-8)
    np.testing.assert_allclose(grown.follow(new[::-1]).mean, afresh.mean[::-1], atol=1e-8)


@pytest.mark.parametrize("dimension", [1, 3])
@pytest.mark.parametrize("trend", [False, True])
def test_a_grid_is_predicted_like_its_points(dimension, trend):
    posterior = Process(2.0, 1.0 + np.arange(dimension), RAMP, trend).condition(
        *sample(9, dimension)
    )
    parameters = sample(4, dimension, 1)[0][:, 1:]
    grid = np.array([[im, *row] for im in (-1.0, 0.2, 2.0) for row in parameters])
    np.testing.assert_allclose(
        posterior.predict_grid(grid, 4)[:3], posterior.predict(grid)[:3], atol=1e-9
    )


@given(st.integers(0, 10_000), st.integers(1, 3), st.sampled_from(["none", "robust"]))
def test_scipy_climbs_no_higher_from_the_maximum(seed, dimension, prior):
    evidence = Evidence(*sample(30, dimension, seed), prior=prior)
    best = evidence.maximise()
    further = minimize(
        lambda at: tuple(-part for part in evidence.log_density(at)),
        best,
        jac=True,
        bounds=evidence.bounds,
    )
    assert -further.fun < evidence.log_density(best)[0] + 1e-3


def test_leave_one_out_equals_refitting():
    (points, values), process = sample(15, 2), Process(2.0, np.array([1.0, 3.0]), RAMP)
    for i, fast in enumerate(np.transpose(process.condition(points, values).leave_one_out())):
        slow = process.condition(np.delete(points, i, 0), np.delete(values, i)).predict(points[[i]])
        np.testing.assert_allclose(fast, [slow.mean[0], slow.total_variance[0]])


def test_a_singular_matrix_is_factorised_and_reported():
    factor, jitter = cholesky(np.ones((4, 4)))
    assert 0 < jitter < 1e-9
    np.testing.assert_allclose(factor @ factor.T, 1, atol=1e-8)
    assert Process(1.0, np.ones(1), Noise(0.0)).condition(np.zeros((3, 1)), np.ones(3)).regularised


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
@pytest.mark.parametrize("seed", range(4))
def test_the_maximum_is_as_high_as_scikit_learns(seed):
    points, values = sample(70, 1, seed)
    evidence = Evidence(points, values)
    peer = GaussianProcessRegressor(
        1.0 * kernels.Matern(nu=2.5) + kernels.WhiteKernel(), n_restarts_optimizer=2, random_state=0
    )
    best = peer.fit(points, values).log_marginal_likelihood_value_
    assert evidence.log_density(evidence.maximise())[0] > best - 1e-4


def test_a_ramp_of_noise_is_recovered():
    rng = np.random.default_rng(0)
    points, truth = rng.uniform(-2, 2, (600, 1)), Noise(0.1, -0.05, 0.1)
    evidence = Evidence(
        points, points[:, 0] + truth.deviation(points) * rng.standard_normal(600), ramp=True
    )
    probes = np.array([[-1.5], [1.0], [1.8]])
    # A deviation from 150 points errs by 6%.
    found = evidence.process(evidence.maximise()).noise.deviation(probes)
    np.testing.assert_allclose(found, truth.deviation(probes), rtol=0.2)


def test_mcmc_matches_quadrature_of_the_posterior():
    (points, values), rng = sample(14, 1), np.random.default_rng(1)
    chains = Evidence(points, values, prior="robust").sample(2500, rng)
    assert chains.converged
    # Written afresh, in the prior's own coordinates: σ², 1 / length and σε² / σ².
    logs = np.meshgrid(
        np.linspace(-3, 9.2, 26), np.linspace(-6, 2.9, 26), np.linspace(-14, 1.5, 50)
    )
    variance, rate, nugget = (np.exp(each.ravel()) for each in logs)
    gaps = math.sqrt(5) * np.abs(points - points.T) * rate[:, None, None]
    matrix = (1 + gaps + gaps**2 / 3) * np.exp(-gaps) + nugget[:, None, None] * np.eye(14)
    fit = np.linalg.solve(matrix, values) @ values / variance
    total = np.ptp(points) / 14 * rate + nugget
    density = -(fit + np.linalg.slogdet(matrix)[1] + 14 * np.log(variance)) / 2
    density += stats.gamma(1.2, scale=14 / 1.2).logpdf(total) + np.log(rate * nugget)
    weights = np.exp(density - density.max())
    exact = np.average(
        np.log([variance, 1 / rate, np.sqrt(nugget * variance)]), axis=1, weights=weights
    )
    error = chains.pooled.std(axis=0) / math.sqrt(chains.effective_size)
    assert np.all(np.abs(chains.pooled.mean(axis=0) - exact) < 4 * error)
