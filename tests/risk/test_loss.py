import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

from fragbench import Fragility, Hazard
from fragbench.assessment.findings import NamedCurve, assess_curves
from fragbench.assessment.given import given_curves
from fragbench.assessment.loss_ratios import match_ratios
from fragbench.assessment.losses import with_losses
from fragbench.assessment.measures import Measure
from fragbench.core.curve import NoCurve, Status
from fragbench.errors import InputError
from fragbench.models.parametric.lognormal import LognormalCurve

POWER_LAW = Hazard.power_law(1e-3, 1e3, 1e-4 * 1e-3**-2.5, 2.5)  # 0.0001 a year at 1
MEDIANS, RATIOS = np.array([0.2, 0.5, 1.0, 1.8]), np.array([0.02, 0.1, 0.5, 1.0])


def assessed(named, ratios, hazard=None):
    return with_losses(assess_curves(named, (0.01, 20), Measure("im"), hazard), [ratios], hazard)


def lognormals(medians, betas):
    return given_curves([("", each) for each in medians], betas)


@pytest.mark.parametrize("added", [0.0, 0.3])
def test_the_annual_loss_has_its_closed_form(added):
    found = Fragility.of_lognormals(
        MEDIANS, 0.45, hazard=POWER_LAW, loss_ratios=RATIOS, modelling_dispersion=added
    )
    rates = 1e-4 * MEDIANS**-2.5 * np.exp(2.5**2 * (0.45**2 + added**2) / 2)
    expected = RATIOS @ (rates - [*rates[1:], 0])
    assert found.annual_losses.annual_loss[0] == pytest.approx(expected, rel=2e-4)
    assert found.summary.in_50_years.tolist() == pytest.approx(1 - np.exp(-50 * rates), rel=2e-4)


def test_crossing_curves_on_a_bent_hazard_match_an_integral_over_the_rate():
    hazard = Hazard([0.02, 0.1, 0.5, 2, 6], [0.3, 2e-2, 1e-3, 2e-5, 1e-7])
    betas = [0.25, 0.4, 0.9, 0.5]
    assessment = assessed(lognormals(MEDIANS, betas), "0.02,0.1,0.5,1", hazard)

    def loss_at(log_rate):
        log_im = np.interp(-log_rate, -np.log(hazard.rate), np.log(hazard.im))
        own = stats.norm.cdf(log_im, np.log(MEDIANS), betas)
        reached = [own[state:].max() for state in range(4)] + [0]
        return np.exp(log_rate) * sum(RATIOS[i] * (reached[i] - reached[i + 1]) for i in range(4))

    knots = np.log(hazard.rate)
    expected, _ = integrate.quad(loss_at, -40, knots[0], points=knots[1:], epsrel=1e-5, epsabs=0)
    assert assessment.losses[""].annual.ratio == pytest.approx(expected, rel=2e-4)
    assert any("negative chance" in note for note in assessment.warnings)


def test_a_crossing_too_slight_to_see_is_told_once_it_moves_the_loss():
    named = lognormals([0.5, 1.0], [0.3, 0.6])
    quiet, told = (assessed(named, "0.9,1", each).warnings for each in (None, POWER_LAW))
    assert not any("negative chance" in note for note in quiet)
    assert any("negative chance" in note for note in told)


def test_mean_and_scatter_match_simulated_buildings():
    rng, count = np.random.default_rng(0), 200_000
    loss = assessed(lognormals(MEDIANS, [0.45]), "0.02:1,0.1:0.5,0.5:0.3,1").losses[""]
    state = np.sum(MEDIANS * rng.lognormal(0, 0.45, (count, 1)) < 0.7, axis=1)
    mean, cov = np.array([[0, *RATIOS], [0, 1, 0.5, 0.3, 0]])[:, state]
    costs, im = mean * (1 + cov * rng.standard_normal(count)), np.array([0.7])
    error = 4 * costs.std() / count**0.5
    assert loss.vulnerability.mean(im) == pytest.approx(costs.mean(), abs=error)
    assert loss.vulnerability.deviation(im) == pytest.approx(costs.std(), abs=error)


def test_the_limits_are_those_of_one_error_in_all_medians():
    curves = [LognormalCurve(m, 0.45, Status.OK, np.diag([(m / 10) ** 2, 1e-16])) for m in MEDIANS]
    named = [NamedCurve(str(each.median), each) for each in curves]
    loss = assessed(named, "0.02,0.1,0.5,1", POWER_LAW).losses[""]
    assert loss.upper == pytest.approx(loss.vulnerability.mean(loss.im * np.exp(0.16449)), rel=1e-3)
    # A 5% quantile of 2,000 draws errs by 0.047 deviations, and the log loss's deviation is 0.25.
    expected = loss.annual.ratio * np.exp([-0.4112, 0.4112])
    assert loss.annual[1:] == pytest.approx(expected, rel=3 * 0.047 * 0.25)


@settings(max_examples=20, derandomize=True, deadline=None)
@given(
    st.lists(
        st.tuples(st.floats(0.1, 5), st.floats(0.05, 2), st.floats(0.01, 1)), min_size=1, max_size=4
    )
)
def test_a_loss_rises_and_stays_a_share_however_curves_cross(states):
    medians, betas, ratios = zip(*states, strict=True)
    named = lognormals(sorted(medians), betas)
    loss = assessed(named, ",".join(map(str, sorted(ratios)))).losses[""]
    assert np.diff(loss.mean).min() > -1e-12 and 0 <= loss.mean[0] <= max(ratios)
    assert (loss.deviation**2 <= loss.mean * (max(ratios) - loss.mean) + 1e-12).all()


def test_a_state_with_no_curve_leaves_no_loss():
    named = [*lognormals([1.0], [0.4]), NamedCurve("collapse", NoCurve(Status.NO_FAILURE))]
    assessment = assessed(named, "0.1,1", POWER_LAW)
    assert not assessment.losses and "a curve for every state: collapse" in assessment.warnings[-1]


SCALES = {"A": ["DS1", "DS2"], "B": ["DS1", "DS2"], "a=g": ["sway"]}


def test_ratios_go_to_the_states_that_they_are_meant_for():
    assert match_ratios(["a=g=0.3:0.5"], SCALES) == {"a=g": [(0.3, 0.5)]}
    found = match_ratios(["0.1,1", "a=g=0.3"], SCALES)
    assert found["A"] == found["B"] == [(0.1, 0), (1, 0)]


@pytest.mark.parametrize(
    ("requests", "cause"),
    [
        (["0.1,1"], "Say whose ratios"),
        (["C=0.1,1"], "no class or demand is named 'C'"),
        (["A=0.1,1", "A=0.2,1"], "already have"),
        (["A=0.1,1", "B=0.1,1", "a=g=1", "1"], "list of its own"),
        (["A=0,0.1,1"], r"one ratio for each state that has a curve \(DS1, DS2\)"),
        (["A=10,100"], "shares of the value"),
        (["A=nan,1"], "shares of the value"),
        (["A=0,0"], "not all 0"),
        (["A=1,0.1"], "fall"),
        (["A=10%,1"], "give numbers"),
        (["A=0.1:1:2,1"], "give numbers"),
        (["A=0.5:1.1,1"], "from 0 to 1[.]"),
        (["A=0.5,1:0.1"], "Leave it out"),
    ],
)
def test_ratios_are_never_guessed(requests, cause):
    with pytest.raises(InputError, match=cause):
        match_ratios(requests, SCALES)
