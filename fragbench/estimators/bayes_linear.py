"""Bayesian regression of the log demand on the log IM, in closed form."""

import math

import numpy as np

from fragbench.core.curve import Status
from fragbench.core.observations import Observations, log_margin
from fragbench.models.bayes.curve import Lines, PosteriorCurve
from fragbench.models.bayes.linear import Form, LinearPosterior, degeneracy, finite_margin
from fragbench.models.parametric.dependence import LineEffects
from fragbench.models.parametric.lognormal import Domain
from fragbench.numerics.lattice import lattice
from fragbench.settings import component

# A line that needs more than this, in log IM, to rise by σ or to reach the threshold is flat.
_FARTHEST = 50.0


@component
class BayesLinear:
    """The low-fidelity model of Van Biesbroeck, Gauchy, Feau and Garnier (section 1).

    The log demand is linear in log IM, with normal scatter σ. The curve is that of the
    least-squares line and the posterior median of σ.

    Parameters
    ----------
    form
        ``"joint"`` keeps the correlation of the line's intercept and slope. ``"printed"`` drops it,
        as the paper's (11) does, and then depends on the IM's unit.

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> im = rng.lognormal(0, 0.6, 200)
    >>> observed = Observations.of_table(im, im * rng.lognormal(0, 0.3, 200), threshold=1.0)
    >>> curve = BayesLinear().fit(observed, rng)
    >>> f"median {curve.median:.1f}, beta {curve.beta:.1f}"
    'median 1.0, beta 0.3'
    """

    form: Form = "joint"

    reads_demands = True

    def fit(self, observed: Observations, rng: np.random.Generator) -> PosteriorCurve:
        return self._fit(observed)

    def target(self, whole: Observations) -> tuple[float, float]:
        curve = self._fit(whole)
        return curve.median, curve.beta

    def _fit(self, observed: Observations) -> PosteriorCurve:
        margin = log_margin(observed.demand, observed.threshold)
        if cause := degeneracy(observed.log_im, margin):
            return _uninformed(observed, cause)
        posterior = LinearPosterior.fit(observed.log_im, margin, self.form)
        if posterior.slope * _FARTHEST <= max(posterior.scatter, abs(posterior.mean_margin)):
            return _uninformed(observed, Status.FALLING)
        log_median = posterior.mean_log_im - posterior.mean_margin / posterior.slope
        median, beta = math.exp(log_median), posterior.scatter / posterior.slope
        exact, rows = posterior.exact, (observed.pool.parent, observed.ids, observed.log_im)
        if effects := LineEffects.of(*rows, finite_margin(margin)):
            posterior = posterior.tempered(effects)
        # α and β are ratios with no moments, so their covariance is the delta method's.
        jacobian = -beta * np.array([[median, median * (log_median - posterior.centre)], [0, beta]])
        covariance = jacobian @ posterior.covariance() @ jacobian.T
        faults = {
            Status.COLLAPSES: np.isposinf(margin).any(),
            Status.NO_FAILURE: not observed.failed.any(),
            Status.ONLY_FAILURES: observed.failed.all(),
            Status.NO_COVARIANCE: exact,
        }
        status = next((fault for fault, found in faults.items() if found), Status.OK)
        return PosteriorCurve(median, beta, status, covariance, posterior.lines(), posterior)


def _uninformed(observed: Observations, status: Status) -> PosteriorCurve:
    """Spread the curves evenly over the domain."""
    left, right, bottom, top = Domain.around(observed.pool)
    across, up, _ = lattice()
    lines = Lines.of_lognormals(left + across * (right - left), bottom + up * (top - bottom))
    median, beta = math.exp(np.median(lines.log_median)), float(np.median(lines.beta))
    return PosteriorCurve(median, beta, status, None, lines, None)
