"""Ridge regression with censored rows, whose penalty is weighed by its marginal likelihood."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.special import log_ndtr, softmax

from fragbench.arrays import FloatArray
from fragbench.models.linear.averaging import normal_draws
from fragbench.numerics.newton import IMPOSSIBLE, Expansion, newton_maximise

PENALTIES = np.geomspace(16, 1e-3, 8)  # equally likely beforehand
# Over the square of the measured rows. Under a weaker penalty the censored rows are separated, the
# posterior is far from normal, and Laplace's method fails.
_LEAST_IF_CENSORED = 10.0
_HOPELESS = 8.0  # a fall in log evidence, after which weaker penalties are not tried
_VAGUE = 1e-6  # the penalty on the intercept
_FINAL_GAIN = 1e-4  # of the log-likelihood


@dataclass(frozen=True, eq=False)
class RidgeFit:
    """The point holds the coefficients over the scatter σ, and then 1 / σ (Olsen's form)."""

    point: FloatArray
    information: FloatArray
    log_evidence: float  # by Laplace's method, up to a constant


def fit_ridge(
    rows: FloatArray,
    response: FloatArray,
    censoring: FloatArray,
    penalty: float,
    start: FloatArray | None = None,
) -> RidgeFit:
    """Fit Tobin's model. `censoring` is 1 where the response is only a lower limit, −1 an upper.

    The first column is the intercept. With every response zero and censored, it is a probit fit.
    """
    design, slopes = np.column_stack([rows, -response]), rows.shape[1] - 1
    # With nothing measured σ has no meaning, and a unit term holds it at 1.
    measured = int(np.count_nonzero(censoring == 0))
    precisions = np.array([_VAGUE, *[penalty] * slopes, _VAGUE if measured else 1.0])
    exact, censored = design[censoring == 0], (censoring[:, None] * design)[censoring != 0]
    # The intercept takes one degree of freedom. The penalty already accounts for the slopes'.
    freedom = max(measured - 1, 1)
    expand = partial(_expand, exact.T @ exact + np.diag(precisions), censored, freedom)
    if start is None:
        start = np.append(np.zeros(slopes + 1), 1.0)
    point, information = newton_maximise(expand, start, _FINAL_GAIN)
    volume = slopes * math.log(penalty) - np.linalg.slogdet(information)[1]
    # The last term makes the prior even in log σ.
    return RidgeFit(point, information, expand(point)[0] + volume / 2 - math.log(point[-1]))


def average_ridge(
    rows: FloatArray,
    response: FloatArray,
    censoring: FloatArray,
    count: int,
    rng: np.random.Generator,
) -> tuple[FloatArray, FloatArray]:
    """Return the point of a `RidgeFit`, averaged over the penalties, and `count` draws of it."""
    fits: list[RidgeFit] = []
    measured = np.count_nonzero(censoring == 0)
    least = _LEAST_IF_CENSORED / measured**2 if measured < len(rows) else 0
    for penalty in PENALTIES[least <= PENALTIES]:
        fits.append(fit_ridge(rows, response, censoring, penalty, fits[-1].point if fits else None))
        if fits[-1].log_evidence < max(each.log_evidence for each in fits) - _HOPELESS:
            break
    weights = softmax([each.log_evidence for each in fits])
    counts = np.diff(np.rint(count * weights.cumsum()), prepend=0).astype(int)
    drawn = [
        normal_draws(each.point, each.information, share, rng)
        for each, share in zip(fits, counts, strict=True)
        if share
    ]
    return weights @ [each.point for each in fits], np.vstack(drawn)


def _expand(
    quadratic: FloatArray, censored: FloatArray, freedom: int, point: FloatArray
) -> Expansion:
    if (precision := point[-1]) <= 0:
        return IMPOSSIBLE
    gradient, information = -quadratic @ point, quadratic.copy()
    value = gradient @ point / 2 + freedom * math.log(precision)
    gradient[-1] += freedom / precision
    information[-1, -1] += freedom / precision**2
    if len(censored):
        probit = censored @ point
        log_tail = log_ndtr(probit)
        mills_ratio = np.exp(-(probit**2) / 2 - log_tail) / math.sqrt(2 * math.pi)
        value += log_tail.sum()
        gradient += mills_ratio @ censored
        information += censored.T * np.clip(mills_ratio * (mills_ratio + probit), 0, 1) @ censored
    return float(value), gradient, information
