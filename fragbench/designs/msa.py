"""Multiple-stripe analysis with scaled records, after Baker (2015)."""

import math
from typing import Annotated

import numpy as np
from pydantic import Field
from scipy.special import ndtr

from fragbench.arrays import FloatArray
from fragbench.core.design import Draws, check_enough_left
from fragbench.core.pool import Pool
from fragbench.core.traits import Trait
from fragbench.designs.ladders import Ladders
from fragbench.models.bayes.binary import BinaryPosterior
from fragbench.models.parametric.lognormal import Domain
from fragbench.settings import Probability, component

# What an engineer expects of β before any run: 0.4, within a factor of about 1.6.
_USUAL_LOG_BETA, _LOG_BETA_DEVIATION = math.log(0.4), 0.5
_MEDIAN_NODES, _BETA_NODES, _LEVEL_NODES = 150, 9, 60
_NEGLIGIBLE = 1e-4  # of the highest posterior weight
_SAME_STRIPE = 0.1  # in log IM: a stripe is not moved by less
_RARE = 0.002  # the share of the pool that lies beyond every stripe, at either end

_Stripes = Annotated[tuple[Probability, ...], Field(min_length=2, max_length=50)]


@component
class ScaledStripes:
    """Scales records to a few stripes, which it places from the results so far (after Baker).

    The stripes lie where the chance of failure is expected to take the given values, so they start
    far apart and close in. They are reviewed each time the number of results has doubled. They take
    turns, and each goes through the records that can be scaled to it, in a random order.

    Parameters
    ----------
    probabilities
        The chance of failure at which each stripe aims.

    Examples
    --------
    >>> from fragbench import Study
    >>> rng = np.random.default_rng(0)
    >>> parent, scale = np.arange(8000) % 40, np.geomspace(0.1, 10, 8000)
    >>> demand = scale * rng.lognormal(0, 0.4, 40)[parent]
    >>> study = Study(ScaledStripes(), Pool(scale, parent=parent, scale=scale), 2.0, rng)
    >>> for _ in range(30):
    ...     draws = study.ask(4)
    ...     study.tell(draws, demand[draws.ids])
    >>> bool(0.3 < study.observed.failed.mean() < 0.6)
    True
    """

    probabilities: _Stripes = (0.15, 0.35, 0.55, 0.8)

    needs = frozenset({Trait.SCALINGS})

    def start(self, pool: Pool, threshold: float, rng: np.random.Generator) -> "StripeSampler":
        return StripeSampler(pool, Ladders(pool, rng), threshold, np.array(self.probabilities))


class StripeSampler:
    """One run of the design. All IMs are logarithms."""

    def __init__(self, pool: Pool, ladders: Ladders, threshold: float, aims: FloatArray) -> None:
        self._pool, self._ladders, self._threshold, self._aims = pool, ladders, threshold, aims
        low, high = np.quantile(pool.log_im, [_RARE, 1 - _RARE])
        self._levels = np.linspace(low, high, _LEVEL_NODES)
        self._told: list[int] = []
        self._failed: list[bool] = []
        # The stripes start at different records: another record tells more than another scaling.
        self._cursors = [len(ladders) * stripe // len(aims) for stripe in range(len(aims))]
        self._stripes, self._turn, self._review = self._place(), 0, len(aims)

    def ask(self, count: int = 1) -> Draws:
        check_enough_left(count, np.count_nonzero(self._ladders.free))
        if count and len(self._told) >= self._review:
            placed, self._review = self._place(), 2 * len(self._told)
            stays = np.abs(placed - self._stripes) < _SAME_STRIPE
            self._stripes = np.where(stays, self._stripes, placed)
        ids = np.empty(count, np.int64)
        for index in range(count):
            ids[index] = self._choose(self._turn)
            self._ladders.free[ids[index]] = False
            self._turn = (self._turn + 1) % len(self._aims)
        return Draws(ids)

    def tell(self, draws: Draws, demand: FloatArray) -> None:
        self._ladders.free[draws.ids] = False
        self._told += draws.ids.tolist()
        self._failed += (demand > self._threshold).tolist()

    def exchange(self, drawn: Draws, recorded: Draws) -> None:
        self._ladders.free[drawn.ids], self._ladders.free[recorded.ids] = True, False

    def _choose(self, stripe: int) -> int:
        ladders, level = self._ladders, self._stripes[stripe]
        for _ in range(len(ladders)):
            rungs = ladders.rungs(self._cursors[stripe])
            self._cursors[stripe] = (self._cursors[stripe] + 1) % len(ladders)
            low, high = ladders.log_im[rungs[[0, -1]]]
            # The factors' range reaches beyond the outermost rungs by about one spacing.
            slack = (high - low) / max(len(rungs) - 1, 1)
            within = low - slack <= level <= high + slack
            if within and (chosen := ladders.nearest(rungs, level)) is not None:
                return chosen
        return int(np.where(ladders.free, np.abs(ladders.log_im - level), np.inf).argmin())

    def _place(self) -> FloatArray:
        """Return the levels at which the posterior mean of a lognormal curve meets the aims."""
        domain = Domain.around(self._pool)
        log_median, log_beta = np.meshgrid(
            np.linspace(*domain[:2], _MEDIAN_NODES),
            _USUAL_LOG_BETA + _LOG_BETA_DEVIATION * np.linspace(-3, 3, _BETA_NODES),
        )
        outcomes = self._pool.log_im[self._told], np.array(self._failed, bool)
        density = BinaryPosterior(*outcomes, _log_prior, domain)(log_median, log_beta)
        weights = np.exp(density - density.max())
        kept = weights > _NEGLIGIBLE
        curves = ndtr((self._levels[:, None] - log_median[kept]) / np.exp(log_beta[kept]))
        return np.interp(self._aims, curves @ weights[kept] / weights[kept].sum(), self._levels)


def _log_prior(log_median: FloatArray, log_beta: FloatArray) -> FloatArray:
    return -(((log_beta - _USUAL_LOG_BETA) / _LOG_BETA_DEVIATION) ** 2) / 2
