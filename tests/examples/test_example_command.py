"""`fragbench example`, and the script that it writes."""

import json
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from fragbench import Campaign, InputError
from fragbench.cli.main import main
from fragbench.motions.folders import read_files
from fragbench.motions.selection import ground_motions
from fragbench.motions.writing import LAYOUTS
from tests.docs.pages import ROOT


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("example")
    assert main(["example", str(folder)]) == 0
    return folder


@pytest.fixture
def example(written, fragbench):
    shutil.copytree(written, ".", dirs_exist_ok=True)


def test_no_file_is_overwritten_and_a_missing_one_comes_back(example, fragbench):
    mine, lost = Path("stand-in-records/stand-in-01.AT2"), Path("stand-in-records/stand-in-02.AT2")
    before = lost.read_text()
    for path in (mine, Path("run_study.py")):
        path.write_text("mine")
    lost.unlink()
    Path("site.csv").unlink()
    Path("site.csv").symlink_to("absent")
    ran = fragbench("example", ".")
    assert mine.read_text() == Path("run_study.py").read_text() == "mine"
    assert Path("site.csv").is_symlink() and not Path("absent").exists()
    assert lost.read_text() == before and "left as they are: 29" in ran.out
    refused = fragbench("example", "run_study.py/below")
    assert refused.code == 2 and "is not a folder" in refused.err


def test_it_writes_each_file_that_the_readme_and_the_page_on_fitting_read(example):
    text = (ROOT / "README.md").read_text() + (ROOT / "docs" / "fit.md").read_text()
    named = re.findall(r"(?:^fragbench (?:fit|record)|--hazard) (\w+\.\w+)", text, re.M)
    assert len(named) > 4 and [name for name in named if not Path(name).exists()] == []


@pytest.mark.parametrize(
    ("arguments", "medians", "beta"),
    [
        ("stripes.csv --hazard site.csv", [1], 0.45),
        ("cloud.csv --threshold 0.02", [1], 0.3),
        ("ida.xlsx --capacity collapse_pga_g", [1.2], 0.4),
        ("survey.csv", [0.3, 0.7, 0.6, 1.4], 0.5),
    ],
)
def test_a_table_gives_back_the_curve_that_it_was_drawn_from(
    example, fragbench, arguments, medians, beta
):
    curves = json.loads(fragbench("fit", *shlex.split(arguments), "--json").out)["curves"]
    # About three standard errors of the smallest tables.
    assert [each["median"] for each in curves] == pytest.approx(medians, rel=0.25)
    assert [each["beta"] for each in curves] == pytest.approx([beta] * len(medians), rel=0.5)


def test_without_openseespy_the_script_says_how_to_install_it(example):
    Path("openseespy.py").write_text("raise ModuleNotFoundError")
    with pytest.raises(SystemExit, match="pip install 'openseespy"):
        study("--budget", "1")
    assert not Path("study").exists()


def study(*arguments):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "argv", ["run_study.py", *arguments])
        runpy.run_path(str(Path("run_study.py").absolute()))["main"]()


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_script_reaches_a_report_and_pays_for_no_run_twice(example, opensees, monkeypatch):
    for number, record in enumerate(
        ground_motions(read_files(Path("stand-in-records"), None, None))
    ):
        record.path.unlink()
        if number < 5:
            record.path.write_text(LAYOUTS["at2"].write(record.acceleration[:300], record.dt))
    model = Path("opensees_frame.py")
    model.write_text(model.read_text().replace("FREE_VIBRATION = 3.0", "FREE_VIBRATION = 0.0"))
    solved, run = [], subprocess.run

    def counted(command, **settings):
        solved.extend(map(str, command[2:] if Path(command[1]).name == model.name else ()))
        return run(command, **settings)

    def killed(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(subprocess, "run", counted)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Campaign, "tell", killed)  # a run has finished, and was never told
        study("--budget", "4", "--workers", "1")
    assert 0 < len(solved) < 4
    study("--budget", "4")
    assert len(solved) == len(set(solved)) == 4
    assert "stand-in-0" in Path("study/report.html").read_text()

    model.write_text(model.read_text().replace("DAMPING = 0.03", "DAMPING = 0.05"))
    with pytest.raises(InputError, match="changed after"):
        study("--budget", "5")
    Path("study/inputs.sha256").unlink()
    model.write_text("import sys; sys.exit(len(sys.argv) > 1)")  # it crashes on any motion
    with pytest.raises(InputError, match="run 5 ended with no result"):
        study("--budget", "5")
    assert Campaign("study").status().runs["still out"] == 1
