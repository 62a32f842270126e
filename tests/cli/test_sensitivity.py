from pathlib import Path

import pandas as pd
import pytest
from mlflow import MlflowClient

from fragbench.analysis.sensitivity.indices import KINDS
from fragbench.config.cell import Cell
from fragbench.config.composition import compose_grid
from fragbench.runner.naming import describe_cell
from fragbench.runner.tracking.database import sqlite_uri

STUDY = "+experiment=sensitivity"
SMALL = ["pool.size=600", "pool.test_size=50", "budget=120", "analysis.points=500"]
SMALL += ["analysis.paths=20", "analysis.resamples=20"]
INPUTS = ("mass", "stiffness", "damping", "yield_displacement", "hardening")


def config(*overrides):
    return compose_grid([STUDY, *overrides]).points[0].config


def name(*overrides):
    (point,) = compose_grid([STUDY, *overrides]).points
    return describe_cell(Cell.build(point.config), point).name


def test_the_study_reaches_the_terminal_the_summary_the_report_and_mlflow(fragbench):
    # What so strict a screening keeps of 120 runs depends on the motions, so they are pinned.
    screening = "estimator.screening=0.001", "motions.calibration=fixed_corner"
    ran = fragbench("run", STUDY, *SMALL, *screening)
    assert ran.code == 0 and "screened out" in ran.out and "nan" not in ran.out.lower()

    table = pd.read_csv("outputs/sensitivity/summary.csv")
    assert "analysis" not in table
    metrics = table.set_index("metric").value
    for key in (f"{kind}{{}}/{each}" for kind in KINDS for each in INPUTS):
        assert (
            metrics[key.format("_low")] <= metrics[key.format("")] <= metrics[key.format("_high")]
        )
    assert metrics["sobol_total/mass"] > 0.2 and metrics["sobol_total/stiffness"] > 0.2
    assert metrics["screened_out/hardening"] == 1 and metrics["sobol_total/hardening"] == 0

    page = Path("outputs/sensitivity/report.html").read_text()
    assert "The sensitivity of Kriging" in page
    for shown in (ran.out, page):
        assert (
            "{:.2f}–{:.2f}".format(*metrics[["mmd_total_low/mass", "mmd_total_high/mass"]]) in shown
        )
    client = MlflowClient(sqlite_uri(Path("outputs/mlflow.db")))
    (run,) = client.search_runs([client.get_experiment_by_name("sensitivity").experiment_id])
    assert run.data.metrics["mmd_first/mass"] == pytest.approx(metrics["mmd_first/mass"])
    assert "sensitivity.png" in [each.path for each in client.list_artifacts(run.info.run_id)]

    flat = fragbench("run", STUDY, *SMALL, "estimator.trend=linear", "im_range=[0.001,0.002]")
    assert flat.code == 0
    for shown in (flat.out, Path("outputs/sensitivity/report.html").read_text()):
        assert "the curve does not vary" in shown


@pytest.mark.parametrize(
    ("override", "cause"),
    [
        ("structure=oscillator", "needs an uncertain parameter"),
        ("structure=synthetic", "needs an uncertain parameter"),
        ("structure.surrogate_inputs=[]", "needs an uncertain parameter"),
        ("estimator=mle", "needs a surrogate"),
    ],
)
@pytest.mark.usefixtures("unlogged", "undrawn")
def test_a_cell_that_cannot_work_is_skipped_before_any_simulation(fragbench, override, cause):
    ran = fragbench("run", STUDY, override)
    assert ran.code == 0 and "1 skipped" in ran.out and cause in ran.out
    assert not Path("outputs/cache").exists()


def test_the_numbers_of_the_thesis_hold_only_where_they_mean_something():
    thesis, other = config(), config("structure=oscillator")
    assert (thesis["im_range"], thesis["threshold"]["factor"]) == ([1, 10], 1.3)
    assert (other["im_range"], other["threshold"]["factor"]) == (None, 2)
    assert config("im=psa")["im_range"] is None
    assert "factor" not in config("threshold=quantile")["threshold"]
    assert config("method=sur")["design"]["im_range"] == [1, 10]


def test_the_analysis_enters_the_name_and_the_key():
    names = name(), name("analysis.paths=50"), name("~analysis")
    assert len({each[-10:] for each in names}) == 3
    assert "sensitivity+paths=50" in names[1] and "sensitivity" not in names[2]


@pytest.mark.parametrize(
    ("override", "cause"),
    [("analysis.paths=1", "analysis.paths=1"), ("analysis.resamples=1000000", "gigabytes")],
)
def test_a_bad_size_is_refused_by_name(fragbench, override, cause):
    ran = fragbench("run", STUDY, override)
    assert ran.code == 2 and cause in ran.err
