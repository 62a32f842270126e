"""Maximum likelihood from binary outcomes or grouped counts (Gauchy's thesis, 2.2.5)."""

import math
from typing import Annotated, Literal

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from fragbench.arrays import FloatArray
from fragbench.core.curve import Status
from fragbench.core.observations import Observations
from fragbench.core.pool import Pool
from fragbench.models.parametric.dependence import allow_for_records
from fragbench.models.parametric.descent import Point
from fragbench.models.parametric.links import LINKS, LinkName
from fragbench.models.parametric.lognormal import Domain, LognormalCurve
from fragbench.models.parametric.outcomes import Outcomes, blocks
from fragbench.models.parametric.profile import ProfileCurve, inverse_information
from fragbench.models.parametric.resampled import BootstrapCurve, second_moments
from fragbench.settings import Integer, component

_BOOTSTRAPS = ("bootstrap", "parametric_bootstrap")


@component
class MaximumLikelihood:
    """By default, the probit fit of Gauchy, Feau and Garnier's IS-AL paper (40, 44, 45).

    Draws that a design chose cannot be resampled. Their likelihood needs no weights, though, so
    its profile takes the place of either bootstrap.

    Parameters
    ----------
    resamples
        The number of bootstrap samples.
    link
        ``"probit"``, ``"logit"`` or ``"cloglog"``: a lognormal, log-logistic or Weibull capacity.
        Under each, β is the standard deviation of the log capacity.
    uncertainty
        The band's source: ``"bootstrap"``, ``"parametric_bootstrap"``, ``"profile"`` for the
        likelihood ratio, or ``"information"`` for the delta method.

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> im = rng.lognormal(0, 0.6, 200)
    >>> observed = Observations.of_table(im, im * rng.lognormal(0, 0.3, 200), threshold=1.0)
    >>> curve = MaximumLikelihood().fit(observed, rng)
    >>> f"median {curve.median:.1f}, beta {curve.beta:.1f}"
    'median 1.0, beta 0.3'
    """

    resamples: Annotated[Integer, Field(ge=20, le=100_000)] = 200
    link: LinkName = "probit"
    uncertainty: Literal["bootstrap", "parametric_bootstrap", "profile", "information"] = (
        "bootstrap"
    )

    def fit(self, observed: Observations, rng: np.random.Generator) -> LognormalCurve:
        outcomes = Outcomes.single(observed.log_im, observed.failed)
        curve = self._fit(outcomes, Domain.around(observed.pool), observed.independent, rng)
        return allow_for_records(curve, observed)

    def fit_counts(
        self,
        im: ArrayLike,
        failures: ArrayLike,
        totals: ArrayLike,
        rng: np.random.Generator,
        domain: Domain | None = None,
        independent: bool = True,
    ) -> LognormalCurve:
        """Fit `failures` out of `totals` at each IM, at a cost that does not grow with the counts.

        By default the median lies between half the lowest IM and twice the highest.
        """
        outcomes = Outcomes.grouped(im, failures, totals)
        domain = domain or Domain.around(Pool(np.exp(outcomes.log_im)))
        return self._fit(outcomes, domain, independent, rng)

    def target(self, whole: Observations) -> tuple[float, float]:
        outcomes = Outcomes.single(whole.log_im, whole.failed)
        log_median, log_beta = outcomes.maximise(Domain.around(whole.pool), LINKS[self.link])
        return math.exp(log_median), math.exp(log_beta)

    def _fit(
        self, outcomes: Outcomes, domain: Domain, independent: bool, rng: np.random.Generator
    ) -> LognormalCurve:
        link, status = LINKS[self.link], outcomes.status
        point = outcomes.maximise(domain, link)
        median, beta = map(math.exp, point)
        if status is not Status.OK:
            # Every resample would be degenerate too, and their agreement would pass for certainty.
            return LognormalCurve(median, beta, status, None, link=link)
        if domain.touches(*point):
            status = Status.AT_BOUND
        if independent and self.uncertainty in _BOOTSTRAPS:
            resampled = np.exp(self._bootstrap(outcomes, domain, point, rng))
            if (covariance := second_moments(resampled, median, beta)) is not None:
                return BootstrapCurve(median, beta, status, covariance, resampled, link=link)
        elif (covariance := inverse_information(outcomes, link, median, beta)) is not None:
            if self.uncertainty == "information":
                return LognormalCurve(median, beta, status, covariance, link=link)
            return ProfileCurve(median, beta, status, covariance, outcomes, link=link)
        # A fit at a bound keeps that status, which names the cause.
        cause = Status.NO_COVARIANCE if status is Status.OK else status
        return LognormalCurve(median, beta, cause, None, link=link)

    def _bootstrap(
        self, outcomes: Outcomes, domain: Domain, point: Point, rng: np.random.Generator
    ) -> FloatArray:
        link = LINKS[self.link]
        if self.uncertainty == "bootstrap":
            resamples = outcomes.resample(self.resamples, rng)
            return np.vstack([outcomes.refit(each, domain, link, point) for each in resamples])
        chance = link.probability((outcomes.log_im - point[0]) / math.exp(point[1]))
        simulated = (
            1.0 * rng.binomial(outcomes.counts.astype(np.int64), chance, (rows, len(chance)))
            for rows in blocks(self.resamples, len(chance))
        )
        return np.vstack([outcomes.refit_failures(each, domain, link, point) for each in simulated])
