"""The board's results as one table: a row for each problem, method and number of runs."""

import math
from collections.abc import Iterator, Sequence

import pandas as pd

from fragbench.board.running import Entry
from fragbench.runner.results import read_result
from fragbench.runner.store import Description
from fragbench.scoring.ranking import simulations_needed

FORMAT_VERSION = 1
# The mean errors at which a study is taken to be done: of the log median, and of the annual rate.
TARGETS = {"runs_for_median": ("median_error", 0.05), "runs_for_rate": ("risk_error", 0.2)}
_FACTS = ("set", "structure", "motions", "response", "im", "original")
_METRICS = (
    *("ise", "reference_error", "band_coverage", "band_width", "median_error", "median_coverage"),
    *("risk_error", "risk_coverage", "degenerate", "seconds"),
)


def score_table(entries: Sequence[Entry]) -> pd.DataFrame:
    """Runs needed are inf beyond the budget, and empty where the reference has no median."""
    finished = [each for each in entries if each.outcome.state in ("done", "reused")]
    return pd.DataFrame([row for each in finished for row in _rows(each)])


def _rows(entry: Entry) -> Iterator[dict[str, object]]:
    cell = entry.outcome.folder.read(Description)
    assert cell is not None
    metrics = read_result(entry.outcome.folder, cell).metrics
    shared: dict[str, object] = {"problem": entry.problem.name}
    shared |= {name: getattr(entry.problem, name) for name in _FACTS}
    shared |= {"method": entry.entrant.name, "sees": entry.entrant.sees}
    shared |= {"twin_cost": entry.twin_cost, "replicates": cell.replicates}
    needed = dict.fromkeys(TARGETS, math.nan)
    for column, (metric, target) in TARGETS.items():
        if all(metric in at for at in metrics.values()):
            errors = [at[metric].value for at in metrics.values()]
            needed[column] = simulations_needed(list(metrics), errors, target) or math.inf
    for size, at in metrics.items():
        values = {name: at[name].value if name in at else math.nan for name in _METRICS}
        values["ise_stderr"] = at["ise"].stderr
        yield shared | {"n": size} | values | needed | {"format": FORMAT_VERSION}
