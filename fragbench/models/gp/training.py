"""From paid simulations to the points and values that a process is conditioned on."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from fragbench.arrays import FloatArray, IntArray
from fragbench.core.curve import Status
from fragbench.core.observations import log_margin
from fragbench.core.pool import Pool
from fragbench.models.gp.hyperparameters import Evidence, Prior
from fragbench.settings import component

_FEWEST_POINTS = 3


@component
class SurrogateSettings:
    """The settings that the estimator and SUR share. Their docstrings describe them."""

    trend: Literal["zero", "linear"] = "zero"
    noise: Literal["constant", "ramp"] = "constant"
    hyperparameters: Literal["likelihood", "map", "mcmc"] = "map"
    noise_prior: bool = False  # π(σε) ∝ σε⁻² beside the jointly robust prior

    def __post_init__(self) -> None:
        if self.noise_prior and self.hyperparameters == "likelihood":
            raise ValueError("noise_prior needs hyperparameters=map or mcmc")

    def evidence(self, data: "TrainingData", pool: Pool) -> Evidence:
        prior: Prior = "robust_and_noise" if self.noise_prior else "robust"
        return Evidence(
            data.points,
            data.values,
            linear_trend=self.trend == "linear",
            ramp=self.noise == "ramp",
            prior="none" if self.hyperparameters == "likelihood" else prior,
            im_spread=pool.inputs.spreads[0],
        )


@dataclass(frozen=True, eq=False)
class TrainingData:
    """Standardised inputs and finite values, with what was amiss in making them."""

    points: FloatArray
    values: FloatArray  # log(demand / threshold), so that a zero mean does not depend on the unit
    status: Status
    ids: IntArray  # the candidate behind each point


def training_data(pool: Pool, threshold: float, ids: IntArray, demand: FloatArray) -> TrainingData:
    """Merge repeated runs, and give collapses and zero demands finite values."""
    points, values = pool.inputs.of(pool, ids), log_margin(demand, threshold)
    # A simulation run twice gives the same demand, and is no second look at the noise.
    kept = np.sort(np.unique(np.column_stack([points, values]), axis=0, return_index=True)[1])
    points, values = points[kept], values[kept]
    finite = values[np.isfinite(values)]
    faults = {
        Status.ONE_IM: len(set(points[:, 0])) == 1,
        Status.TOO_FEW: len(values) < _FEWEST_POINTS,
        Status.COLLAPSES: bool(np.isposinf(values).any()),
        Status.CONSTANT_DEMAND: len(set(values)) == 1,
        Status.REPEATS: len(kept) < len(ids),
    }
    status = next((fault for fault, found in faults.items() if found), Status.OK)
    # A Gaussian has no room for a collapse or a zero: each becomes the most extreme value seen.
    limits = finite.min(initial=-math.log(2)), finite.max(initial=math.log(2))
    return TrainingData(points, np.clip(values, *limits), status, np.asarray(ids)[kept])
