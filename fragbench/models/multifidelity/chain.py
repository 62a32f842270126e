"""Gibbs sampling of the regression in docs/multifidelity.md.

    warp(margin) = rows @ coefficients + the record's effect + noise × Student's t

A censored margin is drawn as a latent value (Chib, Bayes inference in the Tobit censored
regression model), and Student's t is a normal law whose precision is drawn for each run.
"""

import math
from typing import NamedTuple

import numpy as np

from fragbench.arrays import FloatArray, IntArray
from fragbench.numerics.compiling import inner, kernel

DEGREES = 8  # of the noise
# A demand that the predictors give exactly would leave the posterior without a floor.
_LEAST_NOISE = 0.002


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


class _State(NamedTuple):
    """Where the chain stands. Kernels change these arrays in place."""

    scales: FloatArray  # of the blocks
    means: FloatArray  # of the coefficients' prior
    variances: FloatArray
    coefficients: FloatArray
    effects: FloatArray
    log_slopes: FloatArray
    # For each run:
    weights: FloatArray
    precisions: FloatArray
    warped: FloatArray
    latent: FloatArray
    fitted: FloatArray


def sample(
    runs: Runs, prior: Prior, burn: int, keep: int, thin: int, rng: np.random.Generator
) -> Sweeps:
    """Return `keep` sweeps, one in every `thin` after the first `burn`."""
    (count, size), warped = runs.rows.shape, runs.pieces.sum(axis=1)
    records = runs.record.max(initial=-1) + 1
    state = _State(
        prior.block_scales.copy(),
        np.zeros(size),
        np.ones(size),
        np.empty(size),
        np.zeros(records),
        np.zeros(runs.pieces.shape[1]),
        np.ones(count),
        np.empty(count),
        warped,
        np.empty(count),
        warped.copy(),
    )
    rows = np.empty((2, keep, size))
    kept = Sweeps(rows[0], rows[1], np.empty(keep), np.empty(keep), np.empty((keep, records)))
    _run_chain(runs, prior, state, burn, thin, kept, rng)
    return kept


@kernel
def _run_chain(
    runs: Runs,
    prior: Prior,
    state: _State,
    burn: int,
    thin: int,
    kept: Sweeps,
    rng: np.random.Generator,
) -> None:
    count, records, coefficients = len(runs.rows), len(state.effects), state.coefficients
    gain, noise, scales = 1.0, prior.noise, state.scales
    record_scale = prior.record_scale if records < count else 0.0
    for sweep in range(-burn, len(kept.noise) * thin):
        _draw_censored(runs.censoring, state, noise, rng)
        _set_prior(prior, state, gain, noise)
        _draw_coefficients(runs, state, record_scale * noise, rng)

        misfit, terms = 0.0, count + len(coefficients) - prior.block_ends[0]
        start = len(prior.means)
        for block in range(len(scales)):
            end = prior.block_ends[block]
            squares = _sum_of_squares(coefficients[start:end])
            own = squares / (noise**2 if block else 1)
            usual = prior.block_scales[block] * (1 if block else gain)
            scales[block] = _draw_scale(scales[block], own, end - start, usual, prior, rng)
            misfit, start = misfit + (squares / scales[block] ** 2 if block else 0), end
        if records < count:
            own, usual = _sum_of_squares(state.effects), prior.record_scale
            record_scale = _draw_scale(record_scale, own / noise**2, records, usual, prior, rng)
            misfit, terms = misfit + own / record_scale**2, terms + records
        for run in range(count):
            square = (state.latent[run] - state.fitted[run]) ** 2 + _LEAST_NOISE**2
            state.weights[run] = _chi_square(DEGREES + 1.0, rng) / (DEGREES + square / noise**2)
            misfit += state.weights[run] * square
        noise = _draw_scale(noise, misfit, terms, gain * prior.noise, prior, rng)

        proposal = gain * math.exp(prior.log_spread / 2 * _normal(rng))
        log_ratio = _log_density_of_gain(proposal, coefficients, scales[0], noise, prior)
        log_ratio -= _log_density_of_gain(gain, coefficients, scales[0], noise, prior)
        gain = proposal if _accepted(log_ratio, rng) else gain
        _draw_warp(runs, state, noise, prior, rng)
        if sweep >= 0 and sweep % thin == 0:
            row = sweep // thin
            kept.noise[row], kept.record_spread[row] = noise, record_scale * noise
            for column in range(len(coefficients)):
                kept.coefficients[row, column] = coefficients[column]
                kept.variances[row, column] = state.variances[column]
            for record in range(records):
                kept.record_effects[row, record] = state.effects[record]


@inner
def _normal(rng: np.random.Generator) -> float:
    return rng.standard_normal()


@inner
def _chi_square(degrees: float, rng: np.random.Generator) -> float:
    return 2 * rng.standard_gamma(degrees / 2)


@inner
def _sum_of_squares(values: FloatArray) -> float:
    total = 0.0
    for index in range(len(values)):
        total += values[index] ** 2
    return total


@inner
def _set_prior(prior: Prior, state: _State, gain: float, noise: float) -> None:
    start = len(prior.means)
    for column in range(start):
        state.means[column] = gain * prior.means[column]
        state.variances[column] = (gain * prior.spreads[column]) ** 2
    for block in range(len(state.scales)):
        for column in range(start, prior.block_ends[block]):
            state.variances[column] = (state.scales[block] * (noise if block else 1)) ** 2
        start = prior.block_ends[block]


@inner
def _accepted(log_ratio: float, rng: np.random.Generator) -> bool:
    """Apply Metropolis's test to the log of a ratio of densities."""
    return -rng.standard_exponential() < log_ratio


@inner
def _log_prior(scale: float, usual: float, prior: Prior) -> float:
    """A deviation's log follows Student's t with 4 degrees, so the data can overrule it."""
    return -2.5 * math.log1p((math.log(scale / usual) / prior.log_spread) ** 2 / 4)


@inner
def _draw_scale(
    scale: float, squares: float, terms: int, usual: float, prior: Prior, rng: np.random.Generator
) -> float:
    """The proposal is the likelihood, so that only the prior decides."""
    if not terms:
        return scale
    proposal = math.sqrt((squares + 1e-12) / _chi_square(1.0 * terms, rng))
    log_ratio = _log_prior(proposal, usual, prior) - _log_prior(scale, usual, prior)
    return proposal if _accepted(log_ratio, rng) else scale


@inner
def _log_density_of_gain(
    gain: float, coefficients: FloatArray, shape_scale: float, noise: float, prior: Prior
) -> float:
    total = -((math.log(gain) / prior.log_spread) ** 2) / 2
    for index in range(len(prior.means)):
        total -= ((coefficients[index] / gain - prior.means[index]) / prior.spreads[index]) ** 2 / 2
        total -= math.log(gain)
    total += _log_prior(shape_scale, gain * prior.block_scales[0], prior)
    return total + _log_prior(noise, gain * prior.noise, prior)


@inner(fastmath=True, _nrt=True)  # it allocates
def _draw_coefficients(
    runs: Runs, state: _State, record_spread: float, rng: np.random.Generator
) -> None:
    """Draw them with the records' effects integrated out, then those effects, and so the fit."""
    (count, size), drawn, effects = runs.rows.shape, state.coefficients, state.effects
    shared = len(effects) if record_spread else 0
    # Below the runs' rows, each record has a weighted sum of them, which takes its share off.
    rows, weighted = np.empty((count + shared, size)), np.empty((count + shared, size))
    targets, own = np.empty(count + shared), np.empty(shared)
    for record in range(shared):
        targets[count + record], own[record] = 0.0, 1 / record_spread**2
        for column in range(size):
            rows[count + record, column] = 0.0
    for run in range(count):
        precision, targets[run] = state.precisions[run], state.latent[run]
        for column in range(size):
            rows[run, column] = runs.rows[run, column]
            weighted[run, column] = runs.rows[run, column] * precision
        if shared:
            own[runs.record[run]] += precision
            targets[count + runs.record[run]] += precision * targets[run]
            for column in range(size):
                rows[count + runs.record[run], column] += weighted[run, column]
    for record in range(shared):
        for column in range(size):
            weighted[count + record, column] = -rows[count + record, column] / own[record]
    for column in range(size):
        drawn[column] = state.means[column] / state.variances[column]
    for row in range(len(rows)):
        for column in range(size):
            drawn[column] += targets[row] * weighted[row, column]
    _draw_normal(np.dot(weighted.T, rows), state.variances, drawn, rng)
    for record in range(shared):
        effects[record] = (targets[count + record] - _dot(rows[count + record], drawn)) / own[
            record
        ]
        effects[record] += _normal(rng) / math.sqrt(own[record])
    for run in range(count):
        state.fitted[run] = _dot(rows[run], drawn) + effects[runs.record[run]]


@inner(fastmath=True, forceinline=True)
def _dot(first: FloatArray, second: FloatArray) -> float:
    total = 0.0
    for index in range(len(first)):
        total += first[index] * second[index]
    return total


@inner(fastmath=True)
def _draw_normal(
    upper: FloatArray, variances: FloatArray, value: FloatArray, rng: np.random.Generator
) -> None:
    """Draw in place from the law with precision P = `upper` + 1 / `variances`, mean P⁻¹ `value`.

    LAPACK's overhead would be most of the time at this size, and it can raise.
    """
    size = len(value)
    for row in range(size):
        for earlier in range(row):
            share = upper[earlier, row]
            for column in range(np.uint64(row), np.uint64(size)):
                upper[row, column] -= share * upper[earlier, column]
            value[row] -= share * value[earlier]
        pivot = math.sqrt((upper[row, row] if upper[row, row] > 0 else 0.0) + 1 / variances[row])
        for column in range(np.uint64(row), np.uint64(size)):
            upper[row, column] *= 1 / pivot
        upper[row, row], value[row] = pivot, value[row] / pivot
    for row in range(size):
        value[row] += _normal(rng)
    for row in range(size - 1, -1, -1):
        value[row] -= _dot(upper[row, row + 1 :], value[row + 1 :])
        value[row] /= upper[row, row]


@inner
def _draw_warp(
    runs: Runs, state: _State, noise: float, prior: Prior, rng: np.random.Generator
) -> None:
    """Take a Metropolis step in one piece's log slope, with censored margins integrated out."""
    piece, within = int(rng.random() * len(state.log_slopes)), 0
    for run in range(len(runs.piece)):
        within += runs.piece[run] == piece and runs.censoring[run] == 0
    now = state.log_slopes[piece]
    step = _normal(rng) * min(1.5 * prior.warp_spread, 1.5 / math.sqrt(within + 1))
    log_ratio = within * step - ((now + step) ** 2 - now**2) / (2 * prior.warp_spread**2)
    growth = math.exp(now + step) - math.exp(now)
    for run in range(len(runs.piece)):
        move = runs.pieces[run, piece] * growth
        if move:
            root = math.sqrt(state.weights[run] / noise**2 / 2)
            before, sign = (state.warped[run] - state.fitted[run]) * root, runs.censoring[run]
            after = before + move * root
            if sign:
                tails = math.erfc(sign * after) + 1e-300, math.erfc(sign * before) + 1e-300
                log_ratio += math.log(tails[0] / tails[1])
            else:
                log_ratio += before**2 - after**2
    if _accepted(log_ratio, rng):
        state.log_slopes[piece] += step
        for run in range(len(runs.piece)):
            state.warped[run] += runs.pieces[run, piece] * growth


@inner
def _draw_censored(
    censoring: FloatArray, state: _State, noise: float, rng: np.random.Generator
) -> None:
    """Set the precisions, and the latent margins: a censored one is drawn from beyond its limit."""
    for run in range(len(censoring)):
        state.precisions[run], state.latent[run] = state.weights[run] / noise**2, state.warped[run]
        if censoring[run]:
            deviation = censoring[run] / math.sqrt(state.precisions[run])
            limit = (state.warped[run] - state.fitted[run]) / deviation
            state.latent[run] = state.fitted[run] + deviation * _draw_above(limit, rng)


@inner
def _draw_above(limit: float, rng: np.random.Generator) -> float:
    """Draw a normal number above a limit (Robert, Simulation of truncated normal variables)."""
    rate = (limit + math.hypot(limit, 2)) / 2
    value, accepted = limit, not math.isfinite(limit)
    while not accepted:
        if limit < 0:
            value = _normal(rng)
            accepted = value > limit
        else:
            value = limit + rng.standard_exponential() / rate
            accepted = _accepted(-((value - rate) ** 2) / 2, rng)
    return value
