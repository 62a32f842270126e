"""A solver's two components and its several responses."""

import json
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy import signal

from fragbench.errors import InputError, InputWarning
from fragbench.motions.block import Motions
from fragbench.problems.columns import Demand
from fragbench.structures.external import External
from fragbench.structures.solver_output import read_output
from fragbench.structures.solver_store import Run
from fragbench.structures.uncertain import Distribution, Uncertain

COMMAND = """
import sys
rows = [[float(line.split()[1]) for line in open(name)] for name in sys.argv[1:]]
print("call", file=open("calls.log", "a"))
first, last = max(rows[0]), max(rows[-1])
drift = {9: "inf", 8: "nan"}.get(first, first)
print(f"responses: drift={drift} sum={first + last} samples={len(rows[0])}{len(rows[-1])}")
"""
FUNCTIONS = """
def both(acceleration, dt, acceleration2, gain=1.0):
    return {"x": gain * acceleration.max(), "y": gain * acceleration2.max()}
def one(acceleration, dt, **others):
    return acceleration.max()
def spaced(acceleration, dt):
    return {"roof drift": 1}
"""


@pytest.fixture(autouse=True)
def solvers(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("solver.py").write_text(COMMAND)
    Path("model.py").write_text(FUNCTIONS)


def command(*arguments, **settings):
    return External(
        command=(sys.executable, "-S", "solver.py", *arguments), store="kept", **settings
    )


def single(*peaks):
    return Motions.stack([np.array([0.0, peak]) for peak in peaks], 0.01)


def pair(first, second):
    other = Motions.stack([np.array([0.0, 0.0, second])], 0.01)
    return Motions(np.array([[0.0], [first]]), np.array([2]), 0.01, others=(other,))


def calls():
    return len(Path("calls.log").read_text().splitlines())


def test_one_paid_run_gives_every_response_and_a_collapse_fails_them_all():
    with pytest.raises(InputError, match=r"gives drift, sum, samples\. Choose one"):
        command().demand(single(1))
    assert command(response="drift").demand(single(1, 9)).tolist() == [1, np.inf]
    assert command(response="sum").demand(single(1, 9)).tolist() == [2, np.inf]
    with pytest.raises(InputError, match="Did you mean 'drift'"):
        command(response="drfit").demand(single(1))
    assert calls() == 2
    assert command(response="drift").identity != command(response="sum").identity


def test_one_response_may_lack_a_result_and_be_tried_again():
    assert command(response="sum", retry=True).demand(single(8)).tolist() == [16]
    with pytest.warns(InputWarning, match="did not converge"):
        assert np.isnan(command(response="drift").demand(single(8))).all()
    assert calls() == 1
    with pytest.warns(InputWarning):
        command(response="drift", retry=True).demand(single(8))
    assert calls() == 2


def test_a_command_gets_both_files_at_one_length():
    def run(response, motions):
        return Demand(command("{motion}", "{motion2}", response=response))(motions)[0]

    assert [run("sum", pair(1, 2)), run("sum", pair(1, 5))] == [3, 6]
    assert run("samples", pair(1, 2)) == 33
    assert calls() == 2


def test_a_function_gets_both_components_with_its_uncertain_parameters():
    solver = External("model.py:both", parameters={"gain": 1}, response="y")
    uncertain = Uncertain(solver, {"gain": Distribution(variation=0.2)})
    ids = np.array([4])
    assert Demand(uncertain)(pair(1, 3), ids) == pytest.approx(3 * uncertain.draw(ids, 0)["gain"])


@pytest.mark.parametrize(
    ("make", "motions", "words"),
    [
        (lambda **own: command(**own), pair(1, 2), "a pair has two files"),
        (lambda **own: command("{motion}", "{motion2}", **own), single(1), "one component"),
        (lambda **own: External("model.py:one", **own), pair(1, 2), "takes no acceleration2"),
        (lambda **own: External("model.py:both", **own), single(1), "needs acceleration2"),
        (lambda **own: External("model.py:spaced", **own), single(1), "roof drift"),
        (lambda **own: External("model.py:one", response="x", **own), single(1), "with no name"),
    ],
)
def test_a_mismatch_is_refused_and_never_counted_as_a_failure(make, motions, words):
    with pytest.raises(InputError, match=words):
        make(on_error="failure").demand(motions)


@pytest.mark.parametrize(
    ("printed", "response", "expected"),
    [
        ("responses: a=1 b=2\nResponses:  a =  0.3D+01, b= 4;\n17\nbye", "a", 3),
        ("responses: a=1 b=2\n17", None, 17),
        ("responses: a=1", None, 1),
        ("responses: a=1 b=2\n-5", "b", 2),
        ("responses: a=1 b=2\nInf", "a", np.inf),
        ("responses: a=1 b=2\nnan", "a", "did not converge"),
        ("responses: a=nan b=nan", None, "did not converge"),
        ("responses: a=-1 b=2", "a", "negative"),
        ("responses: a=1 b=2\nresponses: a=1,5 b=2", "a", "name=number"),
        ("responses: a=1 a=2", "a", "each name once"),
        ("responses: a=1 b=****", "a", "name=number"),
        ("step=5 time=0.3", None, "no line"),
    ],
)
def test_what_a_solver_prints(printed, response, expected):
    Path("out.txt").write_text(printed)
    demand, named, error = read_output(Path("out.txt"))
    Run(Path("run"), demand, error, responses=named).save()
    run = Run.load(Path("run")).with_demand(response)
    if isinstance(expected, str):
        assert run.demand is None and expected in run.error
    else:
        assert run.demand == expected


def test_only_named_responses_need_the_newer_format():
    Run(Path("old"), 1.0).save()
    Run(Path("new"), None, responses={"a": np.inf}).save()
    assert [json.loads(Path(f"{n}.json").read_text())["format"] for n in ("old", "new")] == [1, 2]


def test_the_example_matches_a_linear_system_while_it_is_elastic():
    pytest.importorskip("openseespy.opensees")
    from fragbench.examples.opensees_column import responses

    time, omega = np.arange(200) * 0.01, 4 * np.pi
    ground = [np.sin(np.pi * time / 1.99) * np.sin(rate * time) * 0.2 for rate in (12, 9)]
    fine = np.arange(0, 6, 0.002)
    system = signal.lti([-1], [1, 0.1 * omega, omega**2])
    sway = [system.output(np.interp(fine, time, each), fine)[1] for each in ground]
    absolute = [omega**2 * each + 0.1 * omega * np.gradient(each, fine) for each in sway]
    found = responses(ground[0], 0.01, ground[1])
    assert found["displacement"] == pytest.approx(np.hypot(*sway).max(), rel=2e-3)
    assert found["floor_acceleration"] == pytest.approx(np.hypot(*absolute).max(), rel=2e-3)
    assert found["residual_displacement"] < 0.01 * found["displacement"]
    assert responses(200 * ground[0], 0.01, ground[1]) == np.inf
