"""The kernels that read their rows four at a time, against SciPy and the plain sums."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import erfcx, log_ndtr, ndtr

from fragbench.models.parametric import descent, likelihood
from fragbench.models.parametric.links import PROBIT


def hazard(margin):
    return np.sqrt(2 / np.pi) / erfcx(-margin / np.sqrt(2))


def test_the_probits_loss_keeps_its_digits_far_into_both_tails():
    edges = [np.nextafter(edge, to) for edge in (-9.0, 9.0) for to in (-99, edge, 99)]
    margins = np.array([-1e4, *edges, *np.linspace(-60, 37, 5001)])
    rows = np.zeros(1), np.array([True]), np.ones(1)
    terms = np.array([likelihood.expand(rows, PROBIT.code, (0.0, z, 1.0)) for z in margins]).T
    np.testing.assert_allclose(terms[0], -log_ndtr(margins), rtol=2e-13)
    np.testing.assert_allclose(terms[1], -hazard(margins), rtol=2e-12)


@given(st.integers(0, 10**6), st.integers(1, 13), st.floats(0.1, 30))
def test_any_number_of_rows_gives_the_plain_sums(seed, size, slope):
    rng = np.random.default_rng(seed)
    log_im, counts = rng.uniform(-1, 1, size), rng.integers(1, 5, size) * 1.0
    failed = log_im + rng.choice([0, 0.5]) * rng.normal(size=size) > 0
    sign = np.where(failed, 1, -1)
    margin = sign * slope * log_im
    gradient = -counts * sign * hazard(margin)
    curvature = counts * hazard(margin) * (hazard(margin) + margin)
    parts = [gradient, gradient * log_im, *(curvature * log_im**power for power in range(3))]

    value, *others = likelihood.expand((log_im, failed, counts), PROBIT.code, (0.0, 0.0, slope))
    assert value == pytest.approx(-counts @ log_ndtr(margin), rel=5e-13, abs=0)
    for ours, part in zip(others, parts, strict=True):
        assert abs(ours - part.sum()) <= 1e-11 * (np.abs(part).sum() + value)


def test_rows_need_not_be_contiguous():
    rng = np.random.default_rng(0)
    rows = rng.normal(size=22)[::2], (rng.random(22) < 0.5)[::2], np.arange(22.0)[::2]
    copies, line = tuple(each.copy() for each in rows), (0.0, 0.1, 2.0)
    assert likelihood.expand(rows, 0, line) == likelihood.expand(copies, 0, line)


@given(st.integers(0, 10**6), st.integers(1, 13), st.floats(-3, 1))
def test_the_squared_loss_is_the_plain_sum(seed, size, log_beta):
    rng = np.random.default_rng(seed)
    log_im, failed, weights = rng.normal(size=size), rng.random(size) < 0.5, rng.random(size)
    pinned = 0.1, 0.1, log_beta, log_beta
    _, value = descent.descend(log_im, failed, weights, 0.01, pinned, (0.1, log_beta))
    misses = failed - ndtr((log_im - 0.1) / np.exp(log_beta))
    assert value == pytest.approx(weights @ misses**2 + 0.01 / np.exp(log_beta), rel=1e-12)
