"""Scaled records, pairs, and several limit states and demands in one campaign."""

import contextlib
import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm

from fragbench import Campaign, InputError, read_records
from fragbench.campaign import loop
from fragbench.campaign.limit_states import read_limit_states, rising
from fragbench.campaign.scaling import default_pool_size
from fragbench.campaign.state import load_pool, opened
from fragbench.core.limit_state import COLLAPSE
from fragbench.core.study import Study
from fragbench.designs.multifidelity import BoundaryDesign
from fragbench.errors import InputWarning
from fragbench.streams import stream
from tests.campaign.test_campaign import ask, killed, stored

INIT = ["campaign", "init", "study", "--records", "records", "--dt", "0.02", "--units", "m/s2"]
TWO_DEMANDS = ["--threshold=slight=drift:0.01", "--threshold=ceilings=pfa:5"]
STORED = Path(__file__).parents[1] / "fixtures" / "campaign-2"

pytestmark = [
    pytest.mark.filterwarnings("ignore:.*(too few|left out|no curve|overlap|the data|aims only)"),
    pytest.mark.usefixtures("undrawn"),
]


@pytest.fixture
def signals(fragbench):
    """Six pairs, whose second components are the shorter."""
    Path("records").mkdir()
    rng, signals = np.random.default_rng(0), {}
    for index in range(12):
        name = f"{index // 2}_H{index % 2 + 1}.txt"
        signals[name] = rng.normal(0, 0.5, 40 - 7 * (index % 2))
        np.savetxt(Path("records", name), signals[name])
    return signals


@pytest.fixture
def step(fragbench, signals):
    """Take a step of a campaign on two demands, which has four runs out."""
    assert fragbench(*INIT, *TWO_DEMANDS, "--scale", "0.25:8", "pool.size=120").code == 0
    ask(fragbench)
    return lambda name, *arguments: fragbench("campaign", name, "study", *arguments)


def results():
    return [run["result"] for run in stored()["runs"]]


def table(*lines):
    Path("told.csv").write_text("\n".join(lines))
    return "told.csv"


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("0.02", [("failure", "demand", 0.02)]),
        ("0.02 2e-2", [("failure", "demand", 0.02)]),
        ("Collapse", [("collapse", "demand", COLLAPSE)]),
        ("0.02 0.01", [("demand > 0.01", "demand", 0.01), ("demand > 0.02", "demand", 0.02)]),
        (
            "collapse b=Drift:0.02 c=floor-acc:6 a=drift:0.005",
            [
                *(("a", "drift", 0.005), ("b", "drift", 0.02), ("collapse", "drift", COLLAPSE)),
                ("c", "floor_acc", 6),
            ],
        ),
    ],
)
def test_limit_states_are_named_and_ordered(words, expected):
    states = rising(read_limit_states(words.split()))
    assert [(each.name, each.response, each.threshold) for each in states] == expected


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("a=1 A=2", "another name"),
        ("a=1 b=1", "Keep one"),
        ("0.01,0.02", "repeat the flag"),
        ("a=1,b=2", "Repeat the flag"),
        ("inf", "the word collapse"),
        ("0.01:0.02", "column is missing"),
        ("=1", "name or a column"),
        ("slight", "no number"),
    ],
)
def test_a_doubtful_limit_state_is_refused(words, cause):
    with pytest.raises(InputError, match=cause):
        read_limit_states(words.split())


def test_a_name_that_may_be_meant_as_the_column_is_questioned():
    with pytest.warns(InputWarning, match="write drift:0.02"):
        read_limit_states(["drift=0.02"])


@given(st.lists(st.from_regex(r"([aAb]?=)?([xy1]?:)?(-?[012]|collapse|)", fullmatch=True)))
def test_limit_states_are_distinct_and_giving_them_again_changes_nothing(words):
    try:
        states = read_limit_states(words)
    except InputError:
        return
    assert len({each.name.lower() for each in states}) == len(states)
    assert len({(each.response, each.threshold) for each in states}) == len(states)
    assert read_limit_states(words, states) == states


@pytest.mark.parametrize(
    "flags",
    [
        "--scale 0.5:4",
        "--pairs --layout one-column",
        "--scale 0.5:4 --pairs --layout at2 im.combine=rotd50",
    ],
)
def test_the_solvers_files_are_the_named_records_times_the_factor(fragbench, signals, flags):
    assert fragbench(*INIT, "--threshold", "1", *flags.split()).code == 0
    scaled, paired = "--scale" in flags, "--pairs" in flags
    shutil.rmtree("records")
    assert len(list(Path("study/records").iterdir())) == 12
    runs, rows = ask(fragbench), pd.read_csv("study/batch-001/runs.csv")
    assert ("factor" in rows, "file2" in rows) == (scaled, paired)
    for run, row in zip(runs, rows.to_dict("records"), strict=True):
        factor = run.get("factor", 1)
        assert (run["record"], factor) == (row["source"], pytest.approx(row.get("factor", 1), 1e-5))
        names = run["record"].split(" + ")
        assert len(names) == 1 + paired and len({name[0] for name in names}) == 1
        for name, key in zip(names, ("file", "file2"), strict=False):
            (record,) = read_records(run[key], *([0.02, "m/s2"] * ("at2" not in flags)))
            expected = np.pad(factor * signals[name], (0, row["npts"] - len(signals[name])))
            np.testing.assert_allclose(record.acceleration, expected, rtol=1e-7)
    with opened(Path("study")) as state:
        pool = load_pool(Path("study"), state.plan)
    if scaled:
        assert np.bincount(pool.parent).tolist() == [100] * (6 if paired else 12)
        assert 0.5 <= pool.scale.min() < 0.52 and 3.9 < pool.scale.max() <= 4


def test_the_default_pool_is_capped_and_even():
    assert [default_pool_size(each) for each in (44, 800, 5000)] == [4400, 9600, 20_000]


@pytest.mark.parametrize(
    ("arguments", "warning"),
    [
        ("--scale 0.25:8", ""),
        ("--scale 0.1:1", "no record stronger"),
        ("--scale 25:400", "per cent"),
        ("--scale 2:2.1", "no IM is reached"),
        ("--threshold 0.5 design=sur", "you gave first, demand > 1"),
    ],
)
def test_init_warns_of_what_is_unlikely_to_work(fragbench, signals, arguments, warning):
    ran = fragbench(*INIT, "--threshold", "1", *arguments.split())
    assert ran.code == 0 and warning in ran.err and ("warning" in ran.err) == bool(warning)


def test_all_columns_are_told_at_once_and_a_word_stands_for_the_run(step):
    rows = "1,0.02,4,0.001,ok,-1", "2,nan,collapse,,,", "3,0.01,error,,,", "4,,,0.5,,"
    ran = step("tell", table("id,Drift,PFA,residual,notes,shift", *rows))
    assert results() == [
        {"drift": 0.02, "pfa": 4, "residual": 0.001},
        "collapse",
        "no result",
        None,
    ]
    assert "add later: residual." in ran.out and "no demand yet: 1" in ran.out
    assert "notes (" in ran.err and "shift is -1" in ran.err and "not kept: 3" in ran.err
    assert "3 already known" in step("tell", "told.csv").out


def test_demands_may_come_apart_and_the_run_is_out_until_all_are_in(step, fragbench):
    assert "lacks pfa" in step("tell", "1=drift:0,02", "2=drift:0.03", "3=collapse").out
    assert [run["id"] for run in ask(fragbench)] == [1, 2, 4]
    assert Campaign("study").status().runs["still out"] == 3
    assert (
        "2 new, 1 left as a collapse"
        in step("tell", table("id,pfa", "1,4", "2,collapse", "3,9")).out
    )
    assert results() == [{"drift": 0.02, "pfa": 4}, "collapse", "collapse", None]
    before = stored()
    for told, remedy in (
        (["4=0.1"], "4=drift:VALUE,pfa:VALUE"),
        (["4=drift:1,drift:2"], "once"),
        (["4=drift:1,pfa:"], "missing"),
        (["4=drfit:1"], "Did you mean 'drift'"),
        (["4=drift:1,id:3"], "no demand"),
        (["4=drift:1", "4=drift:2"], "Keep one"),
        (["4=collapse", "4=drift:1", "4=pfa:2"], "Keep one"),
        (["4=collapse", "1=pfa:5"], "--correct"),
        (["1=collapse"], "--correct"),
        (["3=drift:1,pfa:2"], "--correct"),
    ):
        assert remedy in step("tell", *told).err and stored() == before
    assert "1 corrected" in step("tell", "--correct", "1=pfa:5").out
    assert results()[0] == {"drift": 0.02, "pfa": 5}
    assert stored()["runs"][0]["corrected_from"] == [{"drift": 0.02, "pfa": 4}]


def test_a_limit_state_is_added_once_its_demand_is_told(step, fragbench):
    step("tell", "1=drift:0.02,pfa:4", "2=drift:0.001,pfa:1,tilt:2", "3=collapse")
    before, tilt = stored(), "--threshold=lean=tilt:1"
    assert "1=tilt:VALUE" in step("add", tilt).err
    assert "Did you mean 'drift'" in step("add", "--threshold=drfit:1").err
    assert "--correct" in step("add", "--threshold=slight=drift:1").err and stored() == before
    assert "1 filled in" in step("tell", table("id,tilt", "1,0.5", "3,7")).out
    assert not any(run["corrected_from"] for run in stored()["runs"])
    assert "run 4, still out" in step("add", tilt, "--threshold=collapse").out
    assert "Nothing is new" in step("add", tilt).out
    step("add", "--correct", "--threshold=slight=drift:0.0001")
    curves = json.loads(step("status", "--json").out)["curves"]
    assert [(each["class"], each["name"], each["failures"]) for each in curves] == [
        *(("drift", "slight", 3), ("drift", "collapse", 1)),
        *(("pfa", "ceilings", 1), ("tilt", "lean", 2)),
    ]
    assert [run["id"] for run in ask(fragbench)] == [4]


def test_the_first_format_is_kept_for_as_long_as_it_holds_the_campaign(fragbench, signals):
    fragbench(*INIT, "--threshold", "1")
    ask(fragbench)
    fragbench("campaign", "tell", "study", "1=0.5")
    assert (stored()["format"], stored()["plan"]["threshold"]) == (1, 1)
    fragbench("campaign", "tell", "study", "1=pfa:2")
    assert stored()["format"] == 2 and results()[0] == {"demand": 0.5, "pfa": 2}


def test_it_draws_as_an_unbroken_study_does(step, fragbench):
    with opened(Path("study")) as state:
        pool, states = load_pool(Path("study"), state.plan), state.plan.limit_states
    noise = np.random.default_rng(0).lognormal(0, 0.3, (2, len(pool)))
    demands = {"drift": 0.01 * pool.im * noise[0], "pfa": pool.im * noise[1]}
    study = Study(BoundaryDesign(), pool, states, stream(0, "design", 0))
    for _ in range(3):
        draws, runs = study.ask(4), ask(fragbench)
        assert [run["im"] for run in runs] == pool.im[draws.ids].tolist()
        study.tell(draws, {name: own[draws.ids] for name, own in demands.items()})
        for name, own in demands.items():
            told = zip(runs, draws.ids, strict=True)
            step("tell", *(f"{run['id']}={name}:{own[candidate]}" for run, candidate in told))
    with opened(Path("study")) as state:
        assert loop.fit(state, pool)[1].ids.tolist() == study.observed.ids.tolist()


def test_each_state_gets_its_known_curve_and_one_out_of_reach_hides_none(fragbench, signals):
    campaign = Campaign.start(
        "study",
        "design=random",
        "estimator=mle",
        threshold={"never": "drift:0.49", "heavy": "drift:0.03", "light": "drift:0.01"},
        records="records",
        dt=0.02,
        units="m/s2",
        scale=(0.25, 8),
    )
    batch = campaign.ask(200)
    assert list(batch) == ["id", "file", "im", "record", "factor"]
    noise = np.random.default_rng(1).lognormal(0, 0.3, (2, len(batch)))
    campaign.tell(batch.assign(drift=0.01 * batch.im * noise[0], pfa=2 * batch.im * noise[1]))
    campaign.add(["ceilings=pfa:4"])
    assert set(stored()["runs"][0]["result"]) == {"drift", "pfa"}
    summary = campaign.status().fragility.summary.set_index("name")
    assert list(summary.index) == ["light", "heavy", "never", "ceilings"]
    assert summary.status["never"] == "no failure" and np.isnan(summary["median"]["never"])
    for name, median in {"light": 1, "heavy": 3, "ceilings": 2}.items():
        own = summary.loc[name]
        deviation = np.log(own.median_upper / own.median_lower) / (2 * norm.ppf(0.95))
        assert abs(np.log(own["median"] / median)) < 3 * deviation < 0.4


def test_a_median_that_few_records_reach_is_questioned(fragbench, signals):
    np.savetxt("records/0_H1.txt", 6 * signals["0_H1.txt"])
    fragbench(*INIT, "--threshold=8", "--scale=0.5:3", "design=sobol", "estimator=jeffreys")
    told = [f"{run['id']}={run['im']}" for run in ask(fragbench, "--count=48")]
    fragbench("campaign", "tell", "study", *told)
    with pytest.warns(InputWarning, match="only 8% of the records can be scaled to the median"):
        Campaign("study").status()


def test_python_takes_demands_by_name(step):
    campaign = Campaign("study")
    campaign.tell({1: {"drift": 0.02, "pfa": 3}, 2: np.inf, 3: "error", 4: None})
    assert results() == [{"drift": 0.02, "pfa": 3}, "collapse", "no result", None]
    assert "Reached: slight by 2, ceilings by 1" in repr(campaign.status())
    with pytest.warns(InputWarning, match="^The table: a nan or an inf in tilt"):
        campaign.tell({1: {"tilt": 1}, 4: {"drift": 0.02, "pfa": 3, "tilt": np.inf}})
    assert results()[3] == {"drift": 0.02, "pfa": 3}
    for call, cause in (
        (lambda: campaign.tell({4: 0.1}), "name each demand"),
        (lambda: campaign.add({"slight": "drift:1"}), "correct=True"),
        (lambda: campaign.add([]), "missing"),
        (lambda: Campaign.start("new", threshold=1, records="records", scale=4), "^scale=4"),
        (lambda: Campaign.start("new", threshold=1, scale=(1, 4)), "records="),
    ):
        with pytest.raises(InputError, match=cause):
            call()


STEPS = [
    [*INIT, *TWO_DEMANDS, "--scale", "0.25:8", "--pairs", "pool.size=24"],
    ["campaign", "ask", "study", "--count", "2"],
    ["campaign", "tell", "study", "1=drift:0.02,pfa:3,tilt:1", "2=collapse"],
    ["campaign", "add", "study", "--threshold", "tilt:2"],
]


class Kill(BaseException):
    pass


def files():
    return {path: path.read_bytes() for path in Path("study").rglob("[!.]*") if path.is_file()}


def test_a_stop_before_or_after_each_kind_of_file_loses_nothing(fragbench, signals, monkeypatch):
    replace, left = Path.replace, [-1]

    def fatal(self, target):
        for action in (lambda: replace(self, target), lambda: None):
            left[0] -= 1
            if left[0] == 0:
                raise Kill
            action()

    monkeypatch.setattr(Path, "replace", fatal)
    Path("study").mkdir()
    for arguments in STEPS:
        shutil.copytree("study", "before")
        left[0] = -1
        assert fragbench(*arguments).code == 0
        unbroken, moments = files(), -1 - left[0]
        assert moments >= 2
        # The records are alike, so the first stands for the others.
        for moment in range(1, moments + 1) if moments < 20 else (1, 4, moments - 1, moments):
            shutil.rmtree("study")
            shutil.copytree("before", "study")
            left[0] = moment
            with contextlib.suppress(Kill):
                fragbench(*arguments)
            assert left[0] == 0
            ran = fragbench(*arguments)
            assert ran.code == 0 or "already holds a campaign" in ran.err
            assert files() == unbroken
        shutil.rmtree("before")


def test_real_kills_lose_nothing(fragbench, signals):
    for arguments in STEPS:
        fragbench(*arguments)
    unbroken = files()
    shutil.rmtree("study")
    for arguments, at in zip(STEPS, (3, 3, 1, 1), strict=True):  # the first two split a pair
        killed(at, *arguments)
        assert fragbench(*arguments).code == 0
    assert files() == unbroken


def test_a_stored_campaign_of_the_second_format_goes_on(fragbench):
    shutil.copytree(STORED, Path.cwd(), dirs_exist_ok=True)
    before = json.loads(Path("said.json").read_text())
    now = json.loads(fragbench("campaign", "status", "study", "--json").out)
    assert Path("study/report.html").exists()
    assert (now["runs"], now["limit_states"]) == (before["runs"], before["limit_states"])
    assert [each["failures"] for each in now["curves"]] == before["failures"]
    pending = ask(fragbench)
    for run, earlier in zip(pending, before["pending"], strict=True):
        peaks = [abs(np.loadtxt(run[key])[:, 1]).max() for key in ("file", "file2")]
        assert peaks == pytest.approx(earlier.pop("peaks")) and run.items() >= earlier.items()
    fragbench("campaign", "tell", "study", *(f"{run['id']}=collapse" for run in pending))
    assert fragbench("campaign", "add", "study", "--threshold", "residual:0.001").code == 0
    assert ask(fragbench)[0]["id"] == pending[-1]["id"] + 1
