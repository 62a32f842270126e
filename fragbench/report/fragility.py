"""The figure of a user's curves: each with its band and its data, and a panel for each class."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from fragbench.arrays import FloatArray
from fragbench.assessment.background import Outcomes
from fragbench.assessment.findings import LEVEL, Assessment, Finding
from fragbench.report.colours import BLUE, GREEN, ORANGE, RED
from fragbench.report.sketch import Line, Panel, Sketch, Trace

if TYPE_CHECKING:
    from fragbench.report.style import Figure

_COLOURS = (BLUE, GREEN, ORANGE, RED, "#882255", "#332288", "#999933", "#56b4e9")
_MARKERS = "os^DvP<X"
_MOST_POINTS = 200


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
) -> "Figure":
    from fragbench.report.sketch_figure import draw_sketch  # which loads matplotlib

    return draw_sketch(sketch(assessment, title, outcomes or {}), *([path] if path else []))


def sketch(assessment: Assessment, title: str, outcomes: Mapping[str, Outcomes]) -> Sketch:
    groups = assessment.groups
    panels = [
        _panel(name or title, findings, outcomes, brief=len(groups) > 1)
        for name, findings in groups.items()
    ]
    key = " ".join(key_to(assessment, outcomes))
    return Sketch(panels, _short(assessment.measure.label, 60), key)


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


def _panel(
    title: str, findings: Sequence[Finding], outcomes: Mapping[str, Outcomes], brief: bool
) -> Panel:
    right, lines = max(map(right_end, findings)), []
    for index, finding in enumerate(findings):
        own = trace(finding, right)
        convolved = finding.convolved.probability(own.im) if finding.convolved else None
        rugs = tuple(outcomes.get(finding.named.title, ()))
        lines.append(Line(_legend(finding, brief), *look(index), own, convolved, rugs))
    # The corner that the curves leave free.
    early = np.array([0.45 * right])
    high_early = max(each.curve.probability(early)[0] for each in findings) > 0.6
    low_late = min(each.curve.probability(early * 1.3)[0] for each in findings) < 0.35
    corner = "best" if high_early and low_late else "lower right" if high_early else "upper left"
    return Panel(_short(title, 50), right, lines, corner)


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
