"""A plain linear regression of the log demand on the log features."""

from typing import Annotated

import numpy as np
from pydantic import Field
from scipy.special import ndtr

from fragbench.arrays import BoolArray, FloatArray, IntArray
from fragbench.core.curve import Status, diagnose
from fragbench.core.observations import Observations, log_margin
from fragbench.core.traits import Trait
from fragbench.models.linear.averaging import (
    DRAWS,
    allow_for_records,
    flat_curve,
    normal_draws,
    pool_curve,
)
from fragbench.models.linear.columns import Columns, log_columns
from fragbench.models.linear.ridge import average_ridge, fit_ridge
from fragbench.models.tabulated import TabulatedCurve
from fragbench.settings import Number, component

_FEWEST_RUNS = 3
_NEAR_FAILURE = 1.25  # times the threshold: a higher demand is censored, if any run collapsed
_SCORE_SPREAD = 3.0  # against 1 for a feature, so that the penalty hardly shrinks its part
_OUTCOME_PENALTY = 1.0  # scikit-learn's default. Separated outcomes cannot choose their own


@component
class FeatureRegression:
    """Regresses the log demand on the logs of the IM, the linear twin's demand and the features.

    The parameters that are seen enter too. A ridge penalty is weighed by its marginal likelihood.
    Collapses and negligible demands are censored. If every failure is a collapse, a probit model
    of the outcomes follows, with the regression's prediction as a further column. The curve is the
    mean of the predicted chances over the pool at each IM. The band is the regression's own, so it
    takes linearity on trust.

    Parameters
    ----------
    negligible
        A demand under this share of the threshold counts only as being under it.

    Examples
    --------
    >>> from fragbench import Pool
    >>> rng = np.random.default_rng(0)
    >>> im = rng.lognormal(0, 0.6, 2000)
    >>> pgv = im * rng.lognormal(0, 0.3, 2000)
    >>> demand = pgv[:20] * rng.lognormal(0, 0.05, 20)
    >>> pool = Pool(im, features={"pgv": pgv})
    >>> observed = Observations(pool, 1.0, np.arange(20), demand, None, None, True)
    >>> FeatureRegression().fit(observed, rng).probability([0.5, 1.0, 2.0]).round(1)
    array([0. , 0.5, 1. ])
    """

    negligible: Annotated[Number, Field(gt=0, lt=1)] = 0.1

    sees = frozenset({Trait.FEATURES, Trait.PARAMETERS})
    reads_demands = True

    def fit(self, observed: Observations, rng: np.random.Generator) -> TabulatedCurve:
        # A simulation run twice would pass for a demand with no scatter.
        ids, first = np.unique(observed.ids, return_index=True)
        log_im, failed = observed.log_im[first], observed.failed[first]
        if len(ids) < _FEWEST_RUNS:
            return flat_curve(Status.TOO_FEW)
        if np.ptp(log_im) == 0:
            return flat_curve(Status.ONE_IM)
        columns, demand = log_columns(observed.pool), observed.demand[first]
        rows, collapsed = columns.values[ids], np.isinf(demand)
        response, censoring = self._censor(demand, observed.threshold)
        measured, status, score = censoring == 0, Status.OK, None
        if len(np.unique(response[measured])) >= _FEWEST_RUNS:
            point, points = average_ridge(rows, response, censoring, DRAWS, rng)
            score, drawn = point[:-1], points[:, :-1]
            residuals = measured * (point[-1] * response - rows @ score)
        elif failed.all() or not failed.any():
            return flat_curve(diagnose(log_im, failed))
        elif diagnose(log_im, failed) is Status.SEPARATED:
            status = Status.SEPARATED
        # No finite demand shows where a collapse begins, so the outcomes must.
        if score is None or (collapsed.any() and np.array_equal(collapsed, failed)):
            score, drawn = _fit_outcomes(columns, ids, failed, score, rng)
            residuals = failed - ndtr(rows @ score)
        drawn = allow_for_records(score, drawn, observed.pool, ids, residuals)
        return pool_curve(observed.pool, columns, score, drawn, status, rng)

    def _censor(self, demand: FloatArray, threshold: float) -> tuple[FloatArray, FloatArray]:
        """Return the log of each demand over the level of failure, and its side if censored."""
        collapsed = np.isinf(demand)
        highest = demand[~collapsed].max(initial=0.0)
        # If every failure is a collapse, the threshold may lie far above any demand that stands.
        if collapsed.any() and 0 < highest < threshold:
            threshold = highest
        margin = log_margin(demand, threshold)
        # The limits of censoring are estimated by the extremes that were measured.
        finite = margin[np.isfinite(margin)]
        floor, ceiling = max(finite.min(initial=0), np.log(self.negligible)), finite.max(initial=0)
        if collapsed.any():  # demands run away on the approach to a collapse, and leave any line
            ceiling = min(ceiling, np.log(_NEAR_FAILURE))
        return np.clip(margin, floor, ceiling), 1.0 * (margin > ceiling) - (margin < floor)


def _fit_outcomes(
    columns: Columns,
    ids: IntArray,
    failed: BoolArray,
    score: FloatArray | None,
    rng: np.random.Generator,
) -> tuple[FloatArray, FloatArray]:
    """Fit a probit model with the same ridge. The demands' `score` is one more column of it."""
    basis = np.eye(columns.values.shape[1])
    if score is not None:
        slopes = np.append(0, score[1:])
        spread = max(float((columns.values @ slopes).std()), 1e-9)
        basis = np.column_stack([basis, _SCORE_SPREAD * slopes / spread])
    rows, sides = columns.values[ids] @ basis, 2.0 * failed - 1
    fit = fit_ridge(rows, np.zeros(len(ids)), sides, _OUTCOME_PENALTY)
    points = normal_draws(fit.point, fit.information, DRAWS, rng)
    return basis @ fit.point[:-1], points[:, :-1] @ basis.T
