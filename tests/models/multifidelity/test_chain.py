import numba
import numpy as np
import pytest
from numpy.random import default_rng
from scipy import stats

from fragbench.models.multifidelity import chain

PRIOR = chain.Prior(
    np.array([0.1, 1.0]),
    np.array([0.3, 0.5]),
    np.array([5, 7]),
    np.array([0.2, 0.5]),
    noise=0.2,
    record_scale=0.7,
    log_spread=0.3,
    warp_spread=0.3,
)

# Only compiled code can call the chain's inner kernels.
draw_above = numba.njit(lambda limit, rng: chain._draw_above(limit, rng))
draw_coefficients = numba.njit(lambda *given: chain._draw_coefficients(*given))


@pytest.mark.parametrize("limit", [-1.5, 0.0, 0.7, 9.0])
def test_truncated_draws_follow_scipys_law(limit):
    rng = default_rng(0)
    draws = [draw_above(limit, rng) for _ in range(3000)]
    assert stats.kstest(draws, stats.truncnorm(limit, np.inf).cdf).pvalue > 0.001


def test_the_coefficients_and_the_records_effects_follow_the_closed_form():
    rng, record = default_rng(0), np.array([0, 0, 1, 2, 2, 2])
    rows, latent = rng.standard_normal((6, 4)) + 1, rng.standard_normal(6)
    precisions, means, variances = rng.uniform(1, 3, 6), np.arange(4.0), rng.uniform(0.2, 2, 4)
    runs, drawn = chain.Runs(rows, rows, record, latent, record), np.empty(7)
    state = chain._State(*np.empty((len(chain._State._fields), 6)))._replace(
        latent=latent, precisions=precisions, means=means, variances=variances
    )
    state = state._replace(coefficients=drawn[:4], effects=drawn[4:])
    draws = np.empty((10_000, 7))
    for row in draws:
        draw_coefficients(runs, state, 0.6, rng)
        row[:] = drawn
    rows = np.hstack([rows, np.eye(3)[record]])
    means, variances = np.append(means, [0] * 3), np.append(variances, [0.36] * 3)
    precision = rows.T * precisions @ rows + np.diag(1 / variances)
    mean = np.linalg.solve(precision, rows.T * precisions @ latent + means / variances)
    whitened = (draws - mean) @ np.linalg.cholesky(precision)
    # Four errors of a mean, and of a variance.
    assert whitened.mean(axis=0) == pytest.approx(0, abs=0.04)
    assert np.cov(whitened.T) == pytest.approx(np.eye(7), abs=0.057)


def drawn_from_the_prior(rng, records, window):
    """Return 20 runs, and the coefficients and the noise that gave them."""

    def about(usual):
        return usual * np.exp(PRIOR.log_spread * rng.standard_t(4))

    gain = rng.lognormal(0, PRIOR.log_spread)
    noise, record = about(gain * PRIOR.noise), np.arange(20) % records
    shape, smooth = about(gain * PRIOR.block_scales[0]), noise * about(PRIOR.block_scales[1])
    coefficients = np.append(
        gain * rng.normal(PRIOR.means, PRIOR.spreads), rng.normal(0, [shape] * 3 + [smooth] * 2)
    )
    rows = np.column_stack([np.ones(20), 0.4 * rng.standard_normal((20, 6))])
    warped = rows @ coefficients + noise * rng.standard_t(chain.DEGREES, 20)
    if records < 20:
        warped += rng.normal(0, about(PRIOR.record_scale * noise), records)[record]
    piece = 1 * (warped > 0)
    margin = warped / rng.lognormal(0, PRIOR.warp_spread, 2)[piece]
    limited = np.clip(margin, -window, window)
    pieces, censoring = np.eye(2)[piece] * limited[:, None], np.sign(margin - limited)
    return chain.Runs(rows, pieces, piece, censoring, record), [*coefficients, noise]


@pytest.mark.parametrize(("records", "window"), [(20, 0.5), (7, np.inf)])
def test_the_truth_ranks_evenly_among_the_posteriors_draws(records, window):
    """Simulation-based calibration: an error in any step of the chain skews some rank."""
    rng, ranks = default_rng(1), []
    for _ in range(300):
        runs, truth = drawn_from_the_prior(rng, records, window)
        # Long, since the common scale of all terms moves slowly. It cancels in the chances.
        sweeps = chain.sample(runs, PRIOR, 600, 100, 20, rng)
        ranks.append((np.column_stack([sweeps.coefficients, sweeps.noise]) < truth).mean(axis=0))
    for own in np.transpose(ranks):
        assert stats.kstest(own, "uniform").pvalue > 0.001
        assert np.mean(np.abs(own - 0.5) < 0.45) == pytest.approx(0.9, abs=4 * 0.0173)
