"""A curve from a support vector machine, after Sainct, Feau, Martinez and Garnier."""

from typing import Annotated

import numpy as np
from pydantic import Field
from scipy.special import expit

from fragbench.arrays import FloatArray
from fragbench.core.curve import Status, diagnose
from fragbench.core.observations import Observations
from fragbench.core.traits import Trait
from fragbench.models.linear.averaging import (
    DRAWS,
    allow_for_records,
    flat_curve,
    normal_draws,
    pool_curve,
)
from fragbench.models.linear.columns import descriptors
from fragbench.models.linear.svm import calibrate, fit_svm
from fragbench.models.tabulated import TabulatedCurve
from fragbench.settings import Count, Positive, component

_LOGITS_A_PROBIT = 1.702  # the logistic function is then within 0.01 of Φ


@component
class SupportVectors:
    """Classifies failure with a linear SVM, after Sainct, Feau, Martinez and Garnier.

    A logistic function turns its scores into chances, which are averaged over the pool at each IM.
    The band is that of a logistic model in the same descriptors.

    Parameters
    ----------
    descriptors
        How many measures of a motion it uses: the IM, the linear twin's demand, and then the
        features that best explain the others. The parameters that are seen come on top.
    cost
        The SVM's C, on standardised descriptors: the higher, the harder the margin.

    Examples
    --------
    >>> from fragbench import Pool
    >>> rng = np.random.default_rng(0)
    >>> im = rng.lognormal(0, 0.6, 2000)
    >>> pgv = im * rng.lognormal(0, 0.3, 2000)
    >>> observed = Observations.of_whole(Pool(im, features={"pgv": pgv}), 1.0, pgv)
    >>> SupportVectors().fit(observed, rng).probability([0.5, 1.0, 2.0]).round(1)
    array([0. , 0.5, 1. ])
    """

    descriptors: Count = 5
    cost: Annotated[Positive, Field(le=1e6)] = 0.5

    sees = frozenset({Trait.FEATURES, Trait.PARAMETERS})

    def fit(self, observed: Observations, rng: np.random.Generator) -> TabulatedCurve:
        ids, first = np.unique(observed.ids, return_index=True)
        failed = observed.failed[first]
        status = diagnose(observed.log_im[first], failed)
        if status not in (Status.OK, Status.SEPARATED, Status.FALLING):
            return flat_curve(status)
        if status is Status.FALLING:  # runs on the boundary fail alike at any IM: the curve decides
            status = Status.OK
        columns = descriptors(observed.pool, self.descriptors)
        rows = columns.values[ids]
        fitted, information = calibrate(rows, failed, fit_svm(rows, failed, self.cost))
        drawn = normal_draws(fitted, information, DRAWS, rng) / _LOGITS_A_PROBIT
        residuals, fitted = failed - expit(rows @ fitted), fitted / _LOGITS_A_PROBIT
        drawn = allow_for_records(fitted, drawn, observed.pool, ids, residuals)
        return pool_curve(observed.pool, columns, fitted, drawn, status, rng, _logistic)


def _logistic(probit: FloatArray) -> FloatArray:
    return expit(_LOGITS_A_PROBIT * probit)
