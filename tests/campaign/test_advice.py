"""The stopping rule, against the runs that it then takes."""

import numpy as np
import pytest
from numpy.random import default_rng

from fragbench.campaign.advice import advise
from fragbench.designs.multifidelity import BoundaryDesign
from fragbench.scoring.unreferenced import own_band_width, unreferenced_scores
from tests.estimators.test_multifidelity import fit, observe, world


def after(runs, motions, factor=1):
    rng = default_rng(0)
    pool, demand = world(rng)
    ids = np.arange(motions)
    observed = observe(BoundaryDesign(), pool.subset(ids), factor * demand[ids], runs, rng)
    return fit(observed), observed


def test_it_promises_no_width_that_a_small_pool_cannot_give():
    early, late = advise(*after(16, 100), 0.1, 84), advise(*after(80, 100), 0.1, 20)
    assert early.runs_needed is None and "with these 100 it" in early.text
    assert late.band_width > 0.1 and not late.go_on and "would gain little" in late.text


def test_the_runs_that_it_projects_give_about_the_width_that_is_wanted():
    curve, observed = after(40, 10_000)
    wanted = own_band_width(curve, observed.pool) / 2
    advice = advise(curve, observed, wanted, 10_000)
    curve, observed = after(40 + advice.runs_needed, 10_000)
    assert advice.go_on and own_band_width(curve, observed.pool) == pytest.approx(wanted, rel=0.35)


def test_runs_that_all_fail_cast_doubt_on_the_threshold():
    assert "Check that the threshold" in advise(*after(12, 100, factor=1e4), 0.2, 88).text


def test_with_no_reference_a_median_is_read_off_the_curve():
    scores = unreferenced_scores(*after(120, 10_000))
    # The true curve passes 16%, 50% and 84% at log IMs of 0.41, 1 and 1.59.
    assert np.log(scores["median"]) == pytest.approx(1, abs=0.25)
    assert scores["beta"] == pytest.approx(0.59, abs=0.05)
