"""The Gaussian-process surrogate of the log demand (Gauchy's thesis, 5.5)."""

from dataclasses import replace
from typing import Annotated

import numpy as np
from pydantic import Field

from fragbench.arrays import IntArray
from fragbench.core.curve import NoCurve, Status
from fragbench.core.observations import Observations
from fragbench.core.pool import Pool
from fragbench.core.traits import Trait
from fragbench.models.gp.curve import SurrogateCurve
from fragbench.models.gp.process import Posterior
from fragbench.models.gp.screening import ScreenedCurve, parameter_p_values
from fragbench.models.gp.training import SurrogateSettings, training_data
from fragbench.models.parametric.dependence import LineEffects
from fragbench.settings import Integer, Probability, component

_MIXTURE_SIZE = 32  # draws of the hyperparameters that a curve averages over


@component
class GaussianProcess(SurrogateSettings):
    """Regresses the log demand on the IM and on the uncertain parameters in `Pool.seen`.

    The kernel is Matérn's, and the curve is the posterior mean (Gauchy's thesis, 5.5).

    Parameters
    ----------
    trend
        ``"zero"`` or ``"linear"``: the process's mean of log(demand / threshold).
    noise
        ``"constant"``, or ``"ramp"`` for a deviation that is linear in the IM above a floor.
    hyperparameters
        ``"likelihood"`` maximises the likelihood, and ``"map"`` the posterior under the jointly
        robust prior. ``"mcmc"`` averages over that posterior.
    noise_prior
        Whether to add the prior 1 / σε² on the noise (thesis, 8.6.1). It needs a prior to add to,
        so not ``"likelihood"``.
    draws
        In each of four chains, under ``"mcmc"``.
    screening
        The level of the HSIC test that a parameter must pass to be kept (thesis, 8.4.1), such as
        0.05. By default all are kept.

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> im = rng.lognormal(0, 0.6, 50)
    >>> observed = Observations.of_table(im, im * rng.lognormal(0, 0.3, 50), threshold=1.0)
    >>> curve = GaussianProcess().fit(observed, rng)
    >>> curve.probability([0.4, 2.5]).round(1)
    array([0., 1.])
    """

    draws: Annotated[Integer, Field(ge=100, le=100_000)] = 2000
    screening: Probability | None = None

    sees = frozenset({Trait.PARAMETERS})
    reads_demands = True

    def memory(self, count: int) -> int:
        """Return the bytes that a fit of `count` points needs."""
        return 8 * count**2 * (6 + 2 * _MIXTURE_SIZE * (self.hyperparameters == "mcmc"))

    def fit(self, observed: Observations, rng: np.random.Generator) -> SurrogateCurve | NoCurve:
        if not len(observed):
            return NoCurve(Status.TOO_FEW)
        if self.screening is None or not observed.pool.seen:
            return self._fit(observed, rng)
        p_values = parameter_p_values(observed, rng)
        kept = tuple(name for name, p_value in p_values.items() if p_value <= self.screening)
        narrowed = replace(observed, pool=replace(observed.pool, seen=kept))
        return ScreenedCurve.of(self._fit(narrowed, rng), p_values)

    def _fit(self, observed: Observations, rng: np.random.Generator) -> SurrogateCurve:
        data = training_data(observed.pool, observed.threshold, observed.ids, observed.demand)
        evidence, status, diagnostics = self.evidence(data, observed.pool), data.status, {}
        if self.hyperparameters == "mcmc":
            chains = evidence.sample(self.draws, rng)
            chosen = chains.pooled[np.linspace(0, len(chains.pooled) - 1, _MIXTURE_SIZE, dtype=int)]
            diagnostics = chains.diagnostics
            if not (chains.converged or status.degenerate):
                status = Status.NOT_CONVERGED
        else:
            chosen = evidence.maximise()[None]
        posteriors = [evidence.process(each).condition(data.points, data.values) for each in chosen]
        if any(each.regularised for each in posteriors) and not status.degenerate:
            status = Status.REGULARISED
        effects = _effects(observed.pool, data.ids, posteriors[0])
        return SurrogateCurve(observed.pool, posteriors, status, diagnostics, effects)


def _effects(pool: Pool, ids: IntArray, posterior: Posterior) -> LineEffects | None:
    """Measure them on the errors of predicting each run from the others."""
    if pool.parent is None:
        return None
    mean, variance = posterior.leave_one_out()
    errors = (posterior.values - mean) / np.sqrt(variance)
    return LineEffects.of(pool.parent, ids, pool.log_im[ids], errors)
