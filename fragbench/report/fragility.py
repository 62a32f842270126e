"""The figure of a user's curves: each with its band and its data, and a panel for each class."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from fragbench.arrays import BoolArray, FloatArray
from fragbench.assessment.background import Outcomes
from fragbench.assessment.findings import LEVEL, Assessment, Finding
from fragbench.report.style import BLUE, GREEN, GREY, ORANGE, RED, Figure, drawing

_COLOURS = (BLUE, GREEN, ORANGE, RED, "#882255", "#332288", "#999933", "#56b4e9")
_MARKERS = "os^DvP<X"
_PANEL = 5.2, 3.7  # inches
_MOST_POINTS = 200
_LETTERS = 16  # of the key, in an inch
_RUG_ROW = 0.034  # in probability


class Trace(NamedTuple):
    """What is drawn of a curve."""

    im: FloatArray
    chance: FloatArray
    band: tuple[FloatArray, FloatArray]
    inside: BoolArray  # its data
    shares: tuple[FloatArray, FloatArray]  # observed, with their IMs first


def trace(finding: Finding, right: float, points: int = 300) -> Trace:
    """Follow a curve up to the IM `right`."""
    (low, high), curve = finding.im_range, finding.curve
    # A light state rises within the first few steps of an even grid.
    grid = right * np.linspace(0, 1, points) ** 2
    im = np.clip(np.append(grid, [low, high]), *finding.reach)
    im = np.unique(im[im <= max(right, finding.reach[0])])
    shares: tuple[FloatArray, FloatArray] = np.empty(0), np.empty(0)
    if (evidence := finding.named.evidence) and _has_shares(finding):
        some = slice(None, None, math.ceil(len(evidence.im) / _MOST_POINTS))
        shown = evidence.im[some] <= right
        shares = evidence.im[some][shown], evidence.share[some][shown]
    inside = ((low <= im) & (im <= high)) | (evidence is None)
    return Trace(im, curve.probability(im), curve.band(im, LEVEL), inside, shares)


def look(index: int) -> tuple[str, str]:
    """Return the colour and the marker of a panel's curve."""
    return _COLOURS[index % len(_COLOURS)], _MARKERS[index % len(_MARKERS)]


def draw_fragility(
    assessment: Assessment,
    title: str,
    path: Path | None = None,
    outcomes: Mapping[str, Outcomes] | None = None,
) -> Figure:
    groups, paths, outcomes = assessment.groups, [path] if path else [], outcomes or {}
    across = math.ceil(math.sqrt(len(groups)))
    down = math.ceil(len(groups) / across)
    scale = 1.3 if len(groups) == 1 else 0.85
    width, height = _PANEL[0] * scale * across, _PANEL[1] * scale * down + 0.25
    key = textwrap.fill(" ".join(key_to(assessment, outcomes)), int(_LETTERS * (width - 0.85)))
    dpi, foot = 150 if across < 3 else 110, 0.75 + 0.13 * key.count("\n")
    with drawing(*paths, size=(width, height), dpi=dpi, fitted=False) as figure:
        margins = {"left": 0.65 / width, "right": 1 - 0.2 / width, "wspace": 0.17, "hspace": 0.33}
        cells = figure.add_gridspec(
            down, across, bottom=foot / height, top=1 - 0.35 / height, **margins
        )
        for index, (name, findings) in enumerate(groups.items()):
            axes = figure.add_subplot(cells[index])
            _draw_panel(axes, findings, outcomes, brief=len(groups) > 1)
            axes.set_title(_short(name or title, 50))
            axes.set(
                xlabel=_short(assessment.measure.label, 60), ylabel="Probability of exceedance"
            )
        figure.text(0.65 / width, 0.08 / height, key, color=GREY, fontsize=8)
    return figure


def key_to(assessment: Assessment, outcomes: Mapping[str, Outcomes]) -> list[str]:
    """Say what the marks mean. A curve that was given, and not fitted, has no band or data."""
    findings = assessment.findings
    fitted = any(each.named.evidence for each in findings)
    sentences = {
        f"Shaded: {LEVEL:.0%} band. Dashed: beyond the data.": fitted,
        "Dotted: with the modelling dispersion.": assessment.modelling,
        "Markers: observed shares.": any(map(_has_shares, findings)),
        "Ticks: cases that failed (above) and survived (below), as far as the axis goes.": outcomes,
    }
    return [text for text, applies in sentences.items() if applies]


def _has_shares(finding: Finding) -> bool:
    return finding.named.evidence is not None and len(finding.named.evidence.im) > 0


def _draw_panel(
    axes: Axes, findings: Sequence[Finding], outcomes: Mapping[str, Outcomes], brief: bool
) -> None:
    right = max(map(right_end, findings))
    rugs = [outcomes.get(each.named.title) for each in findings]
    room = _RUG_ROW * (len(findings) + 0.7) * any(rugs)
    for index, (finding, rug) in enumerate(zip(findings, rugs, strict=True)):
        (colour, marker), (im, chance, band, inside, shares) = look(index), trace(finding, right)
        axes.fill_between(im, *band, color=colour, alpha=0.18, lw=0)
        axes.plot(im, chance, color=colour, lw=1, ls="--")
        axes.plot(im[inside], chance[inside], color=colour, lw=1.7, label=_legend(finding, brief))
        if finding.convolved:
            axes.plot(im, finding.convolved.probability(im), color=colour, lw=1.2, ls=":")
        if len(shares[0]):
            axes.plot(*shares, marker, color=colour, mfc="white", mew=0.9, clip_on=False)
        for own, top in zip(rug or (), (1 + room + _RUG_ROW / 3, 0), strict=False):
            ticks = right * np.unique(np.round(own / right, 3))
            height = np.full(len(ticks), top - _RUG_ROW * (index + 1))
            axes.plot(ticks, height, "|", color=colour, ms=4.5, mew=0.8)
    axes.set(xlim=(0, right), ylim=(-room, 1 + room), yticks=np.linspace(0, 1, 6))
    # The corner that the curves leave free.
    early = np.array([0.45 * right])
    high_early = max(each.curve.probability(early)[0] for each in findings) > 0.6
    low_late = min(each.curve.probability(early * 1.3)[0] for each in findings) < 0.35
    corner: Any = (
        "best" if high_early and low_late else "lower right" if high_early else "upper left"
    )
    between_rugs = 0, room / (1 + 2 * room), 1, 1 / (1 + 2 * room)
    axes.legend(
        loc=corner, bbox_to_anchor=between_rugs, frameon=True, edgecolor="none", framealpha=0.8
    )


def right_end(finding: Finding) -> float:
    """Show the data and the curve's rise, but not far beyond the one or the other."""
    highest = finding.im_range[1]
    if not (finding.median and finding.beta):
        return highest
    risen = finding.median * math.exp(2.33 * finding.beta)
    return min(max(min(risen, 2 * highest), 1.03 * highest), 1.5 * risen, finding.reach[1])


def _legend(finding: Finding, brief: bool) -> str:
    # Matplotlib hides a label that starts with an underscore.
    name = _short(finding.named.name, 30).lstrip("_")
    if brief or not (finding.median and finding.beta):
        return name
    return f"{name}: median {finding.median:.3g}, β {finding.beta:.2f}"


def _short(text: str, most: int) -> str:
    text = "".join(letter if letter.isprintable() else " " for letter in text)
    return text if len(text) <= most else f"{text[: most - 1]}…"
