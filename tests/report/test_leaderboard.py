from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from fragbench.report.leaderboard import leaderboard
from fragbench.report.standings import rank
from fragbench.runner.results import read_experiment

SMALL = ["structure=synthetic", "pool.size=2000", "pool.test_size=50", "budget=20", "replicates=4"]


def test_it_ranks_as_the_summary_does_and_only_over_several_problems(fragbench, unlogged, undrawn):
    ran = fragbench("run", "-m", "method=mle,multifidelity", "threshold.factor=1,2", *SMALL)
    assert "Over all problems" in ran.out
    summary = pd.read_csv("outputs/default/summary.csv").query("metric == 'ise'")
    errors = summary.pivot(
        index="threshold.factor", columns=["design", "estimator"], values="value"
    )
    ratios = errors.div(errors.min(axis=1), axis=0)
    typical = np.exp(np.log(ratios).mean()).sort_values()

    rankings = [rank(each) for each in read_experiment(Path("outputs/default")).problems]
    entries, names = leaderboard(rankings), {"random": "MLE", "multifidelity": "Multifidelity"}
    assert [entry.label for entry in entries] == [names[design] for design, _ in typical.index]
    for entry, method in zip(entries, typical.index, strict=True):
        assert (entry.problems, entry.wins) == (2, (ratios[method] == 1).sum())
        assert entry.typical_ratio == pytest.approx(typical[method])
        assert entry.worst_ratio == pytest.approx(ratios[method].max())
    assert leaderboard(rankings[:1]) == []
