"""Gibbs sampling of the regression in docs/multifidelity.md.

    warp(margin) = rows @ coefficients + the record's effect + noise × Student's t

A censored margin is drawn as a latent value (Chib, Bayes inference in the Tobit censored
regression model), and Student's t is a normal law whose precision is drawn for each run.
"""

import math
from typing import NamedTuple

import numba
import numpy as np

from fragbench.arrays import FloatArray, IntArray

DEGREES = 8  # of the noise
# A demand that the predictors give exactly would leave the posterior without a floor.
_LEAST_NOISE = 0.002
_kernel = numba.njit(cache=True, nogil=True)
_fast_kernel = numba.njit(cache=True, nogil=True, fastmath=True)


class Runs(NamedTuple):
    """The simulations as the sampler takes them, an entry for each."""

    rows: FloatArray
    pieces: FloatArray  # how much of the margin lies in each straight piece of the warp
    piece: IntArray  # the one in which it ends
    censoring: FloatArray  # 1 if it is only known to be higher, -1 if lower, else 0
    record: IntArray  # numbered from 0, with none left out


class Prior(NamedTuple):
    """Normal laws on the first coefficients, then blocks that each share an unknown deviation.

    Those laws, the first block's deviation and the noise are in multiples of an unknown *gain*: how
    fast the demand grows with the motion. The other blocks and the records' effects are in
    multiples of the noise.
    """

    means: FloatArray
    spreads: FloatArray
    block_ends: IntArray
    block_scales: FloatArray
    noise: float
    record_scale: float
    log_spread: float  # of the gain and of every deviation, about its usual value
    warp_spread: float  # of each piece's log slope


class Sweeps(NamedTuple):
    """What is kept of the chain, a row for each sweep."""

    coefficients: FloatArray
    variances: FloatArray  # of the coefficients' prior
    noise: FloatArray
    record_spread: FloatArray  # 0 if no two runs share a record
    record_effects: FloatArray


@_kernel
def sample(
    runs: Runs, prior: Prior, burn: int, keep: int, thin: int, rng: np.random.Generator
) -> Sweeps:
    """Return `keep` sweeps, one in every `thin` after the first `burn`."""
    (count, size), first = runs.rows.shape, len(prior.means)
    records = runs.record.max() + 1 if count else 0
    are_shared = records < count
    gain, noise, scales = 1.0, prior.noise, prior.block_scales.copy()
    record_scale = prior.record_scale if are_shared else 0.0
    means, variances, effects = np.zeros(size), np.ones(size), np.zeros(records)
    log_slopes, weights = np.zeros(runs.pieces.shape[1]), np.ones(count)
    warped = runs.pieces.sum(axis=1)
    fitted, starts = warped.copy(), np.append(first, prior.block_ends[:-1])
    sizes, squares = prior.block_ends - starts, np.empty(len(starts))
    kept = Sweeps(
        np.empty((keep, size)),
        np.empty((keep, size)),
        np.empty(keep),
        np.empty(keep),
        np.empty((keep, records)),
    )
    for sweep in range(-burn, keep * thin):
        precisions = weights / noise**2
        latent = _draw_censored(runs.censoring, warped, fitted, precisions, rng)
        means[:first], variances[:first] = gain * prior.means, (gain * prior.spreads) ** 2
        for block, start in enumerate(starts):
            variances[start : start + sizes[block]] = (scales[block] * (noise if block else 1)) ** 2
        coefficients = _draw_coefficients(
            runs, latent, precisions, means, variances, record_scale * noise, effects, rng
        )
        fitted = runs.rows @ coefficients + effects[runs.record]

        for block, start in enumerate(starts):
            squares[block] = np.sum(coefficients[start : start + sizes[block]] ** 2)
            own = squares[block] / (noise**2 if block else 1)
            usual = prior.block_scales[block] * (1 if block else gain)
            scales[block] = _draw_scale(scales[block], own, sizes[block], usual, prior, rng)
        misfit, terms = np.sum(squares[1:] / scales[1:] ** 2), count + sizes[1:].sum()
        if are_shared:
            own, usual = effects @ effects, prior.record_scale
            record_scale = _draw_scale(record_scale, own / noise**2, records, usual, prior, rng)
            misfit, terms = misfit + own / record_scale**2, terms + records
        for run in range(count):
            square = (latent[run] - fitted[run]) ** 2 + _LEAST_NOISE**2
            weights[run] = rng.chisquare(DEGREES + 1) / (DEGREES + square / noise**2)
            misfit += weights[run] * square
        noise = _draw_scale(noise, misfit, terms, gain * prior.noise, prior, rng)

        proposal = gain * math.exp(prior.log_spread / 2 * rng.standard_normal())
        log_ratio = _log_density_of_gain(proposal, coefficients, scales[0], noise, prior)
        log_ratio -= _log_density_of_gain(gain, coefficients, scales[0], noise, prior)
        gain = proposal if _accepted(log_ratio, rng) else gain
        _draw_warp(runs, log_slopes, warped, fitted, weights / noise**2, prior, rng)
        if sweep >= 0 and sweep % thin == 0:
            row = sweep // thin
            kept.coefficients[row], kept.variances[row] = coefficients, variances
            kept.noise[row], kept.record_spread[row] = noise, record_scale * noise
            kept.record_effects[row] = effects
    return kept


@_kernel
def _accepted(log_ratio: float, rng: np.random.Generator) -> bool:
    """Apply Metropolis's test to the log of a ratio of densities."""
    return -rng.standard_exponential() < log_ratio


@_kernel
def _log_prior(scale: float, usual: float, prior: Prior) -> float:
    """A deviation's log follows Student's t with 4 degrees, so the data can overrule it."""
    return -2.5 * math.log1p((math.log(scale / usual) / prior.log_spread) ** 2 / 4)


@_kernel
def _draw_scale(
    scale: float, squares: float, terms: int, usual: float, prior: Prior, rng: np.random.Generator
) -> float:
    """The proposal is the likelihood, so that only the prior decides."""
    if not terms:
        return scale
    proposal = math.sqrt((squares + 1e-12) / rng.chisquare(terms))
    log_ratio = _log_prior(proposal, usual, prior) - _log_prior(scale, usual, prior)
    return proposal if _accepted(log_ratio, rng) else scale


@_kernel
def _log_density_of_gain(
    gain: float, coefficients: FloatArray, shape_scale: float, noise: float, prior: Prior
) -> float:
    total = -((math.log(gain) / prior.log_spread) ** 2) / 2
    for index, mean in enumerate(prior.means):
        total -= ((coefficients[index] / gain - mean) / prior.spreads[index]) ** 2 / 2
        total -= math.log(gain)
    total += _log_prior(shape_scale, gain * prior.block_scales[0], prior)
    return total + _log_prior(noise, gain * prior.noise, prior)


@_fast_kernel
def _draw_coefficients(
    runs: Runs,
    latent: FloatArray,
    precisions: FloatArray,
    means: FloatArray,
    variances: FloatArray,
    record_spread: float,
    effects: FloatArray,
    rng: np.random.Generator,
) -> FloatArray:
    """Draw them with the records' effects integrated out, and then fill in `effects`."""
    weighted = runs.rows * precisions.reshape(-1, 1)
    information, shift = weighted.T @ runs.rows, latent @ weighted + means / variances
    if not record_spread:
        return _draw_normal(information, 1 / variances, shift, rng)
    sums, totals = np.zeros((len(effects), len(means))), np.zeros(len(effects))
    own = np.full(len(effects), 1 / record_spread**2)
    for run, record in enumerate(runs.record):
        for column in range(len(means)):
            sums[record, column] += weighted[run, column]
        totals[record] += precisions[run] * latent[run]
        own[record] += precisions[run]
    shrunk = sums / own.reshape(-1, 1)
    drawn = _draw_normal(information - shrunk.T @ sums, 1 / variances, shift - totals @ shrunk, rng)
    effects[:] = (totals - sums @ drawn) / own + rng.standard_normal(len(own)) / np.sqrt(own)
    return drawn


@_fast_kernel
def _draw_normal(
    lower: FloatArray, diagonal: FloatArray, value: FloatArray, rng: np.random.Generator
) -> FloatArray:
    """Draw from the law with precision P = `lower` + `diagonal` and mean P⁻¹ `value`, in place.

    LAPACK's overhead would be most of the time at this size, and it can raise.
    """
    for row in range(len(value)):
        for column in range(row + 1):
            total = lower[row, column]
            for inner in range(column):
                total -= lower[row, inner] * lower[column, inner]
            if column < row:
                lower[row, column] = total / lower[column, column]
            else:
                lower[row, row] = math.sqrt(max(total, 0.0) + diagonal[row])
        for inner in range(row):
            value[row] -= lower[row, inner] * value[inner]
        value[row] /= lower[row, row]
    value += rng.standard_normal(len(value))
    for row in range(len(value) - 1, -1, -1):
        value[row] /= lower[row, row]
        for inner in range(row):
            value[inner] -= lower[row, inner] * value[row]
    return value


@_kernel
def _draw_warp(
    runs: Runs,
    log_slopes: FloatArray,
    warped: FloatArray,
    fitted: FloatArray,
    precisions: FloatArray,
    prior: Prior,
    rng: np.random.Generator,
) -> None:
    """Take a Metropolis step in one piece's log slope, with censored margins integrated out."""
    piece = int(rng.random() * len(log_slopes))
    within, now = np.sum((runs.piece == piece) & (runs.censoring == 0)), log_slopes[piece]
    step = rng.standard_normal() * min(1.5 * prior.warp_spread, 1.5 / math.sqrt(within + 1))
    log_ratio = within * step - ((now + step) ** 2 - now**2) / (2 * prior.warp_spread**2)
    moves = runs.pieces[:, piece] * (math.exp(now + step) - math.exp(now))
    for run, move in enumerate(moves):
        if move:
            root = math.sqrt(precisions[run] / 2)
            before, sign = (warped[run] - fitted[run]) * root, runs.censoring[run]
            after = before + move * root
            if sign:
                tails = math.erfc(sign * after) + 1e-300, math.erfc(sign * before) + 1e-300
                log_ratio += math.log(tails[0] / tails[1])
            else:
                log_ratio += before**2 - after**2
    if _accepted(log_ratio, rng):
        log_slopes[piece] += step
        warped += moves


@_kernel
def _draw_censored(
    censoring: FloatArray,
    warped: FloatArray,
    fitted: FloatArray,
    precisions: FloatArray,
    rng: np.random.Generator,
) -> FloatArray:
    """Return the warped margins, with each censored one drawn from beyond its limit."""
    latent = warped.copy()
    for index, sign in enumerate(censoring):
        if sign != 0:
            deviation = sign / math.sqrt(precisions[index])
            limit = (warped[index] - fitted[index]) / deviation
            latent[index] = fitted[index] + deviation * _draw_above(limit, rng)
    return latent


@_kernel
def _draw_above(limit: float, rng: np.random.Generator) -> float:
    """Draw a normal number above a limit (Robert, Simulation of truncated normal variables)."""
    rate = (limit + math.hypot(limit, 2)) / 2
    value, accepted = limit, not math.isfinite(limit)
    while not accepted:
        if limit < 0:
            value = rng.standard_normal()
            accepted = value > limit
        else:
            value = limit + rng.standard_exponential() / rate
            accepted = _accepted(-((value - rate) ** 2) / 2, rng)
    return value
