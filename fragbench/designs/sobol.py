"""The design that maximises a Sobol' index of the fragility curve.

Equation numbers are those of Van Biesbroeck, Gauchy, Feau and Garnier, "Design of experiments
based on a low fidelity model for seismic fragility curves estimation".
"""

from typing import Annotated

import numpy as np
from pydantic import Field

from fragbench.arrays import FloatArray, IntArray
from fragbench.core.design import Draws, check_enough_left
from fragbench.core.observations import log_margin
from fragbench.core.pool import Pool
from fragbench.models.bayes.curve import Lines
from fragbench.models.bayes.linear import FEWEST_POINTS, Form, LinearPosterior, degeneracy
from fragbench.numerics.lattice import COARSE
from fragbench.numerics.normal import ndtr_in_place
from fragbench.settings import Integer, component

_NODES = 48  # of the integral over the IM
_SCAN, _REFINEMENT = 24, 9  # candidates scored over the transition, then around the best of them
_SATURATED = 4.0  # a probit beyond which a curve no longer varies
_LOG_SPAN = 8.0  # IMs this far below the integral's top, in log, add nothing to it


@component
class SobolIndex:
    """Simulates where a failure or a survival would move the mean curve most.

    It starts with random draws of distinct IMs, and steers by the Bayesian log-linear model (Van
    Biesbroeck, Gauchy, Feau and Garnier, section 2.2). No candidate is simulated twice. The draws
    carry no importance weights.

    Parameters
    ----------
    form
        ``"joint"`` keeps the correlation of the line's intercept and slope. ``"printed"`` drops it,
        as the paper's (11) does, and then depends on the IM's unit.
    initial_size
        The number of results before the first fit: at least 3.

    Examples
    --------
    >>> from fragbench import Study
    >>> rng = np.random.default_rng(0)
    >>> pool = Pool(rng.lognormal(0, 0.6, 1000))
    >>> study = Study(SobolIndex(), pool, threshold=2.0, rng=rng)
    >>> for _ in range(4):
    ...     draws = study.ask(5)
    ...     study.tell(draws, pool.im[draws.ids] * rng.lognormal(0, 0.2, 5))
    >>> bool(1.4 < np.median(study.observed.im[-5:]) < 2.8)  # near the median capacity
    True
    """

    form: Form = "joint"
    initial_size: Annotated[Integer, Field(ge=FEWEST_POINTS)] = FEWEST_POINTS

    def start(self, pool: Pool, threshold: float, rng: np.random.Generator) -> "SobolSampler":
        return SobolSampler(self, pool, threshold, rng)


class Index:
    """∫ Var E[P(a) | S] da from 0 to the highest IM, where S is the next outcome (17 to 19).

    For a binary S with mean p the integrand is Cov(P(a), P(candidate))² / (p (1 − p)).
    """

    def __init__(self, lines: Lines, highest_log_im: float) -> None:
        self._lines = lines
        with np.errstate(divide="ignore"):
            ends = (np.array([[-_SATURATED], [_SATURATED]]) - lines.height) / lines.slope
        # Nodes even in log IM, where some curve varies, resolve it whatever the pool's range.
        self.transition = lines.centre + ends.min(), lines.centre + ends.max()
        top = min(self.transition[1], highest_log_im)
        bottom = np.clip(self.transition[0], top - _LOG_SPAN, top)
        nodes, step = np.linspace(bottom, top, _NODES, retstep=True)
        # The trapezoid rule, with da = a d(log a) in units of the highest IM.
        self._weights = step * np.exp(nodes - highest_log_im)
        self._weights[[0, -1]] /= 2
        self._deviations, mean = _curves_and_mean(lines, nodes)
        self._deviations -= mean[:, None]

    def __call__(self, log_im: FloatArray) -> FloatArray:
        curves, mean = _curves_and_mean(self._lines, log_im)
        covariance = curves @ self._deviations.T / len(self._lines)
        return covariance**2 @ self._weights / np.maximum(mean * (1 - mean), 1e-12)


def _curves_and_mean(lines: Lines, log_im: FloatArray) -> tuple[FloatArray, FloatArray]:
    curves = ndtr_in_place(lines.probits(log_im))
    return curves, curves.dot(np.full(len(lines), 1 / len(lines)))


class SobolSampler:
    """One run of `SobolIndex`. A rank is a position among the free candidates, by rising IM."""

    def __init__(
        self, design: SobolIndex, pool: Pool, threshold: float, rng: np.random.Generator
    ) -> None:
        self._design, self._pool, self._threshold, self._rng = design, pool, threshold, rng
        self._free = pool.bins.members  # by rising IM
        self._free_log_im = pool.log_im[self._free]
        self._pending: list[int] = []
        self._ids: list[int] = []
        self._margin: list[float] = []

    def ask(self, count: int = 1) -> Draws:
        check_enough_left(count, len(self._free))
        believed, believed_count, ids = self._posterior(), 0, np.empty(count, np.int64)
        for turn in range(count):
            if believed is None:
                rank = self._random_start()
            else:
                # A run still out is taken to return its mean, so that the next allows for it.
                for log_im in self._pool.log_im[self._pending[believed_count:]].tolist():
                    believed = believed.with_pending(log_im)
                believed_count = len(self._pending)
                rank = self._best_candidate(believed)
            ids[turn] = self._free[rank]
            self._pending.append(int(ids[turn]))
            self._take(rank)
        return Draws(ids)

    def tell(self, draws: Draws, demand: FloatArray) -> None:
        told = draws.ids.tolist()
        if unasked := set(told).difference(self._pending):
            self._take(np.flatnonzero(np.isin(self._free, list(unasked))))
        self._pending = [each for each in self._pending if each not in told]
        self._ids += told
        self._margin += log_margin(demand, self._threshold).tolist()

    def exchange(self, drawn: Draws, recorded: Draws) -> None:
        self._pending[-len(drawn.ids) :] = recorded.ids.tolist()
        members = self._pool.bins.members
        self._free = members[np.isin(members, self._free) | np.isin(members, drawn.ids)]
        self._free_log_im = self._pool.log_im[self._free]
        self._take(np.flatnonzero(np.isin(self._free, recorded.ids)))

    def _take(self, ranks: IntArray | int) -> None:
        self._free = np.delete(self._free, ranks)
        self._free_log_im = np.delete(self._free_log_im, ranks)

    def _posterior(self) -> LinearPosterior | None:
        log_im, margin = self._pool.log_im[self._ids], np.array(self._margin)
        if len(margin) < self._design.initial_size or degeneracy(log_im, margin):
            return None
        return LinearPosterior.fit(log_im, margin, self._design.form)

    def _random_start(self) -> int:
        used = self._pool.log_im[self._ids + self._pending]
        rank = self._rng.integers(len(self._free))
        if self._free_log_im[rank] in used:
            fresh = np.flatnonzero(~np.isin(self._free_log_im, used))
            rank = self._rng.choice(fresh) if len(fresh) else rank
        return int(rank)

    def _best_candidate(self, posterior: LinearPosterior) -> int:
        free = self._free_log_im
        index = Index(posterior.lines(COARSE), self._pool.log_range[1])
        low, high = np.clip(index.transition, free[0], free[-1])
        for count in (_SCAN, _REFINEMENT):
            scored = self._neighbours(np.linspace(low, high, count))
            best, step = scored[index(scored).argmax()], (high - low) / (count - 1)
            low, high = best - step, best + step
        # Among equal IMs the pool's order must not decide.
        return int(self._rng.integers(free.searchsorted(best), free.searchsorted(best, "right")))

    def _neighbours(self, log_im: FloatArray) -> FloatArray:
        """Return the distinct log IMs of the free candidates nearest to these."""
        free = self._free_log_im
        rank = free.searchsorted(log_im)
        below, above = free[np.maximum(rank - 1, 0)], free[np.minimum(rank, len(free) - 1)]
        return np.unique(np.where(log_im - below < above - log_im, below, above))
