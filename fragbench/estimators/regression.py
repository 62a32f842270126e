"""A plain linear regression of the log demand on the log features."""

from typing import Annotated

import numpy as np
from pydantic import Field

from fragbench.arrays import FloatArray
from fragbench.core.curve import Status, diagnose
from fragbench.core.observations import Observations, log_margin
from fragbench.core.traits import Trait
from fragbench.models.learners.curve import TabulatedCurve
from fragbench.models.linear.averaging import DRAWS, flat_curve, pool_curve
from fragbench.models.linear.columns import log_columns
from fragbench.models.linear.ridge import average_ridge
from fragbench.settings import Number, component

_FEWEST_RUNS = 3


@component
class FeatureRegression:
    """Regresses the log demand on the logs of the IM, the linear twin's demand and the features.

    The parameters that are seen enter too. A ridge penalty is weighed by its marginal likelihood.
    Collapses and negligible demands are censored. The curve is the mean of the predicted chances
    over the pool at each IM. The band is the regression's own, so it takes linearity on trust.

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

    negligible: Annotated[Number, Field(gt=0, lt=1)] = 0.05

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
        response, censoring = self._censor(observed.demand[first], observed.threshold)
        status = Status.OK
        if len(np.unique(response[censoring == 0])) < _FEWEST_RUNS:  # only the outcomes are left
            if failed.all() or not failed.any():
                return flat_curve(diagnose(log_im, failed))
            response, censoring = np.zeros(len(ids)), 2.0 * failed - 1
            if diagnose(log_im, failed) is Status.SEPARATED:
                status = Status.SEPARATED
        columns = log_columns(observed.pool)
        fitted, drawn = average_ridge(columns.values[ids], response, censoring, DRAWS, rng)
        return pool_curve(observed.pool, columns, fitted, drawn, status, rng)

    def _censor(self, demand: FloatArray, threshold: float) -> tuple[FloatArray, FloatArray]:
        """Return the log of each demand over the level of failure, and its side if censored."""
        collapsed = np.isinf(demand)
        highest = demand[~collapsed].max(initial=0.0)
        # If every failure is a collapse, the structure gives way under the threshold: at about the
        # highest demand that it withstood.
        if collapsed.any() and 0 < highest < threshold:
            threshold = highest
        margin, floor = log_margin(demand, threshold), np.log(self.negligible)
        response = np.where(collapsed, 0.0, np.maximum(margin, floor))
        return response, 1.0 * collapsed - (margin < floor)
