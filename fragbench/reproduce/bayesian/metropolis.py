"""An analysis: the thesis's own sampler (Algorithm 6), run on a fitted posterior.

`models.mcmc` steers its acceptance rate, so it could not test the rate that the thesis reports.
"""

import math
from typing import Annotated

import numba
import numpy as np
from pydantic import Field

from fragbench.analysis.interface import Findings
from fragbench.arrays import BoolArray, FloatArray
from fragbench.core.curve import Curve
from fragbench.core.estimator import Estimator
from fragbench.core.im_range import ImRange
from fragbench.core.observations import Observations
from fragbench.estimators.bayes_binary import BinaryBayes
from fragbench.models.bayes.binary import BinaryPosterior, LogDensity
from fragbench.models.bayes.curve import PosteriorCurve
from fragbench.problems.columns import Progress
from fragbench.settings import Count, Integer, component

# The thesis gives no s, b or σ_p. These are the usual ones in two dimensions.
_SCALE, _FIXED_SHARE, _FIXED_DEVIATION = 2.38 / math.sqrt(2), 0.05, 0.1 / math.sqrt(2)
_PLAIN_STEPS = 500  # N_step
_START_BETA = 0.5
_REGION_LEVEL = 0.9
_TINY = float(np.finfo(float).tiny)


@component
class Metropolis:
    """The first chain is kept for figures. The others give its Monte Carlo errors."""

    steps: Annotated[Integer, Field(ge=100)] = 40_000
    kept: Count = 10_000
    chains: Count = 8

    def __post_init__(self) -> None:
        if self.kept > self.steps:
            raise ValueError("kept should be no more than steps")

    def unmet_need(self, estimator: Estimator, seen: tuple[str, ...] | None) -> str | None:
        usable = isinstance(estimator, BinaryBayes)
        return None if usable else "the analysis needs jeffreys or gamma_normal"

    def analyse(
        self,
        curve: Curve,
        observed: Observations,
        rng: np.random.Generator,
        im_range: ImRange | None = None,
        progress: Progress | None = None,
    ) -> Findings:
        assert isinstance(curve, PosteriorCurve)
        posterior = curve.posterior
        assert isinstance(posterior, BinaryPosterior)
        starts = np.tile([np.median(observed.pool.im), _START_BETA], (self.chains, 1))
        states, moved = run_chains(posterior, starts, self.steps, rng)
        # The region's edge comes from the quadrature, which owes nothing to the chains.
        edge = np.quantile(posterior.log_density(curve.lines), 1 - _REGION_LEVEL)
        early = states[: self.steps // 4].mean(axis=0)
        by_chain = {
            "acceptance": moved[-self.kept :].mean(axis=0),
            "inside": np.mean(posterior(*np.log(states[-self.kept :]).T) >= edge, axis=1),
            "drift": np.abs(early / states.mean(axis=0) - 1).max(axis=1),
        }
        scores = {f"chain/{name}": float(values.mean()) for name, values in by_chain.items()}
        details = by_chain | {"states": states[:, 0], "moved": moved[:, 0]}
        return Findings(scores, {f"chain/{name}": values for name, values in details.items()})


def run_chains(
    density: LogDensity, starts: FloatArray, steps: int, rng: np.random.Generator
) -> tuple[FloatArray, BoolArray]:
    """Return (α, β) as (step, chain, coordinate), and whether each step moved."""

    def target(logs: FloatArray) -> FloatArray:
        # The walk is in (α, β), and the density is that of their logs.
        return density(logs[0], logs[1]) - (logs[0] + logs[1])

    count = len(starts)
    states, moved = np.empty((steps, count, 2)), np.empty((steps, count), bool)
    fixed, learnt = rng.standard_normal((2, steps, count, 2))
    slack = rng.standard_exponential((steps, count))
    state, height = starts.copy(), target(np.log(starts.T))
    mean, squares = starts.copy(), np.tile(1e-12 * np.eye(2), (count, 1, 1))
    proposal, logs = np.empty((count, 2)), np.empty((2, count))
    for step in range(steps):
        _propose(step, state, squares, fixed[step], learnt[step], proposal, logs)
        _move(state, height, proposal, target(logs), slack[step], moved[step])
        _learn(step, state, mean, squares)
        states[step] = state
    return states, moved


@numba.njit(cache=True)
def _propose(
    step: int,
    state: FloatArray,
    squares: FloatArray,
    fixed: FloatArray,
    learnt: FloatArray,
    proposal: FloatArray,
    logs: FloatArray,
) -> None:
    """Fill each chain's `proposal` and its `logs`, from two pairs of normal draws."""
    for chain in range(len(state)):
        shaped = 0.0, 0.0
        if step >= _PLAIN_STEPS:  # the Cholesky factor of the chain's covariance, times a draw
            first = math.sqrt(squares[chain, 0, 0] / step)
            cross = squares[chain, 1, 0] / step / first
            second = math.sqrt(max(squares[chain, 1, 1] / step - cross**2, 0.0))
            shaped = first * learnt[chain, 0], cross * learnt[chain, 0] + second * learnt[chain, 1]
        for axis in range(2):
            jump = _FIXED_DEVIATION * fixed[chain, axis]
            if step >= _PLAIN_STEPS:
                jump = _SCALE * (1 - _FIXED_SHARE) * shaped[axis] + _FIXED_SHARE * jump
            proposal[chain, axis] = state[chain, axis] + jump
            logs[axis, chain] = math.log(max(proposal[chain, axis], _TINY))


@numba.njit(cache=True)
def _move(
    state: FloatArray,
    height: FloatArray,
    proposal: FloatArray,
    proposed: FloatArray,
    slack: FloatArray,
    moved: BoolArray,
) -> None:
    for chain in range(len(state)):
        moved[chain] = proposed[chain] > height[chain] - slack[chain]
        if moved[chain]:
            state[chain, 0], state[chain, 1] = proposal[chain, 0], proposal[chain, 1]
            height[chain] = proposed[chain]


@numba.njit(cache=True)
def _learn(step: int, state: FloatArray, mean: FloatArray, squares: FloatArray) -> None:
    """Add each chain's state to its mean and its sums of squares, by Welford's rule."""
    for chain in range(len(state)):
        gap = state[chain, 0] - mean[chain, 0], state[chain, 1] - mean[chain, 1]
        for row in range(2):
            mean[chain, row] += gap[row] / (step + 1)
            for column in range(2):
                squares[chain, row, column] += gap[row] * gap[column] * (step / (step + 1))
