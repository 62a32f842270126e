"""Settings that differ between cells: their columns, labels and figures."""

import itertools
import json
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

from fragbench.cli.main import main
from fragbench.config.cell import Cell
from fragbench.config.composition import compose_grid
from fragbench.config.options import CONFIG_DIR
from fragbench.report import comparison
from fragbench.report.curves import draw_reference
from fragbench.report.exports import write_summary
from fragbench.report.leaderboard import leaderboard
from fragbench.report.legends import Legend
from fragbench.report.page import write_report
from fragbench.report.standings import rank
from fragbench.report.style import MOST_LINES, drawing, method_styles
from fragbench.report.trends import trends
from fragbench.runner.labels import METHOD_NAMES, Label
from fragbench.runner.naming import describe_cell
from fragbench.runner.results import read_experiment
from fragbench.runner.variation import Variation
from tests.shortcuts import UNLOGGED, take

SMALL = ["structure=synthetic", "pool.size=2000", "pool.test_size=50", "budget=30", "replicates=4"]
RELEASED = "cell motions structure im threshold design estimator n metric value stderr"


def described(*sweeps):
    points = [point for each in sweeps for point in compose_grid(each.split(), True).points]
    cells = [describe_cell(Cell.build(point.config), point) for point in points]
    return list({cell.name: cell for cell in cells}.values())


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    outputs = tmp_path_factory.mktemp("outputs")
    sweep = ["method=isal,mle", "threshold.factor=1.5,2", "design.defensive=0.001,0.5"]
    with pytest.MonkeyPatch.context() as patch:
        take(UNLOGGED, patch.setattr)
        assert main(["run", "-m", *sweep, *SMALL, f"outputs={outputs}"]) == 0
    return outputs / "default"


@pytest.fixture
def stored(swept, tmp_path):
    """A copy of the sweep, to be changed."""
    return Path(shutil.copytree(swept, tmp_path / "default"))


def edit(stored, change):
    for path in sorted(stored.glob("cells/*/cell.json")):
        cell = json.loads(path.read_text())
        change(cell)
        path.write_text(json.dumps(cell))
    return read_experiment(stored)


def test_a_two_setting_sweep_is_plotted_with_one_groupby_and_the_report_has_the_figure(swept):
    summary = pd.read_csv(swept / "summary.csv")
    assert list(summary) == [*RELEASED.split(), "design.defensive", "threshold.factor"]
    assert summary["design.defensive"].isna().equals(summary.design == "random")
    errors = summary.query("metric == 'ise' and n == 30 and design == 'isal'")
    axes = Figure().subplots()
    for factor, rows in errors.sort_values("design.defensive").groupby("threshold.factor"):
        axes.plot(rows["design.defensive"], rows.value, label=f"IS-AL, threshold.factor={factor:g}")

    by_defensive, by_factor = trends(read_experiment(swept))
    lines = dict(zip(by_defensive.names, by_defensive.lines, strict=True))
    assert len(axes.lines) == 2
    for plotted in axes.lines:
        points = lines.pop(plotted.get_label()).points
        assert {x: error.value for x, error in points.items()} == pytest.approx(
            dict(plotted.get_xydata())
        )
        assert all(error.stderr > 0 for error in points.values())
    levels = [name for name, line in lines.items() if line.level]
    assert levels == ["MLE, threshold.factor=1.5", "MLE, threshold.factor=2"]
    assert by_factor.names == [*(f"IS-AL (design.defensive={x})" for x in (0.001, 0.5)), "MLE"]
    page = (swept / "report.html").read_text()
    for key in ("design.defensive", "threshold.factor"):
        assert f'alt="Error against {key}, n = 30: synthetic, ductility"' in page
        assert len(list(swept.glob(f"figures/setting-{key}-*.png"))) == 1


def test_an_experiment_names_its_runs_and_gives_their_values(swept):
    experiment = read_experiment(swept)
    runs = {experiment.title(each): experiment.varied(each) for each in experiment.results}
    problem = "synthetic, ductility (threshold.factor=2), n = 30"
    assert len(runs) == 6
    assert runs[f"MLE on {problem}"] == {"threshold.factor": 2}
    both = {"design.defensive": 0.001, "threshold.factor": 2}
    assert runs[f"IS-AL (design.defensive=0.001) on {problem}"] == both


@pytest.mark.parametrize(
    ("sweeps", "keys", "last"),
    [
        (["estimator=mle,cloud"], "", "isal + cloud on"),
        (["structure=oscillator,synthetic"], "", "IS-AL on synthetic, ductility, n"),
        (["structure=oscillator,synthetic pool.size=20000,30000"], "pool.size", "size=30000)"),
        (["method=rs,mle threshold.factor=3"], "", "(threshold.factor=3)"),
        (["budget=50,120 seed=1,0"], "budget seed", "ductility (seed=0), n = 120"),
        (["batch=4,1"], "batch", "IS-AL (batch=1) on"),
        (["method=rs replicates=5", "method=mle"], "replicates", "MLE (replicates=100) on"),
        (["method=sur im_range=null,[1,2.5]"], "im_range", "SUR (im_range=[1,2.5]) on"),
        (["design.penalty=0.1,null"], "design.penalty", "(design.penalty=null)"),
        (["design.initial=passive,auto"], "design.initial", "(design.initial=auto)"),
        (["threshold.factor=1.0000001,1.0000002"], "threshold.factor", "=1.0000002)"),
        (
            ["structure=piping structure.floor.damping=0.05,0.02"],
            "structure.floor.damping",
            "(structure.floor.damping=0.02)",
        ),
        (
            ["method=mle estimator.resamples=50", "design=random estimator=cloud"],
            "estimator.resamples",
            "random + cloud on",
        ),
        (
            ["method=kriging", "method=kriging analysis=sensitivity analysis.paths=20,200"],
            "analysis analysis.paths",
            "Kriging (analysis.paths=200, analysis=sensitivity) on",
        ),
    ],
)
def test_the_settings_that_differ_and_no_others(sweeps, keys, last):
    cells = described(*sweeps)
    variation = Variation(cells)
    titles = [variation.label(cell).title for cell in cells]
    assert variation.keys == keys.split()
    assert last in titles[-1]
    assert len(set(titles)) == len(cells) > 1


def test_cells_that_list_no_change_are_still_told_apart():
    (cell,) = described("")
    edited = cell.config | {"design": cell.config["design"] | {"initial_size": 5}}
    cells = [
        cell,
        replace(cell, name="option-file", config=edited),
        replace(cell, name="class-0123456789"),
        replace(cell, name="input-file", problem_key="abcdef99"),
    ]
    variation = Variation(cells)
    labels = [variation.label(each) for each in cells]
    assert variation.keys == ["design.initial_size"]
    assert labels[2].method == "IS-AL (design.initial_size=20) [0123456789]"
    assert labels[3].problem.endswith("[abcdef]")
    assert len({label.title for label in labels}) == 4


@pytest.mark.parametrize("pattern", ["{}/" + "folder/" * 9, "folder/" * 9 + "{}"])
def test_a_long_value_keeps_the_end_that_differs(pattern):
    (cell,) = described("")
    paths = [pattern.format(word) for word in ("east", "west")]
    cells = [
        replace(cell, name=x, config={"design": {"path": x}}, changes={"design.path": x})
        for x in paths
    ]
    east, west = (Variation(cells).label(each).method for each in cells)
    assert "east" in east and "west" in west and len(east) < len(paths[0])


def test_each_method_has_a_name():
    methods = ",".join(path.stem for path in CONFIG_DIR.glob("method/*.yaml"))
    assert {cell.label.pair for cell in described(f"method={methods}")} == set(METHOD_NAMES)


def test_the_leaderboard_keeps_a_method_whole_across_problems(stored):
    def change(cell):
        if cell["config"]["threshold"]["factor"] == 2 and cell["axes"]["design"] == "random":
            cell["replicates"], cell["config"]["im_range"] = 3, [0.1, 1]

    experiment = edit(stored, change)
    assert {"replicates", "im_range"} < set(experiment.variation.keys)
    entries = leaderboard([rank(problem) for problem in experiment.problems])
    names = ["MLE", "IS-AL (design.defensive=0.001)", "IS-AL (design.defensive=0.5)"]
    assert {entry.label: entry.problems for entry in entries} == dict.fromkeys(names, 2)


def test_values_of_every_kind_reach_the_summary_and_the_page_as_text(stored):
    markup = "='><i id=mine>$\\frac$"
    values = iter([markup, -1.5, None, True, [1, 2.5], 3])

    def change(cell):
        cell["config"]["design"][markup] = cell["changes"][f"design.{markup}"] = next(values)

    experiment = edit(stored, change)
    summary = pd.read_csv(write_summary(experiment), dtype=str, keep_default_na=False)
    written = list(summary[f"design.{markup}"].unique())
    assert written == [f"'{markup}", "-1.5", "null", "true", "[1,2.5]", "3"]
    page = write_report(experiment, [rank(experiment.problems[0])]).read_text()
    assert "<i id=mine>" not in page and "='&gt;" not in page and "&lt;i id=mine&gt;" in page


def test_figures_are_drawn_again_only_when_their_labels_change(stored, monkeypatch):
    def pictures():
        experiment = read_experiment(stored)
        write_report(experiment, [rank(problem) for problem in experiment.problems])
        return {path: path.stat().st_mtime_ns for path in stored.rglob("*.png")}

    before = pictures()
    assert pictures() == before
    monkeypatch.setitem(METHOD_NAMES, "random + mle", "Likelihood")
    after = pictures()
    kept = [path for path in after if after[path] == before.get(path)]
    assert len(after) == len(before) == 10
    assert len(kept) == 4 and all("-isal" in path.parent.name for path in kept)


def test_many_lines_are_shared_among_figures_and_none_is_lost(swept):
    experiment = read_experiment(swept)
    results = [
        replace(each, label=replace(each.label, settings=each.label.settings | {"seed": str(seed)}))
        for each, seed in itertools.product(experiment.results, range(9))
    ]
    figures = list(trends(replace(experiment, problems=[results])))
    by_factor = [each for each in figures if each.key == "threshold.factor"]
    assert sum(len(line.points) for each in by_factor for line in each.lines) == len(results)
    assert all(len(set(each.names)) == len(each.lines) <= MOST_LINES for each in figures)


def test_a_legend_shows_each_label_whole_and_no_two_lines_look_alike():
    options = {"design": "isal", "estimator": "least_squares"}
    labels = [Label(options, {"design.path": "Wide " * 9 * i}, 20) for i in range(MOST_LINES)]
    styles, legend = method_styles(labels), Legend.of([each.method for each in labels], 6)
    for trait in ("color", "marker"):
        assert len({style[trait] for style in styles}) == MOST_LINES
    assert [name.split() for name in legend.names] == [each.method.split() for each in labels]
    with drawing(size=(6, legend.height), fitted=False) as figure:
        axes = figure.subplots()
        legend.draw(figure, [axes.plot([], **style)[0] for style in styles], "upper left")
        figure.draw_without_rendering()
        box = figure.legends[0].get_window_extent()
    assert figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max)


def test_a_design_that_stays_at_the_lowest_im_hides_no_other(swept, monkeypatch):
    result, axes = next(read_experiment(swept).results), Figure().subplots()
    lowest = result.problem.grid[0]
    comparison._draw_samples(axes, result, {})
    monkeypatch.setattr(type(result), "arrays", lambda *_: {"sampled_im": np.full((4, 30), lowest)})
    comparison._draw_samples(axes, result, {})
    comparison._frame_samples(axes, result)
    assert [np.ptp(line.get_ydata()) for line in axes.lines] == [1, 1]
    assert axes.get_xlim()[0] < lowest


def test_a_small_cluster_below_the_first_failure_draws_no_spike(swept):
    points = [[0.1, 0.2, 1, 2], [0, 0, 0.1, 0], [0, 0, 0.05, 0], [0.47, 0.01, 0.2, 0.3]]
    view, axes = next(read_experiment(swept).results).problem, Figure().subplots()
    draw_reference(axes, replace(view, reference_points=points))
    assert [bar[1, 1] for bar in axes.collections[0].get_segments()] == [0.01, 0.01, 0.2, 0.3]
