"""Sweeps as real processes: in parallel, killed, interrupted and short of disk."""

import io
import os
import resource
import signal
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import pytest
from mlflow import MlflowClient

from tests import shortcuts

pytestmark = pytest.mark.usefixtures("undrawn")

SMALL = ["structure=synthetic", "pool.size=2000", "pool.test_size=500", "budget=40"]
SWEEP = ["run", "-m", "method=rs,isal,sur", *SMALL, "replicates=5"]
JOBLIB = ["hydra/launcher=joblib", "hydra.launcher.n_jobs=2"]
OWN_METHOD = """
import itertools, os, signal, time
from pathlib import Path
from fragbench import Random

STARTS = itertools.count()

class Moody:
    gives = Random.gives

    def __init__(self, mood):
        self.mood = mood

    def start(self, pool, threshold, rng):
        if self.mood == "raises":
            raise KeyError("no such luck")
        if self.mood == "dies":
            os.kill(os.getpid(), signal.SIGKILL)
        if self.mood == "slow" and Path("slow").exists():
            # It never ends by itself, so the test's signal cannot come too late.
            time.sleep(0.3 if next(STARTS) < 12 else 300)
        return Random().start(pool, threshold, rng)
"""
EARLY_CTRL_C = """
import signal, sys
if any("popen_loky" in each for each in sys.orig_argv):
    open("signalled", "w").close()
    signal.raise_signal(signal.SIGINT)
"""
# As under a terminal: a test run in the background would hand down an ignored Ctrl-C.
HEEDING = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}


WHOLE, SHORT = ["-m", "fragbench"], ["-P", shortcuts.__file__]


def start(*arguments, program=WHOLE, **options):
    command = [sys.executable, *program, *arguments]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    return subprocess.Popen(command, start_new_session=True, **pipes, **options)


def finish(process):
    output = process.communicate(timeout=400)[0]
    assert "Traceback" not in output, output
    return process.returncode, output


def numbers(outputs="outputs", name="default"):
    table = pd.read_csv(Path(outputs, name, "summary.csv"))
    return table[table.metric != "seconds"].to_csv(index=False)


def runs(uri, name="default"):
    client = MlflowClient(uri)
    return client.search_runs([client.get_experiment_by_name(name).experiment_id])


def local_runs(name="default"):
    return runs(f"sqlite:///{Path('outputs/mlflow.db').resolve()}", name)


def wait_for_saved_replicates(process):
    deadline = time.monotonic() + 200
    while not list(Path().glob("outputs/default/cells/*slow*/replicates/*.npz")):
        assert process.poll() is None and time.monotonic() < deadline
        time.sleep(0.05)


@pytest.fixture
def own(fragbench):
    Path("mine/design").mkdir(parents=True)
    Path("mine/design/moody.yaml").write_text("_target_: moods.Moody\nmood: calm\n")
    Path("mine/moods.py").write_text(OWN_METHOD)
    sys.modules.pop("moods", None)
    return ["run", "-m", "--config-dir", "mine", "design=moody", *SMALL]


def test_launchers_and_splits_give_the_same_numbers(fragbench, unlogged):
    assert fragbench(*SWEEP).code == 0
    code, output = finish(start(*SWEEP, *JOBLIB, "split=3", "outputs='joblib é'"))
    assert code == 0 and "3 done" in output, output
    ran = fragbench(*SWEEP, "hydra/launcher=submitit_local", "outputs='local é'")
    assert ran.code == 0 and "3 done" in ran.out and "Traceback" not in ran.out + ran.err, ran
    assert numbers("joblib é") == numbers("local é") == numbers()
    assert len(list(Path("joblib é").rglob("*-*.npz"))) >= 9
    assert sorted(path.name for path in Path().iterdir()) == ["joblib é", "local é", "outputs"]


def test_a_job_may_start_before_submitit_has_filed_it(fragbench, unlogged, monkeypatch):
    from submitit.core.utils import JobPaths

    move = JobPaths.move_temporary_file

    def move_once_started(paths, *arguments, **options):
        deadline = time.monotonic() + 20
        while not paths.stdout.exists() and time.monotonic() < deadline:
            time.sleep(0.05)
        move(paths, *arguments, **options)

    monkeypatch.setattr(JobPaths, "move_temporary_file", move_once_started)
    ran = fragbench("run", "-m", *SMALL, "replicates=2", "hydra/launcher=submitit_local")
    assert ran.code == 0 and "1 done" in ran.out, ran


def test_the_workers_of_a_large_sweep_draw_its_cells(fragbench, unlogged, monkeypatch):
    monkeypatch.setattr("fragbench.api.computing._FEW_CELLS", 0)
    assert fragbench("run", *SMALL, "replicates=2", "hydra/launcher=submitit_local").code == 0
    (picture,) = Path("outputs").rglob("curves.png")
    assert picture.read_bytes().startswith(b"\x89PNG")  # this process renders none


def test_a_sweep_goes_on_after_ctrl_c_and_after_a_kill(fragbench, own):
    command = [*own, "design.mood=calm,slow", "replicates=41"]
    Path("slow").touch()
    interrupted = start(*command, *JOBLIB, **HEEDING)
    wait_for_saved_replicates(interrupted)
    os.killpg(interrupted.pid, signal.SIGINT)
    code, output = finish(interrupted)
    assert code == 130 and "same command" in output

    for path in Path().glob("outputs/default/cells/*slow*/replicates/*"):
        path.unlink()
    killed = start(*command)
    wait_for_saved_replicates(killed)
    killed.kill()
    killed.communicate()
    assert (
        "replicates are stored"
        in fragbench("report").out + Path("outputs/default/report.html").read_text()
    )
    saved = {
        path: path.stat().st_mtime_ns
        for path in Path().glob("outputs/default/cells/*/replicates/*.npz")
    }

    Path("slow").unlink()
    assert "1 done, 1 reused" in fragbench(*command).out
    assert saved == {path: path.stat().st_mtime_ns for path in saved}
    fragbench(*command, "outputs=unbroken")
    assert numbers() == numbers("unbroken")
    assert [run.info.status for run in local_runs()] == ["FINISHED"] * 2


@pytest.mark.parametrize(
    "launcher", [JOBLIB, ["hydra/launcher=submitit_local"]], ids=["joblib", "submitit"]
)
def test_a_cell_that_raises_or_kills_its_worker_does_not_stop_the_rest(own, launcher):
    sweep = [*own, "design.mood=dies,raises,calm", "replicates=3", *launcher]
    code, output = finish(start(*sweep, program=SHORT))
    assert code == 1 and "1 done, 2 failed" in output, output
    assert "KeyError: 'no such luck'" in output and "job died" in output


def test_ctrl_c_while_workers_start_prints_no_traceback(own):
    # Python runs this first in every process, so the signal comes before a worker can prepare.
    Path("early").mkdir()
    Path("early/sitecustomize.py").write_text(EARLY_CTRL_C)
    path = os.pathsep.join([str(Path("early").resolve()), *sys.path])
    options = {"env": os.environ | {"PYTHONPATH": path}, **HEEDING}
    process = start(*own, "replicates=2", *JOBLIB, program=SHORT, **options)
    code, output = finish(process)
    assert code == 0 and "1 done" in output and "Interrupt" not in output, output
    assert Path("signalled").exists()


def test_an_edit_to_a_users_method_never_reuses_a_result(fragbench, own, unlogged):
    assert "1 done" in fragbench(*own, "replicates=2").out
    assert "1 reused" in fragbench(*own, "replicates=2").out
    Path("mine/moods.py").write_text(OWN_METHOD + "\n# edited\n")
    del sys.modules["moods"]
    assert "1 done" in fragbench(*own, "replicates=2").out


def test_four_processes_share_an_empty_outputs(fragbench):
    tiny = ["run", "pool.size=300", "pool.test_size=20", "budget=25", "replicates=2"]
    plans = [("a", "rs"), ("a", "mle"), ("b", "isal"), ("b", "isal")]
    for process in [start(*tiny, f"name={name}", f"method={method}") for name, method in plans]:
        code, output = finish(process)
        assert code == 0 and "warning" not in output, output
    assert sorted(run.data.params["estimator"] for run in local_runs("a")) == [
        "least_squares",
        "mle",
    ]
    assert [run.data.params["design"] for run in local_runs("b")] == ["isal"]
    assert pd.read_csv("outputs/a/summary.csv").cell.nunique() == 2


def test_a_disk_that_fills_leaves_earlier_results_whole(fragbench, unlogged):
    fragbench("run", *SMALL, "replicates=3")
    before = numbers()
    small_files = {
        "preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (30_000, 30_000))
    }
    # Under this limit Python would leave bytecode cut short, for every later test to trip on.
    small_files["env"] = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}
    code, output = finish(start("run", *SMALL, "replicates=400", "seed=1", **small_files))
    assert code == 1 and "Make room" in output and ".npz" in output
    assert not list(Path().rglob("*.partial"))
    assert fragbench("report").code == 0
    # The unfinished cell adds columns for the settings in which it differs.
    before, after = (pd.read_csv(io.StringIO(text)) for text in (before, numbers()))
    pd.testing.assert_frame_equal(after[before.columns], before)


@pytest.mark.parametrize(
    "excess",
    [["pool.size=1e12"], ["replicates=1e12"], ["budget=900000", "pool.size=1e6", "estimator=gp"]],
)
def test_what_cannot_fit_in_memory_is_refused_at_once(fragbench, excess):
    ran = fragbench("run", *excess)
    assert ran.code == 2 and excess[0].split("=")[0] in ran.err and "GB of memory" in ran.err
    assert not Path("outputs").exists()
