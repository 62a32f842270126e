"""The demand regressed on cheap linear responses, and averaged over the pool."""

from typing import Annotated

import numpy as np
from pydantic import Field

from fragbench.arrays import FloatArray
from fragbench.core.curve import NoCurve, Status
from fragbench.core.observations import Observations, log_margin
from fragbench.core.traits import Trait
from fragbench.models.multifidelity.curve import PooledCurve
from fragbench.models.multifidelity.predictors import Predictors
from fragbench.models.multifidelity.regression import Regression
from fragbench.settings import Integer, component

_FEWEST_RUNS = 3
_THINNED_RUNS = 150


@component
class MultifidelityRegression:
    """Regresses the log demand on the pool's features, and averages over the pool at each IM.

    Features may have any names. They must be positive, and help most if they grow with the motion.
    It works under any design, since it conditions on all that a design can select on. Runs with an
    importance weight also correct the curve. It is fragbench's own (docs/multifidelity.md).

    Parameters
    ----------
    draws
        The number of draws from the posterior.

    Examples
    --------
    >>> from fragbench import Pool, Random, Study
    >>> rng = np.random.default_rng(0)
    >>> im = rng.lognormal(0, 0.6, 2000)
    >>> cheap = im * rng.lognormal(0, 0.3, 2000)
    >>> study = Study(Random(), Pool(im, features={"my_model": cheap}), threshold=1.0, rng=rng)
    >>> draws = study.ask(20)
    >>> study.tell(draws, cheap[draws.ids] * rng.lognormal(0, 0.05, 20))
    >>> curve = MultifidelityRegression().fit(study.observed, rng)
    >>> curve.probability([0.5, 1.0, 2.0]).round(1)
    array([0. , 0.5, 1. ])
    """

    draws: Annotated[Integer, Field(ge=100, le=10_000)] = 200

    sees = frozenset({Trait.FEATURES, Trait.PARAMETERS})
    reads_demands = True

    def fit(self, observed: Observations, rng: np.random.Generator) -> PooledCurve | NoCurve:
        # A simulation run twice gives the same demand, and is no second look at the noise.
        first = np.sort(np.unique(observed.ids, return_index=True)[1])
        pool, ids = observed.pool, observed.ids[first]
        margin = log_margin(observed.demand[first], observed.threshold)
        if len(ids) < _FEWEST_RUNS:
            return NoCurve(Status.TOO_FEW)
        if np.ptp(observed.im) == 0:
            return NoCurve(Status.ONE_IM)
        # Few runs leave the posterior wide and the chain slow, but make a sweep cheap.
        thin = 1 + _THINNED_RUNS // (len(ids) + 20)
        regression = Regression.fit(
            Predictors.of(pool), ids, margin, rng, self.draws, thin, observed.limit_states
        )
        return PooledCurve.of(regression, observed, _status(margin, len(observed)), rng)


def _status(margin: FloatArray, count: int) -> Status:
    faults = {
        Status.NO_FAILURE: margin.max() <= 0,
        Status.ONLY_FAILURES: margin.min() > 0,
        Status.REPEATS: len(margin) < count,
    }
    return next((fault for fault, found in faults.items() if found), Status.OK)
