import json
from pathlib import Path

import pytest

STRIPES = "PGA (g),n,failures\n0.4,20,1\n0.8,20,6\n1.2,20,13\n1.6,20,18\n"


@pytest.fixture
def fit(fragbench, monkeypatch):
    monkeypatch.setattr("fragbench.report.fragility.draw_fragility", lambda *_: None)
    Path("t.csv").write_text(STRIPES)
    Path("h.csv").write_text("PGA (g),A,B\n0.05,0.02,0.04\n4,1e-6,2e-6\n")
    return lambda *flags, table="t.csv": fragbench("fit", table, *flags)


@pytest.mark.parametrize(
    ("file", "asks", "rates"),
    [
        ("hazard_curve_Lisbon_PGA_50yrs.csv", True, [1.68e-4]),
        ("SeismicHazardData_3.660sec.txt", False, [5.27e-5]),
        ("rmtk_Hazard_PGA.csv", True, [6.79e-5]),
        ("usgs_uht_data.json", False, [4.71e-4]),
        ("oq_case15_3sites.csv", False, [3.85e-6, 3.65e-6, 3.67e-6]),
    ],
)
def test_real_hazards_give_the_rates_of_an_independent_integral(fit, data, file, asks, rates):
    folder = data / "fragility/more"
    flags = "--hazard", folder / file, "--json"
    result = fit(*flags, table=folder / "stripes.csv")
    if asks:
        assert (result.code, result.out) == (2, "")
        assert "--hazard-years" in result.err
        result = fit(*flags, "--hazard-years", 50, table=folder / "stripes.csv")
    found = json.loads(result.out)
    sites = found.get("sites", [found])
    assert [each["annual"]["rate"] for each in sites] == pytest.approx(rates, rel=3e-3)


def test_each_site_gets_a_rate_and_none_stands_for_all(fit):
    flags = "--hazard=h.csv", "--hazard-rates"
    found = json.loads(fit(*flags, "--json").out)
    first, second = (each["annual"]["rate"] for each in found["sites"])
    assert (found["annual"], second) == (None, pytest.approx(2 * first))
    assert f"2 (B)  failure  {second:.2e}".replace("e-0", "e-") in fit(*flags).out
    assert json.loads(fit(*flags, "--hazard-site=B", "--json").out)["annual"]["rate"] == second


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--hazard-years=50", "Add --hazard FILE"),
        ("--hazard-rates", "Add --hazard FILE"),
        ("--hazard-site=1", "Add --hazard FILE"),
        ("--hazard=h.csv --hazard-years=0", "such as 50"),
        ("--hazard=h.csv --hazard-years=nan", "such as 50"),
        ("--hazard=h.csv --hazard-years=50 --hazard-rates", "Give one"),
    ],
)
def test_flags_that_cannot_act_are_refused(fit, flags, message):
    result = fit(*flags.split())
    assert (result.code, message in result.err) == (2, True)


def test_a_type_that_overrides_the_columns_name_is_reported(fit):
    found = json.loads(fit("--imt=SA(0.3)", "--json").out)
    assert found["im"]["type"] == "SA(0.3)"
    assert "'PGA (g)' states PGA" in found["warnings"][0]


def test_a_flag_given_twice_is_reported_only_if_its_values_differ(fit):
    assert fit("--unit=g", "--unit", "g").err == ""
    result = fit("--outputs=a", "--outputs=b", "--outputs=c")
    assert (result.code, str(Path("c/fit")) in result.out) == (0, True)
    assert result.err.startswith(
        "warning: --outputs takes one value here, so c is used and not a or b."
    )


def test_a_campaign_keeps_all_that_it_is_given_and_takes_the_hazard_flags(fit, fragbench):
    thresholds = "--threshold=5", "--threshold=2"
    started = fragbench("campaign", "init", "s", *thresholds, "pool.size=60", "method=mle")
    assert "demand > 2 (a demand above 2), demand > 5" in started.out
    runs = fragbench("campaign", "ask", "s", "--count=20", "--json").out.splitlines()
    rows = [
        f"{run['id']},{run['im']},{run['im'] * (1 + run['id'] % 3)},7,"
        for run in map(json.loads, runs)
    ]
    Path("r.csv").write_text("\n".join(["id,im,demand,Drift 2,notes", *rows]))
    told = fragbench("campaign", "tell", "s", "r.csv")
    assert (told.code, "add later: drift_2." in told.out) == (0, True)

    def status(*flags):
        return fragbench("campaign", "status", "s", "--json", *flags)

    rates, chances = (
        json.loads(status("--hazard=h.csv", "--hazard-site=A", flag).out)["annual"]["rate"]
        for flag in ("--hazard-rates", "--hazard-years=50")
    )
    assert rates / chances == pytest.approx(50, rel=0.02)
    assert "IM is in m/s2" in status("--unit=g").err
