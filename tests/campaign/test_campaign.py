import contextlib
import json
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from fragbench import MaximumLikelihood, read_records
from fragbench.campaign import loop, results, telling
from fragbench.campaign.state import load_pool, opened
from fragbench.config.options import CONFIG_DIR
from fragbench.core.observations import Observations
from fragbench.errors import InputError
from fragbench.examples.opensees_oscillator import peak_displacement
from fragbench.motions.block import Motions
from fragbench.problems.recipe import Recipe
from fragbench.structures.oscillator import Oscillator

pytestmark = pytest.mark.usefixtures("unlogged", "undrawn")

INIT = ["campaign", "init", "study", "--threshold", "0.01", "pool.size=300"]
RECORDS = "--records records --dt 0.01 --units g"
DESIGNS = sorted(path.stem for path in (CONFIG_DIR / "design").iterdir())


def solve(path):
    time, acceleration = np.loadtxt(path, unpack=True)
    return float(Oscillator().demand(Motions.stack([acceleration], time[1]))[0])


def ask(fragbench, *flags, folder="study"):
    ran = fragbench("campaign", "ask", folder, "--json", *flags)
    assert ran.code == 0, ran.err
    return [json.loads(line) for line in ran.out.splitlines()]


def tell(fragbench, runs, solver=solve, folder="study"):
    if runs:
        pairs = [f"{run['id']}={solver(run['file'])!r}" for run in runs]
        assert fragbench("campaign", "tell", folder, *pairs).code == 0


def fitted(folder="study"):
    with opened(Path(folder)) as state:
        curves, observed = loop.fit(state, load_pool(Path(folder), state.plan))
    return curves[0], observed


def stored(folder="study"):
    return json.loads(Path(folder, "campaign.json").read_text())


def assert_same_as_the_benchmark(name):
    (cell,) = Path("outputs", name, "cells").iterdir()
    (chunk,) = cell.glob("replicates/0000000-*")
    curve, observed = fitted()
    grid = np.array(json.loads((cell / "problem.json").read_text())["grid"])
    with np.load(chunk) as arrays:
        np.testing.assert_array_equal(observed.im.astype(np.float32), arrays["sampled_im"][0])
        np.testing.assert_allclose(
            [curve.probability(grid), *curve.band(grid)], arrays["curve"][0], atol=1e-6
        )


@pytest.mark.parametrize("design", sorted(set(DESIGNS) - {"ida", "msa"}))  # those need scalings
def test_every_design_draws_as_in_the_benchmark_however_results_arrive(fragbench, design):
    sees_features = design in ("multifidelity", "svm")
    estimator = design if sees_features else "mle"
    method = [f"design={design}", f"estimator={estimator}", "seed=3"]
    # A campaign has no linear twin unless it is given one.
    passive = ["design.initial=passive"] * (design == "isal")
    known = ["+structure.twin._target_=fragbench.Oscillator"] * sees_features
    fragbench(*INIT, *method, *known)
    for _ in range(8):
        runs = ask(fragbench)
        tell(fragbench, runs[:1:-1])
        if runs[:2]:
            assert ask(fragbench) == runs[:2]
        tell(fragbench, runs)
    same = ["pool.size=300", "pool.test_size=5", "batch=4", "budget=32", "replicates=1"]
    assert fragbench("run", *method, *passive, *same).code == 0
    assert_same_as_the_benchmark("default")


# Ends the process at the n-th file that it would put in place.
KILLER = """
import os, pathlib, signal, sys
from fragbench.cli.main import main
left, replace = int(sys.argv[1]), pathlib.Path.replace
def fatal(self, target):
    global left
    left -= 1
    return replace(self, target) if left else os.kill(os.getpid(), signal.SIGKILL)
pathlib.Path.replace = fatal
main(sys.argv[2:])
"""


def killed(at, *arguments):
    done = subprocess.run([sys.executable, "-c", KILLER, str(at), *arguments], check=False)
    assert done.returncode == -signal.SIGKILL


def test_a_killed_campaign_on_opensees_equals_the_in_process_loop(fragbench, opensees):
    def solver(path):
        time, acceleration = np.loadtxt(path, unpack=True)
        return peak_displacement(acceleration, time[1] - time[0])

    start = [*INIT, "method=isal", "+structure.twin._target_=fragbench.Oscillator"]
    killed(3, *start)
    assert fragbench(*start).code == 0
    for batch in range(7):
        if batch in (1, 5):  # before the state is saved, and among the motions' files
            killed({1: 1, 5: 3}[batch], "campaign", "ask", "study")
        runs = ask(fragbench)
        if batch == 3:
            killed(1, "campaign", "tell", "study", f"{runs[0]['id']}=5")
        tell(fragbench, runs, solver)
    assert fragbench("run", "+experiment=opensees", "pool.size=300", "budget=28").code == 0
    assert_same_as_the_benchmark("opensees")
    metrics = pd.read_csv("outputs/opensees/summary.csv").query("n == 28").set_index("metric").value
    assert metrics["no_result"] == 0 and 2.5 < metrics["median"] < 7


@pytest.fixture
def asked(fragbench):
    fragbench(*INIT)
    return ask(fragbench)


def test_twice_is_harmless_a_conflict_is_refused_and_a_mistake_is_corrected(fragbench, asked):
    def told(*arguments):
        return fragbench("campaign", "tell", "study", *arguments)

    assert "3 new" in told("1=0.5", "run-0002.txt=collapse", "3=error").out
    before = stored()
    assert "1 already known" in told("1=0.50").out
    for conflict in (
        ["4=0.1", "1=0.005"],
        ["4=0.1", "4=0.2"],
        ["4=0.1", "9=0.1"],
        ["4=-1"],
        ["4=big"],
    ):
        assert told(*conflict).code == 2 and stored() == before
    assert "--correct" in told("1=0.005").err
    assert "2 corrected" in told("--correct", "1=0.005", "2=pending").out
    assert fitted()[1].demand.tolist() == [0.005]
    assert stored()["runs"][0]["corrected_from"] == [0.5]
    assert "1 new" in told("3=0.02").out


@pytest.mark.parametrize("design", ["sur", "sobol", "stripes", "multifidelity"])
def test_after_a_correction_past_draws_stand_and_none_is_repeated(fragbench, design):
    fragbench(*INIT, f"design={design}", "pool.size=40")
    for _ in range(5):
        tell(fragbench, ask(fragbench))
    ask(fragbench)
    before = fitted()[1].ids
    fragbench("campaign", "tell", "study", "--correct", "1=9", "2=0.000001", "11=3")
    assert fitted()[1].ids.tolist() == before.tolist()
    assert len(ask(fragbench, "--more", "--count", "99")) == 20
    assert "All 40 motions" in fragbench("campaign", "ask", "study", "--more").err


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"sep": ";", "decimal": ",", "encoding": "utf-8-sig"},
        {"sep": "\t", "encoding": "utf-16"},
    ],
)
def test_the_batchs_own_table_is_filled_in_and_told_in_part(fragbench, asked, options):
    path = Path("study/batch-001/runs.csv")
    table = pd.read_csv(path)
    assert "is empty" in fragbench("campaign", "tell", "study", path).err
    table["demand"] = [0.011, None, np.inf, 0.002]
    table.iloc[::-1].rename(columns=str.upper).to_csv(path, index=False, **options)
    typed = path.read_bytes()
    assert "no demand yet: 1" in fragbench("campaign", "tell", "study", path).out
    assert [run["result"] for run in stored()["runs"]] == [0.011, None, "collapse", 0.002]
    assert [run["id"] for run in ask(fragbench)] == [2] and path.read_bytes() == typed
    table.assign(im=table.im * 2).to_csv(path, index=False)
    assert "another campaign" in fragbench("campaign", "tell", "study", path).err


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=150)
@given(st.lists(st.text('0123,;.=-e "naifé\t\x00', max_size=12), max_size=4))
def test_any_table_of_results_is_read_or_refused_clearly(asked, lines):
    Path("told.csv").write_text("\n".join(["id,demand", *lines]))
    with opened(Path("study")) as state, contextlib.suppress(InputError):
        told, _ = results.read_results(
            ["told.csv"], state, load_pool(Path("study"), state.plan), print
        )
        telling.apply(state, told, correct=False)
        assert all(
            run.result in (None, "collapse", "no result") or 0 <= run.result < np.inf
            for run in state.runs
        )


@pytest.mark.parametrize("layout", ["two-columns", "one-column", "at2"])
def test_records_are_kept_so_that_the_campaign_can_move(fragbench, layout):
    Path("my récords").mkdir()
    signals = np.random.default_rng(0).normal(0, 0.1, (6, 203))
    for index, values in enumerate(signals):
        np.savetxt(f"my récords/={index}.txt", values)
    flags = ["--records", "my récords", "--dt", "0.02", "--units", "g", "--layout", layout]
    assert fragbench(*INIT, *flags, "--im", "psa", "--period", "0.5").code == 0
    shutil.rmtree("my récords")
    Path("study").rename("moved")
    ask(fragbench, folder="moved")
    for row in pd.read_csv("moved/batch-001/runs.csv").itertuples():
        (record,) = read_records(
            Path("moved/batch-001", row.file), *([row.dt_s, "m/s2"] * (layout != "at2"))
        )
        assert row.source.startswith("'=") and record.dt == 0.02
        np.testing.assert_allclose(
            record.acceleration, 9.80665 * signals[int(row.source[2])], rtol=1e-7
        )


@pytest.mark.parametrize(
    ("extra", "words"),
    [
        ("--scale 0.5:4", "--records"),
        ("--pairs", "--records"),
        *(
            (f"{RECORDS} --scale {each}", "the highest factor")
            for each in ("4:1", "2", "0:3", "1:nan")
        ),
        (f"{RECORDS} --scale 1:4 motions.scale=[1,2]", "twice"),
        (f"{RECORDS} --scale 1:4 motions=records", "twice"),
        (f"{RECORDS} --scale 1:4 --threshold factor:2", "column factor of its own"),
        ("structure.response=drift", "drift:0.02"),
    ],
)
def test_what_its_files_cannot_carry_is_refused_before_any_is_written(fragbench, extra, words):
    Path("records").mkdir()
    for index, values in enumerate(np.random.default_rng(0).normal(0, 0.1, (8, 50))):
        np.savetxt(f"records/{index // 2}_H{index % 2 + 1}.txt", values)
    ran = fragbench(*INIT, *extra.split())
    assert ran.code != 0 and words in ran.err
    assert not Path("study").exists()


def test_uncertain_parameters_go_to_the_solver(fragbench):
    declared = ["+structure.parameters.mass=3", "+structure.uncertain.mass={variation:0.1}"]
    assert "does not see" in fragbench(*INIT, *declared, "design=sur").err
    assert fragbench(*INIT, *declared).code == 0
    masses = [run["parameters"]["mass"] for run in ask(fragbench)]
    assert pd.read_csv("study/batch-001/runs.csv").mass.tolist() == pytest.approx(masses)
    assert 0 < np.ptp(masses) < 1.04


@pytest.mark.parametrize(
    ("name", "damage", "words"),
    [
        ("campaign.json", lambda text: text[:200], "damaged"),
        ("campaign.json", lambda text: text.replace('"format": 1', '"format": 3'), "newer release"),
        (
            "campaign.json",
            lambda text: text.replace('"candidate": ', '"candidate": 999'),
            "disagree",
        ),
        (
            "campaign.json",
            lambda text: text.replace('"multifidelity"', '"../estimator/mle"'),
            "no design",
        ),
        ("pool.csv", lambda text: text[:200], "damaged"),
        ("calibration.csv", lambda text: "\n".join(text.split("\n")[:30]), "no longer gives"),
    ],
)
def test_a_damaged_file_is_named(fragbench, asked, name, damage, words):
    path = Path("study", name)
    path.write_text(damage(path.read_text()))
    ran = fragbench("campaign", "ask", "study", "--more")
    assert ran.code == 2 and words in ran.err


def test_init_never_overwrites(fragbench, asked):
    assert "already holds" in fragbench(*INIT).err
    Path("study/campaign.json").unlink()
    assert "not an empty folder" in fragbench(*INIT).err


def test_status_follows_a_campaign_from_nothing_to_an_export(fragbench):
    def status(*flags):
        return fragbench("campaign", "status", "study", *flags)

    assert "sur + jeffreys" in fragbench(*INIT, "pool.size=2000", "design=sur").out
    assert "Go on: 0 results" in status().out and json.loads(status("--json").out)["median"] is None
    assert "no curve yet" in status("--export", "csv").err
    for _ in range(4):
        tell(fragbench, ask(fragbench, "--count", "10"))
    early = json.loads(status("--json", "--width", "0.22").out)
    assert early["advice"]["go_on"] and early["runs"]["failed"] + early["runs"]["survived"] == 40
    whole = Recipe(Oscillator(), size=2000, test_size=1).build()
    truth = MaximumLikelihood().target(Observations.of_whole(whole.pool, 0.01, whole.demand))[0]
    deviation = np.ptp(np.log(early["median_interval"])) / (2 * 1.645)
    assert abs(np.log(early["median"] / truth)) < 3 * deviation < 0.4

    tell(fragbench, ask(fragbench, "--count", early["advice"]["runs_needed"]))
    late = json.loads(status("--json", "--export", "openquake").out)
    assert late["advice"]["band_width"] == pytest.approx(0.22, rel=0.25)
    assert "You can stop" in status("--width", "0.3").out
    assert 'imt="PGA"' in Path("study/fragility.xml").read_text()
    assert status("--export", "json=study/campaign.json").code == 2 and stored()["format"] == 1


@pytest.mark.parametrize("mode", [["--period", "0.2", "--damping", "0.02"], []])
def test_the_default_method_stops_early_on_a_curve_that_the_whole_pool_confirms(fragbench, mode):
    assert "multifidelity + multifidelity" in fragbench(*INIT, "pool.size=3000", *mode).out
    assert ("feature:elastic" in Path("study/pool.csv").read_text()) == bool(mode)
    for _ in range(10):
        tell(fragbench, ask(fragbench))
        status = json.loads(fragbench("campaign", "status", "study", "--json").out)
        if not status["advice"]["go_on"]:
            break
    assert "You can stop" in status["advice"]["text"] and status["advice"]["band_width"] <= 0.2
    whole = Recipe(Oscillator(), size=3000, test_size=1).build()
    truth = MaximumLikelihood().target(Observations.of_whole(whole.pool, 0.01, whole.demand))[0]
    deviation = np.ptp(np.log(status["median_interval"])) / (2 * 1.645)
    assert abs(np.log(status["median"] / truth)) < 3 * deviation < 0.3
    # Its runs were picked for their doubtful outcome, and the curve reaches beyond them.
    assert status["check"] is None
    assert status["im_range"] == pytest.approx([whole.pool.im.min(), whole.pool.im.max()])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["threshold.value=5"], "twice"),
        (["budget=10"], "Leave it out"),
        (["im=psa"], "--period"),
        (["--period", "1", "structure.frequency=2"], "twice"),
        (["--period", "0"], "first period"),
        (["--damping", "5"], "a ratio"),
    ],
)
def test_init_drops_no_setting_in_silence(fragbench, arguments, words):
    assert words in fragbench(*INIT, *arguments).err and not Path("study").exists()
