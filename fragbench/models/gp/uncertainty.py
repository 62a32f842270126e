"""The posterior variance of the failure probability, and how much one more simulation takes off.

With h = m / √v, an observation at x takes Φ₂(h, h; ρ) − Φ(h)² off the variance at t, where
ρ = k(t, x)² / (v(t) v(x)). That is the series Σ ρʲ φ(h)² Heⱼ₋₁(h)² / j!, whose coefficients do
not depend on x.
"""

import math

import numpy as np
from scipy.special import ndtr, owens_t

from fragbench.arrays import FloatArray
from fragbench.models.gp.matern import scaled
from fragbench.models.gp.process import TREND_VARIANCE, Posterior, Prediction, Process
from fragbench.numerics.compiling import kernel
from fragbench.numerics.normal import ndtr_in_place

_TERMS = 12  # the kernel below raises to the next power by hand
_TOLERANCE = 2e-4  # on the series' remainder, as a share of the largest gain
_NEGLIGIBLE = 1e-7  # the share of the variance whose points may be left out
_TILE = 256  # points at a time, whose coefficients then stay in the first-level cache
_FARTHEST = 700.0  # of a scaled coordinate, so that its exponential is finite
_SINGLE_PAIRS, _SINGLE_CANCELLATION, _SINGLE_RANGE = 200_000, 5e3, 40.0
_ANGLES, _ANGLE_WEIGHTS = np.polynomial.legendre.leggauss(8)
_PRINTED_NODES, _PRINTED_WEIGHTS = np.polynomial.hermite_e.hermegauss(12)
_PRINTED_PAIRS = 2**12  # at a time, which then stay in the second-level cache
_ROOTS = np.sqrt(np.arange(_TERMS + 1))


def probability_variance(predicted: Prediction) -> FloatArray:
    """Return the posterior variance of Φ(G / σε), by Owen's T."""
    total = predicted.total_variance
    probit, share = predicted.mean / np.sqrt(total), predicted.variance / total
    spread = ndtr(probit) * ndtr(-probit)
    return np.maximum(spread - 2 * owens_t(probit, np.sqrt((1 - share) / (1 + share))), 0)


def expected_gains(posterior: Posterior, candidates: FloatArray, points: FloatArray) -> FloatArray:
    """Return how much each candidate is expected to lower the mean variance over `points`."""
    at, new = posterior.follow(points), posterior.predict(candidates)
    total, count = at.total_variance, len(points)
    probit = at.mean / np.sqrt(total)
    series, ceiling = _coefficients(probit, at.variance / total)
    (kept,) = (ceiling > _NEGLIGIBLE * ceiling.sum() / count).nonzero()
    if not len(kept):
        return np.zeros(len(candidates))
    if len(kept) < count:
        at = Prediction(*(part.T.take(kept, axis=-1).T for part in at))
        points, probit, series = points[kept], probit[kept], series.take(kept, axis=1)
    gains, remainders = _truncated_gains(posterior.process, candidates, new, points, at, series)
    allowed = _TOLERANCE * gains.max()
    for row in (remainders > allowed).nonzero()[0]:
        prior = posterior.process.covariance(candidates[row : row + 1], points)[0]
        covariance = prior - at.whitened @ new.whitened[row]
        shares = covariance**2 / (at.total_variance * new.total_variance[row])
        gains[row] += _remainder(shares, probit, series, allowed / len(kept))
    return gains / count


def _truncated_gains(
    process: Process,
    candidates: FloatArray,
    new: Prediction,
    points: FloatArray,
    at: Prediction,
    series: FloatArray,
) -> FloatArray:
    """Return rows of each candidate's truncated series and of a bound on its remainder."""
    own, others = (_with_exponentials(each, process.lengths) for each in (candidates, points))
    left, right = new.whitened, at.whitened
    if process.linear_trend:  # its covariance is a product of rows too
        left = np.column_stack([left, np.ones(len(left)), candidates])
        right = np.column_stack(
            [right, -TREND_VARIANCE * np.column_stack([np.ones(len(right)), points])]
        )
    # Single precision is twice as fast, and enough unless the data cancel nearly all of the prior.
    # A small step gains nothing by it, and its near ties would make draws vary between machines.
    single = (
        len(candidates) * len(points) > _SINGLE_PAIRS
        and process.prior_variance(points).max() < _SINGLE_CANCELLATION * np.median(at.variance)
        and max(np.abs(own[0]).max(), np.abs(others[0]).max()) < _SINGLE_RANGE
    )
    kind = np.float32 if single else np.float64
    left, right = np.asarray(left / process.variance, kind), np.asarray(right, kind)
    own, own_precision = (
        np.asarray(own, kind),
        np.asarray(process.variance**2 / new.total_variance, kind),
    )
    totals, precision = np.zeros((2, len(candidates))), 1 / at.total_variance
    for first in range(0, len(points), _TILE):
        tile = slice(first, first + _TILE)
        rest = [np.ascontiguousarray(part[..., tile], kind) for part in (others, precision, series)]
        _sum_series(left @ right[tile].T, own, own_precision, *rest, totals)
    return totals


def _with_exponentials(points: FloatArray, lengths: FloatArray) -> FloatArray:
    """Return the scaled points x, exp(x) and exp(−x), so that pairs need no exponential."""
    position = np.minimum(np.maximum(scaled(points, lengths), -_FARTHEST), _FARTHEST)
    return np.array([position, np.exp(position), np.exp(-position)])


def printed_gains(posterior: Posterior, candidates: FloatArray, points: FloatArray) -> FloatArray:
    """Return the gains by the papers' Algorithm 5, whose virtual observation has no noise.

    That understates its spread, so a gain can be negative.
    """
    at, new = posterior.follow(points), posterior.predict(candidates)
    covariance = posterior.process.covariance(candidates, points) - new.whitened @ at.whitened.T
    pull = covariance / new.total_variance[:, None]
    scale = np.maximum(at.total_variance - covariance * pull, at.noise_variance) ** -0.5
    centre, spread = at.mean * scale, np.sqrt(new.variance)[:, None] * pull * scale
    gains, step = np.empty(len(candidates)), max(_PRINTED_PAIRS // len(points), 1)
    for first in range(0, len(candidates), step):
        rows = slice(first, first + step)
        after = np.multiply.outer(_PRINTED_NODES, spread[rows], order="C")
        after += centre[rows]
        ndtr_in_place(after)
        gains[rows] = _PRINTED_WEIGHTS @ np.vecdot(after, after)
    gains /= _PRINTED_WEIGHTS.sum() * len(points)
    return gains - np.mean(ndtr(at.mean / np.sqrt(at.total_variance)) ** 2)


@kernel
def _coefficients(probit: FloatArray, share: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the series' coefficients, then the sum of all later ones; and a bound on each gain.

    No coefficient is negative and together they make Φ(h) Φ(−h), so that last row times the
    next power of ρ bounds the remainder. And ρ is at most the point's own s² / v.
    """
    series, ceiling = np.empty((_TERMS + 1, len(probit))), np.empty(len(probit))
    for i in range(len(probit)):
        value, ceiling[i] = probit[i], 0.0
        rare = math.erfc(abs(value) / math.sqrt(2)) / 2
        left, power = rare * (1 - rare), share[i]
        # φ(h) Heⱼ(h) / √j!, by a recurrence that cannot overflow.
        previous, current = 0.0, math.exp(-value * value / 2) / math.sqrt(2 * math.pi)
        for j in range(_TERMS):
            series[j, i] = current * current * (1 / (j + 1))
            left, ceiling[i] = left - series[j, i], ceiling[i] + power * series[j, i]
            previous, current = (
                current,
                (value * current - _ROOTS[j] * previous) * (1 / _ROOTS[j + 1]),
            )
            power *= share[i]
        series[_TERMS, i] = left if left > 0 else 0.0
        ceiling[i] += power * series[_TERMS, i]
    return series, ceiling


@kernel(fastmath={"contract", "reassoc", "nnan", "nsz"})
def _sum_series(
    explained: FloatArray,
    own: FloatArray,
    own_precision: FloatArray,
    others: FloatArray,
    precision: FloatArray,
    series: FloatArray,
    totals: FloatArray,
) -> None:
    """Add each candidate's series over some points, and its remainder's bound, to `totals`.

    The Matérn correlation needs no exponential here: exp(−|a − b|) is the lesser of eᵃ e⁻ᵇ and
    e⁻ᵃ eᵇ, whose factors `own` and `others` hold beside their coordinates.
    """
    # In the arrays' own precision, which a plain constant would widen.
    kind = series.dtype.type
    zero, one, third, least = kind(0), kind(1), kind(1 / 3), kind(0.03)
    prior = np.empty(len(precision), series.dtype)
    for row in range(len(explained)):
        for i in range(len(prior)):
            prior[i] = one
        for axis in range(own.shape[1]):
            position, rising, falling = own[0, axis, row], own[1, axis, row], own[2, axis, row]
            positions, risings, fallings = others[0, axis], others[1, axis], others[2, axis]
            for i in range(len(prior)):
                gap, decay = (
                    abs(position - positions[i]),
                    min(rising * fallings[i], falling * risings[i]),
                )
                prior[i] *= (one + gap * (one + gap * third)) * decay
        gain, remainder, scale, known = zero, zero, own_precision[row], explained[row]
        for i in range(len(prior)):
            covariance = prior[i] - known[i]
            share, value = covariance * covariance * precision[i] * scale, zero
            for j in range(_TERMS):
                value = (value + series[_TERMS - 1 - j, i]) * share
            gain += value
            share = max(share, least)  # still a bound, and its power cannot underflow
            fourth = (share * share) * (share * share)
            remainder += fourth * fourth * fourth * share * series[_TERMS, i]
        totals[0, row] += gain
        totals[1, row] += remainder


@kernel
def _remainder(shares: FloatArray, probit: FloatArray, series: FloatArray, allowed: float) -> float:
    """Return what the series misses as ρ nears 1, from ∫ exp(−h² / (1 + sin θ)) dθ / 2π."""
    missed = 0.0
    for i in range(len(shares)):
        share = shares[i]
        if share ** (_TERMS + 1) * series[_TERMS, i] > allowed:
            half = math.asin(share if share < 1 else 1.0) / 2
            for node in range(len(_ANGLES)):
                height = math.exp(-(probit[i] ** 2) / (1 + math.sin(half * (1 + _ANGLES[node]))))
                missed += _ANGLE_WEIGHTS[node] * half * height / (2 * math.pi)
            power = 1.0
            for j in range(_TERMS):
                power *= share
                missed -= series[j, i] * power
    return missed
