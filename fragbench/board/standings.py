"""Ranking the methods from the board's table of scores."""

import numpy as np
import pandas as pd

from fragbench.board.entrants import GROUPS
from fragbench.board.scores import TARGETS


def contest(scores: pd.DataFrame, twin: bool) -> pd.DataFrame:
    """Keep one entry of each method on each problem: with `twin`, the one that had it, if any."""
    rows = scores if twin else scores[scores.twin_cost == 0]
    return rows.sort_values("twin_cost").drop_duplicates(["problem", "method", "n"], keep="last")


def standings(scores: pd.DataFrame, twin: bool = False, size: int = 120) -> pd.DataFrame:
    """Return a row for each method, by what it sees and then from the best.

    Errors are taken over each problem's least, so that methods which cannot run on every problem
    are still compared on the same scale.
    """
    rows = contest(scores, twin)
    least = rows.groupby(["problem", "n"]).ise.transform("min")
    rows = rows.assign(ratio=rows.ise / least)
    last, early = (rows[rows.n == n].groupby(["sees", "method"]) for n in (size, min(size, 20)))
    table = pd.DataFrame(
        {
            "problems": last.size(),
            "wins": last.ratio.agg(lambda ratios: (ratios <= 1).sum()),
            "ratio_at_20": early.ratio.agg(_geometric_mean),
            "ratio": last.ratio.agg(_geometric_mean),
            "worst_ratio": last.ratio.max(),
            "coverage": last.band_coverage.mean(),
            "least_coverage": last.band_coverage.min(),
            **{name: last[name].quantile(0.5, interpolation="higher") for name in TARGETS},
            "twin_cost": last.twin_cost.agg(lambda costs: costs[costs > 0].median()).fillna(0),
        }
    ).reset_index()
    table["sees"] = pd.Categorical(table.sees, GROUPS, ordered=True)
    return table.sort_values(["sees", "ratio"], ignore_index=True)


def _geometric_mean(values: pd.Series) -> float:
    return float(np.exp(np.log(values).mean()))
