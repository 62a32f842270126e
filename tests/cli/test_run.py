import logging
import shutil
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from mlflow import MlflowClient

from fragbench.runner.tracking.database import empty_store, sqlite_uri

SMALL = ["structure=synthetic", "pool.size=2000", "pool.test_size=500", "budget=40", "replicates=6"]
PAPER_METRICS = {"ise", "coverage", "cev", "band_coverage", "band_width", "degenerate", "seconds"}
PAPER_METRICS |= {
    f"{a}_{b}" for a in ("train", "test") for b in ("loss", "rsd", "rb", "efficiency")
}


def summary(outputs="outputs", name="default"):
    return pd.read_csv(Path(outputs, name, "summary.csv"))


def numbers(table):
    return table[table.metric != "seconds"].reset_index(drop=True)


def runs(outputs="outputs"):
    client = MlflowClient(sqlite_uri(Path(outputs, "mlflow.db")))
    return client, client.search_runs([client.get_experiment_by_name("default").experiment_id])


def test_a_sweep_fills_the_summary_the_report_and_mlflow(fragbench):
    ran = fragbench("run", "-m", "method=rs,mle,isal", *SMALL, "budget=100")
    assert ran.code == 0
    assert "IS-AL" in ran.out and "3 done" in ran.out
    assert [path.name for path in Path().iterdir()] == ["outputs"]

    table = summary()
    header = "cell motions structure im threshold design estimator n metric value stderr"
    assert list(table) == header.split()
    assert sorted(set(table.n)) == [20, 40, 60, 80, 100]
    for _, rows in table[table.n == 100].groupby("cell"):
        assert set(rows.metric) >= PAPER_METRICS

    client, logged = runs()
    assert len(logged) == 3
    (run,) = [each for each in logged if each.data.params["estimator"] == "mle"]
    assert run.info.run_name == "MLE on synthetic, ductility, n = 100"
    assert run.data.params["seed"] == "0" and run.data.tags["version.numpy"] == np.__version__
    own = table[(table.estimator == "mle") & (table.metric == "ise")]
    history = client.get_metric_history(run.info.run_id, "ise")
    assert {m.step: m.value for m in history} == pytest.approx(
        dict(zip(own.n, own.value, strict=True))
    )
    files = {each.path for each in client.list_artifacts(run.info.run_id)}
    assert files == {"config.yaml", "curves.png", "replicates.csv"}

    replicates = pd.read_csv(Path("outputs/default/cells", own.cell.iloc[0], "replicates.csv"))
    by_size = replicates.groupby("n").ise
    np.testing.assert_allclose(by_size.mean(), own.value)
    np.testing.assert_allclose(by_size.sem(), own.stderr)


@pytest.mark.usefixtures("undrawn")
def test_more_replicates_compute_only_the_new_ones(fragbench):
    fragbench("run", *SMALL, "replicates=3")
    (first,) = Path("outputs").glob("default/cells/*/replicates/*")
    written = first.stat().st_mtime_ns
    fragbench("run", *SMALL)
    assert first.stat().st_mtime_ns == written
    assert "1 reused" in fragbench("run", *SMALL).out
    (run,) = runs()[1]
    assert run.data.params["replicates"] == "6"

    odd = "a b%20?#é"
    assert fragbench("run", *SMALL, f"outputs='{odd}'").err == ""
    pd.testing.assert_frame_equal(numbers(summary()), numbers(summary(odd)))
    assert len(runs(odd)[1]) == 1
    assert sorted(path.name for path in Path().iterdir()) == [odd, "outputs"]


@pytest.mark.usefixtures("unlogged", "undrawn")
def test_a_cell_that_is_computed_anew_renews_its_table(fragbench):
    fragbench("run", *SMALL)
    (cell,) = Path("outputs/default/cells").iterdir()
    (cell / "replicates.csv").write_text("of the first run")
    (cell / "details.npz").write_text("damaged")
    assert "1 done" in fragbench("run", *SMALL).out
    assert (cell / "replicates.csv").read_text().startswith("replicate,")


def test_report_rebuilds_every_view_also_after_a_move(fragbench):
    fragbench("run", *SMALL)
    before = summary()
    shutil.move("outputs", "moved")
    for pattern in ("*.csv", "*.html", "*.png", "*.yaml"):
        for path in Path("moved/default").rglob(pattern):
            path.unlink()
    assert fragbench("report", "--outputs", "moved").code == 0
    pd.testing.assert_frame_equal(summary("moved"), before)
    assert "<img" in Path("moved/default/report.html").read_text()
    assert len(runs("moved")[1]) == 1
    assert not Path("outputs").exists()


@pytest.mark.usefixtures("unlogged", "undrawn")
def test_skipped_and_failed_cells_do_not_stop_the_rest(fragbench):
    ran = fragbench("run", "-m", *SMALL, "design.initial=linear,passive", "threshold.factor=1e9,2")
    assert ran.code == 1
    assert "1 done, 2 skipped, 1 failed" in ran.out
    assert "linear twin" in ran.out and "none of the pool" in ran.out
    assert summary().cell.nunique() == 1
    assert "linear twin" in Path("outputs/default/report.html").read_text()


def test_one_replicate_of_one_simulation_runs(fragbench):
    assert (
        fragbench("run", "-m", "method=rs,mle,isal", *SMALL, "budget=1", "replicates=1").code == 0
    )
    assert set(summary().query("metric == 'degenerate'").value) == {1}


@pytest.mark.usefixtures("unlogged", "undrawn")
def test_generated_motions_are_simulated_once_for_all_cells(fragbench, monkeypatch):
    from fragbench.problems import columns

    passes, tabulate = [], columns.tabulate
    monkeypatch.setattr(columns, "tabulate", lambda *given: passes.append(1) or tabulate(*given))
    size = ["pool.size=300", "pool.test_size=20", "budget=25", "replicates=2"]
    assert fragbench("run", "-m", "im=pga,psa", "threshold.factor=1.5,2", *size).code == 0
    assert summary().cell.nunique() == 4 and len(passes) == 1


@pytest.mark.usefixtures("undrawn")
def test_a_changed_record_never_reuses_a_result(fragbench):
    Path("records").mkdir()
    rng = np.random.default_rng(0)
    for index in range(12):
        np.savetxt(f"records/{index}.txt", rng.normal(0, 0.2 + 0.1 * index, 300))
    command = [
        "run",
        "motions=records",
        "motions.path=records",
        "motions.dt=0.01",
        "motions.units=m/s2",
    ]
    command += ["threshold=quantile", "threshold.level=0.5", "budget=10", "replicates=2"]
    assert "1 done" in fragbench(*command).out
    assert "1 reused" in fragbench(*command).out
    before, first = Path("records/3.txt").read_bytes(), set(summary().cell)
    np.savetxt("records/3.txt", rng.normal(0, 1, 300))
    assert "1 done" in fragbench(*command).out
    assert summary().cell.nunique() == len(runs()[1]) == 1 and set(summary().cell) != first
    Path("records/3.txt").write_bytes(before)
    assert "1 reused" in fragbench(*command).out and set(summary().cell) == first


@pytest.mark.usefixtures("unlogged", "undrawn")
def test_a_job_refuses_an_input_that_changed_while_it_waited(fragbench, monkeypatch):
    from fragbench.config import components
    from fragbench.runner import launching

    rows = "".join(f"{im},{im * (1 + im % 3)}\n" for im in range(1, 40))
    Path("runs.csv").write_text(f"im,demand\n{rows}")
    launch = launching.launch

    def late(*given, **named):
        Path("runs.csv").write_text(f"im,demand\n{rows}40,1\n")
        components.forget_components()
        launch(*given, **named)

    monkeypatch.setattr(launching, "launch", late)
    here = ["hydra/launcher=joblib", "hydra.launcher.n_jobs=1"]
    ran = fragbench("run", "structure=table", "structure.path=runs.csv", "budget=20", *here)
    assert ran.code == 1 and "changed while its job waited" in ran.out


@pytest.mark.usefixtures("unlogged", "undrawn")
def test_cells_that_differ_in_batch_alone_say_so(fragbench):
    assert "batch=5" in fragbench("run", "-m", *SMALL, "batch=1,5").out
    assert sum("-batch5-" in name for name in set(summary().cell)) == 1


@pytest.mark.usefixtures("undrawn")
def test_mlflows_migrations_stay_off_the_screen(fragbench, caplog, monkeypatch):
    monkeypatch.setattr("fragbench.runner.tracking.database.cache_folder", Path.cwd)
    empty_store.cache_clear()
    caplog.set_level(logging.INFO, "alembic.runtime.migration")  # as its older releases do
    assert fragbench("run", *SMALL).code == 0
    assert "Running upgrade" not in caplog.text


@pytest.mark.usefixtures("undrawn")
def test_an_mlflow_that_cannot_load_is_not_blamed_on_its_store(fragbench, monkeypatch):
    monkeypatch.setattr("fragbench.runner.tracking.database.cache_folder", Path.cwd)
    empty_store.cache_clear()
    monkeypatch.setitem(sys.modules, "mlflow.store.tracking.sqlalchemy_store", None)
    ran = fragbench("run", *SMALL)
    assert ran.code == 0 and "Upgrade MLflow" in ran.err and len(summary())


@pytest.mark.usefixtures("undrawn")
def test_a_damaged_store_is_named_and_can_be_made_again(fragbench):
    Path("outputs").mkdir()
    Path("outputs/mlflow.db").write_text("not a database" * 100)
    ran = fragbench("run", *SMALL)
    assert ran.code == 0 and "mlflow.db" in ran.err and "move it away" in ran.err
    Path("outputs/mlflow.db").rename("damaged.db")
    shutil.move("outputs", "again")  # this process still holds the old file open by its name
    assert fragbench("report", "--outputs", "again").code == 0 and len(runs("again")[1]) == 1
    ran = fragbench("report", "--outputs", "again/default")
    assert ran.code == 2 and ran.err.endswith("again.\n")


@pytest.mark.usefixtures("unlogged", "undrawn")
def test_a_lone_worker_has_its_process_to_itself(fragbench, monkeypatch):
    prepared = []
    monkeypatch.setattr("fragbench.api.computing._POLL_SECONDS", 0.01)
    monkeypatch.setattr("fragbench.api.running._prepare_views", prepared.append)
    small = ["structure=synthetic", "pool.size=500", "budget=20", "replicates=20"]
    assert fragbench("run", *small, "hydra/launcher=joblib", "hydra.launcher.n_jobs=1").code == 0
    assert not prepared
