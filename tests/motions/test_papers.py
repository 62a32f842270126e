from pathlib import Path

import numpy as np
import pytest

from fragbench import Oscillator
from fragbench.config.components import build_group
from fragbench.config.composition import compose_grid
from fragbench.motions.sources import Generated, MotionSource
from fragbench.problems.columns import Demand, Sample, tabulate


def papers():
    return build_group(compose_grid(["motions=papers"]).points[0].config, "motions", MotionSource)


def test_the_papers_motions_meet_their_target():
    (peaks,) = tabulate(Sample(papers(), np.arange(8000), 1), [Demand(Oscillator().linear_twin())])
    assert np.quantile(peaks, 0.9) == pytest.approx(0.010, rel=0.05)


def test_they_are_the_generators_times_one_factor_also_in_a_campaign(fragbench):
    start = "campaign", "init", "study", "--threshold", "1", "motions=papers", "pool.size=64"
    assert fragbench(*start).code == fragbench("campaign", "ask", "study").code == 0
    kept = Generated(str(Path("study/calibration.csv")))
    usual, *weaker = (
        s.load(np.arange(8), 0).acceleration for s in (Generated("fixed_corner"), papers(), kept)
    )
    for each in weaker:
        np.testing.assert_allclose(each, 0.714 * usual, atol=2e-3 * np.abs(usual).max())
