"""Nadaraya and Watson's smoother of the failures, with a Gaussian kernel in log IM."""

import math
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field
from scipy.sparse import csr_array

from fragbench.arrays import FloatArray
from fragbench.core.curve import NoCurve, Status, diagnose
from fragbench.core.observations import Observations
from fragbench.models.parametric.lognormal import finite_log
from fragbench.models.printing import ShortRepr
from fragbench.numerics.design_effect import SharedRecords
from fragbench.problems.reference import wilson_interval
from fragbench.settings import Number, component

_BINS = 512  # so that the cost stops growing with the sample
_BANDWIDTHS = np.geomspace(1, 0.05, 14)  # over the standard deviation of the observed log IM


@dataclass(frozen=True, eq=False, repr=False)
class KernelCurve(ShortRepr):
    """Counts in narrow bins, which are smoothed at each IM that is asked for."""

    log_im: FloatArray  # the mean in each narrow bin
    failures: FloatArray
    totals: FloatArray
    bandwidth: float
    status: Status
    by_record: csr_array | None = None  # `totals` as (bin, record), if rows share a record

    def probability(self, im: ArrayLike) -> FloatArray:
        return self._smooth(im, None)[0]

    def band(self, im: ArrayLike, level: float = 0.9) -> tuple[FloatArray, FloatArray]:
        """Return Wilson's interval for the effective number of observations near each IM."""
        return wilson_interval(*self._smooth(im, self.by_record), level)

    def _smooth(self, im: ArrayLike, by_record: csr_array | None) -> tuple[FloatArray, FloatArray]:
        exponents = (np.subtract.outer(finite_log(im), self.log_im) / self.bandwidth) ** 2 / 2
        nearest = exponents.min(axis=-1)
        weights = np.exp(nearest[..., None] - exponents)  # the largest is 1, however far the IM
        mass = weights @ self.totals
        # The two sizes agree where observations are dense. The second vanishes away from them.
        size = np.minimum(
            mass**2 / (weights**2 @ self.totals), math.sqrt(2) * mass * np.exp(-nearest)
        )
        if by_record is not None:  # at nearly one IM, a record's rows tell no more than one
            masses = weights.reshape(-1, len(self.totals)) @ by_record
            size = np.minimum(size, mass**2 / np.sum(masses**2, axis=1).reshape(np.shape(mass)))
        return np.minimum(weights @ self.failures / mass, 1), size


@component
class KernelSmoother:
    """Nadaraya and Watson's mean of the failures, with a Gaussian kernel in log IM.

    The curve need not rise. Its band is Wilson's, and ignores the bias of smoothing.

    Parameters
    ----------
    bandwidth
        The kernel's standard deviation in log IM. By default it is chosen by leave-one-out.

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> im = rng.lognormal(0, 0.6, 200)
    >>> observed = Observations.of_table(im, im * rng.lognormal(0, 0.3, 200), threshold=1.0)
    >>> curve = KernelSmoother().fit(observed, rng)
    >>> curve.probability([0.4, 2.5]).round(1)
    array([0., 1.])
    """

    bandwidth: Annotated[Number, Field(ge=1e-6)] | None = None

    def fit(self, observed: Observations, rng: np.random.Generator) -> KernelCurve | NoCurve:
        if not len(observed):
            return NoCurve(Status.TOO_FEW)
        log_im, status = observed.log_im, diagnose(observed.log_im, observed.failed)
        if (span := np.ptp(log_im)) == 0:
            return NoCurve(status)
        positions = np.rint((log_im - log_im.min()) / span * (_BINS - 1))
        _, bins, counts = np.unique(positions, return_inverse=True, return_counts=True)
        totals = 1.0 * counts
        centres = np.bincount(bins, log_im) / totals
        failures = np.bincount(bins, observed.failed).astype(float)
        bandwidth = self.bandwidth
        if bandwidth is None:
            choices = log_im.std() * _BANDWIDTHS
            errors = np.array([left_out_error(centres, failures, totals, h) for h in choices])
            # The widest of those that tie, so that rounding does not choose.
            bandwidth = float(choices[np.argmax(errors <= errors.min() + 1e-9)])
        records = SharedRecords.among(observed.pool.parent, observed.ids)
        by_record = records.counts(bins) if records else None
        return KernelCurve(centres, failures, totals, bandwidth, status, by_record)


def left_out_error(
    log_im: FloatArray, failures: FloatArray, totals: FloatArray, bandwidth: float
) -> float:
    """Return the squared error of predicting each observation from the others."""
    exponents = (np.subtract.outer(log_im, log_im) / bandwidth) ** 2 / 2
    np.fill_diagonal(exponents, np.inf)
    nearest = np.where(totals > 1, 0, exponents.min(axis=1))
    weights = np.exp(np.maximum(nearest[:, None] - exponents, -200))  # underflow is slow
    failing, mass = weights @ failures + failures, weights @ totals + (totals - 1)
    return float(
        failures @ (1 - (failing - 1) / mass) ** 2 + (totals - failures) @ (failing / mass) ** 2
    )
