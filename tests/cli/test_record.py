import json
import math
import shutil
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from fragbench.motions.fitting import fit_record
from fragbench.motions.generator import MotionParameters, simulate
from fragbench.motions.reading import read_records
from tests.motions.formats.test_providers import csmip


@pytest.fixture
def step(tmp_path):
    """A constant 2 m/s² for 3 s."""
    path = tmp_path / "step [1].txt"
    np.savetxt(path, np.full(601, 200.0))
    return [path, "--dt", "0.005", "--units", "cm/s2"]


def test_measures_and_response_match_closed_forms(fragbench, step):
    elastic = ["--structure", "oscillator", "--set", "hardening=1", "--set", "frequency=2"]
    values = json.loads(fragbench("record", *step, *elastic, "--json").out)
    overshoot = 1 + math.exp(-math.pi * 0.02 / math.sqrt(1 - 0.02**2))
    expected = {"dt": 0.005, "npts": 601, "pga": 2, "pgv": 6, "psa": 2 * overshoot}
    expected["demand"] = 2 * overshoot / (4 * math.pi) ** 2
    assert {name: values[name] for name in expected} == pytest.approx(expected, rel=2e-3)
    assert values["frequencies"] == [2]


def test_each_channel_says_its_direction_and_location(fragbench):
    roof = csmip(3).replace("3:  90 Deg", "3:  90 Deg  Location: Roof")
    Path("station").write_text(csmip() + csmip(2).replace("90 Deg", "Up") + roof)
    ran = fragbench("record", "station", "--json")
    lines = [json.loads(line) for line in ran.out.splitlines()]
    found = [(line["channel"], line["vertical"]) for line in lines]
    assert found == [("1: 90 Deg", False), ("2: Up", True), ("3: 90 Deg", False)]
    assert ran.err.count("surface: Roof") == 1
    titles = [line for line in fragbench("record", "station").out.splitlines() if "points" in line]
    ends = [title.partition("0.01 s")[2] for title in titles]
    assert ends == ["", ", vertical", ", not on the ground's surface: Roof"]


def test_text_names_each_unit(fragbench, step):
    out = fragbench("record", *step, "--period", "1").out
    assert "PGA (m/s²)" in out and "PSA at 1 s, 5% (m/s²)" in out


def test_a_bad_file_does_not_hide_the_good_one(fragbench, step):
    ran = fragbench("record", "absent.txt", *step, "--json")
    assert ran.code == 2 and "absent.txt" in ran.err
    assert json.loads(ran.out)["npts"] == 601


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--damping", "5"], "--damping=5"),
        (["--period", "-1"], "--period=-1"),
        (["--structure", "oscilator"], "'oscillator'"),
        (["--structure", "synthetic"], "takes no motion"),
        (["--structure", "oscillator", "--set", "freq=2"], "structure.frequency"),
        (["--set", "frequency=2"], "--structure"),
    ],
)
def test_a_bad_flag_is_named(fragbench, step, flags, words):
    ran = fragbench("record", *step, *flags)
    assert ran.code == 2 and words in ran.err


def test_a_calibration_feeds_a_run(fragbench, unlogged):
    Path("mine").mkdir()
    for index in range(3):
        parameters = MotionParameters(0.5 + index, 1, 2, 2, 1, 6, 4, 0.3)
        np.savetxt(f"mine/{index}.txt", simulate(parameters, np.random.default_rng(index)))
    ran = fragbench("calibrate", "mine", "--dt", "0.01", "--units", "m/s2")
    assert ran.code == 0 and "vary too little" in ran.err
    assert len(list(Path("outputs").rglob("*.png"))) == 3
    (table,) = Path("outputs").rglob("calibration.csv")
    saved = pd.read_csv(table, comment="#", index_col="record")
    fit = fit_record(read_records("mine/1.txt", 0.01, "m/s2")[0])
    np.testing.assert_allclose(saved.loc["1.txt"], fit.parameters, rtol=1e-4)
    small = ["pool.size=200", "pool.test_size=10", "budget=20", "replicates=1"]
    assert fragbench("run", ran.out.split()[-1], *small).code == 0


def test_a_calibration_tells_the_channels_of_a_file_apart(fragbench, data, undrawn):
    Path("mine").mkdir()
    shutil.copy(next(data.rglob("CE89146.V2")), "mine")
    assert fragbench("calibrate", "mine").code == 0
    (table,) = Path("outputs").rglob("calibration.csv")
    names = pd.read_csv(table, comment="#").record.tolist()
    assert names == ["CE89146.V2 1: 360 Deg", "CE89146.V2 3: 90 Deg"]


def test_each_record_gets_its_own_picture(fragbench, step):
    ran = fragbench(
        "record", step[0], *step, "--structure", "shear_building", "--plot", "loop.png", "--json"
    )
    assert [len(json.loads(line)["frequencies"]) for line in ran.out.splitlines()] == [3, 3]
    assert sorted(path.name for path in Path().glob("*.png")) == ["loop-2.png", "loop.png"]


def test_a_collapse_is_valid_json(fragbench, step):
    weak = [f"--set={each}" for each in ("p_delta=true", "hardening=0", "yield_drift=0.0003")]
    out = fragbench("record", *step, "--structure", "shear_building", *weak, "--json").out
    assert json.loads(out, parse_constant=pytest.fail)["demand"] == math.inf


def test_no_result_is_null_and_a_file_keeps_its_name(fragbench, step):
    Path("model.py").write_text("print('nan')")
    step[0].rename("NaN Infinity.txt")
    solver = ["--structure", "external", "--set", f"command=['{sys.executable}',model.py]"]
    out = fragbench("record", "NaN Infinity.txt", *step[1:], *solver, "--json").out
    values = json.loads(out, parse_constant=pytest.fail)
    assert (values["file"], values["demand"]) == ("NaN Infinity.txt", None)
