"""Cloud analysis: regression of log demand on log IM (Gauchy's thesis, 2.2.6), with collapses."""

import math
from collections.abc import Iterator
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from fragbench.arrays import BoolArray, FloatArray
from fragbench.core.curve import Status
from fragbench.core.observations import Observations
from fragbench.models.parametric.cloud import CloudCurve, Regression, equivalents
from fragbench.models.parametric.dependence import LineEffects, outcome_scores
from fragbench.models.parametric.links import LOGIT
from fragbench.models.parametric.lognormal import Domain, LognormalCurve, stretched
from fragbench.models.parametric.outcomes import Outcomes, blocks
from fragbench.models.parametric.profile import ProfileCurve, inverse_information
from fragbench.models.parametric.resampled import second_moments
from fragbench.numerics.design_effect import SharedRecords
from fragbench.settings import Integer, component

_FEWEST_POINTS = 3


@component
class Cloud:
    """Regresses the log demand on log IM (Gauchy's thesis, 2.2.6).

    An infinite demand is a collapse, whose probability is a logistic regression on log IM.

    Parameters
    ----------
    resamples
        The number of curves whose percentiles are the band.
    uncertainty
        Where they come from: ``"bootstrap"``, ``"parametric_bootstrap"`` or ``"likelihood"``. Draws
        that a design chose always get the last.

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> im = rng.lognormal(0, 0.6, 200)
    >>> observed = Observations.of_table(im, im * rng.lognormal(0, 0.3, 200), threshold=1.0)
    >>> curve = Cloud().fit(observed, rng)
    >>> f"median {curve.median:.1f}, beta {curve.beta:.1f}"
    'median 1.0, beta 0.3'
    """

    resamples: Annotated[Integer, Field(ge=20, le=100_000)] = 500
    uncertainty: Literal["bootstrap", "parametric_bootstrap", "likelihood"] = "bootstrap"

    reads_demands = True

    def fit(self, observed: Observations, rng: np.random.Generator) -> LognormalCurve:
        if (fault := _fault(observed)) is not None:
            return _from_outcomes(observed, fault)
        fit = _Fit(observed)
        if not fit.regression.slope > 0:
            return _from_outcomes(observed, Status.FALLING)
        if self.uncertainty == "likelihood" or not observed.independent:
            models = fit.plausible(self.resamples, rng)
        elif self.uncertainty == "bootstrap":
            models = np.vstack(list(fit.resampled(self.resamples, rng)))
        else:
            models = np.vstack(list(fit.simulated(self.resamples, rng)))
        summaries = equivalents(np.vstack([fit.model, models]), fit.pivot)
        (median, beta), resampled = summaries[0].tolist(), summaries[1:]
        covariance = second_moments(resampled, median, beta)
        faults = {
            Status.NO_FAILURE: not observed.failed.any(),
            Status.ONLY_FAILURES: observed.failed.all(),
            Status.ZERO_DEMAND: (observed.demand <= 0).any(),
            Status.FEW_COLLAPSES: not fit.collapses_determined,
            Status.NO_COVARIANCE: covariance is None,
        }
        status = next((fault for fault, found in faults.items() if found), Status.OK)
        details = fit.pivot, fit.regression, fit.model, models
        return CloudCurve(median, beta, status, covariance, resampled, *details)

    def target(self, whole: Observations) -> tuple[float, float]:
        if (fault := _fault(whole)) is not None:
            curve = _from_outcomes(whole, fault)
            return curve.median, curve.beta
        fit = _Fit(whole)
        median, beta = equivalents(fit.model[None], fit.pivot)[0].tolist()
        return median, beta


class _Fit:
    """One cloud's model, and three ways to draw others that its data allow."""

    def __init__(self, observed: Observations) -> None:
        demand, self._domain = observed.demand, Domain.around(observed.pool)
        self._regressed = _regressed(demand)
        self.pivot = float(observed.log_im[self._regressed].mean())
        self._offset = observed.log_im - self.pivot
        self._margin = np.log(np.where(self._regressed, demand / observed.threshold, 1))
        self.regression = Regression.fit(self._offset, self._margin, 1.0 * self._regressed)
        self._collapses = Outcomes.single(observed.log_im, np.isposinf(demand))
        self._any_collapse = bool(self._collapses.failed.any())
        self._point = self._collapses.maximise(self._domain, LOGIT)
        self.model = np.append(self.regression.probits, self._point if self._any_collapse else ())
        parent, rows = observed.pool.parent, self._regressed
        self._effects = LineEffects.of(
            parent, observed.ids[rows], self._offset[rows], self._margin[rows]
        )
        self._collapse_effect = self._effect_on_collapses(SharedRecords.among(parent, observed.ids))

    @property
    def collapses_determined(self) -> bool:
        return not self._any_collapse or (
            self._collapses.status is Status.OK and not self._domain.touches(*self._point)
        )

    def resampled(self, count: int, rng: np.random.Generator) -> Iterator[FloatArray]:
        for counts in self._collapses.resample(count, rng):
            parts = [self._probits(self._margin, counts * self._regressed)]
            if self._any_collapse:
                points = self._collapses.refit(counts, self._domain, LOGIT, self._point)
                parts.append(self._widened_collapses(points))
            yield np.hstack(parts)

    def simulated(self, count: int, rng: np.random.Generator) -> Iterator[FloatArray]:
        height, slope, scatter = self.regression
        collapses, (log_median, log_beta) = self._collapses, self._point
        chance = LOGIT.probability((collapses.log_im - log_median) / math.exp(log_beta))
        for rows in blocks(count, len(chance)):
            shape = rows, len(chance)
            margin = height + slope * self._offset + scatter * rng.standard_normal(shape)
            collapsed = 1.0 * (rng.random(shape) < chance * self._any_collapse)
            counts = (1 - collapsed) * (self._regressed | collapses.failed)
            parts = [self._probits(margin, counts)]
            if self._any_collapse:
                points = collapses.refit_failures(collapsed, self._domain, LOGIT, self._point)
                parts.append(self._widened_collapses(points))
            yield np.hstack(parts)

    def plausible(self, count: int, rng: np.random.Generator) -> FloatArray:
        """Invert the regression's pivots. With no collapse this gives the noncentral t band."""
        offset, (height, slope, scatter) = self._offset[self._regressed], self.regression
        freedom, normal = len(offset) - 2.0, rng.standard_normal((2, count))
        if effects := self._effects:
            freedom = max(freedom / effects.scatter, 1)
            normal *= np.sqrt([[effects.height], [effects.slope]])
        sharpness = np.sqrt(rng.chisquare(freedom, count) / freedom) / scatter
        # About the pivot, the errors of height and slope are independent.
        parts = [
            height * sharpness + normal[0] / math.sqrt(len(offset)),
            slope * sharpness + normal[1] / math.sqrt(offset @ offset),
        ]
        if self._any_collapse:
            parts.append(self._plausible_collapses(count, rng))
        return np.column_stack(parts)

    def _plausible_collapses(self, count: int, rng: np.random.Generator) -> FloatArray:
        median, beta = map(math.exp, self._point)
        covariance = inverse_information(self._collapses, LOGIT, median, beta)
        if covariance is None or self._collapses.status is not Status.OK:
            return np.tile(self._point, (count, 1))
        curve = ProfileCurve(median, beta, Status.OK, covariance, self._collapses, link=LOGIT)
        return np.log(curve.widened(self._collapse_effect).parameter_samples(count, rng))

    def _probits(self, margin: FloatArray, counts: FloatArray) -> FloatArray:
        """Refit the line, and stretch its errors by their design effects."""
        lines, own = Regression.fit(self._offset, margin, counts), self.regression
        if effects := self._effects:
            lines = Regression(
                stretched(lines.height, own.height, effects.height),
                stretched(lines.slope, own.slope, effects.slope),
                np.exp(stretched(np.log(lines.scatter), np.log(own.scatter), effects.scatter)),
            )
        return lines.probits

    def _widened_collapses(self, points: FloatArray) -> FloatArray:
        effect = self._collapse_effect
        return points if effect == 1 else stretched(points, np.array(self._point), effect)

    def _effect_on_collapses(self, records: SharedRecords | None) -> float:
        if records is None or not self._any_collapse:
            return 1.0
        (log_im, collapsed, _), (log_median, log_beta) = self._collapses, self._point
        scores = (log_im - log_median) / math.exp(log_beta)
        return records.effect(outcome_scores(log_im, collapsed, scores, LOGIT))


def _regressed(demand: FloatArray) -> BoolArray:
    """Zeros and collapses have no finite logarithm."""
    return (demand > 0) & (demand < np.inf)


def _fault(observed: Observations) -> Status | None:
    """Return why no line can be drawn through the cloud, if none can."""
    regressed = _regressed(observed.demand)
    if regressed.sum() < _FEWEST_POINTS:
        return Status.TOO_FEW
    if np.ptp(observed.log_im[regressed]) == 0:
        return Status.ONE_IM
    return Status.CONSTANT_DEMAND if np.ptp(observed.demand[regressed]) == 0 else None


def _from_outcomes(observed: Observations, status: Status) -> LognormalCurve:
    """Fall back on the probit fit to failures and survivals, with no band."""
    outcomes = Outcomes.single(observed.log_im, observed.failed)
    median, beta = map(math.exp, outcomes.maximise(Domain.around(observed.pool)))
    return LognormalCurve(median, beta, status, None)
