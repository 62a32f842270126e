"""Bayesian fits to binary outcomes (Gauchy's thesis, Appendix C)."""

import math
from abc import ABC, abstractmethod
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from fragbench.arrays import FloatArray
from fragbench.core.curve import Status, diagnose
from fragbench.core.observations import Observations
from fragbench.core.pool import Pool
from fragbench.estimators.mle import MaximumLikelihood
from fragbench.models.bayes.binary import BinaryPosterior, LogDensity
from fragbench.models.bayes.curve import Lines, PosteriorCurve
from fragbench.models.bayes.priors import jeffreys_prior
from fragbench.models.bayes.quadrature import integrate
from fragbench.models.parametric.dependence import allow_for_records
from fragbench.models.parametric.lognormal import Domain
from fragbench.numerics.mcmc import Chains, adaptive_metropolis
from fragbench.settings import Integer, Number, Positive, component

_CHAINS = 4
_MOST_POINTS = 20_000  # longer chains are thinned
_EDGE, _EDGE_MASS = 0.05, 0.05  # at a bound: this much of the posterior is this near, in log

_PriorSetting = Annotated[Positive, Field(le=1e6)]


@component
class BinaryBayes(ABC):
    """The curve is the lognormal one at the posterior medians of α and β.

    The likelihood needs no weights under a design that selects on the IM and past results.
    """

    integration: Literal["quadrature", "mcmc"] = "quadrature"
    draws: Annotated[Integer, Field(ge=100, le=100_000)] = 2000

    @abstractmethod
    def prior(self, pool: Pool) -> LogDensity:
        """Return the log density of (log α, log β), up to a constant."""

    def fit(self, observed: Observations, rng: np.random.Generator) -> PosteriorCurve:
        domain, prior = Domain.around(observed.pool), self.prior(observed.pool)
        posterior = BinaryPosterior(observed.log_im, observed.failed, prior, domain)
        status, diagnostics = diagnose(observed.log_im, observed.failed), {}
        if self.integration == "mcmc":
            chains = _run_chains(posterior, self.draws, rng)
            kept = chains.samples[:: math.ceil(_CHAINS * self.draws / _MOST_POINTS)]
            points, diagnostics = kept.reshape(-1, 2).T, chains.diagnostics
            covariance = np.cov(np.exp(chains.pooled.T))
            if status is Status.OK and not chains.converged:
                status = Status.NOT_CONVERGED
        else:
            points, covariance = integrate(posterior, domain)
        if status is Status.OK and _leans_on_an_edge(points, domain):
            status = Status.AT_BOUND
        median, beta = np.exp(np.median(points, axis=1)).tolist()
        lines = Lines.of_lognormals(*points)
        curve = PosteriorCurve(median, beta, status, covariance, lines, posterior, diagnostics)
        return allow_for_records(curve, observed)

    def target(self, whole: Observations) -> tuple[float, float]:
        return MaximumLikelihood().target(whole)


@component
class Jeffreys(BinaryBayes):
    """The prior is the root of the Fisher information's determinant, under the pool's IMs.

    The curve is the lognormal one at the posterior medians of α and β, given failures and survivals
    (Gauchy's thesis, C.4.2). The band is a credible interval.

    Parameters
    ----------
    integration
        ``"quadrature"``, or ``"mcmc"`` for adaptive Metropolis–Hastings.
    draws
        In each of four chains, under ``"mcmc"``.

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> im = rng.lognormal(0, 0.6, 200)
    >>> observed = Observations.of_table(im, im * rng.lognormal(0, 0.3, 200), threshold=1.0)
    >>> curve = Jeffreys().fit(observed, rng)
    >>> f"median {curve.median:.1f}, beta {curve.beta:.1f}"
    'median 1.0, beta 0.3'
    """

    def prior(self, pool: Pool) -> LogDensity:
        return jeffreys_prior(pool)


@component
class GammaNormal(BinaryBayes):
    """τ = 1 / β² is Gamma(shape, rate), and log α given τ is normal with precision strength × τ.

    The curve is the lognormal one at the posterior medians of α and β, given failures and survivals
    (Gauchy's thesis, Appendix C). The band is a credible interval.

    Parameters
    ----------
    integration
        ``"quadrature"``, or ``"mcmc"`` for adaptive Metropolis–Hastings.
    draws
        In each of four chains, under ``"mcmc"``.
    location
        The prior mean of log α, with α in the IM's unit. So the fit depends on that unit.
    strength
        λ: given β, log α has the precision λ / β².
    shape, rate
        Of the Gamma law of 1 / β².

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> im = rng.lognormal(0, 0.6, 200)
    >>> observed = Observations.of_table(im, im * rng.lognormal(0, 0.3, 200), threshold=1.0)
    >>> curve = GammaNormal().fit(observed, rng)
    >>> f"median {curve.median:.1f}, beta {curve.beta:.1f}"
    'median 1.0, beta 0.3'
    """

    location: Annotated[Number, Field(ge=-100, le=100)] = 0.0
    strength: _PriorSetting = 0.1
    shape: _PriorSetting = 0.1
    rate: _PriorSetting = 0.1

    def prior(self, pool: Pool) -> LogDensity:
        return self._log_prior

    def _log_prior(self, log_median: FloatArray, log_beta: FloatArray) -> FloatArray:
        cost = self.rate + self.strength * (log_median - self.location) ** 2 / 2
        # τ^(shape − ½), times the τ that comes from the change of variable to log β.
        return -(2 * self.shape + 1) * log_beta - cost * np.exp(-2 * log_beta)


def _run_chains(posterior: BinaryPosterior, draws: int, rng: np.random.Generator) -> Chains:
    # Starts from all over the domain let R-hat see a chain that is stuck.
    domain = posterior.domain
    starts = rng.uniform(domain[::2], domain[1::2], (_CHAINS, 2))
    return adaptive_metropolis(lambda states: posterior(*states.T), starts, draws, rng)


def _leans_on_an_edge(points: FloatArray, domain: Domain) -> bool:
    """Tell whether the domain's bounds, and not the data, hold the posterior in."""
    gaps = np.abs(np.repeat(points, 2, axis=0) - np.array(domain)[:, None])
    return bool(np.mean(gaps.min(axis=0) < _EDGE) > _EDGE_MASS)
