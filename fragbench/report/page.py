"""An experiment's report: one HTML file that needs no network."""

import re
from collections.abc import Callable, Collection, Sequence
from pathlib import Path

from fragbench import __version__
from fragbench.config.composition import GROUPS
from fragbench.keys.fingerprints import fingerprint
from fragbench.report.comparison import draw_comparison
from fragbench.report.exports import cell_files
from fragbench.report.indices import index_table
from fragbench.report.leaderboard import HEADINGS, leaderboard
from fragbench.report.rendering import render
from fragbench.report.standings import Ranking
from fragbench.report.style import MOST_LINES
from fragbench.report.trends import Trend, draw_trend, trends
from fragbench.runner.labels import spell
from fragbench.runner.results import Experiment
from fragbench.runner.store import Description


def write_report(
    experiment: Experiment, rankings: Sequence[Ranking], on_cell: Callable[[], None] = lambda: None
) -> Path:
    figures = experiment.path / "figures"
    comparisons = [_comparison(ranking, figures, on_cell) for ranking in rankings]
    sweeps = [(trend, _trend(trend, figures)) for trend in trends(experiment)]
    drawn = {*figures.glob("comparison-*.png"), *figures.glob("setting-*.png")}
    for stale in drawn - {*comparisons, *(picture for _, picture in sweeps)}:
        stale.unlink(missing_ok=True)
    cells = [result.cell for result in experiment.results] + [gap.cell for gap in experiment.gaps]
    choices = {cell.name: _choices(experiment, cell) for cell in cells}
    path = experiment.path / "report.html"
    render(
        "report.html",
        path,
        experiment=experiment,
        problems=list(zip(rankings, comparisons, strict=True)),
        leaders=leaderboard(rankings),
        headings=HEADINGS,
        sweeps=sweeps,
        choices=choices,
        filters=_filters(experiment, choices.values()),
        most_methods=MOST_LINES,
        index_table=index_table,
    )
    return path


def _comparison(ranking: Ranking, folder: Path, on_cell: Callable[[], None]) -> Path:
    results = [standing.result for standing in ranking.standings]
    for result in results:
        cell_files(result)
        on_cell()
    labels = [standing.label for standing in ranking.standings]
    key = fingerprint(__version__, [each.stamp for each in results], labels)
    if not (path := folder / f"comparison-{key}.png").exists():
        draw_comparison(results, labels, path)
    return path


def _trend(trend: Trend, folder: Path) -> Path:
    name = re.sub(r"[^\w.]", "_", trend.key, flags=re.ASCII)[:80]
    path = (
        folder
        / f"setting-{name}-{fingerprint(__version__, trend.title, trend.names, repr(trend))}.png"
    )
    if not path.exists():
        draw_trend(trend, path)
    return path


def _choices(experiment: Experiment, cell: Description) -> dict[str, str]:
    """Return what the menus filter a cell on."""
    varied = {key: spell(value) for key, value in experiment.variation.values(cell).items()}
    return {group: cell.axes[group] for group in GROUPS} | varied


def _filters(experiment: Experiment, choices: Collection[dict[str, str]]) -> dict[str, list[str]]:
    menus = {
        key: sorted({own[key] for own in choices if key in own}, key=_numbers_in_order)
        for key in (*GROUPS, *experiment.variation.keys)
    }
    return {key: values for key, values in menus.items() if len(values) > 1}


def _numbers_in_order(text: str) -> tuple[float, str]:
    try:
        return float(text), text
    except ValueError:
        return float("inf"), text
