"""Trials of `method=multifidelity` that the leaderboard does not make, on its problems.

    python -m benchmarks.multifidelity TRIAL [PROBLEM ...] [--set NAME] [--data DIR]

long        on to 500 runs
noise       every feature shuffled over the pool, beside `mle`, to 500 runs
misleading  one feature that is the demand itself, but hides a third of the failures; likewise
stopping    batches of 4, until a campaign would say to stop
pushover    with and without the structure's own pushover curve, or its strength alone
timing      the slowest choice of a run, and a fit, on the whole pool
"""

import argparse
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from fragbench import BoundaryDesign, MaximumLikelihood, MultifidelityRegression, Random, Study
from fragbench.board.catalogue import SETS, select
from fragbench.board.running import Settings, problem_point
from fragbench.campaign.advice import advise
from fragbench.config.cell import Cell
from fragbench.motions.block import GRAVITY
from fragbench.problems.problem import Problem
from fragbench.problems.pushover_features import OWN, backbone_of
from fragbench.problems.recipe import Recipe
from fragbench.runner.replicates import Trial
from fragbench.scoring.scorer import Scorer
from fragbench.streams import stream

OURS, MLE = (BoundaryDesign(), MultifidelityRegression()), (Random(), MaximumLikelihood())
METRICS = ["ise", "band_coverage", "median_coverage", "risk_coverage", "features_explain"]
Rows = Iterator[dict[str, object]]
Build = Callable[..., Problem]


def scored(name: str, problem: Problem, method: tuple, sizes: list[int], replicates: int) -> Rows:
    most = len(problem.drawn(stream(0, "own pool", 0)).pool)
    sizes = sorted({min(size, most) for size in sizes})
    for index, run in enumerate(Trial(problem, *method, sizes).replicates(0, replicates)):
        for size, scores in zip(sizes, run.scores, strict=True):
            yield {"entry": name, "n": size, "replicate": index} | scores


def with_features(problem: Problem, features: dict[str, np.ndarray]) -> Problem:
    pool = replace(problem.pool, features=features)
    return replace(problem, pool=pool, test=pool if problem.test is problem.pool else problem.test)


def shuffled(problem: Problem) -> Problem:
    rng, features = np.random.default_rng(0), problem.pool.features
    return with_features(problem, {name: rng.permutation(own) for name, own in features.items()})


def deceiving(problem: Problem) -> Problem:
    """Near the boundary that it suggests, this feature is never found wrong."""
    rng, threshold = np.random.default_rng(0), problem.threshold
    feature = np.clip(problem.demand, threshold / 100, 3 * threshold)
    hidden = (problem.demand > threshold) & (rng.random(len(feature)) < 1 / 3)
    feature[hidden] = threshold * rng.uniform(0.2, 0.6, hidden.sum())
    return with_features(problem, {"cheap_model": feature * rng.lognormal(0, 0.03, len(feature))})


def long(build: Build, replicates: int) -> Rows:
    yield from scored("ours", build(), OURS, [120, 500], replicates)


def spoilt(spoil: Callable[[Problem], Problem]) -> Callable[[Build, int], Rows]:
    def trial(build: Build, replicates: int) -> Rows:
        problem = spoil(build())
        yield from scored("ours", problem, OURS, [500], replicates)
        yield from scored("mle", problem, MLE, [500], 4 * replicates)

    return trial


def stopping(build: Build, replicates: int, width: float = 0.2, budget: int = 120) -> Rows:
    problem = build()
    scorer = Scorer(problem)
    for index in range(replicates):
        own, rng = problem.drawn(stream(0, "own pool", index)), stream(0, "design", index)
        study, go_on = Study(OURS[0], own.pool, own.threshold, rng), True
        while go_on and len(study) < budget:
            for _ in range(3 if len(study) in (0, *range(48, budget)) else 1):
                draws = study.ask(4)
                study.tell(draws, own.simulate(draws.ids))
            curve = OURS[1].fit(study.observed, rng)
            go_on = advise(curve, study.observed, width, len(own.pool) - len(study)).go_on
        ended = {"entry": "budget spent" if go_on else "stopped", "n": 0, "runs": len(study)}
        yield ended | {"replicate": index} | scorer.score(curve, study.observed, None)


def pushover(build: Build, replicates: int) -> Rows:
    for name in ("without", "strength", "curve"):
        yield from scored(name, build(name), OURS, [20, 120], replicates)


def timing(build: Build, replicates: int) -> Rows:
    problem = build()
    for index in range(-1, replicates):  # the first loads the compiled code
        rng, asks = stream(0, "design", index + 1), []
        study = Study(OURS[0], problem.pool, problem.threshold, rng)
        for size in (20, 120, 500):
            while len(study) < size:
                start, draws = time.perf_counter(), study.ask()
                asks.append(time.perf_counter() - start)
                study.tell(draws, problem.simulate(draws.ids))
            start, _ = time.perf_counter(), OURS[1].fit(study.observed, rng)
            taken = {"fit_s": time.perf_counter() - start, "slowest_ask_s": max(asks)}
            if index >= 0:
                yield {"entry": f"pool of {len(problem.pool)}", "n": size} | taken


TRIALS = {
    "long": long,
    "noise": spoilt(shuffled),
    "misleading": spoilt(deceiving),
    "stopping": stopping,
    "pushover": pushover,
    "timing": timing,
}


def builder(recipe: Recipe, cache: Path) -> Build:
    def build(given: str = "without") -> Problem:
        own = replace(recipe, features=True, twin=False)
        if given != "without":
            strength = own.structure.pushover().acceleration.max() / GRAVITY
            own = replace(
                own, pushover=backbone_of(OWN if given == "curve" else strength, own.structure)
            )
        return own.build(cache)

    return build


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("trial", choices=TRIALS)
    parser.add_argument("problems", nargs="*")
    parser.add_argument("--set", choices=[*SETS, "all"], default=SETS[0])
    parser.add_argument("--data", type=Path)
    parser.add_argument("--replicates", type=int, default=100)
    parser.add_argument("--outputs", type=Path, default=Path("outputs"))
    given = parser.parse_args()
    settings, rows = Settings(given.outputs / "board", given.replicates, data=given.data), []
    for problem in select(given.problems, SETS if given.set == "all" else (given.set,), False):
        if given.data or not problem.path:
            print(problem.name, file=sys.stderr, flush=True)
            recipe = Cell.build(problem_point(problem, settings).config).recipe
            build = builder(recipe, settings.outputs / "cache")
            with threadpool_limits(1, "blas"):
                found = TRIALS[given.trial](build, given.replicates)
                rows += [{"problem": problem.name} | row for row in found]
    table = pd.DataFrame(rows)
    table.to_csv(settings.outputs / f"trial-{given.trial}.csv", index=False)
    shown = [name for name in (*METRICS, "runs", "slowest_ask_s", "fit_s") if name in table]
    means = table.groupby(["problem", "entry", "n"])[shown].mean()
    print(means.to_string(float_format="{:.3g}".format))


if __name__ == "__main__":
    main()
