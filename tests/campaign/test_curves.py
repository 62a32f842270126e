"""Several limit states from the same runs, on scaled records whose capacities are known."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.random import default_rng

from fragbench import (
    BoundaryDesign,
    MaximumLikelihood,
    MultifidelityRegression,
    Pool,
    Random,
    Study,
)
from fragbench.campaign.advice import advise, advise_all
from fragbench.campaign.curves import fit_states
from fragbench.core.limit_state import COLLAPSE, LimitState
from fragbench.risk.crossings import crossing

STATES = [LimitState("slight", 1.0), LimitState("heavy", 2.0), LimitState("collapse", COLLAPSE)]
IM = np.geomspace(0.2, 20, 400)


def study_of(design, states, runs, seed, records=40, scatter=0.3):
    """A record's demand is its IM times its own factor, and it collapses above 4."""
    rng, parent = default_rng(seed), np.repeat(np.arange(records), 50)
    effects = rng.normal(size=records)
    factor = np.exp(scatter * (effects - effects.mean()))[parent]
    im = np.exp(rng.uniform(np.log(0.2), np.log(20), len(parent)))
    cheap = im * factor * rng.lognormal(0, scatter / 2, records)[parent]
    pool = Pool(im, features={"cheap": cheap}, parent=parent, scale=im)
    demand = np.where(im * factor > 4, np.inf, im * factor)
    study = Study(design, pool, states, rng)
    for _ in range(runs // 4):
        draws = study.ask(4)
        study.tell(draws, demand[draws.ids])
    return study.observed, rng


def fitted(states, runs, seed=0, **world):
    observed, rng = study_of(BoundaryDesign(), states, runs, seed, **world)
    return fit_states(MultifidelityRegression(), observed, states, rng), observed


def test_every_state_is_served_and_found():
    curves, observed = fitted(STATES, 60)
    # The median of 40 factors is within 0.06 of their mean, at one deviation.
    medians = [crossing(IM, each.probability(IM), 0.5) for each in curves]
    assert np.log(medians) == pytest.approx(np.log([1, 2, 4]), abs=0.18)
    assert min(np.histogram(observed.im, [0.7, 1.4, 2.8, 5.6])[0]) >= 10
    # At a fifth of the median the truth is 4e-8, and a steep hazard makes that tail count.
    assert max(each.probability(m / 5) for each, m in zip(curves, medians, strict=True)) < 1e-3


def test_a_state_beyond_reach_does_not_take_the_runs_or_hold_up_the_end():
    states = [LimitState("never", 1e-4), STATES[1]]
    curves, observed = fitted(states, 60)
    assert np.mean((observed.im > 1) & (observed.im < 4)) > 0.6
    advice = advise_all(curves, observed, states, 0.5, 1000)
    assert not advice.go_on and advice.limit_state == "never" and "--scale" in advice.text


@settings(max_examples=6, deadline=None, derandomize=True)
@given(st.integers(0, 1000), st.sampled_from([MaximumLikelihood(), MultifidelityRegression()]))
def test_curves_of_close_thresholds_rise_and_never_cross(seed, estimator):
    states = [LimitState(str(each), each) for each in (1.7, 1.3, 1.5)]
    observed, rng = study_of(Random(), states, 32, seed, scatter=0.6)
    heavy, light, middle = fit_states(estimator, observed, states, rng)
    im = np.geomspace(observed.pool.im.min(), observed.pool.im.max(), 200)
    chances = np.array([each.probability(im) for each in (heavy, middle, light)])
    assert np.diff(chances, axis=0).min() >= -1e-4 and np.diff(chances).min() >= -1e-9


def test_the_advice_says_when_the_records_limit_the_band():
    (curve,), observed = fitted(STATES[1:2], 60, records=10)
    advice = advise(curve, observed, 0.1, 400)
    assert not advice.go_on and "number of records limits it: with these 10 " in advice.text


def test_a_steep_curve_stops_on_its_median():
    (curve,), observed = fitted(STATES[1:2], 24, scatter=0.02)
    advice = advise(curve, observed, 0.2, 400)
    assert advice.band_width > 0.2 and not advice.go_on and "within 5%" in advice.text
