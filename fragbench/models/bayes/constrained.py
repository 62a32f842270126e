"""The constrained reference prior, after Van Biesbroeck, Gauchy, Feau and Garnier."""

from fragbench.arrays import FloatArray
from fragbench.core.pool import Pool
from fragbench.models.bayes.binary import LogDensity
from fragbench.models.bayes.priors import jeffreys_prior


def constrained_prior(pool: Pool, power: float) -> LogDensity:
    """Return Jeffreys' prior times β^power, under which separated outcomes leave β above zero."""
    jeffreys = jeffreys_prior(pool)

    def log_density(log_median: FloatArray, log_beta: FloatArray) -> FloatArray:
        return jeffreys(log_median, log_beta) + power * log_beta

    return log_density
