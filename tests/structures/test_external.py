import os
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from fragbench.errors import InputError, InputWarning
from fragbench.motions.block import Motions
from fragbench.motions.sources import Generated, Recorded
from fragbench.problems.recipe import Recipe
from fragbench.problems.thresholds import Fixed
from fragbench.structures.external import External
from fragbench.structures.oscillator import Oscillator

# Its motion's peak picks what it does. Every call leaves a line in calls.log.
SOLVER = """
import os, signal, subprocess, sys, time
peak = max(abs(float(line.split()[1])) for line in open(sys.argv[-1]))
print(*sys.argv[1:-1], file=open("calls.log", "a"), flush=True)
print("step 1 of 2")
if peak == 101: sys.exit("the stiffness matrix is singular")
if peak == 102: os.kill(os.getpid(), signal.SIGKILL)
if peak == 103: subprocess.run(["sh", "-c", "sleep 2; touch late"])
while peak == 107 and len(open("calls.log").readlines()) < 2: time.sleep(0.01)
print({104: "nan", 105: "no number", 106: "inf"}.get(peak, peak))
print("bye")
"""


@pytest.fixture
def solver(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("my solver.py").write_text(SOLVER)

    def make(*arguments, **settings):
        return External(
            command=(sys.executable, "my solver.py", *arguments), store="kept", **settings
        )

    return make


def peaks(*values):
    return Motions.stack([np.array([0, value, 0.0]) for value in values], 0.01)


def calls():
    return Path("calls.log").read_text().splitlines()


def test_no_simulation_is_paid_for_twice_until_the_solver_changes(solver):
    assert solver().demand(peaks(0.1, 106, 0.1)).tolist() == [0.1, np.inf, 0.1]
    assert solver(workers=1, timeout=50).demand(peaks(106, 3)).tolist() == [np.inf, 3]
    assert len(calls()) == 3
    Path("my solver.py").write_text(SOLVER + "\nprint(7)")
    assert solver().demand(peaks(3)).tolist() == [7]


def test_runs_overlap(solver):
    both = Motions.stack([np.array([0, 107.0]), np.array([107.0, 0])], 0.01)
    assert solver(workers=2, timeout=30, on_error="stop").demand(both).tolist() == [107, 107]


def test_arguments_reach_the_solver_as_they_are(solver):
    odd = "$(touch hacked); {a} {dt} {npts} {mass}"
    solver(odd, parameters={"mass": 1}).demand(peaks(1), {"mass": np.array([2.5])})
    assert calls() == ["$(touch hacked); {a} 0.01 3 2.5"]
    assert not Path("hacked").exists()


@pytest.mark.parametrize(
    ("peak", "cause"), [(101, "singular"), (102, "signal 9"), (104, "converge"), (105, "no line")]
)
def test_a_run_with_no_result_is_neither_outcome_unless_told(solver, peak, cause):
    for rule, expected in (("skip", np.nan), ("failure", np.inf), ("survival", 0)):
        with pytest.warns(InputWarning, match=cause):
            np.testing.assert_equal(solver(on_error=rule).demand(peaks(1, peak)), [1, expected])
    with pytest.raises(InputError, match=f"{cause}.*Its output is in"):
        solver(on_error="stop").demand(peaks(peak))
    assert len(calls()) == 2
    with pytest.warns(InputWarning):
        solver(retry=True).demand(peaks(1, peak))
    assert len(calls()) == 3


def test_the_time_limit_ends_the_solver_and_its_children(solver):
    with pytest.warns(InputWarning, match="limit of 1 s"):
        assert np.isnan(solver(timeout=1).demand(peaks(103)))
    time.sleep(2.5)
    assert not Path("late").exists()
    assert solver(timeout=60).demand(peaks(103)) == 103


@pytest.mark.filterwarnings("ignore::fragbench.errors.InputWarning")
def test_a_solver_that_never_works_stops_the_run_and_is_tried_afresh(solver):
    motions = Motions.stack([np.array([index, 101.0]) for index in range(40)], 0.01)
    with pytest.raises(InputError, match="singular"):
        solver(workers=1, on_error="failure").demand(motions)
    assert len(calls()) < 10
    before = len(calls())
    solver().demand(Motions.stack([motions.signal(0)], 0.01))
    assert len(calls()) == before + 1


def test_an_argument_that_the_solver_writes_is_caught(solver):
    with pytest.raises(InputError, match=r"calls\.log changed"):
        solver("calls.log").demand(peaks(1))


def test_a_function_gets_the_exact_motion_and_its_prints_do_not_count(solver):
    Path("model.py").write_text(
        "def peak(a, dt, gain):\n    print(99)\n    return gain * dt * a[1]\n"
    )
    structure = External(function="model.py:peak", parameters={"gain": 300})
    assert structure.demand(peaks(1 / 3)).tolist() == [300 * 0.01 * (1 / 3)]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([], "structure.function or structure.command"),
        (["structure.command='python solver.py'"], "list of arguments"),
        (["structure.command=[no-such-solver]"], "no-such-solver"),
        (["structure.function=nowhere.peak"], "no module 'nowhere'"),
        (["structure.function=absent.py:peak"], "absent.py"),
        (["structure.command=[echo]", "structure.files=[mesh.dat]"], "mesh.dat"),
        (["structure.command=[echo]", "im=psa"], "im.period"),
    ],
)
def test_a_bad_setup_is_refused_before_any_work(fragbench, arguments, words):
    ran = fragbench("run", "structure=external", "threshold.value=1", *arguments)
    assert ran.code == 2 and words in ran.err and not Path("outputs").exists()


@pytest.mark.usefixtures("unlogged", "undrawn")
def test_a_sweep_counts_runs_with_no_result_and_scores_what_needs_no_reference(fragbench):
    Path("solver.py").write_text(SOLVER.replace("if peak == 101", "if 2.5 < peak < 4"))
    command = [
        "run",
        "structure=external",
        f"structure.command=['{sys.executable}',solver.py]",
        "pool.size=30",
    ]
    command += ["budget=24", "method=mle"]
    assert "structure.reference" in fragbench(*command, "threshold=quantile").err
    ran = fragbench(*command, "threshold.value=2")
    assert ran.code == 0 and "left out" in ran.err
    metrics = pd.read_csv("outputs/default/summary.csv").query("n == 24").set_index("metric").value
    (stored,) = Path("outputs").rglob("0000000-*.npz")
    im = np.load(stored)["sampled_im"]
    assert (
        metrics["no_result"] == pytest.approx(np.mean((im > 2.5) & (im < 4)))
        and metrics["no_result"] > 0
    )
    assert "ise" not in metrics and "band_width" in metrics
    assert len(calls()) == len(np.unique(im))

    assert (
        fragbench(*command, "threshold=quantile", "structure.reference=true", "name=whole").code
        == 0
    )
    assert "ise" in set(pd.read_csv("outputs/whole/summary.csv").metric)
    assert len(calls()) == 30


def test_the_opensees_example_agrees_with_the_oscillator_both_ways(opensees):
    motions, module = Generated().load(np.arange(3), 0), "fragbench.examples.opensees_oscillator"
    for way in (
        {"function": f"{module}.peak_displacement"},
        {"command": (sys.executable, "-m", module)},
    ):
        np.testing.assert_allclose(
            External(**way).demand(motions), Oscillator().demand(motions), rtol=0.02
        )


def test_a_file_within_a_flag_counts_by_its_content(solver):
    for text in ("a", "a", "b"):
        Path("model").write_text(text)
        solver("--model=model").demand(peaks(1))
    assert len(calls()) == 2


@pytest.mark.filterwarnings("ignore::fragbench.errors.InputWarning")
def test_runs_that_did_not_converge_are_paid_for_and_kept(solver):
    motions = Motions.stack([np.array([index, 104.0]) for index in range(7)], 0.01)
    for _ in range(2):
        assert np.isinf(solver(on_error="failure").demand(motions)).all()
    assert len(calls()) == 7


def test_records_of_different_steps_run_at_once(solver):
    Path("records").mkdir()
    for dt in (0.01, 0.02):
        np.savetxt(f"records/{dt}.txt", [[0, 0], [dt, 107], [2 * dt, -1]])
    structure = solver(workers=2, timeout=30, on_error="stop")
    with pytest.warns(InputWarning, match="implausible"):
        problem = Recipe(
            structure, Recorded("records", units="m/s2"), threshold=Fixed(1)
        ).build_open()
    assert problem.simulate(np.arange(2)).tolist() == [107, 107]


@pytest.mark.usefixtures("unlogged", "undrawn")
def test_a_trial_with_no_result_fails_until_a_retry_succeeds(fragbench):
    Path("solver.sh").write_text("test -e licence && echo 3")
    command = ["run", "structure=external", "structure.command=[sh,solver.sh]", "threshold.value=2"]
    command += ["pool.size=30", "budget=3", "structure.retry=true"]
    ran = fragbench(*command)
    assert ran.code == 1 and "None of the 3 runs" in ran.out
    Path("licence").touch()
    assert "1 done" in fragbench(*command).out


def test_a_job_with_one_core_of_a_large_node_runs_one_solver_at_a_time(solver, monkeypatch):
    monkeypatch.setattr(os, "cpu_count", lambda: 64)
    monkeypatch.setattr(os, "sched_getaffinity", lambda pid: {0}, raising=False)
    # The first run waits for a second to start, and so overruns if it is alone.
    both = Motions.stack([np.array([0, 107.0, 0]), np.array([0, -107.0, 0])], 0.01)
    with pytest.warns(InputWarning, match="ran past the limit"):
        demand = solver(timeout=3).demand(both)
    assert demand == pytest.approx([np.nan, 107], nan_ok=True)
