"""The fit that ends an incremental dynamic analysis: a lognormal law of the records' capacities."""

import math

import numpy as np

from fragbench.arrays import BoolArray, FloatArray
from fragbench.core.curve import Status, diagnose
from fragbench.core.observations import Observations
from fragbench.core.traits import Trait
from fragbench.models.parametric.capacities import fit_capacities
from fragbench.models.parametric.lognormal import BETA_RANGE, Domain, LognormalCurve
from fragbench.settings import component

_WIDEST_INTERPOLATED = 2.0  # the ratio of a bracket's IMs
_USUAL_BETA = 0.4  # FEMA P695's, from record to record


@component
class Capacities:
    """Fits a lognormal law to each record's first crossing of the threshold, by maximum likelihood.

    A crossing is interpolated on log-log axes between two finite demands whose IMs are within a
    factor of two. Otherwise it is interval-censored, as it is at a collapse. A record that has only
    survived, or that failed at its lowest run, is censored on one side. There is no setting.

    Examples
    --------
    >>> from fragbench import Pool
    >>> parent, scale = np.repeat([0, 1, 2], 20), np.tile(np.geomspace(0.5, 8, 20), 3)
    >>> pool, capacity = Pool(scale, parent=parent, scale=scale), np.array([1.0, 2.0, 4.0])
    >>> observed = Observations.of_whole(pool, 1.0, scale / capacity[parent])
    >>> curve = Capacities().fit(observed, np.random.default_rng(0))
    >>> f"median {curve.median:.2f}, beta {curve.beta:.2f}"
    'median 2.00, beta 0.57'
    """

    needs = frozenset({Trait.SCALINGS})
    sees = frozenset({Trait.SCALINGS})
    reads_demands = True

    def fit(self, observed: Observations, rng: np.random.Generator) -> LognormalCurve:
        capacity, reached, above = first_crossings(observed)
        status = diagnose(observed.log_im, observed.failed)
        bracketed = reached & (above > 0)
        if status is Status.OK or bracketed.any():
            fitted = fit_capacities(capacity, reached, above)
            if not isinstance(fitted, Status) and fitted.beta < BETA_RANGE[1]:
                return fitted
            status = Status.TOO_FEW if isinstance(fitted, Status) else Status.AT_BOUND
        # The scatter is unknown, so the usual one stands in, with no band.
        domain = Domain.around(observed.pool)
        if bracketed.any():
            log_median = np.log([above[bracketed], capacity[bracketed]]).mean()
        elif reached.all() or not reached.any():
            log_median = domain.lowest_log_median if reached.any() else domain.highest_log_median
        else:
            log_median = np.log([capacity[reached].min(), capacity[~reached].max()]).mean()
        return LognormalCurve(math.exp(log_median), _USUAL_BETA, status, None)


def first_crossings(observed: Observations) -> tuple[FloatArray, BoolArray, FloatArray]:
    """Return each record's capacity or bound, whether it was reached, and what it lies above."""
    order = np.lexsort((observed.im, observed.parent))
    edges = np.flatnonzero(np.diff(observed.parent[order])) + 1
    found = [
        _crossing(observed.im[rows].tolist(), observed.demand[rows].tolist(), observed.threshold)
        for rows in np.split(order, edges)
        if len(rows)
    ]
    capacity, reached, above = np.reshape(found, (-1, 3)).T
    return capacity, reached > 0, above


def _crossing(im: list[float], demand: list[float], threshold: float) -> tuple[float, bool, float]:
    first = next((run for run, each in enumerate(demand) if each > threshold), None)
    if first is None:
        return im[-1], False, im[-1]
    if first == 0:
        return im[0], True, 0.0
    (low, high), (under, over) = im[first - 1 : first + 1], demand[first - 1 : first + 1]
    if under > 0 and over < math.inf and high <= _WIDEST_INTERPOLATED * low:
        low = high = low * (high / low) ** (math.log(threshold / under) / math.log(over / under))
    return high, True, low
