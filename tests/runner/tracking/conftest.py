"""Results folders that are computed once, and the three kinds of store."""

import contextlib
import json
import shutil
from dataclasses import dataclass
from pathlib import Path

import pytest
from mlflow import MlflowClient
from mlflow.entities import ViewType

from fragbench.runner.results import read_experiment
from fragbench.runner.tracking import database, synchronise
from tests.fixtures.write import run
from tests.runner.tracking import released
from tests.shortcuts import UNLOGGED, take

SMALL = "structure=synthetic pool.size=2000 pool.test_size=200 budget=40 replicates=4"
METHODS = {"rs": "*random*least_squares*", "mle": "*random*mle*", "isal": "*isal*"}


@dataclass
class Results:
    """One experiment of one `outputs`. Its cells come and go without being computed again."""

    outputs: Path
    name: str
    computed: Path

    @property
    def path(self):
        return self.outputs / self.name

    def cell(self, method):
        return self.path / "cells" / next(self.computed.glob(METHODS[method])).name

    def add(self, *methods):
        for method in methods:
            shutil.copytree(self.computed / self.cell(method).name, self.cell(method))
        return self

    def ask_for(self, method, replicates):
        path = self.cell(method) / "cell.json"
        cell = json.loads(path.read_text())
        cell["replicates"] = cell["config"]["replicates"] = replicates
        path.write_text(json.dumps(cell))
        return self

    def log(self):
        return synchronise(read_experiment(self.path), lambda r: [r.folder.path / "cell.json"])

    def at(self, outputs):
        return Results(Path(outputs).absolute(), self.name, self.computed)

    def metrics(self, method):
        results = read_experiment(self.path).results
        return next(each.metrics for each in results if each.folder.path == self.cell(method))


@dataclass
class Store:
    kind: str
    uri: str | None
    name: str  # of this test's experiment

    def client(self, outputs="alice"):
        return MlflowClient(self.uri or database.sqlite_uri(Path(outputs, "mlflow.db")))

    def runs(self, outputs="alice", view=ViewType.ACTIVE_ONLY):
        """Return by id the listed runs of each experiment whose name holds this test's."""
        client = self.client(outputs)
        found = client.search_experiments(view, filter_string=f"name LIKE '%{self.name}%'")
        ids = [each.experiment_id for each in found]
        return {run.info.run_id: run for run in client.search_runs(ids, run_view_type=view)}


@pytest.fixture(scope="session")
def computed(tmp_path_factory):
    """The same cells, as two people computed them."""
    folder = tmp_path_factory.mktemp("computed")
    with contextlib.chdir(folder), pytest.MonkeyPatch.context() as patch:
        take(UNLOGGED, patch.setattr)
        run("run -m method=rs,mle,isal outputs=alice", SMALL)
        run("run -m method=rs,mle outputs=bob", SMALL)
    return folder


@pytest.fixture(scope="session")
def server(serve, tmp_path_factory):
    folder = tmp_path_factory.mktemp("server")
    database.create(folder / "server.db")
    released.load(folder / "server.db")
    command = ["mlflow", "server", "--host", "127.0.0.1", "--port", "{port}", "--workers", "1"]
    command += ["--uvicorn-opts", "--no-access-log"]
    with serve(*command, "--backend-store-uri", "sqlite:///server.db", cwd=folder) as address:
        yield address


@pytest.fixture
def store(request, fragbench, tmp_path, monkeypatch):
    """The folder's own store, unless a test asks for a shared 'file' or the 'server'."""
    kind, uri = getattr(request, "param", "local"), None
    if kind != "local":
        shared = f"sqlite:///{tmp_path}/shared/store.db"
        uri = request.getfixturevalue("server") if kind == "server" else shared
        monkeypatch.setenv("MLFLOW_TRACKING_URI", uri)
    return Store(kind, uri, f"{tmp_path.name}-")


@pytest.fixture
def alice(store, computed, tmp_path):
    return Results(tmp_path / "alice", store.name, computed / "alice/default/cells")


@pytest.fixture
def bob(store, computed, tmp_path):
    return Results(tmp_path / "bob", store.name, computed / "bob/default/cells")
