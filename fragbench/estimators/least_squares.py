"""Penalised least squares with a sandwich covariance: the estimator of RS and of IS-AL.

Equation numbers are those of Gauchy, Feau and Garnier's IS-AL paper.
"""

import math
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field
from scipy.special import ndtr

from fragbench.arrays import FloatArray
from fragbench.core.curve import Status, diagnose
from fragbench.core.observations import Observations
from fragbench.core.traits import Trait
from fragbench.models.parametric.lognormal import Domain, LognormalCurve, chain_rule, is_regular
from fragbench.models.parametric.squared_loss import SquaredLoss, choose_penalty
from fragbench.numerics.design_effect import SharedRecords
from fragbench.settings import Number, component


@dataclass(frozen=True, eq=False, repr=False)
class LeastSquaresCurve(LognormalCurve):
    """It keeps the terms of its sandwich covariance, for `two_run_test`."""

    penalty: float  # β_reg
    hessian: FloatArray  # of the risk (27)
    gradient_variance: FloatArray  # (28)
    observed: Observations
    shared_variance: FloatArray | float = 0.0  # what rows that share a record add to (28)

    def risk_gradient(self, median: float, beta: float) -> FloatArray:
        """Return the gradient of this sample's penalised risk (21) at another curve."""
        assert self.observed.weights is not None
        gradients, _ = _loss_derivatives(self.observed, median, beta)
        total = gradients @ self.observed.weights - [0, self.penalty / beta**2]
        return total / len(self.observed)


@component
class LeastSquares:
    """Fits a lognormal curve by the importance-weighted squared loss plus `penalty` / (n β).

    It is the estimator of Gauchy, Feau and Garnier's IS-AL paper (21), with the sandwich covariance
    (26). It needs a design that gives importance weights.

    Parameters
    ----------
    penalty
        β_reg. By default it is chosen by leave-one-out on the first 20 observations (section
        3.2.3).

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> im = rng.lognormal(0, 0.6, 200)
    >>> observed = Observations.of_table(im, im * rng.lognormal(0, 0.3, 200), threshold=1.0)
    >>> curve = LeastSquares().fit(observed, rng)
    >>> f"median {curve.median:.1f}, beta {curve.beta:.1f}"
    'median 1.0, beta 0.3'
    """

    penalty: Annotated[Number, Field(ge=0)] | None = None

    needs = frozenset({Trait.WEIGHTS})

    def fit(self, observed: Observations, rng: np.random.Generator) -> LeastSquaresCurve:
        if observed.weights is None or observed.current_weights is None:
            raise ValueError("Least squares needs importance weights.")
        domain, penalty = Domain.around(observed.pool), self.penalty
        if penalty is None:
            penalty = choose_penalty(domain, observed.log_im, observed.failed, observed.weights)
        point = _minimise(observed, observed.weights, penalty)
        median, beta = map(math.exp, point)

        gradients, hessians = _loss_derivatives(observed, median, beta)
        count = max(len(observed), 1)
        hessian = hessians @ observed.weights / count
        variance = gradients * (observed.weights * observed.current_weights) @ gradients.T / count

        status = diagnose(observed.log_im, observed.failed)
        informative = status in (Status.OK, Status.SEPARATED)
        records = SharedRecords.among(observed.pool.parent, observed.ids)
        shared = records.excess(gradients * observed.weights) / count if records else 0.0
        covariance = _sandwich(hessian, variance + shared, count) if informative else None
        if status is Status.OK and domain.touches(*point):
            status = Status.AT_BOUND
        elif status is Status.OK and covariance is None:
            status = Status.NO_COVARIANCE
        return LeastSquaresCurve(
            median, beta, status, covariance, penalty, hessian, variance, observed, shared
        )

    def target(self, whole: Observations) -> tuple[float, float]:
        log_median, log_beta = _minimise(whole, np.ones(len(whole)), penalty=0.0)
        return math.exp(log_median), math.exp(log_beta)


@dataclass(frozen=True)
class TwoRunTest:
    """Whether two independent runs agree as they would in the Gaussian limit (4.2 and 4.4)."""

    statistic: float  # Ŵ, χ² with 2 degrees in that limit; infinite where it cannot be computed
    pooled: LognormalCurve  # the mean of the two estimates, with the covariance of both samples

    @property
    def p_value(self) -> float:
        return math.exp(-self.statistic / 2)


def two_run_test(first: LeastSquaresCurve, second: LeastSquaresCurve) -> TwoRunTest:
    """Compare each run's risk gradient at the other's estimate (31 to 37).

    The paper prints the risks themselves, but its limit law is that of their gradients.
    """
    count = len(first.observed)
    if len(second.observed) != count:
        raise ValueError("The two runs must have the same number of observations.")
    variance = (first.gradient_variance + second.gradient_variance) / 2
    statistic, covariance = math.inf, None
    if first.covariance is not None and second.covariance is not None and is_regular(variance):
        gap = first.risk_gradient(second.median, second.beta)
        gap -= second.risk_gradient(first.median, first.beta)
        statistic = count / 8 * float(gap @ np.linalg.solve(variance, gap))
        # Both runs draw on the same records, whose error a second run does not halve.
        variance = variance + first.shared_variance + second.shared_variance
        covariance = _sandwich((first.hessian + second.hessian) / 2, variance, 2 * count)
    status = second.status if first.status is Status.OK else first.status
    if status is Status.OK and covariance is None:
        status = Status.NO_COVARIANCE
    median, beta = (first.median + second.median) / 2, (first.beta + second.beta) / 2
    return TwoRunTest(statistic, LognormalCurve(median, beta, status, covariance))


def _minimise(observed: Observations, weights: FloatArray, penalty: float) -> tuple[float, float]:
    """Return the (log median, log β) of least penalised loss."""
    loss = SquaredLoss(Domain.around(observed.pool))
    loss.add(observed.log_im, observed.failed, weights)
    return loss.minimise(penalty)


def _loss_derivatives(
    observed: Observations, median: float, beta: float
) -> tuple[FloatArray, FloatArray]:
    """Return each observation's gradient and Hessian of the squared loss, in (median, beta)."""
    probit = (observed.log_im - math.log(median)) / beta
    density = np.exp(-(probit**2) / 2) / math.sqrt(2 * math.pi)
    residual = np.where(observed.failed, -ndtr(-probit), ndtr(probit))
    curvature = 2 * density * (density - residual * probit)
    return chain_rule(probit, 2 * residual * density, curvature, median, beta)


def _sandwich(hessian: FloatArray, variance: FloatArray, count: int) -> FloatArray | None:
    """Return Ĝ / n (26), or None if it is singular."""
    if not is_regular(variance):
        return None
    try:
        inverse = np.linalg.inv(hessian)
    except np.linalg.LinAlgError:
        return None
    covariance = inverse @ variance @ inverse / count
    return covariance if is_regular(covariance) else None
