"""A Bayesian fit to outcomes, after Van Biesbroeck, Gauchy, Feau and Garnier."""

from typing import Annotated

from pydantic import Field

from fragbench.core.pool import Pool
from fragbench.estimators.bayes_binary import BinaryBayes
from fragbench.models.bayes.binary import LogDensity
from fragbench.models.bayes.constrained import constrained_prior
from fragbench.settings import Number, component


@component
class ReferencePrior(BinaryBayes):
    """The prior is Jeffreys' times a power of β, after Van Biesbroeck, Gauchy, Feau and Garnier.

    The curve is the lognormal one at the posterior medians of α and β, given failures and
    survivals. The band is a credible interval.

    Parameters
    ----------
    integration
        ``"quadrature"``, or ``"mcmc"`` for adaptive Metropolis–Hastings.
    draws
        In each of four chains, under ``"mcmc"``.
    power
        Of β, from 0 to under 2. With 0 the prior is Jeffreys'.

    Examples
    --------
    >>> import numpy as np
    >>> from fragbench import Observations
    >>> rng = np.random.default_rng(0)
    >>> im = rng.lognormal(0, 0.6, 200)
    >>> observed = Observations.of_table(im, im * rng.lognormal(0, 0.3, 200), threshold=1.0)
    >>> curve = ReferencePrior().fit(observed, rng)
    >>> f"median {curve.median:.1f}, beta {curve.beta:.1f}"
    'median 1.0, beta 0.3'
    """

    power: Annotated[Number, Field(ge=0, lt=2)] = 0.5

    def prior(self, pool: Pool) -> LogDensity:
        return constrained_prior(pool, self.power)
