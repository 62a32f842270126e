"""Running a design and an estimator on a problem, many times over."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fragbench.analysis.interface import Analysis
from fragbench.arrays import FloatArray
from fragbench.core.checks import check_curve
from fragbench.core.curve import Curve
from fragbench.core.design import Design
from fragbench.core.estimator import Estimator
from fragbench.core.im_range import HasImRange, ImRange
from fragbench.core.pool import Pool
from fragbench.core.study import Study
from fragbench.errors import InputError
from fragbench.keys.users_code import is_built_in
from fragbench.problems.columns import Progress
from fragbench.problems.problem import OpenProblem, Problem
from fragbench.scoring.scorecard import Scorecard
from fragbench.scoring.scorer import LEVEL
from fragbench.streams import stream

_CURVE_POINTS = 128
_WARM_UP_SIZE = 40


@dataclass(frozen=True, eq=False)
class Replicate:
    """What is kept of one run of a method."""

    scores: list[dict[str, float]]  # at each checkpoint
    statuses: list[str]  # at each checkpoint
    curve: FloatArray  # rows: the last curve and its band's limits, on `curve_grid`
    sampled_im: FloatArray
    details: dict[str, FloatArray]  # for further figures; only the first replicate has any


def curve_grid(pool: Pool) -> FloatArray:
    """Return the IMs at which curves are stored: even in log over the pool's range."""
    return np.exp(np.linspace(*pool.log_range, _CURVE_POINTS))


class Trial:
    """A method on a problem. Replicate r is the same whichever others are run."""

    def __init__(
        self,
        problem: Problem | OpenProblem,
        design: Design,
        estimator: Estimator,
        checkpoints: Sequence[int],
        seed: int = 0,
        im_range: ImRange | None = None,
        batch: int = 1,
        analysis: Analysis | None = None,
        on_analysis: Progress | None = None,
    ) -> None:
        self._problem, self._design, self._estimator = problem, design, estimator
        self._checkpoints, self._seed, self._batch = checkpoints, seed, batch
        self._im_range, self._analysis, self._on_analysis = im_range, analysis, on_analysis
        self._pool_im = problem.pool.im.copy()
        scored = design.im_range if isinstance(design, HasImRange) else im_range
        self.scorecard = Scorecard(problem, estimator, scored)

    def replicates(self, first: int, stop: int) -> Iterator[Replicate]:
        earlier: list[Curve] = []
        if isinstance(self._problem, Problem):
            self._warm_up()
        for index in range(first, stop):
            replicate, curves = self._run(index, self._analysis)
            # Odd replicates are also scored against the one before, if their kind of curve can be.
            if index % 2 and (earlier or any(self.scorecard.score_pair(c, c) for c in curves)):
                earlier = earlier or self._run(index - 1)[1]
                for scores, *pair in zip(replicate.scores, earlier, curves, strict=True):
                    scores |= self.scorecard.score_pair(*pair)
            earlier = curves
            yield replicate

    def _warm_up(self) -> None:
        """Compile and fill the caches on a small run, so that `seconds` times the method alone."""
        problem, rng = self._own(0)[0], stream(self._seed, "warm-up")
        study = Study(self._design, problem.pool, problem.threshold, rng)
        for _ in range(min(self._checkpoints[-1], _WARM_UP_SIZE)):
            draws = study.ask()
            study.tell(draws, problem.simulate(draws.ids))
        self._estimator.fit(study.observed, rng)

    def _own(self, index: int) -> tuple[Problem | OpenProblem, Scorecard]:
        """Every method meets the same pool in replicate r."""
        problem = self._problem
        if isinstance(problem, OpenProblem) or problem.records_per_replicate is None:
            return problem, self.scorecard
        own = problem.drawn(stream(self._seed, "own pool", index))
        return own, self.scorecard.for_replicate(own)

    def _run(self, index: int, analysis: Analysis | None = None) -> tuple[Replicate, list[Curve]]:
        (problem, scorecard), scores, curves = self._own(index), [], []
        paid: list[int] = []
        started = time.perf_counter()
        # The stream names no design or estimator: estimators under one design see the same draws.
        rng = stream(self._seed, "design", index)
        study = Study(self._design, problem.pool, problem.threshold, rng)
        sampling = time.perf_counter() - started
        for checkpoint in self._checkpoints:
            started = time.perf_counter()
            while len(paid) < checkpoint:
                draws = study.ask(min(self._batch, checkpoint - len(paid)))
                study.tell_known(draws, problem.simulate(draws.ids))
                paid += draws.ids.tolist()
            sampled = time.perf_counter()
            observed = study.observed
            curve = self._estimator.fit(
                observed, stream(self._seed, "estimator", index, checkpoint)
            )
            sampling += sampled - started
            seconds = sampling + time.perf_counter() - sampled
            if not is_built_in(curve):
                check_curve(curve, curve_grid(problem.pool))
            scores.append(scorecard.score(curve, observed, checkpoint) | {"seconds": seconds})
            curves.append(curve)
        if not np.array_equal(self._problem.pool.im, self._pool_im):
            self._problem.pool.im[:] = self._pool_im  # the next cell may share this pool
            raise InputError("The design or the estimator changed pool.im. Work on a copy.")
        if not len(study):
            raise InputError(
                f"None of the {len(paid)} runs gave a result. Mend the solver, "
                "then add structure.retry=true."
            )
        grid = curve_grid(self._problem.pool)
        drawn = np.array([curve.probability(grid), *curve.band(grid, LEVEL)])
        details = {} if index else scorecard.surrogate.details(curve, grid)
        if analysis is not None:
            rng = stream(self._seed, "analysis", index)
            findings = analysis.analyse(curve, observed, rng, self._im_range, self._on_analysis)
            scores[-1] |= findings.scores
            details |= {} if index else findings.details
        statuses = [str(each.status) for each in curves]
        return Replicate(scores, statuses, drawn, problem.pool.im[paid], details), curves
