import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from fragbench.assessment.findings import NamedCurve, assess_curves
from fragbench.assessment.measures import Measure
from fragbench.core.curve import NoCurve, Status
from fragbench.models.tabulated import TabulatedCurve
from fragbench.risk.best_lognormal import best_lognormal

IM = np.geomspace(0.05, 20, 250)
LOG_IM = np.log(IM)


def tabulated(probits, drawn):
    return TabulatedCurve(LOG_IM, probits, drawn, Status.OK)


def assessed(*curves, im_range=(0.05, 20)):
    named = [NamedCurve(f"DS{number}", curve) for number, curve in enumerate(curves, 1)]
    return assess_curves(named, im_range, Measure("im"))


@settings(max_examples=50, derandomize=True, deadline=None)
@given(st.floats(0.06, 18), st.floats(0.05, 2), st.floats(1e-4, 1e4))
def test_a_lognormal_is_found_again_in_any_unit(median, beta, unit):
    found = best_lognormal(unit * IM, stats.lognorm(beta, scale=median).cdf(IM))
    assert np.ravel(found) == pytest.approx([unit * median, beta], rel=1e-4)


def test_other_shapes_get_the_fit_of_a_global_optimiser():
    rows = np.array(
        [
            stats.weibull_min(1.5).cdf(IM),
            0.7 * stats.lognorm(0.2, scale=0.5).cdf(IM) + 0.3 * stats.lognorm(0.3, scale=5).cdf(IM),
            np.interp(IM, [0.5, 1, 2, 5], [0, 0.4, 0.3, 0.8]),
            stats.fisk(3, scale=15).cdf(IM),
        ]
    )
    for row, *found in zip(rows, *best_lognormal(IM, rows), strict=True):

        def squares(logs, row=row):
            return np.sum((stats.norm.cdf(LOG_IM, logs[0], np.exp(logs[1])) - row) ** 2)

        best = optimize.brute(squares, [(-3, 3), (-3, 1)], Ns=10)
        assert found == pytest.approx(np.exp(best), rel=1e-3)


def test_flat_and_stepped_rows_do_not_spoil_the_others():
    rows = np.array([0 * IM, 0 * IM + 1, 0 * IM + 0.5, IM > 2, stats.lognorm(0.4).cdf(IM)])
    medians, betas = best_lognormal(IM, rows)
    assert medians[0] > IM[-1] and medians[1] < IM[0] and betas[2] > 19 and betas[3] < 0.01
    assert (medians[3], medians[4], betas[4]) == pytest.approx((2, 1, 0.4), rel=0.015)


def test_the_intervals_are_those_of_the_sampled_parameters():
    scores = stats.norm.ppf((np.arange(1000) + 0.5) / 1000)[:, None]
    slopes = 0.4 * np.exp(0.2 * np.random.default_rng(0).permutation(scores))
    assessment = assessed(tabulated(LOG_IM / 0.4, (LOG_IM - 0.1 * scores) / slopes))
    (finding,), ends = assessment.findings, np.array([-1.645, 1.645])
    assert finding.median_limits == pytest.approx(np.exp(0.1 * ends), rel=2e-3)
    assert finding.beta_limits == pytest.approx(0.4 * np.exp(0.2 * ends), rel=2e-3)
    assert finding.misfit < 1e-5 and not assessment.warnings


def test_a_band_alone_allows_its_steepest_and_flattest_rise():
    class Banded:
        status = Status.OK

        def probability(self, im):
            return stats.lognorm(0.4).cdf(im)

        def band(self, im, level=0.9):
            return self.probability(im * np.exp(-0.1)), self.probability(im * np.exp(0.1))

    assert assessed(Banded()).findings[0].beta_limits == pytest.approx((0.3, 0.5), rel=1e-3)


@pytest.mark.parametrize(("width", "warned"), [(0.02, True), (2.0, False)])
def test_a_misfit_is_judged_against_the_band(width, warned):
    chance = 0.6 * stats.norm.cdf(LOG_IM, -1, 0.2) + 0.4 * stats.norm.cdf(LOG_IM, 1, 0.2)
    probits = np.clip(stats.norm.ppf(chance), -8, 8)
    drawn = [np.interp(LOG_IM + shift, LOG_IM, probits) for shift in np.linspace(-width, width, 99)]
    assessment = assessed(tabulated(probits, np.array(drawn)))
    (finding,) = assessment.findings
    gaps = stats.lognorm(finding.beta, scale=finding.median).cdf(IM) - chance
    assert finding.misfit == pytest.approx(np.abs(gaps).max(), abs=2e-3) and finding.misfit > 0.1
    assert any("leaves the band" in note for note in assessment.warnings) == warned


def test_nothing_is_extrapolated():
    curve = tabulated(LOG_IM / 0.4, LOG_IM / 0.4 + np.linspace(-0.6, 0.6, 99)[:, None])
    short, part = (assessed(curve, im_range=(0.05, top)) for top in (0.9, 1.1))
    assert (short.findings[0].median, short.findings[0].beta) == (None, None)
    assert part.findings[0].median_limits[1] is None
    assert any("part of its rise" in note for note in part.warnings)


def test_a_curve_with_no_band_has_no_intervals():
    (finding,) = assessed(tabulated(LOG_IM / 0.4, np.empty((0, len(IM))))).findings
    assert finding.median_limits == finding.beta_limits == (None, None)


def test_a_state_with_no_curve_gets_one_warning():
    curve = tabulated(LOG_IM / 0.4, LOG_IM[None] / 0.4)
    warnings = assessed(curve, NoCurve(Status.NO_FAILURE)).warnings
    assert warnings == ["DS2: there is no curve yet (no failure)."]
