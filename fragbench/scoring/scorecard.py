"""Every score that applies to one method on one problem."""

import copy
from typing import Self

from fragbench.core.curve import Curve
from fragbench.core.estimator import Estimator, ParametricEstimator
from fragbench.core.im_range import ImRange
from fragbench.core.observations import Observations
from fragbench.estimators.least_squares import LeastSquaresCurve, two_run_test
from fragbench.problems.problem import OpenProblem, Problem
from fragbench.scoring.credibility import CredibilityScorer
from fragbench.scoring.scorer import LEVEL, Scorer
from fragbench.scoring.surrogate import SurrogateScorer
from fragbench.scoring.unreferenced import unreferenced_scores


class Scorecard:
    """Scores the curves of one estimator on one problem, with or without a reference."""

    def __init__(
        self, problem: Problem | OpenProblem, estimator: Estimator, im_range: ImRange | None
    ) -> None:
        self.surrogate = SurrogateScorer(problem, im_range)
        self._referenced: tuple[Scorer, CredibilityScorer] | None = None
        self._target, self._im_range = None, im_range
        if isinstance(problem, Problem):
            self._referenced = Scorer(problem), CredibilityScorer(problem)
            if isinstance(estimator, ParametricEstimator):
                whole = Observations.of_whole(problem.pool, problem.threshold, problem.demand)
                self._target = estimator.target(whole)

    def for_replicate(self, own: Problem) -> Self:
        """Return that of a replicate with its own pool. The truth stays that of the population."""
        assert self._referenced is not None
        card, (scorer, credibility) = copy.copy(self), self._referenced
        card._referenced = scorer.tested_on(own), credibility
        card.surrogate = SurrogateScorer(own, self._im_range)
        return card

    @property
    def least_loss(self) -> float | None:
        return None if self._referenced is None else self._referenced[0].least_loss

    def score(self, curve: Curve, observed: Observations, paid: int) -> dict[str, float]:
        if self._referenced is None:
            scores = unreferenced_scores(curve, observed) | {"no_result": 1 - len(observed) / paid}
        else:
            scorer, credibility = self._referenced
            scores = scorer.score(curve, observed, self._target) | credibility.score(curve)
        return scores | self.surrogate.score(curve)

    def score_pair(self, first: Curve, second: Curve) -> dict[str, float]:
        """Score two independent replicates against each other."""
        if not (isinstance(first, LeastSquaresCurve) and isinstance(second, LeastSquaresCurve)):
            return {}
        if len(first.observed) != len(second.observed):  # some runs had no result
            return {}
        test = two_run_test(first, second)
        scores = {
            "two_run_statistic": test.statistic,
            "two_run_rejection": 1.0 * (test.p_value < 1 - LEVEL),
        }
        if self._target is not None:
            scores["pooled_coverage"] = 1.0 * (test.pooled.region_level(*self._target) <= LEVEL)
        return scores
