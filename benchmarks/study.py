"""Four limit states of the degrading frame on scaled records, against a full IDA.

    python -m benchmarks.study RECORDS [--trials N] [--structure NAME]

The default method runs as a campaign would, in batches of 4, and knows only the first period.
"""

import argparse
import sys
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from fragbench import (
    BoundaryDesign,
    MaximumLikelihood,
    MultifidelityRegression,
    Observations,
    Study,
)
from fragbench.assessment.findings import NamedCurve, assess_curves
from fragbench.assessment.measures import Measure
from fragbench.campaign.advice import advise_all
from fragbench.campaign.curves import fit_states
from fragbench.config.cell import Cell
from fragbench.config.composition import compose_grid
from fragbench.core.limit_state import COLLAPSE, LimitState
from fragbench.core.pool import Pool
from fragbench.problems.thresholds import Fixed
from fragbench.scoring.unreferenced import own_band_width
from fragbench.streams import stream
from fragbench.structures.external import External

DRIFTS = {"slight": 0.005, "moderate": 0.01, "extensive": 0.02}
BUDGET, BATCH, TOLERANCE, STEP = 60, 4, 0.1, 10
ADVISED_AT = (24, 40, 60)
RIVALS_BUDGETS = (60, 80, 100, 120, 160, 200)
_FACTORS, _IDA_FACTORS, _STRIPES, _IDA_STEP = 100, 400, 5, 1.4


@dataclass(frozen=True)
class Case:
    pool: Pool
    demand: np.ndarray
    states: list[LimitState]
    medians: np.ndarray  # of the full IDA
    betas: np.ndarray


def build(records: Path, structure: str, drifts: dict[str, float], cache: Path) -> Case:
    overrides = [f"structure={structure}", "motions=scaled", "motions.path=unset", "im=psa"]
    overrides += ["motions.scale=[0.1,10]", "threshold=collapse", "method=mle"]
    config = compose_grid(overrides).points[0].config
    config["motions"]["path"] = str(records)
    count = Cell.build(config).recipe.motions.record_count

    def recipe(factors: int):
        config["pool"]["size"] = factors * count
        return Cell.build(config).recipe

    states = [*(LimitState(*each) for each in drifts.items()), LimitState("collapse", COLLAPSE)]
    fine, own = recipe(_IDA_FACTORS).build(cache), recipe(_FACTORS)
    capacities = np.log([_first_failures(fine.pool, fine.demand, each) for each in states])
    elsewhere = External(command=("true",), frequency=float(own.structure.frequencies[0]))
    pool = replace(own, structure=elsewhere, threshold=Fixed(1.0), features=True).build_open().pool
    run = own.build(cache)
    assert np.allclose(pool.im, run.pool.im)
    return Case(pool, run.demand, states, np.exp(capacities.mean(1)), capacities.std(1, ddof=1))


def _first_failures(pool: Pool, demand: np.ndarray, state: LimitState) -> list[float]:
    failed = demand > state.threshold
    return [pool.im[failed & (pool.parent == record)].min() for record in np.unique(pool.parent)]


def ours(case: Case, trial: int) -> tuple[list[dict], list[dict]]:
    """Return a row for each limit state at the budget, and one for each piece of advice."""
    pool, states = case.pool, case.states
    study, fits = Study(BoundaryDesign(), pool, states, stream(trial, "design", 0)), {}
    for size in sorted({*ADVISED_AT, *(each + STEP for each in ADVISED_AT)}):
        while len(study) < size:
            draws = study.ask(min(BATCH, size - len(study)))
            study.tell(draws, case.demand[draws.ids])
        rng = stream(trial, "estimator", 0, size)
        fits[size] = (
            fit_states(MultifidelityRegression(), study.observed, states, rng),
            study.observed,
        )
    named = [NamedCurve(s.name, c) for s, c in zip(states, fits[BUDGET][0], strict=True)]
    found = assess_curves(named, (pool.im.min(), pool.im.max()), Measure.named("PSA")).findings
    rows = [
        {
            "trial": trial,
            "state": each.named.name,
            "error": (each.median or np.nan) / median - 1,
            "beta_error": (each.beta or np.nan) / beta - 1,
            "median_covered": _holds(each.median_limits, median),
            "beta_covered": _holds(each.beta_limits, beta),
        }
        for each, median, beta in zip(found, case.medians, case.betas, strict=True)
    ]
    advised = []
    for size in ADVISED_AT:
        advice = advise_all(*fits[size], states, 0.2, len(pool) - size)
        if advice.gain is not None:
            place = [each.name for each in states].index(advice.limit_state)
            real = advice.band_width - own_band_width(fits[size + STEP][0][place], pool)
            advised.append({"n": size, "said": advice.gain, "real": real, "go_on": advice.go_on})
    return rows, advised


def _holds(limits: tuple, truth: float) -> bool:
    """An interval that is open on a side counts as a miss."""
    return None not in limits and limits[0] <= truth <= limits[1]


def ida(case: Case, trial: int) -> dict[int, np.ndarray]:
    """Trace one record after another, and take the geometric mean of their capacities."""
    records = stream(trial, "ida").permutation(np.unique(case.pool.parent))
    costs, capacities = map(np.array, zip(*(_trace(case, each) for each in records), strict=True))
    return {
        budget: np.exp(np.log(capacities[np.cumsum(costs) <= budget]).mean(axis=0))
        for budget in RIVALS_BUDGETS
    }


def _trace(case: Case, record: int) -> tuple[int, list[float]]:
    """Step up from the lightest state's true median, and halve the step that collapses once."""
    runs, level = {0.0: 0.0}, case.medians[0]
    while np.isfinite(case.demand[chosen := _nearest(case.pool, record, level)]):
        runs[case.pool.im[chosen]], level = case.demand[chosen], level * _IDA_STEP
    cost, chosen = len(runs) + 1, _nearest(case.pool, record, level / _IDA_STEP**0.5)
    if stood := np.isfinite(case.demand[chosen]):
        runs[case.pool.im[chosen]] = case.demand[chosen]
    collapse = level / _IDA_STEP ** (0.25 if stood else 0.75)
    curve = np.maximum.accumulate([*runs.values()]), [*runs]
    read = (np.interp(each.threshold, *curve, right=collapse) for each in case.states[:-1])
    return cost, [*read, collapse]


def _nearest(pool: Pool, record: int, im: float) -> int:
    own = np.flatnonzero(pool.parent == record)
    return int(own[np.argmin(np.abs(pool.log_im[own] - np.log(im)))])


def stripes(case: Case, trial: int) -> dict[int, np.ndarray]:
    """Maximum likelihood on stripes that are placed, with hindsight, across the true medians."""
    pool, rng, medians = case.pool, stream(trial, "stripes"), {}
    order = rng.permutation(np.unique(pool.parent))
    for budget in RIVALS_BUDGETS:
        count = max(_STRIPES, -(-budget // len(order)))
        ids = [
            _nearest(pool, record, level)
            for level in np.geomspace(*case.medians[[0, -1]] * [0.9, 1.1], count)
            for record in order[: budget // count]
        ]
        observed = Observations.of_table(pool.im[ids], case.demand[ids], 1.0, independent=False)
        curves = (MaximumLikelihood().fit(observed.at(each), rng) for each in case.states)
        medians[budget] = np.array([getattr(each, "median", np.nan) for each in curves])
    return medians


def report(case: Case, trials: range) -> None:
    rows, advised = [], []
    for trial in trials:
        print(f"\rTrial {trial}", end="", file=sys.stderr, flush=True)
        for into, more in zip((rows, advised), ours(case, trial), strict=True):
            into += more
    table, advice = pd.DataFrame(rows), pd.DataFrame(advised)
    table["within"] = table.error.abs() <= TOLERANCE
    by_state = table.drop(columns="trial").groupby("state", sort=False).mean()
    by_state = by_state.assign(spread=table.groupby("state").error.std())
    print("\n", by_state.assign(ida_median=case.medians, ida_beta=case.betas).round(3).to_string())
    print(f"All within 10% at {BUDGET} runs: {table.groupby('trial').within.all().mean():.0%}")
    advice["real_over_said"] = advice.real / advice.said
    shown = {"said": "median", "real": "median", "real_over_said": "median", "go_on": "mean"}
    print(advice.groupby("n").agg(shown).round(3))


def report_rivals(case: Case, trials: range) -> None:
    for rival in (ida, stripes):
        found = [rival(case, trial) for trial in trials]
        errors = np.array([list(each.values()) for each in found]) / case.medians - 1
        shares = (np.abs(errors) <= TOLERANCE).all(axis=2).mean(axis=0)
        print(rival.__name__, *(f"{n}: {s:.0%}" for n, s in zip(found[0], shares, strict=True)))


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("records", type=Path)
    parser.add_argument("--structure", default="degrading_frame")
    parser.add_argument("--trials", type=int, default=50)
    parser.add_argument("--outputs", type=Path, default=Path("outputs"))
    given = parser.parse_args()
    case = build(given.records, given.structure, DRIFTS, given.outputs / "cache")
    with threadpool_limits(1, "blas"):
        report(case, range(given.trials))
        report_rivals(case, range(given.trials))


if __name__ == "__main__":
    main()
