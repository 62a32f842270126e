"""What is known of each candidate before its run, as standardised columns."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from fragbench.arrays import FloatArray, IntArray
from fragbench.core.pool import Pool

_SAME_COLUMN = 0.01  # the deviation of the difference between two logs that are taken for one
_SURVEYED = 1000  # candidates on which columns are compared and chosen
_POWERS = np.linspace(-1, 1, 20)  # of Box and Cox. Zero, the logarithm, is only approached
# A parameter moves the demand far less than the motion's intensity does, and a penalty on the
# coefficients should know it.
PARAMETER_SPREAD = 0.3


@dataclass(frozen=True, eq=False)
class Columns:
    """A row for each candidate: 1, the motion's measures, then the parameters that are seen."""

    values: FloatArray
    measures: int
    log_im: FloatArray

    @cached_property
    def trend(self) -> tuple[FloatArray, FloatArray]:
        """The coefficients of each column's parabola in log IM, and the covariance about those."""
        basis = self._parabola(self.log_im)
        coefficients = np.linalg.lstsq(basis.T @ basis, basis.T @ self.values)[0]
        rest = self.values - basis @ coefficients
        return coefficients, rest.T @ rest / len(rest)

    def means(self, log_im: FloatArray) -> FloatArray:
        """Return the usual row at each IM. Beyond the pool's range it is that at the nearer end."""
        return self._parabola(np.clip(log_im, self.log_im.min(), self.log_im.max())) @ self.trend[0]

    def _parabola(self, log_im: FloatArray) -> FloatArray:
        return np.vander(log_im - self.log_im.mean(), 3)


@lru_cache(maxsize=1)  # each fit of a replicate asks for the same pool's
def log_columns(pool: Pool) -> Columns:
    """Return the logs of the IM, of the linear twin's demand and of every feature."""
    return _standardised(pool, distinct_logs(pool)[0])


@lru_cache(maxsize=1)
def descriptors(pool: Pool, count: int) -> Columns:
    """Return `count` measures, each under the Box-Cox power that makes it most nearly normal.

    They are the IM and the linear twin's demand. Then, one by one, comes the feature that explains
    most of the variance that the log features have left, given the measures so far.
    """
    logs, given = distinct_logs(pool)
    survey = logs[:, _surveyed(pool)]
    rest, chosen = survey - survey.mean(axis=1, keepdims=True), list[int]()
    for index in range(min(count, len(logs))):
        products = rest @ rest.T
        gains = (products**2).sum(axis=0) / (products.diagonal() + 1e-9)
        gains[chosen] = -1
        chosen.append(best := index if index < given else int(gains.argmax()))
        rest = rest - np.outer(products[best] / (products[best, best] + 1e-9), rest[best])
    return _standardised(pool, np.array([_box_cox(logs[row], survey[row]) for row in chosen]))


def _surveyed(pool: Pool) -> IntArray:
    """Return ids that are evenly spread in the IM's rank, whatever the pool's own order."""
    return pool.bins.members[:: max(len(pool) // _SURVEYED, 1)]


def distinct_logs(pool: Pool) -> tuple[FloatArray, int]:
    """Return a row for each measure, and how many of the first are the IM and the twin."""
    logs, surveyed = [pool.log_im], _surveyed(pool)
    survey = [pool.log_im[surveyed]]

    def add(values: FloatArray) -> None:
        # A motion that is nought everywhere must not become an infinite outlier.
        least = max(1e-6 * np.median(values[surveyed]), np.finfo(float).tiny)
        log = np.log(np.maximum(values, least))
        # The IM is often a feature too, and an oscillator's twin is its PSA.
        if np.std(survey - log[surveyed], axis=1).min() > _SAME_COLUMN:
            logs.append(log)
            survey.append(log[surveyed])

    if pool.linear_demand is not None:
        add(pool.linear_demand)
    given = len(logs)
    for feature in pool.features.values():
        add(feature)
    return np.array(logs), given


def _box_cox(log: FloatArray, survey: FloatArray) -> FloatArray:
    """About the geometric mean the Jacobian is 1, so the likeliest power has the least variance."""
    centre, powers = survey.mean(), _POWERS[:, None]
    tried = np.expm1(powers * np.clip(survey - centre, -30, 30)) / powers
    power = _POWERS[tried.var(axis=1).argmin()]
    return np.expm1(power * np.clip(log - centre, -30, 30)) / power


def _standardised(pool: Pool, measures: FloatArray) -> Columns:
    centred = measures - measures.mean(axis=1, keepdims=True)
    centred /= np.maximum(centred.std(axis=1, keepdims=True), 1e-6)
    columns = [np.ones((len(pool), 1)), centred.T]
    if pool.seen:
        columns.append(PARAMETER_SPREAD * pool.inputs.of(pool, np.arange(len(pool)))[:, 1:])
    return Columns(np.asfortranarray(np.hstack(columns)), len(measures), pool.log_im)
