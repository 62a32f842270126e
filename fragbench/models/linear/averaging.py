"""From a linear score of the features to a curve in the IM alone."""

import math
from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array
from scipy.special import ndtr

from fragbench.arrays import FloatArray, IntArray
from fragbench.core.curve import Status
from fragbench.core.pool import Pool
from fragbench.models.linear.columns import Columns
from fragbench.models.tabulated import TabulatedCurve
from fragbench.numerics.design_effect import SharedRecords
from fragbench.numerics.smoothing import ProbitSpline, natural_basis

DRAWS = 400  # of the coefficients, for a band
_NODES = 100  # across the pool's range
_BEYOND = np.array([0.1, 0.3, 1.0, 3.0, 10.0])  # further nodes on either side, in log IM
_LARGEST_PROBIT = 8.0
_LEAST_EXPLAINED = 0.01


def pool_curve(
    pool: Pool,
    columns: Columns,
    fitted: FloatArray,
    drawn: FloatArray,
    status: Status,
    rng: np.random.Generator,
    link: Callable[[FloatArray], FloatArray] = ndtr,
) -> TabulatedCurve:
    """Average the chances `link(score)` over the pool at each IM. `link` is Φ, or close to it.

    Each row of `drawn` holds other plausible coefficients. It moves the curve as it would if the
    columns were normal at each IM, which saves a pass over the pool for each.
    """
    bins, scatter = pool.bins, columns.trend[1]
    spreads = np.sum(drawn @ scatter * drawn, axis=1)
    gaps = drawn - fitted
    # Not knowing the coefficients blurs each candidate's score.
    blur = 1 + np.sum(gaps @ scatter * gaps) / len(gaps)
    chances = link(columns.values @ fitted / math.sqrt(blur))[bins.members]
    # Chances scatter less than outcomes do, as if there were more of them.
    between, within = float(np.sum(np.diff(chances) ** 2)) / 2, float(chances @ (1 - chances))
    explained = max(between / (between + within + 1e-12), _LEAST_EXPLAINED)
    failures = np.add.reduceat(chances, bins.starts)
    average = ProbitSpline.fit(bins.log_im, failures / explained, bins.counts / explained)

    low, high = pool.log_range
    nodes = np.concatenate([low - _BEYOND[::-1], np.linspace(low, high, _NODES), high + _BEYOND])
    basis = natural_basis(average.knots, np.append(nodes, bins.log_im))
    at_nodes, at_bins = basis[: len(nodes)], basis[len(nodes) :]
    means, probits = columns.means(nodes).T, at_nodes @ average.values
    others = drawn @ means / np.sqrt(1 + spreads)[:, None]
    others += probits - fitted @ means / math.sqrt(blur + fitted @ scatter @ fitted)
    covariance = average.covariance  # the pool is a sample too
    if pool.parent is not None:
        sums = _record_scores(pool, at_bins, average.values, chances) / explained @ covariance
        covariance = sums.T @ sums
    centre = np.zeros(len(covariance))
    errors = rng.multivariate_normal(centre, covariance, len(drawn), check_valid="ignore")
    others += errors @ at_nodes.T
    offset = bins.log_im - bins.share @ bins.log_im
    if status is Status.OK and (bins.share * offset) @ at_bins @ average.values < 0:
        status = Status.FALLING
    limits = -_LARGEST_PROBIT, _LARGEST_PROBIT
    return TabulatedCurve(nodes, np.clip(probits, *limits), np.clip(others, *limits), status)


def allow_for_records(
    fitted: FloatArray, drawn: FloatArray, pool: Pool, ids: IntArray, residuals: FloatArray
) -> FloatArray:
    """Spread the draws by the design effect of the residuals, if some runs share a record."""
    if (records := SharedRecords.among(pool.parent, ids)) is None:
        return drawn
    return fitted + (drawn - fitted) * math.sqrt(records.effect(residuals[None]))


def flat_curve(status: Status) -> TabulatedCurve:
    """Return a curve with no band: 0 if nothing failed, 1 if all did, and otherwise ½."""
    side = {Status.NO_FAILURE: -1, Status.ONLY_FAILURES: 1}.get(status, 0)
    return TabulatedCurve(np.zeros(1), np.full(1, side * _LARGEST_PROBIT), np.empty((0, 1)), status)


def normal_draws(
    centre: FloatArray, information: FloatArray, count: int, rng: np.random.Generator
) -> FloatArray:
    """Return rows from the normal law whose covariance is the inverse of `information`."""
    root = np.linalg.cholesky(information)
    return centre + np.linalg.solve(root.T, rng.standard_normal((len(centre), count))).T


def _record_scores(
    pool: Pool, basis: FloatArray, values: FloatArray, chances: FloatArray
) -> FloatArray:
    """Return each record's gradient of the spline's log-likelihood, for a sandwich covariance."""
    assert pool.parent is not None
    bins, probit = pool.bins, np.clip(basis @ values, -5, 5)
    record = np.unique(pool.parent[bins.members], return_inverse=True)[1]
    by_failures = np.exp(-(probit**2) / 2) / (math.sqrt(2 * math.pi) * ndtr(probit) * ndtr(-probit))
    residuals = chances - np.repeat(ndtr(probit), bins.counts)
    by_bin = csr_array((residuals, record, np.append(bins.starts, len(pool))))
    return by_bin.T @ (by_failures[:, None] * basis)
