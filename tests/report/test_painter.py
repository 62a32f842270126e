"""The figure that a second process draws beside a fit."""

import os
import subprocess
import sys
from contextlib import nullcontext
from pathlib import Path

import pytest

from fragbench.report.painter import Painter

TABLE = "im,failures,total\n0.2,0,40\n0.4,4,40\n0.6,13,40\n0.9,27,40\n1.3,37,40\n"
SCRIPT = """
import sys
from fragbench.cli.main import main
assert main(["fit", "table.csv", "--outputs", "apart"]) == 0
assert not {"matplotlib.figure", "fragbench.motions.measures"} & set(sys.modules)
"""


@pytest.fixture
def drawn_here(fragbench):
    Path("table.csv").write_text(TABLE)
    import matplotlib  # noqa: F401 (with it loaded, no painter is hired)

    assert fragbench("fit", "table.csv").code == 0
    return Path("outputs/fit/table.png").read_bytes()


@pytest.mark.skipif(os.cpu_count() == 1, reason="one core has no use for a painter")
def test_the_painter_draws_the_same_picture(drawn_here):
    subprocess.run([sys.executable, "-c", SCRIPT], check=True)
    assert Path("apart/fit/table.png").read_bytes() == drawn_here


def test_the_command_draws_when_its_painter_has_died(drawn_here, fragbench, monkeypatch):
    with subprocess.Popen([sys.executable, "-c", "1 / 0"], stdin=subprocess.PIPE) as process:
        process.wait()
        monkeypatch.setattr(
            "fragbench.cli.fit.hired_painter", lambda: nullcontext(Painter(process))
        )
        assert fragbench("fit", "table.csv", "--outputs", "again").code == 0
    assert Path("again/fit/table.png").read_bytes() == drawn_here
