import csv
import hashlib
import json
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from fragbench import Campaign, InputError, MaximumLikelihood, Observations, fit_table
from fragbench.api.campaign_steps import status
from fragbench.cli.main import main
from fragbench.config.options import CONFIG_DIR
from fragbench.report.charts import Axis, Chart
from fragbench.report.methods import describe_methods

pytestmark = pytest.mark.filterwarnings("ignore::fragbench.errors.InputWarning")

HOSTILE = "<img src onerror=f()>$x^$\"'{{7*7}}&lt;"
STATE = "</svg><script>f()</script>$\\a$ \"'"
STRIPES = "pga_g,n,failures\n0.4,20,1\n0.8,20,6\n1.2,20,13\n1.6,20,18\n"
HAZARD = "im,annual rate\n0.01,0.1\n1,1e-3\n100,1e-7\n"
DT, RUNS = 0.02, 24
# The widths that A4 and Letter leave between the page's margins, in CSS pixels.
SHEETS = 680, 702


@pytest.fixture(scope="module")
def begun(tmp_path_factory):
    """Scaled records, and three limit states on two demands, with hostile names throughout."""
    home, rng = tmp_path_factory.mktemp("study"), np.random.default_rng(0)
    (home / "records").mkdir()
    for number in range(12):
        shaking = np.convolve(rng.normal(size=300), np.hanning(4 + number), "same") * np.hanning(
            300
        )
        rows = np.column_stack([DT * np.arange(300), shaking / np.abs(shaking).max()])
        np.savetxt(home / "records" / f"{HOSTILE}{number}.txt", rows)
    limits = f"{STATE}=drift:0.01", "collapse", "ceiling=floor:3"
    flags = ["--records", str(home / "records"), "--units=m/s2", "--scale=0.3:12", "--period=0.5"]
    flags += ["design=stripes", "estimator=mle", *(f"--threshold={each}" for each in limits)]
    assert main(["campaign", "init", str(home / "begun"), *flags]) == 0
    return home / "begun"


@pytest.fixture
def study(begun, fragbench):
    """That campaign after some runs, and what was told of each."""
    folder, rng = shutil.copytree(begun, HOSTILE), np.random.default_rng(1)
    asked = fragbench("campaign", "ask", folder, "--count", RUNS, "--json").out.splitlines()
    runs = [json.loads(line) for line in asked]
    for run in runs:
        drift, floor = run["im"] * np.array([0.005, 1.2]) * rng.lognormal(0, 0.5, 2)
        run |= (
            {"drift": drift, "floor": floor}
            if drift < 0.025
            else {"drift": np.inf, "floor": np.inf}
        )
    with Path("told.csv").open("w", newline="") as file:
        table = csv.DictWriter(file, ["id", "drift", "floor"], extrasaction="ignore")
        table.writeheader()
        table.writerows(runs)
    assert fragbench("campaign", "tell", folder, "told.csv").code == 0
    return Path(folder), runs


def visit(page, path):
    """Open a page, check what must hold of every one, and return its headings."""
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.goto(address := path.resolve().as_uri())
    assert len(requests) == 1 and requests[0].endswith(address[-5:])
    assert page.outside_requests == page.errors == []
    assert page.locator("script, img, a, iframe, [onerror]").count() == 0
    assert not re.search(r"\b(nan|inf)\b", " ".join(re.findall(' d="(.*?)"', path.read_text())))
    page.emulate_media(media="print")
    for width in SHEETS:
        page.set_viewport_size({"width": width, "height": 900})
        assert page.evaluate("document.documentElement.scrollWidth") == width
    tallest = "Math.max(...[...document.querySelectorAll('.together')].map(e => e.offsetHeight))"
    assert page.evaluate(tallest) < 930  # what Letter leaves: more would be cut
    return page.locator("h2").all_inner_texts()


def read_back(chart, pen):
    """Return the x of a linear chart's marks, as its own tick labels give them."""
    ticks = chart.locator("text[text-anchor]").all()
    places = [float(each.get_attribute("x")) for each in ticks]
    line = np.polyfit(places, [float(each.text_content()) for each in ticks], 1)
    return [
        np.polyval(line, np.array(re.findall(r"M([\d.]+) ", each.get_attribute("d")), float))
        for each in chart.locator(f"> svg path.{pen}").all()
    ]


def test_a_campaigns_page_holds_the_study_and_hostile_names_stay_text(study, fragbench, page):
    folder, runs = study
    Path("site.csv").write_text(HAZARD)
    flags = "--hazard=site.csv", "--modelling-dispersion=0.3", "--loss-ratios=drift=0.1,1", "--json"
    result = fragbench("campaign", "status", folder, *flags)
    found = json.loads(result.out)
    assert str(folder / "report.html") in found["written"]
    assert visit(page, folder / "report.html") == [
        "Results",
        "Checks and warnings",
        "Fragility curves",
        "Vulnerability",
        "Demand against intensity",
        "Ground motions",
        "Narrowing of the band",
        "Method",
        "To repeat it",
        "The runs",
    ]
    text = page.inner_text("body")
    assert page.inner_text("h1") == f"Seismic fragility: {HOSTILE}"
    assert HOSTILE in page.inner_text(".runs") and STATE in page.inner_text("figcaption")
    assert page.locator(".runs tbody tr").count() == RUNS
    assert page.inner_text(".advice") == found["advice"]["text"]
    assert page.locator(".warnings li").all_inner_texts() == found["warnings"] != []
    rows = page.locator(".numbers").first.locator("tbody tr").all()
    for row, curve in zip(rows, found["curves"], strict=True):
        shown = [float(row.locator("td").nth(k).inner_text().split()[0]) for k in (2, 3)]
        assert shown == pytest.approx([curve["median"], curve["beta"]], rel=0.006)
    for words in (
        "β total",
        "chance in 50 years",
        "average annual loss",
        "Shinozuka",
        "Checked by",
    ):
        assert words in text
    kept = b"".join(path.read_bytes() for path in sorted(folder.glob("records/*.txt")))
    for content in (kept, (folder / "campaign.json").read_bytes(), HAZARD.encode()):
        assert hashlib.sha256(content).hexdigest() in text
    assert str(Path.cwd()) not in text

    failed, survived = read_back(page.locator("figure").nth(1), "tick")
    im, above = np.array([(run["im"], run["floor"] > 3) for run in runs]).T
    for shown, own in ((failed, im[above == 1]), (survived, im[above == 0])):
        gaps = np.abs(shown[:, None] - own[own <= shown.max() + 0.03])
        assert max(gaps.min(0).max(), gaps.min(1).max()) < 0.03  # about a pixel
    assert page.pdf(format="A4").startswith(b"%PDF")


def test_hostile_classes_and_columns_stay_text_and_long_ones_fit_the_sheet(fragbench, page):
    rng, classes = np.random.default_rng(0), [STATE, "W" * 150, "壁\u202e\x1b"]
    with Path("t.csv").open("w", newline="", encoding="utf-8") as file:
        rows = [
            [c, im, im * rng.lognormal(0, 0.4)] for c in classes for im in rng.lognormal(size=30)
        ]
        csv.writer(file).writerows([["kind", f"a{STATE}", HOSTILE], *rows])
    flags = "--im", f"a{STATE}", "--demand", HOSTILE, "--by=kind", "--threshold=1"
    assert fragbench("fit", "t.csv", *flags, "--figure=t.svg").code == 0
    assert "Ground motions" not in visit(page, Path("t.html"))
    assert page.locator("h3").all_inner_texts() == 2 * [STATE, "W" * 150, "壁??"]
    assert set(page.locator(".across").all_inner_texts()) == {f"a{STATE}"}
    assert page.locator(".up").last.inner_text() == HOSTILE


def test_spectra_are_those_of_the_files_that_the_solver_got(study):
    folder, runs = study
    spectra = status(folder, 0.2, None, None, None)[1].background().spectra()
    time, ground = np.loadtxt(runs[5]["file"], unpack=True)
    for place in (20, 30):
        omega = 2 * np.pi / spectra.periods[place]
        moved = signal.lsim(([1], [1, 0.1 * omega, omega**2]), ground, time)[1]
        assert spectra.psa[5, place] == pytest.approx(omega**2 * np.abs(moved).max(), rel=0.02)


def test_earlier_fits_are_kept_until_a_result_is_corrected(study, fragbench, monkeypatch):
    folder, runs = study
    sizes, fit = [], MaximumLikelihood.fit

    def narrowing():
        background = status(folder, 0.2, None, None, None)[1].background()
        with monkeypatch.context() as patch:
            patch.setattr(
                MaximumLikelihood, "fit", lambda s, o, r: sizes.append(len(o)) or fit(s, o, r)
            )
            return background.narrowing().widths["floor ceiling"]

    first = narrowing()
    assert sorted(sizes) == [10] * 3 + [20] * 3
    assert narrowing() == first and len(sizes) == 6
    im, floor = np.array([(run["im"], run["floor"]) for run in runs[:20]]).T
    curve = MaximumLikelihood().fit(
        Observations.of_table(im, floor, 3, False), np.random.default_rng(0)
    )
    grid = np.geomspace(0.3, 12, 500)
    lower, upper = curve.band(grid[np.abs(curve.probability(grid) - 0.5) < 0.45])
    assert first[20] == pytest.approx(np.mean(upper - lower), rel=0.25)

    Path("new.csv").write_text(f"id,drift,floor\n15,0.001,{0.1 if runs[14]['floor'] > 3 else 9}\n")
    assert fragbench("campaign", "tell", folder, "new.csv", "--correct").code == 0
    changed = narrowing()
    assert sizes[6:] == [20] * 3 and changed[20] != first[20]
    (folder / ".report.json").write_text('{"format": 1, "sections": [')
    assert narrowing() == changed


def test_the_figure_of_a_campaign_shows_its_runs(study):
    folder, runs = study
    axes = Campaign(folder).status().fragility.figure().axes[1]
    failed, survived = (line.get_xdata() for line in axes.lines if line.get_marker() == "|")
    for run in runs:
        assert np.abs((failed if run["floor"] > 3 else survived) - run["im"]).min() < 0.02


def test_there_is_a_page_before_any_curve_and_a_damaged_record_only_costs_the_spectra(
    begun, fragbench
):
    shutil.copytree(begun, "c")
    assert fragbench("campaign", "status", "c").code == 0
    assert "From 0 runs" in Path("c/report.html").read_text(encoding="utf-8")
    fragbench("campaign", "ask", "c", "--count=2")
    Path("told.csv").write_text("id,drift,floor\n1,0,0\n")
    fragbench("campaign", "tell", "c", "told.csv")
    for path in Path("c/records").iterdir():
        path.write_text("damaged")
    assert fragbench("campaign", "status", "c").code == 0
    text = Path("c/report.html").read_text(encoding="utf-8")
    assert "1 at zero" in text and "still out" in text
    assert "Period (s)" not in text and "Checked by" not in text


def test_only_a_page_of_ours_is_overwritten(fragbench):
    Path("t.csv").write_text(STRIPES)
    Path("t.html").write_text("<p>My own notes on fragbench")
    refused = fragbench("fit", "t.csv", "--report=t.html")
    assert refused.code == 2 and "is kept" in refused.err and not Path("outputs").exists()
    assert "ends in .html" in fragbench("fit", "t.csv", "--report=t.pdf").err
    assert (
        "another output" in fragbench("fit", "t.csv", "--report=a.html", "--export=csv=a.html").err
    )
    warned = fragbench("fit", "t.csv", "--figure=t.png")
    assert warned.code == 0 and "no report was written" in warned.err and "t.html" not in warned.out
    with pytest.raises(InputError, match="is kept"):
        fit_table("t.csv").report("t.html")
    assert Path("t.html").read_text() == "<p>My own notes on fragbench"
    pages = []
    for _ in range(2):
        assert fragbench("fit", "t.csv", "--report=new.html").code == 0
        pages.append(Path("new.html").read_bytes())
    assert pages[0] == pages[1] and str(Path.cwd()).encode() not in pages[0]


def test_a_table_from_python_shows_no_file_and_no_empty_section(tmp_path):
    fit_table({"PGA (g)": [0.4, 0.8, 1.2], "collapses": [3, 12, 26]}, total=40).report(
        tmp_path / "a.html"
    )
    text = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert re.findall("<h2>(.*?)</h2>", text) == [
        "Results",
        "Checks and warnings",
        "Fragility curves",
        "Method",
        "To repeat it",
        "The data",
    ]
    assert ".csv" not in text and "<td>1.2</td><td>40</td><td>26</td>" in text


def test_every_built_in_method_is_described_with_a_source():
    for path in (*CONFIG_DIR.glob("design/*.yaml"), *CONFIG_DIR.glob("estimator/*.yaml")):
        text, sources = describe_methods([f"{path.parent.name}={path.stem}"])
        assert sources and "[1]" in text, path.name
    for fit in ("capacities", "censored", "crossings", "ordered", "shares"):
        assert describe_methods([fit])[1]
    text, sources = describe_methods(["design={baker}"])
    assert "own, '{baker}'" in text and not sources


@given(st.lists(st.floats(1e-12, 1e12) | st.sampled_from([0, np.inf]), min_size=1, max_size=9))
def test_any_values_get_ticks_and_stay_within_the_frame(values):
    axis = Axis.around("", values)
    chart = Chart("", axis, axis)
    chart.points(values, values, "black")
    x, y = np.array(re.findall(r"M([\d.]+) ([\d.]+)", chart.marks[0].path), float).T
    assert chart.left <= x.min() <= x.max() <= chart.right
    assert chart.top <= y.min() <= y.max() <= chart.bottom
    assert 2 <= len({text for _, text in chart.x_ticks}) == len(chart.x_ticks) <= 10
