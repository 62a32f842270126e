"""The store that is written without MLflow, against one that MLflow's own client writes."""

import json
import math
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mlflow import MlflowClient

from fragbench.runner.tracking import connection, database
from fragbench.runner.tracking.connection import Store, TrackingError
from fragbench.runner.tracking.direct import DirectClient, Point, is_familiar

BY_CLOCK = ("creation_time", "last_update_time")


def rows(file, *places):
    """Return every table's rows, with a run's name in place of its random id."""
    with closing(sqlite3.connect(file)) as store:
        names = dict(store.execute("SELECT run_uuid, name FROM runs")) | dict.fromkeys(places, "")
        found = {}
        for (table,) in store.execute("SELECT name FROM sqlite_master WHERE type = 'table'"):
            cursor = store.execute(f"SELECT * FROM {table}")
            kept = [i for i, each in enumerate(cursor.description) if each[0] not in BY_CLOCK]
            texts = [repr([row[i] for i in kept]) for row in cursor]
            for old, new in names.items():
                texts = [text.replace(old, new) for text in texts]
            found[table] = sorted(texts)
    return found


def change(file, statement):
    with database.opened(file) as store:
        store.execute(statement)


def test_a_folders_life_leaves_the_rows_that_mlflow_would(alice, monkeypatch):
    def live(results):
        results.add("mle").log()
        results.add("rs", "isal").log()
        results.ask_for("mle", 2).log()
        shutil.rmtree(results.cell("isal"))
        results.log()
        return rows(results.outputs / "mlflow.db", str(results.outputs))

    monkeypatch.setattr("fragbench.runner.tracking.content._times", lambda _: (1000, 2000))
    monkeypatch.setattr("mlflow.store.tracking.sqlalchemy_store.get_current_time_millis", lambda: 9)
    direct = live(alice)
    assert is_familiar(alice.outputs / "mlflow.db") and len(direct["metrics"]) > 50
    other = alice.at("other")
    monkeypatch.setattr(connection, "is_familiar", lambda _: False)
    official = live(other)
    owners = [Path(each.outputs, "mlflow-owner.json").read_text() for each in (alice, other)]
    ours, theirs = (json.loads(each)["id"] for each in owners)
    assert repr(direct).replace(ours, theirs) == repr(official)


VALUES = st.floats() | st.sampled_from([math.nan, math.inf, -math.inf, 1.0])
POINTS = st.builds(Point, st.sampled_from("ab"), VALUES, st.integers(1, 2), st.integers(0, 2))


@settings(max_examples=10)
@given(st.lists(st.lists(POINTS, min_size=1, max_size=6), min_size=1, max_size=2))
def test_any_points_are_stored_as_mlflow_stores_them(tmp_path_factory, batches):
    folder, found = tmp_path_factory.mktemp("points"), []
    for name in ("direct", "official"):
        database.create(file := folder / f"{name}.db")
        official = MlflowClient(database.sqlite_uri(file))
        client = DirectClient(file, lambda: None) if name == "direct" else official
        run_id = client.create_run("0", 5, {}, "first").info.run_id
        for batch in batches:
            Store(client, file, True, None).log(run_id, batch, {}, {"mlflow.runName": "second"})
        found.append((rows(file), repr(sorted(client.get_run(run_id).data.metrics.items()))))
    assert found[0] == found[1]


@pytest.mark.parametrize(
    "statement",
    [
        "ALTER TABLE runs ADD COLUMN novelty TEXT",
        "UPDATE alembic_version SET version_num = 'later'",
    ],
)
def test_a_store_of_another_shape_is_left_to_mlflow(tmp_path, statement):
    database.create(file := tmp_path / "mlflow.db")
    assert is_familiar(file)
    change(file, statement)
    assert not is_familiar(file)


def test_a_store_that_mlflow_refuses_is_not_written(alice):
    database.create(file := alice.add("mle").outputs / "mlflow.db")
    change(file, "UPDATE alembic_version SET version_num = 'later'")
    with pytest.raises(TrackingError, match="another MLflow"):
        alice.log()
    assert not rows(file)["runs"]


def test_a_damaged_copy_of_the_empty_store_is_made_again(tmp_path, monkeypatch):
    whole, make = database.empty_store(), database.empty_store.__wrapped__
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    made = []
    monkeypatch.setattr(database, "_made_by_mlflow", lambda: made.append(1) or whole)
    assert make() == make() == whole and len(made) == 1
    (kept,) = tmp_path.iterdir()
    kept.write_bytes(kept.read_bytes()[:-100])
    assert make() == make() == whole and len(made) == 2


def test_a_folders_own_store_does_not_load_mlflow(alice):
    database.empty_store()
    script = (
        "import pathlib, sys\n"
        "from fragbench.runner import results, tracking\n"
        "tracking.synchronise(results.read_experiment(pathlib.Path(sys.argv[1])), lambda _: [])\n"
        "assert not {'mlflow', 'sqlalchemy'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script, alice.add("mle").path], check=True)
    assert len(rows(alice.outputs / "mlflow.db")["runs"]) == 1
