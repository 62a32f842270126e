"""Error and coverage of `estimator=sklearn` on a table of drifts.

    python -m benchmarks.scikit_learn CSV IM_COLUMN THRESHOLD

Each replicate observes 80 random rows. The reference is the probit spline of all rows' outcomes.
"""

import sys
import time

import numpy as np
import pandas as pd
from sklearn.ensemble import RandomForestRegressor
from sklearn.linear_model import LogisticRegression, RidgeCV

from fragbench.core.observations import Observations
from fragbench.core.pool import Pool
from fragbench.estimators.mle import MaximumLikelihood
from fragbench.estimators.scikit_learn import ScikitLearn
from fragbench.problems.reference import SmoothedCurve

RUNS, REPLICATES = 80, 30
ESTIMATORS = {
    "mle": MaximumLikelihood(),
    "LogisticRegression, im": ScikitLearn(LogisticRegression()),
    "LogisticRegression(C=100), im": ScikitLearn(LogisticRegression(C=100)),
    "RidgeCV, im": ScikitLearn(RidgeCV()),
    "LogisticRegression, features": ScikitLearn(LogisticRegression(), inputs="features"),
    "RidgeCV, features": ScikitLearn(RidgeCV(), "features"),
    "RandomForestRegressor(10), features": ScikitLearn(RandomForestRegressor(10), "features", 20),
}


def main(path: str, measure: str, threshold: float) -> None:
    table = pd.read_csv(path)
    features = {name: table[name].to_numpy() for name in table.filter(regex="^(pg|p?sa_)")}
    pool, demand = Pool(table[measure].to_numpy(), features=features), table["drift"].to_numpy()
    reference = SmoothedCurve.fit(pool.im, demand > threshold)
    chances = reference.probability(pool.im)
    im = np.geomspace(*np.quantile(pool.im[(chances > 0.05) & (chances < 0.95)], [0, 1]), 30)
    truth = reference.probability(im)
    print(f"{len(pool)} rows, {np.mean(demand > threshold):.0%} fail, {len(features)} features")
    print("estimator | RMS error | coverage | width | degenerate | CPU s")
    for name, estimator in ESTIMATORS.items():
        rows = []
        for seed in range(REPLICATES):
            rng, start = np.random.default_rng(seed), time.process_time()
            ids = rng.choice(len(pool), RUNS, replace=False)
            observed = Observations(pool, threshold, ids, demand[ids], None, None, True)
            curve = estimator.fit(observed, rng)
            lower, upper = curve.band(im)
            error = np.sqrt(np.mean((curve.probability(im) - truth) ** 2))
            covered, width = np.mean((lower <= truth) & (truth <= upper)), np.mean(upper - lower)
            rows.append([error, covered, width, curve.status.degenerate])
            rows[-1].append(time.process_time() - start)
        print(name, *(f"{each:.3f}" for each in np.mean(rows, axis=0)), sep=" | ", flush=True)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], float(sys.argv[3]))
