"""Coverage of the 90% band where runs share records, with and without telling the estimator.

    python -m benchmarks.shared_records REPLICATES ESTIMATOR ... [--runs 40 120]

Each replicate draws its own records. A band is scored where the truth is 10% to 90%.
"""

import argparse
import itertools
import math
import time
from dataclasses import replace

import numpy as np
import pandas as pd
import yaml
from scipy.special import ndtri

from fragbench import ImportanceSampling, Observations, Pool, Random, Study
from fragbench.config.options import CONFIG_DIR, build_option
from fragbench.core.estimator import Estimator

BETWEEN, WITHIN = 0.38, 0.12  # deviations of the log capacity, whose median is 1
BETA = math.hypot(BETWEEN, WITHIN)
TRUTH = np.linspace(0.1, 0.9, 5)
IM = np.exp(BETA * ndtri(TRUTH))
POOL, BATCH, FEWEST_STRIPES = 4000, 20, 4


def observe(design: str, records: int, runs: int, rng: np.random.Generator) -> Observations:
    """Stripes all use the same records, and as many of them as four stripes allow."""
    if design == "stripes":
        used = min(records, runs // FEWEST_STRIPES)
        level, parent = np.divmod(rng.permutation(runs), used)
        im = np.geomspace(0.5, 2.0, level.max() + 1)[level]
    else:
        im, parent = rng.lognormal(-0.3, 0.6, POOL), rng.integers(records, size=POOL)
    error = rng.normal(0, BETWEEN, records)[parent] + rng.normal(0, WITHIN, len(im))
    demand = im * np.exp(error)
    pool = Pool(im, linear_demand=demand * rng.lognormal(0, 0.2, len(im)), parent=parent)
    if design == "stripes":
        return replace(Observations.of_whole(pool, 1.0, demand), independent=False)
    study = Study(Random() if design == "random" else ImportanceSampling(), pool, 1.0, rng)
    for _ in range(runs // BATCH):
        draws = study.ask(BATCH)
        study.tell(draws, demand[draws.ids])
    return study.observed


def build(name: str) -> Estimator:
    settings = yaml.safe_load((CONFIG_DIR / "estimator" / f"{name}.yaml").read_bytes())
    del settings["_target_"]
    return build_option("estimator", name, settings)


def main(replicates: int, names: list[str], sizes: list[int]) -> None:
    estimators, rows = {name: build(name) for name in names}, []
    cases = itertools.product(("random", "isal", "stripes"), (22, 44, 200), sizes)
    for (number, case), replicate in itertools.product(enumerate(cases), range(replicates)):
        told = observe(*case, np.random.default_rng([number, replicate]))
        untold = replace(told, pool=replace(told.pool, parent=None))
        for name, estimator in estimators.items():
            for kind, observed in (("by row", untold), ("by record", told)):
                start = time.process_time()
                curve = estimator.fit(observed, np.random.default_rng(replicate))
                lower, upper = curve.band(IM)
                covered = np.mean((lower <= TRUTH) & (upper >= TRUTH))
                rows.append((*case, name, kind, covered, time.process_time() - start))
    columns = ["design", "records", "runs", "estimator", "rows", "coverage", "seconds"]
    table = pd.DataFrame(rows, columns=columns)
    print(table.pivot_table("coverage", columns[:3], columns[3:5]).round(2).to_string())
    print(table.pivot_table("coverage", columns[3:5], "records").round(2).to_string())
    print(table.groupby(columns[3:5])["seconds"].median().round(4).to_string())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("replicates", type=int)
    parser.add_argument("estimators", nargs="+")
    parser.add_argument("--runs", type=int, nargs="+", default=[40, 120, 500])
    given = parser.parse_args()
    main(given.replicates, given.estimators, given.runs)
