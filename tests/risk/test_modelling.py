import numpy as np
import pytest
from scipy import integrate, stats

from fragbench import Capacity, Hazard
from fragbench.assessment.findings import NamedCurve, assess_curves
from fragbench.assessment.measures import Measure
from fragbench.core.curve import Status
from fragbench.models.parametric.lognormal import LognormalCurve
from fragbench.models.tabulated import TabulatedCurve

HAZARD = Hazard.power_law(1e-3, 1e3, 1e3, 2)  # 0.001 a year at 1
LOG_IM = np.linspace(-4, 4, 801)


def assessed(curve, modelling, im_range=(0.02, 50)):
    return assess_curves([NamedCurve("a", curve)], im_range, Measure("im"), HAZARD, modelling)


def free_form(chance):
    probits = np.clip(stats.norm.ppf(chance), -8, 8)
    return TabulatedCurve(LOG_IM, probits, probits + np.array([[-0.2], [0.2]]), Status.OK)


@pytest.mark.parametrize("added", [1e-300, 0.02, 0.3, 0.6])
def test_a_lognormal_gets_the_closed_forms(added):
    curve = LognormalCurve(1.0, 0.4, Status.OK, np.diag([0.1**2, 1e-16]))
    (finding,), total = assessed(curve, added).findings, np.hypot(0.4, added)
    assert (finding.beta, finding.total_beta) == (0.4, pytest.approx(total))
    im = np.exp(LOG_IM)
    assert finding.total_curve.probability(im) == pytest.approx(
        stats.lognorm(total).cdf(im), abs=3e-5
    )
    rate = 1e-3 * np.exp(2 * total**2)
    assert finding.risk.rate == pytest.approx(rate, rel=5e-4)
    assert finding.risk.in_50_years[0] == pytest.approx(stats.poisson(50 * rate).sf(0), rel=5e-4)
    # A 5% quantile of 1,000 draws errs by 0.067 deviations, and the log rate's deviation is 0.2.
    limits = finding.risk.lower, finding.risk.upper
    assert limits == pytest.approx(rate * np.exp([-0.329, 0.329]), rel=3 * 0.067 * 0.2)
    assert finding.hclpf == pytest.approx(Capacity.of_curve(curve, added).hclpf(), rel=1e-4)


def test_a_free_form_curve_matches_a_direct_integral():
    curve = free_form(stats.weibull_min(4).cdf(np.exp(LOG_IM)))
    (plain,), (finding,) = (assessed(curve, each).findings for each in (0.0, 0.35))
    for im in (0.2, 0.6, 1.0, 2.5):
        expected, _ = integrate.quad(
            lambda z, im=im: -np.expm1(-((im * np.exp(0.35 * z)) ** 4)) * stats.norm.pdf(z), -8, 8
        )
        assert finding.total_curve.probability(im) == pytest.approx(expected, abs=5e-5)
    # Under a power law the rate of any curve grows by exp(k² B² / 2).
    assert finding.risk.rate / plain.risk.rate == pytest.approx(np.exp(2 * 0.35**2), rel=1e-3)
    assert (finding.median, finding.beta) == (plain.median, plain.beta)


def test_it_does_not_hide_that_the_results_stop_short():
    assessment = assessed(free_form(stats.norm.cdf(LOG_IM / 0.4)), 0.3, (0.8, 50))
    assert any("Extend the results to weaker" in note for note in assessment.warnings)
