"""The charts of a study's page."""

from collections.abc import Mapping, Sequence

import numpy as np

from fragbench.assessment.background import Demands, Narrowing, Outcomes, Scaling, Spectra
from fragbench.assessment.findings import LEVEL, Finding
from fragbench.core.limit_state import COLLAPSE
from fragbench.report.charts import HALF, WIDE, Axis, Chart
from fragbench.report.colours import BLUE, GREY, INK, RED
from fragbench.report.fragility import look, right_end, trace
from fragbench.risk.loss import Loss

_POINTS = 80  # of a curve
_MOST_SPECTRA = 100
_NO_BAND = 1e-9  # as about curves that were given


def curves_chart(
    group: str, findings: Sequence[Finding], outcomes: Mapping[str, Outcomes], im: str, wide: bool
) -> Chart:
    right = max(map(right_end, findings))
    rugs = [outcomes.get(each.named.title) for each in findings]
    rows = len(findings) * any(rugs)
    axes = Axis(im, 0, right), Axis("Probability of exceedance", 0, 1)
    chart = Chart(group, *axes, WIDE if wide else HALF, ("failed", rows), ("survived", rows))
    for index, (finding, rug) in enumerate(zip(findings, rugs, strict=True)):
        (colour, shape), own = look(index), trace(finding, right, _POINTS)
        chart.band(own.im, *own.band, colour)
        chart.line(own.im, own.chance, colour, "dashed")
        chart.line(own.im[own.inside], own.chance[own.inside], colour)
        if finding.convolved:
            chart.line(own.im, finding.convolved.probability(own.im), colour, "dotted")
        chart.points(*own.shares, colour, shape)
        chart.key(finding.named.name, colour, shape=shape if len(own.shares[0]) else "")
        if rug:
            chart.rug(rug.failed, index, colour, above=True)
            chart.rug(rug.survived, index, colour, above=False)
    return chart


def demands_chart(demands: Demands, im: str, colours: Mapping[str, str], wide: bool) -> Chart:
    """`colours` are those of the limit states' curves."""
    limits = {name: value for name, value in demands.thresholds.items() if value < COLLAPSE}
    collapsed, zero = np.isinf(demands.demand), demands.demand <= 0
    axes = (
        Axis.around(im, demands.im),
        Axis.around(demands.name, np.append(demands.demand, [*limits.values()])),
    )
    rows = ("collapse", int(collapsed.any())), ("zero", int(zero.any()))
    chart = Chart(demands.group, *axes, WIDE if wide else HALF, *rows)
    stood = ~collapsed & ~zero
    chart.points(demands.im[stood], demands.demand[stood], INK)
    chart.key(f"{stood.sum():,} {'stood' if collapsed.any() else 'runs'}", INK, "", ".")
    for chosen, name, colour, above in (
        (collapsed, "collapsed", RED, True),
        (zero, "at zero", INK, False),
    ):
        if chosen.any():
            chart.rug(demands.im[chosen], 0, colour, above)
            chart.key(f"{chosen.sum():,} {name}", colour, "", "|")
    for name, value in limits.items():
        colour, stated = colours.get(name, GREY), name.endswith(f"> {value:g}")
        chart.line([chart.x.low, chart.x.high], [value, value], colour, "dashed")
        chart.key(name if stated else f"{name}: {value:g}", colour, "dashed")
    return chart


def spectra_chart(spectra: Spectra, wide: bool) -> Chart:
    periods, psa = spectra.periods, spectra.psa
    axes = (
        Axis("Period (s)", periods[0], periods[-1], True),
        Axis.around("PSA, 5% damped (m/s²)", psa),
    )
    chart = Chart("", *axes, WIDE if wide else HALF)
    for own in (shown := psa[:_MOST_SPECTRA]):
        chart.line(periods, own, GREY, "faint")
    chart.key("Each run" if len(shown) == len(psa) else f"The first {len(shown)}", GREY, "faint")
    low, median, high = np.percentile(psa, [16, 50, 84], axis=0)
    for own, pen in ((low, "dashed"), (high, "dashed"), (median, "solid")):
        chart.line(periods, own, BLUE, pen)
    chart.key("Median", BLUE)
    chart.key("16% and 84%", BLUE, "dashed")
    if spectra.period and periods[0] <= spectra.period <= periods[-1]:
        chart.line([spectra.period] * 2, [chart.y.low, chart.y.high], INK, "dotted")
        chart.key(f"T = {spectra.period:.3g} s", INK, "dotted")
    return chart


def scaling_chart(scaling: Scaling, im: str) -> Chart:
    factor = scaling.factor
    chart = Chart("", Axis.around(im, scaling.im), Axis.around("Scale factor", [1, *factor]))
    chart.line([chart.x.low, chart.x.high], [1, 1], GREY, "dashed")
    chart.points(scaling.im, factor, INK)
    spread = f"{factor.min():.3g} to {factor.max():.3g}, median {np.median(factor):.3g}"
    chart.key(f"Each run: {spread}", INK, "", ".")
    chart.key("As recorded", GREY, "dashed")
    return chart


def narrowing_chart(narrowing: Narrowing) -> Chart:
    series = narrowing.widths
    last = max(max(own) for own in series.values())
    widest = max(narrowing.wanted, *(max(own.values()) for own in series.values()))
    axes = Axis("Results", 0, 1.03 * last), Axis(f"Width of the {LEVEL:.0%} band", 0, 1.08 * widest)
    chart = Chart("", *axes, WIDE)
    for index, (title, own) in enumerate(series.items()):
        colour, shape = look(index)
        chart.line([*own], [*own.values()], colour)
        chart.points([*own], [*own.values()], colour, shape)
        chart.key(title, colour, shape=shape)
    chart.line([0, chart.x.high], [narrowing.wanted] * 2, GREY, "dashed")
    chart.key(f"Wanted: {narrowing.wanted:g}", GREY, "dashed")
    return chart


def loss_chart(group: str, loss: Loss, findings: Sequence[Finding], im: str, wide: bool) -> Chart:
    right = max(map(right_end, findings))
    x = np.linspace(loss.im[0], min(right, loss.im[-1]), 2 * _POINTS)
    columns = loss.mean, loss.deviation, loss.lower, loss.upper
    mean, deviation, lower, upper = (np.interp(x, loss.im, each) for each in columns)
    top = max(each.ratio.mean for each in loss.vulnerability.states)
    y = Axis("Loss ratio", 0, max(top, deviation.max()) or 1.0)
    chart = Chart(group, Axis(im, 0, right), y, WIDE if wide else HALF)
    chart.band(x, lower, upper, BLUE)
    ranges = np.array([each.im_range for each in findings])
    inside = (ranges[:, 0].max() <= x) & (x <= ranges[:, 1].min())
    chart.line(x, mean, BLUE, "dashed")
    chart.line(x[inside], mean[inside], BLUE)
    chart.line(x, deviation, RED, "dotted")
    chart.key("Mean", BLUE)
    if (upper - lower).max() > _NO_BAND:
        chart.key(f"Its {LEVEL:.0%} band", BLUE, "band")
    chart.key("Standard deviation in one event", RED, "dotted")
    return chart
