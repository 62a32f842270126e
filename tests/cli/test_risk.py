import json
import math
from pathlib import Path

import pytest

STATES = "--median", "slight=0.5", "--median", "collapse=1", "--beta", "0.4"


@pytest.fixture
def risk(fragbench):
    Path("h.csv").write_text("PGA (g),annual rate A,annual rate B\n0.01,1,2\n100,1e-8,2e-8\n")
    return lambda *flags: fragbench("risk", "--imt=PGA", "--unit=g", *flags)


def test_known_curves_give_rates_losses_and_files(risk):
    flags = "--hazard=h.csv", "--loss-ratios=0.2,1", "--modelling-dispersion=0.3"
    result = risk(*STATES, *flags, "--export=vulnerability", "--export=json=all.json")
    assert (result.code, result.err) == (0, "")
    rate = 1e-4 * math.exp(2 * 0.5**2)
    for shown in ("1.65e-4", "0.821%", "0.0264%", "β total", "taken as exact"):
        assert shown in result.out
    whole = json.loads(Path("all.json").read_text())
    losses = [each["annual"]["ratio"] for each in whole["site_losses"]]
    assert losses == pytest.approx([1.6 * rate, 3.2 * rate], rel=1e-3)
    assert whole["losses"][0]["states"] == ["slight", "collapse"]
    assert Path("outputs/risk/given-vulnerability.xml").exists()


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--median=1"], "--beta"),
        (["--median=1,2", "--beta=0.4"], "Repeat the flag"),
        (["--median=nan", "--beta=0.4"], "positive intensity"),
        (["--median=1", "--beta=40"], "from 0.03 to 3"),
        (["--median=2", "--median=1", "--beta=0.4"], "lightest state first"),
        (["--median=a=1", "--median=a=2", "--beta=0.4"], "two states are named"),
        (["--median=1", "--beta=0.4", "--beta=0.5"], "one β for each"),
        ([*STATES, "--modelling-dispersion=-1"], "from 0 to 2"),
        ([*STATES, "--export=vulnerability"], "Add --loss-ratios"),
        ([*STATES, "--loss-ratios=1"], "slight, collapse"),
    ],
)
def test_bad_input_gets_one_message_and_no_file(risk, flags, cause):
    result = risk(*flags)
    assert result.code == 2 and cause in result.err and not Path("outputs").exists()
